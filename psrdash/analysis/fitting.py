"""Whole population fits, from pulsars and a survey to a result, for the pool or a script."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from psrdash.datasets.catalog import load_catalog
from psrdash.datasets.posteriors import posterior_of
from psrdash.datasets.pulsars import is_as_shipped, real_pulsars
from psrdash.datasets.ready_fits import ready_fit
from psrdash.errors import StorageError
from psrdash.population.fit import Fit, Problem, check_sample, fit_population
from psrdash.population.mock import MockFits, fit_both_ways, mock_universe
from psrdash.population.model.efficiency import SelectedSystems
from psrdash.population.prepare import fingerprint_of, prepare_sample
from psrdash.population.settings import FitSettings
from psrdash.progress import Progress, part, silent
from psrdash.pulsars.record import SYSTEM_TYPE, Pulsar
from psrdash.selection.catalog import Catalog
from psrdash.selection.rescale import needs_simulation
from psrdash.selection.simulate import resimulate
from psrdash.values.method import Method
from psrdash.values.specs import Subset
from psrdash.values.survey import Survey

TYPES = Subset(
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


@dataclass(frozen=True)
class FitRequest:
    """A fit to run. Left out, the pulsars are the paper's and the catalog is the shipped one."""

    settings: FitSettings = field(default_factory=FitSettings)
    survey: Survey = field(default_factory=Survey)
    pulsars: tuple[Pulsar, ...] = field(default_factory=lambda: tuple(real_pulsars().values()))
    catalog: Path | None = None

    @property
    def fingerprint(self) -> str:
        """The same for two fits of the same measurements."""
        return fingerprint_of(self.pulsars)

    def differences(self, fit: Fit) -> list[str]:
        """Return, in words, what this would fit otherwise than a finished fit did."""
        ours, theirs = self.settings, fit.settings
        corrected = ours.selection and theirs.selection
        differs = {
            "pulsars": self.fingerprint != fit.fingerprint,
            "model": ours.model != theirs.model,
            "number of peaks": ours.components != theirs.components,
            "prior bounds": ours.bounds != theirs.bounds,
            "correction for selection": ours.selection != theirs.selection,
            "method": corrected and ours.method != theirs.method,
            "survey": corrected and self.survey != fit.survey,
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
    """Return a new fit, after simulating part of the catalog again if the survey needs it."""
    request = request or FitRequest()
    settings, survey, method = (
        request.settings,
        request.survey,
        Method.named(request.settings.method),
    )
    catalog = load_catalog(request.catalog) if settings.selection else None
    stale = catalog is not None and needs_simulation(catalog, survey, method)
    weighing, simulating, sampling = _stages(request, stale, progress)

    sample = prepare_sample(request.pulsars, settings.model, posterior_of, weighing)
    check_sample(sample, settings)
    if catalog is not None and stale:
        catalog = _simulated(catalog.head(settings.systems), survey, method, simulating)
    return fit_population(sample, settings, catalog, survey, sampling)


def ready_uncorrected(problem: Problem) -> Fit | None:
    """Return the ready fit that is this one without selection, if there is one."""
    with suppress(StorageError):
        ready = ready_fit(problem.settings.method, False, problem.settings.model)
        if ready.is_uncorrected(problem):
            return ready
    return None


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
    simulated = weighed + _COST_PER_SYSTEM * request.settings.systems * simulates
    total = simulated + 1 + _COST_PER_PULSAR * new
    spans = (0, weighed), (weighed, simulated), (simulated, total)
    return [part(progress, start / total, stop / total) for start, stop in spans]
