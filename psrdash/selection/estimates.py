"""Weighted fractions, means and medians with their Monte Carlo errors, from sums of weights.

A ratio f = Σwn/Σwd has the variance Σw²(n − f d)²/(Σwd)² when the systems are independent.
Sobol points scatter less than independent ones, so these errors lean to the safe side.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from psrdash.selection.packing import Floats

# Below this effective number of systems, a bin's value is too noisy to read.
THIN = 30.0


@dataclass(frozen=True)
class MonteCarloValue:
    """Values, their 1σ Monte Carlo errors, and the effective number of systems (Σw)²/Σw².

    Value and error are NaN where there is no system.
    """

    value: Floats
    error: Floats
    effective: Floats

    @property
    def thin(self) -> NDArray[np.bool_]:
        """Where too few systems lie for the value to be trusted."""
        return self.effective < THIN

    @property
    def readable(self) -> Floats:
        """The values, with NaN where they are thin."""
        return np.where(self.thin, np.nan, self.value)


def _divide(top: Floats, bottom: Floats) -> Floats:
    return np.asarray(top / np.where(bottom > 0, bottom, np.nan))


def _effective(total: Floats, squares: Floats) -> Floats:
    return np.asarray(total**2 / np.where(squares > 0, squares, 1.0))


def _ratio(sums: Floats, counted: Floats, among: Floats) -> tuple[Floats, Floats, Floats]:
    """Return a ratio, how far a unit of weight at each level moves it, and its effective size."""
    total = sums[..., 0] @ among
    value = _divide(sums[..., 0] @ counted, total)
    influence = _divide(counted - value[..., None] * among, total[..., None])
    return value, influence, _effective(total, sums[..., 1] @ among)


def _error(sums: Floats, influence: Floats, effective: Floats) -> Floats:
    # Wilson's term keeps a fraction of exactly 0 or 1 from looking certain.
    variance = np.sum(sums[..., 1] * influence**2, axis=-1)
    return np.sqrt(variance + _divide(np.array(0.25), effective**2))


def fraction(sums: Floats, counted: Floats, among: Floats) -> MonteCarloValue:
    """Return the share of the levels marked `among` that are marked `counted`."""
    value, influence, effective = _ratio(sums, counted, among)
    return MonteCarloValue(value, _error(sums, influence, effective), effective)


def change_of_fraction(joint_sums: Floats, counted: Floats, among: Floats) -> MonteCarloValue:
    """Return the second fraction minus the first, from sums over pairs of levels.

    Both rest on the same systems, so only those whose level changes add to the error.
    """
    count = counted.size
    first, pull_first, size_first = _ratio(joint_sums, counted.repeat(count), among.repeat(count))
    second, pull_second, size_second = _ratio(
        joint_sums, np.tile(counted, count), np.tile(among, count)
    )
    effective = np.minimum(size_first, size_second)
    error = _error(joint_sums, pull_second - pull_first, effective)
    return MonteCarloValue(second - first, error, effective)


def difference(first: MonteCarloValue, second: MonteCarloValue) -> MonteCarloValue:
    """Return the second minus the first. The error is an upper bound when they move together."""
    effective = np.minimum(first.effective, second.effective)
    return MonteCarloValue(
        second.value - first.value, np.hypot(first.error, second.error), effective
    )


def mean(moments: Floats, scale: float) -> MonteCarloValue:
    """Return the weighted mean of values that were summed in units of `scale`."""
    total, first, squares, squares_first, squares_second = np.moveaxis(moments, -1, 0)
    value = _divide(first, total)
    scatter = np.maximum(squares_second - 2 * value * squares_first + value**2 * squares, 0)
    error = _divide(np.sqrt(scatter), total)
    return MonteCarloValue(scale * value, scale * error, _effective(total, squares))


def median(sums: Floats, lowest: float, step: float) -> MonteCarloValue:
    """Return the weighted median of values that were sorted into equal levels."""
    weights = sums[..., 0]
    cumulative = weights.cumsum(axis=-1)
    total = cumulative[..., -1]
    effective = _effective(total, sums[..., 1].sum(axis=-1))

    def value_at(share: Floats) -> Floats:
        target = (share * total)[..., None]
        level = np.argmax(cumulative >= target, axis=-1, keepdims=True)
        excess = np.take_along_axis(cumulative, level, -1) - target
        position = level + 1 - _divide(excess, np.take_along_axis(weights, level, -1))
        return lowest + step * position[..., 0]

    spread = 0.5 / np.sqrt(np.maximum(effective, 1.01))  # of the share that lies below the median
    error = (value_at(0.5 + spread) - value_at(0.5 - spread)) / 2
    return MonteCarloValue(value_at(np.array(0.5)), error, effective)


def quantile(values: Floats, weights: Floats, share: float) -> float:
    """Return the value below which a share of the weight lies, or NaN if there is no weight."""
    if not weights.any():
        return np.nan
    return float(np.quantile(values, share, weights=weights, method="inverted_cdf"))
