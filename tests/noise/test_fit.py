"""The compressed, row-by-row fit against a dense one, and against what must hold by itself."""

import math
from dataclasses import replace

import numpy as np
import pytest

from psrdash.errors import InputError
from psrdash.io.toas import read_toas
from psrdash.timing import uncertainties
from psrdash.timing.noise import typical
from psrdash.timing.noise.budget import TERMS, floors, noise_budget
from psrdash.timing.noise.campaign import Segment, TimingCampaign, planned_segment
from psrdash.timing.noise.errors import mass_error_grid, mass_errors, pk_error_history, pk_errors
from psrdash.timing.noise.floors import floors_of
from psrdash.timing.orbit import orbit_of
from psrdash.timing.schedule import Schedule
from psrdash.values.motion import Motion
from psrdash.values.noise import ASTROMETRY, EVERY_TOA, Instrument, NoiseModel, PowerLaw, Selector
from tests.noise import referee
from tests.noise.campaigns import DDK, ECCENTRIC, WIDE, two_telescopes

OLD, NEW = Selector("-be", "old"), Selector("-be", "new")
DAYS = np.random.default_rng(2).uniform(0, 2000, 120)
SKY = (100.0, 20.0)
# Too round for γ and too face-on for a Shapiro delay: its masses rest on ω̇ and Ṗb.
DECAYING = replace(ECCENTRIC, mc=0.4, incl_deg=20.0, ecc=0.001, pb_days=0.21)


def observed():
    """Two backends and two bands, with every kind of term."""
    random, lines = np.random.default_rng(3), ["FORMAT 1"]
    days = np.sort(random.uniform(56000, 58000, 45))
    for day in days:
        for hour, band in enumerate(((700, 800, 900), (1200, 1400, 1600))):
            lines += [
                f"a {mhz} {day + hour / 24} {random.uniform(0.3, 2)} ao -be "
                f"{'old' if day < 57000 else 'new'} -pp_dme 1e-4"
                for mhz in band
            ]
    instrument = Instrument(
        efac=((OLD, 1.5), (NEW, 0.9)),
        equad_us=((OLD, 0.7),),
        tneq_us=((NEW, 0.4),),
        ecorr_us=((OLD, 0.8), (NEW, 0.3)),
        jumps=(OLD, NEW, Selector("FREQ", interval=(750, 1300))),
        fd=((EVERY_TOA, 1), (EVERY_TOA, 2)),
        dmx_mjd=tuple((day - 1e-3, day + 0.1) for day in days[5:]),
    )
    return Segment(read_toas("\n".join(lines))[0], instrument)


def everything():
    processes = (
        PowerLaw(-13.0, 3.0, modes=8),
        PowerLaw(-12.8, 2.0, 2.0, modes=6),
        PowerLaw(-13.3, 2.0, 4.0, modes=4),
        PowerLaw(-12.7, 1.0, modes=4, selector=Selector("FREQ", interval=(0, 850))),
    )
    ahead = planned_segment(59000 + DAYS[:30], 0.3, (900, 1670), jitter_us=10)
    model = NoiseModel(processes, ASTROMETRY | {"DM", "DM1", "F2"})
    return TimingCampaign((observed(), ahead), model, 57000.0, SKY)


def white(band=(1400, 1400), motion=None, fitted=(), **options):
    segment = planned_segment(57000 + DAYS, 1.0, band, barycentric=True, **options)
    return TimingCampaign((segment,), NoiseModel(fitted=frozenset(fitted)), 57000.0, SKY, motion)


def sigma_mp(binary, campaign):
    return mass_errors(binary, campaign).sigma_mp


@pytest.mark.parametrize("binary", [WIDE, replace(ECCENTRIC, pb_days=4.3)])
@pytest.mark.parametrize("build", [everything, lambda: two_telescopes(epochs=40)])
def test_the_mass_error_is_that_of_a_dense_fit(binary, build):
    campaign = build()
    assert sigma_mp(binary, campaign) == pytest.approx(referee.sigma_mp(binary, campaign), rel=3e-3)


def test_the_error_at_each_date_is_that_of_a_dense_fit_of_the_earlier_toas():
    campaign, dates = everything(), [60500.0, 58500.0, 59600.0]
    expected = [referee.sigma_mp(WIDE, campaign, date) for date in dates]
    assert mass_error_grid([WIDE], campaign, dates)[0, :, 0] == pytest.approx(expected, rel=3e-3)


def test_a_campaign_that_stops_early_gives_nearly_the_same_as_a_shorter_one():
    model = typical.completed(NoiseModel(), Instrument(), None, WIDE.ps_s)[0]
    days = 58000 + np.arange(0, 5000, 11.0)

    def campaign(dates):
        return TimingCampaign((planned_segment(dates, 0.2, (900, 1670)),), model, 58000.0, SKY)

    early = mass_error_grid([WIDE], campaign(days), [59500])[0, 0, 0]
    assert early == pytest.approx(sigma_mp(WIDE, campaign(days[days <= 59500])), rel=0.02)


@pytest.mark.parametrize("binary", [WIDE, ECCENTRIC, replace(WIDE, ecc=0.0)])
def test_white_noise_gives_the_refined_method(binary):
    expected = uncertainties.mass_errors(binary, Schedule(DAYS, 1e-6, 57000.0))
    assert vars(mass_errors(binary, white())) == pytest.approx(vars(expected), rel=1e-4)


def test_white_noise_gives_the_refined_pk_errors():
    expected = uncertainties.pk_errors(ECCENTRIC, Schedule(DAYS, 1e-6, 57000.0))
    for name, pk in pk_errors(ECCENTRIC, white()).items():
        assert vars(pk) == pytest.approx(vars(expected[name]), rel=1e-4, abs=0)


def test_a_batch_is_its_binaries_one_by_one():
    binaries = [replace(WIDE, incl_deg=angle) for angle in np.linspace(0, 90, 20)]
    campaign = two_telescopes(Motion())
    expected = [sigma_mp(binary, campaign) for binary in binaries[1:]]
    assert mass_error_grid(binaries, campaign)[1:, 0, 0] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("binary", [WIDE, ECCENTRIC])
def test_too_few_epochs_measure_nothing(binary):
    dates = [0, 57000 + np.sort(DAYS)[6]]
    assert (mass_error_grid([binary], white(), dates)[0, :, 0] > 100).all()
    assert (pk_error_history(binary, white(), dates)["m2"].error > 100).all()


def test_an_orbit_beyond_the_model_has_infinite_errors():
    assert sigma_mp(replace(ECCENTRIC, pb_days=1e-3, ecc=0.99999), white()) == math.inf


@pytest.mark.parametrize(("band", "cost"), [((900, 1670), 2.9), ((704, 4032), 1.3)])
def test_fitting_dm_at_each_epoch_costs_what_the_band_says(band, cost):
    inverse_square = np.linspace(*band, 100_000) ** -2
    exact = np.sqrt(np.mean(inverse_square**2) / inverse_square.var())
    ratio = sigma_mp(WIDE, white(band, dm_each_epoch=True)) / sigma_mp(WIDE, white(band))
    assert exact == pytest.approx(cost, abs=0.05)
    assert ratio == pytest.approx(exact, rel=0.05)


def test_a_wideband_dm_turns_a_free_dm_into_white_noise():
    text = "\n".join(f"a 700 {57000 + day} 1.0 @ -pp_dme 1e-4" for day in DAYS)
    noise = Instrument(dm_each_epoch=True, wideband=True, dm_efac=((EVERY_TOA, 2.0),))
    campaign = replace(white(), segments=(Segment(read_toas(text)[0], noise),))
    dm_us = 1e6 * 2e-4 / 2.41e-4 / 700**2
    assert sigma_mp(WIDE, campaign) == pytest.approx(sigma_mp(WIDE, white()) * math.hypot(1, dm_us))


def test_a_tim_files_jump_is_a_change_of_telescope():
    days = 57000 + np.sort(DAYS)
    lines = [f"a 1400 {day} 1.0 @" for day in days]
    toas = read_toas("\n".join([*lines[:9], "JUMP", *lines[9:], "JUMP"]))[0]
    halves = tuple(
        planned_segment(part, 1.0, (1400, 1400), telescope=name, barycentric=True)
        for name, part in (("a", days[:9]), ("b", days[9:]))
    )
    jumped = sigma_mp(WIDE, replace(white(), segments=(Segment(toas),)))
    assert jumped == pytest.approx(sigma_mp(WIDE, replace(white(), segments=halves)))
    assert jumped > 1.0001 * sigma_mp(WIDE, white())


def test_the_forms_of_the_shapiro_delay_agree():
    binary = replace(WIDE, ecc=0.0, incl_deg=60.0)
    exact, series = white(), replace(white(), model=NoiseModel(harmonics=40))
    by_stig = pk_errors(binary, exact, ["H3", "STIG"])
    assert pk_errors(binary, exact, ["H3", "H4"])["h3"].error == pytest.approx(by_stig["h3"].error)
    for name, pk in pk_errors(binary, series, ["H3", "H4"]).items():
        assert pk.error == pytest.approx(pk_errors(binary, exact, ["H3", "H4"])[name].error, 1e-3)
    sin_i_by_stig = 2 * (1 - by_stig["stig"].value ** 2) / (1 + by_stig["stig"].value ** 2) ** 2
    expected = pk_errors(binary, exact, ["M2", "SINI"])["sini"].error
    assert by_stig["stig"].error * sin_i_by_stig == pytest.approx(expected)


def test_h3_alone_is_the_amplitude_of_one_sine_wave():
    third = replace(white(), model=NoiseModel(fitted=frozenset({"H3"}), harmonics=3))
    expected_s = 3 / 4 * 1e-6 * math.sqrt(2 / len(DAYS))
    assert pk_errors(WIDE, third)["h3"].error == pytest.approx(expected_s, rel=0.15)


def test_eps_dots_are_edot_and_omdot_turned_round():
    binary = replace(WIDE, ecc=1e-4, omega_deg=90.0)
    polar, straight = (
        pk_errors(binary, white(), names) for names in (["EDOT", "OMDOT"], ["EPS1DOT", "EPS2DOT"])
    )
    turning = math.radians(polar["omdot"].error) / referee.YEAR_S * binary.ecc
    assert straight["eps1dot"].error / polar["edot"].error == pytest.approx(1, rel=1e-2)
    assert straight["eps2dot"].error / turning == pytest.approx(1, rel=1e-2)


def test_a_floor_is_noise_with_the_shape_of_its_term():
    binary, motion = DECAYING, Motion(0.0, 4.0)
    campaign = replace(two_telescopes(epochs=40), motion=motion)
    width = floors_of(orbit_of(binary), motion)["XPBDOT"]
    expected = referee.sigma_mp(binary, campaign, floors={"pbdot": width})
    assert sigma_mp(binary, campaign) == pytest.approx(expected, rel=3e-3)
    assert expected > 1.1 * sigma_mp(binary, replace(campaign, motion=None))


def test_the_floors_have_the_sizes_of_shklovskii_and_kopeikin():
    orbit = orbit_of(WIDE)
    widths = floors_of(orbit, Motion(1000.0, 0.1, 0.5))
    mu = math.radians(1 / 3600) / referee.YEAR_S
    assert widths["XPBDOT"] / (WIDE.pb_days * 86400 * 2.43e-21 * 1e6 * 0.05) == pytest.approx(
        1, 2e-3
    )
    assert widths["XOMDOT"] == pytest.approx(1 / 3600 / math.sin(math.radians(70)) / 2**0.5)
    assert widths["XDOT"] * 2**0.5 / (orbit.axis * mu) == pytest.approx(math.tan(math.radians(20)))


def test_the_floor_that_binds_is_named_with_its_cause():
    for motion, cause in (
        (Motion(0.5, 8.0), "distance"),
        (Motion(0.0, environment="cluster"), "cluster"),
    ):
        first, *rest = floors(DECAYING, two_telescopes(motion))
        assert (first.parameter, first.cause, first.binds) == ("pbdot", cause, True)
        assert not any(floor.binds for floor in rest)


def test_a_spider_is_weighed_without_decay_or_precession():
    field, spider = (white(motion=Motion(environment=kind)) for kind in ("field", "spider"))
    assert sigma_mp(ECCENTRIC, spider) > 10 * sigma_mp(ECCENTRIC, field)
    assert {floor.cause for floor in floors(ECCENTRIC, spider)} == {"spider"}


def test_annual_orbital_parallax_helps():
    flat = replace(DDK, orientation=replace(DDK.orientation, parallax_mas=0.0))
    binary = replace(WIDE, incl_deg=40.0, ecc=1e-5)
    errors = [pk_errors(binary, two_telescopes(m), ["M2", "KIN"])["kin"].error for m in (DDK, flat)]
    assert errors[0] < 0.9 * errors[1]


def test_the_budget_climbs_from_the_formal_error_to_the_forecast():
    campaign = replace(everything(), motion=Motion(30.0))
    costs = noise_budget(WIDE, campaign)
    bare = tuple(Segment(each.toas) for each in campaign.segments)
    assert [cost.term for cost in costs] == list(TERMS)
    assert costs[0].sigma_mp == pytest.approx(
        sigma_mp(WIDE, TimingCampaign(bare, NoiseModel(), 57000.0, SKY))
    )
    assert costs[-1].sigma_mp == pytest.approx(sigma_mp(WIDE, campaign))
    assert all(cost.factor > 1 for cost in costs[1:])


def test_typical_noise_fills_only_the_gaps():
    segment = observed()
    toas, own = segment.toas, NoiseModel(fitted=ASTROMETRY)
    assert typical.completed(own, segment.instrument, toas, 0.005) == (own, segment.instrument, ())
    assert typical.completed(own, segment.instrument, toas, 0.005, planning=True)[2] == ("dm",)
    model, instrument, assumed = typical.completed(NoiseModel(), Instrument(), toas, 0.004)
    assert assumed == ("jitter", "red", "dm", "astrometry")
    assert model.fitted > ASTROMETRY
    assert instrument.jitter_us == pytest.approx(0.3 * 0.08 * 4000 / math.sqrt(250))
    assert typical.unmatched(Instrument(jumps=(OLD, Selector("-be", "x"))), toas) == ("-be x",)


def test_what_cannot_be_fitted_is_refused():
    with pytest.raises(InputError, match="SIGMA 5"):
        Segment(read_toas("a 1400 58000.5 0 ao")[0])
    with pytest.raises(InputError, match="SPIN cannot be fitted"):
        pk_errors(WIDE, white(), ["spin"])
    jumps = tuple(Selector("FREQ", interval=(0, 2000 + k)) for k in range(31))
    with pytest.raises(InputError, match="30 jumps"):
        mass_errors(
            WIDE, replace(white(), segments=(Segment(observed().toas, Instrument(jumps=jumps)),))
        )
    crowded = NoiseModel(tuple(PowerLaw(gamma=gamma, modes=500) for gamma in range(4)))
    with pytest.raises(InputError, match="fewer Fourier modes"):
        mass_errors(WIDE, replace(white(), model=crowded))
