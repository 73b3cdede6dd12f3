"""What a user should know before trusting a forecast, each in a sentence with its remedy."""

import math
from collections.abc import Iterator

from psrdash.forecast import LINEAR_LIMIT
from psrdash.forecast.cadence import resume_days, spacing_days, span_years
from psrdash.forecast.check import Forecast
from psrdash.forecast.observing import WASHED_OUT_DUTY, effective_survey, planned_length_s
from psrdash.forecast.plan import Plan
from psrdash.forecast.realistic import applied_noise, has_plans
from psrdash.forecast.system import mass_function, with_mass_function
from psrdash.physics.constants import DAY_S, YEAR_DAYS, YEAR_S
from psrdash.text.forecast import brightness, masses, noise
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
from psrdash.values.dates import date_of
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
    """Return the warnings, and then the remarks."""
    return (*warnings(forecast), *remarks(forecast))


def warnings(forecast: Forecast) -> tuple[str, ...]:
    """Return what may overturn the verdict, the gravest first."""
    scenario = forecast.scenario
    return (
        *gave_way(scenario),
        *_pointing(scenario),
        *_washed_out(scenario),
        *(noise.mismatch(scenario) if forecast.method == "realistic" else ()),
        *_of_the_span(forecast).values(),
    )


def remarks(forecast: Forecast) -> tuple[str, ...]:
    """Return what was assumed or left out, and the lesser cautions."""
    scenario, binary = forecast.scenario, forecast.binary
    is_real = forecast.method == "realistic"
    return (
        *forecast.input_notes,
        *_unchecked_pointing(scenario),
        *_uploaded(scenario),
        *_long_epochs(scenario, forecast.aliased_points),
        *_astrometry(scenario, binary, is_real),
        *(noise.model_notes(scenario) if is_real else ()),
        *brightness.notes(forecast),
        *_geometry(binary),
        *_population(binary),
        *(note for note in masses.notes(forecast) if note not in forecast.file_notes),
        *forecast.file_notes,
    )


def plan_warnings(plan: Plan) -> tuple[str, ...]:
    """Return the warnings that `check` gives on a plan's dates, each kind once."""
    found: dict[str, str] = {}
    for forecast in plan.later:
        for kind, warning in _of_the_span(forecast).items():
            when = f"After {years_text(forecast.years)}"
            found.setdefault(kind, f"{when}: {warning[0].lower()}{warning[1:]}")
    return tuple(found.values())


def _of_the_span(forecast: Forecast) -> dict[str, str]:
    """Return, by kind, the warnings that depend on how long the campaign runs."""
    scenario, binary = forecast.scenario, forecast.binary
    floors = noise.binding_floors(forecast)
    found = {
        "coverage": _coverage(scenario, binary, forecast.aliased_points),
        "tightness": _tightness(scenario, orbit_of(binary)),
        "singular": _SINGULAR.get(forecast.singular_engine or "", ""),
        "pbdot": _rests_on_decay(forecast),
        **{floor.parameter: noise.floor_sentence(floor, forecast) for floor in floors},
    }
    return {kind: warning for kind, warning in found.items() if warning}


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
    instant = " An epoch spans much of the orbit, but is taken as one instant."
    instant = instant if _has_long_epochs(scenario) else ""
    if forecast.method == "realistic":
        is_typical = applied_noise(scenario, has_plans(scenario)).assumed
        scatter = " Typical noise is a guide only: pulsars differ tenfold." if is_typical else ""
        return f"This is a linear forecast, good for errors up to about 15%.{scatter}{instant}"
    astrometry = "fitted" if scenario.campaign.fit_astrometry else "held fixed"
    jitter = "" if scenario.campaign.jitter_us else "jitter, "
    return (
        f"This is a forecast for white noise, with astrometry {astrometry}, that trusts the "
        "orbit's decay and advance to be purely relativistic. Real campaigns also meet "
        f"{jitter}red noise and kinematic terms, as the realistic method does.{instant}"
    )


def _unchecked_pointing(scenario: Scenario) -> Iterator[str]:
    telescope = TELESCOPES.get(scenario.campaign.telescope)
    if telescope and scenario.source.dec_deg is None:
        yield f"Without a declination, it is not checked that {telescope.name} can see the pulsar."


def _pointing(scenario: Scenario) -> Iterator[str]:
    telescope, dec_deg = TELESCOPES.get(scenario.campaign.telescope), scenario.source.dec_deg
    if telescope is None or dec_deg is None:
        return
    if not (hours := telescope.tracking_hours(dec_deg)):
        south, north = telescope.declinations_deg
        able = [t.name for t in TELESCOPES.values() if t.operating and t.tracking_hours(dec_deg)]
        yield (
            f"{telescope.name} cannot see a declination of {dec_deg:+.1f}°: it reaches from "
            f"{south:+.0f}° to {north:+.0f}°. {listed(able)} can."
        )
    elif has_plans(scenario) or not scenario.campaign.observations:
        lengths = {"an epoch": planned_length_s(scenario), "the search": scenario.survey.t_int_s}
        too_long = [f"{what} takes {s:,.0f} s" for what, s in lengths.items() if s > 3600 * hours]
        if too_long:
            yield (
                f"{telescope.name} can track this pulsar for only {3600 * hours:,.0f} s at a "
                f"time, but {listed(too_long)}. Observe more briefly and more often."
            )


def _washed_out(scenario: Scenario) -> Iterator[str]:
    if effective_survey(scenario).duty == WASHED_OUT_DUTY:
        yield (
            "The broadened pulse is wider than the spin period, so no pulse is left to see. "
            "Observe at a higher frequency."
        )


def _uploaded(scenario: Scenario) -> Iterator[str]:
    campaign, observations = scenario.campaign, scenario.campaign.observations
    if observations is None:
        return
    if observations.error_us and campaign.sigma_toa_us:
        yield "The measured TOA error is used in place of the uploaded epochs' own errors."
    last_mjd = observations.in_order[0][-1]
    goes_on = campaign.first_mjd + span_years(scenario) * YEAR_DAYS > last_mjd + 1
    if (goes_on or campaign.conjunction_epochs) and not has_plans(scenario):
        yield (
            f"The uploaded epochs end on {date_of(last_mjd)}, and nothing is planned before "
            f"{date_of(campaign.first_mjd + resume_days(scenario))}. So no session is added: give "
            "the years of planned sessions."
        )


def _coverage(scenario: Scenario, binary: Binary, points: int) -> str:
    orbits = span_years(scenario) * YEAR_DAYS / binary.pb_days
    if orbits < 1:
        return (
            f"The campaign covers only {percent(orbits)} of an orbit, which leaves the orbit "
            "itself poorly known."
        )
    if not points:
        return ""
    where = "one point" if points == 1 else f"{points} points"
    remedy = "at other phases" if scenario.campaign.observations else "at an irregular cadence"
    return (
        f"The cadence aliases the orbit: epochs {spacing_days(scenario):.6g} days apart crowd "
        f"around {where} of it. Observe {remedy}."
    )


def _long_epochs(scenario: Scenario, points: int) -> Iterator[str]:
    # Many instants that cover the orbit evenly stand well for as many long epochs.
    phases_matter = points or scenario.campaign.conjunction_epochs or _has_few_epochs(scenario)
    if _has_long_epochs(scenario) and phases_matter:
        yield (
            "The forecast depends on the epochs' orbital phases, but each spans much of the orbit. "
            "Enter them as more and shorter epochs, or upload their TOAs."
        )


def _has_long_epochs(scenario: Scenario) -> bool:
    if scenario.campaign.observations and scenario.campaign.observations.toas:
        return False  # each TOA has its own instant
    return scenario.survey.epoch_s > _LONG_EPOCH * scenario.binary.pb_days * DAY_S


def _has_few_epochs(scenario: Scenario) -> bool:
    return span_years(scenario) * YEAR_DAYS < _FEW_EPOCHS * spacing_days(scenario)


def _astrometry(scenario: Scenario, binary: Binary, is_real: bool) -> Iterator[str]:
    if is_real or scenario.campaign.fit_astrometry:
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


def _tightness(scenario: Scenario, orbit: Orbit) -> str:
    decay_years = orbit.motion / orbit.chirp / YEAR_S
    if not is_describable(orbit):
        return "At periastron the stars come too close for the timing model to describe."
    if span_years(scenario) > _SHRINKING * decay_years:
        return (
            f"The orbit decays on a scale of {years_text(decay_years)}, against a campaign of "
            f"{figures(span_years(scenario))}. The timing model takes the decay as steady, so the "
            "forecast is only formal."
        )
    return ""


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


def _rests_on_decay(forecast: Forecast) -> str:
    without = forecast.precision_without_decay
    if without is None or without < _RELIES_ON_DECAY * forecast.outcome.precision:
        return ""
    then = f"known to {error_text(without)}" if without <= LINEAR_LIMIT else "not measured"
    motion = "" if forecast.method == "realistic" else "motion in the Galaxy or "
    return (
        f"The mass rests on the orbit's decay, which {motion}a companion that loses gas can "
        f"mimic. Without it, the mass is {then}."
    )
