"""The Learn page: the first screen and the seven steps, each built when it is first opened."""

from functools import partial
from pathlib import Path
from typing import Any

from markupsafe import Markup

from psrdash.plots.chart.model import ChartGrid
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Button
from psrdash.ui.kit.tasks import Live
from psrdash.ui.kit.text import Prose
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.learn.settings import LearnSettings
from psrdash.ui.learn.step_view import step_view
from psrdash.ui.learn.tour import START_HEIGHT, STEPS, WELCOME, doors, main_result, ways_from

SETTINGS = LearnSettings
# Beside the step's title, which `step-title` keeps clear of them; on a phone, after the step.
_BESIDE_THE_TITLE = """@media (min-width: 900px) {
    :host { position: absolute; top: 3rem; right: 0; }
}"""


def build(visitor: Visitor) -> Any:
    """Return the page."""
    settings = visitor.settings(LearnSettings)
    steps = {name: partial(step_view, step, visitor) for name, step in STEPS.items()}
    builders = {"start": partial(first_screen, visitor), **steps}
    return layout.stack(layout.tabs(settings, "step", builders), _onwards(settings))


def warm_up(catalog_path: Path | None) -> None:
    """Compute every step as it opens. The tour always tells of the shipped catalog."""
    main_result()
    for step in STEPS.values():
        step.picture(**step.values(LearnSettings()))
        _ = step.equations_html


def first_screen(visitor: Visitor) -> Any:
    """Return the first screen."""
    picture, numbers, problem = ChartView(visitor, height=START_HEIGHT), Prose(), Prose()

    def show(result: tuple[ChartGrid, Markup]) -> None:
        picture.show(result[0])
        numbers.show(result[1])

    Live(visitor, lambda: main_result, show, problem=problem).refresh()
    welcome = layout.stack(Prose(WELCOME, "lead"), numbers, problem, gap_rem=1)
    others = (layout.card(Prose(door)) for door in doors())
    return layout.stack(
        layout.grid(welcome, picture, min_width_rem=26), layout.grid(*others, min_width_rem=10)
    )


def _onwards(settings: LearnSettings) -> Any:
    """Return Back and Next step. They outlast the step, and so keep their place and the focus."""

    def go(way: int) -> None:
        settings.step = ways_from(settings.step)[way][1]

    buttons = Button("", partial(go, 0)), Button("", partial(go, 1), primary=True)
    row = layout.row(*buttons)
    row.add_css(_BESIDE_THE_TITLE)

    def follow() -> None:
        row.visible = settings.step in STEPS
        for button, (words, _) in zip(buttons, ways_from(settings.step), strict=True):
            button.set_label(words)

    settings.on_change(follow, ["step"])
    follow()
    return row
