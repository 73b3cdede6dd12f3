"""The tab on when the mass is measured, what a deadline needs, and what would help."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from psrdash.analysis.companions import density_for
from psrdash.forecast.advice import what_would_help
from psrdash.forecast.needs import needs
from psrdash.forecast.plan import plan
from psrdash.plots.binary.mass_error import advice_chart, plan_chart
from psrdash.plots.chart.model import Chart
from psrdash.text.forecast_tables import MILESTONE_COLUMNS, milestone_rows, targets_for
from psrdash.ui.binary.state import BinaryState
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.table import TableView
from psrdash.ui.kit.text import Prose
from psrdash.values.scenario import Scenario


@dataclass(frozen=True)
class Outlook:
    """The error against time, and a row for each target."""

    chart: Chart
    rows: list[list[str]]
    sentence: str


@dataclass(frozen=True)
class Remedies:
    """What the target needs by the deadline, and what would bring it nearer."""

    needed: str
    if_short: str
    advice: Chart


def timeline(scenario: Scenario, target: float | None) -> Outlook:
    """Look ahead to the usual targets, the survey's own threshold and a typed one."""
    planned = plan(scenario, targets_for(scenario, target), density_for(scenario))
    return Outlook(plan_chart(planned), milestone_rows(planned), planned.sentence)


def remedies(scenario: Scenario, target: float | None, deadline_mjd: float | None) -> Remedies:
    """Solve the other way: from a target and a date to the effort."""
    needed = needs(scenario, target or scenario.survey.mass_precision, deadline_mjd)
    advice = what_would_help(scenario.changed(mass_precision=needed.precision))
    return Remedies(needed.sentence, advice.sentence * advice.falls_short, advice_chart(advice))


def build(state: BinaryState) -> Any:
    """Return the tab."""
    settings = state.settings
    curve, advice = ChartView(state.visitor, height=260), ChartView(state.visitor, height=220)
    dates, needed, problem = (
        TableView("When each target is reached", sortable=False),
        Prose(),
        Prose(),
    )
    first, if_short = Prose(lines=2), Prose(tone="note")

    def show_timeline(found: Outlook) -> None:
        curve.show(found.chart)
        first.show(found.sentence)
        dates.show(MILESTONE_COLUMNS, found.rows)

    def show_remedies(found: Remedies) -> None:
        needed.show(found.needed)
        if_short.show(found.if_short)
        advice.show(found.advice)

    state.live(
        "when",
        lambda scenario: partial(timeline, scenario, settings.target),
        show_timeline,
        [curve, first, dates],
        also=["target"],
        slow=False,
    )
    state.live(
        "when",
        lambda scenario: partial(remedies, scenario, settings.target, settings.deadline_mjd),
        show_remedies,
        [needed, if_short, advice],
        also=["target", "deadline_mjd"],
        problem=problem,
    )
    controls = state.controls(["start_mjd", "target", "deadline_mjd"])
    controls.set_hints({"start_mjd": "today", "target": "e.g. 0.02", "deadline_mjd": "a date"})
    state.on_change(lambda: controls.hide(["start_mjd"] * state.uses_uploaded_epochs))
    beside = layout.card(first, dates, if_short, controls, problem, needed)
    return layout.stack(layout.grid(curve, beside), advice)
