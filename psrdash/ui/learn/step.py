"""What every step of the tour is made of, and how it is laid out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from markupsafe import Markup

from psrdash.plots.chart.model import Chart, ChartGrid
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Button, Controls
from psrdash.ui.kit.tasks import Live
from psrdash.ui.kit.text import Prose, equation, folded
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.learn.settings import STEP, LearnSettings

# Builds a live figure for a visitor, given the names of the settings that it follows.
FigureBuilder = Callable[[Visitor, Sequence[str]], Any]


@dataclass(frozen=True)
class Step:
    """A story, a question to predict, and the figure that settles it.

    Attributes:
        controls: the names of the settings that the figure follows.
        equations: pairs of TeX and the words that explain its symbols.
    """

    title: str
    story: Markup
    question: str
    answer: Markup
    controls: Sequence[str]
    equations: Sequence[tuple[str, str]]
    figure: FigureBuilder


def step_view(step: Step, visitor: Visitor) -> Any:
    """Return a step with its story on top, and its question and controls beside the figure."""
    settings = visitor.settings(LearnSettings)
    mathematics = Markup().join(
        equation(tex) + Markup("<p>{}</p>").format(words) for tex, words in step.equations
    )
    question = layout.card(
        Prose(Markup("<h2>Predict first</h2><p>{}</p>").format(step.question)),
        Controls(settings, step.controls),
        Prose(folded("Show the answer", step.answer)),
    )
    return layout.stack(
        Prose(Markup("<h1>{}</h1><p>{}</p>").format(step.title, step.story)),
        layout.with_sidebar(
            layout.stack(question, _onwards(settings)),
            step.figure(visitor, step.controls),
            22,
            folds=False,
        ),
        layout.card(Prose(folded("Show the equations", mathematics))),
    )


def follow(
    visitor: Visitor,
    controls: Sequence[str],
    compute: Callable[..., Any],
    show: Callable[[Any], object],
    view: ChartView,
) -> Live[Any]:
    """Keep showing what `compute` makes of the controls' values, which it takes in their order."""
    settings = visitor.settings(LearnSettings)

    def prepare() -> Callable[[], Any]:
        return partial(compute, *(getattr(settings, name) for name in controls))

    return Live(visitor, prepare, show, views=[view]).follow(settings, controls)


def live_chart(compute: Callable[..., Chart | ChartGrid], height: int) -> FigureBuilder:
    """Return the builder of a figure that is one chart."""

    def build(visitor: Visitor, controls: Sequence[str]) -> ChartView:
        view = ChartView(visitor, height=height)
        follow(visitor, controls, compute, view.show, view)
        return view

    return build


def _onwards(settings: LearnSettings) -> Any:
    """Return the buttons to the open step's neighbours. After the last comes the first screen."""
    names = list(STEP.options)
    here = names.index(settings.step)
    before, after = names[here - 1], names[(here + 1) % len(names)]
    onwards = "Explore on your own" if after == names[0] else "Next step"
    return layout.row(
        Button("Back", lambda: settings.take(step=before)),
        Button(onwards, lambda: settings.take(step=after), primary=True),
    )
