"""Whether a fit can be trusted: its chain, its catalog, and the prior's bounds."""

import math
from collections.abc import Container
from dataclasses import dataclass, field

from psrdash.population.fit import Fit
from psrdash.population.model.library import HYPERPARAMETERS
from psrdash.population.model.log_mixture import LogMixture
from psrdash.population.results.summaries import selected_share
from psrdash.results import FromText, Result

SYSTEMS_PER_PULSAR = 4  # Farr's (2019) rule for the accuracy of the selection integral
LARGEST_TABLE_ERROR = 0.03
_RUNAWAY_SHARE = 1e-4
_NOISE_SIGMAS = 3  # within so many of its own errors, the direct sum convicts no table


@dataclass(frozen=True)
class Verdict(Result):
    """A headline, what argues against printing the fit, and what else its reader should know.

    Attributes:
        catalog_too_small: N_eff is at most 4 N, for N pulsars.
        catalog_noisy: N_eff is below N², so the log-likelihood's variance exceeds 1.
        table_rough: the tabulated selection misses the direct sum.
        runaway: the catalog fails because the fit has fled to where next to nothing is selected.
    """

    fit: Fit = field(repr=False, compare=False)
    converged: bool
    catalog_too_small: bool = False
    catalog_noisy: bool = False
    table_rough: bool = False
    runaway: bool = False

    headline = FromText("fit:verdict_headline")
    warnings = FromText("fit:warnings")
    remarks = FromText("fit:remarks")
    sentences = notes = FromText("fit:verdict_sentences")


def verdict_of(fit: Fit) -> Verdict:
    """Return the verdict on a fit."""
    converged, pulsars = fit.chain.convergence.converged, len(fit.sample)
    if not fit.correction:
        return Verdict(fit, converged)
    n_eff, table_error = fit.correction.n_eff_min, fit.correction.table_error
    rough = table_error > max(LARGEST_TABLE_ERROR, _NOISE_SIGMAS / math.sqrt(max(n_eff, 1.0)))
    small, noisy = n_eff <= SYSTEMS_PER_PULSAR * pulsars, n_eff < pulsars**2
    runaway = (small or noisy) and bool(selected_share(fit)[1] < _RUNAWAY_SHARE)
    return Verdict(fit, converged, small, noisy, rough, runaway)


def pressing_parameters(fit: Fit, among: Container[str] = HYPERPARAMETERS) -> dict[str, str]:
    """Return the hyperparameters whose posterior is cut off by a prior bound, and by which."""
    chosen = (each for each in fit.prior.parameters.values() if each.name in among)
    sides = {each.name: each.pressed_bounds(fit.values(each.name)) for each in chosen}
    return {name: side for name, side in sides.items() if side}


def selection_blurs_circular_orbits(fit: Fit) -> bool:
    """Return whether the model resolves small eccentricities and its selection does not."""
    resolves = any(law.kind is LogMixture for law in fit.prior.model.laws)
    return resolves and fit.table is not None and fit.table.binned_ecc


def circular_peak_too_wide(fit: Fit) -> bool:
    """Return whether the pulsars want a narrower circular peak than the prior allows."""
    return pressing_parameters(fit, ["sigma_e0"]).get("sigma_e0") == "lower"
