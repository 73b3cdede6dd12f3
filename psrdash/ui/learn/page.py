"""The Learn page: the first screen and the seven steps, each built when it is first opened."""

from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from markupsafe import Markup

from psrdash.datasets.ready_fits import ready_fit
from psrdash.plots.chart.model import ChartGrid
from psrdash.plots.tour.population import main_result_figure, typical
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.tasks import Live
from psrdash.ui.kit.text import Prose, address, figures, link
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.learn.binary_steps import DELAYS, MASSES, ORBIT, SEARCH
from psrdash.ui.learn.population_steps import ANSWER, MOCK, SIEVES
from psrdash.ui.learn.settings import LearnSettings
from psrdash.ui.learn.step import step_view
from psrdash.ui.pages import PAGES

SETTINGS = LearnSettings
STEPS = {
    "orbit": ORBIT,
    "search": SEARCH,
    "delays": DELAYS,
    "masses": MASSES,
    "sieves": SIEVES,
    "mock": MOCK,
    "answer": ANSWER,
}


def build(visitor: Visitor) -> Any:
    """Return the page."""
    steps = {name: partial(step_view, step, visitor) for name, step in STEPS.items()}
    builders = {"start": partial(first_screen, visitor), **steps}
    return layout.tabs(visitor.settings(LearnSettings), "step", builders)


def warm_up(catalog_path: Path | None) -> None:
    """Compute every step as it opens. The tour always tells of the shipped catalog."""
    main_result()
    for step in STEPS.values():
        step.work(LearnSettings())()


_WELCOME = Markup(
    """<div class="hero">
    <h1>Only a few neutron stars can be weighed. Are they typical?</h1>
    <p>A {pulsar} is a {neutron_star} that ticks. If it circles a {companion}, timing the ticks can
    weigh it, but only if a search finds it and its orbit shows Einstein’s gravity. psrdash works
    out which binaries pass both tests, and what that hides.</p>
    <p><b>Their masses are typical. Their orbits and spins are not:</b> the binaries that we miss
    have wider, rounder orbits and slower spins.</p>
    <p><a class="button primary" href="{tour}">Take the tour</a> {binary}</p>
    </div>"""
).format(
    pulsar=explained("pulsar"),
    neutron_star=explained("neutron star"),
    companion=explained("companion"),
    tour=address("learn", step="orbit"),
    binary=link("Try your binary", address("binary"), button=True),
)
_QUESTIONS = {
    "binary": "Will I find it, get its mass, and when?",
    "selection": "Which binaries get through a survey, with any telescope?",
    "pulsars": "What has been measured, pulsar by pulsar?",
    "population": "What is really out there? See the fits, or run your own.",
    "figures": "Every figure of the paper, computed anew and alive.",
}


@cache
def main_result() -> tuple[ChartGrid, Markup]:
    """Return the picture and its headline figures, which are the same for everyone."""
    fits = ready_fit(selection=False), ready_fit()

    def change(quantity: str, digits: int, scale: float = 1.0) -> str:
        return " → ".join(f"{scale * np.median(typical(fit, quantity)):.{digits}f}" for fit in fits)

    tiles = figures(
        ("Pulsar mass", change("mp", 2), explained("M☉", "masses of the Sun (M☉)")),
        ("Orbital period", change("log10_pb", 1), "days"),
        ("Spin period", change("log10_ps", 0, scale=1e3), "milliseconds"),
    )
    caption = Markup("<h3>The typical binary: as we see it → corrected</h3>")
    return main_result_figure(*reversed(fits)), caption + tiles


def first_screen(visitor: Visitor) -> Any:
    """Return the first screen."""
    picture, numbers, problem = ChartView(visitor, height=205), Prose(), Prose()

    def show(result: tuple[ChartGrid, Markup]) -> None:
        picture.show(result[0], {"Shows": ANSWER.subject, "Method": "published"})
        numbers.show(result[1])

    Live(visitor, lambda: main_result, show, problem=problem).refresh()
    welcome = layout.stack(Prose(_WELCOME, "lead"), numbers, problem, gap_rem=1.5)
    doors = (_door(page, question) for page, question in _QUESTIONS.items())
    return layout.stack(
        layout.grid(welcome, picture, min_width_rem=26), layout.grid(*doors, min_width_rem=13)
    )


def _door(page: str, question: str) -> Any:
    title = link(f"{PAGES[page]} →", address(page))
    return layout.card(Prose(Markup("<h2>{}</h2>{}").format(title, question)))
