"""When will the mass be measured? The error against years of timing, and the date of each target.

More epochs never raise the error of a linear fit, so once below a target it stays there.
"""

import datetime
import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from psrdash.forecast.cadence import ROUNDING_DAYS, span_years, with_years
from psrdash.forecast.check import Forecast, check
from psrdash.forecast.detections import Detection, detections
from psrdash.forecast.inclination import likely_precisions, spread_of
from psrdash.forecast.observing import is_out_of_sight, session_count, telescope_hours
from psrdash.forecast.orientations import CompanionDensity, orientations
from psrdash.forecast.timeline import Timeline
from psrdash.forecast.timing import Timing
from psrdash.physics.constants import YEAR_DAYS
from psrdash.results import FromText, Result
from psrdash.timing.fit import SIGMA_MP
from psrdash.values.campaign import TARGET
from psrdash.values.dates import date_of
from psrdash.values.method import REFINED, Method
from psrdash.values.scenario import Scenario
from psrdash.values.units import table_of

TARGETS = (0.15, 0.05, 0.01)

Years = float | None


@dataclass(frozen=True)
class Milestone(Result):
    """When the error falls below a target. All but `precision` are None if it is out of reach.

    Attributes:
        years_by_chance: with unknown masses, when 16%, 50% and 84% of the orbits get there.
        at_horizon: the years to the plan's horizon, and the fractional error then.
        out_of_sight: the telescope cannot see the pulsar.
        needs_position: the date holds only if the pulsar's position is known from elsewhere.
        is_past: the date is before today.
    """

    precision: float
    years: Years = None
    mjd: float | None = None
    date: datetime.date | None = None
    epochs: int | None = None
    hours: float | None = None
    years_by_chance: tuple[Years, ...] | None = None
    at_horizon: tuple[float, float] = field(kw_only=True, repr=False)
    out_of_sight: bool = field(default=False, repr=False)
    needs_position: bool = field(default=False, repr=False)
    is_past: bool = field(default=False, repr=False)

    sentence = FromText("forecast.planning:milestone")

    @property
    def even_years(self) -> Years:
        """With unknown masses, when half of the orbits get there."""
        return self.years_by_chance[1] if self.years_by_chance else None


@dataclass(frozen=True)
class Plan(Result):
    """The fractional error of the pulsar's mass as the campaign goes on at its own cadence.

    Attributes:
        spread: with unknown masses, the error's 16th, 50th and 84th percentiles over inclination.
            `precision` and the targets' dates are then those of `assumed_incl_deg`.
        preferred_incl_deg: where measured values put the inclination, if they rule that one out.
        campaign_years: the span of the campaign as it is set.
    """

    start_mjd: float
    years: NDArray
    precision: NDArray
    spread: NDArray | None
    targets: tuple[Milestone, ...]
    campaign_years: float
    horizon_years: float
    assumed_incl_deg: float | None
    preferred_incl_deg: float | None
    scenario: Scenario = field(kw_only=True, repr=False)
    method: Method = field(kw_only=True, repr=False)

    lead = FromText("forecast.planning:lead")
    sentence = FromText("forecast.planning:first_target")
    warnings = FromText("forecast.cautions:plan_warnings")

    @cached_property
    def detections(self) -> tuple[Detection, ...]:
        """When each post-Keplerian parameter reaches 3σ and 5σ."""
        return detections(self.scenario, self.method)

    @cached_property
    def later(self) -> tuple[Forecast, ...]:
        """What `check` finds on the first and the last target's date, or else at the horizon."""
        ends = self.targets[:1] + self.targets[-1:]
        spans = sorted({each.years or self.horizon_years for each in ends})
        return tuple(check(with_years(self.scenario, y), method=self.method.name) for y in spans)

    def to_table(self) -> Any:
        """Return the error by years of timing, as an astropy table."""
        columns = {"years": self.years, "precision": self.precision}
        if self.spread is not None:
            columns.update(
                zip(("precision_16", "precision_50", "precision_84"), self.spread, strict=True)
            )
        return table_of(columns)


def plan(
    scenario: Scenario,
    targets: Iterable[float] = TARGETS,
    density: CompanionDensity | None = None,
    method: Method | str = REFINED,
) -> Plan:
    """Look 50 years ahead for the dates from which the mass error stays below each target.

    The campaign goes on at its own cadence, and the fit of `check` is updated epoch by epoch.

    Args:
        scenario: the binary and its campaign, whose `start_mjd` sets the dates.
        targets: fractional errors of the pulsar's mass: 0.05 is 5%.
        density: of companion masses, per M☉, if inclinations are weighted by a population.
        method: "refined", "published" or "realistic".

    Returns:
        σ(mp)/mp against years, and the date, epochs and telescope hours of each target. Its
        `detections` date each PK parameter, and its `warnings` are `check`'s on those dates.

    Example:
        >>> import psrdash
        >>> (target,) = psrdash.plan(psrdash.Scenario(), targets=[0.05]).targets
        >>> print(f"{target.years:.1f} years, {target.epochs} epochs")
        13.9 years, 703 epochs
    """
    timeline = Timeline.of(scenario, method)
    binary, years = timeline.own.binary, timeline.years

    def precision_at(timing: Timing, days: NDArray) -> NDArray:
        return timing.mass_error_grid(binary, days)[0, :, SIGMA_MP] / binary.mp

    precision, spread, allowed = timeline.curve(precision_at), None, None
    if out_of_sight := is_out_of_sight(scenario):
        precision = np.full_like(precision, np.inf)
    elif scenario.knowledge.unknown_masses:
        allowed = orientations(scenario, density, binary)
        likely = timeline.curve(lambda timing, days: likely_precisions(timing, allowed, days))
        spread = spread_of(likely).T

    def milestone(target: float) -> Milestone:
        by_chance = None if spread is None else tuple(_crossing(years, c, target) for c in spread)
        found = Milestone(target, years_by_chance=by_chance, at_horizon=(years[-1], precision[-1]))
        if not precision[-1] < target:
            return replace(found, out_of_sight=out_of_sight)
        return _reached(
            found, timeline, timeline.first_checked_below(target, precision, precision_at)
        )

    wanted = dict.fromkeys(TARGET.check(target) for target in targets if target is not None)
    return Plan(
        start_mjd=scenario.campaign.first_mjd,
        years=years,
        precision=precision,
        spread=spread,
        targets=tuple(map(milestone, wanted)),
        campaign_years=span_years(scenario),
        horizon_years=float(years[-1]),
        assumed_incl_deg=binary.incl_deg if allowed else None,
        preferred_incl_deg=allowed.preferred_deg(binary) if allowed else None,
        scenario=scenario,
        method=timeline.own.method,
    )


def targets_for(scenario: Scenario, typed: float | None = None) -> tuple[float, ...]:
    """Return the usual targets, the survey's own threshold and a typed one, the easiest first."""
    own = scenario.survey.mass_precision
    return tuple(sorted({*TARGETS, own, typed or own}, reverse=True))


def _reached(target: Milestone, timeline: Timeline, days: float) -> Milestone:
    scenario, years = timeline.own.scenario, days / YEAR_DAYS
    epochs = int(np.searchsorted(timeline.longest.schedule.days, days + ROUNDING_DAYS))
    mjd = scenario.campaign.first_mjd + days
    return replace(
        target,
        years=years,
        mjd=mjd,
        date=date_of(mjd),
        epochs=session_count(scenario, epochs),
        hours=telescope_hours(scenario, epochs),
        # Within a year, the Earth's orbit does not yet tell a pulsar's position from its spin.
        needs_position=years < 1 and "RAJ" not in timeline.own.campaign.model.fitted,
        is_past=mjd < scenario.campaign.now_mjd,
    )


def _crossing(years: NDArray, precision: NDArray, target: float) -> Years:
    """Return when a falling curve reaches a target, as a power law between its points."""
    if not precision[-1] < target:
        return None
    known = np.isfinite(precision)
    return math.exp(np.interp(-math.log(target), -np.log(precision[known]), np.log(years[known])))
