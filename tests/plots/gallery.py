"""One example of every kind of chart that psrdash draws."""

import numpy as np

from psrdash.analysis.example_population import example_table
from psrdash.analysis.observed import observed_trends
from psrdash.analysis.outlook import outlook
from psrdash.analysis.weighting import fitted_convergence
from psrdash.datasets.catalog import load_catalog
from psrdash.datasets.posteriors import observed_positions, summarise
from psrdash.datasets.pulsars import real_pulsars
from psrdash.datasets.ready_fits import ready_fit, ready_mock
from psrdash.datasets.sensitivities import ready_sensitivity
from psrdash.detection.finding import against_integration, against_phase
from psrdash.detection.spectrum import search_spectrum
from psrdash.detection.track import orbit_track
from psrdash.forecast.budget import noise_budget
from psrdash.forecast.effects import epoch_phases, mass_plane, signals, significance
from psrdash.forecast.inclination import over_inclination
from psrdash.forecast.mass_trends import PAPER_SYSTEMS, coherence_over_masses, errors_over_masses
from psrdash.forecast.plan import plan
from psrdash.forecast.schedule.placing import schedule
from psrdash.io.tables.populations import read_population
from psrdash.plots.binary import effects, finding, mass_error
from psrdash.plots.binary.schedule import schedule_chart
from psrdash.plots.paper import mass_trends, observed
from psrdash.plots.population import distributions, hyperparameters, views
from psrdash.plots.population.outlook import outlook_chart
from psrdash.plots.population.scrutiny import sensitivity_figure
from psrdash.plots.pulsars import marginals, mass_mass, sample
from psrdash.plots.selection import checks, fractions
from psrdash.plots.selection.overlays import Focus
from psrdash.plots.targets import charts as target_charts
from psrdash.plots.tour import binary as tour_binary
from psrdash.plots.tour import population as tour_population
from psrdash.population.results.comparison import FitComparison
from psrdash.pulsars.weighing import weigh
from psrdash.selection import synthetic
from psrdash.selection.axes import axes_for
from psrdash.selection.flux_duty import flux_duty_map
from psrdash.selection.marginals import Selection
from psrdash.selection.surveys import survey_with
from psrdash.values.scenario import Scenario
from psrdash.values.survey import PAPER_SURVEY
from tests.targets.binaries import ranked

# Each topic returns the arguments of its examples, by the function that draws them.


def binary():
    scenario = Scenario().changed(epochs=60)
    orbit, planned, curve = scenario.binary, plan(scenario), over_inclination(scenario)
    by_time = against_integration(orbit, PAPER_SURVEY), PAPER_SURVEY
    by_phase = against_phase(orbit, PAPER_SURVEY), PAPER_SURVEY
    located = scenario.changed(ra_deg=180.0, dec_deg=-20.0, t0_mjd=60000.0)
    spectrum = search_spectrum(orbit, PAPER_SURVEY, 0.0)
    return {
        effects.significance_chart: [significance(scenario)],
        effects.forecast_mass_chart: [mass_plane(scenario)],
        effects.signal_chart: [signals(scenario), "shapiro"],
        effects.coverage_chart: [epoch_phases(scenario)],
        finding.snr_against_integration: by_time,
        finding.coherence_against_integration: by_time,
        finding.snr_against_phase: by_phase,
        finding.coherence_against_phase: by_phase,
        mass_error.plan_chart: [planned],
        mass_error.compared_plans_chart: [{"Mine": planned}],
        mass_error.inclination_chart: [curve],
        mass_error.inclination_weight_chart: [curve],
        mass_error.budget_chart: [noise_budget(scenario)],
        tour_binary.delay_chart: [orbit_track(orbit, np.linspace(0, 1e5, 9)), 10.0],
        tour_binary.spectrum_chart: [spectrum, spectrum.amplitude, spectrum.alone, 8.0],
        schedule_chart: [schedule(located, 6, "meerkat")],
        tour_binary.bands_chart: [mass_plane(scenario), 5.0],
        tour_binary.emerging_figure: [signals(scenario)],
    }


def pulsars():
    pulsar = real_pulsars()["B1534+12"]
    weighing, summaries = weigh(pulsar), summarise(list(real_pulsars().values()))
    return {
        marginals.marginal_chart: ["mp", weighing, {"Reported": pulsar.mp_reported}],
        mass_mass.mass_mass_chart: [pulsar],
        mass_mass.diagram_chart: [weighing],
        mass_mass.close_up_chart: [weighing],
        sample.contours_chart: [summaries, pulsar.name, True],
        sample.reported_chart: ["mp", summaries],
    }


def population():
    fit, uncorrected = ready_fit(), ready_fit(selection=False)
    fits = {"With selection": fit, "Without selection": uncorrected}
    shown = FitComparison(fits)
    return {
        distributions.density_chart: ["mp", fits],
        distributions.observed_chart: [fit, "log10_pb", uncorrected],
        distributions.selection_probability_chart: [fit, "mp"],
        distributions.running_chart: ["mp", fit.population(20)],
        distributions.draws_chart: [fit],
        distributions.joint_mass_chart: [fits],
        hyperparameters.parameter_chart: [fits, "mpop"],
        hyperparameters.corner_chart: [fits, ["mu_p_1", "mpop"]],
        hyperparameters.trace_chart: ["mpop", np.arange(3.0), np.arange(1.0, 7).reshape(3, 2)],
        hyperparameters.chain_chart: [fit, "mpop"],
        views.predictive_chart: [shown.predictive_checks["mp"], "mp"],
        views.informed_chart: [shown.informed_masses],
        views.influence_chart: [shown.influence, "mpop"],
        tour_population.main_result_figure: [fit, uncorrected],
        sensitivity_figure: [ready_sensitivity(fit)],
        outlook_chart: [outlook(ready_fit(model="mass-only"), 20)],
        tour_population.answer_chart: ["mp", fit, uncorrected, ""],
        tour_population.mock_figure: [ready_mock(), True, "Universe 1"],
    }


def selection():
    """So few systems that some bins are thin, with a filter and a chosen bin."""
    catalog, ranges = load_catalog().head(2**12), {"mp": (1.2, 2.5)}
    few, real = Selection(catalog, ranges=ranges), observed_positions()
    other = Selection(catalog, survey_with(telescope="fast"), ranges=ranges)
    focus, own = Focus(ranges, {"mp": (1.4, 1.5)}), read_population(example_table())
    plane = axes_for(catalog.size, "mp", "log10_pb")
    return {
        fractions.funnel_chart: [few.fractions()],
        fractions.fractions_chart: [few.fractions("mp"), real, focus],
        fractions.binned_chart: [few.binned("selected", *plane), real, focus],
        fractions.change_chart: [few.change_to(other, "selected", "mp")],
        fractions.distributions_chart: [synthetic.distributions(own, own.evaluate(), "mp")],
        tour_population.sieves_chart: [few.fractions("mp"), "Most are found."],
        checks.flux_duty_chart: [flux_duty_map(Selection(catalog))],
        checks.convergence_chart: [fitted_convergence(Selection(load_catalog().head(2**17)))],
    }


def targets():
    found = ranked()
    first = found.targets[0]
    return {
        target_charts.sky_chart: [found, first.name],
        target_charts.orbits_chart: [found, first.name],
        target_charts.masses_chart: [found],
        target_charts.chance_chart: [first],
    }


def paper():
    systems = {name: errors_over_masses(system) for name, system in PAPER_SYSTEMS.items()}
    return {
        mass_trends.coherence_charts: [coherence_over_masses(), PAPER_SURVEY],
        mass_trends.error_charts: [systems, 0.15],
        observed.observed_charts: [observed_trends(Selection(load_catalog().head(2**12)))],
    }


def gallery():
    """Return each drawing function's figures, by its name."""
    calls = binary() | pulsars() | population() | selection() | targets() | paper()
    return {draw.__name__: _figures(draw(*arguments)) for draw, arguments in calls.items()}


def _figures(drawn):
    if isinstance(drawn, list):
        return [figure for each in drawn for figure in _figures(each)]
    return [drawn]
