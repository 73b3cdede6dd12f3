"""Will this binary be found, and its mass measured?"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from psrdash.detection.coherence import coherence_factors
from psrdash.forecast import LINEAR_LIMIT
from psrdash.forecast.brightness import FluxRange, flux_range, rests_on_flux
from psrdash.forecast.budget import fitted_errors
from psrdash.forecast.cadence import aliased_points, span_years
from psrdash.forecast.inclination import Spread, likely_precisions, odds
from psrdash.forecast.inputs import is_known
from psrdash.forecast.observing import (
    effective_survey,
    is_out_of_sight,
    is_visible,
    session_count,
    telescope_hours,
)
from psrdash.forecast.orientations import CompanionDensity, Orientations, orientations
from psrdash.forecast.system import axis_ls, resolve
from psrdash.forecast.timing import Timing, timing_of
from psrdash.physics.radiometer import search_snr
from psrdash.results import FromText, Result
from psrdash.timing.noise.budget import Floor
from psrdash.timing.uncertainties import MassErrors, PKForecast
from psrdash.values.binary import Binary
from psrdash.values.campaign import ENGINE
from psrdash.values.method import METHOD, PUBLISHED, REALISTIC, Method
from psrdash.values.scenario import Scenario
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

    @property
    def gammas(self) -> tuple[float, ...]:
        """The coherence without correction, and in the acceleration and the jerk search."""
        return self.gamma1, self.gamma2, self.gamma3


@dataclass(frozen=True)
class Forecast(Result):
    """The verdict on one binary, under each method.

    Attributes:
        binary: as it was forecast: true to the mass function, and at the start of timing.
        epochs: the number of sessions.
        method: the one that gives the verdict.
        visible: whether the telescope can see the pulsar, or None without a declination or a named
            telescope. If it cannot, nothing is found or measured.
        aliased_points: the number of orbital phases around which the epochs crowd, or 0.
        singular_engine: "fast" or "pint", if that engine's fit gives no mass error.
        precision_without_decay: of a measured mass, if the orbit's decay said nothing of it.
        allowed: the inclinations, if the masses are unknown.
        floors: under the realistic method, what limits ω̇, Ṗb and ẋ besides noise.
        pint: PINT's own errors for the method that gives the verdict, if they were asked for.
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
    floors: tuple[Floor, ...] = field(default=(), repr=False)
    pint: MassErrors | None = field(default=None, repr=False)
    _realistic: list[Outcome] = field(default_factory=list, repr=False, compare=False)

    sentence = FromText("forecast.verdict:verdict")
    disagreement = FromText("forecast.verdict:disagreement")
    notes = FromText("forecast.cautions:notes")
    warnings = FromText("forecast.cautions:warnings")
    caveat = FromText("forecast.cautions:caveat")

    @property
    def realistic(self) -> Outcome:
        """The outcome with real noise. It takes longest, so it waits until it is asked for."""
        if not self._realistic:
            timing = timing_of(self.scenario, REALISTIC, self.binary)
            self._realistic.append(_outcome(timing, self.refined.gammas, self.allowed))
        return self._realistic[0]

    @cached_property
    def flux_range(self) -> FluxRange | None:
        """The range of the realistic outcome, if a TOA error follows from the flux."""
        if self.visible is False or not rests_on_flux(self.scenario):
            return None
        return flux_range(self.scenario, self.binary, self.allowed)

    @cached_property
    def pk_errors(self) -> dict[str, PKForecast]:
        """The errors of the PK parameters that the par file fits, by the verdict's method."""
        return {} if self.visible is False else fitted_errors(self.scenario, self.method)

    @property
    def outcome(self) -> Outcome:
        """The outcome under the method that gives the verdict."""
        return getattr(self, self.method)

    def to_table(self) -> Any:
        """Return a row for each method, as an astropy table."""
        methods = ["refined", "published", "realistic"]
        known = (name for name, value in vars(self.refined).items() if value is not None)
        columns = {name: [getattr(getattr(self, of), name) for of in methods] for name in known}
        return table_of({"method": methods, **columns})


def leading_method(scenario: Scenario) -> str:
    """Return the method that gives a scenario's verdict, unless another is asked for."""
    return "realistic" if is_known(scenario) else "refined"


def check(
    scenario: Scenario,
    density: CompanionDensity | None = None,
    engine: str = "fast",
    method: Method | str | None = None,
) -> Forecast:
    """Forecast whether one binary is found in a search, and whether timing gives its mass.

    It is found if γ² times the radiometer's S/N reaches the threshold. The mass errors are those of
    a least-squares fit of the DDGR model to white noise (Drummond, Chatziioannou & Fonseca). The
    realistic method adds jitter, DM and red noise, astrometry, and what is not relativity.

    Args:
        scenario: the binary, what is measured of it, the survey and the campaign.
        density: of companion masses, per M☉, if inclinations are weighted by a population.
        engine: "pint" takes the published method's mass errors from PINT, and puts PINT's errors
            for `method` in `pint`. That takes some seconds.
        method: the one that the `sentence` is about. If it is not given, that is "realistic" for
            a pulsar with a name or a file, and otherwise "refined".

    Returns:
        The S/N and the mass errors in M☉ under each method, with a `sentence` and `notes`.

    Example:
        >>> import psrdash
        >>> refined = psrdash.check(psrdash.Scenario().changed(pb_days=100, ecc=0.3)).refined
        >>> print(f"S/N {refined.snr:.1f}, ±{refined.sigma_mp:.2f} M☉")
        S/N 11.1, ±0.08 M☉
    """
    binary, a1_ls, survey = resolve(scenario), axis_ls(scenario), effective_survey(scenario)
    shown = METHOD.check(method or leading_method(scenario))
    scanned, optimal = coherence_factors(
        a1_ls, binary.pb_days, binary.ecc, binary.omega_deg, binary.ps_s, survey
    ).tolist()
    allowed = orientations(scenario, density, binary) if scenario.knowledge.unknown_masses else None
    timings = {name: timing_of(scenario, name, binary) for name in {"published", "refined", shown}}
    timing, epochs = timings[shown], len(timings["refined"].schedule)

    from_pint: dict[str, MassErrors] = {}
    singular_engine = "fast" if math.isinf(timing.precision) else None
    if ENGINE.check(engine) == "pint" and not singular_engine:
        from_pint = {name: timings[name].pint_mass_errors() for name in {"published", shown}}
        singular_engine = "pint" if math.isinf(from_pint[shown].sigma_mp) else None
    outcomes = {
        name: _outcome(each, optimal, allowed)
        for name, each in timings.items()
        if each.method != PUBLISHED
    }
    published = _outcome(timings["published"], scanned, allowed, from_pint.get("published"))
    is_seen, without_decay = not is_out_of_sight(scenario), None
    if is_seen and timing.precision <= LINEAR_LIMIT:
        without_decay = timing.mass_error_without("decay") / binary.mp
    return Forecast(
        scenario=scenario,
        binary=binary,
        a1_ls=a1_ls,
        published=published,
        refined=outcomes["refined"],
        years=span_years(scenario),
        epochs=session_count(scenario, epochs),
        hours=telescope_hours(scenario, epochs),
        method=shown,
        visible=is_visible(scenario),
        aliased_points=aliased_points(scenario, binary),
        singular_engine=singular_engine,
        precision_without_decay=without_decay,
        allowed=allowed,
        floors=timing.floors() if is_seen else (),
        pint=from_pint.get(shown),
        _realistic=[outcomes["realistic"]] if "realistic" in outcomes else [],
    )


def _outcome(
    timing: Timing,
    gammas: Sequence[float],
    allowed: Orientations | None,
    errors: MassErrors | None = None,
) -> Outcome:
    survey, errors = effective_survey(timing.scenario), errors or timing.mass_errors
    (gamma1, gamma2, gamma3), precision = gammas, errors.sigma_mp / timing.binary.mp
    snr, chance, spread = search_snr(survey, gammas[survey.search_order - 1]), None, None
    if allowed:
        chance, spread = odds(likely_precisions(timing, allowed)[0], survey.mass_precision)
    outcome = Outcome(
        gamma1=gamma1,
        gamma2=gamma2,
        gamma3=gamma3,
        snr=snr,
        detected=snr >= survey.snr_threshold,
        sigma_toa_us=timing.toa_error_us,
        sigma_mp=errors.sigma_mp,
        sigma_mc=errors.sigma_mc,
        sigma_mtot=errors.sigma_mtot,
        precision=precision,
        measurable=precision < survey.mass_precision,
        chance_measurable=chance,
        spread=spread,
    )
    return _unseen(outcome) if is_out_of_sight(timing.scenario) else outcome


def _unseen(outcome: Outcome) -> Outcome:
    """Return the outcome for a telescope that never points at the pulsar."""
    errors = "sigma_mp", "sigma_mc", "sigma_mtot", "precision"
    no_errors: dict[str, Any] = dict.fromkeys(errors, math.inf)
    unseen = replace(outcome, snr=0.0, detected=False, measurable=False, **no_errors)
    if outcome.spread is None:
        return unseen
    return replace(unseen, chance_measurable=0.0, spread=(math.inf, math.inf, math.inf))
