"""What a timing campaign measures of one binary: the errors of a noise-free linear fit."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from psrdash.physics.compiled import Values
from psrdash.physics.constants import T_SUN_S, YEAR_S
from psrdash.results import Result
from psrdash.timing.fit import SIGMA_MP, factors, mass_uncertainties, uncertainties
from psrdash.timing.orbit import ADVANCE, CHIRP, EINSTEIN, RADIAL, RANGE, SHAPE, Orbit, orbit_of
from psrdash.timing.schedule import Schedule
from psrdash.timing.triangle import variances
from psrdash.values.binary import Binary
from psrdash.values.method import REFINED, Method

# The relativistic effects that weigh a pulsar, and the numbers of the orbit that describe each.
EFFECTS = {
    "periastron": (ADVANCE,),
    "einstein": (EINSTEIN,),
    "decay": (CHIRP,),
    "shapiro": (RANGE, SHAPE),
}


@dataclass(frozen=True)
class MassErrors(Result):
    """The 1σ errors of a DDGR fit in M☉, infinite where it is singular."""

    sigma_mp: float
    sigma_mc: float
    sigma_mtot: float
    cov_mtot_mc: float


@dataclass(frozen=True)
class PKForecast(Result):
    """A post-Keplerian parameter's value in general relativity, and its 1σ error or errors."""

    value: float
    error: Values

    @property
    def significance(self) -> Values:
        """How many errors the value lies from zero."""
        return abs(self.value) / self.error


def covariance_root(sigma_mc: Values, sigma_mtot: Values, cov_mtot_mc: Values) -> NDArray:
    """Return R, along the first two axes, for which R Rᵀ is the covariance of (mp, mc)."""
    # The total mass is a part that follows mc and a part of its own, and mp is the total less mc.
    shared = cov_mtot_mc / sigma_mc
    own = np.sqrt(np.maximum(sigma_mtot**2 - shared**2, 0.0))
    return np.array([[shared - sigma_mc, own], [sigma_mc, np.zeros_like(own)]])


def row_of(method: Method | str) -> int:
    """Return a method's place in the results that hold both: published first, then refined."""
    return int(Method.named(method).exact_derivatives)


def mass_errors(binary: Binary, schedule: Schedule, method: Method | str = REFINED) -> MassErrors:
    """Return the errors of the masses when general relativity is assumed (the DDGR model)."""
    row = mass_error_grid(binary, schedule)[row_of(method), 0, 0]
    return MassErrors(*row.tolist())


def mass_error_grid(
    binary: Binary,
    schedule: Schedule,
    counts: ArrayLike | None = None,
    companions: tuple[NDArray, NDArray] | None = None,
) -> NDArray:
    """Return out[published or refined, companion, count] = the fields of `MassErrors`.

    Args:
        counts: use only the first so many epochs, for each of a rising list.
        companions: masses and sines of the inclination, to try in place of the binary's own.
    """
    rest = binary.ecc, binary.pb_days, binary.omega_deg, binary.phase
    systems = np.array([(binary.mp, binary.mc, math.sin(math.radians(binary.incl_deg)), *rest)])
    if companions is not None:
        systems = systems.repeat(len(companions[0]), axis=0)
        systems[:, 1], systems[:, 2] = companions
    return uncertainties(systems, schedule.seconds, schedule.nuisance, _rising(counts, schedule))


def mass_error_without(binary: Binary, schedule: Schedule, effect: str) -> float:
    """Return σ(mp) as it would be if one of `EFFECTS` said nothing of the masses."""
    orbit = orbit_of(binary)
    stack = _factors(orbit, schedule)
    stack[0, EFFECTS[effect], :] = 0.0
    return float(mass_uncertainties(orbit, stack, True)[0, SIGMA_MP])


def pk_errors(binary: Binary, schedule: Schedule) -> dict[str, PKForecast]:
    """Return omdot (°/yr), gamma (s), pbdot, m2 (M☉) and sini, all fitted freely (the DD model)."""
    history = pk_error_history(binary, schedule, [len(schedule)])
    return {name: PKForecast(pk.value, float(pk.error[0])) for name, pk in history.items()}


def pk_error_history(
    binary: Binary, schedule: Schedule, counts: ArrayLike
) -> dict[str, PKForecast]:
    """Return `pk_errors` with an array of errors, one for each of a rising list of counts."""
    orbit = orbit_of(binary)
    stack = _factors(orbit, schedule, counts)
    sigma = np.sqrt([variances(factor[:RADIAL, :RADIAL]) for factor in stack]).T
    sigma[np.isnan(sigma)] = np.inf
    conversions = {
        "omdot": (ADVANCE, orbit.advance, float(np.degrees(orbit.motion)) * YEAR_S),
        "gamma": (EINSTEIN, orbit.einstein, 1.0),
        "pbdot": (CHIRP, orbit.chirp, -2 * np.pi / orbit.motion**2),
        "m2": (RANGE, orbit.range, 1 / T_SUN_S),
        "sini": (SHAPE, orbit.shape, 1.0),
    }
    return {
        name: PKForecast(value * unit, sigma[number] * abs(unit))
        for name, (number, value, unit) in conversions.items()
    }


def _factors(orbit: Orbit, schedule: Schedule, counts: ArrayLike | None = None) -> NDArray:
    return factors(orbit, schedule.seconds, schedule.nuisance, _rising(counts, schedule))


def _rising(counts: ArrayLike | None, schedule: Schedule) -> NDArray:
    """Return counts that the kernels, which check no bounds, can trust."""
    if counts is None:
        return np.array([len(schedule)])
    return np.maximum.accumulate(np.clip(np.asarray(counts, np.int64), 0, len(schedule)))
