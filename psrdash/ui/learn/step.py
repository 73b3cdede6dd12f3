"""What a step of the tour is: its words, its controls, and the picture that follows from them.

The live page and the static site are both made from these descriptions.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib import resources
from typing import Any

from markupsafe import Markup

from psrdash.plots.chart.model import Basis, Chart, ChartGrid
from psrdash.text.survey import setting_words
from psrdash.ui.kit.text import folded
from psrdash.ui.learn.equations import typeset
from psrdash.ui.learn.settings import LearnSettings

Scene = dict[str, Any]


@dataclass(frozen=True)
class Picture:
    """A step's figure, whose reading is its sentence, and the scene of any animation."""

    figure: Chart | ChartGrid
    scene: Scene | None = None


@dataclass(frozen=True)
class Animation:
    """A canvas that the browser draws from a scene, with the `picture` that a script defines."""

    title: str
    script: str

    @property
    def source(self) -> str:
        """JavaScript that defines `play`, for this animation."""
        folder = resources.files("psrdash.ui.learn")
        return "\n".join((folder / f).read_text("utf-8") for f in (self.script, "animation.js"))


@dataclass(frozen=True)
class Step:
    """A story, a question to predict, and the figure that settles it.

    Attributes:
        subject: what the figure is of, for its downloads.
        controls: the settings that `draw` takes, each with the stops that the site offers.
        equations: pairs of TeX and the words that explain its symbols.
        sketch: the number of the paper's sketch that this step stands in for.
    """

    title: str
    story: Markup
    question: str
    answer: Markup
    subject: str
    controls: Mapping[str, Sequence[Any]]
    equations: Sequence[tuple[str, str]]
    draw: Callable[..., Picture]
    animation: Animation | None = None
    sketch: int | None = None

    def picture(self, **values: Any) -> Picture:
        """Return the picture for the controls' values, with what its downloads say of it."""
        picture = self.draw(**values)
        return replace(picture, figure=picture.figure.resting_on(self.basis(values)))

    def values(self, settings: LearnSettings) -> dict[str, Any]:
        """Return the present values of the controls."""
        return {name: getattr(settings, name) for name in self.controls}

    def basis(self, values: Mapping[str, Any]) -> Basis:
        """Return what a figure is of, and under which settings."""
        declared = LearnSettings.declared()
        words = (setting_words(declared[name].spec, value) for name, value in values.items())
        return {"Shows": self.subject, "Settings": ", ".join(words)}

    @property
    def opening_html(self) -> Markup:
        """The title and the story."""
        sketch = Markup(' <small class="muted">for Figure {}</small>').format(self.sketch)
        return Markup('<h1 class="step-title">{}{}</h1><p>{}</p>').format(
            self.title, sketch if self.sketch else "", self.story
        )

    @property
    def question_html(self) -> Markup:
        """The question, which stands above the controls."""
        return Markup("<p><b>Predict first.</b> {}</p>").format(self.question)

    @property
    def answer_html(self) -> Markup:
        """The answer, folded away."""
        return folded("Show the answer", self.answer)

    @property
    def equations_html(self) -> Markup:
        """The equations with their explanations."""
        paragraph = Markup("<p>{}</p>")
        return Markup().join(typeset(tex) + paragraph.format(said) for tex, said in self.equations)
