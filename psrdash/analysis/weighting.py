"""The catalog weighted by a fit of the population."""

from dataclasses import replace
from functools import partial, reduce
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from psrdash.datasets.ready_fits import ready_fit
from psrdash.population.fit import Fit
from psrdash.population.model.efficiency import integrand
from psrdash.population.model.population import Population, Product
from psrdash.selection.catalog import Catalog, code_values
from psrdash.selection.convergence import CatalogConvergence, convergence
from psrdash.selection.draw import Weights
from psrdash.selection.marginals import Selection
from psrdash.selection.weights import WEIGHTING, Densities, population_weights
from psrdash.values.method import Method
from psrdash.values.specs import quoted

CONVERGENCE_DRAWS = 32  # as in the paper
# The selected share differs by tens of percent between draws, so their mean needs many.
_MEAN_DRAWS = 1000
_DENSITY_NODES = 2048
_Terms = list[tuple[float, Densities]]  # the share and the factors of each product
_MEAN_DENSITIES: WeakKeyDictionary[Fit, dict[Method, _Terms]] = WeakKeyDictionary()


def weighted(selection: Selection, population: str | Fit, name: str = "") -> Selection:
    """Return a selection weighted to "paper", to the precomputed fit ("fitted"), or to any."""
    catalog, method = selection.catalog, selection.method
    if isinstance(population, Fit):
        weights = _weights(catalog, _mean_densities(population, method))
        words = f"the population of your fit {quoted(name) if name else ''}".rstrip()
        if not population.chain.convergence.converged:
            words += " (not converged)"
    elif WEIGHTING.check(population) == "fitted":
        densities = _mean_densities(ready_fit(method.name), method)
        weights = catalog.remembered(("fitted", method), lambda whole: _weights(whole, densities))
        words = "the population fitted to the real pulsars"
    else:
        return replace(selection, weights=None)
    if not method.resolved_eccentricity:
        words += ", its eccentricities averaged in bins of 0.025"
    return replace(selection, weights=weights, population=words)


def fitted_convergence(selection: Selection) -> CatalogConvergence:
    """Return the paper's test of the catalog's size, for posterior draws of the precomputed fit."""
    population = ready_fit(selection.method.name).population(CONVERGENCE_DRAWS)
    draws = (population.subset(slice(draw, draw + 1)) for draw in range(CONVERGENCE_DRAWS))
    densities = (_densities(draw, selection.method) for draw in draws)
    return convergence(selection, (_weights(selection.catalog, one) for one in densities))


def _weights(catalog: Catalog, terms: _Terms) -> Weights:
    return reduce(np.add, (share * population_weights(catalog, each) for share, each in terms))


def _mean_densities(fit: Fit, method: Method) -> _Terms:
    known = _MEAN_DENSITIES.setdefault(fit, {})
    if method not in known:
        known[method] = _densities(fit.population(_MEAN_DRAWS), method)
    return known[method]


def _densities(population: Population, method: Method) -> _Terms:
    return [(float(each.share.mean()), _factors(each, method)) for each in population.products]


def _factors(product: Product, method: Method) -> Densities:
    """Return each factor averaged over the draws, and tabulated at the catalog's values."""
    densities: dict[str, Any] = {}
    for name, mixture in product.factors.items():
        values = code_values(name)[1]
        nodes = values[np.linspace(0, values.size - 1, _DENSITY_NODES).astype(int)]
        draws = integrand(name, mixture, nodes, not method.resolved_eccentricity)
        mean = np.average(draws, axis=0, weights=product.share)
        densities[name] = partial(np.interp, xp=nodes, fp=mean)
    return densities
