"""A fit before a referee: its own pulsars, the brightness that it assumes, and the real sky."""

import functools
from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np

from psrdash.datasets.catalog import load_catalog
from psrdash.datasets.known_binaries import known_binaries
from psrdash.datasets.posteriors import observed_positions
from psrdash.datasets.ready_fits import ready_fit
from psrdash.datasets.sensitivities import ready_sensitivity
from psrdash.errors import InputError
from psrdash.population.fit import Fit, without_selection
from psrdash.population.model.efficiency import SelectedSystems, SelectionTable
from psrdash.population.model.mixtures import Floats
from psrdash.population.model.sample import BINARY_FIELDS
from psrdash.population.results.comparison import Shift, shifts
from psrdash.population.results.found import FoundBinaries, found_of
from psrdash.population.results.selectable import Selectable, selectable_of
from psrdash.population.results.sensitivity import Reweighter, Sensitivity, Trial
from psrdash.progress import Progress, part, silent
from psrdash.pulsars.atnf import AtnfCatalogue
from psrdash.selection.brightness import flux_as_in_paper_ujy
from psrdash.selection.catalog import Catalog
from psrdash.selection.rescale import needs_simulation
from psrdash.selection.simulate import resimulate
from psrdash.values.method import METHODS, PUBLISHED, REALISTIC, Method
from psrdash.values.survey import EPOCH_LENGTH, Survey

# Times the flux that is as far above the search's limit as the paper's; at 0.72, none is found.
_FLUX_FACTORS = (0.8, 1.0, 1.5, 3.0, 6.0, 15.0, 50.0)
_HOURS = (10.0, 30.0, 90.0, 300.0, 1000.0, 3000.0)
_SLOPES = (0.5, 1.0, 1.5, 2.0)
_FOUND_SYSTEMS = 2**17  # where a new simulation is needed; nearly all are found, so few will do
_SELECTABLE: WeakKeyDictionary[Fit, Selectable] = WeakKeyDictionary()


def selectable(fit: Fit) -> Selectable:
    """Could the fit's survey have found and weighed the fit's own pulsars?

    Each is put through both stages at its median masses and inclination, for eight longitudes of
    periastron. Pulsars that have another selection, or none, are left out.

    Returns:
        Each pulsar's chance under all three methods, and in `counts` how many have any.

    Example:
        >>> import psrdash
        >>> counts = psrdash.selectable(psrdash.ready_fit()).counts
        >>> counts["published"] < counts["realistic"]
        True
    """
    if fit not in _SELECTABLE:
        sample, rows = fit.sample, fit.sample.rows_by_part[0]
        binaries = sample.binaries or _as_shipped(sample.names)
        own = {name: values[rows] for name, values in binaries.items()}
        _SELECTABLE[fit] = selectable_of(np.array(sample.names)[rows].tolist(), own, fit.survey)
    return _SELECTABLE[fit]


def _as_shipped(names: tuple[str, ...]) -> dict[str, Floats]:
    """Return the real pulsars' binaries, for a fit whose file is too old to hold its own."""
    real = observed_positions()
    columns = {field: dict(zip(real["name"], real[field], strict=True)) for field in BINARY_FIELDS}
    return {field: np.array([of.get(n, np.nan) for n in names]) for field, of in columns.items()}


def predicts_found(fit: Fit) -> bool:
    """Return whether a fit says anything of the binaries that are found but not weighed."""
    return fit.table is not None and fit.prior.model.has_orbits


def predict_found(fit: Fit, atnf: AtnfCatalogue | None = None) -> FoundBinaries:
    """What does a fit, which saw only weighed pulsars, predict for all that a search finds?

    Args:
        fit: of any model that has orbits, with the correction for selection.
        atnf: the catalogue to compare with, from `load_atnf`; by default, the shipped summary.

    Returns:
        The share of circular orbits, both typical periods and the share that is weighed, beside
        those of the known binaries.

    Example:
        >>> import psrdash
        >>> found = psrdash.predict_found(psrdash.ready_fit("realistic"))
        >>> list(found.statistics), found.tensions["ps_s"] > 0
        (['circular_share', 'pb_days', 'ps_s', 'weighed_share'], True)
    """
    if not (fit.table and predicts_found(fit)):
        raise InputError(
            "Only a fit with orbits and spins that corrects for selection predicts the binaries "
            "that are found. Choose another model, or correct for selection."
        )
    found = _found_table(fit.survey, Method.named(fit.settings.method))
    return found_of(fit.population(), found, fit.table, known_binaries(atnf))


@functools.lru_cache(maxsize=8)
def _found_table(survey: Survey, method: Method) -> SelectionTable:
    catalog = suiting_catalog(load_catalog(), survey, method, _FOUND_SYSTEMS)
    return SelectionTable.project(SelectedSystems.of(catalog, survey, method, "detected"))


def suiting_catalog(
    catalog: Catalog, survey: Survey, method: Method, systems: int, progress: Progress = silent
) -> Catalog:
    """Return the catalog, or some of it simulated again if it cannot be rescaled to a survey."""
    if not needs_simulation(catalog, survey, method):
        return catalog
    return resimulate(catalog.head(systems), survey, method, progress)


def sensitivity(
    fit: Fit, uncorrected: Fit | None = None, progress: Progress = silent
) -> Sensitivity:
    """How do a fit's shifts depend on the brightness and the hours that its selection assumes?

    One setting varies at a time: the one flux of all pulsars, and then under `realistic` the hours
    and the slope of the source counts. The fit's draws are reweighted where 400 effective ones
    remain, and sampled again where not. That takes about as long as five fits.

    Args:
        fit: any fit that corrects for selection.
        uncorrected: the same fit without the correction; it is sampled unless given.
        progress: called with the share done and a few words on the stage.

    Example:
        >>> import psrdash
        >>> list(psrdash.sensitivity(psrdash.ready_fit()).by_setting)
        ['flux_ujy', 'timing_hours', 'flux_slope']
    """
    if not fit.settings.selection:
        raise InputError("This fit ignores selection, so it has no shifts. Correct for selection.")
    if uncorrected and not uncorrected.is_uncorrected(fit):
        raise InputError("The second fit must be the first one without selection. Leave it out.")
    if ready := ready_sensitivity(fit):
        return ready
    uncorrected = uncorrected or without_selection(fit, part(progress, 0, 0.1))
    return scan(fit, uncorrected, load_catalog(), part(progress, 0.1, 1))


def scan(fit: Fit, uncorrected: Fit, catalog: Catalog, progress: Progress = silent) -> Sensitivity:
    """Return the shifts under each survey of the scan."""
    own_method, surveys = Method.named(fit.settings.method), list(_surveys(fit))
    reweighter, catalogs, trials = Reweighter(fit), {}, []
    for done, (setting, value, method) in enumerate(surveys):
        words = f"Survey {done + 1} of {len(surveys)}. "
        stage = part(progress, done / len(surveys), (done + 1) / len(surveys), words)
        stage(0.0)
        survey = fit.survey.changed(**{setting: value})
        if (survey, method) == (fit.survey, own_method):
            result, source, effective = fit, "fit", float(fit.chain.convergence.ess.min())
        else:
            if method not in catalogs:
                catalogs[method] = suiting_catalog(
                    catalog, survey, method, fit.settings.systems, stage
                )
            table = SelectionTable.project(SelectedSystems.of(catalogs[method], survey, method))
            result, source, effective = reweighter.under(table, stage)
        sigmas = {each.quantity: each.sigmas for each in shifts(result, uncorrected)}
        converged = result.chain.convergence.converged and uncorrected.chain.convergence.converged
        trials.append(Trial(setting, value, method.name, sigmas, source, effective, converged))
    return Sensitivity(tuple(trials))


def _surveys(fit: Fit) -> Iterator[tuple[str, float, Method]]:
    """Yield the setting, its value and the method of each trial, the fit's own among them."""
    method, own = Method.named(fit.settings.method), fit.survey.settings()
    usual_ujy = flux_as_in_paper_ujy(fit.survey)
    fluxes = [float(f"{factor * usual_ujy:.4g}") for factor in _FLUX_FACTORS]
    one_flux = PUBLISHED if method.real_world else method
    ranges = ("flux_ujy", fluxes, one_flux), ("timing_hours", _HOURS, REALISTIC)
    for setting, values, under in (*ranges, ("flux_slope", _SLOPES, REALISTIC)):
        for value in sorted({*values, own[setting]} if under == method else values):
            if setting != "timing_hours" or EPOCH_LENGTH.holds(3600 * value / fit.survey.epochs):
                yield setting, value, under


@functools.cache
def shifts_by_method() -> dict[str, list[Shift]]:
    """Return how far each method's correction moves the precomputed fit of the real pulsars."""
    return {name: shifts(ready_fit(name), ready_fit(name, selection=False)) for name in METHODS}
