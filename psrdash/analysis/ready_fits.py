"""Building the fits that ship with psrdash."""

import itertools
from pathlib import Path

from psrdash.analysis.scrutiny import scan
from psrdash.datasets.catalog import CATALOG_FILE, load_catalog
from psrdash.datasets.posteriors import POSTERIORS_FILE, posterior_of
from psrdash.datasets.pulsars import real_pulsars
from psrdash.datasets.ready_fits import MOCK, READY_MODELS, file_name
from psrdash.datasets.sensitivities import write_sensitivities
from psrdash.io.netcdf.fit import read_shipped_fit, write_fit
from psrdash.io.netcdf.posteriors import read_posteriors
from psrdash.population.fit import fit_population, without_selection
from psrdash.population.mock import fit_both_ways, mock_universe
from psrdash.population.model.library import MODELS
from psrdash.population.prepare import Weigher, prepare_sample
from psrdash.population.settings import FitSettings
from psrdash.progress import Progress, part, silent
from psrdash.selection.catalog import Catalog
from psrdash.values.method import METHOD

_STORED_DRAWS = 16_000
_STORED_MOCK_DRAWS = 1500


def build_ready_fits(folder: Path, progress: Progress = silent) -> None:
    """Write the ready fits, from the folder's own catalog and posteriors where it has them."""
    catalog = load_catalog(folder / CATALOG_FILE if (folder / CATALOG_FILE).exists() else None)
    pulsars, weigh = list(real_pulsars().values()), _weigher(folder / POSTERIORS_FILE)
    cases = list(itertools.product(READY_MODELS, METHOD.options))

    def stage(start: float, stop: float) -> Progress:
        return part(progress, start / (len(cases) + 1), stop / (len(cases) + 1))

    for done, (model, method) in enumerate(cases):
        settings = FitSettings(method, model=model, ess=MODELS[model].ready_ess)
        sample = prepare_sample(pulsars, model, weigh)
        corrected = fit_population(sample, settings, catalog, progress=stage(done, done + 0.6))
        for fit in corrected, without_selection(corrected, stage(done + 0.6, done + 1)):
            write_fit(folder / file_name(method, fit.settings.selection, model), fit, _STORED_DRAWS)
    build_sensitivities(folder, catalog, stage(len(cases), len(cases) + 0.8))
    mock = fit_both_ways(mock_universe(), catalog, stage(len(cases) + 0.8, len(cases) + 1))
    for fit in mock.corrected, mock.uncorrected:
        write_fit(folder / file_name(MOCK, fit.settings.selection), fit, _STORED_MOCK_DRAWS)


def build_sensitivities(folder: Path, catalog: Catalog, progress: Progress = silent) -> None:
    """Write how the shifts of the folder's fits of the paper's model depend on the survey."""
    scans, count = {}, len(METHOD.options)
    for done, method in enumerate(METHOD.options):
        fit, twin = (read_shipped_fit(folder / file_name(method, on)) for on in (True, False))
        scans[method] = scan(fit, twin, catalog, part(progress, done / count, (done + 1) / count))
    write_sensitivities(folder, scans)


def _weigher(posteriors: Path) -> Weigher:
    rebuilt = read_posteriors(posteriors, "mass") if posteriors.exists() else {}
    return lambda pulsar, prior: rebuilt.get(pulsar.name) or posterior_of(pulsar, prior)
