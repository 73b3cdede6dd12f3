"""How Bokeh draws each kind of layer."""

from functools import cache
from typing import Any

import matplotlib as mpl
import numpy as np
from bokeh import models
from bokeh.core.properties import value

from psrdash.plots.chart import model as layers
from psrdash.plots.chart.palette import COLOUR_MAPS, Colour, Look

FONT = "system-ui, sans-serif"
_MARKERS = {"x": "square_pin"}  # a filled cross, as in print
_MARKER_SCALE = {"diamond": 1.4, "star": 1.5, "triangle": 1.2}


@cache
def _palette(colour_map: str) -> list[str]:
    colours = mpl.colormaps[COLOUR_MAPS[colour_map]](np.linspace(0, 1, 128))
    return [mpl.colors.to_hex(colour) for colour in colours]


def colour_mapper(heatmap: layers.Heatmap, look: Look) -> Any:
    """Return the map from a heatmap's values to colours. Its limits are set with the data."""
    kind = models.LogColorMapper if heatmap.scale.log else models.LinearColorMapper
    return kind(palette=_palette(heatmap.colour_map), nan_color=look.grid)


def add_glyphs(plot: Any, layer: layers.Layer, source: Any, look: Look, mapper: Any) -> Any:
    """Draw a layer from a data source, and return the renderer that answers the pointer, if any."""
    renderers = [plot.add_glyph(source, glyph) for glyph in _glyphs(layer, look, mapper)]
    hoverable = not isinstance(layer, layers.Region | layers.Labels | layers.Rule)
    return renderers[-1] if hoverable else None


def _glyphs(layer: layers.Layer, look: Look, mapper: Any) -> list[Any]:
    colour, scale = look.hex(layer.colour), 1.4 if look.large else 1.0
    pen: dict[str, Any] = {"line_color": colour, "line_alpha": layer.opacity}
    fill: dict[str, Any] = {"fill_color": colour, "fill_alpha": layer.opacity}
    edges: dict[str, Any] = {name: name for name in ("left", "right", "bottom", "top")}
    if isinstance(layer, layers.Line | layers.Rule):
        pen |= {"line_width": layer.width * scale, "line_dash": _dashes(layer, scale)}
    if getattr(layer, "hatched", False):
        hatch = {"hatch_pattern": "/", "hatch_color": colour, "hatch_alpha": layer.opacity}
        fill = {"fill_color": None, **hatch}
    match layer:
        case layers.Line():
            return [models.Line(x="x", y="y", line_join="round", **pen)]
        case layers.Rule():
            return [models.HSpan(y="y", **pen) if layer.x is None else models.VSpan(x="x", **pen)]
        case layers.Band():
            return [models.VArea(x="x", y1="low", y2="high", **fill)]
        case layers.Region():
            return [models.Patch(x="x", y="y", line_color=None, **fill)]
        case layers.Bars():
            return [models.Quad(line_color=None, **edges, **fill)]
        case layers.Heatmap():
            mapped: Any = {"field": "value", "transform": mapper}
            return [models.Quad(fill_color=mapped, line_color=mapped, line_width=0.5, **edges)]
        case layers.Points():
            return _points(layer, look, scale, pen, fill)
        case layers.Labels():
            font: dict[str, Any] = {
                "text_font": value(FONT),
                "text_font_size": f"{12 * scale:.0f}px",
                "text_color": look.hex(Colour.INK),
                "text_align": layer.align,
                "text_baseline": layer.baseline,
            }
            return [models.Text(x="x", y="y", text="text", **font)]
    raise TypeError(f"Cannot draw a {type(layer).__name__}.")


def _dashes(layer: layers.Line | layers.Rule, scale: float) -> list[int]:
    lengths = {"solid": [], "dashed": [7, 4], "dotted": [2, 3], "dashdot": [8, 3, 2, 3]}
    return [round(length * scale) for length in lengths[layer.dash]]


def _points(layer: layers.Points, look: Look, scale: float, pen: Any, fill: Any) -> list[Any]:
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
