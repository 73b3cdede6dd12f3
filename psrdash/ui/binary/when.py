"""The tab on when the mass is measured, what a deadline needs, and what would help."""

from functools import partial
from typing import Any

from psrdash.analysis.scenarios import density_for
from psrdash.forecast.advice import what_would_help
from psrdash.forecast.needs import needs
from psrdash.forecast.plan import plan, targets_for
from psrdash.plots.binary.mass_error import advice_chart, plan_chart
from psrdash.plots.chart.model import Chart
from psrdash.text.forecast.tables import MILESTONE_COLUMNS, milestone_rows
from psrdash.ui.binary.state import BinaryState, in_turn
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.table import TableView
from psrdash.ui.kit.text import Prose
from psrdash.values.scenario import Scenario


def timeline(
    scenario: Scenario, method: str, target: float | None
) -> tuple[Chart, list[list[str]], str]:
    """Look ahead to the usual targets, the survey's own threshold and a typed one."""
    planned = plan(scenario, targets_for(scenario, target), density_for(scenario), method)
    return plan_chart(planned), milestone_rows(planned), planned.sentence


def remedies(
    scenario: Scenario, method: str, target: float | None, deadline_mjd: float | None
) -> tuple[str, str, Chart]:
    """Return what the target needs by the deadline, advice if it is missed, and what would help."""
    needed = needs(scenario, target or scenario.survey.mass_precision, deadline_mjd, method)
    advice = what_would_help(scenario.changed(mass_precision=needed.precision), method)
    return needed.sentence, advice.sentence if advice.falls_short else "", advice_chart(advice)


def build(state: BinaryState) -> Any:
    """Return the tab."""
    curve, advice = ChartView(state.visitor, height=260), ChartView(state.visitor, height=220)
    dates = TableView("When each target is reached", sortable=False)
    first, if_short, needed, problem = Prose(lines=2), Prose(tone="note"), Prose(), Prose()

    show = in_turn(curve.show, partial(dates.show, MILESTONE_COLUMNS), first.show)
    state.live("when", timeline, show, [curve, first, dates], also=["target"], slow=False)
    show, goal = in_turn(needed.show, if_short.show, advice.show), ["target", "deadline_mjd"]
    state.live("when", remedies, show, [needed, if_short, advice], also=goal, problem=problem)
    controls = state.controls(["start_mjd", "target", "deadline_mjd"])
    controls.set_hints({"start_mjd": "today", "target": "e.g. 0.02", "deadline_mjd": "a date"})
    state.on_change(lambda: controls.hide(["start_mjd"] if state.uses_uploaded_epochs else []))
    beside = layout.card(first, dates, if_short, controls, problem, needed)
    return layout.stack(layout.grid(curve, beside), advice)
