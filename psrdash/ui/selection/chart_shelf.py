"""A grid with a chart for each of the chosen axes."""

from collections.abc import Callable, Mapping

from psrdash.plots.chart.model import Chart
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.element import Part


class ChartShelf(Part):
    """Shows charts by name, making each one's view when it is first needed."""

    def __init__(self, make_view: Callable[[str], ChartView]) -> None:
        super().__init__(layout.grid(min_width_rem=19))
        self._make_view = make_view
        self._views: dict[str, ChartView] = {}

    def show(self, charts: Mapping[str, Chart]) -> None:
        """Draw these charts, and no others."""
        shown = list(self._views)
        self._views = {name: self._views.get(name) or self._make_view(name) for name in charts}
        for name, chart in charts.items():
            self._views[name].show(chart)
        if shown != list(charts):
            self.view.objects = [view.view for view in self._views.values()]

    def set_stale(self, stale: bool, why: str = "Out of date") -> None:
        """Mark every chart, until it is next shown."""
        for view in self._views.values():
            view.set_stale(stale, why)
