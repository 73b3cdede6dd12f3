"""A fit as NetCDF, in the groups that ArviZ reads, with everything needed to repeat it."""

import dataclasses
import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from psrdash.errors import InputError, StorageError
from psrdash.io.netcdf import container as netcdf
from psrdash.masses.measurement import NOTE
from psrdash.population.fit import Correction, Fit
from psrdash.population.model.efficiency import KNOTS, SelectionTable
from psrdash.population.model.mixtures import AXES
from psrdash.population.model.sample import (
    BINARY_FIELDS,
    CELL,
    MASS_GRIDS,
    QUANTILE_LEVELS,
    Sample,
    check_count,
)
from psrdash.population.sampling.convergence import Convergence
from psrdash.population.sampling.evidence import Evidence
from psrdash.population.sampling.sampler import Chain
from psrdash.population.settings import WALKERS, FitSettings
from psrdash.pulsars.record import NAME
from psrdash.values.method import Method
from psrdash.values.survey import Survey

FIT = netcdf.FileKind("psrdash fit", 2, required=("posterior/mpop", "observed_data/cell_weight"))
MOST_STORED_DRAWS = 64_000
MAX_FIT_BYTES = 40_000_000
_FEWEST_DRAWS = 200
_MOST_NOTES = 10
_MOST_POINTWISE_TERMS = 1_000_000
_MOST_CELLS = 8_000_000  # several times what the largest sample needs
# Far beyond any real fit, and far short of what would overflow or vanish in the likelihood.
_LIGHTEST_CELL = 1e-12
_LARGEST_TABLE_ENTRY = 1e12
# What JSON or arrays of the wrong type, shape or depth raise.
_MALFORMED = (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError)

_CELL_MEANINGS = {
    "pulsar": "index of the pulsar that a cell belongs to",
    "mp": "index of the cell in mp_node",
    "mc": "index of the cell in mc_node",
    "weight": "share of the pulsar's posterior, under a flat prior, in the cell",
}
_EXACT_MEANINGS = {
    "ecc": "eccentricity",
    "log10_pb": "log10 of the orbital period in days",
    "log10_ps": "log10 of the spin period in seconds",
}
_COUNTS = ("steps", "walkers", "stuck", "target_ess")
_CHECKS = ("catalog_size", "n_eff_min", "table_error")


def write_fit(
    path: Path | str, fit: Fit, draws: int = MOST_STORED_DRAWS, pointwise: bool = True
) -> None:
    """Write a fit, with its chain thinned to at most so many draws.

    With `pointwise` the file holds each pulsar's log-likelihood, which `arviz.compare` takes. That
    is most of its size, and psrdash itself does not need it.
    """
    netcdf.write(Path(path), FIT, _groups(fit, draws, pointwise))


def fit_to_bytes(fit: Fit, draws: int = MOST_STORED_DRAWS, pointwise: bool = True) -> bytes:
    """Return the content of the file that `write_fit` makes."""
    return netcdf.to_bytes(FIT, _groups(fit, draws, pointwise))


def read_fit(path: Path | str) -> Fit:
    """Return the fit in a file."""
    return _checked_fit(netcdf.read(Path(path), FIT), str(path))


def read_shipped_fit(path: Path) -> Fit:
    """Return a precomputed fit, which needs no guarding process and so opens at once."""
    return _checked_fit(netcdf.read(path, FIT, shipped=True), str(path))


def fit_from_bytes(content: bytes, name: str = "The fit") -> Fit:
    """Return the fit in an upload."""
    return _checked_fit(netcdf.from_bytes(content, name, FIT), name)


def _groups(fit: Fit, draws: int, pointwise: bool) -> dict[str, xr.Dataset]:
    steps, walkers, _ = fit.chain.values.shape
    draws = min(max(draws, 4 * _FEWEST_DRAWS), MOST_STORED_DRAWS)
    kept = slice(None, None, math.ceil(steps / (draws // walkers)))
    values, dims = fit.chain.values[kept].astype(np.float32), ("chain", "draw")
    indices = {"chain": np.arange(walkers), "draw": np.arange(len(values))}
    posterior = {
        name: (dims, values[..., column].T, {"long_name": each.label, "units": each.unit or "1"})
        for column, (name, each) in enumerate(fit.prior.parameters.items())
    }
    log_likelihood = fit.chain.log_likelihood[kept].T.astype(np.float32)
    convergence = dataclasses.asdict(fit.chain.convergence)
    about = {
        "title": "Posterior of the population of binary pulsars; each chain is one emcee walker",
        "method": fit.settings.method,
        "seed": fit.settings.seed,
        "settings": json.dumps(dataclasses.asdict(fit.settings)),
        "survey": json.dumps(dataclasses.asdict(fit.survey)),
        "notes": json.dumps(fit.sample.notes),
        "fingerprint": fit.sample.fingerprint,
        "seconds": fit.seconds,
        "ln_evidence": fit.ln_evidence,
        "ln_evidence_error": fit.ln_evidence_error,
    }
    groups = {
        "/": xr.Dataset(attrs=about),
        "posterior": xr.Dataset(posterior, indices, {"inference_library": "emcee"}),
        "sample_stats": xr.Dataset(
            {"log_likelihood_total": (dims, log_likelihood)}, indices, convergence
        ),
        "observed_data": _observed(fit.sample),
    }
    if pointwise:
        groups["log_likelihood"] = _pointwise(fit, kept.step)
    if fit.correction:
        meaning = {"long_name": "selected fraction at the knots of hat functions", "units": "1"}
        groups["constant_data"] = xr.Dataset(
            {"selected": (tuple(KNOTS), fit.correction.table.fractions, meaning)},
            KNOTS,
            {name: getattr(fit.correction, name) for name in _CHECKS},
        )
    return groups


def _pointwise(fit: Fit, stride: int) -> xr.Dataset:
    """Return the terms at the draws that are stored or, if those are too many, at some of them."""
    steps, walkers, _ = fit.chain.values[::stride].shape
    thinning = math.ceil(steps * walkers * len(fit.sample) / _MOST_POINTWISE_TERMS)
    terms = fit.pointwise_log_likelihood(slice(None, None, stride * thinning)).astype(np.float32)
    indices = {
        "chain": np.arange(walkers),
        "draw": np.arange(0, steps, thinning),
        "pulsar": list(fit.sample.names),
    }
    meaning = {"long_name": "ln of the pulsar's likelihood over the selected share"}
    return xr.Dataset({"pulsars": (tuple(indices), terms, meaning)}, indices)


def _observed(sample: Sample) -> xr.Dataset:
    cells = {
        f"cell_{name}": ("cell", sample.cells[name], {"long_name": meaning})
        for name, meaning in _CELL_MEANINGS.items()
    }
    exact = {
        name: ("pulsar", values, {"long_name": _EXACT_MEANINGS[name]})
        for name, values in sample.exact.items()
    }
    grids = {
        f"{name}_node": (f"{name}_node", grid, {"long_name": AXES[name].label, "units": "M☉"})
        for name, grid in MASS_GRIDS.items()
    }
    meaning = {"long_name": "quantiles of the pulsar's mass under a flat prior", "units": "M☉"}
    quantiles = {"mp_quantile": (("pulsar", "level"), sample.mp_quantiles.astype("f4"), meaning)}
    indices = {"pulsar": list(sample.names), "level": QUANTILE_LEVELS}
    binaries = {
        f"best_{name}": ("pulsar", values, {"long_name": f"best value of {name}, if it is known"})
        for name, values in sample.binaries.items()
    }
    meaning = {"long_name": "1 for a mass from another technique, which gets no correction"}
    parts = (
        {"other_technique": ("pulsar", np.array(sample.parts, "i1"), meaning)}
        if sample.parts
        else {}
    )
    return xr.Dataset(cells | exact | quantiles | binaries | parts, indices | grids)


def _checked_fit(groups: netcdf.Groups, name: str) -> Fit:
    try:
        return _fit(groups)
    except InputError as error:
        raise StorageError(f"{name} is damaged or was edited. {error}") from error
    except _MALFORMED as error:
        raise StorageError(f"{name} is damaged or was edited: it is not a whole fit.") from error


def _fit(groups: netcdf.Groups) -> Fit:
    about = groups["/"].attrs
    settings = FitSettings(**json.loads(about["settings"]))
    return Fit(
        settings,
        Survey(**json.loads(about["survey"])),
        _sample(groups["observed_data"], settings, about),
        _chain(groups["posterior"], groups["sample_stats"], settings, _evidence(about)),
        _correction(groups["constant_data"], settings) if settings.selection else None,
        float(_within(about["seconds"], 0, np.inf)),
    )


def _evidence(about: Mapping[str, Any]) -> Evidence | None:
    if "ln_evidence" not in about:  # the first format
        return None
    ln, error = about["ln_evidence"], about["ln_evidence_error"]
    return Evidence(float(_within(ln, -np.inf, np.inf)), float(_within(error, 0, np.inf)))


def _chain(
    posterior: xr.Dataset, statistics: xr.Dataset, settings: FitSettings, evidence: Evidence | None
) -> Chain:
    _within(posterior["mpop"].size, _FEWEST_DRAWS, MOST_STORED_DRAWS)
    _within(posterior.sizes["chain"], 1, WALKERS.limits[1])
    columns = [
        np.clip(_within(posterior[name].transpose("draw", "chain"), *each.bounds), *each.bounds)
        for name, each in settings.prior.parameters.items()
    ]
    # Errors and the ranges of charts come from percentiles, which an outlier does not spread.
    _require(np.less(*np.percentile(columns, [16, 84], axis=(1, 2))))
    state = statistics.attrs
    convergence = Convergence(
        tau=_within(state["tau"], 1, np.inf).reshape(len(columns)),
        **{name: int(_within(state[name], 0, 1e6)) for name in _COUNTS},
        tau_drift=float(_within(state["tau_drift"], -1, np.inf)),
        halves_gap=float(_within(state["halves_gap"], 0, np.inf)),
    )
    log_likelihood = statistics["log_likelihood_total"].values.T.reshape(columns[0].shape)
    log_likelihood = _within(log_likelihood, -np.inf, np.inf)
    return Chain(np.stack(columns, axis=-1), log_likelihood, convergence, evidence)


def _sample(observed: xr.Dataset, settings: FitSettings, about: Mapping[str, Any]) -> Sample:
    check_count(observed.sizes["pulsar"])
    names = tuple(map(NAME.check, observed["pulsar"].values))
    cells = _cells(observed, len(names))
    exact = {
        name: _within(observed[name].values.reshape(len(names)), AXES[name].low, AXES[name].high)
        for name in (_EXACT_MEANINGS if settings.prior.model.has_orbits else ())
    }
    quantiles = observed["mp_quantile"].values.reshape(len(names), len(QUANTILE_LEVELS))
    quantiles = _within(quantiles, -np.inf, np.inf)
    notes = tuple(map(NOTE.check, json.loads(about["notes"])[:_MOST_NOTES]))
    binaries = {
        name: observed[f"best_{name}"].values.reshape(len(names)).astype(float)
        for name in (BINARY_FIELDS if "best_mp" in observed else ())
    }
    fingerprint = str(about["fingerprint"])
    parts: tuple[int, ...] = ()
    if "other_technique" in observed:
        parts = tuple(
            map(int, _within(observed["other_technique"].values.reshape(len(names)), 0, 1))
        )
    return Sample(names, cells, quantiles, exact, fingerprint, notes, parts, binaries)


def _cells(observed: xr.Dataset, pulsars: int) -> np.ndarray:
    _within(observed.sizes["cell"], pulsars, _MOST_CELLS)
    cells = np.empty(observed.sizes["cell"], CELL)
    # The kernels trust these indices.
    for name, size in ({"pulsar": pulsars} | {q: len(g) for q, g in MASS_GRIDS.items()}).items():
        cells[name] = _within(observed[f"cell_{name}"].values.reshape(len(cells)), 0, size - 1)
    cells["weight"] = _within(observed["cell_weight"].values.reshape(len(cells)), _LIGHTEST_CELL, 1)
    # Every pulsar has cells, and they come in its order, which the predictive check relies on.
    _require(np.bincount(cells["pulsar"], minlength=pulsars) > 0)
    _require(np.diff(cells["pulsar"]) >= 0)
    return cells


def _correction(constants: xr.Dataset, settings: FitSettings) -> Correction:
    fractions = constants["selected"].values.reshape([len(knots) for knots in KNOTS.values()])
    fractions = _within(fractions, 0, _LARGEST_TABLE_ENTRY)
    binned_ecc = not Method.named(settings.method).resolved_eccentricity
    size, n_eff, error = (float(_within(constants.attrs[name], 0, np.inf)) for name in _CHECKS)
    table = SelectionTable(fractions.astype(np.float32), binned_ecc)
    return Correction(table, int(size), n_eff, error)


def _within(values: Any, low: float, high: float) -> np.ndarray:
    """Return values as floats, once they are finite and in range, but for rounding to 32 bits.

    This makes several copies, so give an array its shape first: that refuses a swollen one.
    """
    array = np.asarray(values, dtype=float)
    slack = 1e-6 * np.abs(array)
    _require(np.isfinite(array) & (array + slack >= low) & (array - slack <= high))
    return array


def _require(conditions: np.ndarray) -> None:
    if not (conditions.size and conditions.all()):
        raise ValueError("not what a fit holds")
