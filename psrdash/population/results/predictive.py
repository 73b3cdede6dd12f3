"""What a fit says back about its own pulsars: could it have made them, and what do they weigh?"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from psrdash.population.fit import Fit
from psrdash.population.model.likelihood import cell_posteriors
from psrdash.population.model.log_mixture import UNRESOLVED_ECC
from psrdash.population.model.mixtures import AXES, Floats
from psrdash.population.model.population import Population
from psrdash.population.model.sample import MASS_GRIDS, MASS_STEP
from psrdash.population.results import summaries
from psrdash.population.results.summaries import CredibleBand
from psrdash.results import FromText, Result
from psrdash.values.units import table_of

SUSPECT_P_VALUE = 0.05
_DRAWS = 200
_POINTS = 400
_LEVELS = (0.16, 0.5, 0.84)


@dataclass(frozen=True)
class PredictiveCheck(Result):
    """Cumulative distributions of the real pulsars, and of as many drawn from the fit.

    `p_value` is the share of drawn samples that lie further from the fit than the real one, by
    the largest gap between cumulative distributions. Under 0.05, the model misses something.
    """

    predicted: CredibleBand
    observed: CredibleBand
    p_value: float

    sentence = FromText("fit:predictive_sentence")

    def to_table(self) -> Any:
        """Return the band of the predicted cumulative distribution, and the observed one."""
        table = self.predicted.to_table()
        table["observed"] = self.observed.median
        return table


@dataclass(frozen=True)
class InformedMasses(Result):
    """Percentiles [16, 50, 84] of each pulsar's mass, alone and as one of the population."""

    names: tuple[str, ...]
    alone: Floats
    informed: Floats

    def as_columns(self) -> dict[str, Floats]:
        """Return each percentile of each kind of mass, in M☉."""
        return {
            f"mp_{kind}_{100 * level:.0f}": values
            for kind, table in (("alone", self.alone), ("informed", self.informed))
            for level, values in zip(_LEVELS, table.T, strict=True)
        }

    def to_table(self) -> Any:
        """Return a row for each pulsar."""
        masses = self.as_columns()
        return table_of({"name": self.names, **masses}, **dict.fromkeys(masses, "M☉"))


def predictive_check(fit: Fit, quantity: str, seed: int = 0) -> PredictiveCheck:
    """Compare the pulsars with samples that the fitted population sends through the survey."""
    rng, population, pulsars = np.random.default_rng(seed), fit.population(_DRAWS), len(fit.sample)
    x = summaries.coordinates(quantity, _POINTS)
    edges = np.append(AXES[quantity].low, summaries.model_values(quantity, x))
    middles = np.append(x[0], (x[1:] + x[:-1]) / 2)
    shares = population[quantity].shares_between(edges)
    selected = summaries.selection_probabilities(fit, population, quantity, middles) + 1e-12
    expected, predicted = np.zeros((2, *shares.shape))
    surveyed = fit.sample.surveyed  # the others came by another technique
    for count, weights in (surveyed, shares * selected), (pulsars - surveyed, shares):
        chances = weights / weights.sum(axis=1, keepdims=True)
        expected += count / pulsars * chances.cumsum(axis=1)
        predicted += rng.multinomial(count, chances).cumsum(axis=1) / pulsars
    real = np.sort(_true_values(fit, population, quantity, rng), axis=1)
    observed = np.array([np.searchsorted(row, x + 1e-9, "right") for row in real]) / pulsars
    # Eccentricities that timing does not resolve count only by their number.
    resolved = x >= (math.log10(UNRESOLVED_ECC) if quantity == "ecc" else x[0])
    gaps = [np.abs(curves - expected)[:, resolved].max(axis=1) for curves in (predicted, observed)]
    bands = CredibleBand.of(x, predicted, quantity), CredibleBand.of(x, observed, quantity)
    return PredictiveCheck(*bands, float(np.mean(gaps[0] >= gaps[1])))


def informed_masses(fit: Fit) -> InformedMasses:
    """Return each pulsar's mass with the fitted population, not a flat law, as its prior."""
    population, sample, grid = fit.population(_DRAWS), fit.sample, MASS_GRIDS["mp"]
    before = sample.mass_weights("mp")
    after = sample.mass_weights("mp", np.asarray(sum(cell_posteriors(population, sample))))
    alone, informed = np.empty((2, len(sample), len(_LEVELS)))
    for i, quantiles in enumerate(sample.mp_quantiles):
        # The gain is smooth, so the grid resolves it even where it cannot resolve the posterior.
        occupied = before[i] > 0
        gain = np.interp(quantiles, grid[occupied], after[i, occupied] / before[i, occupied])
        alone[i] = _percentiles(quantiles, np.ones_like(gain))
        informed[i] = _percentiles(quantiles, gain * AXES["mp"].holds(quantiles) + 1e-12)
    return InformedMasses(sample.names, alone, informed)


def _true_values(
    fit: Fit, population: Population, quantity: str, rng: np.random.Generator
) -> Floats:
    """Return each pulsar's value under each draw: a mass is drawn as that population informs it."""
    sample = fit.sample
    if quantity not in MASS_GRIDS:
        return np.tile(summaries.pulsar_coordinates(sample, quantity), (population.draws, 1))
    masses = []
    for weights in cell_posteriors(population, sample):
        # Each pulsar's cells add up to 1, so pulsar i owns the stretch from i to i + 1.
        places = np.arange(len(sample)) + rng.random(len(sample))
        cells = np.searchsorted(weights.cumsum()[:-1], places)
        masses.append(MASS_GRIDS[quantity][sample.cells[quantity][cells]])
    return np.array(masses) + MASS_STEP * rng.uniform(-0.5, 0.5, np.shape(masses))


def _percentiles(quantiles: Floats, weights: Floats) -> Floats:
    below = (weights.cumsum() - weights / 2) / weights.sum()
    return np.interp(_LEVELS, below, quantiles)
