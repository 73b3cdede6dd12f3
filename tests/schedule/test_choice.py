"""Which sessions are chosen, and what they are said to gain."""

import itertools
import re
from dataclasses import replace

import astropy.units as u
import numpy as np
import pytest

import psrdash
from psrdash.forecast.realistic import aligned, timing_campaign
from psrdash.forecast.schedule.ephemeris import ephemeris_of
from psrdash.forecast.schedule.fitting import SessionFit, likely_binaries, narrowest_peak_rad
from psrdash.forecast.schedule.pieces import Cutter
from psrdash.forecast.system import resolve
from psrdash.timing.noise.errors import mass_errors
from psrdash.timing.noise.sky import to_barycentre_days
from psrdash.values.campaign import Observations
from tests.schedule.pulsars import CIRCULAR, RELATIVISTIC, TODAY_MJD, edges_mjd, scenario_of

KEPLERIAN = CIRCULAR.split("M2")[0] + "S1400 5"
IN_HAND = Observations(tuple(np.random.default_rng(0).uniform(59000, 60500, 30)), (3.0,) * 30)


def fit_of(scenario, length_s):
    ephemeris = ephemeris_of(scenario)
    binaries = [ephemeris.in_step(each, TODAY_MJD) for each in likely_binaries(scenario, None)]
    cutter = Cutter(ephemeris, narrowest_peak_rad(binaries))
    return SessionFit(scenario, binaries, TODAY_MJD, cutter, length_s)


@pytest.mark.slow
@pytest.mark.parametrize(("par", "length_s"), [(CIRCULAR, 3600), (RELATIVISTIC, 1200)])
def test_the_choice_is_the_best_of_all_in_a_small_case(par, length_s):
    fit = fit_of(scenario_of(par, observations=IN_HAND, planned_toa_us=0.5), length_s)
    starts = TODAY_MJD + np.sort(np.random.default_rng(3).uniform(0, 200, 9))
    errors = {c: fit.sigma_mp(starts[list(c)])[0] for c in itertools.combinations(range(9), 3)}
    worst, best = max(errors, key=errors.get), min(errors, key=errors.get)
    candidates = fit.candidates(starts, np.isin(range(9), worst))
    candidates.improve()
    assert errors[worst] > 1.1 * errors[best]
    assert tuple(np.flatnonzero(candidates.chosen)) == best


@pytest.mark.parametrize(
    ("par", "changes"),
    [
        (KEPLERIAN, {}),
        (RELATIVISTIC, {"dm_each_epoch": True}),
        (RELATIVISTIC.replace("SINI", "#"), {}),  # its ω̇ is a prior
        (CIRCULAR, {"observations": IN_HAND, "planned_toa_us": 0.5}),
    ],
)
def test_exchanged_sessions_give_what_a_new_fit_gives(par, changes):
    fit, random = fit_of(scenario_of(par, **changes), 3000), np.random.default_rng(4)
    starts = TODAY_MJD + np.sort(random.uniform(0, 400, 120))
    candidates = fit.candidates(starts, np.arange(120) % 2 == 0)
    candidates.toggle(random.choice(120, 40, replace=False))
    assert candidates.sigma_mp == pytest.approx(fit.sigma_mp(starts[candidates.chosen]), rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("par", "session_hours", "pieces"), [(CIRCULAR, 0.5, 8), (RELATIVISTIC, 3, 500)]
)
def test_both_errors_are_those_of_checks_fit_with_many_short_epochs(par, session_hours, pieces):
    hours = 24 if pieces > 100 else 20
    placed = psrdash.schedule(scenario_of(par), hours, "meerkat", session_hours=session_hours)
    short = placed.scenario.changed(epoch_s=3600 * session_hours / pieces)
    for windows, sigma_mp in [
        (placed.windows, placed.sigma_mp),
        (placed.uniform_windows, placed.sigma_mp_uniform),
    ]:
        start, end = edges_mjd(windows)
        mjd = (start + np.outer((np.arange(pieces) + 0.5) / pieces, end - start)).T.ravel()
        mjd += to_barycentre_days(mjd, (short.source.ra_deg, short.source.dec_deg))
        plain = mass_errors(aligned(short, resolve(short)), timing_campaign(short, mjd))
        assert sigma_mp == pytest.approx(plain.sigma_mp, rel=0.03)


def test_an_edge_on_orbit_is_observed_at_conjunction():
    placed = psrdash.schedule(scenario_of(CIRCULAR), 1200 * u.min, "meerkat")
    near = [
        sum(abs(each.orbital_phase - 0.5) > 0.48 for each in windows)
        for windows in (placed.windows, placed.uniform_windows)
    ]
    assert near[0] > 12 > 4 > near[1]
    assert placed.gain > 2


def test_unknown_masses_are_averaged_over_the_inclinations():
    placed = psrdash.schedule(scenario_of(KEPLERIAN), 10, "meerkat")
    cosines = np.cos(np.radians([each.binary.incl_deg for each in placed.orbits]))
    assert np.diff(cosines) == pytest.approx(2 * cosines[0], rel=0.05)
    assert placed.sigma_mp**7 == pytest.approx(np.prod([each.sigma_mp for each in placed.orbits]))
    assert "at a typical inclination" in placed.sentence


def test_data_in_hand_count_and_are_never_planned_over():
    late = replace(IN_HAND, mjd=tuple(np.add(IN_HAND.mjd, 1000)))
    alone = psrdash.schedule(scenario_of(CIRCULAR), 1, "meerkat")
    placed = psrdash.schedule(scenario_of(CIRCULAR, observations=late), 1, "meerkat")
    assert placed.sigma_mp < 1 < alone.sigma_mp
    assert edges_mjd(placed.windows).min() > max(late.mjd) > TODAY_MJD
    assert "30 uploaded TOAs" in placed.notes[0]
    assert "A fit needs some twenty" in alone.sentence


@pytest.mark.parametrize("seed", range(10))
def test_any_schedule_keeps_its_budget_and_is_no_loss(seed):
    random = np.random.default_rng(seed)
    key = random.choice(list(psrdash.TELESCOPES))
    scenario = scenario_of(
        CIRCULAR,
        a1_ls=None,
        dec_deg=random.uniform(*psrdash.TELESCOPES[key].declinations_deg),
        pb_days=10 ** random.uniform(-1, 2.5),
        ecc=random.choice([0, 0.3, 0.85]),
        incl_deg=random.choice([30, 80, 90]),
    )
    hours, years = 10 ** random.uniform(0, 2), random.choice([0.05, 1, 2])
    start_mjd, session_hours = TODAY_MJD + 10.3, random.choice([None, 0.7, 6])
    placed = psrdash.schedule(
        scenario, hours, key, start_mjd=start_mjd, years=years, session_hours=session_hours
    )
    for windows in (placed.windows, placed.uniform_windows):
        edges = edges_mjd(windows)
        assert (
            np.diff([start_mjd, *edges.T.ravel(), start_mjd + 0.05 + 365.25 * years]) >= 0
        ).all()
        assert 24 * np.diff(edges, axis=0).sum() == pytest.approx(placed.hours)
    assert placed.hours <= hours
    assert placed.hours > 0.99 * hours or f"of the {hours:g} hours" in " ".join(placed.warnings)
    assert placed.sigma_mp <= placed.sigma_mp_uniform
    assert not {"nan", "inf", "±inf"} & set(" ".join([placed.sentence, *placed.notes]).split())


@pytest.mark.slow
def test_an_even_spread_that_aliases_the_orbit_does_not_flatter_the_gain():
    def uniform(pb_days):
        scenario = scenario_of(CIRCULAR, a1_ls=None, incl_deg=70, pb_days=pb_days, dec_deg=-80)
        return psrdash.schedule(scenario, 48, "meerkat").sigma_mp_uniform

    assert uniform(365.2 / 47) < 2 * uniform(7.0)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("1 1e-10", "1 5e-4", r"conjunction 3.6% of an orbit off: the error of its period"),
        ("8.6866194226 1 1e-10", "8.69", "cannot give the orbital phase.*last digit"),
        ("1 1e-6", "1 0.2", "its epoch"),
    ],
)
def test_a_stale_or_rough_ephemeris_is_named(old, new, words):
    placed = psrdash.schedule(scenario_of(CIRCULAR.replace(old, new)), 1, "meerkat")
    assert re.search(words, placed.warnings[0])
    assert placed.warnings[0].encode() in placed.csv


def test_the_errors_that_matter_are_those_of_a_conjunction():
    def warnings(par):
        return psrdash.schedule(scenario_of(par), 1, "meerkat").warnings

    circle = CIRCULAR.split("TASC")[0] + "T0 56327.0 1 0.3\nOM 12 1 12\nECC 1e-5"
    assert warnings(CIRCULAR) == warnings(RELATIVISTIC) == warnings(circle) == ()
    assert "it has no ω̇" in warnings(RELATIVISTIC.replace("OMDOT", "#"))[0]
