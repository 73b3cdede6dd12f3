"""The errors of all the allowed orbits, from fits to a few of them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from psrdash.forecast.orientations import Orientations

# From a pulsar's mass and its trial companions (mc, sin i), to errors with these on the last axis.
ErrorsOf = Callable[[float, tuple[NDArray, NDArray]], NDArray]

_STEPS = 1000
_PULSAR_MASSES = 5


def likely_errors(allowed: Orientations, errors_of: ErrorsOf) -> NDArray:
    """Return the errors of the equally likely orbits, along the last axis.

    An error changes fastest at either end of the range of cos i, so the fits crowd there, on
    Chebyshev's nodes. Between them its logarithm follows the cubic through the nearest four, in
    cos i and in ln mp alike. An orbit that depends on an infinite error has one too.
    """
    first, last = allowed.cos_i[[0, -1]]
    steps = _steps(allowed.likely_cos_i, first, last)
    masses, weights = allowed.likely_mp[:1], _BY_INCLINATION[:, steps]
    if allowed.mp_is_free:
        log_mp = np.log(allowed.likely_mp)
        masses = np.exp(log_mp.min() + np.ptp(log_mp) * _nodes(_PULSAR_MASSES))
        by_mass = _BY_MASS[:, _steps(log_mp, log_mp.min(), log_mp.max())]
        weights = (by_mass[:, None] * weights).reshape(-1, len(steps))

    cos_i = first + (last - first) * _nodes(len(_BY_INCLINATION))
    errors = np.concatenate([errors_of(mp, allowed.companions(mp, cos_i)) for mp in masses], -1)
    singular = np.isinf(errors)
    between = np.exp(np.log(np.where(singular, 1.0, errors)) @ weights)
    if singular.any():
        between[singular @ np.abs(weights) > 0] = np.inf
    return between


def _nodes(count: int) -> NDArray:
    return (1 - np.cos(np.linspace(0, np.pi, count))) / 2


def _steps(values: NDArray, first: float, last: float) -> NDArray:
    """Return in which of the equal steps from first to last each value lies."""
    return (_STEPS * (values - first) / (last - first or 1.0)).astype(int).clip(0, _STEPS - 1)


def _lagrange_weights(count: int) -> NDArray:
    """Return the weight of each of so many nodes in the middle of each step."""
    step = np.arange(_STEPS)
    position = np.arccos(1 - 2 * (step + 0.5) / _STEPS) / np.pi * (count - 1)
    first = np.clip(position.astype(int) - 1, 0, count - 4)
    weights = np.zeros((count, _STEPS))
    for k in range(4):
        factors = [(position - first - j) / (k - j) for j in range(4) if j != k]
        weights[first + k, step] = np.prod(factors, axis=0)
    return weights


_BY_INCLINATION = _lagrange_weights(15)
_BY_MASS = _lagrange_weights(_PULSAR_MASSES)
