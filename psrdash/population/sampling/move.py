"""The emcee move: a sweep that renews one mixture's hyperparameters at a time.

A model's mixtures are tied together only by selection and by each pulsar's two masses, so
their blocks of two to nine hyperparameters are nearly independent. A fresh draw for one block,
from a density fitted to the burn-in, forgets the past at once; a random walk in all 19 dimensions
needs over a hundred steps to do that.

Each update is a Metropolis–Hastings step whose proposal is fixed by `learn`, so each satisfies
detailed balance, a sweep leaves the posterior unchanged, and the walkers are independent chains.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import emcee
import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from psrdash.population.model.mixtures import Floats
from psrdash.population.model.parts import Peaks
from psrdash.population.model.prior import Prior

# A proposal fits worse the more covariances it has to learn, d² for a block of d. This empirical
# rate gives a period one round, eccentricity and the companion two, and two pulsar peaks three.
_COVARIANCES_PER_ROUND = 13
# Over √(2d), the best step for a Gaussian target (ter Braak 2006), as in emcee's `DEMove`.
_BEST_STEP = 2.38
# The mean and width of the log of a factor on it: a curved posterior needs shorter steps too.
_LOG_JITTER = (-0.5, 0.6)

_MOST_POINTS = 3000
_POINTS_PER_COMPONENT = 150
_MOST_COMPONENTS = 8
_FITTING_STEPS = 15
# A proposal with thinner tails than its target traps the walkers that reach them.
_TAIL_SHARE, _TAIL_VARIANCE, _PRIOR_SHARE = 0.10, 3.0, 0.02


@dataclass(frozen=True)
class GaussianMixture:
    """A source of fresh points, with fields of shapes (k,), (k, d) and (k, d, d)."""

    shares: Floats
    means: Floats
    covariances: Floats

    @classmethod
    def fitted(cls, points: Floats, rng: np.random.Generator) -> "GaussianMixture":
        """Fit points by expectation maximisation, then add wide tails and the unit normal prior."""
        points = rng.choice(points, min(len(points), _MOST_POINTS), replace=False)
        dimension = points.shape[1]
        count = int(np.clip(len(points) // _POINTS_PER_COMPONENT, 1, _MOST_COMPONENTS))
        overall = np.atleast_2d(np.cov(points.T)) + 1e-12 * np.eye(dimension)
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


class LabelSwap:
    """Lets one peak of a quantity's mixture pass another, in the sampler's coordinates z.

    The peaks are numbered in the order of their means. When a broad, light peak passes a narrow
    one, the distribution hardly changes but every hyperparameter jumps, so no small step gets
    there, and a chain of three peaks would miss some of its posterior. This proposal moves one mean
    and renumbers. The step is symmetric in (means, widths, shares), so it is accepted by the ratio
    of the likelihood times the prior's density in those terms.
    """

    def __init__(self, prior: Prior, law: Peaks, block: Sequence[int]) -> None:
        self._prior, self._block = prior, block
        self._fractions, self._means, self._widths = map(
            prior.columns, (law.fractions, law.means, law.widths)
        )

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


class BlockSweep(emcee.moves.Move):
    """Give each block some rounds of a fresh draw, a differential-evolution step and a swap.

    Every walker moves at once: emcee's own moves accept or reject in a Python loop.
    """

    def __init__(self, prior: Prior, rng: np.random.Generator) -> None:
        blocks, movable = prior.model.blocks(), [w for w in prior.model.laws if len(w.means) > 1]
        self._blocks = [np.array(prior.columns(block)) for block in blocks]
        self._swaps = [
            [
                LabelSwap(prior, law, prior.columns(block))
                for law in movable
                if law.means[0] in block
            ]
            for block in blocks
        ]
        self._rng = rng

    def learn(self, points: Floats) -> None:
        """Fix the proposals from points of shape (point, parameter)."""
        self._archive = points.copy()
        self._proposals = [
            GaussianMixture.fitted(points[:, block], self._rng) for block in self._blocks
        ]

    def propose(self, model: Any, state: emcee.State) -> tuple[emcee.State, NDArray[np.bool_]]:
        """Advance every walker by one sweep, as emcee asks of a move."""
        before = state.coords.copy()
        blocks = zip(self._blocks, self._proposals, self._swaps, strict=True)
        for block, proposal, swaps in blocks:
            for turn in range(math.ceil(len(block) ** 2 / _COVARIANCES_PER_ROUND)):
                self._update(model, state, block, *self._redraw(state.coords[:, block], proposal))
                self._update(model, state, block, self._walk(state.coords[:, block], block), 0.0)
                for swap in swaps if turn % 2 == 0 else ():
                    self._update(model, state, block, *swap.propose(state.coords, self._rng))
        return state, (state.coords != before).any(axis=1)

    def _redraw(self, old: Floats, proposal: GaussianMixture) -> tuple[Floats, Floats]:
        """Return fresh points, and the log of the Hastings ratio q(old)/q(new)."""
        new = proposal.draw(len(old), self._rng)
        log_q = proposal.log_density(np.concatenate([old, new]))
        return new, log_q[: len(old)] - log_q[len(old) :]

    def _walk(self, old: Floats, block: NDArray[np.intp]) -> Floats:
        """Step along the difference of two archived points, as likely one way as the other."""
        first, second = self._archive[self._rng.integers(len(self._archive), size=(2, len(old)))]
        jitter = self._rng.lognormal(*_LOG_JITTER, (len(old), 1))
        scale = _BEST_STEP / math.sqrt(2 * len(block)) * jitter
        return old + scale * (first - second)[:, block]

    def _update(
        self,
        model: Any,
        state: emcee.State,
        block: NDArray[np.intp],
        new: Floats,
        log_hastings: Floats | float,
    ) -> None:
        trial = state.coords.copy()
        trial[:, block] = new
        log_prob = model.log_prob_fn(trial)
        log_odds = log_prob - state.log_prob + log_hastings
        accepted = log_odds > -self._rng.standard_exponential(len(trial))
        state.coords[accepted] = trial[accepted]
        state.log_prob[accepted] = log_prob[accepted]
