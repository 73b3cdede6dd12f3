"""A chart as a Bokeh figure whose numbers can be swapped without building it again."""

import dataclasses
from functools import cache
from typing import Any

import matplotlib as mpl
import numpy as np
from bokeh import models
from bokeh.core.properties import value
from bokeh.core.serialization import Serializable, Serializer
from bokeh.models.annotations.legends import ColorBar

from psrdash.plots.chart.framing import Frame, colour_limits
from psrdash.plots.chart.model import (
    Axis,
    Band,
    Bars,
    Chart,
    Heatmap,
    Labels,
    Layer,
    Line,
    Points,
    Region,
    Rule,
)
from psrdash.plots.chart.palette import COLOUR_MAPS, Colour, Look
from psrdash.plots.chart.tabulation import column_titles

_FONT = "system-ui, sans-serif"
_MARKERS = {"x": "square_pin"}  # a filled cross, as in print
_MARKER_SCALE = {"diamond": 1.4, "star": 1.5, "triangle": 1.2}
_STYLE_FIELDS = {
    *("colour", "opacity", "dash", "width", "hatched", "marker", "size", "hollow"),
    *("colour_map", "align", "baseline"),
}
_PERCENT_TICK = "return `${Number((100 * tick).toPrecision(6))}%`"
_LOG_TICK = """
    if (tick >= 1e-3 && tick < 1e5) return String(Number(tick.toPrecision(6)))
    const [digits, power] = tick.toExponential(2).split("e")
    const raised = [...String(Number(power))].map((c) => c == "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c]).join("")
    return `${Number(digits) == 1 ? "" : `${Number(digits)}×`}10${raised}`
"""
_HOVER_NUMBER = """
    if (typeof value != "number") return value
    if (!isFinite(value)) return "no value"
    if (format == "percent") return `${Number((100 * value).toPrecision(3))}%`
    return String(Number(value.toPrecision(6)))
"""


def structure(chart: Chart) -> Any:
    """Return all that is fixed when a figure is built. Charts that agree on it can share one."""

    def of_axis(axis: Axis) -> Any:
        return dataclasses.replace(axis, limits=(None, None))

    def of_layer(layer: Layer) -> Any:
        style = [
            getattr(layer, f.name) for f in dataclasses.fields(layer) if f.name in _STYLE_FIELDS
        ]
        scale = of_axis(layer.scale) if isinstance(layer, Heatmap) else None
        return type(layer), style, scale, list(layer.coordinates()), list(layer.details)

    return of_axis(chart.x), of_axis(chart.y), [of_layer(layer) for layer in chart.layers]


class _InlineColumn(np.ndarray, Serializable):
    """Numbers that travel inside their message. Bokeh would give each column two frames more."""

    def to_serializable(self, serializer: Serializer) -> Any:
        return Serializer(deferred=False).encode(np.asarray(self))


class BokehChart:
    """A figure, and the handles by which a chart of the same `structure` refills it."""

    def __init__(self, chart: Chart, look: Look, height: int) -> None:
        self.structure = structure(chart)
        self._look = look
        self._frame: Any = None
        self._drawn: list[tuple[Any, Any, Any]] = []
        self.plot: Any = models.Plot(
            x_range=models.Range1d(),
            y_range=models.Range1d(),
            x_scale=models.LogScale() if chart.x.log else models.LinearScale(),
            y_scale=models.LogScale() if chart.y.log else models.LinearScale(),
            height=height,
            sizing_mode="stretch_width",
            toolbar_location=None,
            title=None,
            background_fill_color=look.ground,
            border_fill_color=look.ground,
            outline_line_color=None,
            min_border_right=14,
            min_border_top=8,
            # After a resize, Bokeh leaves the old picture in the canvas's first column of pixels.
            stylesheets=[".bk-Canvas { clip-path: inset(0 0 0 1px); }"],
        )
        self._add_axis(chart.x, "below", dimension=0)
        self._add_axis(chart.y, "left", dimension=1)
        self._hover_number = models.CustomJSHover(code=_HOVER_NUMBER)
        for layer in chart.layers:
            self._add_layer(chart, layer)
        self.fill(chart)

    def fill(self, chart: Chart) -> None:
        """Draw a chart's numbers. A visitor's zoom stays for as long as the limits do."""
        frame = Frame.around(chart)
        if self._frame != (frame.x, frame.y):
            self._frame = (frame.x, frame.y)
            for span, (start, end) in ((self.plot.x_range, frame.x), (self.plot.y_range, frame.y)):
                span.update(start=start, end=end, reset_start=start, reset_end=end)
        for layer, (source, renderer, mapper) in zip(chart.layers, self._drawn, strict=True):
            data: dict[str, Any] = {
                name: values.view(_InlineColumn) if values.dtype == float else values.tolist()
                for name, values in frame.drawable(layer).items()
            }
            if isinstance(layer, Labels):
                data["text"] = list(layer.text)
            _send_changes(source, data)
            if renderer is not None and renderer.name != (layer.label or None):
                renderer.name = layer.label or None
            if isinstance(layer, Heatmap):
                mapper.low, mapper.high = colour_limits(layer)

    def _ticks(self, axis: Axis) -> dict[str, Any]:
        size = 17 if self._look.large else 12
        ink = self._look.hex(Colour.INK)
        style: dict[str, Any] = {
            "major_label_text_color": ink,
            "major_label_text_font": _FONT,
            "major_label_text_font_size": f"{size}px",
            "major_tick_line_color": self._look.hex(Colour.GREY),
            "minor_tick_line_color": None,
            "ticker": (models.LogTicker if axis.log else models.BasicTicker)(desired_num_ticks=5),
        }
        if axis.ticks is not None:
            style["ticker"] = models.FixedTicker(ticks=list(axis.ticks))
            style["major_label_overrides"] = {at: str(word) for at, word in axis.ticks.items()}
        elif axis.percent or axis.log:
            style["formatter"] = models.CustomJSTickFormatter(
                code=_PERCENT_TICK if axis.percent else _LOG_TICK
            )
        return style

    def _title_style(self, prefix: str) -> dict[str, Any]:
        font = {
            "color": self._look.hex(Colour.INK),
            "font": _FONT,
            "font_size": "18px" if self._look.large else "12.5px",
            "font_style": "normal",
        }
        return {f"{prefix}_text_{name}": value for name, value in font.items()}

    def _add_axis(self, axis: Axis, side: str, dimension: Any) -> None:
        drawn = (models.LogAxis if axis.log else models.LinearAxis)(
            axis_label=axis.label or None,
            axis_line_color=self._look.hex(Colour.GREY),
            major_tick_in=0,
            major_label_policy=models.NoOverlap(min_distance=8 if dimension == 0 else 1),
            **self._title_style("axis_label"),
            **self._ticks(axis),
        )
        self.plot.add_layout(drawn, side)
        if axis.ticks is None:
            grid = models.Grid(axis=drawn, dimension=dimension, grid_line_color=self._look.grid)
            self.plot.add_layout(grid)

    def _add_layer(self, chart: Chart, layer: Layer) -> None:
        source, mapper = models.ColumnDataSource(), None
        if isinstance(layer, Heatmap):
            kind = models.LogColorMapper if layer.scale.log else models.LinearColorMapper
            mapper = kind(palette=_palette(layer.colour_map), nan_color=self._look.grid)
            bar = ColorBar(
                color_mapper=mapper,
                title=layer.scale.label,
                width=12,
                padding=4,
                background_fill_color=None,
                **self._title_style("title"),
                **self._ticks(layer.scale),
            )
            self.plot.add_layout(bar, "right")
        drawn = [self.plot.add_glyph(source, each) for each in _glyphs(layer, self._look, mapper)]
        renderer = None if isinstance(layer, Region | Labels | Rule) else drawn[-1]
        if renderer is not None:
            self.plot.add_tools(self._hover(chart, layer, renderer))
        self._drawn.append((source, renderer, mapper))

    def _hover(self, chart: Chart, layer: Layer, renderer: Any) -> Any:
        def field(name: str) -> str:
            scale = layer.scale if isinstance(layer, Heatmap) else chart.y
            axis = chart.x if name in layer.along_x else chart.y if name in layer.along_y else scale
            return f"@{name}{{{'percent' if axis.percent else 'plain'}}}"

        rows = [("", "$name")] if layer.label else []
        rows += [(title, f"@detail{i}{{plain}}") for i, title in enumerate(layer.details)]
        rows += [(title, field(name)) for name, title in column_titles(chart, layer).items()]
        fields = [value.partition("{")[0] for _, value in rows if value.startswith("@")]
        return models.HoverTool(
            renderers=[renderer],
            tooltips=rows,
            formatters=dict.fromkeys(fields, self._hover_number),
            line_policy="nearest",
            point_policy="snap_to_data" if isinstance(layer, Line | Points) else "follow_mouse",
            attachment="above" if isinstance(layer, Line | Points) else "below",
            limit=3 if isinstance(layer, Points) else 1,
        )


def _send_changes(source: Any, data: dict[str, Any]) -> None:
    old = source.data
    if old.keys() != data.keys() or any(len(old[name]) != len(data[name]) for name in data):
        source.data = data
    elif changed := {
        name: values
        for name, values in data.items()
        if not np.array_equal(old[name], values, equal_nan=isinstance(values, np.ndarray))
    }:
        old.update(changed)


@cache
def _palette(colour_map: str) -> list[str]:
    colours = mpl.colormaps[COLOUR_MAPS[colour_map]](np.linspace(0, 1, 128))
    return [mpl.colors.to_hex(colour) for colour in colours]


def _glyphs(layer: Layer, look: Look, mapper: Any) -> list[Any]:
    colour, scale = look.hex(layer.colour), 1.4 if look.large else 1.0
    pen: dict[str, Any] = {"line_color": colour, "line_alpha": layer.opacity}
    fill: dict[str, Any] = {"fill_color": colour, "fill_alpha": layer.opacity}
    edges: dict[str, Any] = {name: name for name in ("left", "right", "bottom", "top")}
    if isinstance(layer, Line | Rule):
        pen |= {"line_width": layer.width * scale, "line_dash": _dashes(layer, scale)}
    if getattr(layer, "hatched", False):
        hatch = {"hatch_pattern": "/", "hatch_color": colour, "hatch_alpha": layer.opacity}
        fill = {"fill_color": None, **hatch}
    match layer:
        case Line():
            return [models.Line(x="x", y="y", line_join="round", **pen)]
        case Rule():
            return [models.HSpan(y="y", **pen) if layer.x is None else models.VSpan(x="x", **pen)]
        case Band():
            return [models.VArea(x="x", y1="low", y2="high", **fill)]
        case Region():
            return [models.Patch(x="x", y="y", line_color=None, **fill)]
        case Bars():
            return [models.Quad(line_color=None, **edges, **fill)]
        case Heatmap():
            mapped: Any = {"field": "value", "transform": mapper}
            return [models.Quad(fill_color=mapped, line_color=mapped, line_width=0.5, **edges)]
        case Points():
            return _points(layer, look, scale, pen, fill)
        case Labels():
            font: dict[str, Any] = {
                "text_font": value(_FONT),
                "text_font_size": f"{12 * scale:.0f}px",
                "text_color": look.hex(Colour.INK),
                "text_align": layer.align,
                "text_baseline": layer.baseline,
            }
            return [models.Text(x="x", y="y", text="text", **font)]
    raise TypeError(f"Cannot draw a {type(layer).__name__}.")


def _dashes(layer: Line | Rule, scale: float) -> list[int]:
    lengths = {"solid": [], "dashed": [7, 4], "dotted": [2, 3], "dashdot": [8, 3, 2, 3]}
    return [round(length * scale) for length in lengths[layer.dash]]


def _points(layer: Points, look: Look, scale: float, pen: Any, fill: Any) -> list[Any]:
    glyphs: list[Any] = []
    if layer.x_low is not None:
        glyphs.append(models.Segment(x0="x_low", x1="x_high", y0="y", y1="y", **pen))
    if layer.y_low is not None:
        glyphs.append(models.Segment(x0="x", x1="x", y0="y_low", y1="y_high", **pen))
    size = layer.size * scale * _MARKER_SCALE.get(layer.marker, 1.0)
    # A rim in the colour of the ground keeps a marker visible on a heatmap.
    rim = {"line_color": look.ground, "line_width": 0.75 if layer.size >= 6 else 0}
    paint: Any = {**pen, "line_width": 1.5, "fill_color": None} if layer.hollow else {**fill, **rim}
    marker: Any = _MARKERS.get(layer.marker, layer.marker)
    return [*glyphs, models.Scatter(x="x", y="y", marker=marker, size=size, **paint)]
