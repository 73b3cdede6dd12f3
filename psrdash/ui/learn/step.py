"""What every step of the tour is made of, and how it is laid out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import resources
from typing import Any

import param
from markupsafe import Markup
from panel.custom import JSComponent

from psrdash.plots.chart.model import Basis, Chart
from psrdash.text.selection import setting_words
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Button, Controls
from psrdash.ui.kit.tasks import Live
from psrdash.ui.kit.text import Prose, equation, folded
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.learn.settings import STEP, LearnSettings

Scene = dict[str, Any]


@dataclass(frozen=True)
class Step:
    """A story, a question to predict, and the figure that settles it.

    Attributes:
        subject: what the figure is of, for its downloads.
        controls: the names of the settings that `compute` takes, in its order.
        equations: pairs of TeX and the words that explain its symbols.
    """

    title: str
    story: Markup
    question: str
    answer: Markup
    subject: str
    controls: Sequence[str]
    equations: Sequence[tuple[str, str]]
    compute: Callable[..., Any]
    figure: Callable[[Visitor, "Step"], Any]

    def work(self, settings: LearnSettings) -> Callable[[], Any]:
        """Return the computation for the controls' present values."""
        return partial(self.compute, *(getattr(settings, name) for name in self.controls))

    def basis(self, settings: LearnSettings) -> Basis:
        """Return what the figure's downloads say of it, for the controls' present values."""
        declared = settings.declared()
        words = (setting_words(declared[n].spec, getattr(settings, n)) for n in self.controls)
        return {"Shows": self.subject, "Settings": ", ".join(words)}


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
            layout.stack(question, _onwards(settings)), step.figure(visitor, step), 22, folds=False
        ),
        layout.card(Prose(folded("Show the equations", mathematics))),
    )


def follow(
    visitor: Visitor, step: Step, show: Callable[[Any, Basis], object], view: ChartView
) -> Live:
    """Keep showing what a step computes from its controls, with what that rests on."""
    settings = visitor.settings(LearnSettings)

    def prepare() -> Callable[[], tuple[Any, Basis]]:
        work, basis = step.work(settings), step.basis(settings)
        return lambda: (work(), basis)

    live = Live(visitor, prepare, lambda result: show(*result), views=[view])
    return live.follow(settings, step.controls)


def live_chart(visitor: Visitor, step: Step, height: int) -> ChartView:
    """Return the figure of a step that computes one chart."""
    view = ChartView(visitor, height=height)
    follow(visitor, step, view.show, view)
    return view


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


def script(name: str) -> str:
    """Return a script that defines `picture`, joined to the one that plays it."""
    folder = resources.files("psrdash.ui.learn")
    return "\n".join((folder / file).read_text("utf-8") for file in (name, "animation.js"))


class Animation(JSComponent):
    """A canvas whose frames the browser draws. A subclass's `_esm` is its `script`.

    `scene` is what the picture is drawn from; its "description" is read to those who cannot see.
    """

    title = param.String()
    scene = param.Dict({})


def animated(kind: type[Animation], title: str, visitor: Visitor, step: Step) -> Any:
    """Return the figure of a step that computes a scene, and the chart of its numbers."""
    animation = kind(title=title, margin=0, sizing_mode="stretch_width")
    view = ChartView(visitor, height=150)

    def show(result: tuple[Scene, Chart], basis: Basis) -> None:
        animation.scene, chart = result
        view.show(chart, basis)

    follow(visitor, step, show, view)
    return layout.stack(layout.card(animation), view)
