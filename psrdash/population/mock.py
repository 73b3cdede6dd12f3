"""A mock universe whose truth is known, seen through the real two-stage selection."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Any

import numpy as np
from scipy.stats import qmc

from psrdash.errors import InputError
from psrdash.population.fit import Fit, fit_population, without_selection
from psrdash.population.model.library import build_population, model_with
from psrdash.population.model.mixtures import AXES, Floats
from psrdash.population.model.population import Population
from psrdash.population.model.sample import (
    BINARY_FIELDS,
    Sample,
    check_count,
    digest,
    without_companion,
)
from psrdash.population.settings import FitSettings
from psrdash.progress import Progress, part, silent
from psrdash.results import Result
from psrdash.selection.catalog import Catalog
from psrdash.selection.evaluate import evaluate_selection
from psrdash.timing.catalog import unit_uncertainties
from psrdash.timing.uncertainties import covariance_root
from psrdash.values.method import REFINED, Method
from psrdash.values.survey import PAPER_SURVEY, Survey
from psrdash.values.units import table_of

# An invented population, loosely like the real one.
# fmt: off
EXAMPLE_TRUTH = MappingProxyType({
    "mu_p_1": 1.35, "mu_p_2": 1.75, "sigma_p_1": 0.07, "sigma_p_2": 0.2, "f_p": 0.6, "mpop": 2.3,
    "mu_c_1": 0.3, "mu_c_2": 1.2, "sigma_c_1": 0.1, "sigma_c_2": 0.2, "f_c": 0.5,
    "sigma_e0": 0.002, "mu_e_2": 0.2, "sigma_e_2": 0.3, "f_e0": 0.6,
    "mu_log10_pb": 1.2, "sigma_log10_pb": 0.9, "mu_log10_ps": -1.2, "sigma_log10_ps": 0.7,
})
# fmt: on

_BATCH = 512
_MOST_DRAWN = 500_000
_POSTERIOR_SAMPLES = 2048
_EFFECTIVE_SAMPLES = 500


@dataclass(frozen=True)
class Mock(Result):
    """A universe, the pulsars weighed in it, their true values, and how many binaries it took."""

    truth: Mapping[str, float]
    sample: Sample
    binaries: Mapping[str, Floats]
    drawn: int

    @property
    def population(self) -> Population:
        """The true distributions."""
        return build_population(self.truth)

    def to_table(self) -> Any:
        """Return the true values of the weighed binaries."""
        return table_of({"name": self.sample.names, **self.binaries})


@dataclass(frozen=True)
class MockFits(Result):
    """A mock universe, fitted with and without the correction for selection."""

    mock: Mock
    corrected: Fit
    uncorrected: Fit

    def to_table(self) -> Any:
        """Return each hyperparameter's true value beside its median in both fits."""
        table = self.corrected.to_table()["parameter", "unit"]
        table["truth"] = [self.mock.truth[name] for name in table["parameter"]]
        table["corrected"] = self.corrected.to_table()["median"]
        table["uncorrected"] = self.uncorrected.to_table()["median"]
        return table


def mock_universe(
    seed: int = 0,
    pulsars: int = 46,
    truth: Mapping[str, float] = EXAMPLE_TRUTH,
    survey: Survey = PAPER_SURVEY,
    method: Method | str = REFINED,
) -> Mock:
    """Draw binaries until so many are found and weighed, then scatter their masses.

    Under `realistic`, each draws its own flux and duty cycle.
    """
    check_count(pulsars)
    rng = np.random.default_rng(seed)
    return Mock(
        dict(truth), *observed_sample(build_population(truth), pulsars, survey, method, rng)
    )


def observed_sample(
    population: Population,
    pulsars: int,
    survey: Survey,
    method: Method | str,
    rng: np.random.Generator,
) -> tuple[Sample, dict[str, Floats], int]:
    """Return so many weighed pulsars, their true values, and how many binaries that took."""
    binaries, drawn = _selected_binaries(population, pulsars, survey, method, rng)
    roots = _mass_covariance_roots(binaries, survey)
    true_masses = np.stack([binaries["mp"], binaries["mc"]], axis=1)[..., None]
    measured = true_masses + roots @ rng.standard_normal(true_masses.shape)
    spread = qmc.MultivariateNormalQMC([0.0, 0.0], rng=rng).random(_POSTERIOR_SAMPLES).T
    posteriors = {f"Mock {i + 1}": tuple(measured[i] + roots[i] @ spread) for i in range(pulsars)}
    exact = {
        "ecc": binaries["ecc"],
        "log10_pb": np.log10(binaries["pb_days"]),
        "log10_ps": np.log10(binaries["ps_s"]),
    }
    if "mc" not in population:
        posteriors = {name: without_companion(mp) for name, (mp, _) in posteriors.items()}
    fitted = {name: values for name, values in exact.items() if name in population}
    sample = Sample.of(posteriors, fitted, digest(measured.tolist()))
    sample = replace(sample, binaries={name: binaries[name] for name in BINARY_FIELDS})
    return sample, binaries, drawn


def fit_both_ways(mock: Mock, catalog: Catalog, progress: Progress = silent) -> MockFits:
    """Fit a mock of the paper's survey under the usual prior, with and without selection."""
    model = model_with(mock.truth)
    settings = FitSettings(
        "refined", model=model.name, components=model.peaks, ess=_EFFECTIVE_SAMPLES
    )
    corrected = fit_population(mock.sample, settings, catalog, progress=part(progress, 0, 0.6))
    return MockFits(mock, corrected, without_selection(corrected, part(progress, 0.6, 1)))


def draw_binaries(population: Population, size: int, rng: np.random.Generator) -> dict[str, Floats]:
    """Return randomly oriented binaries from a population, with the fields of `Binary`.

    A quantity that the population leaves out is uniform, as its selection integral takes it.
    """
    values = population.draw(size, rng)
    values |= {
        q: rng.uniform(axis.low, axis.high, size) for q, axis in AXES.items() if q not in values
    }
    return {
        "mp": values["mp"],
        "mc": values["mc"],
        "incl_deg": np.degrees(np.arccos(rng.random(size))),
        "ecc": values["ecc"],
        "pb_days": 10 ** values["log10_pb"],
        "omega_deg": rng.uniform(0, 360, size),
        "phase": rng.random(size),
        "ps_s": 10 ** values["log10_ps"],
    }


def _selected_binaries(
    population: Population,
    wanted: int,
    survey: Survey,
    method: Method | str,
    rng: np.random.Generator,
) -> tuple[dict[str, Floats], int]:
    batches: list[dict[str, Floats]] = []
    rows: list[int] = []
    while len(rows) < wanted:
        if (drawn := len(batches) * _BATCH) >= _MOST_DRAWN:
            raise InputError(
                f"The survey weighs only {len(rows)} of {drawn:,} binaries from this population. "
                "Choose a more sensitive survey, or fewer pulsars."
            )
        batches.append(draw_binaries(population, _BATCH, rng))
        seed = zlib.crc32(batches[-1]["mp"].data)  # one from `rng` would change the later binaries
        fates = evaluate_selection(batches[-1], survey, method, seed=seed)
        batches[-1]["toa_error_s"] = fates.toa_error_s
        rows += list(drawn + np.flatnonzero(fates.selected))
    kept = rows[:wanted]
    joined = {name: np.concatenate([batch[name] for batch in batches]) for name in batches[0]}
    return {name: values[kept] for name, values in joined.items()}, int(kept[-1]) + 1


def _mass_covariance_roots(binaries: Mapping[str, Floats], survey: Survey) -> Floats:
    """Return matrices R, shape (pulsar, 2, 2), with R Rᵀ the forecast covariance of (mp, mc)."""
    cos_i = np.cos(np.radians(binaries["incl_deg"]))
    orbit = (binaries[name] for name in ("ecc", "pb_days", "omega_deg", "phase"))
    _, sigma_mc, sigma_total, covariance = unit_uncertainties(
        binaries["mp"], binaries["mc"], cos_i, *orbit, epochs=survey.epochs, years=survey.years
    )[1].T
    roots = covariance_root(sigma_mc, sigma_total, covariance)
    return np.moveaxis(roots * binaries["toa_error_s"], -1, 0)
