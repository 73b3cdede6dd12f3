"""When will the mass be measured? The error against years of timing, and the date of each target.

More epochs never raise the error of a linear fit, so once below a target it stays there.
"""

import datetime
import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from psrdash.forecast.cadence import span_years
from psrdash.forecast.inclination import likely_precisions, preferred_inclination_deg, spread_of
from psrdash.forecast.observing import telescope_hours
from psrdash.forecast.orientations import CompanionDensity, Orientations, orientations
from psrdash.forecast.timeline import Timeline
from psrdash.physics.constants import YEAR_DAYS
from psrdash.text.numbers import (
    LINEAR_LIMIT,
    assumed_text,
    hours_text,
    percent,
    threshold_text,
    years_text,
)
from psrdash.timing.fit import SIGMA_MP
from psrdash.timing.uncertainties import mass_error_grid
from psrdash.values.binary import Binary
from psrdash.values.campaign import TARGET
from psrdash.values.dates import date_of, today_mjd
from psrdash.values.method import REFINED, Method
from psrdash.values.scenario import Scenario

TARGETS = (0.15, 0.05, 0.01)

Years = float | None


@dataclass(frozen=True)
class Milestone:
    """When the error falls below a target. All but `precision` are None if it is out of reach.

    Attributes:
        years_by_chance: with unknown masses, when 16%, 50% and 84% of the orbits get there.
    """

    precision: float
    years: Years
    mjd: float | None
    date: datetime.date | None
    epochs: int | None
    hours: float | None
    years_by_chance: tuple[Years, ...] | None
    sentence: str

    @property
    def even_years(self) -> Years:
        """With unknown masses, when half of the orbits get there."""
        return self.years_by_chance[1] if self.years_by_chance else None


@dataclass(frozen=True)
class Plan:
    """The fractional error of the pulsar's mass as the campaign goes on at its own cadence.

    Attributes:
        spread: with unknown masses, the error's 16th, 50th and 84th percentiles over inclination.
            `precision` and the targets' dates are then those of `assumed_incl_deg`.
        lead: with unknown masses, the words that say so before a target's sentence.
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
    lead: str
    sentence: str


def plan(
    scenario: Scenario,
    targets: Iterable[float] = TARGETS,
    density: CompanionDensity | None = None,
    method: Method = REFINED,
) -> Plan:
    """Look 50 years ahead for the dates from which the mass error stays below each target."""
    timeline, row = Timeline.of(scenario), int(method.exact_derivatives)
    binary, shown = timeline.binary, timeline.shown

    def precision_at(ends: NDArray) -> NDArray:
        errors = mass_error_grid(binary, timeline.schedule, timeline.counts[ends])
        return errors[row, 0, :, SIGMA_MP] / binary.mp

    years, precision, spread = timeline.years[shown], precision_at(shown), None
    allowed = None
    if scenario.knowledge.unknown_masses:
        allowed = orientations(scenario, density, binary)
        likely = likely_precisions(binary, timeline.schedule, allowed, timeline.counts[shown])
        spread = spread_of(likely[row]).T

    def milestone(target: float) -> Milestone:
        by_chance = None if spread is None else tuple(_crossing(years, c, target) for c in spread)
        if not precision[-1] < target:
            return _out_of_reach(target, years[-1], precision[-1], by_chance)
        step = int(np.argmax(precision < target))
        between = np.arange(shown[step - 1] + 1 if step else 0, shown[step])
        end = np.append(between[precision_at(between) < target], shown[step])[0]
        return _reached(target, scenario, timeline, end, by_chance)

    wanted = dict.fromkeys(TARGET.check(target) for target in targets if target is not None)
    milestones = tuple(map(milestone, wanted))
    lead = _lead(binary, allowed, milestones[0]) if allowed and milestones else ""
    return Plan(
        start_mjd=scenario.campaign.first_mjd,
        years=years,
        precision=precision,
        spread=spread,
        targets=milestones,
        campaign_years=span_years(scenario),
        horizon_years=float(years[-1]),
        assumed_incl_deg=binary.incl_deg if allowed else None,
        lead=lead,
        sentence=f"{lead} {milestones[0].sentence}".lstrip() if milestones else "",
    )


def _lead(binary: Binary, allowed: Orientations, first: Milestone) -> str:
    """Name the assumed inclination; if it is ruled out, first give the answer that counts."""
    assumed = f"At {assumed_text(binary.incl_deg)}"
    if (likeliest := preferred_inclination_deg(binary, allowed)) is None:
        return f"{assumed}:"
    when = f"takes about {years_text(first.even_years)}" if first.even_years else "is out of reach"
    return (
        f"The measured values put the inclination near {likeliest:.3g}°, where an error of "
        f"{threshold_text(first.precision)} {when}. {assumed}, which they rule out:"
    )


def _crossing(years: NDArray, precision: NDArray, target: float) -> Years:
    """Return when a falling curve reaches a target, as a power law between its points."""
    if not precision[-1] < target:
        return None
    known = np.isfinite(precision)
    return math.exp(np.interp(-math.log(target), -np.log(precision[known]), np.log(years[known])))


def _reached(
    target: float,
    scenario: Scenario,
    timeline: Timeline,
    end: int,
    by_chance: tuple[Years, ...] | None,
) -> Milestone:
    years, epochs = float(timeline.years[end]), int(timeline.counts[end])
    mjd, hours = scenario.campaign.first_mjd + years * YEAR_DAYS, telescope_hours(scenario, epochs)
    when = f"{'since' if mjd < today_mjd() else 'from'} {date_of(mjd)}"
    # Within a year, the Earth's orbit does not yet tell a pulsar's position from its spin.
    too_short = years < 1 and not scenario.campaign.fit_astrometry
    proviso = ", if the pulsar's position is known" * too_short
    sentence = (
        f"The error is below {threshold_text(target)} {when}, after {years_text(years)} and "
        f"{hours_text(hours)}{proviso}.{_chances(by_chance)}"
    )
    return Milestone(target, years, mjd, date_of(mjd), epochs, hours, by_chance, sentence)


def _out_of_reach(
    target: float, horizon_years: float, best: float, by_chance: tuple[Years, ...] | None
) -> Milestone:
    then = f"±{percent(best, target)}" if best <= LINEAR_LIMIT else "not measured"
    sentence = (
        f"An error of {threshold_text(target)} is out of reach: after {years_text(horizon_years)} "
        f"the mass is still {then}.{_chances(by_chance)}"
    )
    return Milestone(target, None, None, None, None, None, by_chance, sentence)


def _chances(by_chance: tuple[Years, ...] | None) -> str:
    odds = zip(("one in six", "one in two", "five in six"), by_chance or (), strict=False)
    clauses = [f"{words} after {years_text(years)}" for words, years in odds if years]
    return (
        f" Over the possible inclinations, the chance is {', '.join(clauses)}." if clauses else ""
    )
