"""A proposal that lets one peak of a mixture pass another.

The peaks are numbered in the order of their means. When a broad, light peak passes a narrow one,
the distribution hardly changes but every hyperparameter jumps, so no small step gets there, and a
chain of three peaks would miss some of its posterior. This proposal moves one mean and renumbers.

The step is symmetric in (means, widths, shares), so it is accepted by the ratio of the likelihood
times the prior's density in those terms.
"""

import numpy as np
from scipy.special import ndtr, ndtri

from psrdash.population.model.mixtures import COMPONENT_NAMES, Floats
from psrdash.population.model.prior import Prior


class LabelSwap:
    """Proposes points in the sampler's coordinates z, for one quantity's mixture."""

    def __init__(self, prior: Prior, quantity: str) -> None:
        self._prior, self._block = prior, prior.blocks[quantity]
        self._fractions, self._means, self._widths = (
            [prior.names.index(name) for name in names if name in prior.names]
            for names in COMPONENT_NAMES[quantity]
        )

    @property
    def possible(self) -> bool:
        """Whether the mixture has two peaks that are free to move."""
        return len(self._means) > 1

    def propose(self, points: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Return the block's new coordinates, and what to add to the log odds of accepting them."""
        old = self._prior.transform(ndtr(points))
        new = self._moved(old, rng)
        unit = self._prior.to_unit_cube(new)[:, self._block]
        allowed = np.asarray(((unit > 0) & (unit < 1)).all(axis=1))
        before = points[:, self._block]
        after = np.where(allowed[:, None], ndtri(unit), before)
        new = np.where(allowed[:, None], new, old)
        # The sampler's own ratio holds the prior's density in z, which this replaces.
        correction = self._log_prior(new) - self._log_prior(old)
        correction += 0.5 * np.sum(after**2 - before**2, axis=1)
        return after, np.where(allowed, correction, -np.inf)

    def _moved(self, values: Floats, rng: np.random.Generator) -> Floats:
        means, widths = values[:, self._means], values[:, self._widths]
        chosen = np.arange(len(values)), rng.integers(len(self._means), size=len(values))
        means[chosen] += widths[chosen] * rng.standard_normal(len(values))
        order = chosen[0][:, None], np.argsort(means, axis=1)
        shares = -np.diff(self._unclaimed(values), append=0.0)[order]
        moved = values.copy()
        moved[:, self._means], moved[:, self._widths] = means[order], widths[order]
        moved[:, self._fractions] = (shares / np.cumsum(shares[:, ::-1], axis=1)[:, ::-1])[:, :-1]
        return moved

    def _unclaimed(self, values: Floats) -> Floats:
        """Return the share that the earlier peaks leave to each peak and those after it."""
        left = np.cumprod(1 - values[:, self._fractions], axis=1)
        return np.hstack([np.ones((len(values), 1)), left])

    def _log_prior(self, values: Floats) -> Floats:
        """Return the log density in means, widths and shares: a fraction is of what is left."""
        spans = self._prior.spans(values)[:, self._means]
        return -np.log(spans).sum(axis=1) - np.log(self._unclaimed(values)[:, :-1]).sum(axis=1)
