"""What each of many possible epochs would add to a campaign, for choosing them one by one.

The candidates' rows V are kept in coordinates where the parameters' covariance is the identity,
and the pulsar's mass is the direction g. Then σ² = g·g, and observing a row v leaves
σ² − (v·g)²/(1 + v·v). Potter's square-root update restores those coordinates after each choice.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_triangular
from scipy.linalg.blas import dgemm

from psrdash.errors import InputError
from psrdash.timing.noise.campaign import Segment, TimingCampaign
from psrdash.timing.noise.design import MAX_ENTRIES, new_design
from psrdash.timing.noise.errors import triangle_of
from psrdash.timing.noise.orbital import OrbitalDelays, extra_priors
from psrdash.timing.orbit import FITTED, orbit_of
from psrdash.values.binary import Binary

_FREE = 1e-11  # the weight of a free parameter's prior, as a part of its largest entry


class Candidates:
    """Possible epochs, in order of time, and the mass errors of some binaries as they are added.

    A greedy choice needs a campaign that already constrains the orbit: with nothing in hand, start
    from a few dozen evenly spread epochs.

    Attributes:
        mjd: the candidates' dates.
    """

    def __init__(
        self, binaries: Sequence[Binary], campaign: TimingCampaign, possible: Segment
    ) -> None:
        """Prepare the rows of a `planned_segment` whose epochs might join a campaign."""
        design = new_design((*campaign.segments, possible), campaign.model, campaign.sky_deg)
        is_possible, nuisance = design.segment == len(campaign.segments), design.nuisance()
        self.mjd, epoch = np.unique(design.mjd[is_possible], return_inverse=True)
        if len(binaries) * len(epoch) * nuisance.shape[1] > MAX_ENTRIES:
            raise InputError("There are too many possible epochs. Offer fewer, or fewer binaries.")
        place = np.arange(len(epoch)) - np.searchsorted(epoch, epoch)
        rows, masses = [], []
        for orbit in map(orbit_of, binaries):
            priors = extra_priors(orbit, campaign)
            delays = OrbitalDelays(orbit, campaign, design.barycentric_mjd).relativistic(priors)
            orbital = design.whitened(delays.T)
            widths = np.array([*priors.values(), *FITTED * [np.inf]])
            weights = np.maximum(1 / widths, _FREE * np.abs(orbital).max(axis=0))
            weights[weights == 0] = _FREE
            columns = np.hstack([nuisance, orbital / weights])
            size = columns.shape[1]
            triangle = triangle_of(np.vstack([columns[~is_possible], np.eye(size)]))
            mass = np.append(np.zeros(size - 2), np.array([1, -1]) / weights[-2:])  # MTOT − M2
            masses.append(solve_triangular(triangle, mass, trans="T"))
            own = np.zeros((len(self.mjd), place.max() + 1, size))
            own[epoch, place] = solve_triangular(triangle, columns[is_possible].T, trans="T").T
            rows.append(own)
        self._rows, self._mass = np.array(rows), np.array(masses)

    @property
    def sigma_mp(self) -> NDArray:
        """Each binary's mass error, with the epochs added so far."""
        return np.linalg.norm(self._mass, axis=-1)

    def sigma_mp_with_each(self) -> NDArray:
        """Return out[binary, candidate]: the mass error if that one epoch is added next."""
        count = self._rows.shape[2]
        # An epoch's rows are taken in turn, each net of those before it.
        gram = np.einsum("bcik,bcjk->bcij", self._rows, self._rows) + np.eye(count)
        overlap = np.einsum("bcik,bk->bci", self._rows, self._mass)
        variance = self.sigma_mp[:, None] ** 2
        for i in range(count):
            pivot = np.maximum(gram[..., i, i], 1.0)
            variance = variance - overlap[..., i] ** 2 / pivot
            share = gram[..., i] / pivot[..., None]
            overlap = overlap - share * overlap[..., [i]]
            gram = gram - share[..., None] * gram[..., [i], :]
        return np.sqrt(np.maximum(variance, 0.0))

    def add(self, candidate: int) -> None:
        """Observe an epoch. It stays a candidate, as a second observation at the same time."""
        for rows, mass in zip(self._rows, self._mass, strict=True):
            flat, chosen = rows.reshape(-1, len(mass)), rows[candidate].copy()
            _, lengths, directions = np.linalg.svd(chosen, full_matrices=False)
            shrunk = (1 - 1 / np.hypot(1, lengths))[:, None] * directions
            # In place: a temporary array of this size is slow to fill.
            dgemm(-1.0, shrunk.T, directions @ flat.T, 1.0, flat.T, overwrite_c=True)
            mass -= mass @ directions.T @ shrunk
