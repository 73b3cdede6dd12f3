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
def _rotate(kept: NDArray, row: NDArray, half_tangent: float) -> None:
    scale = 1 / (1 + half_tangent**2)
    cos, sin = (1 - half_tangent**2) * scale, 2 * half_tangent * scale
    for k in range(len(row)):
        kept[k], row[k] = cos * kept[k] + sin * row[k], cos * row[k] - sin * kept[k]


@kernel
def _half_tangent(diagonal: float, entry: float) -> float:
    """Return tan(θ/2) of the rotation that clears an entry: one number holds cos θ and sin θ."""
    return entry / (diagonal + math.sqrt(diagonal**2 + entry**2)) if entry else 0.0


@kernel
def find_rotations(columns: NDArray) -> None:
    """Replace each entry by the rotation that clears it. Every column has a unit prior."""
    triangle = np.eye(columns.shape[1])
    for row in columns:
        for j in range(len(row)):
            half_tangent = _half_tangent(triangle[j, j], row[j])
            _rotate(triangle[j, j:], row[j:], half_tangent)
            row[j] = half_tangent


@kernel
def innovate(rotations: NDArray, columns: NDArray) -> None:
    """Replace other columns by their innovations."""
    kept = np.zeros((rotations.shape[1], columns.shape[1]))
    for i in range(len(columns)):
        for j in range(len(kept)):
            _rotate(kept[j], columns[i], rotations[i, j])


@kernel
def fit_windows(window: NDArray, dispersion: NDArray, columns: NDArray) -> None:
    """Replace columns by their innovations under a free DM in each window from 0 upwards."""
    diagonal = np.zeros(window.max() + 1)
    kept = np.zeros((len(diagonal), columns.shape[1]))
    for i, own in enumerate(window):
        if own >= 0:
            _rotate(kept[own], columns[i], _half_tangent(diagonal[own], dispersion[i]))
            diagonal[own] = math.hypot(diagonal[own], dispersion[i])
