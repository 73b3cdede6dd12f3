"""The tab on when the mass is measured, what a deadline needs, and what would help."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from psrdash.analysis.scenarios import density_for
from psrdash.errors import InputError
from psrdash.forecast.advice import Advice, what_would_help
from psrdash.forecast.changes import Improvement
from psrdash.forecast.needs import Needs, needs
from psrdash.forecast.plan import plan, targets_for
from psrdash.plots.binary.mass_error import plan_chart
from psrdash.plots.chart.model import Chart
from psrdash.progress import Progress, silent
from psrdash.text.forecast.advice import CHANGE_COLUMNS, change_row, standing, unreached_rows
from psrdash.text.forecast.detections import DETECTION_COLUMNS, detection_rows
from psrdash.text.forecast.tables import MILESTONE_COLUMNS, milestone_rows
from psrdash.ui.binary.state import BinaryState, in_turn
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.element import Part
from psrdash.ui.kit.table import TableView, button_cell
from psrdash.ui.kit.text import Prose, bullets, heading
from psrdash.values.scenario import Scenario

Rows = list[list[str]]


def timeline(scenario: Scenario, method: str, target: float | None) -> tuple[Chart, Rows, str]:
    """Look ahead to the usual targets, the survey's own threshold and a typed one."""
    planned = plan(scenario, targets_for(scenario, target), density_for(scenario), method)
    return plan_chart(planned), milestone_rows(planned), planned.sentence


def remedies(
    scenario: Scenario,
    method: str,
    target: float | None,
    deadline_mjd: float | None,
    progress: Progress = silent,
) -> tuple[Needs, Advice, Rows, str]:
    """Return the ways to the target, what else helps, the PK parameters' dates, and warnings."""
    goal = target or scenario.survey.mass_precision
    needed = needs(scenario, goal, deadline_mjd, method, progress)
    advice = what_would_help(scenario.changed(mass_precision=goal), method, deadline_mjd, progress)
    planned = plan(scenario, targets_for(scenario, target), density_for(scenario), method)
    progress(1.0)
    return needed, advice, detection_rows(planned), bullets(planned.warnings)


class Suggestions(Part):
    """Changes to the campaign, each with a button that carries it out."""

    def __init__(self, state: BinaryState, label: str) -> None:
        self._state = state
        self._options: dict[str, Improvement] = {}
        self._sentence = Prose()
        self._table = TableView(label, sortable=False, on_press=self.apply)
        super().__init__(layout.stack(self._sentence, self._table, gap_rem=0.5))

    def show(
        self, sentence: str, options: Sequence[Improvement], target: float, unreached: Rows
    ) -> None:
        """List the changes, and then the kinds of change that cannot meet the target."""
        self._options = {option.flags: option for option in options}
        rows = {
            flags: [*change_row(option, target)[:-1], button_cell("Apply", option.action)]
            for flags, option in self._options.items()
        }
        self._sentence.show(sentence)
        self._table.show([*CHANGE_COLUMNS[:-1], ""], rows | {row[0]: row for row in unreached})

    def set_stale(self, stale: bool) -> None:
        """Dim advice that belongs to earlier settings, and let none of it be applied."""
        self._options = {}
        self._sentence.set_stale(stale)
        self._table.set_stale(stale)

    def apply(self, flags: str) -> None:
        """Carry out the change that these flags stand for."""
        if flags not in self._options:
            raise InputError("That advice was for earlier settings. Wait for the new advice.")
        self._state.apply(self._options[flags])


def build(state: BinaryState, figures: Prose) -> Any:
    """Return the tab, with the verdict's headline figures beside its chart."""
    curve, first = ChartView(state.visitor, height=280), Prose(lines=2)
    dates = TableView("When each target is reached", sortable=False)
    show = in_turn(curve.show, partial(dates.show, MILESTONE_COLUMNS), first.show)
    state.live("when", timeline, show, [curve, first, dates], also=["target"], slow=False)

    ways, helps = Suggestions(state, "Ways to the target"), Suggestions(state, "What would help")
    detections = TableView("When each PK parameter is detected", sortable=False)
    warnings, problem = Prose(tone="warning"), Prose()

    def show_needs(found: Needs) -> None:
        lead = " Each of these is enough:" if found.ways else ""
        ways.show(standing(found) + lead, found.ways, found.precision, unreached_rows(found))

    def show_advice(advice: Advice) -> None:
        helps.show(advice.sentence, advice.options, advice.threshold, [])

    show = in_turn(
        show_needs, show_advice, partial(detections.show, DETECTION_COLUMNS), warnings.show
    )
    views: list[Any] = [ways, helps, detections, warnings]
    goal = ["target", "deadline_mjd"]
    state.live("when", remedies, show, views, also=goal, stoppable=True, problem=problem)
    controls = state.controls(["target", "deadline_mjd", "start_mjd"], across=True)
    controls.set_hints({"start_mjd": "today", "target": "e.g. 2%", "deadline_mjd": "a date"})
    return layout.stack(
        layout.grid(curve, layout.stack(figures, first, dates, gap_rem=0.5)),
        warnings,
        layout.card(heading("Meet a deadline", level=2), controls, problem, ways),
        layout.grid(layout.card(helps), layout.stack(detections)),
    )
