"""A live chart on a card, with its title, legend, reading and downloads."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

from psrdash.plots.chart.drawing import caption, drawing
from psrdash.plots.chart.model import CAUTION, Basis, Chart, ChartGrid
from psrdash.plots.chart.tabulation import chart_csv
from psrdash.ui.kit import layout
from psrdash.ui.kit.element import Element, Part
from psrdash.ui.kit.files import send_file
from psrdash.ui.kit.visitor import Visitor

Span = tuple[float, float]


class ChartView(Part):
    """Shows a `Chart`, or a `ChartGrid` whose every chart is `height` high: pixels, or CSS.

    Dragging zooms in and a double click zooms out, unless `on_brush(x_span, y_span)` takes the
    drag (`brush="width"` for a range of x alone). `on_tap(x, y)` hears of clicks.
    """

    def __init__(
        self,
        visitor: Visitor,
        figure: Chart | ChartGrid | None = None,
        *,
        height: int | str = 280,
        on_tap: Callable[[float, float], object] | None = None,
        on_brush: Callable[[Span, Span], object] | None = None,
        brush: Literal["width", "both"] = "both",
    ) -> None:
        self._visitor, self._on_tap, self._on_brush = visitor, on_tap, on_brush
        self._figure: Chart | ChartGrid | None = None
        self._versions = 0
        self._mark = ""
        self._caption = Element("caption", self._export)
        self._canvas = Element(
            "canvas", self._answer, height=height, taps=bool(on_tap), brush=on_brush and brush
        )
        super().__init__(layout.card(self._caption, self._canvas))
        if figure is not None:
            self.show(figure)

    def show(self, figure: Chart | ChartGrid, basis: Basis | None = None) -> None:
        """Draw a figure, swapping only the numbers where its structure is unchanged.

        Its downloads state the `basis`, and the figure's own.
        """
        self._figure, self._mark = figure.resting_on(basis or {}), ""
        self._canvas.update(**drawing(figure))
        self._versions += 1
        self._caption.update(**caption(figure), version=self._versions, stale=False)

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

    def _answer(self, gesture: Any) -> None:
        match gesture:
            case {"tap": [int() | float() as x, int() | float() as y]} if self._on_tap:
                self._on_tap(x, y)
            case {"brush": [x0, x1, y0, y1]} if self._on_brush and None not in (x0, x1, y0, y1):
                self._on_brush((min(x0, x1), max(x0, x1)), (min(y0, y1), max(y0, y1)))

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
