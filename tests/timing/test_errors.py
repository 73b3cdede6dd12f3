"""The compiled timing fit against the reference table, a plain referee and its own limits."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest

from psrdash.physics import kepler
from psrdash.physics.constants import DAY_S, T_SUN_S
from psrdash.timing import orbit
from psrdash.timing.catalog import unit_mass_errors
from psrdash.timing.conjunction import nearest_conjunction_s, phase_from_conjunction
from psrdash.timing.residuals import keplerian_residuals_s
from psrdash.timing.schedule import Schedule, survey_schedule, uniform_days
from psrdash.timing.uncertainties import mass_error_grid, mass_error_without, mass_errors, pk_errors
from psrdash.values.binary import Binary
from psrdash.values.method import PUBLISHED, REFINED
from psrdash.values.survey import Survey
from tests.timing import referee
from tests.timing.systems import binary_of, reference_rows, seeded_binaries

PAPER = survey_schedule(Survey(), 0.005)
CIRCULAR = Binary(mc=0.4, incl_deg=85, ecc=0.0, pb_days=8.7)


@pytest.mark.parametrize("row", reference_rows().values(), ids=reference_rows())
def test_both_columns_of_the_reference_table(row):
    binary, schedule = binary_of(row), survey_schedule(Survey(), row["ps_s"])
    assert schedule.toa_error_s[0] * 1e6 == pytest.approx(row["sigma_toa_us"], rel=1e-4)
    for method, column in ((REFINED, "sigma_mp_exact"), (PUBLISHED, "sigma_mp_pint")):
        assert mass_errors(binary, schedule, method).sigma_mp == pytest.approx(
            row[column], rel=1e-3
        )


def test_refined_errors_match_a_plain_fit_on_unequal_epochs_and_errors():
    rng = np.random.default_rng(2)
    schedule = Schedule(rng.uniform(0, 2000, 300), rng.uniform(1e-6, 5e-6, 300))
    for binary in seeded_binaries(20, seed=3):
        expected = referee.mass_errors(binary, schedule.seconds, schedule.toa_error_s)
        assert astuple(mass_errors(binary, schedule))[:3] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("pb_days", [0.2, 8.7, 100.0])
def test_a_circular_orbit_gets_the_limit_of_small_eccentricity(pb_days):
    circular = replace(CIRCULAR, pb_days=pb_days)
    limit = referee.mass_errors(replace(circular, ecc=1e-8), PAPER.seconds, PAPER.toa_error_s)
    assert mass_errors(circular, PAPER).sigma_mp == pytest.approx(limit[0], rel=0.005)


def test_a_period_equal_to_the_cadence_leaves_no_usable_error():
    aliased = Binary(pb_days=PAPER.days[1])
    nearby = replace(aliased, pb_days=1.013 * aliased.pb_days)
    assert mass_errors(aliased, PAPER).sigma_mp > 1e3 * mass_errors(nearby, PAPER).sigma_mp


def test_fewer_epochs_than_parameters_give_no_error():
    errors = mass_error_grid(Binary(), PAPER, counts=[0, 9, 10, 500])[1, 0, :, 0]
    assert np.isinf(errors).tolist() == [True, True, False, False]
    assert math.isinf(pk_errors(Binary(), Schedule(uniform_days(12, 5), 1e-6))["m2"].error)


def test_the_first_epochs_of_a_schedule_give_the_error_of_a_shorter_one():
    counts = [40, 257, 500]
    history = mass_error_grid(Binary(), PAPER, counts)[1, 0, :, 0]
    shorter = [
        mass_errors(Binary(), Schedule(PAPER.days[:n], PAPER.toa_error_s[:n])) for n in counts
    ]
    assert history == pytest.approx([each.sigma_mp for each in shorter], rel=1e-6)


def test_a_catalog_holds_each_binarys_error_per_unit_toa_error():
    binaries = seeded_binaries(5)
    mp, mc, incl_deg, *rest, _ = np.transpose([astuple(each) for each in binaries])
    catalog = unit_mass_errors(mp, mc, np.cos(np.radians(incl_deg)), *rest)
    for errors, method in zip(catalog, (PUBLISHED, REFINED), strict=True):
        singly = [mass_errors(each, PAPER, method).sigma_mp for each in binaries]
        assert errors * PAPER.toa_error_s[0] == pytest.approx(singly, rel=1e-4)


def test_astrometry_costs_most_in_an_orbit_of_a_year():
    fitted = Schedule(PAPER.days, PAPER.toa_error_s, sky_deg=(120.0, 20.0))

    def cost(pb_days):
        binary = Binary(pb_days=pb_days, incl_deg=80)
        return mass_errors(binary, fitted).sigma_mp / mass_errors(binary, PAPER).sigma_mp

    assert 1 <= cost(31.0) < 1.01
    assert cost(365.25) > 2


def test_a_wide_circular_orbit_is_weighed_by_its_shapiro_delay_alone():
    error = mass_errors(CIRCULAR, PAPER).sigma_mp
    assert mass_error_without(CIRCULAR, PAPER, "shapiro") > 100 * error
    assert mass_error_without(CIRCULAR, PAPER, "einstein") == pytest.approx(error, rel=0.01)


def test_the_shapiro_residual_is_the_harmonics_from_the_third_up():
    """Freire & Wex (2010): the k-th harmonic has the amplitude 4 r ς^k / k."""
    binary = replace(CIRCULAR, incl_deg=75)
    dense = Schedule(np.random.default_rng(0).uniform(0, 1000, 20_000), 1e-6)
    stig, k = math.tan(math.radians(75 / 2)), np.arange(3, 200)
    rms = math.sqrt(np.sum((4 * T_SUN_S * binary.mc * stig**k / k) ** 2) / 2)
    assert keplerian_residuals_s(binary, dense)["shapiro"].std() == pytest.approx(rms, rel=0.02)


@pytest.mark.parametrize("binary", seeded_binaries(6, seed=5))
def test_at_conjunction_the_pulsar_is_straight_behind_its_companion(binary):
    model = orbit.orbit_of(binary)
    seconds = nearest_conjunction_s(model, np.linspace(0, 3000, 7) * DAY_S)
    t = seconds + binary.phase * binary.pb_days * DAY_S
    eccentric = kepler.eccentric_anomaly(model.motion * t + model.chirp * t**2 / 2, binary.ecc)
    true = kepler.true_anomaly(eccentric, binary.ecc)
    assert np.sin(model.omega + (1 + model.advance) * true) == pytest.approx(1, abs=1e-8)
    assert phase_from_conjunction(model, seconds) == pytest.approx(0, abs=1e-6)
