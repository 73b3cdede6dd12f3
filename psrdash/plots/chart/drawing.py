"""A figure as the JSON from which a browser draws it (`ui/assets/chart.js`), in either theme."""

import base64
import dataclasses
from functools import cache
from typing import Any

import numpy as np

from psrdash.plots.chart.framing import Frame, colour_limits
from psrdash.plots.chart.model import (
    Axis,
    Chart,
    ChartGrid,
    Heatmap,
    Labels,
    Layer,
    Line,
    Points,
    Region,
    Rule,
)
from psrdash.plots.chart.palette import COLOUR_MAPS
from psrdash.plots.chart.tabulation import column_titles

_STYLE_FIELDS = {
    *("opacity", "dash", "width", "hatched", "marker", "size", "hollow", "align", "baseline")
}
_COLOURS_IN_A_MAP = 128


def drawing(figure: Chart | ChartGrid) -> dict[str, Any]:
    """Return a figure's `structure`, from which plots are built, and the `numbers` that fill them.

    Each is a list over the charts. Figures of one structure share their plots, so a slider only
    swaps numbers. A column of floats is its little-endian bytes in base64; any other is a list.
    """
    rows = figure.rows if isinstance(figure, ChartGrid) else [[figure]]
    shared = isinstance(figure, ChartGrid) and figure.shared_axes
    structure, numbers = [], []
    for row, charts in enumerate(rows):
        for column, chart in enumerate(charts):
            if chart is None:
                continue
            structure.append(
                {
                    "cell": [row, column],
                    "x": _axis(chart.x) | {"visible": not shared or row == len(rows) - 1},
                    "y": _axis(chart.y) | {"visible": not shared or column == 0},
                    "layers": [_style(layer) | _hover(chart, layer) for layer in chart.layers],
                }
            )
            numbers.append(_numbers(chart))
    return {"structure": structure, "numbers": numbers}


def caption(figure: Chart | ChartGrid) -> dict[str, Any]:
    """Return a figure's title and reading, and the label and look of each key in its legend."""
    keys = []
    for layer in figure.legend():
        shape = "hatch" if getattr(layer, "hatched", False) else "area"
        if isinstance(layer, Line | Rule):
            shape = "line"
        elif isinstance(layer, Points):
            shape = layer.marker
        keys.append(_style(layer) | {"label": layer.label, "shape": shape})
    return {"title": figure.title, "reading": figure.reading, "legend": keys}


def _axis(axis: Axis) -> dict[str, Any]:
    ticks = None
    if axis.ticks is not None:  # rising, or Bokeh takes the words to overlap and hides them
        ticks = [[float(at), str(word)] for at, word in sorted(axis.ticks.items())]
    return {"label": axis.label, "log": bool(axis.log), "percent": axis.percent, "ticks": ticks}


def _style(layer: Layer) -> dict[str, Any]:
    names = (field.name for field in dataclasses.fields(layer) if field.name in _STYLE_FIELDS)
    style = {name: np.asarray(getattr(layer, name)).item() for name in names}
    if isinstance(layer, Heatmap):
        style |= {"scale": _axis(layer.scale), "palette": _palette(layer.colour_map)}
    return style | {"kind": type(layer).__name__, "colour": layer.colour.name.lower()}


def _hover(chart: Chart, layer: Layer) -> dict[str, Any]:
    """Return a layer's columns, and the title, column and format of each row of its hover box."""

    def row(name: str, title: str) -> list[str]:
        scale = layer.scale if isinstance(layer, Heatmap) else chart.y
        axis = chart.x if name in layer.along_x else chart.y if name in layer.along_y else scale
        return [title, name, "percent" if axis.percent else "plain"]

    columns = list(layer.coordinates())
    if isinstance(layer, Region | Labels | Rule):
        return {"columns": columns, "hover": None}
    if isinstance(layer, Heatmap):  # whose box must not hide the map: the table has the details
        spans = [chart.x.label, "left right", "short"], [chart.y.label, "bottom top", "short"]
        return {"columns": columns, "hover": [row("value", layer.scale.label), *spans]}
    rows = [[title, f"detail{index}", "plain"] for index, title in enumerate(layer.details)]
    rows += [row(name, title) for name, title in column_titles(chart, layer).items()]
    return {"columns": columns, "hover": rows, "named": bool(layer.label)}


def _numbers(chart: Chart) -> dict[str, Any]:
    frame, layers = Frame.around(chart), []
    for layer in chart.layers:
        columns = {name: _column(values) for name, values in frame.drawable(layer).items()}
        if isinstance(layer, Labels):
            columns["text"] = list(map(str, layer.text))
        limits = list(map(float, colour_limits(layer))) if isinstance(layer, Heatmap) else None
        layers.append({"label": layer.label, "columns": columns, "limits": limits})
    return {"x": list(map(float, frame.x)), "y": list(map(float, frame.y)), "layers": layers}


def _column(values: np.ndarray) -> str | list[str]:
    if values.dtype.kind in "fiu":
        return base64.b64encode(values.astype("<f8").tobytes()).decode()
    return list(map(str, values.tolist()))


@cache
def _palette(colour_map: str) -> list[str]:
    import matplotlib as mpl  # a tenth of a second, which most pages are spared

    colours = mpl.colormaps[COLOUR_MAPS[colour_map]](np.linspace(0, 1, _COLOURS_IN_A_MAP))
    return [mpl.colors.to_hex(colour) for colour in colours]
