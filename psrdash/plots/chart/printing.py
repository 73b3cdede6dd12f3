"""Charts as HoloViews objects, and laid out on a sheet as PNG, SVG or PDF without a browser."""

import io
import string
import textwrap
import threading
from collections.abc import Sequence
from typing import Any

import holoviews as hv
import holoviews.plotting.mpl
import matplotlib as mpl
import numpy as np
from astropy import units
from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import ScaledTranslation

from psrdash.plots.chart import model as layers
from psrdash.plots.chart.framing import Frame, colour_limits
from psrdash.plots.chart.model import Axis, Chart, ChartGrid, Layer, charts_of
from psrdash.plots.chart.palette import COLOUR_MAPS, Colour, Look
from psrdash.values.specs import Choice
from psrdash.values.units import in_unit
from psrdash.version import __version__

_PAPER = Look()
_MARKERS = {"circle": "o", "square": "s", "triangle": "^", "diamond": "D", "star": "*", "x": "X"}
_POINTS_PER_PIXEL = 0.75
_PANEL_INCHES = (4.4, 3.4)
_NARROWEST_INCHES = 6.4
_LINE_INCHES = 0.14
_LABEL_INCHES = 0.42  # the ticks and the label under an axis, which a legend must clear
_SHARED_PANEL_INCHES = (2.2, 2.2)
_CHARACTERS_PER_INCH = 16
_STYLE: Any = {
    "font.size": 9,
    "axes.linewidth": 0.6,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.hashsalt": "psrdash",
}
_MAKER = f"psrdash {__version__}"
# Without a date, the same figure is the same file.
_METADATA: dict[str, Any] = {
    "png": {"Software": _MAKER},
    "svg": {"Creator": _MAKER, "Date": None},
    "pdf": {"Creator": _MAKER, "CreationDate": None},
}

# Matplotlib and HoloViews both keep global state.
_DRAWING_LOCK = threading.Lock()


def to_image(
    figure: Chart | ChartGrid,
    file_format: str,
    *,
    captioned: bool = True,
    inches: tuple[float, float] | None = None,
    dpi: float = 300,
) -> bytes:
    """Return a figure as "png", "svg" or "pdf", with title, reading and basis if `captioned`.

    `inches` is the width and height of the whole sheet, which otherwise follow from its panels.
    """
    file_format = Choice("The format", "", _METADATA).check(file_format)
    with units.imperial.enable():
        inches = None if inches is None else tuple(in_unit(inches, "inch", "The sheet's size"))
    content = io.BytesIO()
    with _DRAWING_LOCK, mpl.rc_context(_STYLE):
        sheet = _draw_sheet(figure, captioned, inches)
        sheet.savefig(content, format=file_format, dpi=dpi, metadata=_METADATA[file_format])
    return content.getvalue()


def _wrapped(text: str, inches: float) -> str:
    return textwrap.fill(_literal(text), int(inches * _CHARACTERS_PER_INCH))


def _draw_sheet(
    figure: Chart | ChartGrid, captioned: bool, inches: tuple[float, float] | None
) -> Figure:
    grid = figure if isinstance(figure, ChartGrid) else ChartGrid("", "", [[figure]])
    rows, columns = len(grid.rows), max(len(row) for row in grid.rows)
    panel_width, panel_height = _SHARED_PANEL_INCHES if grid.shared_axes else _PANEL_INCHES
    width = inches[0] if inches else max(columns * panel_width, _NARROWEST_INCHES)
    basis = " ".join(f"{name}: {words.removesuffix('.')}." for name, words in figure.basis.items())
    title = _wrapped(figure.title, width * 0.65)
    caption = "\n".join(_wrapped(text, width) for text in (figure.reading, basis) if text)
    margins = _LINE_INCHES * len(f"{title}\n\n{caption}".splitlines()) if captioned else 0
    height = inches[1] if inches else max(rows * panel_height, 0.65 * _NARROWEST_INCHES) + margins
    sheet = Figure(figsize=(width, height), layout=ConstrainedLayoutEngine(h_pad=0.07, w_pad=0.09))
    if grid.shared_axes:
        _draw_corner(grid, sheet)
    else:
        _draw_panels(grid, sheet)
    if captioned:
        sheet.suptitle(title, fontweight="bold", fontsize=11, x=0.09 / width, ha="left")
        sheet.supxlabel(caption, fontsize=8, x=0.09 / width, ha="left")
    return sheet


def _draw_panels(grid: ChartGrid, sheet: Figure) -> None:
    """Draw charts that each have their own axes and legend. One alone in its row spans it."""
    cells = sheet.add_gridspec(len(grid.rows), max(len(row) for row in grid.rows))
    letters = iter(string.ascii_lowercase if len(charts_of(grid)) > 1 else "")
    for row, charts in enumerate(grid.rows):
        inches = sheet.get_figwidth() / len(charts)
        for column, chart in enumerate(charts):
            if chart is None:
                continue
            axes = sheet.add_subplot(cells[row, column] if len(charts) > 1 else cells[row, :])
            _draw_chart(chart, axes)
            under_axis = axes.transAxes + ScaledTranslation(
                0, -_LABEL_INCHES, sheet.dpi_scale_trans
            )
            place = {"bbox_to_anchor": (0.5, 0), "bbox_transform": under_axis}
            _add_legend(chart.legend(), axes, 0.92 * inches, loc="upper center", **place)
            if letter := next(letters, ""):
                title = _wrapped(f"({letter}) {chart.title}", 0.7 * inches)
                axes.set_title(title, loc="left", fontsize=9.5)


def _draw_corner(grid: ChartGrid, sheet: Figure) -> None:
    """Draw charts that share their axes and one legend."""
    cells = sheet.add_gridspec(len(grid.rows), max(len(row) for row in grid.rows))
    for row, charts in enumerate(grid.rows):
        for column, chart in enumerate(charts):
            if chart is not None:
                axes = sheet.add_subplot(cells[row, column])
                _draw_chart(chart, axes)
                axes.label_outer()
    _add_legend(grid.legend(), sheet, 0, loc="center right", bbox_to_anchor=(0.98, 0.85))


def _add_legend(listed: list[Layer], parent: Axes | Figure, inches: float, **place: Any) -> None:
    """Add a legend with as many columns as fit in a width."""
    if not listed:
        return
    keys = [_legend_key(layer, _wrapped(layer.label, 2.6)) for layer in listed]
    widths = [min(len(layer.label), 40) + 6 for layer in listed]  # in characters, with the key

    def fits(columns: int) -> bool:
        width = sum(max(column) for column in np.array_split(widths, columns))
        return width <= inches * _CHARACTERS_PER_INCH

    columns = max(filter(fits, range(1, len(keys) + 1)), default=1)
    parent.legend(handles=keys, ncols=columns, frameon=False, fontsize=8, columnspacing=1, **place)


def _draw_chart(chart: Chart, axes: Axes) -> None:
    sheet = axes.figure
    renderer = hv.Store.renderers["matplotlib"]
    renderer.get_plot(_overlay(chart), axis=axes, fig=sheet, create_axes=False)
    frame = Frame.around(chart)
    axes.set(xlim=frame.x, ylim=frame.y, title="", aspect="auto", axisbelow=True)
    axes.set_ylabel(_wrapped(chart.y.label, 2.3))
    axes.spines[["top", "right"]].set_visible(False)
    _format_ticks(axes.xaxis, chart.x)
    _format_ticks(axes.yaxis, chart.y)
    meshes = [drawn for drawn in axes.collections if isinstance(drawn, mpl.collections.QuadMesh)]
    heatmaps = [layer for layer in chart.layers if isinstance(layer, layers.Heatmap)]
    if not heatmaps:
        axes.grid(color=_PAPER.grid, linewidth=0.5, alpha=0.6)
    for mesh, heatmap in zip(meshes, heatmaps, strict=False):
        mesh.set_rasterized(True)  # vector cells show seams
        bar = sheet.colorbar(mesh, ax=axes, label=_wrapped(heatmap.scale.label, 2.3))
        _format_ticks(bar.ax.yaxis, heatmap.scale)


def _format_ticks(drawn: Any, axis: Axis) -> None:
    def plain(value: float, position: int) -> str:
        return f"{100 * value:.6g}%" if axis.percent else f"{value:.6g}"

    low, high = sorted(drawn.get_view_interval())
    if axis.ticks is not None:
        drawn.set_ticks(list(axis.ticks), [_literal(word) for word in axis.ticks.values()])
        drawn.set_minor_locator(ticker.NullLocator())
    elif not axis.log or high / low < 4:
        drawn.set_major_locator(ticker.MaxNLocator(7, steps=[1, 2, 5, 10]))
        drawn.set_minor_locator(ticker.NullLocator())
        drawn.set_major_formatter(
            plain if axis.percent else ticker.ScalarFormatter(useOffset=False)
        )
    elif high / low < 100:
        drawn.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        drawn.set_minor_formatter(ticker.NullFormatter())
        drawn.set_major_formatter(plain)
    elif axis.percent or (low > 1e-4 and high < 1e5):
        drawn.set_major_formatter(plain)
        drawn.set_minor_formatter(ticker.NullFormatter())


def to_holoviews(figure: Chart | ChartGrid) -> hv.Overlay | hv.Layout:
    """Return a figure that stands on its own, with HoloViews' titles and legends."""
    if isinstance(figure, Chart):
        titled = _overlay(figure, keyed=figure.legend()).relabel(_literal(figure.title))
        return titled.opts(backend="matplotlib", show_legend=True, aspect=4 / 3, fig_size=150)
    columns = max(map(len, figure.rows))
    cells = [chart for row in figure.rows for chart in [*row, *[None] * (columns - len(row))]]
    layout = hv.Layout([to_holoviews(chart) if chart else hv.Empty() for chart in cells])
    return layout.opts(backend="matplotlib", shared_axes=False, hspace=0.5).cols(columns)


def _overlay(chart: Chart, keyed: Sequence[Layer] = ()) -> hv.Overlay:
    """Return a chart's layers on its axes. Those that are `keyed` carry their labels."""
    frame, elements = Frame.around(chart), []
    for layer in chart.layers:
        drawn = _elements(layer, frame)
        if drawn and any(layer is each for each in keyed):
            drawn[-1] = drawn[-1].relabel(_literal(layer.label))
        elements += drawn
    return hv.Overlay(elements or [hv.Curve([])]).opts(
        backend="matplotlib",
        xlabel=_literal(chart.x.label),
        ylabel=_literal(chart.y.label),
        xlim=frame.x,
        ylim=frame.y,
        logx=chart.x.log,
        logy=chart.y.log,
        aspect=None,
        show_legend=False,
    )


def _literal(text: str) -> str:
    """Keep Matplotlib from reading text as mathematics."""
    return text.replace("$", r"\$")


def _legend_key(layer: Layer, label: str) -> Artist:
    """Return the mark that stands for a layer in a legend."""
    colour = _PAPER.hex(layer.colour)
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
    colour = _PAPER.hex(layer.colour)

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
            return [styled(mesh, cmap=colours, clipping_colors={"NaN": _PAPER.grid}, **scale)]
        case layers.Labels():
            words = hv.Labels(
                (data["x"], data["y"], [_literal(t) for t in layer.text]), vdims="text"
            )
            upright = "center" if layer.baseline == "middle" else layer.baseline
            anchor = {"horizontalalignment": layer.align, "verticalalignment": upright}
            return [styled(words, size=8, color=_PAPER.hex(Colour.INK), **anchor)]
    raise TypeError(f"Cannot print a {type(layer).__name__}.")


def _stroke(layer: layers.Line | layers.Rule) -> dict[str, Any]:
    width = layer.width * _POINTS_PER_PIXEL
    return {"color": _PAPER.hex(layer.colour), "linestyle": layer.dash, "linewidth": width}


def _fill(layer: Layer) -> dict[str, Any]:
    colour = _PAPER.hex(layer.colour)
    if getattr(layer, "hatched", False):
        return {"facecolor": "none", "edgecolor": colour, "hatch": "///", "linewidth": 0}
    return {"facecolor": colour, "linewidth": 0}
