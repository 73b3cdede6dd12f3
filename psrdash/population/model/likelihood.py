"""The hierarchical likelihood, for many values of the hyperparameters at once.

    p(d|Λ) ∝ Π_i L_i(Λ)/ξ(Λ),
    L_i = p(e_i) p(log Pb_i) p(log Ps_i) ∫ p(mp, mc|d_i) p(mp) p(mc) dmp dmc,

where p(mp, mc|d_i) is pulsar i's posterior under a prior flat in the masses and cos i, and ξ is
the selection integral, or 1 when selection is ignored.
"""

import math
from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from psrdash.physics.compiled import kernel
from psrdash.population.model.efficiency import SelectionTable
from psrdash.population.model.mixtures import Floats, Population, build_population
from psrdash.population.model.prior import Prior
from psrdash.population.model.sample import MASS_GRIDS, MASS_STEP, Sample

# A finite floor lets a walker that starts somewhere impossible still compare its moves.
_SMALLEST_LIKELIHOOD = 1e-300


class Likelihood:
    """ln p(d|Λ) for hyperparameters of shape (walker, parameter).

    The sampler changes one quantity at a time, so the factors of the others are kept from the
    call before.
    """

    def __init__(self, prior: Prior, sample: Sample, table: SelectionTable | None) -> None:
        self._prior, self._sample, self._table = prior, sample, table
        self._values: Floats = np.empty((0, len(prior.names)))
        self._nodes: dict[str, Floats] = {}
        self._terms: dict[str, Floats] = {}
        self._integrals: dict[str, Floats] = {}

    def __call__(self, values: Floats) -> Floats:
        changed, self._values = self._changed(values), values.copy()
        for quantity in changed.keys() - MASS_GRIDS.keys():
            density = changed[quantity].density(self._sample.exact[quantity])
            self._terms[quantity] = _log(density).sum(axis=1)
        if nodes := _node_densities(changed):
            self._nodes |= nodes
            self._terms["mp"] = _log(_mass_integrals(self._sample, self._nodes)).sum(axis=0)
        total = sum(self._terms[quantity] for quantity in sorted(self._terms))
        return total - len(self._sample) * self._log_efficiency(changed)

    def _changed(self, values: Floats) -> Population:
        moved = np.ones(values.shape[1], bool)
        if values.shape == self._values.shape:
            moved = (values != self._values).any(axis=0)
        blocks = (block for block in self._prior.blocks.values() if moved[block].any())
        return build_population({self._prior.names[i]: values[:, i] for b in blocks for i in b})

    def _log_efficiency(self, changed: Population) -> Floats:
        if self._table is None:
            return np.zeros(1)
        first_call = not self._integrals
        self._integrals |= self._table.integrals(changed)
        if first_call or changed.keys() - {"mp"}:
            self._by_mass = self._table.profile(self._integrals, "mp")
        return np.log(self._table.total(self._by_mass, self._integrals["mp"]))


def pulsar_log_likelihoods(
    population: Population, sample: Sample, table: SelectionTable | None
) -> Floats:
    """Return ln(L_i/ξ), with shape (pulsar, draw)."""
    terms = _log(_mass_integrals(sample, _node_densities(population)))
    for quantity, values in sample.exact.items():
        terms += _log(population[quantity].density(values).T)
    return terms - np.log(table.efficiency(population)) if table else terms


def cell_posteriors(population: Population, sample: Sample) -> Iterator[Floats]:
    """Yield, for each draw, the cells' weights with that population as every pulsar's prior."""
    pulsars, nodes = sample.cells["pulsar"].astype(np.intp), _node_densities(population)
    places = {mass: sample.cells[mass].astype(np.intp) for mass in nodes}
    for draw in range(len(population["mp"])):
        prior = math.prod(nodes[mass][:, draw][places[mass]] for mass in nodes)
        weights = (prior + _SMALLEST_LIKELIHOOD) * sample.cells["weight"]
        yield weights / np.bincount(pulsars, weights)[pulsars]


def _log(likelihood: Floats) -> Floats:
    return np.log(likelihood + _SMALLEST_LIKELIHOOD)


def _node_densities(population: Population) -> dict[str, Floats]:
    """Return the density of each of a population's masses on its grid, with shape (node, draw)."""
    grids = ((mass, grid) for mass, grid in MASS_GRIDS.items() if mass in population)
    return {mass: _grid_density(*population[mass].arrays, grid) for mass, grid in grids}


def _mass_integrals(sample: Sample, nodes: Mapping[str, Floats]) -> Floats:
    """Return ∫ p(mp, mc|d_i) p(mp) p(mc), with shape (pulsar, draw). Unfitted, p(mc) is 1."""
    mc = nodes["mc"] if "mc" in nodes else np.ones((len(MASS_GRIDS["mc"]), nodes["mp"].shape[1]))
    return _sum_cells(sample.cells, nodes["mp"], mc, len(sample))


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
    peak = min(int(centre_nodes + 0.5), len(shape) - 1)
    for direction, stop in ((1, len(shape)), (-1, -1)):
        height, ratio = 1.0, math.exp(-curvature * (direction * (peak - centre_nodes) + 0.5))
        for node in range(peak, stop, direction):
            shape[node] = height
            height = height * ratio if height > 1e-100 else 0.0  # denormal numbers are slow
            ratio *= decay


@kernel
def _sum_cells(cells: NDArray[np.void], mp: Floats, mc: Floats, pulsars: int) -> Floats:
    sums = np.zeros((pulsars, mp.shape[1]))
    for cell in cells:
        pulsar, row, column = np.uintp(cell["pulsar"]), np.uintp(cell["mp"]), np.uintp(cell["mc"])
        weight = np.float64(cell["weight"])
        for draw in range(mp.shape[1]):  # innermost, so that it vectorises
            sums[pulsar, draw] += weight * mp[row, draw] * mc[column, draw]
    return sums
