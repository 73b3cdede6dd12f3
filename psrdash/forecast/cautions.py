"""What a user should know before trusting a forecast, each in a sentence with its remedy."""

import math
from collections.abc import Iterator

import numpy as np

from psrdash.forecast.cadence import regular_days, spacing_days, span_years
from psrdash.forecast.observing import WASHED_OUT_DUTY, effective_survey
from psrdash.physics.constants import DAY_S, YEAR_DAYS, YEAR_S
from psrdash.text.numbers import LINEAR_LIMIT, error_text, figures, listed, percent, years_text
from psrdash.timing.conjunction import mean_anomaly
from psrdash.timing.orbit import (
    LARGEST_SIN_I,
    SMALLEST_ECC,
    SMALLEST_SIN_I,
    Orbit,
    is_describable,
    orbit_of,
)
from psrdash.timing.schedule import Schedule
from psrdash.timing.uncertainties import mass_error_without
from psrdash.values.binary import SIMULATED_RANGES, Binary
from psrdash.values.scenario import Scenario
from psrdash.values.specs import specs
from psrdash.values.telescopes import TELESCOPES

_ALIASED_HARMONICS = 6
_CLUSTERED = 0.5  # the mean phasor of a harmonic: 0 for even coverage, and 1 for a single phase
_SHORT_YEARS = 2.0
_NEAR_A_YEAR = 0.1
_LONG_EPOCH = 0.25  # of an orbit
_FEW_EPOCHS = 100
_SHRINKING = 0.01  # of the period, during the campaign
_RELIES_ON_DECAY = 2.0  # the growth of the error without it
_RANGED = {
    name: specs(Binary)[name].label.lower() for name in ("mp", "mc", "ecc", "pb_days", "ps_s")
}


def cautions(scenario: Scenario, binary: Binary) -> tuple[str, ...]:
    """Return the warnings about the telescope, the cadence and the orbit, the gravest first."""
    orbit = orbit_of(binary)
    return (
        *_pointing(scenario),
        *_pulse(scenario),
        *_overridden(scenario),
        *_coverage(scenario, binary, orbit),
        *_astrometry(scenario, binary),
        *_geometry(binary),
        *_tightness(scenario, orbit),
        *_population(binary),
    )


def reliance_on_decay(binary: Binary, schedule: Schedule, sigma_mp: float) -> tuple[str, ...]:
    """Return a warning if the mass is measured mainly through the orbit's decay."""
    if not sigma_mp <= LINEAR_LIMIT * binary.mp:
        return ()
    without = mass_error_without(binary, schedule, "decay")
    if without < _RELIES_ON_DECAY * sigma_mp:
        return ()
    precision = without / binary.mp
    then = f"known to {error_text(precision)}" if precision <= LINEAR_LIMIT else "not measured"
    return (
        "The mass rests on the orbit's decay, which motion in the Galaxy or a companion that loses "
        f"gas can mimic. Without it, the mass is {then}.",
    )


def caveat(scenario: Scenario) -> str:
    """Return what every forecast assumes."""
    astrometry = "fitted" if scenario.campaign.fit_astrometry else "held fixed"
    jitter = "" if scenario.campaign.jitter_us else "jitter, "
    instant = " An epoch spans much of the orbit, but is taken as one instant."
    return (
        f"This is a forecast for white noise, with astrometry {astrometry}, that trusts the "
        "orbit's decay and advance to be purely relativistic. Real campaigns also meet "
        f"{jitter}red noise and kinematic terms.{instant * _has_long_epochs(scenario)}"
    )


def _pointing(scenario: Scenario) -> Iterator[str]:
    telescope, dec_deg = TELESCOPES.get(scenario.campaign.telescope), scenario.source.dec_deg
    if telescope is None:
        return
    if dec_deg is None:
        yield f"Without a declination, it is not checked that {telescope.name} can see the pulsar."
    elif not (hours := telescope.tracking_hours(dec_deg)):
        south, north = telescope.declinations_deg
        yield (
            f"{telescope.name} cannot see this pulsar: it reaches declinations from {south:+.0f}° "
            f"to {north:+.0f}°, and the pulsar is at {dec_deg:+.1f}°. Choose another telescope."
        )
    else:
        lengths = {"an epoch": scenario.survey.epoch_s, "the search": scenario.survey.t_int_s}
        too_long = [f"{what} takes {s:,.0f} s" for what, s in lengths.items() if s > 3600 * hours]
        if too_long:
            yield (
                f"{telescope.name} can track this pulsar for only {3600 * hours:,.0f} s at a "
                f"time, but {listed(too_long)}. Observe more briefly and more often."
            )


def _pulse(scenario: Scenario) -> Iterator[str]:
    if effective_survey(scenario).duty == WASHED_OUT_DUTY:
        yield (
            "The broadened pulse is wider than the spin period, so no pulse is left to see. "
            "Observe at a higher frequency."
        )


def _overridden(scenario: Scenario) -> Iterator[str]:
    campaign = scenario.campaign
    if campaign.observations and campaign.observations.error_us and campaign.sigma_toa_us:
        yield "The measured TOA error is used in place of the uploaded epochs' own errors."


def _coverage(scenario: Scenario, binary: Binary, orbit: Orbit) -> Iterator[str]:
    orbits = span_years(scenario) * YEAR_DAYS / binary.pb_days
    points = 0
    if orbits < 1:
        yield (
            f"The campaign covers only {percent(orbits)} of an orbit, which leaves the orbit "
            "itself poorly known."
        )
    elif points := _alias(scenario, orbit):
        where = "one point" if points == 1 else f"{points} points"
        remedy = "at other phases" if scenario.campaign.observations else "at an irregular cadence"
        yield (
            f"The cadence aliases the orbit: epochs {spacing_days(scenario):.6g} days apart crowd "
            f"around {where} of it. Observe {remedy}."
        )
    # Many instants that cover the orbit evenly stand well for as many long epochs.
    phases_matter = points or scenario.campaign.conjunction_epochs or _has_few_epochs(scenario)
    if _has_long_epochs(scenario) and phases_matter:
        yield (
            "The forecast depends on the epochs' orbital phases, but each spans much of the orbit. "
            "Enter them as more and shorter epochs, or upload their TOAs."
        )


def _has_long_epochs(scenario: Scenario) -> bool:
    return scenario.survey.epoch_s > _LONG_EPOCH * scenario.binary.pb_days * DAY_S


def _has_few_epochs(scenario: Scenario) -> bool:
    return span_years(scenario) * YEAR_DAYS < _FEW_EPOCHS * spacing_days(scenario)


def _alias(scenario: Scenario, orbit: Orbit) -> int:
    """Return the fewest orbital phases around which the epochs crowd, or 0 if they do not."""
    turn = np.exp(1j * mean_anomaly(orbit, regular_days(scenario) * DAY_S))
    beyond_chance = max(_CLUSTERED, 3 / math.sqrt(len(turn)))
    phasors = turn.copy()
    for harmonic in range(1, _ALIASED_HARMONICS + 1):
        if abs(phasors.sum()) > beyond_chance * len(turn):
            return harmonic
        phasors *= turn
    return 0


def _astrometry(scenario: Scenario, binary: Binary) -> Iterator[str]:
    if scenario.campaign.fit_astrometry:
        if None in (scenario.source.ra_deg, scenario.source.dec_deg):
            yield "The sky position is not given, so astrometry is fitted at the paper's."
    elif abs(binary.pb_days / YEAR_DAYS - 1) < _NEAR_A_YEAR:
        yield "The orbit takes about a year, like the Earth's. Fit astrometry to see what it costs."
    elif span_years(scenario) < _SHORT_YEARS:
        yield "In so short a campaign the sky position is uncertain. Fit astrometry to include it."


def _geometry(binary: Binary) -> Iterator[str]:
    sin_i = math.sin(math.radians(binary.incl_deg))
    if sin_i < SMALLEST_SIN_I:
        yield "A face-on orbit has no projected size to measure. The forecast is for 0.006°."
    elif sin_i > LARGEST_SIN_I:
        yield "Exactly edge-on, the Shapiro delay is infinite. The forecast is for 89.99°."
    if binary.ecc < SMALLEST_ECC:
        yield "A circular orbit has no periastron to advance, and no Einstein delay."


def _tightness(scenario: Scenario, orbit: Orbit) -> Iterator[str]:
    decay_years = orbit.motion / orbit.chirp / YEAR_S
    if not is_describable(orbit):
        yield "At periastron the stars come too close for the timing model to describe."
    elif span_years(scenario) > _SHRINKING * decay_years:
        yield (
            f"The orbit decays on a scale of {years_text(decay_years)}, against a campaign of "
            f"{figures(span_years(scenario))}. The timing model takes the decay as steady, so the "
            "forecast is only formal."
        )


def _population(binary: Binary) -> Iterator[str]:
    outside = [
        label
        for name, label in _RANGED.items()
        if not SIMULATED_RANGES[name][0] <= getattr(binary, name) <= SIMULATED_RANGES[name][1]
    ]
    if outside:
        yield (
            f"The {listed(outside)} lie{'s' * (len(outside) == 1)} outside the simulated ranges, "
            "so the population context does not apply."
        )
