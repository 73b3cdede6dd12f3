"""A grid with a chart for each chosen axis, drawn just after the top of its tab."""

from collections.abc import Callable, Mapping

from psrdash.plots.chart.model import Chart
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.element import Part
from psrdash.ui.kit.tasks import Live
from psrdash.ui.kit.visitor import Visitor

Draw = Callable[[], Mapping[str, Chart]]


class AxisCharts(Part):
    """Charts that are worked out in a thread and sent on their own, so as to hold nothing up."""

    def __init__(self, visitor: Visitor, make_view: Callable[[str], ChartView]) -> None:
        super().__init__(layout.grid(min_width_rem=19))
        self._make_view = make_view
        self._views: dict[str, ChartView] = {}
        self._draw: Draw = dict
        self._mark: tuple[bool, str] | None = None
        self._live = Live(visitor, self._prepare, self._fill, views=[self])

    def show(self, draw: Draw) -> None:
        """Show what `draw` returns, and no others. Until then, the old charts keep their marks."""
        self._draw, self._mark = draw, None
        self._live.refresh()

    def set_stale(self, stale: bool, why: str = "Out of date") -> None:
        """Mark the charts, those still on their way included."""
        self._mark = stale, why
        for view in self._views.values():
            view.set_stale(stale, why)

    def _prepare(self) -> Callable[[], tuple[Draw, Mapping[str, Chart]]]:
        draw = self._draw
        return lambda: (draw, draw())

    def _fill(self, drawn: tuple[Draw, Mapping[str, Chart]]) -> None:
        (draw, charts), shown = drawn, list(self._views)
        if draw is not self._draw:
            return
        self._views = {name: self._views.get(name) or self._make_view(name) for name in charts}
        for name, chart in charts.items():
            self._views[name].show(chart)
        if shown != list(charts):
            self.view.objects = [view.view for view in self._views.values()]
        if self._mark:
            self.set_stale(*self._mark)
