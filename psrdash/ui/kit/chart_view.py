"""A live chart on a card, with its title, legend, reading and downloads."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

import panel as pn
from bokeh import events, models

from psrdash.plots.chart.model import (
    CAUTION,
    Basis,
    Chart,
    ChartGrid,
    Layer,
    Line,
    Points,
    Rule,
    charts_of,
)
from psrdash.plots.chart.tabulation import chart_csv
from psrdash.ui.kit import layout
from psrdash.ui.kit.bokeh_chart import BokehChart, structure
from psrdash.ui.kit.element import Element, Part, one_redraw
from psrdash.ui.kit.files import send_file
from psrdash.ui.kit.visitor import Visitor

Span = tuple[float, float]


class ChartView(Part):
    """Shows a `Chart`, or a `ChartGrid` whose every chart is `height` pixels high.

    Dragging zooms in and a double click zooms out, unless `on_brush(x_span, y_span)` takes the
    drag (`brush="width"` for a range of x alone). `on_tap(x, y)` hears of clicks.
    """

    def __init__(
        self,
        visitor: Visitor,
        figure: Chart | ChartGrid | None = None,
        *,
        height: int = 280,
        on_tap: Callable[[float, float], object] | None = None,
        on_brush: Callable[[Span, Span], object] | None = None,
        brush: Literal["width", "both"] = "both",
    ) -> None:
        self._visitor, self._height = visitor, height
        self._on_tap, self._on_brush, self._brush = on_tap, on_brush, brush
        self._figure: Chart | ChartGrid | None = None
        self._drawn: list[BokehChart] = []
        self._versions = 0
        self._mark = ""
        self._caption = Element("caption", self._export)
        self._canvas = pn.pane.Bokeh(sizing_mode="stretch_width", min_height=height, margin=0)
        super().__init__(layout.card(self._caption, self._canvas))
        visitor.appearance.on_change(self._restyle)
        if figure is not None:
            self.show(figure)

    def show(self, figure: Chart | ChartGrid, basis: Basis | None = None) -> None:
        """Draw a figure, swapping only the numbers where its structure is unchanged.

        Its downloads state the `basis`, and the figure's own.
        """
        self._figure, self._mark = figure.resting_on(basis or {}), ""
        charts = charts_of(figure)
        if [drawn.structure for drawn in self._drawn] == [structure(chart) for chart in charts]:
            for drawn, chart in zip(self._drawn, charts, strict=True):
                drawn.fill(chart)
        else:
            self._build(figure)
        self._versions += 1
        self._caption.update(
            title=figure.title,
            reading=figure.reading,
            legend=[_legend_key(layer) for layer in figure.legend()],
            version=self._versions,
            stale=False,
        )

    def set_stale(self, stale: bool, why: str = "Out of date") -> None:
        """Mark the chart as belonging to earlier settings, or as rough, until it is next shown."""
        self._mark = why if stale else ""
        self._caption.update(stale=stale and why)

    @property
    def figure(self) -> Chart | ChartGrid | None:
        """The figure as it is downloaded: with its basis, and any mark that it bears on screen."""
        figure, mark = self._figure, self._mark
        if figure is None or not mark:
            return figure
        caution = ". ".join(filter(None, [mark, figure.basis.get(CAUTION)]))
        basis = {**figure.basis, CAUTION: caution}
        return replace(figure, title=f"{figure.title} ({mark})", basis=basis)

    def _restyle(self) -> None:
        if self._figure is not None:
            self._build(self._figure)

    def _build(self, figure: Chart | ChartGrid) -> None:
        look = self._visitor.appearance.look
        height = round(self._height * (1.25 if look.large else 1))
        self._drawn = [BokehChart(chart, look, height) for chart in charts_of(figure)]
        plots = [drawn.plot for drawn in self._drawn]
        for plot in plots:
            self._add_gestures(plot)
        self._caption.update(plots=[plot.id for plot in plots])
        self._canvas.object = _arrange(figure, plots) if isinstance(figure, ChartGrid) else plots[0]

    def _add_gestures(self, plot: Any) -> None:
        drag: Any = None
        if self._on_brush:
            drag = models.BoxSelectTool(renderers=[], dimensions=self._brush, continuous=False)
            plot.on_event(events.SelectionGeometry, self._brushed)
        elif not self._visitor.touch:
            drag = models.BoxZoomTool(dimensions="both")
            zoom_out = models.CustomJS(args={"plot": plot}, code="plot.reset.emit()")
            plot.js_on_event(events.DoubleTap, zoom_out)
        if drag:
            plot.add_tools(drag)
            plot.toolbar.active_drag = drag
        if self._on_tap:
            plot.on_event(events.Tap, self._tapped)

    def _tapped(self, event: Any) -> None:
        if self._on_tap and None not in (event.x, event.y):
            with one_redraw(self._visitor.toast):
                self._on_tap(event.x, event.y)

    def _brushed(self, event: Any) -> None:
        box = event.geometry
        if self._on_brush and event.final and box["type"] == "rect":
            (x0, x1), (y0, y1) = sorted([box["x0"], box["x1"]]), sorted([box["y0"], box["y1"]])
            with one_redraw(self._visitor.toast):
                self._on_brush((x0, x1), (y0, y1))

    def _export(self, file_format: str) -> None:
        figure = self.figure
        if figure is not None and file_format in {"csv", "png", "svg"}:
            name = f"{figure.title}.{file_format}"
            send_file(self._visitor, lambda: (name, _content(figure, file_format)))


def _content(figure: Chart | ChartGrid, file_format: str) -> bytes:
    if file_format == "csv":
        return chart_csv(figure)
    from psrdash.plots.chart.printing import to_image  # HoloViews takes a second to import

    return to_image(figure, file_format)


def _arrange(grid: ChartGrid, plots: list[Any]) -> Any:
    cells = [(r, c) for r, row in enumerate(grid.rows) for c, chart in enumerate(row) if chart]
    for plot, (row, column) in zip(plots, cells, strict=True):
        if grid.shared_axes:
            plot.below[0].visible = row == len(grid.rows) - 1
            plot.left[0].visible = column == 0
    equal: Any = "minmax(0, 1fr)"
    return models.GridBox(
        children=[(plot, *cell) for plot, cell in zip(plots, cells, strict=True)],
        cols=equal,
        sizing_mode="stretch_width",
    )


def _legend_key(layer: Layer) -> dict[str, Any]:
    key = {"label": layer.label, "colour": layer.colour.name.lower(), "opacity": layer.opacity}
    if isinstance(layer, Line | Rule):
        return key | {"shape": "line", "dash": layer.dash, "width": layer.width}
    if isinstance(layer, Points):
        return key | {"shape": layer.marker, "hollow": layer.hollow}
    return key | {"shape": "hatch" if getattr(layer, "hatched", False) else "area"}
