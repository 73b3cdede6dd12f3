"""Whether a chain has run long enough."""

from dataclasses import dataclass

import numpy as np
from emcee.autocorr import integrated_time

from psrdash.population.model.mixtures import Floats
from psrdash.results import FromText, Result

SHORTEST_CHAIN_TAUS = 20
LARGEST_TAU_DRIFT = 0.25
LARGEST_HALVES_GAP = 4.0  # standard errors; chance exceeds it in one fit of a thousand


@dataclass(frozen=True)
class Convergence(Result):
    """The state of a chain after its burn-in.

    Attributes:
        tau: each parameter's autocorrelation time, in steps.
        tau_drift: how much the longest τ grew over the last third of the chain, as a fraction.
        halves_gap: the largest difference between the two halves' means, in standard errors.
        stuck: the number of walkers that some parameter held still for half of the chain.
    """

    steps: int
    walkers: int
    tau: Floats
    tau_drift: float
    halves_gap: float
    stuck: int
    target_ess: int

    failures = FromText("fit:failures")

    @classmethod
    def of(cls, chain: Floats, target_ess: int) -> "Convergence":
        """Examine a chain of shape (step, walker, parameter)."""
        steps, walkers, _ = chain.shape
        tau = autocorrelation_time(chain)
        drift = tau.max() / autocorrelation_time(chain[: 2 * steps // 3]).max() - 1
        early, late = (half.mean(axis=(0, 1)) for half in np.array_split(chain, 2))
        standard_error = 2 * chain.std(axis=(0, 1)) * np.sqrt(tau / (steps * walkers))
        gap = np.max(np.abs(late - early) / np.maximum(standard_error, np.finfo(float).eps))
        stuck = int(np.sum(_longest_rest(chain) >= steps / 2))
        return cls(steps, walkers, tau, float(drift), float(gap), stuck, target_ess)

    @property
    def ess(self) -> Floats:
        """Each parameter's effective sample size: how many independent draws it is worth."""
        return self.steps * self.walkers / self.tau

    @property
    def steps_needed(self) -> int:
        """The length at which the chain would be long enough, if τ stayed as it is."""
        return int(self.tau.max() * taus_needed(self.target_ess, self.walkers)) + 1

    @property
    def sluggish(self) -> bool:
        """Whether the chain mixes so badly that starting afresh from it is likely to be quicker."""
        return bool(self.stuck or self.steps < SHORTEST_CHAIN_TAUS / 2 * self.tau.max())

    @property
    def tau_settled(self) -> bool:
        """Whether the chain is many τ long, and τ has stopped growing."""
        taus = self.steps / self.tau.max()
        return bool(taus >= SHORTEST_CHAIN_TAUS and self.tau_drift <= LARGEST_TAU_DRIFT)

    @property
    def converged(self) -> bool:
        """Whether the chain passes every test."""
        steady = self.tau_settled and self.halves_gap <= LARGEST_HALVES_GAP and not self.stuck
        return bool(steady and self.ess.min() >= self.target_ess)


def taus_needed(target_ess: int, walkers: int) -> float:
    """Return how many autocorrelation times long a chain must be."""
    return max(target_ess / walkers, SHORTEST_CHAIN_TAUS)


def autocorrelation_time(chain: Floats) -> Floats:
    """Return each parameter's τ for a chain of shape (step, walker, parameter).

    The walkers are joined end to end and so share one mean. Measured each about its own mean,
    walkers that sit in different places would look well mixed, and a stuck one would give NaN.
    """
    joined = chain.transpose(1, 0, 2).reshape(-1, chain.shape[2])
    return np.maximum(integrated_time(joined, tol=0, has_walkers=False), 1.0)


def _longest_rest(chain: Floats) -> Floats:
    """Return the most steps for which each walker kept any one parameter unchanged."""
    steps = np.arange(1, len(chain))[:, None, None]
    last_move = np.maximum.accumulate(np.where(chain[1:] != chain[:-1], steps, 0))
    return (steps - last_move).max(axis=(0, 2))
