"""The forecast when the inclination is unknown: its spread, and the chance of a measurement."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from psrdash.forecast.averaging import likely_errors
from psrdash.forecast.orientations import CompanionDensity, Orientations, orientations
from psrdash.forecast.system import folded_deg
from psrdash.forecast.timing import Companions, Timing, timing_of
from psrdash.physics import kepler
from psrdash.results import FromText, Result
from psrdash.timing.fit import SIGMA_MP
from psrdash.values.method import REFINED, Method
from psrdash.values.scenario import Scenario
from psrdash.values.units import table_of

Spread = tuple[float, float, float]  # the 16th, 50th and 84th percentiles

_CURVE_POINTS = 120


@dataclass(frozen=True)
class InclinationCurve(Result):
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
    allowed: Orientations = field(repr=False)

    sentence = FromText("forecast.verdict:over_inclination")

    def to_table(self) -> Any:
        """Return the curve as an astropy table."""
        names = "incl_deg", "mc", "precision", "weight"
        return table_of({name: getattr(self, name) for name in names}, weight="1/deg")


def likely_precisions(
    timing: Timing, allowed: Orientations, until_days: ArrayLike = math.inf
) -> NDArray:
    """Return σ(mp)/mp by date, for equally likely orbits, best first."""

    def precisions(mp: float, companions: Companions) -> NDArray:
        errors = timing.mass_error_grid(replace(timing.binary, mp=mp), until_days, companions)
        return errors[..., SIGMA_MP].T / mp

    return np.sort(likely_errors(allowed, precisions))


def spread_of(precisions: NDArray) -> NDArray:
    """Return the percentiles of a `Spread` from `likely_precisions`, along the last axis."""
    return precisions[..., precisions.shape[-1] * np.array([16, 50, 84]) // 100]


def odds(precisions: NDArray, threshold: float) -> tuple[float, Spread]:
    """Return the share of one row of `likely_precisions` that is measurable, and its spread."""
    low, median, high = spread_of(precisions).tolist()
    chance = int(np.searchsorted(precisions, threshold)) / len(precisions)
    return chance, (low, median, high)


def over_inclination(
    scenario: Scenario, density: CompanionDensity | None = None, method: Method | str = REFINED
) -> InclinationCurve:
    """Return the mass error at every inclination that the mass function allows, and its odds.

    With f and the pulsar's mass held, f = (mc sin i)³/(mp + mc)² gives each inclination its own
    companion, and orientations are flat in cos i. With measured values, the orbits are those of
    the posterior that `weigh` gives, and the curve follows its median pulsar mass.

    Args:
        scenario: its `max_mc` in M☉, `weighting`, `constraints` and `hold_mp` shape the weights.
        density: of companion masses, per M☉, if the weighting is "population".
        method: "refined", "published" or "realistic".

    Returns:
        σ(mp)/mp and the probability against inclination, and the chance of a measurement.

    Example:
        >>> import psrdash
        >>> orbit = psrdash.Scenario().changed(pb_days=8.68, a1_ls=11.29, ecc=0, sigma_toa_us=0.5)
        >>> print(f"{psrdash.over_inclination(orbit).chance_measurable:.0%}")
        33%
    """
    timing, threshold = timing_of(scenario, method), scenario.survey.mass_precision
    binary = timing.binary
    allowed = orientations(scenario, density, binary)
    chance, spread = odds(likely_precisions(timing, allowed)[0], threshold)

    incl_rad = _curve_inclinations_rad(allowed)
    sin_i = np.sin(incl_rad)
    mp = allowed.typical_mp(np.cos(incl_rad))
    mc = kepler.companion_mass(allowed.mass_function, mp, sin_i)
    errors = np.empty_like(mp)
    for mass in np.unique(mp):
        same = mp == mass
        grid = timing.mass_error_grid(replace(binary, mp=mass), companions=(mc[same], sin_i[same]))
        errors[same] = grid[:, 0, SIGMA_MP]
    return InclinationCurve(
        incl_deg=np.degrees(incl_rad),
        mc=mc,
        precision=errors / mp,
        weight=_weight_per_degree(allowed, incl_rad),
        chance_measurable=chance,
        spread=spread,
        threshold=threshold,
        mp=binary.mp,
        assumed_incl_deg=folded_deg(binary),
        narrowed_by=allowed.narrowed_by,
        allowed=allowed,
    )


def _curve_inclinations_rad(allowed: Orientations) -> NDArray:
    """Return inclinations that crowd towards edge-on, and where measured values put the orbit."""
    least = kepler.sin_inclination(allowed.mass_function, allowed.mp, allowed.largest_mc)
    first, last = np.arccos(allowed.cos_i[[-1, 0]])
    lowest = math.asin(min(least, 1.0))
    if allowed.mp_is_free:  # elsewhere, the values give no pulsar mass to forecast for
        return np.unique(np.linspace(first, last, _CURVE_POINTS // 2))
    everywhere = lowest + (np.pi / 2 - lowest) * np.sin(np.linspace(0, np.pi / 2, _CURVE_POINTS))
    narrowed = np.linspace(first, last, _CURVE_POINTS // 2 if allowed.narrowed_by else 0)
    return np.unique(np.clip(np.append(everywhere, narrowed), lowest, np.pi / 2))


def _weight_per_degree(allowed: Orientations, incl_rad: NDArray) -> NDArray:
    widths = np.maximum(np.diff(allowed.cos_i), 1e-12)
    per_cosine = np.diff(allowed.cumulative) / widths
    cos_i, middles = np.cos(incl_rad), allowed.cos_i[:-1] + widths / 2
    inside = (cos_i > allowed.cos_i[0] - 1e-12) & (cos_i < allowed.cos_i[-1] + 1e-12)
    return inside * np.interp(cos_i, middles, per_cosine) * np.sin(incl_rad) * math.radians(1)
