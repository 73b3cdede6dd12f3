"""What the tour's answers claim, and its figures over the whole range of their controls."""

import itertools
import re

import numpy as np
import pytest

from psrdash.datasets.ready_fits import ready_fit, ready_mock
from psrdash.detection.coherence import search_coherence
from psrdash.physics.radiometer import search_snr
from psrdash.plots.chart.model import Line, charts_of
from psrdash.population.results.comparison import shifts
from psrdash.ui.learn import binary_steps, population_steps
from psrdash.ui.learn.settings import STEP, LearnSettings
from psrdash.ui.learn.tour import STEPS, main_result
from psrdash.values.specs import Choice, Number
from psrdash.values.survey import SEARCH_ORDERS, Survey


def curve(chart, label=""):
    return next(each for each in chart.layers if isinstance(each, Line) and each.label == label)


def test_a_steps_downloads_say_what_they_show_and_under_which_settings():
    basis = STEPS["masses"].picture(years=8).figure.basis
    assert "forecast" in basis["Shows"]
    assert basis["Settings"].startswith("time spent timing 8 ")


def extremes(name):
    if name == "universe":
        return ["1"]  # the others are sampled, as the browser tests do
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
        figure = STEPS[step].draw(*values).figure
        assert figure.reading
        assert "nan" not in figure.reading.split()
        for chart in charts_of(figure):
            assert any(
                np.isfinite(layer.coordinates().get("y", [])).any() for layer in chart.layers
            )


@pytest.mark.parametrize("step", STEPS)
def test_a_controls_stops_are_in_order_and_hold_its_default(step):
    for name, stops in STEPS[step].controls.items():
        setting = LearnSettings.declared()[name]
        assert [setting.spec.check(stop) for stop in stops] == list(stops)
        assert setting.default in stops
        if isinstance(setting.spec, Number):
            assert list(stops) == sorted(stops)
            assert (stops[0], stops[-1]) == setting.spec.limits


def test_learn_says_found_and_weighed_and_gives_each_line_one_meaning():
    figures = [main_result()[0]]
    figures += [step.picture(**step.values(LearnSettings())).figure for step in STEPS.values()]
    words = [f"{s.story.striptags()} {s.question} {s.answer.striptags()}" for s in STEPS.values()]
    words += [key.label for figure in figures for key in figure.legend()]
    assert not re.search("selected|detected|measurable", " ".join(words), re.IGNORECASE)
    lines = [key for f in [figures[0], *figures[-2:]] for key in f.legend() if type(key) is Line]
    meanings = {(line.label, line.dash, line.colour) for line in lines}
    assert len(meanings) == len({m[0] for m in meanings}) == len({m[1:] for m in meanings}) == 3


def test_step_4_opens_where_its_question_starts_and_more_than_halves_the_error_ever_faster():
    assert f"from {LearnSettings.years:g} year " in STEPS["masses"].question
    readings = [binary_steps.masses_picture(years).figure.reading for years in (1, 4, 16)]
    first, second, third = (float(re.search(r"±([\d.]+)%", each)[1]) for each in readings)
    assert 2 < first / second < second / third


def test_the_animated_pulsar_is_farthest_from_earth_when_its_pulses_are_latest():
    chart, scene = vars(binary_steps.orbit_picture(60, 0.5)).values()
    assert np.argmin(scene["side"][0]) == np.argmax(scene["delay"])
    assert scene["delay"] == pytest.approx(curve(chart).y, abs=1e-3)


@pytest.mark.parametrize("search_type", SEARCH_ORDERS)
@pytest.mark.parametrize("t_int_s", [30, 500, 1200])
def test_the_drawn_peak_is_the_coherence_factors(t_int_s, search_type):
    survey = Survey(t_int_s=t_int_s, search=search_type)
    gamma = search_coherence(binary_steps.SEARCHED_BINARY, survey, phase=binary_steps.START_PHASE)
    peak = curve(binary_steps.search_picture(t_int_s, search_type).figure, "In its orbit").y.max()
    assert peak == pytest.approx(search_snr(survey, gamma), rel=0.03)


def test_the_falling_binaries_are_a_fair_sample():
    fates = np.array(population_steps.sieves_picture(Survey().flux_ujy, "mp").scene["fates"])
    assert [np.mean(fates > 0), np.mean(fates > 1)] == pytest.approx([0.86, 0.45], abs=0.03)


def test_ten_times_the_flux_opens_the_first_sieve_but_loses_half_of_the_widest_orbits():
    chart, scene = vars(population_steps.sieves_picture(1000, "log10_pb")).values()
    assert np.mean(np.array(scene["fates"]) > 0) > 0.95
    assert curve(chart, "Found and weighed").y[-1] == pytest.approx(0.5, abs=0.1)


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
