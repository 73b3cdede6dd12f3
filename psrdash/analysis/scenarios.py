"""Whole answers on a binary, with the companions of the fitted population where they count."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from numpy.typing import NDArray

from psrdash.detection.finding import IntegrationCurves, against_integration
from psrdash.forecast.advice import Advice, what_would_help
from psrdash.forecast.check import Forecast, check
from psrdash.forecast.effects import MassPlane, Significance, mass_plane, significance
from psrdash.forecast.export import simulated_tim
from psrdash.forecast.inclination import InclinationCurve, over_inclination
from psrdash.forecast.needs import Needs, needs
from psrdash.forecast.observing import effective_survey
from psrdash.forecast.orientations import CompanionDensity
from psrdash.forecast.plan import Plan, plan, targets_for
from psrdash.progress import Progress, silent
from psrdash.values.campaign import TARGET
from psrdash.values.method import Method
from psrdash.values.scenario import Scenario


def fitted_companion_density(method: Method | str = "refined") -> CompanionDensity:
    """Return the mean density of the precomputed fit with selection. It can be sent to a worker."""
    return partial(_density, Method.named(method).name)


def density_for(scenario: Scenario) -> CompanionDensity | None:
    """Return the density that a scenario's weighting asks for, if any."""
    return fitted_companion_density() if scenario.knowledge.weighting == "population" else None


def _density(method: str, mc: NDArray) -> NDArray:
    from psrdash.datasets.ready_fits import ready_fit  # slow to import, and seldom needed

    return ready_fit(method, True).density(mc=mc)


def check_with_pint(
    scenario: Scenario, method: str | None = None, *, progress: Progress = silent
) -> Forecast:
    """Return the forecast with PINT's own errors for a method, in its `pint`."""
    progress(0.0, "Simulating arrival times and fitting them")
    return check(scenario, density_for(scenario), "pint", method)


def simulate_tim(scenario: Scenario, progress: Progress = silent) -> str:
    """Return the tim file of a scenario's campaign."""
    progress(0.0, "Simulating arrival times with PINT")
    return simulated_tim(scenario)


@dataclass(frozen=True)
class Study:
    """All that a report says of one binary."""

    forecast: Forecast
    plan: Plan
    needs: Needs
    advice: Advice
    masses: InclinationCurve | MassPlane
    significance: Significance
    finding: IntegrationCurves


def study(
    scenario: Scenario, target: float | None, deadline_mjd: float | None, method: str | None = None
) -> Study:
    """Answer every question on a binary, for a fractional mass error that is wanted by a date."""
    density, target = density_for(scenario), TARGET.check(target)
    forecast = check(scenario, density, method=method)
    method, wanted = forecast.method, target or scenario.survey.mass_precision
    return Study(
        forecast,
        plan(scenario, targets_for(scenario, target), density, method),
        needs(scenario, wanted, deadline_mjd, method),
        what_would_help(scenario.changed(mass_precision=wanted), method, deadline_mjd),
        over_inclination(scenario, density, method)
        if forecast.allowed
        else mass_plane(scenario, method),
        significance(scenario, method),
        against_integration(forecast.binary, effective_survey(scenario), method),
    )


def side_by_side(
    scenarios: Mapping[str, Scenario], method: str | None = None
) -> tuple[dict[str, Forecast], dict[str, Plan]]:
    """Return the forecast and the plan of each named scenario."""
    forecasts, plans = {}, {}
    for label, scenario in scenarios.items():
        density = density_for(scenario)
        forecasts[label] = check(scenario, density, method=method)
        plans[label] = plan(scenario, density=density, method=forecasts[label].method)
    return forecasts, plans
