"""The ready fits: the real pulsars under each method and model, and one mock universe."""

import functools
import itertools
from pathlib import Path

from psrdash.datasets.catalog import CATALOG_FILE, load_catalog
from psrdash.datasets.posteriors import POSTERIORS_FILE, posterior_of
from psrdash.datasets.precomputed import shipped
from psrdash.datasets.pulsars import real_pulsars
from psrdash.io.netcdf.fit import read_fit, write_fit
from psrdash.io.netcdf.posteriors import read_posteriors
from psrdash.population.fit import Fit, fit_population, without_selection
from psrdash.population.mock import MockFits, fit_both_ways, mock_universe
from psrdash.population.prepare import Weigher, prepare_sample
from psrdash.population.settings import MODEL, SELECTION, FitSettings
from psrdash.progress import Progress, part, silent
from psrdash.values.method import METHOD

_EFFECTIVE_SAMPLES = 8000
_STORED_DRAWS = 16_000
_STORED_MOCK_DRAWS = 1500


def ready_fit(method: str = "published", selection: bool = True, model: str = "joint") -> Fit:
    """Return a shipped fit of the paper's model to the paper's pulsars. It is read-only."""
    return _shipped_fit(_stem(METHOD.check(method), MODEL.check(model)), SELECTION.check(selection))


@functools.cache
def ready_mock() -> MockFits:
    """Return the mock universe of seed 0, with its shipped fits."""
    return MockFits(mock_universe(), _shipped_fit("mock", True), _shipped_fit("mock", False))


def build_ready_fits(folder: Path, progress: Progress = silent) -> None:
    """Write the ready fits, from the folder's own catalog and posteriors where it has them."""
    catalog = load_catalog(folder / CATALOG_FILE if (folder / CATALOG_FILE).exists() else None)
    pulsars, weigh = list(real_pulsars().values()), _weigher(folder / POSTERIORS_FILE)
    cases = list(itertools.product(MODEL.options, METHOD.options))

    def stage(start: float, stop: float) -> Progress:
        return part(progress, start / (len(cases) + 1), stop / (len(cases) + 1))

    for done, (model, method) in enumerate(cases):
        settings = FitSettings(method, model=model, ess=_EFFECTIVE_SAMPLES)
        sample = prepare_sample(pulsars, model, weigh)
        corrected = fit_population(sample, settings, catalog, progress=stage(done, done + 0.6))
        for fit in corrected, without_selection(corrected, stage(done + 0.6, done + 1)):
            name = _file_name(_stem(method, model), fit.settings.selection)
            write_fit(folder / name, fit, _STORED_DRAWS)
    mock = fit_both_ways(mock_universe(), catalog, stage(len(cases), len(cases) + 1))
    for fit in mock.corrected, mock.uncorrected:
        write_fit(folder / _file_name("mock", fit.settings.selection), fit, _STORED_MOCK_DRAWS)


@functools.cache
def _shipped_fit(stem: str, selection: bool) -> Fit:
    with shipped(_file_name(stem, selection), "fits") as path:
        fit = read_fit(path)
    fit.chain.values.flags.writeable = False
    return fit


def _weigher(posteriors: Path) -> Weigher:
    rebuilt = read_posteriors(posteriors, "mass") if posteriors.exists() else {}
    return lambda pulsar, prior: rebuilt.get(pulsar.name) or posterior_of(pulsar, prior)


def _stem(method: str, model: str) -> str:
    return method if model == "joint" else f"{method}_mass_only"


def _file_name(stem: str, selection: bool) -> str:
    return f"fit_{stem}_{'with' if selection else 'without'}_selection.nc"
