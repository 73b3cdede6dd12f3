"""The average over an unknown inclination, against brute force."""

import re

import numpy as np
import pytest

from psrdash import Constraint, Scenario, check, over_inclination, plan
from psrdash.forecast.observing import schedule_of
from psrdash.forecast.orientations import orientations
from psrdash.forecast.system import mass_function, resolve
from psrdash.physics import kepler, post_keplerian
from psrdash.text.forecast.tables import milestone_rows
from psrdash.timing.uncertainties import mass_error_grid

NEW = Scenario().changed(a1_ls=11.29, pb_days=8.68, ecc=0, unknown_masses=True, sigma_toa_us=0.5)
HELD = NEW.changed(hold_mp=True)
ECCENTRIC = HELD.changed(ecc=0.2, sigma_toa_us=30)
QUARTILES = np.array([0.25, 0.5, 0.75])


def light_companions(mc):
    return np.exp(-(((mc - 0.5) / 0.3) ** 2) / 2)


def surveyed(scenario, density=None):
    """Draw binaries of every mass function, and keep those with nearly the scenario's."""
    rng = np.random.default_rng(0)
    mc, sin_i = rng.uniform(0.1, 2.4, 4_000_000), np.sqrt(1 - rng.random(4_000_000) ** 2)
    kept = np.abs((mc * sin_i) ** 3 / (1.4 + mc) ** 2 / mass_function(scenario) - 1) < 0.02
    kept &= rng.random(len(mc)) < density(mc)
    return mc[kept], sin_i[kept]


def companion_quartiles(scenario, density=None):
    allowed = orientations(scenario, density)
    return np.quantile(allowed.companions(allowed.likely_mp, allowed.likely_cos_i)[0], QUARTILES)


@pytest.mark.parametrize("scenario", [NEW, ECCENTRIC, NEW.changed(max_mc=0.6, mp=1.8)])
def test_the_chance_and_the_spread_match_a_plain_average_over_cos_i(scenario):
    binary = resolve(scenario)
    sin_i = np.sqrt(1 - np.linspace(0, 1, 1001)[:-1] ** 2)
    mc = kepler.companion_mass(mass_function(scenario), binary.mp, sin_i)
    kept = mc <= (scenario.knowledge.max_mc or 2.4)
    errors = mass_error_grid(binary, schedule_of(scenario), companions=(mc[kept], sin_i[kept]))
    precisions, outcome = errors[1, :, 0, 0] / binary.mp, check(scenario).refined
    assert 0.05 < outcome.chance_measurable < 0.95
    assert outcome.chance_measurable == pytest.approx(np.mean(precisions < 0.15), abs=0.01)
    assert outcome.spread == pytest.approx(np.percentile(precisions, [16, 50, 84]), rel=0.04)


def test_weighting_by_a_population_matches_a_survey_of_it():
    weighted = NEW.changed(weighting="population")
    mc, sin_i = surveyed(weighted, light_companions)
    assert companion_quartiles(weighted, light_companions) == pytest.approx(
        np.quantile(mc, QUARTILES), rel=0.015
    )
    errors = mass_error_grid(resolve(NEW), schedule_of(NEW), companions=(mc[:3000], sin_i[:3000]))
    assert check(weighted, light_companions).refined.chance_measurable == pytest.approx(
        np.mean(errors[1, :, 0, 0] < 0.15 * 1.4), abs=0.025
    )


def test_the_population_is_not_applied_to_a_companion_outside_it():
    widow = NEW.changed(a1_ls=0.03, pb_days=0.14)
    forecast = check(widow.changed(weighting="population"), light_companions)
    assert forecast.refined == check(widow).refined
    assert "does not apply to one of about 0.017" in " ".join(forecast.notes)


@pytest.mark.parametrize("relative_error", [1e-2, 1e-9])
def test_an_advance_of_periastron_fixes_the_companion_of_a_given_pulsar(relative_error):
    omdot = np.degrees(post_keplerian.periastron_advance(2.1, 8.68 * 86400, 0.2)) * 86400 * 365.25
    scenario = ECCENTRIC.changed(constraints=(Constraint("omdot", omdot, relative_error * omdot),))
    assert companion_quartiles(scenario) == pytest.approx(0.7, abs=3 * relative_error + 1e-3)
    assert re.search(r"put the inclination near (39\.|40)", " ".join(check(scenario).notes))


def test_a_value_that_fits_no_inclination_is_named_and_the_rest_go_on():
    good, bad = Constraint("sini", 0.95, 0.001), Constraint("m2", 0.1, 0.01)
    scenario = NEW.changed(constraints=(bad, good))
    assert orientations(scenario).narrowed_by == ("sini",)
    (note,) = [each for each in check(scenario).notes if "left out" in each]
    assert "M2 (0.10 ± 0.01 M☉) is left out" in note
    assert check(scenario).refined == check(NEW.changed(constraints=(good,))).refined


def test_a_largest_companion_below_the_lightest_leaves_an_edge_on_orbit():
    forecast = check(NEW.changed(max_mc=0.1))
    assert forecast.refined.spread == pytest.approx(
        3 * [check(NEW.changed(incl_deg=90)).refined.precision]
    )
    assert "weighs at least 0.406 M☉" in " ".join(forecast.notes)


def test_an_observed_decay_counts_only_with_its_correction():
    decay = post_keplerian.orbital_decay(1.4, 0.8, 8.68 * 86400, 0.0)
    scenario = HELD.changed(constraints=(Constraint("pbdot", decay + 1e-12, -0.01 * decay),))
    assert check(scenario).refined == check(NEW).refined
    assert companion_quartiles(scenario.changed(pbdot_correction=1e-12)) == pytest.approx(
        0.8, rel=0.02
    )


@pytest.mark.parametrize("constraints", [(), (Constraint("stig", 0.7, 0.05),)])
def test_the_curve_agrees_with_the_verdict(constraints):
    scenario = HELD.changed(constraints=constraints)
    curve, outcome = over_inclination(scenario), check(scenario).refined
    assert curve.chance_measurable == outcome.chance_measurable
    assert np.interp(60, curve.incl_deg, curve.precision) == pytest.approx(
        outcome.precision, rel=0.01
    )
    assert curve.mc.max() == pytest.approx(2.4)
    assert np.trapezoid(curve.weight, curve.incl_deg) == pytest.approx(1, abs=0.01)
    measured = np.trapezoid(curve.weight * (curve.precision < 0.15), curve.incl_deg)
    assert measured == pytest.approx(curve.chance_measurable, abs=0.02)


def test_the_plan_leads_with_the_measured_inclination_if_the_assumed_one_is_ruled_out():
    scenario = HELD.changed(constraints=(Constraint("sini", 0.9999, 1e-6),), sigma_toa_us=3)
    planned = plan(scenario)
    (there,) = plan(NEW.changed(incl_deg=89.19, sigma_toa_us=3), [0.15]).targets
    first = planned.targets[0]
    assert (first.years, check(scenario).refined.chance_measurable) == (None, 1)
    assert first.even_years == pytest.approx(there.years, rel=0.1)
    assert re.match(r"The measured values .* 89\.2°, where .* 15% takes about", planned.sentence)
    assert milestone_rows(planned)[0][1:3] == ["not at 60°", f"{first.even_years:.1f} (median)"]
    assert plan(NEW).sentence.startswith("At the assumed inclination of 60°: An error")
