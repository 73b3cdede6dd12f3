"""The realistic selection, against fluxes that are drawn and put through the radiometer."""

import re
from dataclasses import asdict

import numpy as np
import pytest
import xarray as xr
from astropy import units as u
from hypothesis import given
from hypothesis import strategies as st

from psrdash.errors import InputError
from psrdash.selection.brightness import DUTY_LIMITS, relative_reach, stage_chances, with_real_hours
from psrdash.selection.evaluate import evaluate_selection
from psrdash.selection.marginals import Selection
from psrdash.selection.rescale import chances, verdicts
from psrdash.selection.surveys import survey_with
from psrdash.values.method import REALISTIC, REFINED
from psrdash.values.realism import Realism
from psrdash.values.survey import PAPER_SURVEY, Survey
from psrdash.values.telescopes import TELESCOPES

SURVEYS = [
    PAPER_SURVEY,
    survey_with(telescope="parkes", flux_slope=1.5, timing_hours=1000, toa_floor_us=2),
    survey_with(duty_median=0.2, duty_spread_dex=0.15, snr_threshold=12, mass_precision=0.05),
]


def folded_snr(survey, flux_ujy, duty, gain, seconds):
    samples = 1e6 * survey.bandwidth_mhz * survey.polarisations * seconds
    return 1e-6 * flux_ujy * gain / survey.t_sys_k * np.sqrt(samples * (1 - duty) / duty)


def sky_within_reach(survey, size):
    """Draw fluxes and widths independently, from far below the limit, and keep the bright."""
    rng, realism = np.random.default_rng(1), survey.realism
    duty = realism.duty_median * 10 ** rng.normal(0, realism.duty_spread_dex, size)
    duty = duty[(duty > DUTY_LIMITS[0]) & (duty < DUTY_LIMITS[1])]
    per_ujy = folded_snr(survey, 1, duty, survey.search_gain_k_jy, survey.t_int_s)
    flux = survey.snr_threshold / per_ujy.max() * (1 + rng.pareto(realism.flux_slope, duty.size))
    bright = flux * per_ujy >= survey.snr_threshold
    return flux[bright], duty[bright]


@pytest.mark.parametrize("survey", SURVEYS)
def test_the_weights_are_those_of_fluxes_drawn_directly(small, survey):
    few, realism = small.head(60), survey.realism
    flux, duty = (each[:40_000, None] for each in sky_within_reach(survey, 1_500_000))
    snr = folded_snr(survey, flux, duty, survey.search_gain_k_jy, survey.t_int_s)
    found = snr * few.values("gamma2_refined") ** 2 >= survey.snr_threshold
    epoch_s = 3600 * realism.timing_hours / survey.epochs
    timing_snr = folded_snr(survey, flux, duty, survey.timing_gain_k_jy, epoch_s)
    toa_error = np.hypot(duty * few.values("ps_s") / timing_snr, 1e-6 * realism.toa_floor_us)
    error = 10 ** few.values("log10_sigma_mp_refined") * toa_error / few.values("mp")
    ours = chances(few, survey, REALISTIC)
    assert len(flux) == 40_000
    assert np.sum((ours.selected > 0.05) & (ours.selected < 0.95)) > 10
    for chance, passes in (
        (ours.detected, found),
        (ours.selected, found & (error < survey.mass_precision)),
    ):
        noise = np.sqrt(chance * (1 - chance) / len(flux))
        assert np.all(np.abs(passes.mean(axis=0) - chance) < 4 * noise + 1e-4)


@pytest.mark.parametrize("survey", SURVEYS)
def test_the_pages_shares_are_the_fits_weights(catalog, survey):
    head = catalog.head(2**17)
    shares, weights = (
        Selection(head, survey, REALISTIC).fractions(),
        chances(head, survey, REALISTIC),
    )
    for name in ("detected", "selected"):
        expected = np.average(getattr(weights, name), weights=head.weights)
        assert abs(getattr(shares, name).value - expected) < 3 * getattr(shares, name).error


def test_with_one_width_and_no_floor_the_chance_has_a_closed_form():
    survey = survey_with(flux_slope=1.5, duty_spread_dex=0, toa_floor_us=0, timing_hours=1000)
    coherence, ps_s, wanted_s = np.array([1, 0.5, 0.5]), np.full(3, 0.01), np.array([1e-6, 1e-6, 1])
    at_limit_s = 0.07 * 0.01 / (8 * 10.4 / 8.2 * np.sqrt(7200 / 134))
    found, selected = stage_chances(survey, coherence, ps_s, wanted_s)
    assert found == pytest.approx([1, 1 / 8, 1 / 8])
    assert selected == pytest.approx([(at_limit_s / 1e-6) ** -1.5] * 2 + [1 / 8])


@given(st.floats(0.3, 3), st.floats(0.005, 0.5), st.floats(0, 1), st.floats(1, 5000))
def test_more_hours_never_lose_a_mass(small, slope, duty, spread, hours):
    few = small.head(256)
    survey = survey_with(flux_slope=slope, duty_median=duty, duty_spread_dex=spread)
    less, more = (
        chances(few, survey.changed(timing_hours=h), REALISTIC) for h in (hours, 2 * hours)
    )
    assert np.all((less.selected >= 0) & (less.selected <= more.selected + 1e-6))
    assert np.all((more.selected <= more.detected) & (more.detected <= 1))


@pytest.mark.parametrize("name", TELESCOPES)
def test_every_telescope_weighs_some_and_reaches_as_many_as_its_sensitivity_gives(small, name):
    dish, survey = TELESCOPES[name], survey_with(telescope=name, flux_slope=1.5)
    assert 0.4 < Selection(small, survey, REALISTIC).fractions().selected.value < 0.8
    depth = dish.search_gain_k_jy / dish.t_sys_k * dish.bandwidth_mhz**0.5 / (8.2 / 24 * 10)
    assert relative_reach(survey) == pytest.approx(depth**1.5)


def test_the_first_rows_keep_their_brightness_in_a_longer_catalog(catalog):
    alone = type(catalog)(catalog.recipe, catalog.head(1001).codes)
    short, whole = (verdicts(each, method=REALISTIC).selected for each in (alone, catalog))
    assert np.array_equal(short, whole[:1001])


def test_fresh_binaries_have_the_catalogs_chances_and_an_own_flux_stands(small):
    few = small.head(200)
    fates = evaluate_selection(few.orbits(), method="realistic")
    assert fates.chances[1] == pytest.approx(chances(few, method=REALISTIC).selected, abs=2e-3)
    assert not np.array_equal(
        fates.snr, evaluate_selection(few.orbits(), method=REALISTIC, seed=1).snr
    )
    survey = survey_with(toa_floor_us=0, flux_ujy=300, duty=0.07, epoch_s=90 * 3600 / 500)
    own = evaluate_selection(few.orbits(), survey, REALISTIC, flux_ujy=300)
    same = evaluate_selection(few.orbits(), survey, REFINED)
    assert own.sigma_mp == pytest.approx(same.sigma_mp)
    assert np.array_equal(own.chances[1], same.selected)
    assert own.to_table()["flux_ujy"].to_value(u.uJy) == pytest.approx(300)


def test_a_survey_survives_a_file_and_drops_what_its_method_ignores():
    survey = survey_with(flux_ujy=300, timing_hours=2 * u.day)
    assert Survey(**asdict(survey)) == survey
    assert survey.under("refined") == Survey(flux_ujy=300)
    assert survey.under("realistic") == Survey(realism=Realism(timing_hours=48))


def test_hours_that_no_epoch_can_hold_are_refused():
    with pytest.raises(InputError, match="Change the hours or the cadence"):
        with_real_hours(survey_with(timing_hours=1e4, epochs=12))


def test_the_command_says_what_its_shares_mean_and_records_its_settings(cli, tmp_path):
    flags = "selection", "--systems", 20_000, "--telescope", "gbt"
    assert "use the realistic method" in cli(*flags).out
    words = cli(*flags, "--method", "realistic", "--hours", 40, "--out", tmp_path / "s.nc").out
    assert "above 56 µJy" in words
    assert "leaves out correlated noise" in words
    with xr.open_dataset(tmp_path / "s.nc") as file:
        assert file.timing_hours == 40
        assert "flux_ujy" not in file.attrs
    assert cli(*flags, "--method", "realistic", "--json").json["relative_reach"] < 1
    assert "Add --method realistic" in cli(*flags, "--hours", 40).err
    assert "no use for --flux" in cli(*flags, "--method", "realistic", "--flux", 40).err


def test_the_default_hours_are_those_of_real_campaigns(shared):
    rates = []
    for path in (shared / "campaigns").glob("*.tim"):
        lines = re.findall(r"^(\S+) +\S+ +(5\d{4}\.\d+) .*-tobs (\S+)", path.read_text(), re.M)
        mjd, seconds = np.array(list({name: rest for name, *rest in lines}.values()), float).T
        rates.append(seconds.sum() / 3600 / (np.ptp(mjd) / 365.25))
    assert len(rates) == 10
    assert Realism().timing_hours == pytest.approx(np.median(rates) * PAPER_SURVEY.years, rel=0.05)
