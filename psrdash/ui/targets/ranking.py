"""The tab of the ranking: a table, the sky and the orbits, each of which picks in the others."""

from collections.abc import Callable
from functools import partial
from typing import Any

from markupsafe import Markup

from psrdash.analysis.targets.division import TargetList
from psrdash.plots.pulsars.sample import nearest
from psrdash.plots.targets.charts import orbits_chart, sky_chart
from psrdash.text.targets.tables import columns_of
from psrdash.text.targets.verdict import basis
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.table import MAX_ROWS_SHOWN, TableView
from psrdash.ui.kit.tasks import Live
from psrdash.ui.kit.text import term
from psrdash.ui.targets.picked import PickedTarget
from psrdash.ui.targets.state import TargetsState

_CHARTS = (sky_chart, orbits_chart)


class RankingTab:
    """The table is sent again only for a new division, and not for a new pick."""

    def __init__(self, state: TargetsState) -> None:
        self._state = state
        self._tabled: TargetList | None = None
        self._table = TableView("The targets", max_height_rem=26, on_pick=self._pick)
        self._charts = [
            ChartView(state.visitor, height=170, on_tap=partial(self._tapped, place))
            for place in range(len(_CHARTS))
        ]
        self.view = layout.stack(
            layout.grid(*self._charts), PickedTarget(state).view, self._table, gap_rem=0.5
        )
        state.views += [self._table, *self._charts]
        live = Live(state.visitor, self._prepare, lambda show: show())
        live.follow(state.settings, ["tab", "pulsar"])
        state.follow(live.refresh)

    def _pick(self, name: str) -> None:
        self._state.settings.pulsar = name

    def _tapped(self, place: int, x: float, y: float) -> None:
        if chart := self._charts[place].figure:
            self._pick(nearest(chart, x, y))  # type: ignore[arg-type]

    def _prepare(self) -> Callable[[], Callable[[], None]] | None:
        found, picked = self._state.found, self._state.picked
        if found is None or self._state.settings.tab != "list":
            return None
        name, is_new = picked.name if picked else "", found is not self._tabled

        def draw() -> Callable[[], None]:
            charts = [chart(found, name).resting_on(basis(found)) for chart in _CHARTS]
            table = _table(found) if is_new else None

            def show() -> None:
                if table:
                    self._tabled = found
                    self._table.show(*table)
                self._table.set_picked(name)
                for view, chart in zip(self._charts, charts, strict=True):
                    view.show(chart)
                self._state.mark_age()

            return show

        return draw


def _table(found: TargetList) -> tuple[list[str | Markup], dict[str, list[Any]]]:
    columns = columns_of(found)
    titles = [term(each.title, each.meaning) if each.meaning else each.title for each in columns]
    rows: dict[str, list[Any]] = {each.name: [] for each in found.targets}
    for target in found.targets[:MAX_ROWS_SHOWN]:
        rows[target.name] = [each.cell(target) for each in columns]
    return titles, rows
