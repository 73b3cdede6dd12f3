"""Charts that are drawn just after those at the top of a tab, so as not to hold them up."""

from collections.abc import Callable, Mapping

from psrdash.plots.chart.model import Chart
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.element import Part
from psrdash.ui.kit.tasks import Live
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.selection.chart_shelf import ChartShelf

Draw = Callable[[], Mapping[str, Chart]]


class TrailingShelf(Part):
    """A shelf whose charts are worked out in a thread, and sent in a message of their own."""

    def __init__(self, visitor: Visitor, make_view: Callable[[str], ChartView]) -> None:
        self._shelf = ChartShelf(make_view)
        super().__init__(self._shelf.view)
        self._draw: Draw = dict
        self._mark: tuple[bool, str] | None = None
        self._live = Live(visitor, self._prepare, self._fill, views=[self._shelf])

    def show(self, draw: Draw) -> None:
        """Show what `draw` returns. Until then, the old charts keep their marks."""
        self._draw, self._mark = draw, None
        self._live.refresh()

    def set_stale(self, stale: bool, why: str = "Out of date") -> None:
        """Mark the charts, those still on their way included."""
        self._mark = stale, why
        self._shelf.set_stale(stale, why)

    def _prepare(self) -> Callable[[], tuple[Draw, Mapping[str, Chart]]]:
        draw = self._draw
        return lambda: (draw, draw())

    def _fill(self, drawn: tuple[Draw, Mapping[str, Chart]]) -> None:
        draw, charts = drawn
        if draw is self._draw:
            self._shelf.show(charts)
            if self._mark:
                self._shelf.set_stale(*self._mark)
