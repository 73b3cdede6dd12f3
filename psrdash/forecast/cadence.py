"""When a campaign observes, in days since its start.

A shorter campaign is always the beginning of a longer one. So one pass over the longest gives the
error at every date, and a date from the planner gives the same error when it is checked.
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
from psrdash.values.dates import today_mjd
from psrdash.values.scenario import Scenario
from psrdash.values.survey import BASELINE, EPOCHS, MAX_EPOCHS, PAPER_START_MJD

ROUNDING_DAYS = 1e-7
_FEWEST_EPOCHS = int(EPOCHS.limits[0])
_SHORTEST_YEARS, _LONGEST_YEARS = BASELINE.limits
_IRREGULAR_SEED = 0
_ALIASED_HARMONICS = 6
_CLUSTERED = 0.5  # the mean phasor of a harmonic: 0 for even coverage, and 1 for a single phase


def span_years(scenario: Scenario) -> float:
    """Return the length of the campaign."""
    campaign = scenario.campaign
    if campaign.observations is None:
        return scenario.survey.years
    return campaign.uploaded_years or _span_days(campaign.observations) / YEAR_DAYS


def elapsed_years(scenario: Scenario) -> float:
    """Return for how long the campaign has run. The paper's start stands for no real date."""
    start = scenario.campaign.first_mjd
    return 0.0 if start == PAPER_START_MJD else max(today_mjd() - start, 0.0) / YEAR_DAYS


def spacing_days(scenario: Scenario) -> float:
    """Return the mean time between epochs, not counting the extra ones at conjunction."""
    if observations := scenario.campaign.observations:
        return _span_days(observations) / (len(observations.mjd) - 1)
    return cadence_of(scenario.survey)


def longest_years(scenario: Scenario) -> float:
    """Return the longest campaign at this cadence that stays within the limits."""
    spacing_years = spacing_days(scenario) / YEAR_DAYS
    return min((MAX_EPOCHS - 1) * spacing_years, _LONGEST_YEARS)


def with_years(scenario: Scenario, years: float) -> Scenario:
    """Return the campaign cut or continued at its own cadence, to the epoch nearest a span."""
    years = BASELINE.check(years)
    _check_length(scenario, years)
    if scenario.campaign.observations:
        return scenario.changed(uploaded_years=years)
    spacing_years = spacing_days(scenario) / YEAR_DAYS
    steps = min(round(years / spacing_years), int(_LONGEST_YEARS / spacing_years + 1e-9))
    if steps + 1 < _FEWEST_EPOCHS:
        return scenario.changed(epochs=_FEWEST_EPOCHS, years=years)
    years = min(max(steps * spacing_years, _SHORTEST_YEARS), _LONGEST_YEARS)
    return scenario.changed(epochs=steps + 1, years=years)


def regular_days(scenario: Scenario) -> NDArray:
    """Return the epochs without the extra ones. Uploaded epochs repeat to fill a longer span."""
    if observations := scenario.campaign.observations:
        _check_length(scenario, span_years(scenario))
        end = span_years(scenario) * YEAR_DAYS + ROUNDING_DAYS
        period = _span_days(observations) + spacing_days(scenario)
        once = np.sort(observations.mjd) - scenario.campaign.first_mjd
        days = np.add.outer(np.arange(0.0, end, period), once).ravel()
        return days[days <= end]
    days = uniform_days(scenario.survey.epochs, scenario.survey.years)
    if scenario.campaign.cadence == "irregular":
        early = np.random.default_rng(_IRREGULAR_SEED).random(len(days) - 1)
        days[1:] -= early * spacing_days(scenario)
    return days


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
    return days[(days >= 0) & (days <= end + ROUNDING_DAYS)]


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
    return max(observations.mjd) - min(observations.mjd)


def _check_length(scenario: Scenario, years: float) -> None:
    spacing = spacing_days(scenario)
    if years * YEAR_DAYS / spacing > MAX_EPOCHS - 0.5:
        raise InputError(
            f"{years:g} years with an epoch every {spacing:.3g} days pass the limit of "
            f"{MAX_EPOCHS:,} epochs. Choose at most {longest_years(scenario):.3g} years."
        )
