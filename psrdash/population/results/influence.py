"""Which pulsars move a hyperparameter most, without fitting again.

Weighting each posterior draw by ξ/L_i removes pulsar i. That fails when a few draws take all the
weight, because the posterior without the pulsar lies where the chain never went. The shape k of a
Pareto law fitted to the largest weights tells: above 0.7 the answer is unreliable (Vehtari et al.,
"Pareto smoothed importance sampling"). It also fails, and k need not show it, for a pulsar so much
heavier than the rest that the chain never tried the lower cut-offs that they would allow.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from psrdash.population.fit import Fit
from psrdash.population.model.library.paper import MAXIMUM_MASS
from psrdash.population.model.mixtures import Floats
from psrdash.population.model.sample import QUANTILE_LEVELS
from psrdash.results import Result
from psrdash.values.units import table_of

LARGEST_PARETO_SHAPE = 0.7
FEWEST_EFFECTIVE_DRAWS = 100
MOST_INFLUENTIAL = 10  # how many pulsars a chart or a report names
_MOST_DRAWS = 16_000
_MOST_WEIGHTS = 4_000_000
_LARGEST_UNSEEN_SIGMAS = 0.25


@dataclass(frozen=True)
class Influence(Result):
    """What leaving out each pulsar does to the posterior means.

    Attributes:
        shifts: for each hyperparameter, every pulsar's change in units of the posterior's σ.
    """

    names: tuple[str, ...]
    shifts: dict[str, Floats]
    pareto_shape: Floats
    effective_draws: Floats
    holds_up_cutoff: NDArray[np.bool_]

    @property
    def reliable(self) -> NDArray[np.bool_]:
        """Whether each pulsar's reweighting can be trusted."""
        enough = self.effective_draws >= FEWEST_EFFECTIVE_DRAWS
        return enough & (self.pareto_shape <= LARGEST_PARETO_SHAPE) & ~self.holds_up_cutoff

    def leaders(self, name: str, count: int) -> NDArray[np.intp]:
        """Return the indices of the pulsars that move a hyperparameter most, largest first."""
        return np.argsort(-np.abs(self.shifts[name]))[:count]

    def to_table(self) -> Any:
        """Return a row for each pulsar, with its shift of each hyperparameter in σ."""
        trust = {"reliable": self.reliable, "pareto_shape": self.pareto_shape}
        return table_of({"name": self.names, **trust, **self.shifts})


def leave_one_out(fit: Fit) -> Influence:
    """Return every pulsar's influence on every hyperparameter."""
    draws = fit.chain.draws(min(_MOST_DRAWS, _MOST_WEIGHTS // len(fit.sample)))
    log_weights = -fit.likelihood.by_pulsar(draws)
    weights = np.exp(log_weights - log_weights.max(axis=1, keepdims=True))
    weights /= weights.sum(axis=1, keepdims=True)
    shifts = weights @ ((draws - draws.mean(axis=0)) / draws.std(axis=0))
    return Influence(
        fit.sample.names,
        dict(zip(fit.prior.names, shifts.T, strict=True)),
        np.array([pareto_shape(row) for row in weights]),
        1 / np.sum(weights**2, axis=1),
        _holds_up_cutoff(fit),
    )


def _holds_up_cutoff(fit: Fit) -> NDArray[np.bool_]:
    lowest_masses = fit.sample.mp_quantiles[:, np.searchsorted(QUANTILE_LEVELS, 0.025)]
    allowed = max(np.sort(lowest_masses)[-2], fit.prior.parameters[MAXIMUM_MASS.name].bounds[0])
    return lowest_masses > allowed + _LARGEST_UNSEEN_SIGMAS * fit.values(MAXIMUM_MASS.name).std()


def pareto_shape(weights: Floats) -> float:
    """Return the shape k of the weights' upper tail, by Zhang and Stephens's estimator."""
    size = math.ceil(min(len(weights) / 5, 3 * math.sqrt(len(weights))))
    threshold, *tail = np.sort(weights)[-size - 1 :]
    excess = np.array(tail) - threshold
    if (quartile := excess[int(size / 4 + 0.5) - 1]) <= 0:
        return math.inf
    trials = 30 + int(math.sqrt(size))
    rates = 1 / excess[-1] + (1 - np.sqrt(trials / (np.arange(trials) + 0.5))) / (3 * quartile)
    shapes = np.log1p(-rates[:, None] * excess).mean(axis=1)
    profile = size * (np.log(-rates / shapes) - shapes - 1)
    rate = np.average(rates, weights=np.exp(profile - profile.max()))
    return float(np.log1p(-rate * excess).mean())
