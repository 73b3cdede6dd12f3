"""A step of the tour on the live page."""

from collections.abc import Callable
from functools import partial
from typing import Any

from psrdash.analysis.universes import (
    SHIPPED_UNIVERSE,
    fit_universe,
    fitted_universe,
    keep_universe,
)
from psrdash.population.mock import MockFits
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Button, Controls
from psrdash.ui.kit.element import Element
from psrdash.ui.kit.tasks import JobBar, Live
from psrdash.ui.kit.text import Prose
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.learn.population_steps import MOCK
from psrdash.ui.learn.settings import LearnSettings
from psrdash.ui.learn.step import Picture, Step
from psrdash.ui.learn.tour import FIGURE_HEIGHT, SCENE_HEIGHT


def step_view(step: Step, visitor: Visitor) -> Any:
    """Return a step with its story on top, and its question and controls before the figure."""
    settings = visitor.settings(LearnSettings)
    question = layout.card(
        Prose(step.question_html), Controls(settings, list(step.controls)), Prose(step.answer_html)
    )
    figure = _mock_figure(visitor) if step is MOCK else _figure(step, visitor)
    return layout.stack(
        Prose(step.opening_html),
        layout.with_sidebar(question, figure, 20, folds=False),
        layout.Fold("Show the equations", lambda: layout.card(Prose(step.equations_html))),
    )


def _figure(step: Step, visitor: Visitor) -> Any:
    settings, view = visitor.settings(LearnSettings), ChartView(visitor, height=FIGURE_HEIGHT)
    canvas = step.animation and Element(
        "animation", source=step.animation.source, title=step.animation.title, height=SCENE_HEIGHT
    )

    def show(picture: Picture) -> None:
        view.show(picture.figure)
        if canvas:
            canvas.update(scene=picture.scene)

    live = Live(visitor, lambda: partial(step.picture, **step.values(settings)), show, views=[view])
    live.follow(settings, step.controls)
    return layout.grid(layout.card(canvas), view, min_width_rem=20) if canvas else view


def _mock_figure(visitor: Visitor) -> Any:
    """Return step 6's figure, which shows the first universe while a worker fits another."""
    settings, view = visitor.settings(LearnSettings), ChartView(visitor, height=FIGURE_HEIGHT)
    bar = JobBar(visitor, "Fitting this universe, both ways")
    retry = Button("Fit this universe", lambda: live.refresh(), primary=True)
    retry.set_visible(False)
    fitting = None

    def prepare() -> Callable[[], tuple[str, Picture]]:
        corrected, wanted = settings.corrected, settings.universe

        def draw() -> tuple[str, Picture]:
            drawn = wanted if fitted_universe(wanted) else SHIPPED_UNIVERSE
            return drawn, MOCK.picture(corrected=corrected, universe=drawn)

        return draw

    def show(result: tuple[str, Picture]) -> None:
        nonlocal fitting
        (drawn, picture), wanted = result, settings.universe
        view.show(picture.figure)
        retry.set_visible(False)
        if drawn == wanted:
            bar.cancel()
            return
        view.set_stale(True, f"Universe {wanted} is not fitted yet")
        if not (bar.running and fitting == wanted):
            fitting = wanted
            bar.start(fit_universe, wanted, on_result=partial(adopt, wanted), on_end=offer_retry)

    def offer_retry() -> None:
        retry.set_visible(True)

    def adopt(number: str, fits: MockFits) -> None:
        retry.set_visible(False)
        keep_universe(number, fits)
        live.refresh()

    live = Live(visitor, prepare, show, views=[view]).follow(settings, MOCK.controls)
    return layout.stack(bar, retry, view)
