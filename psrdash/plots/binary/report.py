"""Words and charts together: a one-page HTML report on a binary, and scenarios side by side."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from psrdash.analysis.par.reading import ParReading
from psrdash.analysis.scenarios import Study, side_by_side, study
from psrdash.forecast.inclination import InclinationCurve
from psrdash.plots.binary.effects import forecast_mass_chart, significance_chart
from psrdash.plots.binary.finding import snr_against_integration
from psrdash.plots.binary.mass_error import compared_plans_chart, inclination_chart, plan_chart
from psrdash.plots.chart.model import Chart
from psrdash.plots.report import rendered
from psrdash.progress import Progress, silent
from psrdash.results import Result
from psrdash.text.forecast import tables
from psrdash.text.forecast.basis import compared_basis, scenario_basis
from psrdash.text.forecast.noise import noise_in_words
from psrdash.values.scenario import Scenario
from psrdash.values.telescopes import TELESCOPES

FORMAT = "psrdash report/1"


@dataclass(frozen=True)
class ScenarioComparison(Result):
    """A table by column, the first of which labels the rows, and everyone's error against time."""

    columns: dict[str, list[str]]
    chart: Chart

    def to_table(self) -> Any:
        """Return the columns, which are text, as an astropy table."""
        from astropy.table import Table  # slow to import

        return Table(self.columns)


def compare_scenarios(
    scenarios: Mapping[str, Scenario], method: str | None = None
) -> ScenarioComparison:
    """Forecast several named scenarios, and set them side by side."""
    forecasts, plans = side_by_side(scenarios, method)
    basis = compared_basis({k: scenario_basis(f.scenario, f.method) for k, f in forecasts.items()})
    return ScenarioComparison(
        tables.comparison_columns(forecasts, plans), compared_plans_chart(plans).resting_on(basis)
    )


def report_html(
    scenario: Scenario,
    reading: ParReading | None = None,
    target: float | None = None,
    deadline_mjd: float | None = None,
    progress: Progress = silent,
    method: str | None = None,
) -> str:
    """Return a standalone page with a forecast's verdict, inputs, assumptions, plots and caveats.

    Args:
        reading: the account of the par file that the scenario came from.
        target, deadline_mjd: a fractional mass error to plan for, and by when.
        method: the one that gives the verdict, the dates and the plots.
    """
    found = study(scenario, target, deadline_mjd, method)
    forecast = found.forecast
    methods = forecast.method, "published" if forecast.method == "refined" else "refined"
    return rendered(
        "binary/report.html",
        _charts(found),
        progress,
        format=FORMAT,
        name=scenario.source.name or "A binary pulsar",
        forecast=forecast,
        outcomes={name: tables.outcome_cells(getattr(forecast, name)) for name in methods},
        noise=noise_in_words(scenario) if forecast.method == "realistic" else [],
        milestone_columns=tables.MILESTONE_COLUMNS,
        milestones=tables.milestone_rows(found.plan),
        needed=found.needs.sentence,
        advice=found.advice.sentence if found.advice.falls_short else "",
        inputs=tables.input_cells(forecast),
        reading=reading,
        telescope=TELESCOPES.get(scenario.campaign.telescope),
    )


def _charts(found: Study) -> list[Chart]:
    if found.forecast.visible is False:
        return []
    if isinstance(found.masses, InclinationCurve):
        masses = inclination_chart(found.masses)
    else:
        masses = forecast_mass_chart(found.masses)
    search = snr_against_integration(found.finding, found.forecast.scenario.survey)
    return [plan_chart(found.plan), masses, significance_chart(found.significance), search]
