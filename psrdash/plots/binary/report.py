"""A one-page report on a binary: one HTML file that needs nothing else to be read or printed."""

import base64
from datetime import date
from importlib import resources

import jinja2

from psrdash.analysis.companions import density_for
from psrdash.analysis.par.reading import ParReading
from psrdash.detection.finding import against_integration
from psrdash.forecast.advice import what_would_help
from psrdash.forecast.check import Forecast, check
from psrdash.forecast.effects import mass_plane, significance
from psrdash.forecast.inclination import over_inclination
from psrdash.forecast.needs import needs
from psrdash.forecast.observing import effective_survey
from psrdash.forecast.plan import Plan, plan
from psrdash.plots.binary.effects import forecast_mass_chart, significance_chart
from psrdash.plots.binary.finding import snr_against_integration
from psrdash.plots.binary.mass_error import inclination_chart, plan_chart
from psrdash.plots.chart.model import Chart
from psrdash.progress import Progress, silent
from psrdash.text import forecast_tables as tables
from psrdash.values.scenario import Scenario
from psrdash.values.telescopes import TELESCOPES
from psrdash.version import __version__

FORMAT = "psrdash report/1"
_PLOT_INCHES = (5.0, 2.85)  # small, so that its type stays readable on the page


def report_html(
    scenario: Scenario,
    reading: ParReading | None = None,
    target: float | None = None,
    deadline_mjd: float | None = None,
    progress: Progress = silent,
) -> str:
    """Return a standalone page with a forecast's verdict, inputs, assumptions, plots and caveats.

    Args:
        reading: the account of the par file that the scenario came from.
        target, deadline_mjd: a fractional mass error to plan for, and by when.
    """
    density = density_for(scenario)
    forecast = check(scenario, density)
    planned = plan(scenario, tables.targets_for(scenario, target), density)
    wanted = target or scenario.survey.mass_precision
    advice = what_would_help(scenario.changed(mass_precision=wanted))
    charts, images = _charts(forecast, planned), []
    for done, chart in enumerate(charts):
        progress(done / len(charts), "Drawing the plots")
        images.append(_embedded(chart))
    return _template().render(
        format=FORMAT,
        version=__version__,
        today=date.today(),
        name=scenario.source.name or "A binary pulsar",
        forecast=forecast,
        refined=tables.outcome_cells(forecast.refined),
        published=tables.outcome_cells(forecast.published),
        milestone_columns=tables.MILESTONE_COLUMNS,
        milestones=tables.milestone_rows(planned),
        needed=needs(scenario, wanted, deadline_mjd).sentence,
        advice=advice.sentence * advice.falls_short,
        charts=zip(charts, images, strict=True),
        inputs=tables.input_cells(forecast),
        reading=reading,
        telescope=TELESCOPES.get(scenario.campaign.telescope),
    )


def _charts(forecast: Forecast, planned: Plan) -> list[Chart]:
    scenario, survey = forecast.scenario, effective_survey(forecast.scenario)
    if scenario.knowledge.unknown_masses:
        masses = inclination_chart(over_inclination(scenario, density_for(scenario)))
    else:
        masses = forecast_mass_chart(mass_plane(scenario))
    return [
        plan_chart(planned),
        masses,
        significance_chart(significance(scenario)),
        snr_against_integration(against_integration(forecast.binary, survey), survey),
    ]


def _embedded(chart: Chart) -> str:
    from psrdash.plots.chart.printing import to_image  # HoloViews takes a second to import

    image = to_image(chart, "svg", captioned=False, inches=_PLOT_INCHES)
    return f"data:image/svg+xml;base64,{base64.b64encode(image).decode()}"


def _template() -> jinja2.Template:
    source = (resources.files("psrdash.plots.binary") / "report.html").read_text(encoding="utf-8")
    return jinja2.Template(source, autoescape=True, undefined=jinja2.StrictUndefined)
