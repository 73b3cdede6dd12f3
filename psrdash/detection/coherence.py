"""Coherence factors: the share of a pulsar's Fourier amplitude that a search recovers.

γ₁ belongs to a search at constant frequency, γ₂ to an acceleration search and γ₃ to a jerk
search (Johnston & Kulkarni 1991; Bagchi, Lorimer & Wolfe 2013). S/N goes as γ².
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from psrdash.detection.average import gammas
from psrdash.errors import InputError
from psrdash.physics.constants import DAY_S
from psrdash.physics.kepler import mean_motion, projected_axis_ls
from psrdash.results import Result
from psrdash.values.binary import ORBITAL_PHASE, Binary
from psrdash.values.method import PUBLISHED, REFINED, Method
from psrdash.values.survey import PAPER_SURVEY, SEARCH_ORDERS, Survey
from psrdash.values.units import takes_quantities

ORDERS = tuple(SEARCH_ORDERS.values())
# A longer integration is cut to this many orbits. By then the signal is a comb of sidebands,
# and γ has settled at the strongest one.
MAX_ORBITS = 8
_MAX_ECCENTRICITY = 1 - 1e-6


@dataclass(frozen=True)
class Coherence(Result):
    """The coherence factors of the three searches, each between 0 and 1."""

    gamma1: float
    gamma2: float
    gamma3: float

    def of_order(self, order: int) -> float:
        """Return the factor of the search of this order, such as `Survey.search_order`."""
        return (self.gamma1, self.gamma2, self.gamma3)[ORDERS.index(order)]


def coherence(
    binary: Binary,
    survey: Survey = PAPER_SURVEY,
    method: Method | str = REFINED,
    *,
    phase: float | None = None,
) -> Coherence:
    """Return how much of a binary pulsar's Fourier amplitude each of the three searches keeps.

    γ = max |⟨exp[2πi (m/Ps) (Δ(t) − template)]⟩| for the Keplerian delay Δ and the harmonic m, over
    polynomial templates of first, second and third order (Bagchi, Lorimer & Wolfe 2013).

    Args:
        binary: the pulsar and its orbit.
        survey: gives the integration time in seconds, and the harmonic.
        method: "refined" finds the best template, and "published" the best of Bagchi's scan.
        phase: the start of the search, in orbits after periastron. Without it, γ is averaged.

    Returns:
        γ₁, γ₂ and γ₃, each from 0 to 1. S/N goes as γ².

    Example:
        >>> import psrdash
        >>> kept = psrdash.coherence(psrdash.PRESETS["double-pulsar"].scenario.binary)
        >>> print(f"{kept.gamma1:.2f} {kept.gamma2:.2f}")
        0.98 1.00
    """
    return Coherence(*binary_factors(binary, survey, method, ORDERS, _checked(phase)).tolist())


def search_coherence(
    binary: Binary,
    survey: Survey = PAPER_SURVEY,
    method: Method | str = REFINED,
    *,
    phase: float | None = None,
) -> float:
    """Return the coherence factor of the survey's own search alone."""
    return binary_factors(binary, survey, method, [survey.search_order], _checked(phase)).item()


def _checked(phase: float | None) -> float | None:
    return None if phase is None else ORBITAL_PHASE.check(phase)


def binary_factors(
    binary: Binary,
    survey: Survey,
    method: Method | str,
    orders: Sequence[int] = ORDERS,
    phase: ArrayLike | None = None,
) -> np.ndarray:
    """Return one binary's γ by order, and by starting phase if `phase` is an array."""
    sin_i = np.sin(np.radians(binary.incl_deg))
    a1_ls = projected_axis_ls(binary.mp, binary.mc, sin_i, binary.pb_days * DAY_S)
    elements = a1_ls, binary.pb_days, binary.ecc, binary.omega_deg, binary.ps_s
    return coherence_factors(*elements, survey, orders=orders, methods=[method], phase=phase)[0]


@takes_quantities
def coherence_factors(
    a1_ls: ArrayLike,
    pb_days: ArrayLike,
    ecc: ArrayLike,
    omega_deg: ArrayLike,
    ps_s: ArrayLike,
    survey: Survey = PAPER_SURVEY,
    *,
    orders: Sequence[int] = ORDERS,
    methods: Sequence[Method | str] = (PUBLISHED, REFINED),
    phase: ArrayLike | None = None,
    rough: bool = False,
) -> np.ndarray:
    """Return γ for many systems, indexed by method, by order and then like the broadcast inputs.

    Without `phase`, the fraction of an orbit from periastron to the start of the search, γ is
    averaged over the orbit. `rough` computes only nine starts, for a preview.
    """
    if not set(orders) <= set(ORDERS):
        raise InputError(f"The search orders are {list(orders)}. Each must be 1, 2 or 3.")
    if phase is not None and not np.isfinite(phase).all():
        raise InputError("Every starting phase must be finite. Leave it out for the average.")
    inputs = a1_ls, pb_days, ecc, omega_deg, ps_s, np.nan if phase is None else phase
    *elements, phases = np.broadcast_arrays(*(np.asarray(each, float) for each in inputs))
    orbits = _orbits(survey, *(each.ravel() for each in elements))
    mean_anomalies = 2 * np.pi * phases.ravel()
    result = np.empty((len(methods), len(orders), len(orbits)))
    for of_method, method in zip(result, map(Method.named, methods), strict=True):
        for row, order in enumerate(orders):
            of_method[row] = gammas(orbits, mean_anomalies, order, method.optimal_templates, rough)
        if method.optimal_templates:  # a search of higher order holds the lower ones' templates
            rising = np.argsort(orders)
            of_method[rising] = np.maximum.accumulate(of_method[rising])
    return result.reshape(*result.shape[:2], *phases.shape)


def _orbits(
    survey: Survey,
    a1_ls: np.ndarray,
    pb_days: np.ndarray,
    ecc: np.ndarray,
    omega_deg: np.ndarray,
    ps_s: np.ndarray,
) -> np.ndarray:
    """Return the fields of each system's `Orbit` as a row."""
    physical = (a1_ls >= 0) & (pb_days > 0) & (ecc >= 0) & (ecc < 1) & (ps_s > 0)
    if not (physical & np.isfinite(a1_ls + pb_days + omega_deg + ps_s)).all():
        raise InputError(
            "Coherence needs finite values: positive periods, a projected axis of at least 0, "
            "and an eccentricity from 0 to below 1."
        )
    sweep = mean_motion(pb_days * DAY_S) * survey.t_int_s
    ecc, omega = np.minimum(ecc, _MAX_ECCENTRICITY), np.radians(omega_deg)
    return np.column_stack(
        [
            survey.harmonic * a1_ls / ps_s,
            np.minimum(sweep, 2 * np.pi * MAX_ORBITS),
            ecc,
            np.sin(omega),
            np.cos(omega) * np.sqrt(1 - ecc**2),
        ]
    )
