"""The emcee move: a sweep that renews one quantity's hyperparameters at a time.

The five distributions are tied together only by selection and by each pulsar's two masses, so
their blocks of two to nine hyperparameters are nearly independent. A fresh draw for one block,
from a density fitted to the burn-in, forgets the past at once; a random walk in all 19 dimensions
needs over a hundred steps to do that.

Each update is a Metropolis–Hastings step whose proposal is fixed by `learn`, so each satisfies
detailed balance, a sweep leaves the posterior unchanged, and the walkers are independent chains.
"""

import math
from typing import Any

import emcee
import numpy as np
from numpy.typing import NDArray

from psrdash.population.model.mixtures import Floats
from psrdash.population.model.prior import Prior
from psrdash.population.sampling.label_swap import LabelSwap
from psrdash.population.sampling.proposal import GaussianMixture


class BlockSweep(emcee.moves.Move):
    """Give each block some rounds of a fresh draw, a differential-evolution step and a swap.

    Every walker moves at once: emcee's own moves accept or reject in a Python loop.
    """

    def __init__(self, prior: Prior, rng: np.random.Generator) -> None:
        self._blocks = [np.array(block) for block in prior.blocks.values()]
        self._overtakings = [LabelSwap(prior, quantity) for quantity in prior.blocks]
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
        blocks = zip(self._blocks, self._proposals, self._overtakings, strict=True)
        for block, proposal, overtaking in blocks:
            # The larger a block, the worse its proposal fits and the more rounds it needs.
            for turn in range(math.ceil(len(block) ** 2 / 13)):
                self._update(model, state, block, *self._redraw(state.coords[:, block], proposal))
                self._update(model, state, block, self._walk(state.coords[:, block], block), 0.0)
                if overtaking.possible and turn % 2 == 0:
                    self._update(model, state, block, *overtaking.propose(state.coords, self._rng))
        return state, (state.coords != before).any(axis=1)

    def _redraw(self, old: Floats, proposal: GaussianMixture) -> tuple[Floats, Floats]:
        """Return fresh points, and the log of the Hastings ratio q(old)/q(new)."""
        new = proposal.draw(len(old), self._rng)
        log_q = proposal.log_density(np.concatenate([old, new]))
        return new, log_q[: len(old)] - log_q[len(old) :]

    def _walk(self, old: Floats, block: NDArray[np.intp]) -> Floats:
        """Step along the difference of two archived points, as likely one way as the other."""
        first, second = self._archive[self._rng.integers(len(self._archive), size=(2, len(old)))]
        scale = 2.38 / math.sqrt(2 * len(block)) * self._rng.lognormal(-0.5, 0.6, (len(old), 1))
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
