"""Least squares one row at a time, by Givens rotations.

Each row is rotated into the triangular factor of the rows before it. What is left of any other
column is then its innovation: the part that those earlier rows could not predict. So the first n
innovations are the fit of a campaign that stops after n rows, for every n at once.
"""

import math

import numpy as np
from numpy.typing import NDArray

from psrdash.physics.compiled import kernel


@kernel
def _rotate(kept: NDArray, j: int, rows: NDArray, i: int, first: int, half_tangent: float) -> None:
    """Rotate row i into kept row j, from a column on. Slices would cost more than the sums."""
    scale = 1 / (1 + half_tangent**2)
    cos, sin = (1 - half_tangent**2) * scale, 2 * half_tangent * scale
    for k in range(np.uint64(first), np.uint64(rows.shape[1])):  # unsigned, so that it vectorises
        old, new = kept[j, k], rows[i, k]
        kept[j, k], rows[i, k] = cos * old + sin * new, cos * new - sin * old


@kernel
def _half_tangent(diagonal: float, entry: float) -> float:
    """Return tan(θ/2) of the rotation that clears an entry: one number holds cos θ and sin θ."""
    return entry / (diagonal + math.sqrt(diagonal**2 + entry**2)) if entry else 0.0


@kernel
def find_rotations(columns: NDArray) -> None:
    """Replace each entry by the rotation that clears it. Every column has a unit prior."""
    triangle = np.eye(columns.shape[1])
    for i in range(len(columns)):
        for j in range(len(triangle)):
            half_tangent = _half_tangent(triangle[j, j], columns[i, j])
            _rotate(triangle, j, columns, i, j, half_tangent)
            columns[i, j] = half_tangent


@kernel
def innovate(rotations: NDArray, columns: NDArray) -> None:
    """Replace other columns by their innovations."""
    kept = np.zeros((rotations.shape[1], columns.shape[1]))
    for i in range(len(columns)):
        for j in range(len(kept)):
            _rotate(kept, j, columns, i, 0, rotations[i, j])


@kernel
def fit_windows(window: NDArray, dispersion: NDArray, columns: NDArray) -> None:
    """Replace columns by their innovations under a free DM in each window from 0 upwards."""
    diagonal = np.zeros(window.max() + 1)
    kept = np.zeros((len(diagonal), columns.shape[1]))
    for i, own in enumerate(window):
        if own >= 0:
            _rotate(kept, own, columns, i, 0, _half_tangent(diagonal[own], dispersion[i]))
            diagonal[own] = math.hypot(diagonal[own], dispersion[i])
