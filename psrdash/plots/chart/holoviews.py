"""A chart as HoloViews objects, styled for its Matplotlib backend."""

from collections.abc import Sequence
from typing import Any

import holoviews as hv
import holoviews.plotting.mpl
import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from psrdash.plots.chart import model as layers
from psrdash.plots.chart.framing import Frame, colour_limits
from psrdash.plots.chart.model import Chart, ChartGrid, Layer
from psrdash.plots.chart.palette import COLOUR_MAPS, Colour, Look

PAPER = Look()
_MARKERS = {"circle": "o", "square": "s", "triangle": "^", "diamond": "D", "star": "*", "x": "X"}
_POINTS_PER_PIXEL = 0.75


def to_holoviews(figure: Chart | ChartGrid) -> hv.Overlay | hv.Layout:
    """Return a figure that stands on its own, with HoloViews' titles and legends."""
    if isinstance(figure, Chart):
        titled = overlay(figure, keyed=figure.legend()).relabel(literal(figure.title))
        return titled.opts(backend="matplotlib", show_legend=True, aspect=4 / 3, fig_size=150)
    columns = max(map(len, figure.rows))
    cells = [chart for row in figure.rows for chart in [*row, *[None] * (columns - len(row))]]
    layout = hv.Layout([to_holoviews(chart) if chart else hv.Empty() for chart in cells])
    return layout.opts(backend="matplotlib", shared_axes=False, hspace=0.5).cols(columns)


def overlay(chart: Chart, keyed: Sequence[Layer] = ()) -> hv.Overlay:
    """Return a chart's layers on its axes. Those that are `keyed` carry their labels."""
    frame, elements = Frame.around(chart), []
    for layer in chart.layers:
        drawn = _elements(layer, frame)
        if drawn and any(layer is each for each in keyed):
            drawn[-1] = drawn[-1].relabel(literal(layer.label))
        elements += drawn
    return hv.Overlay(elements or [hv.Curve([])]).opts(
        backend="matplotlib",
        xlabel=literal(chart.x.label),
        ylabel=literal(chart.y.label),
        xlim=frame.x,
        ylim=frame.y,
        logx=chart.x.log,
        logy=chart.y.log,
        aspect=None,
        show_legend=False,
    )


def literal(text: str) -> str:
    """Keep Matplotlib from reading text as mathematics."""
    return text.replace("$", r"\$")


def legend_key(layer: Layer, label: str) -> Artist:
    """Return the mark that stands for a layer in a legend."""
    colour = PAPER.hex(layer.colour)
    if isinstance(layer, layers.Line | layers.Rule):
        return Line2D([], [], label=label, **_stroke(layer))
    if isinstance(layer, layers.Points):
        face, marker = "none" if layer.hollow else colour, _MARKERS[layer.marker]
        return Line2D([], [], label=label, color=colour, linestyle="", marker=marker, mfc=face)
    return Patch(label=label, alpha=layer.opacity, **_fill(layer))


def _elements(layer: Layer, frame: Frame) -> list[Any]:
    data = frame.drawable(layer)
    if not len(next(iter(data.values()))):
        return []
    colour = PAPER.hex(layer.colour)

    def styled(element: Any, **style: Any) -> Any:
        return element.opts(backend="matplotlib", alpha=layer.opacity, **style)

    match layer:
        case layers.Line():
            return [styled(hv.Curve((data["x"], data["y"])), **_stroke(layer))]
        case layers.Rule():
            kind, at = (hv.VLine, data["x"]) if "x" in data else (hv.HLine, data["y"])
            return [styled(kind(value), **_stroke(layer)) for value in at[np.isfinite(at)]]
        case layers.Band():
            area = hv.Area((data["x"], data["low"], data["high"]), vdims=["y", "high"])
            return [styled(area, facecolor=colour, linewidth=0)]
        case layers.Region():
            outline = np.column_stack([data["x"], data["y"]])
            pieces = np.split(outline, np.flatnonzero(np.isnan(outline).any(axis=1)))
            shapes = [piece[~np.isnan(piece).any(axis=1)] for piece in pieces]
            shapes = [shape for shape in shapes if len(shape) > 2]
            return [styled(hv.Polygons(shapes), **_fill(layer))] if shapes else []
        case layers.Bars():
            corners = tuple(data[name] for name in ("left", "bottom", "right", "top"))
            return [styled(hv.Rectangles(corners), **_fill(layer))]
        case layers.Points():
            x, y = data["x"], data["y"]
            ends = [(data["x_low"], y, data["x_high"], y)] if "x_low" in data else []
            ends += [(x, data["y_low"], x, data["y_high"])] if "y_low" in data else []
            marks = styled(
                hv.Scatter((x, y)),
                marker=_MARKERS[layer.marker],
                s=(layer.size * _POINTS_PER_PIXEL) ** 2,
                facecolors="none" if layer.hollow else colour,
                color="none" if layer.hollow else colour,
                edgecolors=colour,
            )
            return [*(styled(hv.Segments(end), color=colour, linewidth=0.8) for end in ends), marks]
        case layers.Heatmap():
            mesh = hv.QuadMesh((layer.x_edges, layer.y_edges, np.transpose(layer.values)))
            colours = mpl.colormaps[COLOUR_MAPS[layer.colour_map]]
            scale = {"clim": colour_limits(layer), "logz": layer.scale.log}
            return [styled(mesh, cmap=colours, clipping_colors={"NaN": PAPER.grid}, **scale)]
        case layers.Labels():
            words = hv.Labels(
                (data["x"], data["y"], [literal(t) for t in layer.text]), vdims="text"
            )
            upright = "center" if layer.baseline == "middle" else layer.baseline
            anchor = {"horizontalalignment": layer.align, "verticalalignment": upright}
            return [styled(words, size=8, color=PAPER.hex(Colour.INK), **anchor)]
    raise TypeError(f"Cannot print a {type(layer).__name__}.")


def _stroke(layer: layers.Line | layers.Rule) -> dict[str, Any]:
    width = layer.width * _POINTS_PER_PIXEL
    return {"color": PAPER.hex(layer.colour), "linestyle": layer.dash, "linewidth": width}


def _fill(layer: Layer) -> dict[str, Any]:
    colour = PAPER.hex(layer.colour)
    if getattr(layer, "hatched", False):
        return {"facecolor": "none", "edgecolor": colour, "hatch": "///", "linewidth": 0}
    return {"facecolor": colour, "linewidth": 0}
