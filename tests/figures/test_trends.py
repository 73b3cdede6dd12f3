"""The trends that the paper states for each of its figures, on the numbers behind ours."""

import numpy as np
import pytest
from scipy import signal, stats

from psrdash.analysis.weighting import fitted_convergence
from psrdash.datasets.catalog import load_catalog
from psrdash.datasets.posteriors import real_posteriors
from psrdash.datasets.pulsars import real_pulsars
from psrdash.datasets.ready_fits import ready_fit
from psrdash.detection.coherence import coherence_factors
from psrdash.forecast.mass_trends import PAPER_SYSTEMS, coherence_over_masses, errors_over_masses
from psrdash.physics.constants import DAY_S
from psrdash.physics.kepler import projected_axis_ls
from psrdash.population.results.summaries import density_band, selection_band
from psrdash.selection.flux_duty import flux_duty_map
from psrdash.selection.marginals import Selection
from psrdash.text.figures import FIGURES
from psrdash.values.method import PUBLISHED
from psrdash.values.survey import Survey


@pytest.fixture(scope="module")
def selection():
    return Selection(load_catalog())


@pytest.fixture(scope="module")
def systems():
    return [errors_over_masses(binary) for binary in PAPER_SYSTEMS.values()]


def power_of_mass(trends, values):
    return np.polyfit(np.log(trends.mp), np.log(values), 1)[0]


def shift_in_sigma(name, model="joint"):
    corrected, plain = (ready_fit(selection=on, model=model).values(name) for on in (True, False))
    return (np.median(corrected) - np.median(plain)) / (
        np.ptp(np.percentile(corrected, [16, 84])) / 2
    )


def peaks(band):
    return band.x[signal.find_peaks(band.median, prominence=0.05 * band.median.max())[0]]


def test_3_heavy_pulsars_and_light_companions_stay_coherent_and_the_companion_matters_more():
    plane = coherence_over_masses()
    assert (np.diff(plane.values, axis=0) > 0).all()
    assert (np.diff(plane.values, axis=1) < 0).all()
    assert np.ptp(plane.along("mc")) > 3 * np.ptp(plane.along("mp"))


def test_3_is_the_plain_average_over_orbits():
    survey, ps_s, random = Survey(harmonic=3), 0.02, np.random.default_rng(0)
    plane = coherence_over_masses(ps_s, survey)
    pb_days = np.geomspace(1e-3, 1e3, 4001)
    ecc, cos_i, turn = random.random((3, pb_days.size))
    masses = plane.centres("mp")[5], plane.centres("mc")[30]
    a1_ls = projected_axis_ls(*masses, np.sqrt(1 - cos_i**2), pb_days * DAY_S)
    elements = a1_ls, pb_days, 0.9 * ecc, 360 * turn, ps_s
    direct = coherence_factors(*elements, survey, orders=[2], methods=[PUBLISHED])
    assert plane.values[5, 30] == pytest.approx(direct.mean(), abs=0.005)


def test_4_periastron_leads_the_eccentric_orbit_and_the_shapiro_shape_the_other(systems):
    eccentric, shapiro = ({name: pk[0] for name, pk in each.pk.items()} for each in systems)
    assert sorted(eccentric, key=eccentric.get)[:2] == ["omdot", "sini"]
    assert 30 < eccentric["sini"] / eccentric["omdot"] < 300
    assert sorted(shapiro, key=shapiro.get)[:2] == ["sini", "omdot"]
    assert shapiro["omdot"] / shapiro["sini"] < 3


def test_4_errors_follow_the_pulsars_mass_as_the_paper_derives(systems):
    for each in systems:
        assert all(abs(power_of_mass(each, errors)) < 0.5 for errors in each.pk.values())
        assert each.sigma_mc == pytest.approx(each.sigma_mc[0], rel=0.02)
        assert each.sigma_mtot / (each.mp + 1) == pytest.approx(each.sigma_mtot[0] / 2, rel=0.02)
        assert (each.precision.values[:, 0] > each.precision.values[:, -1]).all()
    eccentric, shapiro = systems
    assert eccentric.sigma_mp == pytest.approx(eccentric.sigma_mc, rel=0.05)
    assert (eccentric.cov_mtot_mc < 0.1 * eccentric.sigma_mtot * eccentric.sigma_mc).all()
    assert power_of_mass(eccentric, eccentric.sigma_mp / eccentric.mp) == pytest.approx(
        -1, abs=0.05
    )
    assert (shapiro.cov_mtot_mc > 0.95 * shapiro.sigma_mtot * shapiro.sigma_mc).all()
    assert shapiro.sigma_mp == pytest.approx(shapiro.sigma_mtot - shapiro.sigma_mc, rel=0.05)
    assert -0.3 < power_of_mass(shapiro, shapiro.sigma_mp / shapiro.mp) < 0


def test_6_detection_rises_slightly_with_mass_and_selection_modestly(selection):
    fractions = selection.fractions("mp")
    detected, selected = fractions.detected.value, fractions.selected.value
    assert 0 < detected[-1] - detected[0] < 0.03
    assert selected[[0, 20, -1]] == pytest.approx([0.40, 0.46, 0.49], abs=0.015)
    plane = selection.binned("selected", "mp", "mc").estimate.value
    heavy_with_light, light_with_heavy = plane[-12:, :12].mean(), plane[:12, -12:].mean()
    assert heavy_with_light > light_with_heavy + 0.05
    assert 0 < plane[:, :12].mean() - plane[:, -12:].mean() < 0.01  # as our caption says


@pytest.mark.parametrize(
    ("axis", "least", "most", "best"),
    [
        ("ecc", 0.25, 0.55, (0.8, 0.9)),
        ("log10_pb", 0.1, 0.9, (1 / 24, 6 / 24)),
        ("log10_ps", 0.1, 0.6, (0.001, 0.003)),
        ("cos_incl", 0.35, 0.65, (0.0, 0.1)),
    ],
)
def test_7_orbit_and_spin_span_the_papers_ranges(selection, axis, least, most, best):
    fractions = selection.fractions(axis)
    (bins,), selected = fractions.axes, fractions.selected.value
    assert [selected.min(), selected.max()] == pytest.approx([least, most], abs=0.06)
    assert best[0] < bins.physical(bins.centres[selected.argmax()]) < best[1]


def test_7_the_phase_does_not_matter_and_periastron_dips_as_our_caption_says(selection):
    assert np.ptp(selection.fractions("phase").selected.value) < 0.01
    by_quarter = selection.fractions("omega").selected.value[::6]  # from 0°, 90°, 180° and 270°
    assert by_quarter[[0, 2]].max() < by_quarter[[1, 3]].min() - 0.02


def test_8_the_masses_are_correlated_by_their_effects_and_agree_with_the_reported():
    agreeing = 0
    for name, posterior in real_posteriors().items():
        pulsar, correlation = real_pulsars()[name], np.corrcoef(posterior.mp, posterior.mc)[0, 1]
        if {each.parameter for each in pulsar.measurements} in ({"m2", "sini"}, {"h3", "stig"}):
            assert correlation > 0.9
        elif pulsar.leading == ("omdot", "gamma"):
            assert correlation < -0.9
        agreeing += abs(posterior.estimate("mp").sigmas_from(pulsar.mp_reported)) < 2
    assert agreeing >= 43


def test_9_both_masses_have_two_components_that_selection_barely_moves():
    fit = ready_fit()
    assert peaks(density_band(fit, "mp"))[0] == pytest.approx(1.34, abs=0.02)
    assert np.median(fit.values("sigma_p_2")) > 3 * np.median(fit.values("sigma_p_1"))
    assert peaks(density_band(fit, "mc")) == pytest.approx([0.24, 1.15], abs=0.04)
    assert all(abs(shift_in_sigma(name)) < 0.3 for name in ("mu_p_1", "mu_p_2", "f_p", "mpop"))
    assert 0 < shift_in_sigma("f_c") < 1
    pulsar, companion = (selection_band(fit, mass) for mass in ("mp", "mc"))
    heavy, light = np.interp([1.67, 1.34], pulsar.x, pulsar.median)
    assert heavy / light == pytest.approx(1.05, abs=0.03)
    assert np.diff(np.interp([0.24, 1.15], companion.x, companion.median)) > 0.02


def test_10_selection_hides_round_orbits_long_orbits_and_slow_spins():
    assert all(shift_in_sigma(name) > 1 for name in ("f_e0", "mu_log10_pb", "mu_log10_ps"))
    ecc, pb, ps = (selection_band(ready_fit(), q) for q in ("ecc", "log10_pb", "log10_ps"))
    assert ecc.median[-1] > 2 * ecc.median[0]
    assert (np.diff(np.interp([-1, 0, 1, 2], pb.x, pb.median)) < 0).all()
    assert (np.diff(ps.median) < 0).all()
    assert np.median(ready_fit().values("sigma_e0")) < 0.0015  # against its bound of 0.001


def test_11_the_papers_choice_is_as_steep_as_any_and_still_weak(selection):
    slopes = flux_duty_map(selection)
    (at_paper, error), steepest = slopes.at_paper, slopes.peak[2]
    assert steepest - 2 * error < at_paper < 0.06
    assert np.isnan(slopes.selected[0]).all()  # the faintest are never found
    assert np.isfinite(slopes.selected[-1]).all()  # where the paper hatches


@pytest.mark.slow
def test_12_the_error_falls_as_the_root_of_the_catalogs_size(selection):
    curve = fitted_convergence(selection).paper_draw
    power = np.polyfit(np.log(curve.systems), np.log(curve.median), 1)[0]
    assert power == pytest.approx(-0.5, abs=0.05)
    assert curve.median_at(1e7) == pytest.approx(0.0069, rel=0.35)


def test_13_only_the_spin_shows_a_trend_with_mass_as_our_caption_says():
    posteriors = real_posteriors()
    mp = [each.estimate("mp").value for each in posteriors.values()]
    others = {"incl_deg": [each.estimate("incl_deg").value for each in posteriors.values()]}
    for field in ("pb_days", "ecc", "ps_s"):
        others[field] = [getattr(real_pulsars()[name], field) for name in posteriors]
    ranks = {field: stats.spearmanr(mp, values) for field, values in others.items()}
    assert [field for field, rank in ranks.items() if rank.pvalue < 0.05] == ["ps_s"]
    assert ranks["ps_s"].statistic < 0
    assert "the faster pulsars tend to be the heavier" in FIGURES[13].difference


def test_14_the_masses_alone_give_one_broad_cutoff_with_and_without_selection():
    fit = ready_fit(model="mass-only")
    assert all(abs(shift_in_sigma(name, "mass-only")) < 0.3 for name in fit.prior.names)
    assert np.percentile(fit.values("mpop"), [16, 50, 84]) == pytest.approx(
        [2.04, 2.32, 2.71], abs=0.08
    )
