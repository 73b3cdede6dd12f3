"""Real campaigns: their errors, their epochs and their warnings."""

import math

import numpy as np
import pytest

from psrdash import TELESCOPES, InputError, Observations, Scenario, check, with_years
from psrdash.forecast.cadence import spacing_days
from psrdash.forecast.effects import signals
from psrdash.forecast.observing import schedule_of

PAPER = check(Scenario()).refined
UPLOADED = Observations(tuple(58000 + 9.1 * np.arange(40)[::-1]), tuple(np.linspace(1, 5, 40)))


def changed(**values):
    return check(Scenario().changed(**values))


def test_jitter_adds_in_quadrature_and_the_mass_error_follows():
    outcome = changed(sigma_toa_us=3, jitter_us=4).refined
    assert outcome.sigma_toa_us == 5
    assert outcome.sigma_mp == pytest.approx(PAPER.sigma_mp * 5 / PAPER.sigma_toa_us)


def test_a_sky_as_warm_as_the_receiver_halves_the_sensitivity():
    outcome = changed(t_sky_k=24).refined
    assert (outcome.snr, outcome.sigma_toa_us) == pytest.approx(
        (PAPER.snr / 2, 2 * PAPER.sigma_toa_us)
    )


def test_broadening_acts_like_a_wider_pulse():
    wider = math.hypot(0.1979, 1.5 / 5)
    assert changed(broadening_ms=1.5).refined == changed(duty=wider).refined
    washed_out = changed(broadening_ms=6)
    assert not washed_out.refined.detected
    assert "no pulse is left" in washed_out.notes[0]


def test_uploaded_errors_stay_with_their_epochs_and_go_on_at_their_mean_weight():
    in_hand = Scenario().changed(observations=UPLOADED, today_mjd=58360)
    schedule = schedule_of(with_years(in_hand, 1.5))
    mean_s = np.mean(np.linspace(1e-6, 5e-6, 40) ** -2) ** -0.5
    assert schedule.start_mjd == 58000
    assert schedule.days == pytest.approx(9.1 * np.arange(61))
    assert schedule.toa_error_s[[0, 39, 40]] == pytest.approx([5e-6, 1e-6, mean_s])


def test_a_measured_toa_error_overrides_the_uploaded_ones():
    assert set(
        schedule_of(Scenario().changed(observations=UPLOADED, sigma_toa_us=2)).toa_error_s
    ) == {2e-6}


def test_epochs_at_conjunction_fall_there_and_beat_as_many_spread_evenly():
    edge_on = Scenario().changed(ecc=0, incl_deg=88, pb_days=8.7)
    extra = edge_on.changed(conjunction_epochs=10)
    forecast = check(extra)
    assert np.sum(np.abs(signals(extra).phase) < 1e-6) == forecast.epochs - 500 == 99
    assert forecast.hours == 2 * 599
    assert forecast.refined.sigma_mp < check(edge_on.changed(epochs=599)).refined.sigma_mp


@pytest.mark.parametrize("orbits_per_epoch", [1, 1 / 2, 7 / 3, 20])
def test_an_aliased_cadence_is_named_and_an_irregular_one_cures_it(orbits_per_epoch):
    pb_days = spacing_days(Scenario()) / orbits_per_epoch
    aliased, cured = changed(pb_days=pb_days), changed(pb_days=pb_days, cadence="irregular")
    assert any("aliases" in note for note in aliased.notes)
    assert cured.notes == ()
    assert cured.refined.sigma_mp < aliased.refined.sigma_mp


@pytest.mark.parametrize(
    ("values", "warning"),
    [
        ({"telescope": "fast", "dec_deg": -47}, "FAST cannot see"),
        ({"telescope": "chime", "dec_deg": 0}, "track this pulsar for only 479 s"),
        ({"telescope": "gbt"}, "Without a declination"),
        ({"pb_days": 360}, "Fit astrometry"),
        ({"years": 1}, "Fit astrometry"),
        ({"fit_astrometry": True}, "position is not given"),
        ({"ecc": 0}, "circular"),
        ({"incl_deg": 180}, "face-on"),
        ({"incl_deg": 90}, "edge-on"),
        ({"pb_days": 1e5}, "covers only 3.6% of an orbit"),
        ({"pb_days": 1e-4}, "only formal"),
        ({"pb_days": 0.01, "ecc": 0.99999}, "too close"),
        ({"pb_days": 0.15, "mc": 0.05, "ecc": 0, "sigma_toa_us": 1}, "rests on the orbit's decay"),
        ({"mc": 20}, "companion mass lies outside the simulated ranges"),
    ],
)
def test_warnings(values, warning):
    assert warning in " ".join(changed(**values).notes)


def test_a_source_in_view_for_long_enough_gets_no_warning():
    assert changed(telescope="arecibo", dec_deg=18).notes == ()


def test_tracking_times_follow_the_sky():
    assert TELESCOPES["arecibo"].tracking_hours(18.35) == pytest.approx(2.77, abs=0.02)
    assert TELESCOPES["gbt"].tracking_hours(80) == math.inf
    assert TELESCOPES["parkes"].tracking_hours(30) == 0


def test_a_cadence_too_dense_for_so_many_years_is_refused():
    with pytest.raises(InputError, match="limit of 100,000 epochs"):
        with_years(Scenario().changed(years=1, epochs=10_000), 50)


@pytest.mark.parametrize(
    ("values", "sentence"),
    [
        (
            {},
            "Found (S/N 11.1), and the mass is measured: ±5.9% (±0.083 M☉) after 9.9 years",
        ),
        ({"sigma_toa_us": 42}, "Found (S/N 11.1), but the mass is not measured: ±26% after"),
        ({"sigma_toa_us": 24.4}, "±15.03% after 9.9 years and 1,000 telescope hours, short of 15%"),
        ({"ps_s": 1}, "too faint a trace, and the error is over 30%"),
        ({"flux_ujy": 70}, "Not found (S/N 7.8, below 8): it is too faint. If it is found, the"),
        ({"pb_days": 0.01}, "its orbit smears the signal"),
    ],
)
def test_the_verdict_gives_its_reason(values, sentence):
    assert sentence in changed(**values).sentence


def test_the_gap_between_the_methods_is_explained_only_where_there_is_one():
    assert changed().disagreement == ""
    assert "times larger, because PINT" in changed(pb_days=0.02, ps_s=1).disagreement


@pytest.mark.parametrize(
    ("values", "warns"), [({}, False), ({"conjunction_epochs": 5}, True), ({"epochs": 30}, True)]
)
def test_long_epochs_are_a_warning_only_where_their_phases_matter(values, warns):
    forecast = changed(pb_days=0.10225156, **values)
    assert ("spans much of the orbit" in " ".join(forecast.notes)) == warns
    assert "taken as one instant" in forecast.caveat
    assert "instant" not in changed(**values).caveat
