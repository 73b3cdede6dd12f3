"""The mass errors of one planned campaign for every length of its epochs, from one factorisation.

Radiometer noise and jitter both average down with time, and nothing else does. So epochs that are
t times as long leave the whitened design as it is, and only turn the covariance I + AAᵀ into
I/t + AAᵀ, where A holds the noise processes and the other parameters. With A = USVᵀ, the part of
an orbit's derivatives along a column of U then has the weight t/(1 + ts²), and the rest has t.

Those rows and the priors are factorised as QR at t = 1. At any other t the Fisher matrix is
RᵀQᵀWQR, with each row's relative weight in W. The eigenvalues of QᵀWQ lie between t and 1, so it
can be solved without the loss of precision of normal equations.
"""

import numpy as np
from numpy.typing import NDArray

from psrdash.timing.noise.design import Design
from psrdash.timing.noise.errors import RESOLUTION


class ShorterEpochs:
    """A design whose epochs are cut to each of some shares of their length."""

    def __init__(self, design: Design, shares: NDArray) -> None:
        self._design, self._shares = design, shares[:, None]
        self._modes, strengths, _ = np.linalg.svd(design.nuisance(), full_matrices=False)
        self._at_full_length = 1 / np.hypot(1, strengths)[:, None]
        self._relative = self._shares * (1 + strengths**2) / (1 + self._shares * strengths**2)
        self._faintest = RESOLUTION * np.linalg.norm(design.response[:, 0])

    def sigma_mp(self, delays: NDArray, widths: NDArray, known: NDArray) -> NDArray:
        """Return out[share, orbit], the error of the last parameter but one less the last.

        Args:
            delays: derivatives by [orbit, parameter, observation], ending in MTOT and M2.
            widths: of the parameters' priors, by [orbit, parameter].
            known: one more equation for each orbit, from before the campaign.
        """
        orbits, size, _ = delays.shape
        scale = np.abs(delays).max(axis=-1)
        scale[scale == 0] = 1.0
        columns = self._design.whitened((delays / scale[..., None]).reshape(orbits * size, -1).T)
        along = self._modes.T @ columns
        rows = np.vstack([columns - self._modes @ along, along * self._at_full_length])
        priors = np.maximum(1 / (widths * scale), self._faintest)[..., None] * np.eye(size)
        rows = rows.reshape(-1, orbits, size).swapaxes(0, 1)
        q, r = np.linalg.qr(np.hstack([rows, priors, (known / scale)[:, None]]))

        # QᵀWQ is t I, and more from the rows that do not lose all of the share.
        kept = q[:, len(columns) :]
        excess = np.hstack([self._relative, np.ones((len(self._shares), size + 1))]) - self._shares
        products = (kept[..., None] * kept[..., None, :]).reshape(orbits, -1, size**2)
        fisher = excess @ products + self._shares * np.eye(size).ravel()

        mass = np.zeros((orbits, 1, size))
        mass[..., -2:] = (np.array([1, -1]) / scale[:, None, -2:]) @ np.linalg.inv(r[:, -2:, -2:])
        solved = np.linalg.solve(fisher.reshape(orbits, -1, size, size), mass[..., None])
        return np.sqrt((solved[..., 0] * mass).sum(axis=-1)).T
