"""What is read off a finished fit: bands, checks, informed masses, influence and charts."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from psrdash.analysis.fitting import FitRequest, run_fit
from psrdash.datasets.posteriors import real_posteriors
from psrdash.datasets.pulsars import real_pulsars
from psrdash.datasets.ready_fits import ready_fit, ready_mock
from psrdash.masses.measurement import Estimate
from psrdash.plots.chart.model import Points, charts_of
from psrdash.plots.population.distributions import selection_probability_chart
from psrdash.plots.population.hyperparameters import parameter_chart
from psrdash.plots.population.views import all_charts
from psrdash.population.model.mixtures import AXES
from psrdash.population.results import summaries
from psrdash.population.results.comparison import FitComparison
from psrdash.population.results.influence import leave_one_out, pareto_shape
from psrdash.population.results.predictive import informed_masses, predictive_check
from psrdash.population.results.verdict import verdict_of
from psrdash.population.settings import FitSettings
from psrdash.text.fit import comparison_headline
from psrdash.values.survey import Survey

REAL = tuple(real_pulsars().values())


def mass_only_fit(pulsars):
    return run_fit(FitRequest(FitSettings(model="mass-only", selection=False), pulsars=pulsars))


@pytest.mark.parametrize("quantity", AXES)
def test_the_three_distributions_each_hold_everything(quantity):
    fit = ready_fit("refined")
    for band in summaries.density_band(fit, quantity), summaries.selected_band(fit, quantity):
        assert np.trapezoid(band.median, band.x) == pytest.approx(1, abs=0.07)
    edges, heights = summaries.observed_histogram(fit.sample, quantity)
    assert heights @ np.diff(edges) == pytest.approx(1)


def test_selection_follows_the_trends_that_the_paper_states():
    def chance(quantity, *x):
        band = summaries.selection_band(ready_fit(), quantity)
        return np.interp(x, band.x, band.median)

    assert np.divide(*chance("mp", 1.67, 1.34)) == pytest.approx(1.05, abs=0.03)
    for quantity, x in {"mc": (0.24, 1.15), "ecc": (-4, -0.3), "log10_pb": (2, 0)}.items():
        assert np.less(*chance(quantity, *x))
    assert np.all(np.diff(chance("log10_ps", -3, -2, -1, 0)) < 0)


def test_the_predictive_check_passes_a_true_model_and_catches_a_false_one():
    mock = ready_mock().corrected
    assert min(predictive_check(mock, quantity).p_value for quantity in AXES) > 0.02
    # Real orbits are far rounder than the model's narrowest peak.
    assert predictive_check(ready_fit(), "ecc").p_value < 0.01
    forgetful = replace(mock, correction=None)
    assert predictive_check(forgetful, "log10_ps").p_value < 0.05


@pytest.mark.parametrize("name", ["J1933-6211", "J0740+6620", "B1913+16"])
def test_informed_masses_match_reweighted_samples(name):
    fit, samples = ready_fit(), real_posteriors("mass")[name]
    population, masses = fit.population(200), informed_masses(fit)
    weights = population["mp"].density(samples.mp) * population["mc"].density(samples.mc)
    weights = (weights / weights.sum(axis=1, keepdims=True)).mean(axis=0)
    expected = np.quantile(samples.mp, [0.16, 0.5, 0.84], weights=weights, method="inverted_cdf")
    row, close = masses.names.index(name), 0.05 * samples.mp.std()
    assert masses.informed[row] == pytest.approx(expected, abs=close)
    assert masses.alone[row] == pytest.approx(np.percentile(samples.mp, [16, 50, 84]), abs=close)


def test_reweighting_agrees_with_fitting_again():
    fit = ready_fit(selection=False, model="mass-only")
    influence, row = leave_one_out(fit), fit.sample.names.index("J0740+6620")
    refit = mass_only_fit(tuple(pulsar for pulsar in REAL if pulsar.name != "J0740+6620"))
    assert influence.reliable[row]
    assert influence.leaders("mpop", 1) == [row]
    for name in fit.prior.names:
        moved = (refit.values(name).mean() - fit.values(name).mean()) / fit.values(name).std()
        assert influence.shifts[name][row] == pytest.approx(moved, abs=0.1)


@pytest.mark.slow
def test_a_record_mass_is_marked_unreliable():
    record = replace(REAL[0], name="Record", mp_reported=Estimate(2.3, 0.002, 0.002))
    reliable = leave_one_out(mass_only_fit((*REAL, record))).reliable
    assert not reliable[-1]
    assert reliable[:-1].mean() > 0.9


@pytest.mark.parametrize("shape", [0.2, 0.9])
def test_the_pareto_shape_of_a_pareto_law(shape):
    weights = stats.genpareto.rvs(shape, size=200_000, random_state=0)
    assert pareto_shape(weights) == pytest.approx(shape, abs=0.1)


def test_labels_are_unique_and_mark_a_what_if():
    what_if = replace(ready_fit(), survey=Survey(flux_ujy=200))
    others = {"Without selection": ready_fit("refined"), "Itself": what_if}
    shown = FitComparison.of(what_if, ready_fit(selection=False), others, "Mine")
    assert list(shown.fits) == ["Mine (what-if)", "Without selection", "Without selection (2)"]
    assert comparison_headline(shown).startswith("What-if (flux density 200 µJy).")


@pytest.mark.parametrize(
    ("model", "other", "selection", "count"),
    [("joint", "mass-only", True, 27), ("mass-only", "joint", False, 11)],
)
def test_every_chart_draws_for_mixed_fits(model, other, selection, count):
    fit = ready_fit("published", selection, model)
    shown = FitComparison.of(fit, None, {"Other": ready_fit("refined", True, other)})
    figures = all_charts(shown, "mpop", ["f_p", "mpop"])
    assert len(figures) == count
    for figure in figures.values():
        assert figure.reading.endswith(".")
        assert "nan" not in figure.reading
        for chart in charts_of(figure):
            drawn = [layer.coordinates() for layer in chart.layers if not isinstance(layer, Points)]
            assert any(np.isfinite(values).any() for each in drawn for values in each.values())


def test_shifts_are_called_rough_when_either_fit_has_not_converged(short_fit):
    shown = FitComparison.of(short_fit, ready_fit(selection=False, model="mass-only"), {})
    assert "The fit with selection has not converged" in comparison_headline(shown)


@pytest.mark.parametrize("model", ["joint", "mass-only"])
def test_chances_of_selection_say_what_a_mass_only_fit_assumes(model):
    fit = ready_fit(model=model)
    for words in " ".join(verdict_of(fit).remarks), selection_probability_chart(fit, "mp").reading:
        assert ("spread evenly" in words) == (model == "mass-only")


def test_a_reading_keeps_the_capitals_of_a_name():
    fits = {"J0740 left out": ready_fit(), "Without selection": ready_fit(selection=False)}
    reading = parameter_chart(fits, "mpop").reading
    assert "(J0740 left out)" in reading
    assert "(without selection)" in reading
