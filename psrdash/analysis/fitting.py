"""Whole population fits, from pulsars and a survey to a result, for the pool or a script."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from psrdash.datasets.catalog import load_catalog
from psrdash.datasets.posteriors import posterior_of
from psrdash.datasets.pulsars import is_as_shipped, real_pulsars
from psrdash.datasets.ready_fits import READY_MODELS, ready_fit
from psrdash.errors import StorageError
from psrdash.io.netcdf.fit import fit_to_bytes
from psrdash.population.fit import (
    Fit,
    Problem,
    check_sample,
    fit_population,
    repeat_fit,
)
from psrdash.population.mock import MockFits, fit_both_ways, mock_universe
from psrdash.population.model.efficiency import SelectedSystems
from psrdash.population.model.sample import Sample
from psrdash.population.prepare import fingerprint_of, prepare_sample
from psrdash.population.settings import FitSettings
from psrdash.progress import PacedProgress, Progress, part, silent
from psrdash.pulsars.record import SYSTEM_TYPE, Pulsar
from psrdash.pulsars.reported import ReportedMass
from psrdash.selection.catalog import Catalog
from psrdash.selection.rescale import needs_simulation
from psrdash.selection.simulate import resimulate
from psrdash.values.method import Method
from psrdash.values.specs import Subset
from psrdash.values.survey import Survey
from psrdash.values.units import takes_quantities


class _Companions(Subset):
    def check(self, value: Any) -> tuple[str, ...]:
        """Return the types, which may be named as a pulsar's is: "He WD" is a white dwarf."""
        words = value.split(",") if isinstance(value, str) else value
        return super().check([SYSTEM_TYPE.check(word) for word in words if word.strip()])


TYPES = _Companions(
    "Companions",
    "Only pulsars with these companions are fitted.",
    SYSTEM_TYPE.options,
    flag="--types",
)
_FORETASTE = 16_384
# Rough costs in units of one fit of the real pulsars, by which the progress bar is divided.
_COST_PER_WEIGHING = 0.008
_COST_PER_SYSTEM = 2e-5
_COST_PER_PULSAR = 0.006

_KEPT_DRAWS = 16_000


@dataclass(frozen=True)
class FitRequest:
    """What `run_fit` is to fit: which pulsars, under which model, seen by which survey.

    Left as it is, it asks for the fit of Drummond, Chatziioannou & Fonseca.

    Attributes:
        settings: the model, its prior, the method and the sampler's settings.
        survey: the survey whose selection is allowed for. Any but the paper's makes a what-if.
        pulsars: from 3 to 2,000 of them; the paper's unless given.
        catalog: the file of simulated binaries that gives the selection; the shipped one if None.
        masses: plain names and masses from `read_masses`, which only the mass-only model takes.

    Example:
        >>> import psrdash
        >>> request = psrdash.FitRequest(psrdash.FitSettings(method="refined", components=3))
        >>> request.differences(psrdash.ready_fit())
        ['number of peaks', 'method']
    """

    settings: FitSettings = field(default_factory=FitSettings)
    survey: Survey = field(default_factory=Survey)
    pulsars: tuple[Pulsar, ...] = field(default_factory=lambda: tuple(real_pulsars().values()))
    catalog: Path | None = None
    masses: tuple[ReportedMass, ...] = ()

    @property
    def fingerprint(self) -> str:
        """The same for two fits of the same measurements."""
        return fingerprint_of(self.pulsars, self.masses)

    def differences(self, fit: Fit) -> list[str]:
        """Return, in words, what this would fit otherwise than a finished fit did."""
        ours, theirs = self.settings, fit.settings
        corrected = ours.selection and theirs.selection
        # A precomputed fit is the usual one, left to run for longer.
        longer = (ours.ess, theirs.ess) == (FitSettings.ess, fit.prior.model.ready_ess)
        differs = {
            "pulsars": self.fingerprint != fit.fingerprint,
            "model": ours.model != theirs.model,
            "number of peaks": ours.components != theirs.components,
            "prior bounds": ours.bounds != theirs.bounds,
            "correction for selection": ours.selection != theirs.selection,
            "method": corrected and ours.method != theirs.method,
            "survey": corrected and self.survey.under(theirs.method) != fit.survey,
            "seed": ours.seed != theirs.seed,
            "effective sample size": ours.ess != theirs.ess and not longer,
            "number of walkers": ours.walkers != theirs.walkers,
            "maximum steps": ours.max_steps != theirs.max_steps,
            "binaries to simulate": corrected and ours.systems != theirs.systems,
        }
        return [what for what, different in differs.items() if different]


def chosen_pulsars(
    pulsars: Iterable[Pulsar],
    types: Collection[str] = tuple(TYPES.options),
    without: Collection[str] = (),
) -> tuple[Pulsar, ...]:
    """Return the pulsars that have one of these types of companion, but for those named."""
    types, without = TYPES.check(types), set(without)
    return tuple(each for each in pulsars if each.system_type in types and each.name not in without)


def run_fit(request: FitRequest | None = None, progress: Progress = silent) -> Fit:
    """Sample the population that the pulsars come from, allowing for selection unless told not to.

    The pulsars are weighed, part of the catalog is simulated again if the survey needs it, and
    emcee samples the posterior that `Fit` describes until it converges or runs out of steps. The
    same request gives the same chain on the same machine.

    Args:
        request: the pulsars, the model and the survey; the paper's unless given.
        progress: called with the share done and a few words on the stage. It may raise to cancel.

    Returns:
        The fit. Read `verdict_of(fit)` before quoting it.

    Example:
        >>> import psrdash
        >>> settings = psrdash.FitSettings(model="mass-only", components=1, selection=False)
        >>> fit = psrdash.run_fit(psrdash.FitRequest(settings))
        >>> list(fit.percentiles()), psrdash.verdict_of(fit).converged
        (['mu_p_1', 'sigma_p_1', 'mpop'], True)
    """
    request = request or FitRequest()
    settings, survey = request.settings, request.survey
    method = Method.named(settings.method)
    catalog = load_catalog(request.catalog) if settings.selection else None
    stale = catalog is not None and needs_simulation(catalog, survey, method)
    weighing, simulating, sampling = _stages(request, stale, progress)

    sample = prepare_sample(request.pulsars, settings.model, posterior_of, weighing, request.masses)
    check_sample(sample, settings)
    if catalog is not None and stale:
        catalog = _simulated(catalog.head(settings.systems), survey, method, simulating)
    return fit_population(sample, settings, catalog, survey, sampling)


def sample_anew(source: FitRequest | Fit, progress: Progress = silent) -> Fit:
    """Run a request, or repeat a finished fit."""
    return repeat_fit(source, progress) if isinstance(source, Fit) else run_fit(source, progress)


def fit_file(source: FitRequest | Fit, progress: Progress = silent) -> tuple[bytes, Sample]:
    """Return the file of a new or repeated fit, and its pulsars as `twin_file` takes them."""
    fit = sample_anew(source, PacedProgress(progress))
    return fit_to_bytes(fit, _KEPT_DRAWS, pointwise=False), fit.sample


def twin_file(sample: Sample, settings: FitSettings, progress: Progress = silent) -> bytes:
    """Return the file of a fit's twin: the same pulsars and model, without selection."""
    paced = part(PacedProgress(progress), 0, 1, "Again, without selection. ")
    twin = fit_population(sample, replace(settings, selection=False), progress=paced)
    return fit_to_bytes(twin, _KEPT_DRAWS, pointwise=False)


def ready_uncorrected(problem: Problem) -> Fit | None:
    """Return the precomputed fit that is this one without selection, if there is one."""
    if problem.settings.model not in READY_MODELS:
        return None
    with suppress(StorageError):
        ready = ready_fit(problem.settings.method, False, problem.settings.model)
        if ready.is_uncorrected(problem):
            return ready
    return None


@takes_quantities
def fit_mock(seed: int = 0, pulsars: int = 46, progress: Progress = silent) -> MockFits:
    """Return the example universe under this seed, and both fits to its pulsars."""
    progress(0.0, "Observing the mock universe")
    return fit_both_ways(mock_universe(seed, pulsars), load_catalog(), progress)


def _simulated(catalog: Catalog, survey: Survey, method: Method, progress: Progress) -> Catalog:
    # A survey that selects nothing shows in a few systems, and is refused before the long wait.
    if catalog.size > _FORETASTE:
        SelectedSystems.of(resimulate(catalog.head(_FORETASTE), survey, method), survey, method)
    return resimulate(catalog, survey, method, progress)


def _stages(request: FitRequest, simulates: bool, progress: Progress) -> list[Progress]:
    """Return the callbacks for weighing, simulating and sampling."""
    new = sum(not is_as_shipped(each) for each in request.pulsars)
    weighed = _COST_PER_WEIGHING * new
    simulated = weighed + _COST_PER_SYSTEM * request.settings.systems if simulates else weighed
    total = simulated + 1 + _COST_PER_PULSAR * new
    spans = (0, weighed), (weighed, simulated), (simulated, total)
    return [part(progress, start / total, stop / total) for start, stop in spans]
