"""The forecast when the inclination is unknown: its spread, and the chance of a measurement."""

import math
from dataclasses import dataclass
from typing import TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from psrdash.forecast.interpolation import NODES, STEPS, interpolated
from psrdash.forecast.observing import schedule_of
from psrdash.forecast.orientations import CompanionDensity, Orientations, orientations
from psrdash.forecast.system import resolve
from psrdash.physics import kepler
from psrdash.text.numbers import LINEAR_LIMIT, chance_text, listed, percent, threshold_text
from psrdash.timing.fit import SIGMA_MP
from psrdash.timing.schedule import Schedule
from psrdash.timing.uncertainties import mass_error_grid
from psrdash.values.binary import Binary
from psrdash.values.method import REFINED, Method
from psrdash.values.scenario import CONSTRAINTS, Scenario

Spread = tuple[float, float, float]  # the 16th, 50th and 84th percentiles

_LIKELY = (np.arange(STEPS) + 0.5) / STEPS  # quantiles of equally likely inclinations
_PERCENTILES = [STEPS * percentile // 100 for percentile in (16, 50, 84)]
_CURVE_POINTS = 120


class Odds(TypedDict):
    """The two fields by which a result sums up the inclinations."""

    chance_measurable: float
    spread: Spread


@dataclass(frozen=True)
class InclinationCurve:
    """The fractional mass error against inclination, at the measured mass function.

    Attributes:
        weight: the probability of each inclination, per degree.
        assumed_incl_deg: that of the binary that `check` reports, folded to below 90°.
    """

    incl_deg: NDArray
    mc: NDArray
    precision: NDArray
    weight: NDArray
    chance_measurable: float
    spread: Spread
    threshold: float
    mp: float
    assumed_incl_deg: float
    narrowed_by: tuple[str, ...]
    sentence: str


def likely_precisions(
    binary: Binary, schedule: Schedule, allowed: Orientations, counts: ArrayLike | None = None
) -> NDArray:
    """Return σ(mp)/mp by [published or refined, count], for equally likely orbits, best first."""
    errors = mass_error_grid(binary, schedule, counts, allowed.companions(NODES))[..., SIGMA_MP]
    steps = (STEPS * allowed.places(_LIKELY)).astype(int).clip(max=STEPS - 1)
    return np.sort(interpolated(errors.swapaxes(1, 2) / binary.mp)[..., steps])


def spread_of(precisions: NDArray) -> NDArray:
    """Return the percentiles of a `Spread` from `likely_precisions`, along the last axis."""
    return precisions[..., _PERCENTILES]


def odds(precisions: NDArray, threshold: float) -> Odds:
    """Return the share of one row of `likely_precisions` that is measurable, and its spread."""
    low, median, high = spread_of(precisions).tolist()
    chance = int(np.searchsorted(precisions, threshold)) / len(precisions)
    return Odds(chance_measurable=chance, spread=(low, median, high))


def over_inclination(
    scenario: Scenario, density: CompanionDensity | None = None, method: Method = REFINED
) -> InclinationCurve:
    """Return the forecast at every inclination that the mass function allows."""
    binary = resolve(scenario)
    schedule, allowed = schedule_of(scenario, binary), orientations(scenario, density, binary)
    row, threshold = int(method.exact_derivatives), scenario.survey.mass_precision
    precisions = likely_precisions(binary, schedule, allowed)[row, 0]
    chances = odds(precisions, threshold)

    incl_rad = _curve_inclinations_rad(allowed)
    sin_i = np.sin(incl_rad)
    mc = kepler.companion_mass(allowed.mass_function, binary.mp, sin_i)
    errors = mass_error_grid(binary, schedule, companions=(mc, sin_i))[row, :, 0, SIGMA_MP]
    return InclinationCurve(
        incl_deg=np.degrees(incl_rad),
        mc=mc,
        precision=errors / binary.mp,
        weight=_weight_per_degree(allowed, incl_rad),
        threshold=threshold,
        mp=binary.mp,
        assumed_incl_deg=_folded_deg(binary),
        narrowed_by=allowed.narrowed_by,
        sentence=_sentence(allowed, threshold, **chances),
        **chances,
    )


def preferred_inclination_deg(binary: Binary, allowed: Orientations) -> float | None:
    """Return where measured values put the inclination, if they rule out the one assumed."""
    if not allowed.narrowed_by:
        return None
    _, sin_i = allowed.companions(allowed.places(np.array([0.001, 0.5, 0.999])))
    high, likeliest, low = np.degrees(np.arcsin(sin_i))
    return None if low <= _folded_deg(binary) <= high else float(likeliest)


def implausible_inclination(binary: Binary, allowed: Orientations) -> tuple[str, ...]:
    """Return a note if measured values rule out the inclination that is assumed."""
    if (likeliest := preferred_inclination_deg(binary, allowed)) is None:
        return ()
    return (
        f"For this pulsar mass, the measured values put the inclination near {likeliest:.3g}°. The "
        f"chance and the spread follow them, but single errors and dates are for the assumed "
        f"{binary.incl_deg:.3g}°. Set the inclination to change that.",
    )


def spread_text(spread: Spread) -> str:
    """Return a clause on the error at the median, and on its range."""
    low, median, high = spread
    if low > LINEAR_LIMIT:
        return f"the error stays above {percent(LINEAR_LIMIT)} at most inclinations"
    if median > LINEAR_LIMIT:
        return f"the error is ±{percent(low)} or less at the best sixth of inclinations"
    if percent(low) == percent(high):
        return f"the error is ±{percent(median)}"
    upper = percent(high) if high <= LINEAR_LIMIT else f"over {percent(LINEAR_LIMIT)}"
    return (
        f"the median error is ±{percent(median)} ({percent(low)} to {upper} in two cases of three)"
    )


def _folded_deg(binary: Binary) -> float:
    return min(binary.incl_deg, 180 - binary.incl_deg)


def _curve_inclinations_rad(allowed: Orientations) -> NDArray:
    """Return inclinations that crowd towards edge-on, and where measured values put the orbit."""
    least = kepler.sin_inclination(allowed.mass_function, allowed.mp, allowed.largest_mc)
    lowest = math.asin(min(least, 1.0))
    everywhere = lowest + (np.pi / 2 - lowest) * np.sin(np.linspace(0, np.pi / 2, _CURVE_POINTS))
    first, last = np.arccos(allowed.cos_i[[-1, 0]])
    narrowed = np.linspace(first, last, _CURVE_POINTS // 2 if allowed.narrowed_by else 0)
    return np.unique(np.clip(np.append(everywhere, narrowed), lowest, np.pi / 2))


def _weight_per_degree(allowed: Orientations, incl_rad: NDArray) -> NDArray:
    widths = np.maximum(np.diff(allowed.cos_i), 1e-12)
    per_cosine = np.diff(allowed.cumulative) / widths
    cos_i, middles = np.cos(incl_rad), allowed.cos_i[:-1] + widths / 2
    inside = (cos_i > allowed.cos_i[0] - 1e-12) & (cos_i < allowed.cos_i[-1] + 1e-12)
    return inside * np.interp(cos_i, middles, per_cosine) * np.sin(incl_rad) * math.radians(1)


def _sentence(
    allowed: Orientations, threshold: float, chance_measurable: float, spread: Spread
) -> str:
    prior = "weighted by the fitted population" if allowed.by_population else "oriented at random"
    if allowed.narrowed_by:
        measured = listed([CONSTRAINTS[name][0] for name in allowed.narrowed_by])
        prior += f" and narrowed by the measured {measured}"
    return (
        f"For a pulsar of {allowed.mp:.3g} M☉ and a companion of up to {allowed.largest_mc:.3g} "
        f"M☉, {prior}, the chance of a mass within {threshold_text(threshold)} is "
        f"{chance_text(chance_measurable)}, and {spread_text(spread)}."
    )
