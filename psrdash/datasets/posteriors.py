"""`masses.nc`: the real pulsars' posteriors under both priors."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType

import numpy as np

from psrdash.datasets.precomputed import shipped
from psrdash.datasets.pulsars import NO_POSTERIOR, is_as_shipped, real_pulsars
from psrdash.errors import InputError
from psrdash.io.netcdf.posteriors import SAMPLED, STORED_SAMPLES, read_posteriors, write_posteriors
from psrdash.masses.posterior import PRIOR, MassPosterior
from psrdash.progress import Progress, silent
from psrdash.pulsars.record import Pulsar
from psrdash.pulsars.summary import Summary
from psrdash.pulsars.weighing import weigh

POSTERIORS_FILE = "masses.nc"


@functools.cache
def real_posteriors(prior: str = "pk") -> Mapping[str, MassPosterior]:
    """Return the shipped posteriors of the 46 real pulsars that have one, by name."""
    with shipped(POSTERIORS_FILE, "masses") as path:
        return MappingProxyType(read_posteriors(path, prior))


def posterior_of(pulsar: Pulsar, prior: str = "pk") -> MassPosterior:
    """Return any pulsar's posterior, or raise an error that says why its mass is not measured."""
    return real_posteriors(prior)[pulsar.name] if _is_shipped(pulsar) else _computed(pulsar, prior)


@functools.lru_cache(maxsize=512)
def summary_of(pulsar: Pulsar, prior: str = "pk") -> Summary:
    """Return any pulsar's masses in brief, or why it has none."""
    if _is_shipped(pulsar):
        return Summary.of(pulsar, real_posteriors(prior)[pulsar.name])
    weighing = weigh(pulsar, prior)
    if weighing.posterior and weighing.measured:
        return Summary.of(pulsar, weighing.posterior)
    return Summary(pulsar, shortfall=weighing.shortfall, left_out=weighing.left_out)


def summarise(
    pulsars: Sequence[Pulsar], prior: str = "pk", progress: Progress = silent
) -> list[Summary]:
    """Return the summary of each pulsar."""
    summaries = []
    for done, pulsar in enumerate(pulsars):
        progress(done / len(pulsars), f"{done:,} of {len(pulsars):,}")
        summaries.append(summary_of(pulsar, prior))
    return summaries


def build_posteriors(folder: Path, progress: Progress = silent) -> Path:
    """Compute the real pulsars' posteriors, write them into a folder, and return the file."""
    pulsars = [pulsar for name, pulsar in real_pulsars().items() if name not in NO_POSTERIOR]
    posteriors = []
    for done, pulsar in enumerate(pulsars):
        progress(done / len(pulsars), pulsar.name)
        posteriors.append([_computed(pulsar, prior) for prior in PRIOR.options])
    write_posteriors(folder / POSTERIORS_FILE, posteriors)
    return folder / POSTERIORS_FILE


def _is_shipped(pulsar: Pulsar) -> bool:
    return is_as_shipped(pulsar) and pulsar.name not in NO_POSTERIOR


@functools.lru_cache(maxsize=256)
def _computed(pulsar: Pulsar, prior: str) -> MassPosterior:
    weighing = weigh(pulsar, prior)
    whole = weighing.posterior
    if whole is None or not weighing.measured:
        raise InputError(f"{pulsar.name}: {weighing.verdict}")
    return replace(whole, **{n: getattr(whole, n)[:STORED_SAMPLES].copy() for n in SAMPLED})


@functools.cache
def observed_positions() -> Mapping[str, np.ndarray]:
    """Return the names and each axis's field: posterior medians, or else the reported masses."""
    pulsars, posteriors = real_pulsars(), real_posteriors("pk")

    def median(name: str, field: str) -> float:
        if name in posteriors:
            return float(posteriors[name].percentiles(field)[1])
        reported = getattr(pulsars[name], f"{field}_reported", None)
        return reported.value if reported else np.nan

    inferred = {
        field: np.array([median(name, field) for name in pulsars])
        for field in ("mp", "mc", "incl_deg")
    }
    measured = {
        field: np.array([getattr(pulsar, field) for pulsar in pulsars.values()])
        for field in ("name", "ecc", "pb_days", "ps_s", "mass_function")
    }
    return inferred | measured | {"cos_incl": np.cos(np.radians(inferred["incl_deg"]))}
