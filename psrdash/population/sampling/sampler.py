"""Sample the hyperparameters with emcee until the chain has converged.

The walkers move in coordinates z in which the prior is a unit normal, so that no bound is ever
met and a parameter that presses against one still has a rounded posterior. They start from the
prior while the likelihood is turned up by stages, which finds the main mode without an optimiser.
The proposals are learnt during burn-in only: every draw that is kept comes from one fixed kernel.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import emcee
import numpy as np
from scipy.special import ndtr

from psrdash.population.model.mixtures import Floats
from psrdash.population.model.prior import Prior
from psrdash.population.sampling.convergence import Convergence, taus_needed
from psrdash.population.sampling.evidence import Evidence
from psrdash.population.sampling.move import BlockSweep
from psrdash.population.settings import FitSettings
from psrdash.progress import Progress, silent

_FIRST_STAGE_PULSARS = 0.2  # the data first count as so many pulsars, which the prior outweighs
_PRIOR_POINTS = 500  # from which the first proposals are learnt
_STAGE_STEPS = 3
_STAGE_RATIO = 1.5
_SETTLING_STEPS = (6, 12, 20)
_FIRST_CHECK_STEPS = 60
_USUAL_TAU = 3
_REPORT_EVERY_STEPS = 3
_PREVIEW_STEPS = 150
_PREVIEW_WALKERS = 4


@dataclass(frozen=True, eq=False)
class Chain:
    """Hyperparameters (step, walker, parameter) after burn-in, and ln p(d|Λ) at each.

    A file thins the chain, and so keeps the `evidence` that the whole of it gave.
    """

    values: Floats = field(repr=False)
    log_likelihood: Floats = field(repr=False)
    convergence: Convergence
    evidence: Evidence | None = None

    def draws(self, count: int) -> Floats:
        """Return up to so many draws (draw, parameter), spread over all walkers and steps."""
        joined = self.values.transpose(1, 0, 2).reshape(-1, self.values.shape[2])
        return joined[np.linspace(0, len(joined) - 1, min(count, len(joined))).astype(int)]


@dataclass(frozen=True)
class Preview:
    """A running chain: where every walker is now, and the paths (step, walker, name) of a few."""

    prior: Prior
    latest: Floats
    steps: Floats
    traces: Floats


def sample_posterior(
    log_likelihood: Callable[[Floats], Floats],
    settings: FitSettings,
    pulsars: int,
    progress: Progress = silent,
) -> Chain:
    """Return a chain for a log likelihood of hyperparameters with shape (walker, parameter)."""
    run = _Run(log_likelihood, settings, progress)
    run.warm_up(first_power=_FIRST_STAGE_PULSARS / pulsars)
    return run.converge()


class _Run:
    """One ensemble of walkers, and the history that its proposals are learnt from."""

    def __init__(
        self, log_likelihood: Callable[[Floats], Floats], settings: FitSettings, progress: Progress
    ) -> None:
        self.log_likelihood, self.settings, self.progress = log_likelihood, settings, progress
        self.prior = settings.prior
        self.rng = np.random.default_rng(settings.seed)
        self.move = BlockSweep(self.prior, self.rng)
        self.position = self.rng.standard_normal((settings.walkers, len(self.prior.names)))
        self.traces: list[Floats] = []
        self.expected_steps = 0.0

    def warm_up(self, first_power: float) -> None:
        """Carry the walkers from the prior to the posterior, learning the proposals on the way."""
        count = math.ceil(-math.log(first_power) / math.log(_STAGE_RATIO))
        stages = [(power, _STAGE_STEPS) for power in np.geomspace(first_power, 1, count)]
        stages += [(1.0, steps) for steps in _SETTLING_STEPS]
        sampling = _USUAL_TAU * taus_needed(self.settings.ess, self.settings.walkers)
        sampling = min(max(sampling, 1.5 * _FIRST_CHECK_STEPS), self.settings.max_steps)
        self.expected_steps = sum(steps for _, steps in stages) + sampling
        self.move.learn(self.rng.standard_normal((_PRIOR_POINTS, len(self.prior.names))))
        for power, steps in stages:
            sampler = self._sampler(power)
            self._advance(sampler, steps, "Warming up")
            self.move.learn(sampler.get_chain(flat=True))

    def converge(self) -> Chain:
        """Sample in stretches of growing length, until one ends converged or steps run out."""
        sampler, goal, stage = self._sampler(1.0), _FIRST_CHECK_STEPS, "Sampling"
        last_step = len(self.traces) + self.settings.max_steps
        while True:
            stretch = min(goal - sampler.iteration, last_step - len(self.traces))
            self._advance(sampler, stretch, stage)
            points = sampler.get_chain()
            values = self._hyperparameters(points)
            convergence = Convergence.of(values, self.settings.ess)
            steps_left = last_step - len(self.traces)
            if convergence.converged or not steps_left:
                return Chain(values, sampler.get_log_prob() - _log_prior(points), convergence)
            # A tenth to spare, as τ is noisy; and at least a quarter more, so that checks are few.
            needed = max(1.1 * convergence.steps_needed, 1.25 * goal)
            goal = int(min(needed, 2 * goal))
            if convergence.sluggish and steps_left >= 2 * goal:
                # Better proposals make another Markov chain, so what came before is burn-in.
                self.move.learn(sampler.get_chain(flat=True))
                sampler, needed = self._sampler(1.0), 1.5 * goal
            self.expected_steps = min(len(self.traces) - sampler.iteration + needed, last_step)
            stage = f"Sampling, effective sample size {convergence.ess.min():,.0f}"

    def _hyperparameters(self, points: Floats) -> Floats:
        return self.prior.transform(ndtr(points))

    def _sampler(self, power: float) -> emcee.EnsembleSampler:
        def log_posterior(points: Floats) -> Floats:
            return _log_prior(points) + power * self.log_likelihood(self._hyperparameters(points))

        walkers, dimensions = self.position.shape
        sampler = emcee.EnsembleSampler(
            walkers, dimensions, log_posterior, moves=self.move, vectorize=True
        )
        sampler.log_prob_fn = log_posterior  # emcee's wrapper prints every walker on Ctrl-C
        return sampler

    def _advance(self, sampler: emcee.EnsembleSampler, steps: int, stage: str) -> None:
        for state in sampler.sample(self.position, iterations=steps, skip_initial_state_check=True):
            self.position = state.coords
            self.traces.append(state.coords[:_PREVIEW_WALKERS].copy())
            if len(self.traces) % _REPORT_EVERY_STEPS == 0:
                self.progress(len(self.traces) / self.expected_steps, stage, self._preview())

    def _preview(self) -> Preview:
        stride = math.ceil(len(self.traces) / _PREVIEW_STEPS)
        return Preview(
            self.prior,
            self._hyperparameters(self.position),
            np.arange(0.0, len(self.traces), stride),
            self._hyperparameters(np.array(self.traces[::stride])),
        )


def _log_prior(points: Floats) -> Floats:
    return -0.5 * np.sum(points**2, axis=-1)
