"""Will this binary be found, and its mass measured?"""

import math
from dataclasses import dataclass, replace

from psrdash.detection.coherence import coherence_factors
from psrdash.forecast.cadence import span_years
from psrdash.forecast.cautions import cautions, caveat, reliance_on_decay
from psrdash.forecast.inclination import implausible_inclination, likely_precisions, odds
from psrdash.forecast.observing import (
    effective_survey,
    schedule_of,
    telescope_hours,
    toa_error_us,
)
from psrdash.forecast.orientations import CompanionDensity, orientations
from psrdash.forecast.system import axis_ls, resolve, with_mass_function
from psrdash.forecast.verdict import Outcome, disagreement, verdict
from psrdash.physics.radiometer import search_snr
from psrdash.timing.pint_engine import pint_mass_errors
from psrdash.timing.schedule import Schedule
from psrdash.timing.uncertainties import MassErrors, mass_error_grid
from psrdash.values.binary import Binary
from psrdash.values.campaign import ENGINE
from psrdash.values.scenario import Scenario
from psrdash.values.survey import Survey

_NO_ANSWER = "The fit is singular for this orbit on these epochs, so it gives no mass error."
_NO_PINT_ANSWER = "PINT cannot fit this orbit on these epochs, so it gives no mass error."


@dataclass(frozen=True)
class Forecast:
    """The verdict on one binary, under both methods.

    Attributes:
        binary: as it was forecast: true to the mass function, and at the start of timing.
        notes: warnings, and whatever was left out or had to give way.
    """

    scenario: Scenario
    binary: Binary
    a1_ls: float
    published: Outcome
    refined: Outcome
    years: float
    epochs: int
    hours: float
    notes: tuple[str, ...]

    @property
    def sentence(self) -> str:
        """The verdict of the refined method, with its reason and the telescope time."""
        return verdict(self.refined, effective_survey(self.scenario), self.years, self.hours)

    @property
    def caveat(self) -> str:
        """What the forecast assumes."""
        return caveat(self.scenario)

    @property
    def disagreement(self) -> str:
        """Why the published method is far from the refined one, or "" if it is not."""
        return disagreement(self.published, self.refined)


def check(
    scenario: Scenario, density: CompanionDensity | None = None, engine: str = "fast"
) -> Forecast:
    """Forecast the search and the timing of one binary.

    Args:
        density: of companion masses, for a scenario that weights inclinations by a population.
        engine: "pint" takes the published method's mass errors from PINT, in a few seconds.
    """
    binary, a1_ls = resolve(scenario), axis_ls(scenario)
    schedule, survey = schedule_of(scenario, binary), effective_survey(scenario)
    gammas = coherence_factors(
        a1_ls, binary.pb_days, binary.ecc, binary.omega_deg, binary.ps_s, survey
    ).tolist()
    errors, failures = _mass_errors(binary, schedule, ENGINE.check(engine))
    notes = [with_mass_function(scenario)[1], *cautions(scenario, binary), *failures]
    notes += reliance_on_decay(binary, schedule, errors[1].sigma_mp)

    published, refined = (
        _outcome(scenario, survey, binary, *of_method)
        for of_method in zip(gammas, errors, strict=True)
    )
    if scenario.knowledge.unknown_masses:
        allowed = orientations(scenario, density, binary)
        likely = likely_precisions(binary, schedule, allowed)[:, 0]
        published = replace(published, **odds(likely[0], survey.mass_precision))
        refined = replace(refined, **odds(likely[1], survey.mass_precision))
        notes += allowed.notes + implausible_inclination(binary, allowed)
    return Forecast(
        scenario=scenario,
        binary=binary,
        a1_ls=a1_ls,
        published=published,
        refined=refined,
        years=span_years(scenario),
        epochs=len(schedule),
        hours=telescope_hours(scenario, len(schedule)),
        notes=tuple(filter(None, notes)),
    )


def _outcome(
    scenario: Scenario, survey: Survey, binary: Binary, gammas: list[float], errors: MassErrors
) -> Outcome:
    gamma1, gamma2, gamma3 = gammas
    snr = search_snr(survey, gammas[survey.search_order - 1])
    return Outcome(
        gamma1=gamma1,
        gamma2=gamma2,
        gamma3=gamma3,
        snr=snr,
        detected=snr >= survey.snr_threshold,
        sigma_toa_us=toa_error_us(scenario),
        sigma_mp=errors.sigma_mp,
        sigma_mc=errors.sigma_mc,
        sigma_mtot=errors.sigma_mtot,
        precision=errors.sigma_mp / binary.mp,
        measurable=errors.sigma_mp / binary.mp < survey.mass_precision,
    )


def _mass_errors(
    binary: Binary, schedule: Schedule, engine: str
) -> tuple[list[MassErrors], list[str]]:
    """Return the published and the refined errors, and a note if either has no answer."""
    errors = [MassErrors(*row) for row in mass_error_grid(binary, schedule)[:, 0, 0].tolist()]
    if any(math.isinf(each.sigma_mp) for each in errors):
        return errors, [_NO_ANSWER]
    if engine == "pint":
        errors[0] = pint_mass_errors(binary, schedule)
    return errors, [_NO_PINT_ANSWER] * math.isinf(errors[0].sigma_mp)
