"""What a user should know before trusting a forecast, each in a sentence with its remedy."""

import math
from collections.abc import Iterator

from psrdash.forecast import LINEAR_LIMIT
from psrdash.forecast.cadence import spacing_days, span_years
from psrdash.forecast.check import Forecast
from psrdash.forecast.observing import WASHED_OUT_DUTY, effective_survey
from psrdash.forecast.system import mass_function, with_mass_function
from psrdash.physics.constants import DAY_S, YEAR_DAYS, YEAR_S
from psrdash.text.forecast import brightness, masses
from psrdash.text.numbers import (
    error_text,
    figures,
    listed,
    percent,
    years_text,
)
from psrdash.timing.orbit import (
    LARGEST_SIN_I,
    SMALLEST_ECC,
    SMALLEST_SIN_I,
    Orbit,
    is_describable,
    orbit_of,
)
from psrdash.values.binary import SIMULATED_RANGES, Binary
from psrdash.values.scenario import Scenario
from psrdash.values.specs import specs
from psrdash.values.telescopes import TELESCOPES

_SHORT_YEARS = 2.0
_NEAR_A_YEAR = 0.1
_LONG_EPOCH = 0.25  # of an orbit
_FEW_EPOCHS = 100
_SHRINKING = 0.01  # of the period, during the campaign
_RELIES_ON_DECAY = 2.0  # the growth of the error without it
_RANGED = {
    name: specs(Binary)[name].label.lower() for name in ("mp", "mc", "ecc", "pb_days", "ps_s")
}
_SINGULAR = {
    "fast": "The fit is singular for this orbit on these epochs, so it gives no mass error.",
    "pint": "PINT cannot fit this orbit on these epochs, so it gives no mass error.",
}


def notes(forecast: Forecast) -> tuple[str, ...]:
    """Return the warnings, the gravest first, and whatever was left out or had to give way."""
    scenario, binary = forecast.scenario, forecast.binary
    return (
        *forecast.input_notes,
        *gave_way(scenario),
        *_pointing(scenario),
        *_arrival_times(scenario),
        *_coverage(scenario, binary, forecast.aliased_points),
        *_astrometry(scenario, binary),
        *_geometry(binary),
        *_tightness(scenario, orbit_of(binary)),
        *_population(binary),
        *_fit(forecast),
        *brightness.notes(forecast),
        *(note for note in masses.notes(forecast) if note not in forecast.file_notes),
        *forecast.file_notes,
    )


def gave_way(scenario: Scenario) -> Iterator[str]:
    """Yield a note if the masses or the inclination had to give way to the mass function."""
    nearest, has_moved = with_mass_function(scenario)
    if not has_moved:
        return
    if (f := mass_function(scenario)) == 0:
        yield "The projected axis is zero, so the orbit is face-on."
    else:
        yield (
            f"The mass function ({f:.4g} M☉) does not allow the masses and inclination given, so "
            f"the nearest that it allows are used: a pulsar of {nearest.mp:.4g} M☉ and a companion "
            f"of {nearest.mc:.4g} M☉ at {nearest.incl_deg:.4g}°."
        )


def caveat(forecast: Forecast) -> str:
    """Return what every forecast assumes."""
    scenario = forecast.scenario
    astrometry = "fitted" if scenario.campaign.fit_astrometry else "held fixed"
    jitter = "" if scenario.campaign.jitter_us else "jitter, "
    instant = " An epoch spans much of the orbit, but is taken as one instant."
    return (
        f"This is a forecast for white noise, with astrometry {astrometry}, that trusts the "
        "orbit's decay and advance to be purely relativistic. Real campaigns also meet "
        f"{jitter}red noise and kinematic terms.{instant if _has_long_epochs(scenario) else ''}"
    )


def _pointing(scenario: Scenario) -> Iterator[str]:
    telescope, dec_deg = TELESCOPES.get(scenario.campaign.telescope), scenario.source.dec_deg
    if telescope is None:
        return
    if dec_deg is None:
        yield f"Without a declination, it is not checked that {telescope.name} can see the pulsar."
    elif not (hours := telescope.tracking_hours(dec_deg)):
        south, north = telescope.declinations_deg
        able = [t.name for t in TELESCOPES.values() if t.operating and t.tracking_hours(dec_deg)]
        yield (
            f"{telescope.name} cannot see a declination of {dec_deg:+.1f}°: it reaches from "
            f"{south:+.0f}° to {north:+.0f}°. {listed(able)} can."
        )
    else:
        lengths = {"an epoch": scenario.survey.epoch_s, "the search": scenario.survey.t_int_s}
        too_long = [f"{what} takes {s:,.0f} s" for what, s in lengths.items() if s > 3600 * hours]
        if too_long:
            yield (
                f"{telescope.name} can track this pulsar for only {3600 * hours:,.0f} s at a "
                f"time, but {listed(too_long)}. Observe more briefly and more often."
            )


def _arrival_times(scenario: Scenario) -> Iterator[str]:
    if effective_survey(scenario).duty == WASHED_OUT_DUTY:
        yield (
            "The broadened pulse is wider than the spin period, so no pulse is left to see. "
            "Observe at a higher frequency."
        )
    campaign = scenario.campaign
    if campaign.observations and campaign.observations.error_us and campaign.sigma_toa_us:
        yield "The measured TOA error is used in place of the uploaded epochs' own errors."


def _coverage(scenario: Scenario, binary: Binary, points: int) -> Iterator[str]:
    orbits = span_years(scenario) * YEAR_DAYS / binary.pb_days
    if orbits < 1:
        yield (
            f"The campaign covers only {percent(orbits)} of an orbit, which leaves the orbit "
            "itself poorly known."
        )
    elif points:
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
        lie = "lies" if len(outside) == 1 else "lie"
        yield (
            f"The {listed(outside)} {lie} outside the simulated ranges, "
            "so the population context does not apply."
        )


def _fit(forecast: Forecast) -> Iterator[str]:
    if forecast.singular_engine:
        yield _SINGULAR[forecast.singular_engine]
    without = forecast.precision_without_decay
    if without is not None and without >= _RELIES_ON_DECAY * forecast.outcome.precision:
        then = f"known to {error_text(without)}" if without <= LINEAR_LIMIT else "not measured"
        yield (
            "The mass rests on the orbit's decay, which motion in the Galaxy or a companion that "
            f"loses gas can mimic. Without it, the mass is {then}."
        )
