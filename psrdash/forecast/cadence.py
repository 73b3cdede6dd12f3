"""When a campaign observes, in days since its start.

A shorter campaign is always the beginning of a longer one. So one pass over the longest gives the
error at every date, and a date from the planner gives the same error when it is checked.
What was observed is fixed: planned sessions and epochs at conjunction start today at the earliest.
"""

import math

import numpy as np
from numpy.typing import NDArray

from psrdash.errors import InputError
from psrdash.physics.constants import DAY_S, YEAR_DAYS
from psrdash.timing.conjunction import mean_anomaly, nearest_conjunction_s
from psrdash.timing.orbit import orbit_of
from psrdash.timing.schedule import cadence_of, uniform_days
from psrdash.values.binary import Binary
from psrdash.values.campaign import Observations
from psrdash.values.scenario import Scenario
from psrdash.values.survey import BASELINE, EPOCHS, MAX_EPOCHS, PAPER_START_MJD

ROUNDING_DAYS = 1e-7
_FEWEST_EPOCHS = int(EPOCHS.limits[0])
_SHORTEST_YEARS, _LONGEST_YEARS = BASELINE.limits
_IRREGULAR_SEED = 0
_RECENT_DAYS, _FEWEST_RECENT = 2 * YEAR_DAYS, 10  # the sessions that a continuation is like
_ALIASED_HARMONICS = 6
_CLUSTERED = 0.5  # the mean phasor of a harmonic: 0 for even coverage, and 1 for a single phase


def span_years(scenario: Scenario) -> float:
    """Return the length of the campaign, with any gap in it."""
    campaign = scenario.campaign
    if campaign.observations is None:
        return scenario.survey.years
    if campaign.planned_years:
        return resume_days(scenario) / YEAR_DAYS + campaign.planned_years
    return campaign.uploaded_years or _span_days(campaign.observations) / YEAR_DAYS


def elapsed_years(scenario: Scenario) -> float:
    """Return for how long the campaign has run. The paper's start stands for no real date."""
    start, now = scenario.campaign.first_mjd, scenario.campaign.now_mjd
    return 0.0 if start == PAPER_START_MJD else max(now - start, 0.0) / YEAR_DAYS


def resume_days(scenario: Scenario) -> float:
    """Return when planned sessions can begin: today at the earliest, and after the data in hand."""
    if observations := scenario.campaign.observations:
        return max(_open_days(scenario), _span_days(observations) + spacing_days(scenario))
    return _open_days(scenario)


def recent_sessions(observations: Observations) -> slice:
    """Return the latest of the `sessions`, whose pace and errors a continuation keeps."""
    mjd = observations.sessions.mjd
    first = int(np.searchsorted(mjd, mjd[-1] - _RECENT_DAYS))
    return slice(max(min(first, len(mjd) - _FEWEST_RECENT), 0), None)


def spacing_days(scenario: Scenario) -> float:
    """Return the mean time between planned epochs, not counting the extra ones at conjunction."""
    observations, per_year = scenario.campaign.observations, scenario.campaign.planned_per_year
    if observations is None:
        return cadence_of(scenario.survey)
    if per_year:
        return YEAR_DAYS / per_year
    recent = observations.sessions.mjd[recent_sessions(observations)]
    return float(np.diff(recent).mean()) if recent[-1] > recent[0] else cadence_of(scenario.survey)


def longest_years(scenario: Scenario) -> float:
    """Return the longest campaign at this cadence that stays within the limits."""
    extra = scenario.campaign.conjunction_epochs
    before_years = resume_days(scenario) / YEAR_DAYS if scenario.campaign.observations else 0.0
    per_year = YEAR_DAYS / spacing_days(scenario) + extra
    return min(before_years + (MAX_EPOCHS - 1 - extra) / per_year, _LONGEST_YEARS)


def with_years(scenario: Scenario, years: float) -> Scenario:
    """Return the campaign cut or continued at its own cadence, to the epoch nearest a span."""
    years = BASELINE.check(years)
    _check_length(scenario, years)
    if scenario.campaign.observations:
        return scenario.changed(uploaded_years=years, planned_years=None)
    spacing_years = spacing_days(scenario) / YEAR_DAYS
    steps = min(round(years / spacing_years), int(_LONGEST_YEARS / spacing_years + 1e-9))
    if steps + 1 < _FEWEST_EPOCHS:
        return scenario.changed(epochs=_FEWEST_EPOCHS, years=years)
    years = min(max(steps * spacing_years, _SHORTEST_YEARS), _LONGEST_YEARS)
    return scenario.changed(epochs=steps + 1, years=years)


def regular_days(scenario: Scenario) -> NDArray:
    """Return the epochs without the extra ones."""
    return np.concatenate(past_and_planned_days(scenario))


def past_and_planned_days(scenario: Scenario) -> tuple[NDArray, NDArray]:
    """Return the regular epochs that are uploaded or before today, and those still to come."""
    campaign = scenario.campaign
    _check_length(scenario, span_years(scenario))
    if campaign.observations is None:
        days = _at_cadence(scenario, uniform_days(scenario.survey.epochs, scenario.survey.years))
        is_past = days < _open_days(scenario)
        return days[is_past], days[~is_past]
    end = span_years(scenario) * YEAR_DAYS + ROUNDING_DAYS
    past = campaign.observations.in_order[0] - campaign.first_mjd
    planned = np.arange(resume_days(scenario), end, spacing_days(scenario))
    return past[past <= end], _at_cadence(scenario, planned)


def possible_ends_days(scenario: Scenario) -> NDArray:
    """Return every span to which `with_years` can cut the campaign without changing its cadence."""
    days = regular_days(scenario.changed(cadence="uniform"))
    days = days[min(_FEWEST_EPOCHS, len(days)) - 1 :]
    return np.unique(np.maximum(days, _SHORTEST_YEARS * YEAR_DAYS))


def conjunction_days(scenario: Scenario, binary: Binary) -> NDArray:
    """Return the extra epochs: evenly through the year, each moved to the nearest conjunction."""
    per_year = scenario.campaign.conjunction_epochs
    if not per_year:
        return np.empty(0)
    end, spacing = span_years(scenario) * YEAR_DAYS, YEAR_DAYS / per_year
    wanted = np.arange(spacing / 2, end + binary.pb_days + spacing, spacing)
    days = nearest_conjunction_s(orbit_of(binary), wanted * DAY_S) / DAY_S
    # Those that share a conjunction are observed back to back, on either side of it in turn.
    place = np.arange(len(days)) - np.searchsorted(days, days)
    days += (-1.0) ** place * ((place + 1) // 2) * scenario.survey.epoch_s / DAY_S
    return days[(days >= _open_days(scenario)) & (days <= end + ROUNDING_DAYS)]


def aliased_points(scenario: Scenario, binary: Binary) -> int:
    """Return the fewest orbital phases around which the epochs crowd, or 0 if they do not."""
    if span_years(scenario) * YEAR_DAYS / binary.pb_days < 1:  # no cadence would cover this orbit
        return 0
    turn = np.exp(1j * mean_anomaly(orbit_of(binary), regular_days(scenario) * DAY_S))
    beyond_chance = max(_CLUSTERED, 3 / math.sqrt(len(turn)))
    phasors = turn.copy()
    for harmonic in range(1, _ALIASED_HARMONICS + 1):
        if abs(phasors.sum()) > beyond_chance * len(turn):
            return harmonic
        phasors *= turn
    return 0


def _span_days(observations: Observations) -> float:
    mjd = observations.in_order[0]
    return float(mjd[-1] - mjd[0])


def _open_days(scenario: Scenario) -> float:
    """Return the first day that is neither in the past nor before the start that was asked for."""
    campaign = scenario.campaign
    start_mjd = 0.0 if campaign.start_mjd == PAPER_START_MJD else campaign.start_mjd
    return max(elapsed_years(scenario) * YEAR_DAYS, start_mjd - campaign.first_mjd)


def _at_cadence(scenario: Scenario, days: NDArray) -> NDArray:
    if scenario.campaign.cadence == "irregular":
        early = np.random.default_rng(_IRREGULAR_SEED).random(len(days[1:]))
        days[1:] -= early * spacing_days(scenario)
    return days


def _check_length(scenario: Scenario, years: float) -> None:
    spacing, longest = spacing_days(scenario), longest_years(scenario)
    if years > longest + spacing / 2 / YEAR_DAYS:
        extra = scenario.campaign.conjunction_epochs
        more = f" and {extra:,} a year at conjunction" if extra else ""
        raise InputError(
            f"{years:.4g} years with an epoch every {spacing:.3g} days{more} pass the limit of "
            f"{MAX_EPOCHS:,} epochs or {_LONGEST_YEARS:g} years. "
            f"Choose at most {longest:.3g} years."
        )
