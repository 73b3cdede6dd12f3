"""The panels of each figure, in the paper's settings. Each function takes the paper's survey."""

from psrdash.analysis.weighting import fitted_convergence
from psrdash.datasets.posteriors import real_posteriors, summarise
from psrdash.datasets.pulsars import real_pulsars
from psrdash.datasets.ready_fits import ready_fit
from psrdash.forecast.mass_trends import PAPER_SYSTEMS, coherence_over_masses, errors_over_masses
from psrdash.plots.chart.model import Chart
from psrdash.plots.paper.mass_trends import coherence_charts, error_charts
from psrdash.plots.paper.observed import observed_charts
from psrdash.plots.population import distributions as population
from psrdash.plots.population.hyperparameters import parameter_chart
from psrdash.plots.pulsars.sample import contours_chart, reported_chart
from psrdash.plots.selection.checks import convergence_chart, flux_duty_chart
from psrdash.plots.selection.fractions import binned_chart, fractions_chart
from psrdash.population.fit import Fit
from psrdash.selection.flux_duty import flux_duty_map
from psrdash.selection.marginals import Selection

Rows = list[list[Chart]]

OTHER_AXES = ("ecc", "log10_pb", "log10_ps", "cos_incl", "phase", "omega")


def coherence(selection: Selection) -> Rows:
    """Return the map of coherence and its two averages."""
    survey = selection.survey
    plane = coherence_over_masses(survey=survey, method=selection.method)
    return [coherence_charts(plane, survey)]


def timing_errors(selection: Selection) -> Rows:
    """Return a row of errors for each of the two systems."""
    survey, method = selection.survey, selection.method
    systems = {
        name: errors_over_masses(binary, survey=survey, method=method)
        for name, binary in PAPER_SYSTEMS.items()
    }
    return error_charts(systems, survey.mass_precision)


def selection_by_mass(selection: Selection) -> Rows:
    """Return the fractions against the pulsar's mass, and over both masses."""
    plane = binned_chart(selection.binned("selected", "mp", "mc"))
    return [[fractions_chart(selection.fractions("mp")), plane]]


def selection_by_orbit(selection: Selection) -> Rows:
    """Return the selected fraction over the pulsar's mass and each other property."""
    maps = [binned_chart(selection.binned("selected", "mp", other)) for other in OTHER_AXES]
    return [maps[:3], maps[3:]]


def reconstructed_masses(selection: Selection) -> Rows:
    """Return every contour above the comparisons with the reported masses."""
    summaries = summarise(list(real_pulsars().values()))
    compared = [reported_chart(mass, summaries) for mass in ("mp", "mc")]
    return [[contours_chart(summaries, reported=True)], compared]


def mass_populations(selection: Selection) -> Rows:
    """Return both masses' populations, their selection, their joint density and the cutoff."""
    fits = _ready_fits(selection)
    columns = [_population_and_selection(fits, mass) for mass in ("mp", "mc")]
    last = [population.joint_mass_chart(fits), parameter_chart(fits, "mpop")]
    return [*map(list, zip(*columns, strict=True)), last]


def orbit_populations(selection: Selection) -> Rows:
    """Return the populations of eccentricity and both periods, each beside its selection."""
    fits = _ready_fits(selection)
    return [_population_and_selection(fits, name) for name in ("ecc", "log10_pb", "log10_ps")]


def flux_and_duty(selection: Selection) -> Rows:
    """Return the preference for heavy pulsars, of timing alone and of both stages."""
    slopes = flux_duty_map(selection)
    return [[flux_duty_chart(slopes, statistic) for statistic in ("measurable", "selected")]]


def convergence(selection: Selection) -> Rows:
    """Return the error of the selection integral against the size of the catalog."""
    return [[convergence_chart(fitted_convergence(selection))]]


def observed(selection: Selection) -> Rows:
    """Return the real pulsars against their orbits and spins."""
    return observed_charts(real_pulsars(), real_posteriors(), selection)


def mass_only_population(selection: Selection) -> Rows:
    """Return the population of the reported masses above its draws and its cutoff."""
    fits = _ready_fits(selection, "mass-only")
    details = [population.draws_chart(fits["With selection"]), parameter_chart(fits, "mpop")]
    return [[population.density_chart("mp", fits)], details]


def _ready_fits(selection: Selection, model: str = "joint") -> dict[str, Fit]:
    labels = {"With selection": True, "Without selection": False}
    return {label: ready_fit(selection.method.name, on, model) for label, on in labels.items()}


def _population_and_selection(fits: dict[str, Fit], quantity: str) -> list[Chart]:
    chance = population.selection_probability_chart(fits["With selection"], quantity)
    return [population.density_chart(quantity, fits), chance]
