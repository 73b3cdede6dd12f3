"""The tour from end to end: its first screen, its steps, and the ways between them."""

from functools import cache

import numpy as np
from markupsafe import Markup

from psrdash.datasets.ready_fits import ready_fit
from psrdash.plots.chart.model import ChartGrid
from psrdash.plots.tour.population import main_result_figure, typical
from psrdash.ui.glossary import explained
from psrdash.ui.kit.text import address, figures, link
from psrdash.ui.learn.binary_steps import DELAYS, MASSES, ORBIT, SEARCH
from psrdash.ui.learn.population_steps import ANSWER, MOCK, SIEVES
from psrdash.ui.learn.settings import STEP
from psrdash.ui.pages import PAGES

STEPS = {
    "orbit": ORBIT,
    "search": SEARCH,
    "delays": DELAYS,
    "masses": MASSES,
    "sieves": SIEVES,
    "mock": MOCK,
    "answer": ANSWER,
}
# What a window has left under the story. On a phone the width sets it.
FIGURE_HEIGHT = "clamp(12rem, min(100vh - 25.5rem, 75vw), 36rem)"
SCENE_HEIGHT = f"calc({FIGURE_HEIGHT} + 3rem)"
START_HEIGHT = "clamp(8rem, min(50vh - 11.7rem, 45vw), 18rem)"

WELCOME = Markup(
    """<div class="hero">
    <h1>Only a few neutron stars can be weighed. Are they typical?</h1>
    <p>A {pulsar} is a {neutron_star} that ticks. If it circles a {companion}, timing the ticks can
    weigh it, but only if a search finds it and its orbit shows Einstein’s gravity.</p>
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
QUESTIONS = {
    "binary": "Will I find it, weigh it, and when?",
    "targets": "Which known binaries could be weighed next?",
    "selection": "Which binaries get through a survey?",
    "pulsars": "What has been weighed so far?",
    "population": "What is really out there?",
    "figures": "The paper’s figures, computed anew.",
}


def doors() -> list[Markup]:
    """Return a link to each of the other pages, with the question that it answers."""
    return [
        Markup("<h2>{}</h2>{}").format(link(f"{title} →", address(page)), QUESTIONS[page])
        for page, title in PAGES.items()
        if page in QUESTIONS
    ]


@cache
def main_result() -> tuple[ChartGrid, Markup]:
    """Return the first screen's picture and headline figures, which are the same for everyone."""
    fits = ready_fit(selection=False), ready_fit()

    def change(quantity: str, digits: int, scale: float = 1.0) -> str:
        return " → ".join(f"{scale * np.median(typical(fit, quantity)):.{digits}f}" for fit in fits)

    tiles = figures(
        ("Pulsar mass", change("mp", 2), explained("M☉", "Suns (M☉)")),
        ("Orbital period", change("log10_pb", 1), "days"),
        ("Spin period", change("log10_ps", 0, scale=1e3), "milliseconds"),
    )
    caption = Markup("<h3>The typical binary: as we see it → corrected</h3>")
    basis = {"Shows": ANSWER.subject, "Method": "published"}
    return main_result_figure(*reversed(fits)).resting_on(basis), caption + tiles


def ways_from(step: str) -> list[tuple[str, str]]:
    """Return the words and the goal of the way back and the way on, which ends at the start."""
    names = list(STEP.options)
    here = names.index(step)
    before, after = names[here - 1], names[(here + 1) % len(names)]
    return [("Back", before), ("Next step" if after in STEPS else "Explore on your own", after)]
