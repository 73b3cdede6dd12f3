"""The paper's joint model, with a pulsar mass that depends on a period P.

    μ_k(P) = μ_k + slope · log₁₀(P/pivot)

Every peak moves alike, and the maximum mass stays. The period's range is cut into steps, within
each of which the mass is that of the step's middle, so that the population is a sum of products.
"""

import itertools
import math
from dataclasses import replace
from typing import ClassVar

import numpy as np

from psrdash.population.model.library import paper
from psrdash.population.model.mixtures import AXES
from psrdash.population.model.parts import Hyperparameter, Model, Peaks, Values
from psrdash.population.model.population import Product

_STEP_DEX = 1 / 3


def _slope(tag: str, words: str) -> Hyperparameter:
    symbols = f"slope(P{tag})", rf"\partial\mu_{{m_p}}/\partial\log_{{10}}P_{tag}"
    return Hyperparameter(
        f"slope_p{tag}", "mp", f"slope with {words}", *symbols, "M☉/dex", (-0.3, 0.3), (-1.0, 1.0)
    )


class Trend(Model):
    """A product for each step of one `period`, whose logarithm is `pivot` where μ_k holds."""

    period: ClassVar[str]
    pivot: ClassVar[float]
    slope: ClassVar[Hyperparameter]

    def make_laws(self) -> list[Peaks]:
        return paper.independent_laws(self.peaks)

    def blocks(self) -> list[tuple[Hyperparameter, ...]]:
        mass, *others = super().blocks()
        return [(*mass, self.slope), *others]

    def products(self, values: Values) -> list[Product]:
        usual, axis = super().products(values)[0].factors, AXES[self.period]
        edges = np.linspace(axis.low, axis.high, round((axis.high - axis.low) / _STEP_DEX) + 1)
        edges[-1] = math.nextafter(axis.high, math.inf)
        products = []
        for low, high in itertools.pairwise(edges):
            # A period on an edge belongs to one step only.
            share, period = usual[self.period].between(low, math.nextafter(high, -math.inf))
            shift = values[self.slope.name] * ((low + high) / 2 - self.pivot)
            mass = replace(usual["mp"], mean=usual["mp"].mean + shift[:, None]).within_reach()
            products.append(Product(share, {**usual, "mp": mass, self.period: period}))
        return products


class MassBySpin(Trend):
    """The peaks are those at a spin period of 10 ms."""

    name, label, rank = "mass-spin", "Mass depends on spin", 4
    summary = "the joint model, with peaks in pulsar mass that move from their places at 10 ms"
    period, pivot, slope = "log10_ps", -2.0, _slope("s", "spin period")


class MassByOrbit(Trend):
    """The peaks are those at an orbital period of 1 day."""

    name, label, rank = "mass-orbit", "Mass depends on orbital period", 5
    summary = "the joint model, with peaks in pulsar mass that move from their places at 1 day"
    period, pivot, slope = "log10_pb", 0.0, _slope("b", "orbital period")
