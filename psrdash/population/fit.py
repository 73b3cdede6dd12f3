"""Fit the population to a sample of pulsars, with or without the correction for selection."""

import math
import time
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from psrdash.errors import InputError
from psrdash.masses.measurement import Estimate
from psrdash.population.model.efficiency import SelectedSystems, SelectionTable
from psrdash.population.model.library.paper import MAXIMUM_MASS
from psrdash.population.model.likelihood import Likelihood
from psrdash.population.model.mixtures import AXES, Floats
from psrdash.population.model.population import Population, Product
from psrdash.population.model.prior import Prior
from psrdash.population.model.sample import MASS_GRIDS, Sample
from psrdash.population.sampling.evidence import Evidence, bridge_evidence
from psrdash.population.sampling.sampler import Chain, sample_posterior
from psrdash.population.settings import FitSettings
from psrdash.progress import Progress, silent
from psrdash.results import FromText, Result
from psrdash.selection.catalog import Catalog
from psrdash.values.method import Method
from psrdash.values.specs import listed
from psrdash.values.survey import PAPER_SURVEY, Survey
from psrdash.values.units import in_unit, table_of, takes_quantities

# The direct sum is taken at these ranks of ξ: the lowest have the fewest effective systems.
_CHECKED_QUANTILES = np.array([0.001, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99])
_LEAST_SHARE_BELOW_CUTOFF = 1e-3
_FROM_ABOVE = ("upper", "both")
LIMIT_CREDIBILITY = 0.95


@dataclass(frozen=True)
class LowerLimit(Estimate):
    """An estimate that a prior cuts off from above, and so is written as its 95% lower limit."""

    limit: float

    def __str__(self) -> str:
        return f"> {self.limit:.2f} ({LIMIT_CREDIBILITY:.0%})"


class Problem(Protocol):
    """A fit, or the request for one."""

    @property
    def settings(self) -> FitSettings: ...

    @property
    def fingerprint(self) -> str: ...


@dataclass(frozen=True, eq=False)
class Correction(Result):
    """The selection that a fit allowed for, and how well the catalog pinned it down.

    Attributes:
        n_eff_min: the fewest effective systems in the direct Monte Carlo sum, over the checks.
        table_error: the largest fractional difference between the table's ξ and that sum.
    """

    table: SelectionTable = field(repr=False)
    catalog_size: int
    n_eff_min: float
    table_error: float


@dataclass(frozen=True, eq=False)
class Fit(Result):
    """What the pulsars say about their population: a posterior, and all that went into it.

    It samples p(Λ|d) ∝ p(Λ) Π L_i(Λ)/ξ(Λ), where L_i is pulsar i's likelihood averaged over the
    population Λ, and ξ is the share of that population which is found and weighed (Drummond,
    Chatziioannou & Fonseca). Get one from `ready_fit`, `run_fit` or `read_fit`.

    Attributes:
        settings: the model, its prior, the method and the sampler's settings.
        survey: the survey whose selection was allowed for.
        sample: the pulsars, as the likelihood takes them.
        chain: the draws after burn-in, and whether they have converged.
        correction: the selection and its checks, or None for a fit that ignores selection.
        seconds: how long the fit took.

    Example:
        >>> import psrdash
        >>> fit = psrdash.ready_fit()
        >>> fit.percentiles([50])["mu_p_1"].round(2)  # the first peak of the pulsar mass, in M☉
        array([1.34])
    """

    settings: FitSettings
    survey: Survey
    sample: Sample
    chain: Chain
    correction: Correction | None
    seconds: float

    sentence = FromText("fit:summary_of_inputs")
    notes = FromText("fit:fit_notes")

    @cached_property
    def prior(self) -> Prior:
        """The hyperparameters and their bounds."""
        return self.settings.prior

    @property
    def table(self) -> SelectionTable | None:
        """The selected fraction, if the fit corrects for it."""
        return self.correction.table if self.correction else None

    @property
    def likelihood(self) -> Likelihood:
        """ln p(d|Λ) as a function of the hyperparameters."""
        return Likelihood(self.prior, self.sample, *self.sample.selections(self.table))

    @property
    def ln_evidence(self) -> float:
        """ln ∫ p(d|Λ) p(Λ) dΛ, but for a constant of the data. Compare two by `bayes_factor`."""
        return self.evidence.ln

    @property
    def ln_evidence_error(self) -> float:
        """The standard error that sampling gives it."""
        return self.evidence.error

    @cached_property
    def evidence(self) -> Evidence:
        """Both of those, worked out from the chain when first wanted, unless a file held them."""
        chain, seed = self.chain, self.settings.seed
        return chain.evidence or bridge_evidence(self.likelihood, self.prior, chain.values, seed)

    @property
    def what_if(self) -> bool:
        """Whether the correction is for another survey than the paper's."""
        return self.settings.selection and self.survey != PAPER_SURVEY

    @property
    def fingerprint(self) -> str:
        """The same for two fits of the same measurements."""
        return self.sample.fingerprint

    def is_uncorrected(self, other: "Problem") -> bool:
        """Return whether this is the other fit, but for the correction for selection."""
        return (
            (self.settings.selection, other.settings.selection) == (False, True)
            and self.fingerprint == other.fingerprint
            and self.prior.parameters == other.settings.prior.parameters
        )

    def best_draw(self) -> Population:
        """Return the distributions under the draw of highest likelihood."""
        best = np.argmax(self.chain.log_likelihood)
        return self.prior.population(self.chain.values.reshape(-1, len(self.prior.names))[[best]])

    def values(self, name: str) -> Floats:
        """Return every draw of one hyperparameter."""
        column = self.prior.names.index(self.prior.parameter_named(name).name)
        return self.chain.values[..., column].ravel()

    def estimate(self, name: str) -> Estimate:
        """Return a hyperparameter as it should be quoted, which may be as a `LowerLimit`."""
        parameter, draws = self.prior.parameter_named(name), self.values(name)
        estimate = Estimate.of_samples(draws)
        if parameter.name == MAXIMUM_MASS.name and parameter.pressed_bounds(draws) in _FROM_ABOVE:
            limit = float(np.quantile(draws, 1 - LIMIT_CREDIBILITY))
            return LowerLimit(**vars(estimate), limit=limit)
        return estimate

    @cached_property
    def lower_limits(self) -> dict[str, float]:
        """The 95% lower limit on the maximum mass by its name, if that runs into its prior."""
        maximum = self.estimate(MAXIMUM_MASS.name)
        return {MAXIMUM_MASS.name: maximum.limit} if isinstance(maximum, LowerLimit) else {}

    def pointwise_log_likelihood(self, steps: slice = slice(None)) -> Floats:
        """Return ln(L_i/ξ) at some steps of the chain, with shape (walker, step, pulsar)."""
        values = self.chain.values[steps].transpose(1, 0, 2)
        terms = self.likelihood.by_pulsar(values.reshape(-1, values.shape[2]))
        return terms.T.reshape(*values.shape[:2], -1)

    def percentiles(self, levels: ArrayLike = (16, 50, 84)) -> dict[str, Floats]:
        """Return each hyperparameter's percentiles."""
        table = np.percentile(self.chain.values, in_unit(levels, "%", "levels"), axis=(0, 1))
        return dict(zip(self.prior.names, table.T, strict=True))

    def to_table(self) -> Any:
        """Return a row for each hyperparameter: its unit, median, 68% interval and any limit."""
        units = [each.unit for each in self.prior.parameters.values()]
        low, median, high = np.transpose(list(self.percentiles().values()))
        ends = {"percentile_16": low, "median": median, "percentile_84": high}
        limits = np.ma.masked_invalid([self.lower_limits.get(n, np.nan) for n in self.prior.names])
        named = {"parameter": self.prior.names, "unit": units}
        return table_of({**named, **ends, "lower_limit_95": limits})

    def population(self, draws: int = 500) -> Population:
        """Return the distribution of each quantity under so many posterior draws."""
        return self.prior.population(self.chain.draws(draws))

    @takes_quantities
    def density(self, **coordinates: ArrayLike) -> Floats:
        """Return the density of the named quantities together, each factor at its posterior mean.

        For example `fit.density(mp=1.4, mc=0.3)`, per unit of each and zero outside the model.
        """
        for quantity in coordinates.keys() - self.prior.blocks.keys():
            known = ", ".join(self.prior.blocks)
            raise InputError(f"This fit has no density of {quantity}. It has {known}.")
        total = np.zeros(())
        for share, tables in self._mean_products:
            at = (np.interp(np.asarray(x), *tables[q], 0.0, 0.0) for q, x in coordinates.items())
            total = total + share * math.prod(at)
        return total

    @cached_property
    def _mean_products(self) -> list[tuple[float, dict[str, tuple[Floats, Floats]]]]:
        """Return each product's mean share, and each of its factors as a grid and a density."""

        def tabulated(quantity: str, product: Product) -> tuple[Floats, Floats]:
            mixture = product.factors[quantity]
            grid = np.linspace(mixture.low, min(mixture.high.max(), AXES[quantity].high), 600)
            if quantity == "ecc":
                grid = np.append(0.0, np.geomspace(1e-7, grid[-1], len(grid)))
            return grid, np.average(mixture.density(grid), axis=0, weights=product.share)

        return [
            (each.share.mean(), {quantity: tabulated(quantity, each) for quantity in each.factors})
            for each in self.population().products
        ]


def fit_population(
    sample: Sample,
    settings: FitSettings | None = None,
    catalog: Catalog | None = None,
    survey: Survey = PAPER_SURVEY,
    progress: Progress = silent,
) -> Fit:
    """Return the posterior. Correcting for selection takes a catalog that suits the survey."""
    started = time.perf_counter()
    settings = settings or FitSettings(model=sample.model, selection=catalog is not None)
    check_sample(sample, settings)
    if not settings.selection:
        chain, correction = _sample(sample, settings, None, progress), None
    elif catalog is None:
        raise InputError("Correcting for selection needs a catalog: pass load_catalog().")
    else:
        progress(0.0, "Tabulating the selection")
        systems = SelectedSystems.of(catalog, survey, Method.named(settings.method))
        table = SelectionTable.project(systems)
        chain = _sample(sample, settings, table, progress)
        progress(1.0, "Checking against the direct sum")
        correction = _checked(table, systems, settings.prior, chain.draws(1000))
    survey = survey.under(settings.method) if settings.selection else PAPER_SURVEY
    return Fit(settings, survey, sample, chain, correction, time.perf_counter() - started)


def repeat_fit(fit: Fit, progress: Progress = silent) -> Fit:
    """Sample a fit again from what it holds, which gives the same chain on the same machine."""
    started = time.perf_counter()
    chain = _sample(fit.sample, fit.settings, fit.table, progress)
    return replace(fit, chain=chain, seconds=time.perf_counter() - started)


def without_selection(fit: Fit, progress: Progress = silent) -> Fit:
    """Return the fit of the same pulsars and model that ignores selection."""
    return fit_population(fit.sample, replace(fit.settings, selection=False), progress=progress)


def check_sample(sample: Sample, settings: FitSettings) -> None:
    """Refuse a sample that the model cannot describe, naming the pulsars."""
    if bool(sample.exact) != settings.prior.model.has_orbits:
        raise InputError(
            f"These pulsars were prepared for the {sample.model} model, and the settings ask for "
            f"the {settings.model} one. Prepare them again for that model."
        )
    highest = settings.prior.parameters[MAXIMUM_MASS.name].bounds[1]
    below = sample.mass_weights("mp")[:, MASS_GRIDS["mp"] <= highest].sum(axis=1)
    if too_heavy := [sample.names[i] for i in np.flatnonzero(below < _LEAST_SHARE_BELOW_CUTOFF)]:
        raise InputError(
            f"Heavier than the upper bound of the maximum mass, {highest:g} M☉: "
            f"{listed(too_heavy)}. Raise the bound, or leave them out."
        )


def _sample(
    sample: Sample, settings: FitSettings, table: SelectionTable | None, progress: Progress
) -> Chain:
    likelihood = Likelihood(settings.prior, sample, *sample.selections(table))
    return sample_posterior(likelihood, settings, len(sample), progress)


def _checked(
    table: SelectionTable, systems: SelectedSystems, prior: Prior, draws: Floats
) -> Correction:
    tabulated = table.efficiency(prior.population(draws))
    chosen = np.argsort(tabulated)[(_CHECKED_QUANTILES * len(draws)).astype(int)]
    direct, n_eff = systems.direct_sum(prior.population(draws[chosen]))
    error = np.abs(direct / tabulated[chosen] - 1).max()
    return Correction(table, systems.catalog_size, float(n_eff.min()), float(error))
