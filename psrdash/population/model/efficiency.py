"""The selection integral ξ(Λ) = ∫ S(θ) p(θ|Λ) dθ: the share of a population that is weighed.

A catalog estimates it as a sum over a million systems. But the selected fraction S is smooth and
p is a sum of products, so S is projected once onto products of hats, S ≈ Σ c_ijklm h_i ⋯ h_m, and
each product's part of ξ is that table contracted with five short vectors ∫ p h.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from psrdash.errors import InputError
from psrdash.physics.compiled import kernel
from psrdash.population.model.memo import Memo
from psrdash.population.model.mixtures import AXES, Floats, Mixture
from psrdash.population.model.population import Population, Product
from psrdash.selection.catalog import Catalog
from psrdash.selection.rescale import chances
from psrdash.values.method import Method
from psrdash.values.survey import Survey
from psrdash.values.units import in_unit, unit_of_name

# Selection climbs steeply across the narrowest circular peak of the usual prior, σ = 0.001.
_CIRCULAR_KNOTS = (0, 1e-5, 1e-4, 3e-4, 6e-4, 1e-3, 1.5e-3, 2.2e-3, 3e-3, 5e-3)
# Fit files hold tables on these knots: a change needs a new version of their format.
# In the order of the table's axes, which is the cheapest order in which to contract them.
KNOTS = {
    "log10_pb": np.linspace(AXES["log10_pb"].low, AXES["log10_pb"].high, 19),
    "log10_ps": np.linspace(AXES["log10_ps"].low, AXES["log10_ps"].high, 10),
    "ecc": np.concatenate([_CIRCULAR_KNOTS, [0.01, 0.025, 0.05, 0.1, 0.2, 0.4, 0.65, 0.9]]),
    "mc": np.array([0.1, 0.2, 0.35, 0.6, 1.0, 1.6, 2.4]),
    "mp": np.array([1.0, 1.25, 1.5, 1.8, 2.1, 2.9]),
}
ECC_BIN_EDGES = np.linspace(AXES["ecc"].low, AXES["ecc"].high, 37)

_FEWEST_SELECTED = 100
_PROJECTION_STEPS = 60
_NEGLIGIBLE = 1e-12
# Keeps 1/ξ finite for a population that lies wholly where the catalog selects nothing.
_SMALLEST_EFFICIENCY = 1e-9


@dataclass(frozen=True)
class SelectedSystems:
    """A catalog's selected systems; ξ is the sum of `volumes` times the density at each."""

    coordinates: dict[str, Floats]
    volumes: Floats
    binned_ecc: bool
    catalog_size: int

    @classmethod
    def of(
        cls, catalog: Catalog, survey: Survey, method: Method, stage: str = "selected"
    ) -> "SelectedSystems":
        """Return what a survey has "selected" or "detected", unless that is next to nothing."""
        chance = getattr(chances(catalog, survey, method), stage)
        rows = np.flatnonzero(chance)
        if len(rows) < _FEWEST_SELECTED:
            raise InputError(
                f"This survey selects {len(rows) or 'none'} of the {catalog.size:,} simulated "
                "binaries, too few to correct for. Raise the flux, loosen a threshold, use the "
                "realistic method, or fit without selection."
            )
        whole_volume = math.prod(axis.high - axis.low for axis in AXES.values())
        coordinates = {
            name: np.clip(catalog.values(name, rows), axis.low, axis.high)
            for name, axis in AXES.items()
        }
        volumes = catalog.weights[rows].astype(float) * chance[rows] * whole_volume / catalog.size
        return cls(coordinates, volumes, not method.resolved_eccentricity, catalog.size)

    def direct_sum(self, population: Population) -> tuple[Floats, Floats]:
        """Return each draw's ξ by the plain Monte Carlo sum, and its effective number of terms."""
        sums = np.empty((2, population.draws))
        for draw in range(population.draws):
            one = population.subset(slice(draw, draw + 1))
            terms = self.volumes * joint_integrand(one, self.coordinates, self.binned_ecc)[0]
            sums[:, draw] = terms.sum(), terms @ terms
        return sums[0], sums[0] ** 2 / np.maximum(sums[1], np.finfo(float).tiny)


@dataclass(frozen=True)
class SelectionTable:
    """The selected fraction S at every combination of `KNOTS`.

    With `binned_ecc`, the eccentricity enters only through its share in each bin of 0.025.
    """

    fractions: NDArray[np.float32]
    binned_ecc: bool

    @classmethod
    def project(cls, systems: SelectedSystems) -> "SelectionTable":
        """Return the table whose integrals against the hats best match the catalog's."""
        knots = tuple(KNOTS.values())
        coordinates = tuple(systems.coordinates[name] for name in KNOTS)
        shape = tuple(map(len, knots))
        moments = _hat_moments(coordinates, systems.volumes, knots, np.zeros(math.prod(shape)))
        moments = moments.reshape(shape)
        fractions = np.ones(shape)
        volumes = _overlaps(fractions)
        # Richardson–Lucy steps keep the table non-negative and, unlike clipping, keep the total:
        # the noise of thinly sampled cells then averages out instead of adding up.
        for _ in range(_PROJECTION_STEPS):
            fractions *= _overlaps(moments / (_overlaps(fractions) + 1e-200)) / volumes
        return cls(np.where(fractions > _NEGLIGIBLE, fractions, 0).astype("f4"), systems.binned_ecc)

    def efficiency(self, population: Mapping[str, Mixture]) -> Floats:
        """Return ξ for each draw. A quantity that is left out follows the simulated uniform law."""
        return self.contracted(Population.of(population).products, Memo())

    def contracted(self, products: Sequence[Product], memo: Memo) -> Floats:
        """Return ξ, taking from a memo the steps that earlier calls or products have made."""
        total = np.full(len(products[0].share), _SMALLEST_EFFICIENCY)
        for product in products:
            key: tuple[object, ...] = (id(self),)
            vectors, keys = [], []
            for name in KNOTS:
                mixture = product.factors.get(name)
                own = (id(self), "hats", name, mixture.key if mixture else None)
                vectors.append(memo.get(own, self._integrals, name, mixture))
                keys.append(key := (key, own))
            partial = memo.get(keys[1], _by_first_two, self._table, *vectors[:2])
            for key, vector in zip(keys[2:], vectors[2:], strict=True):
                partial = memo.get(key, _by_next, partial, vector)
            total += product.share * partial[:, 0]
        return total

    def probability(self, population: Mapping[str, Mixture], quantity: str, x: Floats) -> Floats:
        """Return S at values of one quantity, averaged over the rest; shape (draws, points)."""
        x = in_unit(x, unit_of_name(quantity), quantity)
        binned = quantity == "ecc" and self.binned_ecc
        hats = _ecc_bin_hats()[_ecc_bins(x)] if binned else _hats(KNOTS[quantity], x)
        selected: Any = 0.0
        present: Any = 0.0
        for product in Population.of(population).products:
            own = product.factors.get(quantity)
            # Where no product has any density, each counts by its share.
            weight = product.share[:, None] * ((own.density(x) if own else 0.0) + 1e-200)
            selected += weight * (self.profile(self.integrals(product.factors), quantity) @ hats.T)
            present += weight
        return np.minimum(selected / present, 1.0)

    def integrals(self, population: Mapping[str, Mixture]) -> dict[str, Floats]:
        """Return ∫ p h for each factor of a product, with shape (draws, knots)."""
        return {name: self._integrals(name, mixture) for name, mixture in population.items()}

    def profile(self, integrals: Mapping[str, Floats], kept: str) -> Floats:
        """Contract every axis but one; shape (draws, knots)."""
        first, second, *rest = (integrals.get(n, _uniform(n)) for n in KNOTS if n != kept)
        table = np.moveaxis(self._table, list(KNOTS).index(kept), -1)
        return reduce(_by_next, rest, _by_first_two(table, first, second))

    @staticmethod
    def total(profile: Floats, integrals: Floats) -> Floats:
        """Return ξ, by contracting the axis that a profile kept."""
        return (profile * integrals).sum(axis=1) + _SMALLEST_EFFICIENCY

    @cached_property
    def _table(self) -> Floats:
        return self.fractions.astype(float)

    def _integrals(self, name: str, mixture: Mixture | None) -> Floats:
        if mixture is None:
            return _uniform(name)
        if name == "ecc" and self.binned_ecc:
            return mixture.shares_between(ECC_BIN_EDGES) @ _ecc_bin_hats()
        return mixture.hat_integrals(KNOTS[name])


def joint_integrand(
    population: Population, coordinates: Mapping[str, Floats], binned_ecc: bool
) -> Floats:
    """Return a population's density (draws, systems) as it enters the selection integral."""
    total = np.zeros((population.draws, len(coordinates["mp"])))
    # Averaging over a bin carries a density beyond its own range.
    bounded = {name: x for name, x in coordinates.items() if not (name == "ecc" and binned_ecc)}
    for product in population.products:
        held, density = product.holds(bounded, total.shape[1]), product.share[:, None]
        for name, axis in AXES.items():
            if mixture := product.factors.get(name):
                density = density * integrand(name, mixture, coordinates[name][held], binned_ecc)
            else:
                density = density / (axis.high - axis.low)
        total[:, held] += density
    return total


def integrand(name: str, mixture: Mixture, x: Floats, binned_ecc: bool) -> Floats:
    """Return a quantity's density (draws, points) as it enters the selection integral."""
    if name == "ecc" and binned_ecc:
        bin_means = mixture.shares_between(ECC_BIN_EDGES) / np.diff(ECC_BIN_EDGES)
        return bin_means[:, _ecc_bins(x)]
    return mixture.density(x)


def _by_first_two(table: Floats, first: Floats, second: Floats) -> Floats:
    """Contract a table's first two axes for each draw, and flatten the rest."""
    pairs = (first[:, :, None] * second[:, None, :]).reshape(max(len(first), len(second)), -1)
    # A product that covers part of a period's range needs few of the table's rows.
    used = np.flatnonzero(pairs.max(axis=0) > _NEGLIGIBLE)
    rows = used if 2 * len(used) < pairs.shape[1] else slice(None)
    return pairs[:, rows] @ table.reshape(pairs.shape[1], -1)[rows]


def _by_next(partial: Floats, vectors: Floats) -> Floats:
    """Contract the first of the axes that each draw has left."""
    return (vectors[:, None, :] @ partial.reshape(len(partial), vectors.shape[1], -1))[:, 0]


def _ecc_bins(ecc: Floats) -> NDArray[np.intp]:
    return np.minimum(ecc / ECC_BIN_EDGES[1], len(ECC_BIN_EDGES) - 2).astype(np.intp)


def _hats(knots: Floats, x: Floats) -> Floats:
    """Return every hat function at x, with shape (points, knots)."""
    return np.transpose([np.interp(x, knots, peak) for peak in np.eye(len(knots))])


@cache
def _ecc_bin_hats() -> Floats:
    """Return the mean of each eccentricity hat over each bin."""
    x = np.union1d(KNOTS["ecc"], ECC_BIN_EDGES)
    middles = (x[1:] + x[:-1]) / 2
    means = np.zeros((len(ECC_BIN_EDGES) - 1, len(KNOTS["ecc"])))
    np.add.at(means, _ecc_bins(middles), _hats(KNOTS["ecc"], middles) * np.diff(x)[:, None])
    return means / np.diff(ECC_BIN_EDGES)[:, None]


@cache
def _overlap_matrix(name: str) -> Floats:
    """Return ∫ h_i h_j dx along one axis."""
    steps = np.diff(KNOTS[name])
    beside = np.diag(steps / 6, 1)
    return beside + beside.T + np.diag(np.append(steps, 0) + np.append(0, steps)) / 3


@cache
def _uniform(name: str) -> Floats:
    """Return ∫ p h for a uniform p."""
    return _overlap_matrix(name).sum(axis=0, keepdims=True) / np.ptp(KNOTS[name])


def _overlaps(fractions: Floats) -> Floats:
    """Return the integral of the tabulated function against each product of hats."""
    for name in KNOTS:  # each contraction moves its axis to the end
        fractions = np.tensordot(fractions, _overlap_matrix(name), axes=(0, 0))
    return fractions


@kernel
def _hat_moments(
    coordinates: tuple[Floats, ...], volumes: Floats, knots: tuple[Floats, ...], moments: Floats
) -> Floats:
    """Share each system's volume between the corners of its cell in the flattened table."""
    corners = np.empty(2 ** len(knots), np.intp)
    shares = np.empty(len(corners))
    for system in range(len(volumes)):
        corners[0], shares[0] = 0, volumes[system]
        for axis in range(len(knots)):
            x, edges, known = coordinates[axis][system], knots[axis], 1 << axis
            left = np.searchsorted(edges[1:-1], x)
            along = (x - edges[left]) / (edges[left + 1] - edges[left])
            for i in range(known):
                corners[i] = corners[i] * len(edges) + left
                corners[i + known] = corners[i] + 1
                shares[i + known] = shares[i] * along
                shares[i] *= 1 - along
        for i in range(len(corners)):
            moments[corners[i]] += shares[i]
    return moments
