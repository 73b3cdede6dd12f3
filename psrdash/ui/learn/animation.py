"""A moving picture. The server sends its scene once, and the browser draws every frame."""

from collections.abc import Callable, Sequence
from importlib import resources
from typing import Any

import param
from panel.custom import JSComponent

from psrdash.plots.chart.model import Chart
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.learn.step import FigureBuilder, follow

Scene = dict[str, Any]


def script(name: str) -> str:
    """Return a script that defines `picture`, joined to the one that plays it."""
    folder = resources.files("psrdash.ui.learn")
    return "\n".join((folder / file).read_text("utf-8") for file in (name, "animation.js"))


class Animation(JSComponent):
    """A canvas with a title and a Pause button. A subclass's `_esm` is its `script`.

    `scene` is what the picture is drawn from; its "description" is read to those who cannot see.
    """

    title = param.String()
    scene = param.Dict({})


def animated(
    kind: type[Animation], title: str, compute: Callable[..., tuple[Scene, Chart]]
) -> FigureBuilder:
    """Return the builder of a figure that is an animation above the chart of its numbers."""

    def build(visitor: Visitor, controls: Sequence[str]) -> Any:
        animation = kind(title=title, margin=0, sizing_mode="stretch_width")
        view = ChartView(visitor, height=150)

        def show(result: tuple[Scene, Chart]) -> None:
            animation.scene, chart = result
            view.show(chart)

        follow(visitor, controls, compute, show, view)
        return layout.stack(layout.card(animation), view)

    return build
