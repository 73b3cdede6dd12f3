"""The tab on when to spend a budget of hours."""

from typing import Any

from psrdash.analysis.scenarios import density_for
from psrdash.forecast.schedule.placing import ObservingSchedule, schedule
from psrdash.plots.binary.schedule import schedule_chart
from psrdash.plots.chart.model import Chart
from psrdash.text.forecast import schedule as words
from psrdash.ui.binary.state import BinaryState
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Button
from psrdash.ui.kit.files import send_file
from psrdash.ui.kit.table import TableView
from psrdash.ui.kit.text import Prose, fine_print
from psrdash.values.scenario import Scenario

_BUDGET = ("hours", "schedule_start", "schedule_years", "session_hours")
_HINTS = {"schedule_start": "now", "schedule_years": "to suit", "session_hours": "to suit"}

Answer = tuple[ObservingSchedule, Chart, str]


def answer(
    scenario: Scenario,
    method: str,
    hours: float,
    start_mjd: float | None,
    years: float | None,
    session_hours: float | None,
) -> Answer:
    """Return the schedule, its chart and its fine print. Its method is always the realistic one."""
    placed = schedule(
        scenario,
        hours,
        start_mjd=start_mjd,
        years=years,
        session_hours=session_hours,
        density=density_for(scenario),
    )
    assumptions = words.assumptions(placed)
    sections = {"Assumptions": assumptions, "Caveats": words.caveats(placed)}
    return placed, schedule_chart(placed), fine_print(assumptions[0], sections)


def build(state: BinaryState) -> Any:
    """Return the tab."""
    return ScheduleTab(state).view


class ScheduleTab:
    """The budget beside the chart, and the sessions below. A stale schedule is not saved."""

    def __init__(self, state: BinaryState) -> None:
        self._visitor = state.visitor
        self.placed: ObservingSchedule | None = None
        self._chart = ChartView(state.visitor, height=250)
        self._sentence, self._warning, self._fine_print = Prose(), Prose(tone="warning"), Prose()
        self._sessions, self._orbits = TableView("Sessions"), TableView("Error by inclination")
        self._buttons = (
            Button("↓ CSV", lambda: self._save("csv")),
            Button("↓ iCalendar", lambda: self._save("ics")),
        )
        controls, problem = state.controls(_BUDGET, across=True), Prose()
        controls.set_hints(_HINTS)
        beside = layout.card(
            problem, self._sentence, self._warning, controls, layout.row(*self._buttons)
        )
        self.view = layout.stack(
            layout.grid(self._chart, beside), self._fine_print, self._sessions, self._orbits
        )
        self.set_stale(True)
        state.live(
            "schedule",
            answer,
            self._show,
            [self],
            also=_BUDGET,
            method="realistic",
            problem=problem,
        )

    def set_stale(self, stale: bool) -> None:
        """Dim what belongs to earlier settings."""
        for part in (self._chart, self._sentence, self._warning, self._sessions, self._orbits):
            part.set_stale(stale)
        for button in self._buttons:
            button.set_enabled(not stale)

    def _show(self, shown: Answer) -> None:
        placed, chart, remarks = shown
        self.placed = placed
        self._chart.show(chart)
        self._sentence.show(placed.sentence)
        self._warning.show(" ".join(placed.warnings))
        self._fine_print.show(remarks)
        self._sessions.show(words.WINDOW_COLUMNS, list(map(words.window_cells, placed.windows)))
        self._orbits.show(words.ORBIT_COLUMNS, list(map(words.orbit_cells, placed.orbits)))
        self.set_stale(False)

    def _save(self, suffix: str) -> None:
        if placed := self.placed:
            name = f"{placed.scenario.source.name} schedule.{suffix}".strip()
            write = words.as_csv if suffix == "csv" else words.as_icalendar
            send_file(self._visitor, lambda: (name, write(placed)))
