"""Building the fits that ship with psrdash."""

import itertools
from pathlib import Path

from psrdash.analysis.scrutiny import scan, selectable
from psrdash.datasets.catalog import CATALOG_FILE, load_catalog
from psrdash.datasets.posteriors import POSTERIORS_FILE, posterior_of
from psrdash.datasets.pulsars import real_pulsars
from psrdash.datasets.ready_fits import MOCK, READY_MODELS, file_name
from psrdash.datasets.sensitivities import write_sensitivities
from psrdash.io.netcdf.fit import read_shipped_fit, write_fit
from psrdash.io.netcdf.posteriors import read_posteriors
from psrdash.population.fit import fit_population
from psrdash.population.mock import fit_both_ways, mock_universe
from psrdash.population.model.library import MODELS
from psrdash.population.prepare import Weigher, prepare_sample
from psrdash.population.settings import FitSettings
from psrdash.progress import Progress, part, silent
from psrdash.selection.catalog import Catalog
from psrdash.values.method import METHOD

_STORED_DRAWS = 16_000
_STORED_MOCK_DRAWS = 1500
_COST_OF_SCANS = 4  # in fits


def build_ready_fits(folder: Path, progress: Progress = silent) -> None:
    """Write the fits, from the folder's own catalog and posteriors where it has them."""
    catalog = load_catalog(folder / CATALOG_FILE if (folder / CATALOG_FILE).exists() else None)
    pulsars, weigh = list(real_pulsars().values()), _weigher(folder / POSTERIORS_FILE)
    # Without selection every method gives the same fit, so the first stands for them all.
    kinds = [*((method, True) for method in METHOD.options), (FitSettings.method, False)]
    cases = list(itertools.product(READY_MODELS, kinds))

    def stage(start: float, stop: float) -> Progress:
        total = len(cases) + _COST_OF_SCANS + 1
        return part(progress, start / total, stop / total)

    for done, (model, (method, selection)) in enumerate(cases):
        settings = FitSettings(method, selection, model, ess=MODELS[model].ready_ess)
        sample = prepare_sample(pulsars, model, weigh)
        fit = fit_population(sample, settings, catalog, progress=stage(done, done + 1))
        write_fit(folder / file_name(method, selection, model), fit, _STORED_DRAWS, pointwise=False)
    scanned = len(cases) + _COST_OF_SCANS
    build_sensitivities(folder, catalog, stage(len(cases), scanned))
    mock = fit_both_ways(mock_universe(), catalog, stage(scanned, scanned + 1))
    for fit in mock.corrected, mock.uncorrected:
        write_fit(
            folder / file_name(MOCK, fit.settings.selection),
            fit,
            _STORED_MOCK_DRAWS,
            pointwise=False,
        )


def build_sensitivities(folder: Path, catalog: Catalog, progress: Progress = silent) -> None:
    """Write how the shifts of the folder's fits of the paper's model depend on the survey."""
    scans, count = {}, len(METHOD.options)
    for done, method in enumerate(METHOD.options):
        fit, twin = (read_shipped_fit(folder / file_name(method, on)) for on in (True, False))
        scans[method] = scan(fit, twin, catalog, part(progress, done / count, (done + 1) / count))
    files = {model: folder / file_name(FitSettings.method, False, model) for model in READY_MODELS}
    chances = {model: selectable(read_shipped_fit(file)) for model, file in files.items()}
    write_sensitivities(folder, scans, chances)


def _weigher(posteriors: Path) -> Weigher:
    rebuilt = read_posteriors(posteriors, "mass") if posteriors.exists() else {}
    return lambda pulsar, prior: rebuilt.get(pulsar.name) or posterior_of(pulsar, prior)
