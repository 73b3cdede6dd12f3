"""Which of many possible sessions give the smallest mass errors, by exchanging them.

The parameters are taken in coordinates where a first choice of sessions, with any data in hand,
has the identity for its information A. The pulsar's mass is a direction g, and σ² = gᵀA⁻¹g. A
session adds UᵀSU to A: U picks out its own rows and the orbit's parameters, and S holds what the
orbit's delays tell as they change within the session. With Σ = U A⁻¹Uᵀ and u = U A⁻¹g, adding or
removing it changes σ² by ∓uᵀ(I ± SΣ)⁻¹Su.

The search is Mitchell's (1974) excursions: add the best few sessions, remove the least useful few,
and keep the result if it is better. Only those with the most promising uᵀSu are tried exactly.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_triangular

from psrdash.timing.noise.campaign import TimingCampaign
from psrdash.timing.noise.design import new_design
from psrdash.timing.noise.errors import triangle_of
from psrdash.timing.noise.orbital import OrbitalDelays, extra_priors, measured_row
from psrdash.timing.orbit import FITTED, orbit_of
from psrdash.values.binary import Binary

_FREE = 1e-11  # the weight of a free parameter's prior, as a part of its largest entry
_UNTOUCHED = 1e-4  # all the sessions together add less than this to a direction's information
_LARGEST_ROWS = 1e4  # larger ones, once added and removed again, would leave only rounding error
_SHORTLIST = 24
_BATCHES = 48  # more sessions than this are moved several at a time
_DEEPEST = 6
_MOST_MOVES = 240
_WORTHWHILE = 1e-4  # in ln σ


class Candidates:
    """The epochs of a campaign's last segment, taken as sessions of which some are chosen.

    Attributes:
        chosen: whether each session, in order of time, is observed.
    """

    def __init__(
        self,
        binaries: Sequence[Binary],
        campaign: TimingCampaign,
        chosen: NDArray,
        offsets_days: NDArray,
        shares: NDArray,
    ) -> None:
        """Start from a choice that measures the masses, however poorly.

        Args:
            offsets_days, shares: [session, piece]: when each piece is, from its session's epoch,
                and which part of the session's time it takes.
        """
        design = new_design(campaign.segments, campaign.model, campaign.sky_deg)
        is_possible = design.segment == len(campaign.segments) - 1
        _, firsts, session = np.unique(
            design.mjd[is_possible], return_index=True, return_inverse=True
        )
        observation = design.observation[is_possible][firsts]
        place = np.arange(len(session)) - firsts[session]
        is_fitted = ~is_possible
        is_fitted[is_possible] = chosen[session]
        flat = design.whitened(np.ones((len(design.barycentric_mjd), 1)))[is_possible, 0]
        piece_weight = np.sqrt(np.bincount(session, flat**2)[:, None] * shares)
        pieces_mjd = design.barycentric_mjd[observation, None] + offsets_days

        def by_session(rows: NDArray) -> NDArray:
            out = np.zeros((len(chosen), place.max() + 1, rows.shape[1]))
            out[session, place] = rows
            return out

        nuisance = design.nuisance()
        basis, triangle = np.linalg.qr(np.vstack([nuisance[is_fitted], np.eye(nuisance.shape[1])]))
        basis, of_priors = np.split(basis, [is_fitted.sum()])
        shared = solve_triangular(triangle, nuisance[is_possible].T, trans="T").T

        rows, within, masses = [], [], []
        for orbit in map(orbit_of, binaries):
            priors = extra_priors(orbit, campaign)
            delays = OrbitalDelays(orbit, campaign, design.barycentric_mjd).relativistic(priors).T
            pieces = OrbitalDelays(orbit, campaign, pieces_mjd.ravel()).relativistic(priors).T
            pieces = pieces.reshape(*pieces_mjd.shape, -1)
            delays[observation] = (shares[:, None] @ pieces)[:, 0]
            changes = (pieces - delays[observation, None]) * piece_weight[..., None]
            orbital = design.whitened(delays)
            widths = np.array([*priors.values(), *FITTED * [np.inf]])
            weights = np.maximum(1 / widths, _FREE * np.abs(orbital).max(axis=0))
            absorbed = basis.T @ orbital[is_fitted]
            left = [
                orbital[is_fitted] - basis @ absorbed,
                of_priors @ absorbed,
                changes[chosen].reshape(-1, len(widths)),
                np.diag(np.where(weights > 0, weights, _FREE)),
                measured_row(orbit, campaign, priors),
            ]
            root = np.linalg.inv(triangle_of(np.vstack(left)))
            rows.append(_bounded(by_session((orbital[is_possible] - shared @ absorbed) @ root)))
            changes = _bounded(changes @ root)
            within.append(changes.mT @ changes)
            masses.append(root[-2] - root[-1])  # MTOT − M2

        information, directions = np.linalg.eigh(shared.T @ shared)
        self._shared = by_session(shared @ directions[:, information > _UNTOUCHED])
        self._orbital, self._within = np.array(rows), np.array(within)
        self._split = self._shared.shape[-1]
        self._mass = np.pad(masses, ((0, 0), (self._split, 0)))
        self.chosen = chosen.copy()
        self._set(np.tile(np.eye(self._mass.shape[1]), (len(binaries), 1, 1)))

    @property
    def sigma_mp(self) -> NDArray:
        """Each binary's mass error, with the chosen sessions."""
        return np.sqrt(self._variance)

    def improve(self) -> None:
        """Exchange sessions while that lowers the geometric mean of the binaries' mass errors."""
        count, free = int(self.chosen.sum()), int((~self.chosen).sum())
        batch, depth, moves = min(math.ceil(count / _BATCHES), free), 1, 0
        while 0 < batch * depth <= free and depth <= _DEEPEST and moves < _MOST_MOVES:
            chosen, information = self.chosen.copy(), self._information
            moves += 2 * depth
            if self._excursion(depth, batch) > _WORTHWHILE:
                depth = 1
                continue
            self.chosen = chosen
            self._set(information)
            batch, depth = (batch // 2, 1) if batch > 1 else (1, depth + 1)

    def toggle(self, sessions: NDArray) -> None:
        """Add the sessions that are not chosen, and remove those that are."""
        signs = np.where(self.chosen[sessions], -1.0, 1.0)[:, None, None]
        rows, orbit = self._rows(sessions), slice(self._split, None)
        flat = len(rows), -1, rows.shape[-1]
        information = self._information + (signs * rows).reshape(flat).mT @ rows.reshape(flat)
        information[:, orbit, orbit] += (signs * self._within[:, sessions]).sum(axis=1)
        self.chosen[sessions] ^= True
        self._set(information)

    def _excursion(self, depth: int, batch: int) -> float:
        """Add batches of sessions and remove as many. Return by how much ln σ has fallen."""
        before = np.log(self.sigma_mp).mean()
        try:
            for sign in [1] * depth + [-1] * depth:
                self.toggle(self._best(sign, batch))
        except np.linalg.LinAlgError:  # the fit could not spare the sessions that were removed
            return -math.inf
        return float(before - np.log(self.sigma_mp).mean())

    def _set(self, information: NDArray) -> None:
        self._information, self._covariance = information, np.linalg.inv(information)
        self._pull = np.einsum("bij,bj->bi", self._covariance, self._mass)
        variance = (self._pull * self._mass).sum(axis=-1)
        self._variance = np.where(variance > 0, variance, np.inf)

    def _rows(self, sessions: NDArray) -> NDArray:
        orbital = self._orbital[:, sessions]
        shared = np.broadcast_to(self._shared[sessions], (*orbital.shape[:-1], self._split))
        return np.concatenate([shared, orbital], axis=-1)

    def _best(self, sign: int, count: int) -> NDArray:
        """Return the sessions that are the best to add (+1) or to remove (−1)."""
        allowed = np.flatnonzero(self.chosen == (sign < 0))
        ranked = allowed[np.argsort(-sign * self._promise()[allowed])]
        shortlist = ranked[: max(_SHORTLIST, count)]
        if len(shortlist) == count:
            return shortlist
        return shortlist[np.argsort(self._log_variance_with(shortlist, sign))[:count]]

    def _promise(self) -> NDArray:
        """Return Σ uᵀSu/σ² over the binaries: what each session is worth, to first order."""
        shared, orbital = np.split(self._pull / self.sigma_mp[:, None], [self._split], axis=1)
        binaries, sessions, rows, size = self._orbital.shape
        overlap = shared @ self._shared.reshape(sessions * rows, -1).T
        overlap += (self._orbital.reshape(binaries, -1, size) @ orbital[..., None])[..., 0]
        pairs = (orbital[:, None] * orbital[..., None]).reshape(binaries, -1, 1)
        within = self._within.reshape(binaries, sessions, -1) @ pairs
        return (overlap**2).sum(axis=0).reshape(sessions, rows).sum(axis=1) + within.sum((0, 2))

    def _log_variance_with(self, sessions: NDArray, sign: int) -> NDArray:
        """Return Σ ln σ² over the binaries, if each session alone is added or removed."""
        rows, within = self._rows(sessions), self._within[:, sessions]
        own, orbit = rows.shape[2], np.eye(rows.shape[-1])[self._split :]
        picks = np.concatenate([rows, np.broadcast_to(orbit, (*rows.shape[:2], *orbit.shape))], 2)
        weights = np.tile(np.eye(picks.shape[2]), (*rows.shape[:2], 1, 1))
        weights[..., own:, own:] = within
        spread = picks @ self._covariance[:, None] @ picks.mT
        overlap = picks @ self._pull[:, None, :, None]
        damping = np.eye(picks.shape[2]) + sign * weights @ spread
        change = (overlap * np.linalg.solve(damping, weights @ overlap)).sum(axis=(2, 3))
        variance = self._variance[:, None] - sign * change
        return np.log(np.where((change >= 0) & (variance > 0), variance, np.inf)).sum(axis=0)


def _bounded(rows: NDArray) -> NDArray:
    """Return rows[session], scaled down where a session tells vastly more than the first choice."""
    size = np.sqrt(np.einsum("sij,sij->s", rows, rows))
    return rows / np.maximum(size / _LARGEST_ROWS, 1.0)[:, None, None]
