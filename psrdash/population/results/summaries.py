"""What a fit says about each quantity: its distribution, and how selection thins it.

Eccentricity spans seven decades, so here its coordinate is log₁₀ e and its density is per dex.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from psrdash.population.fit import Fit
from psrdash.population.model.mixtures import AXES, Floats
from psrdash.population.model.population import Population
from psrdash.population.model.sample import MASS_GRIDS, Sample
from psrdash.results import Result
from psrdash.values.units import table_of

_LOWEST_LOG10_ECC = -7.0
_X_UNITS = {"mp": "M☉", "mc": "M☉", "ecc": "dex", "log10_pb": "dex(d)", "log10_ps": "dex(s)"}
_HISTOGRAM_BINS = {"mp": 38, "mc": 23, "ecc": 14, "log10_pb": 12, "log10_ps": 12}


@dataclass(frozen=True)
class CredibleBand(Result):
    """The median of a curve over the posterior, and its central 90% at each x."""

    x: Floats
    low: Floats
    median: Floats
    high: Floats
    quantity: str = ""
    is_density: bool = False

    @classmethod
    def of(
        cls, x: Floats, curves: Floats, quantity: str = "", is_density: bool = False
    ) -> "CredibleBand":
        """Summarise curves of shape (draw, point) along a quantity's coordinate."""
        low, median, high = np.percentile(curves, [5, 50, 95], axis=0)
        return cls(x, low, median, high, quantity, is_density)

    def to_table(self) -> Any:
        """Return a row for each x."""
        curves = {"low": self.low, "median": self.median, "high": self.high}
        per_x = "1/solMass" if self.quantity in MASS_GRIDS else "1/dex"
        units = dict.fromkeys(curves, per_x if self.is_density else "")
        return table_of({"x": self.x, **curves}, x=_X_UNITS.get(self.quantity, ""), **units)


def coordinates(quantity: str, points: int = 191) -> Floats:
    """Return evenly spaced coordinates that span a quantity."""
    axis = AXES[quantity]
    if quantity == "ecc":
        return np.linspace(_LOWEST_LOG10_ECC, math.log10(axis.high) - 1e-12, points)
    return np.linspace(axis.low, axis.high, points)


def model_values(quantity: str, x: Floats) -> Floats:
    """Return the values that the model takes at these coordinates."""
    return 10**x if quantity == "ecc" else x


def densities(population: Population, quantity: str, x: Floats) -> Floats:
    """Return each draw's density per unit coordinate."""
    values = model_values(quantity, x)
    density = population[quantity].density(values)
    return density * (math.log(10) * values) if quantity == "ecc" else density


def selection_probabilities(fit: Fit, population: Population, quantity: str, x: Floats) -> Floats:
    """Return each draw's chance of selection at x; 1 for a fit that ignores selection."""
    if fit.table is None:
        return np.ones((len(population[quantity]), len(x)))
    return fit.table.probability(population, quantity, model_values(quantity, x))


def population_band(population: Population, quantity: str) -> CredibleBand:
    """Return the density of a quantity, over any set of draws."""
    x = coordinates(quantity)
    return CredibleBand.of(x, densities(population, quantity, x), quantity, is_density=True)


def density_band(fit: Fit, quantity: str) -> CredibleBand:
    """Return the intrinsic distribution: what is out there."""
    return population_band(fit.population(), quantity)


def selection_band(fit: Fit, quantity: str) -> CredibleBand:
    """Return the chance of being found and weighed, with the other quantities as fitted."""
    x = coordinates(quantity)
    return CredibleBand.of(x, selection_probabilities(fit, fit.population(), quantity, x), quantity)


def selected_band(fit: Fit, quantity: str) -> CredibleBand:
    """Return the selection-weighted distribution: what the survey is expected to weigh."""
    x, population = coordinates(quantity), fit.population()
    curves = densities(population, quantity, x)
    if fit.table:
        curves *= selection_probabilities(fit, population, quantity, x)
        curves /= fit.table.efficiency(population)[:, None]
    return CredibleBand.of(x, curves, quantity, is_density=True)


def joint_mass_density(fit: Fit, mp: Floats, mc: Floats) -> Floats:
    """Return the posterior mean of p(mp, mc), with shape (mp, mc)."""
    population = fit.population()
    sums = [
        (each.factors["mp"].density(mp).T * each.share) @ each.factors["mc"].density(mc)
        for each in population.products
    ]
    return np.sum(sums, axis=0) / population.draws


def selected_share(fit: Fit) -> Floats:
    """Return the 16th, 50th and 84th percentiles of the share that is found and weighed."""
    shares = fit.table.efficiency(fit.population()) if fit.table else np.ones(1)
    return np.percentile(shares, [16, 50, 84])


def pulsar_coordinates(sample: Sample, quantity: str) -> Floats:
    """Return each pulsar's coordinate; for a mass, its posterior mean."""
    if quantity in MASS_GRIDS:
        return sample.mass_weights(quantity) @ MASS_GRIDS[quantity]
    values = sample.exact[quantity]
    return np.log10(np.maximum(values, 10**_LOWEST_LOG10_ECC)) if quantity == "ecc" else values


def observed_histogram(sample: Sample, quantity: str) -> tuple[Floats, Floats]:
    """Return bin edges and the pulsars' density in each bin, a mass being spread by its error."""
    edges = coordinates(quantity, _HISTOGRAM_BINS[quantity] + 1)
    if quantity in MASS_GRIDS:
        weights = sample.mass_weights(quantity).mean(axis=0)
        below = np.interp(edges, MASS_GRIDS[quantity], np.cumsum(weights) - weights / 2)
        below[0], below[-1] = 0.0, 1.0
        return edges, np.diff(below) / np.diff(edges)
    x = np.clip(pulsar_coordinates(sample, quantity), edges[0], edges[-1])
    return edges, np.histogram(x, edges, density=True)[0]
