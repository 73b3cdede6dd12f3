"""Charts laid out on a sheet, as PNG, SVG or PDF without a browser."""

import io
import string
import textwrap
import threading
from typing import Any

import holoviews as hv
import holoviews.plotting.mpl
import matplotlib as mpl
import numpy as np
from astropy import units
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import ScaledTranslation

from psrdash.plots.chart.framing import Frame
from psrdash.plots.chart.holoviews import PAPER, legend_key, literal, overlay
from psrdash.plots.chart.model import Axis, Chart, ChartGrid, Heatmap, Layer, charts_of
from psrdash.values.specs import Choice
from psrdash.values.units import in_unit
from psrdash.version import __version__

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
    """Return a figure as "png", "svg" or "pdf", with its title and reading if `captioned`.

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
    return textwrap.fill(literal(text), int(inches * _CHARACTERS_PER_INCH))


def _draw_sheet(
    figure: Chart | ChartGrid, captioned: bool, inches: tuple[float, float] | None
) -> Figure:
    grid = figure if isinstance(figure, ChartGrid) else ChartGrid("", "", [[figure]])
    rows, columns = len(grid.rows), max(len(row) for row in grid.rows)
    panel_width, panel_height = _SHARED_PANEL_INCHES if grid.shared_axes else _PANEL_INCHES
    width = inches[0] if inches else max(columns * panel_width, _NARROWEST_INCHES)
    title, caption = _wrapped(figure.title, width * 0.65), _wrapped(figure.reading, width)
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
    keys = [legend_key(layer, _wrapped(layer.label, 2.6)) for layer in listed]
    widths = [min(len(layer.label), 40) + 6 for layer in listed]  # in characters, with the key

    def fits(columns: int) -> bool:
        width = sum(max(column) for column in np.array_split(widths, columns))
        return width <= inches * _CHARACTERS_PER_INCH

    columns = max(filter(fits, range(1, len(keys) + 1)), default=1)
    parent.legend(handles=keys, ncols=columns, frameon=False, fontsize=8, columnspacing=1, **place)


def _draw_chart(chart: Chart, axes: Axes) -> None:
    sheet = axes.figure
    renderer = hv.Store.renderers["matplotlib"]
    renderer.get_plot(overlay(chart), axis=axes, fig=sheet, create_axes=False)
    frame = Frame.around(chart)
    axes.set(xlim=frame.x, ylim=frame.y, title="", aspect="auto", axisbelow=True)
    axes.set_ylabel(_wrapped(chart.y.label, 2.3))
    axes.spines[["top", "right"]].set_visible(False)
    _format_ticks(axes.xaxis, chart.x)
    _format_ticks(axes.yaxis, chart.y)
    meshes = [drawn for drawn in axes.collections if isinstance(drawn, mpl.collections.QuadMesh)]
    heatmaps = [layer for layer in chart.layers if isinstance(layer, Heatmap)]
    if not heatmaps:
        axes.grid(color=PAPER.grid, linewidth=0.5, alpha=0.6)
    for mesh, heatmap in zip(meshes, heatmaps, strict=False):
        mesh.set_rasterized(True)  # vector cells show seams
        bar = sheet.colorbar(mesh, ax=axes, label=_wrapped(heatmap.scale.label, 2.3))
        _format_ticks(bar.ax.yaxis, heatmap.scale)


def _format_ticks(drawn: Any, axis: Axis) -> None:
    def plain(value: float, position: int) -> str:
        return f"{100 * value:.6g}%" if axis.percent else f"{value:.6g}"

    low, high = sorted(drawn.get_view_interval())
    if axis.ticks:
        drawn.set_ticks(list(axis.ticks), [literal(word) for word in axis.ticks.values()])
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
