"""Will this binary be found, and its mass measured?"""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from psrdash.detection.coherence import coherence_factors
from psrdash.forecast import LINEAR_LIMIT
from psrdash.forecast.cadence import aliased_points, span_years
from psrdash.forecast.inclination import Spread, likely_precisions, odds
from psrdash.forecast.observing import (
    effective_survey,
    is_out_of_sight,
    is_visible,
    schedule_of,
    telescope_hours,
    toa_error_us,
)
from psrdash.forecast.orientations import CompanionDensity, Orientations, orientations
from psrdash.forecast.system import axis_ls, resolve
from psrdash.physics.radiometer import search_snr
from psrdash.results import FromText, Result
from psrdash.timing.pint_engine import pint_mass_errors
from psrdash.timing.schedule import Schedule
from psrdash.timing.uncertainties import MassErrors, mass_error_grid, mass_error_without
from psrdash.values.binary import Binary
from psrdash.values.campaign import ENGINE
from psrdash.values.method import METHOD
from psrdash.values.scenario import Scenario
from psrdash.values.survey import Survey
from psrdash.values.units import table_of


@dataclass(frozen=True)
class Outcome(Result):
    """The search and the timing under one method. Mass errors are in M☉, and infinite if none.

    Attributes:
        precision: σ(mp)/mp.
        measurable: whether that is below the threshold, found or not.
        chance_measurable, spread: over the inclinations, if the masses are unknown.
    """

    gamma1: float
    gamma2: float
    gamma3: float
    snr: float
    detected: bool
    sigma_toa_us: float
    sigma_mp: float
    sigma_mc: float
    sigma_mtot: float
    precision: float
    measurable: bool
    chance_measurable: float | None = None
    spread: Spread | None = None


@dataclass(frozen=True)
class Forecast(Result):
    """The verdict on one binary, under both methods.

    Attributes:
        binary: as it was forecast: true to the mass function, and at the start of timing.
        method: the one that gives the verdict.
        visible: whether the telescope can see the pulsar, or None without a declination or a named
            telescope. If it cannot, nothing is found or measured.
        aliased_points: the number of orbital phases around which the epochs crowd, or 0.
        singular_engine: "fast" or "pint", if that engine's fit gives no mass error.
        precision_without_decay: of a measured mass, if the orbit's decay said nothing of it.
        allowed: the inclinations, if the masses are unknown.
        input_notes, file_notes: what the reader of the inputs adds before and after the `notes`.
    """

    scenario: Scenario
    binary: Binary
    a1_ls: float
    published: Outcome
    refined: Outcome
    years: float
    epochs: int
    hours: float
    method: str
    visible: bool | None
    aliased_points: int = field(repr=False)
    singular_engine: str | None = field(repr=False)
    precision_without_decay: float | None = field(repr=False)
    allowed: Orientations | None = field(repr=False, compare=False)
    input_notes: tuple[str, ...] = field(default=(), repr=False)
    file_notes: tuple[str, ...] = field(default=(), repr=False)

    sentence = FromText("forecast.verdict:verdict")
    disagreement = FromText("forecast.verdict:disagreement")
    notes = FromText("forecast.cautions:notes")
    caveat = FromText("forecast.cautions:caveat")

    @property
    def outcome(self) -> Outcome:
        """The outcome under the method that gives the verdict."""
        return getattr(self, self.method)

    def to_table(self) -> Any:
        """Return a row for each method, as an astropy table."""
        refined, published = vars(self.refined), vars(self.published)
        known = {name: [v, published[name]] for name, v in refined.items() if v is not None}
        return table_of({"method": ["refined", "published"], **known})


def leading_method(scenario: Scenario) -> str:
    """Return the method that gives a scenario's verdict, unless another is asked for."""
    return "refined"


def check(
    scenario: Scenario,
    density: CompanionDensity | None = None,
    engine: str = "fast",
    method: str | None = None,
) -> Forecast:
    """Forecast whether one binary is found in a search, and whether timing gives its mass.

    It is found if γ² times the radiometer's S/N reaches the threshold. The mass errors are those of
    a least-squares fit of the DDGR model to white noise (Drummond, Chatziioannou & Fonseca).

    Args:
        scenario: the binary, what is measured of it, the survey and the campaign.
        density: of companion masses, per M☉, if inclinations are weighted by a population.
        engine: "pint" takes the published method's mass errors from PINT, in a few seconds.
        method: the one that the `sentence` is about; "refined" if it is not given.

    Returns:
        The S/N and the mass errors in M☉ under both methods, with a `sentence` and `notes`.

    Example:
        >>> import psrdash
        >>> refined = psrdash.check(psrdash.Scenario().changed(pb_days=100, ecc=0.3)).refined
        >>> print(f"S/N {refined.snr:.1f}, ±{refined.sigma_mp:.2f} M☉")
        S/N 11.1, ±0.08 M☉
    """
    binary, a1_ls = resolve(scenario), axis_ls(scenario)
    schedule, survey = schedule_of(scenario, binary), effective_survey(scenario)
    gammas = coherence_factors(
        a1_ls, binary.pb_days, binary.ecc, binary.omega_deg, binary.ps_s, survey
    ).tolist()
    errors, singular_engine = _mass_errors(binary, schedule, ENGINE.check(engine))
    published, refined = (
        _outcome(scenario, survey, binary, *of_method)
        for of_method in zip(gammas, errors, strict=True)
    )
    allowed = without_decay = None
    if refined.precision <= LINEAR_LIMIT:
        without_decay = mass_error_without(binary, schedule, "decay") / binary.mp
    if scenario.knowledge.unknown_masses:
        allowed = orientations(scenario, density, binary)
        likely = likely_precisions(binary, schedule, allowed)[:, 0]
        chances, spreads = zip(*(odds(row, survey.mass_precision) for row in likely), strict=True)
        published = replace(published, chance_measurable=chances[0], spread=spreads[0])
        refined = replace(refined, chance_measurable=chances[1], spread=spreads[1])
    if is_out_of_sight(scenario):
        published, refined, without_decay = _unseen(published), _unseen(refined), None
    return Forecast(
        scenario=scenario,
        binary=binary,
        a1_ls=a1_ls,
        published=published,
        refined=refined,
        years=span_years(scenario),
        epochs=len(schedule),
        hours=telescope_hours(scenario, len(schedule)),
        method=METHOD.check(method or leading_method(scenario)),
        visible=is_visible(scenario),
        aliased_points=aliased_points(scenario, binary),
        singular_engine=singular_engine,
        precision_without_decay=without_decay,
        allowed=allowed,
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


def _unseen(outcome: Outcome) -> Outcome:
    """Return the outcome for a telescope that never points at the pulsar."""
    no_errors = dict.fromkeys(("sigma_mp", "sigma_mc", "sigma_mtot", "precision"), math.inf)
    unseen = replace(outcome, snr=0.0, detected=False, measurable=False, **no_errors)
    if outcome.spread is None:
        return unseen
    return replace(unseen, chance_measurable=0.0, spread=(math.inf, math.inf, math.inf))


def _mass_errors(
    binary: Binary, schedule: Schedule, engine: str
) -> tuple[list[MassErrors], str | None]:
    """Return the published and the refined errors, and the engine that has no answer, if any."""
    errors = [MassErrors(*row) for row in mass_error_grid(binary, schedule)[:, 0, 0].tolist()]
    if any(math.isinf(each.sigma_mp) for each in errors):
        return errors, "fast"
    if engine == "pint":
        errors[0] = pint_mass_errors(binary, schedule)
    return errors, "pint" if math.isinf(errors[0].sigma_mp) else None
