"""What the tour's answers claim, and its figures over the whole range of their controls."""

import itertools

import numpy as np
import pytest

from psrdash.datasets.ready_fits import ready_fit, ready_mock
from psrdash.detection.coherence import search_coherence
from psrdash.physics.radiometer import search_snr
from psrdash.plots.chart.model import Line, charts_of
from psrdash.population.results.comparison import shifts
from psrdash.ui.learn import binary_steps, population_steps
from psrdash.ui.learn.page import STEPS
from psrdash.ui.learn.settings import STEP, LearnSettings
from psrdash.values.specs import Choice, Number
from psrdash.values.survey import SEARCH_ORDERS, Survey


def curve(chart, label=""):
    return next(each for each in chart.layers if isinstance(each, Line) and each.label == label)


def test_a_steps_downloads_say_what_they_show_and_under_which_settings():
    basis = STEPS["masses"].basis(LearnSettings(years=8))
    assert "forecast" in basis["Shows"]
    assert basis["Settings"].startswith("time spent timing 8 ")


def extremes(name):
    match spec := LearnSettings.declared()[name].spec:
        case Number():
            return spec.limits
        case Choice():
            return spec.options
    return False, True


@pytest.mark.parametrize("step", list(STEP.options)[1:])
def test_every_step_draws_at_the_ends_of_its_one_or_two_controls(step):
    controls = STEPS[step].controls
    assert 1 <= len(controls) <= 2
    for values in itertools.product(*map(extremes, controls)):
        result = STEPS[step].compute(*values)
        figure = result[1] if isinstance(result, tuple) else result
        assert figure.reading
        assert "nan" not in figure.reading.split()
        for chart in charts_of(figure):
            assert any(
                np.isfinite(layer.coordinates().get("y", [])).any() for layer in chart.layers
            )


def test_the_animated_pulsar_is_farthest_from_earth_when_its_pulses_are_latest():
    scene, chart = binary_steps.orbit_scene(60, 0.5)
    assert np.argmin(scene["side"][0]) == np.argmax(scene["delay"])
    assert scene["delay"] == pytest.approx(curve(chart).y, abs=1e-3)


@pytest.mark.parametrize("search_type", SEARCH_ORDERS)
@pytest.mark.parametrize("t_int_s", [30, 500, 1200])
def test_the_drawn_peak_is_the_coherence_factors(t_int_s, search_type):
    survey = Survey(t_int_s=t_int_s, search=search_type)
    gamma = search_coherence(binary_steps.SEARCHED_BINARY, survey, phase=binary_steps.START_PHASE)
    peak = curve(binary_steps.search_chart(t_int_s, search_type), "In its orbit").y.max()
    assert peak == pytest.approx(search_snr(survey, gamma), rel=0.03)


def test_the_falling_binaries_are_a_fair_sample():
    fates = np.array(population_steps.sieves_scene(Survey().flux_ujy, "mp")[0]["fates"])
    assert [np.mean(fates > 0), np.mean(fates > 1)] == pytest.approx([0.86, 0.45], abs=0.03)


def test_ten_times_the_flux_opens_the_first_sieve_but_loses_half_of_the_widest_orbits():
    scene, chart = population_steps.sieves_scene(1000, "log10_pb")
    assert np.mean(np.array(scene["fates"]) > 0) > 0.95
    assert curve(chart, "Selected").y[-1] == pytest.approx(0.5, abs=0.1)


def test_the_correction_undoes_the_mock_universes_bias():
    fits = ready_mock()

    def sigmas_off(fit, quantity):
        means = fit.population()[quantity].average()
        return (np.median(means) - fits.mock.population[quantity].average().item()) / means.std()

    assert sigmas_off(fits.uncorrected, "log10_ps") < -3
    assert abs(sigmas_off(fits.corrected, "log10_ps")) < 2
    assert abs(sigmas_off(fits.uncorrected, "mp")) < 2


@pytest.mark.parametrize("method", ["published", "refined"])
def test_masses_barely_move_and_orbits_and_spins_do(method):
    moves = {s.quantity: s.sigmas for s in shifts(ready_fit(method), ready_fit(method, False))}
    assert abs(moves["mp"]) < 0.5
    assert min(moves["ecc"], moves["log10_pb"], moves["log10_ps"]) > 1.5
