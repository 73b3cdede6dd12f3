"""A mesh that follows a posterior, however thin it is.

The mass function f = (mc sin i)³/M² leaves two dimensions. A row of the mesh has one inclination,
given as the tilt u = ln tan(i/2), which resolves both face-on and edge-on orbits. Along a row,
every PK parameter is constant or monotonic in the total mass M, so zooming in on ln M cannot lose
the likelihood's ridge. Rows are then added wherever that ridge changes quickly.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from psrdash.masses.measurement import (
    HEAVIEST_COMPANION,
    PULSAR_MASS_RANGE,
    MassRange,
    MeasuredOrbit,
)
from psrdash.physics import kepler
from psrdash.physics.compiled import Values

Array = NDArray[np.float64]

_NEGLIGIBLE_CHI2 = 30.0  # above the best fit: a likelihood of 3×10⁻⁷
_FIRST_ROWS = 65
_ZOOM_COLUMNS = 25
_WORTH_ZOOMING = 0.7  # a ridge that fills more of its row than this is resolved already
_COLUMNS = 81
_ROWS_ACROSS_POSTERIOR = 160
_MOST_ROWS = 4000
_MOST_PASSES = 24


@dataclass(frozen=True)
class Mesh:
    """Nodes by row and column, and χ² at each. `tilt` has one column."""

    pulsar: MeasuredOrbit
    tilt: Array
    log_total: Array
    chi2: Array

    @property
    def best_fit(self) -> tuple[float, float, float]:
        """The (mp, mc, sin i) of the node that fits best."""
        row, column = np.unravel_index(self.chi2.argmin(), self.chi2.shape)
        return masses_at(self.pulsar, self.tilt[row, 0], self.log_total[row, column])


def masses_at(
    pulsar: MeasuredOrbit, tilt: Values, log_total: Values
) -> tuple[Values, Values, Values]:
    """Return (mp, mc, sin i) at mesh coordinates."""
    sin_i = 1 / np.cosh(tilt)
    total = np.exp(log_total)
    mc = np.exp(2 / 3 * log_total) * (np.cbrt(pulsar.mass_function) / sin_i)
    return total - mc, mc, sin_i


def follow_posterior(pulsar: MeasuredOrbit, mp_range: MassRange = PULSAR_MASS_RANGE) -> Mesh:
    """Return a mesh that resolves every peak of the likelihood within the prior's bounds."""
    lowest_sin_i = kepler.sin_inclination(pulsar.mass_function, mp_range[0], HEAVIEST_COMPANION)
    tilt = np.linspace(-np.arccosh(1 / min(lowest_sin_i, 1.0)), 0, _FIRST_ROWS)
    ridge = _find_ridge(pulsar, tilt, mp_range)
    for _ in range(_MOST_PASSES):
        added = _missing_rows(tilt, ridge[:, 2])
        if not 0 < added.size < _MOST_ROWS - tilt.size:
            break
        tilt, order = np.unique(np.concatenate([tilt, added]), return_index=True)
        ridge = np.concatenate([ridge, _find_ridge(pulsar, added, mp_range)])[order]
    log_total = np.linspace(ridge[:, 0], ridge[:, 1], _COLUMNS, axis=1)
    return Mesh(pulsar, tilt[:, None], log_total, _chi2(pulsar, tilt[:, None], log_total))


def _chi2(pulsar: MeasuredOrbit, tilt: Array, log_total: Array) -> Array:
    masses = masses_at(pulsar, tilt, log_total)
    chi2 = np.zeros_like(log_total)
    for each in pulsar.measurements:
        chi2 += each.pull(pulsar.predict(each.parameter, *masses)) ** 2
    return chi2


def _prior_bounds(pulsar: MeasuredOrbit, tilt: Array, mp_range: MassRange) -> tuple[Array, Array]:
    """Return each row's least and greatest ln M."""
    f, sin_i = pulsar.mass_function, 1 / np.cosh(tilt)
    low, high = (np.log(mp + kepler.companion_mass(f, mp, sin_i)) for mp in mp_range)
    with_heaviest_companion = np.log((HEAVIEST_COMPANION * sin_i) ** 3 / f) / 2
    return low, np.clip(with_heaviest_companion, low, high)


def _find_ridge(pulsar: MeasuredOrbit, tilt: Array, mp_range: MassRange) -> Array:
    """Return, for each row, the two ends of the ln M that matters and the least χ² between."""
    low, high = _prior_bounds(pulsar, tilt, mp_range)
    least = np.empty_like(tilt)
    zooming = np.arange(tilt.size)
    for _ in range(_MOST_PASSES):
        nodes = np.linspace(low[zooming], high[zooming], _ZOOM_COLUMNS, axis=1)
        chi2 = _chi2(pulsar, tilt[zooming, None], nodes)
        least[zooming] = chi2.min(axis=1)
        matters = chi2 <= least[zooming, None] + _NEGLIGIBLE_CHI2
        first = np.maximum(matters.argmax(axis=1) - 1, 0)
        last = _ZOOM_COLUMNS - np.maximum(matters[:, ::-1].argmax(axis=1), 1)
        rows = np.arange(zooming.size)
        low[zooming], high[zooming] = nodes[rows, first], nodes[rows, last]
        zooming = zooming[last - first < _WORTH_ZOOMING * _ZOOM_COLUMNS]
        if not zooming.size:
            break
    return np.column_stack([low, high, least])


def _missing_rows(tilt: Array, least_chi2: Array) -> Array:
    """Return new rows for the gaps that may hide a peak, or that cross one too coarsely."""
    excess = least_chi2 - least_chi2.min()
    gap, step = np.diff(tilt), np.abs(np.diff(excess))

    padded = np.pad(excess, 1, mode="reflect")
    before, after = padded[:-2], padded[2:]
    rise = np.maximum(before, after) - excess
    # Between its neighbours a dip can hardly fall further than a few times its rise to them.
    dip = (excess <= np.minimum(before, after)) & (rise > 2)
    dip &= excess < _NEGLIGIBLE_CHI2 + 10 * rise

    lower_end = np.minimum(excess[:-1], excess[1:])
    matters = lower_end < _NEGLIGIBLE_CHI2
    steep = matters & (step > 1 + lower_end / 4)
    core = lower_end < _NEGLIGIBLE_CHI2 / 2
    wide = core & (gap > gap[core].sum() / _ROWS_ACROSS_POSTERIOR)

    split = dip[:-1] | dip[1:] | steep | wide
    return (tilt[:-1][split, None] + gap[split, None] * np.array([0.25, 0.5, 0.75])).ravel()
