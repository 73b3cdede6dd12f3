"""Which masses a forecast is for, and which measured values had no part in them."""

from collections.abc import Iterator

import numpy as np

from psrdash.errors import InputError
from psrdash.forecast.check import Forecast
from psrdash.forecast.orientations import Orientations, typical_companion
from psrdash.forecast.weighed import weighing_of
from psrdash.text.masses import left_out
from psrdash.text.numbers import listed
from psrdash.values.binary import SIMULATED_RANGES, Binary
from psrdash.values.scenario import CONSTRAINTS, Scenario

_INSTEAD = "The population's weights are not used."


def notes(forecast: Forecast) -> Iterator[str]:
    """Yield the values that are left out, and what an average over unknown masses rests on."""
    scenario, allowed = forecast.scenario, forecast.allowed
    if allowed is None:
        yield from _conflict_among(scenario)
        return
    if (weighing := allowed.weighing) and weighing.left_out:
        if scenario.knowledge.hold_mp:
            held = left_out(weighing, f"the given pulsar of {allowed.mp:.4g} M☉")
            yield f"{held} Stop holding the pulsar mass to try others."
        else:
            yield weighing.conflict
    yield from _weights(allowed)
    yield from _largest_companion(scenario, allowed)
    yield from _single_errors(forecast.binary, allowed)


def orbits(allowed: Orientations) -> str:
    """Return "a pulsar of 1.4 M☉ and a companion of up to 2.4 M☉, oriented at random"."""
    prior = "weighted by the fitted population" if allowed.by_population else "oriented at random"
    if allowed.narrowed_by:
        prior += f" and narrowed by the measured {_measured(allowed)}"
    return f"{_pulsar(allowed)} and a companion of up to {allowed.largest_mc:.3g} M☉, {prior}"


def _pulsar(allowed: Orientations) -> str:
    if not allowed.mp_is_free:
        return f"a pulsar of {allowed.mp:.3g} M☉"
    low, high = (f"{mp:.3g}" for mp in np.percentile(allowed.likely_mp, [5, 95]))
    return f"a pulsar of {low} M☉" if low == high else f"a pulsar of {low} to {high} M☉ (90%)"


def _measured(allowed: Orientations) -> str:
    return listed([CONSTRAINTS[name][0] for name in allowed.narrowed_by])


def _conflict_among(scenario: Scenario) -> Iterator[str]:
    """Yield what known masses leave out. Without a measured orbit they were typed, not weighed."""
    if scenario.knowledge.a1_ls is None:
        return
    try:
        weighing = weighing_of(scenario)
    except InputError as error:
        yield f"{error} The measured values are not used."
    else:
        if weighing and weighing.left_out:
            yield weighing.conflict


def _weights(allowed: Orientations) -> Iterator[str]:
    if allowed.flat_because == "missing":
        yield f"No fitted population was given. {_INSTEAD}"
    if allowed.flat_because == "typical":
        low, high = SIMULATED_RANGES["mc"]
        typical = typical_companion(allowed.mass_function, allowed.mp)
        yield (
            f"The fitted population has companions of {low:g} to {high:g} M☉, so it does not apply "
            f"to one of about {typical:.2g} M☉. {_INSTEAD}"
        )
    if allowed.flat_because == "measured":
        yield f"The measured values need a companion outside the population. {_INSTEAD}"


def _largest_companion(scenario: Scenario, allowed: Orientations) -> Iterator[str]:
    largest = allowed.largest_mc
    if largest <= (scenario.knowledge.max_mc or largest):
        return
    if allowed.narrowed_by:
        yield (
            "The measured values need a companion above the largest mass allowed, so companions "
            f"of up to {largest:.3g} M☉ are used."
        )
    else:
        yield (
            f"The companion weighs at least {largest:.3g} M☉, more than the largest mass allowed, "
            "so only an edge-on orbit is left. Raise the largest companion mass."
        )


def _single_errors(binary: Binary, allowed: Orientations) -> Iterator[str]:
    if allowed.mp_is_free:
        yield (
            f"The chance and the spread are for {_pulsar(allowed)}, as allowed by the measured "
            f"{_measured(allowed)}. Single errors and dates are for one of {binary.mp:.3g} M☉ at "
            f"{binary.incl_deg:.3g}°. Set the pulsar mass to hold it."
        )
    if (likeliest := allowed.preferred_deg(binary)) is not None:
        yield (
            f"The measured values put the inclination near {likeliest:.3g}°. "
            "The chance and the spread follow them, but single errors and dates are for the "
            f"assumed {binary.incl_deg:.3g}°. Set the inclination to change that."
        )
