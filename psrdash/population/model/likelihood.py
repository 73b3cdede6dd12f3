"""The hierarchical likelihood, for many values of the hyperparameters at once.

    p(d|Λ) ∝ Π_i L_i(Λ)/ξ_i(Λ),
    L_i = Σ_j w_j p_j(e_i) p_j(log Pb_i) p_j(log Ps_i) ∫ p(mp, mc|d_i) p_j(mp) p_j(mc) dmp dmc,

where j counts the population's products, and p(mp, mc|d_i) is pulsar i's posterior under a prior
flat in the masses and cos i. ξ_i is the selection integral of the part of the sample that holds the
pulsar. Functions take a table for each part, or None for one whose selection is ignored.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from psrdash.physics.compiled import kernel
from psrdash.population.model.efficiency import SelectionTable
from psrdash.population.model.memo import Memo
from psrdash.population.model.mixtures import Floats, Mixture
from psrdash.population.model.population import Population, Product
from psrdash.population.model.prior import Prior
from psrdash.population.model.sample import MASS_GRIDS, MASS_STEP, Sample

# A finite floor lets a walker that starts somewhere impossible still compare its moves.
_SMALLEST_LIKELIHOOD = 1e-300
_NEGLIGIBLE_LOG = -100.0  # an exponential that underflows is slow
_DRAWS_AT_ONCE = 250  # bounds the memory


class Likelihood:
    """ln p(d|Λ) for hyperparameters of shape (walker, parameter).

    The sampler changes one mixture at a time, so what follows from the others is kept from the
    call before.
    """

    def __init__(self, prior: Prior, sample: Sample, *tables: SelectionTable | None) -> None:
        self._prior, self._sample, self._tables = prior, sample, tables
        self._memo = Memo()

    def __call__(self, values: Floats) -> Floats:
        return self.by_pulsar(values).sum(axis=0)

    def by_pulsar(self, values: Floats) -> Floats:
        """Return ln(L_i/ξ_i), with shape (pulsar, draw)."""
        if len(values) > _DRAWS_AT_ONCE:
            batches = np.array_split(values, math.ceil(len(values) / _DRAWS_AT_ONCE))
            return np.hstack([self.by_pulsar(batch) for batch in batches])
        self._memo.age()
        return _log_terms(self._prior.products(values), self._sample, self._tables, self._memo)


def pulsar_log_likelihoods(
    population: Population, sample: Sample, *tables: SelectionTable | None
) -> Floats:
    """Return ln(L_i/ξ_i), with shape (pulsar, draw)."""
    return _log_terms(population.products, sample, tables, Memo())


def cell_posteriors(population: Population, sample: Sample) -> Iterator[Floats]:
    """Yield, for each draw, the cells' weights with that population as every pulsar's prior."""
    places = {name: sample.cells[name].astype(np.intp) for name in ("pulsar", *MASS_GRIDS)}
    memo, pulsars = Memo(), places["pulsar"]
    log_shares = np.array([_log_exact(each, sample, memo) for each in population.products])
    shares = np.exp(log_shares - log_shares.max(axis=0))
    nodes = [_node_densities(each, memo) for each in population.products]
    for draw in range(population.draws):
        prior = sum(
            share[:, draw][pulsars] * mp[:, draw][places["mp"]] * mc[:, draw][places["mc"]]
            for share, (mp, mc) in zip(shares, nodes, strict=True)
        )
        weights = (prior + _SMALLEST_LIKELIHOOD) * sample.cells["weight"]
        yield weights / np.bincount(pulsars, weights)[pulsars]


def _log_terms(
    products: Sequence[Product], sample: Sample, tables: Sequence[SelectionTable | None], memo: Memo
) -> Floats:
    logs = np.array([_log_exact(p, sample, memo) + _log_masses(p, sample, memo) for p in products])
    terms = logs.max(axis=0)
    if len(products) > 1:
        terms += np.log(np.exp(np.maximum(logs - terms, _NEGLIGIBLE_LOG)).sum(axis=0))
    for table, rows in zip(tables, sample.rows_by_part, strict=True):
        if table:
            terms[rows] -= np.log(table.contracted(products, memo))
    return terms


def _log(likelihood: Floats) -> Floats:
    return np.log(likelihood + _SMALLEST_LIKELIHOOD)


def _log_exact(product: Product, sample: Sample, memo: Memo) -> Floats:
    """Return ln w p(e_i) p(log Pb_i) p(log Ps_i), with shape (pulsar, draw)."""

    def log_density(mixture: Mixture, values: Floats) -> Floats:
        return _log(np.ascontiguousarray(mixture.density(values).T))

    total = np.tile(_log(product.share), (len(sample), 1))
    for quantity, values in sample.exact.items():
        mixture = product.factors[quantity]
        total += memo.get(("exact", quantity, mixture.key), log_density, mixture, values)
    return total


def _log_masses(product: Product, sample: Sample, memo: Memo) -> Floats:
    """Return ln ∫ p(mp, mc|d_i) p(mp) p(mc), with shape (pulsar, draw)."""
    held, (mp, mc) = product.holds(sample.exact, len(sample)), _node_densities(product, memo)
    keys = (product.factors[mass].key for mass in MASS_GRIDS if mass in product.factors)
    return memo.get((held.tobytes(), *keys), lambda: _log(_sum_cells(sample.cells, mp, mc, held)))


def _node_densities(product: Product, memo: Memo) -> list[Floats]:
    """Return each mass's density on its grid, with shape (node, draw). Unfitted, it is 1."""

    def on_grid(mass: str, mixture: Mixture | None) -> Floats:
        if mixture is None:
            return np.ones((len(MASS_GRIDS[mass]), len(product.share)))
        return memo.get((mass, mixture.key), _grid_density, *mixture.arrays, MASS_GRIDS[mass])

    return [on_grid(mass, product.factors.get(mass)) for mass in MASS_GRIDS]


@kernel
def _grid_density(
    share: Floats, mean: Floats, width: Floats, low: float, high: Floats, grid: Floats
) -> Floats:
    """Tabulate a mixture, normalised on the grid so that a cut-off between nodes loses nothing."""
    density = np.zeros((len(grid), len(high)))
    shape = np.empty(len(grid))
    for draw in range(len(high)):
        for k in range(share.shape[1]):
            last = min(int((high[draw] - low) / MASS_STEP + 0.5), len(grid) - 1)
            _fill_gaussian(shape[: last + 1], (mean[draw, k] - low) / MASS_STEP, width[draw, k])
            if high[draw] < grid[-1]:
                shape[last] *= (high[draw] - grid[last]) / MASS_STEP + 0.5
            half_cells = shape[0] + (shape[last] if last == len(grid) - 1 else 0.0)
            scale = share[draw, k] / (MASS_STEP * (shape[: last + 1].sum() - half_cells / 2))
            for node in range(last + 1):
                density[node, draw] += scale * shape[node]
    return density


@kernel
def _fill_gaussian(shape: Floats, centre_nodes: float, width: float) -> None:
    """Fill in a Gaussian outwards from its highest node, by two products for each exponential."""
    curvature = (MASS_STEP / width) ** 2
    decay = math.exp(-curvature)
    peak = min(max(int(centre_nodes + 0.5), 0), len(shape) - 1)
    for direction, stop in ((1, len(shape)), (-1, -1)):
        height, ratio = 1.0, math.exp(-curvature * (direction * (peak - centre_nodes) + 0.5))
        for node in range(peak, stop, direction):
            shape[node] = height
            height = height * ratio if height > 1e-100 else 0.0  # denormal numbers are slow
            ratio *= decay


@kernel
def _sum_cells(
    cells: NDArray[np.void], mp: Floats, mc: Floats, wanted: NDArray[np.bool_]
) -> Floats:
    sums = np.zeros((len(wanted), mp.shape[1]))
    for cell in cells:
        pulsar, row, column = np.uintp(cell["pulsar"]), np.uintp(cell["mp"]), np.uintp(cell["mc"])
        if not wanted[pulsar]:
            continue
        weight = np.float64(cell["weight"])
        for draw in range(mp.shape[1]):  # innermost, so that it vectorises
            sums[pulsar, draw] += weight * mp[row, draw] * mc[column, draw]
    return sums
