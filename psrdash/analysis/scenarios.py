"""Scenarios side by side: their results, the inputs in which they differ, and their plans."""

from collections.abc import Mapping
from dataclasses import dataclass

from psrdash.analysis.companions import density_for
from psrdash.forecast.check import check
from psrdash.forecast.plan import plan
from psrdash.plots.binary.mass_error import compared_plans_chart
from psrdash.plots.chart.model import Chart
from psrdash.text import forecast_tables as tables
from psrdash.text.numbers import figures
from psrdash.values.scenario import Scenario

Cells = Mapping[str, Mapping[str, str]]  # by scenario, then by row


@dataclass(frozen=True)
class ScenarioComparison:
    """A table by column, the first of which labels the rows, and everyone's error against time."""

    columns: dict[str, list[str]]
    chart: Chart


def compare_scenarios(scenarios: Mapping[str, Scenario]) -> ScenarioComparison:
    """Forecast several named scenarios, and set them side by side."""
    plans, results, inputs = {}, {}, {}
    for label, scenario in scenarios.items():
        density = density_for(scenario)
        forecast, plans[label] = check(scenario, density), plan(scenario, density=density)
        results[label] = {
            **tables.outcome_cells(forecast.refined),
            "Telescope hours": figures(forecast.hours),
            **{f"Below {row[0]} from": row[1] for row in tables.milestone_rows(plans[label])},
        }
        inputs[label] = tables.input_cells(forecast)
    differing = [row for row in _rows(inputs) if len({of.get(row) for of in inputs.values()}) > 1]
    rows = _rows(results) + differing
    cells = {label: [(results[label] | inputs[label]).get(r, "–") for r in rows] for label in plans}
    return ScenarioComparison(
        {"Results, then what differs": rows, **cells}, compared_plans_chart(plans)
    )


def _rows(cells: Cells) -> list[str]:
    return list(dict.fromkeys(row for column in cells.values() for row in column))
