"""A mixture of Gaussians fitted to a chain, from which the sampler proposes fresh points."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from psrdash.population.model.mixtures import Floats

_MOST_POINTS = 3000
_POINTS_PER_COMPONENT = 150
_MOST_COMPONENTS = 8
_FITTING_STEPS = 15
# A proposal with thinner tails than its target traps the walkers that reach them.
_TAIL_SHARE, _TAIL_VARIANCE, _PRIOR_SHARE = 0.10, 3.0, 0.02


@dataclass(frozen=True)
class GaussianMixture:
    """Components with shapes (k,), (k, dimension) and (k, dimension, dimension)."""

    shares: Floats
    means: Floats
    covariances: Floats

    @classmethod
    def fitted(cls, points: Floats, rng: np.random.Generator) -> "GaussianMixture":
        """Fit points by expectation maximisation, then add wide tails and the unit normal prior."""
        points = rng.choice(points, min(len(points), _MOST_POINTS), replace=False)
        dimension = points.shape[1]
        count = int(np.clip(len(points) // _POINTS_PER_COMPONENT, 1, _MOST_COMPONENTS))
        overall = np.cov(points.T) + 1e-12 * np.eye(dimension)
        core = cls(np.full(count, 1 / count), points[:count], np.tile(overall / 2, (count, 1, 1)))
        for _ in range(_FITTING_STEPS):
            core = core._improved(points, overall)
        core_share = 1 - _TAIL_SHARE - _PRIOR_SHARE
        return cls(
            np.concatenate([core_share * core.shares, _TAIL_SHARE * core.shares, [_PRIOR_SHARE]]),
            np.concatenate([core.means, core.means, np.zeros((1, dimension))]),
            np.concatenate(
                [core.covariances, _TAIL_VARIANCE * core.covariances, [np.eye(dimension)]]
            ),
        )

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        """Return random points."""
        component = np.searchsorted(np.cumsum(self.shares[:-1]), rng.random(size))
        noise = rng.standard_normal((size, self.means.shape[1], 1))
        return self.means[component] + (self._roots[component] @ noise)[..., 0]

    def log_density(self, points: Floats) -> Floats:
        """Return the log density at each point, up to a constant."""
        return np.logaddexp.reduce(self._log_terms(points), axis=0)

    @cached_property
    def _roots(self) -> Floats:
        return np.asarray(np.linalg.cholesky(self.covariances), dtype=float)

    @cached_property
    def _whitening(self) -> tuple[Floats, Floats]:
        inverses = np.asarray(np.linalg.inv(self._roots), dtype=float)
        return inverses, np.log(self.shares) + np.linalg.slogdet(inverses)[1]

    def _log_terms(self, points: Floats) -> Floats:
        inverses, log_heights = self._whitening
        white = inverses @ (points.T - self.means[:, :, None])
        return log_heights[:, None] - 0.5 * np.einsum("kdn,kdn->kn", white, white)

    def _improved(self, points: Floats, overall: Floats) -> "GaussianMixture":
        terms = self._log_terms(points)
        membership = np.exp(terms - terms.max(axis=0)) + 1e-12
        membership /= membership.sum(axis=0)
        counts = membership.sum(axis=1)
        means = membership @ points / counts[:, None]
        offsets = points.T - means[:, :, None]
        scatter = (offsets * membership[:, None, :]) @ offsets.transpose(0, 2, 1)
        # A few imaginary points from the whole chain stop a component collapsing on a repeated one.
        imaginary = points.shape[1]
        covariances = (scatter + imaginary * overall) / (counts + imaginary)[:, None, None]
        return GaussianMixture(counts / len(points), means, covariances)
