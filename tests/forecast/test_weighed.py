"""A forecast's masses are those of the weighing, and a line of them is averaged by brute force."""

from dataclasses import replace

import numpy as np
import pytest

from psrdash import Constraint, Scenario, check, find_pulsar, over_inclination, weigh
from psrdash.forecast.observing import schedule_of
from psrdash.forecast.orientations import orientations
from psrdash.forecast.system import mass_function, resolve
from psrdash.forecast.weighed import constraints_of, with_posterior_masses
from psrdash.io.scenario import read_constraints, scenario_from_json, scenario_to_json
from psrdash.timing.uncertainties import mass_errors

TIGHT = Scenario().changed(a1_ls=4.7291278, pb_days=0.58, ecc=0.23, sigma_toa_us=200)
WIDE = Scenario().changed(a1_ls=11.29, pb_days=8.68, ecc=0, sigma_toa_us=2)
OMDOT = "OMDOT 0.9796 0.0008"  # a total mass of 2.58 M☉, which leaves under 1.3 for the pulsar


def weighed(orbit, measured, **values):
    return with_posterior_masses(orbit.changed(constraints=read_constraints(measured), **values))[0]


def orbit_of(pulsar):
    return Scenario().changed(a1_ls=pulsar.a1_ls, pb_days=pulsar.pb_days, ecc=pulsar.ecc)


@pytest.mark.parametrize(
    ("name", "mp"), [("J1903+0327", 1.67), ("J0453+1559", 1.56), ("B1913+16", 1.44)]
)
def test_measured_masses_are_the_posteriors_medians(name, mp):
    pulsar = find_pulsar(name)
    orbit = orbit_of(pulsar).changed(constraints=constraints_of(pulsar), pbdot_correction=0)
    scenario, _ = with_posterior_masses(orbit)
    assert not scenario.knowledge.unknown_masses
    assert scenario.binary.mp == pytest.approx(mp, abs=0.005)
    for quantity in ("mp", "mc", "incl_deg"):
        median = weigh(pulsar).posterior.estimate(quantity)
        forecast = getattr(check(scenario).binary, quantity)
        assert forecast == pytest.approx(median.value, abs=0.3 * median.error)


def test_a_lone_advance_of_periastron_fixes_the_total_mass():
    forecast = check(weighed(TIGHT, OMDOT))
    assert forecast.binary.mp + forecast.binary.mc == pytest.approx(2.58, abs=0.005)
    assert forecast.allowed.mp_is_free
    assert "left out" not in " ".join(forecast.notes)
    assert "M☉ (90%)" in over_inclination(forecast.scenario).sentence


@pytest.mark.parametrize(
    ("orbit", "measured"), [(TIGHT, OMDOT), (WIDE, "SINI 0.99 0.002"), (WIDE, "H3 1e-6 2e-7")]
)
def test_the_average_along_a_line_matches_a_fit_to_each_sample(orbit, measured):
    scenario = weighed(orbit, measured)
    samples, binary = orientations(scenario).weighing.posterior, resolve(scenario)
    schedule = schedule_of(scenario)
    rows = np.column_stack([samples.mp, samples.mc, samples.incl_deg])[samples.mc <= 2.4][:1000]
    precisions = [
        mass_errors(replace(binary, mp=mp, mc=mc, incl_deg=incl_deg), schedule).sigma_mp / mp
        for mp, mc, incl_deg in rows
    ]
    median = float(np.median(precisions))
    outcome = check(scenario.changed(mass_precision=min(median, 0.3))).refined
    assert outcome.spread == pytest.approx(np.percentile(precisions, [16, 50, 84]), rel=0.04)
    below = np.mean(np.less(precisions, min(median, 0.3)))
    assert outcome.chance_measurable == pytest.approx(below, abs=0.02)


def test_a_given_pulsar_mass_holds():
    for scenario in weighed(TIGHT, OMDOT, mp=1.1), weighed(TIGHT, OMDOT).changed(mp=1.1):
        allowed = orientations(scenario)
        assert (allowed.likely_mp == 1.1).all()
        mc, _ = allowed.companions(allowed.likely_mp, allowed.likely_cos_i)
        assert (mc.mean(), mc.std()) == pytest.approx((1.48, 0.0032), abs=2e-4)


def test_a_given_pulsar_mass_that_a_value_rules_out_is_named_with_it():
    forecast = check(weighed(TIGHT, OMDOT, hold_mp=True))
    assert forecast.binary.mp == 1.4
    assert "for the given pulsar of 1.4 M☉" in " ".join(forecast.notes)


def test_a_value_that_says_nothing_leaves_a_given_pulsars_orientations_random():
    sketch = orientations(WIDE.changed(unknown_masses=True))
    held = orientations(weighed(WIDE, "M2 1 90", hold_mp=True))
    assert np.quantile(held.likely_cos_i, [0.16, 0.5, 0.84]) == pytest.approx(
        np.quantile(sketch.likely_cos_i, [0.16, 0.5, 0.84]), abs=0.015
    )


def test_a_population_weights_a_line_as_a_survey_of_it_would():
    def density(mc):
        return np.exp(-(((mc - 0.5) / 0.1) ** 2) / 2)

    rng = np.random.default_rng(0)
    mp, mc = rng.uniform(0.2, 4, 2_000_000), rng.normal(0.5, 0.1, 2_000_000)
    sin_i = np.sqrt(1 - rng.uniform(0.1, 0.7, 2_000_000) ** 2)
    kept = np.abs((mc * sin_i) ** 3 / (mp + mc) ** 2 / mass_function(WIDE) - 1) < 0.02
    kept &= rng.random(len(mp)) < np.exp(-(((sin_i - 0.9) / 0.02) ** 2) / 2)
    allowed = orientations(weighed(WIDE, "SINI 0.9 0.02", weighting="population"), density)
    assert np.percentile(allowed.likely_mp, [16, 50, 84]) == pytest.approx(
        np.percentile(mp[kept], [16, 50, 84]), rel=0.04
    )


def test_a_companion_above_the_largest_drops_no_value():
    forecast = check(weighed(WIDE, "M2 3 0.01", max_mc=1))
    assert forecast.binary.mc == pytest.approx(3, abs=0.05)
    assert "above the largest mass allowed" in " ".join(forecast.notes)


def test_the_forecast_names_what_the_weighing_leaves_out():
    pulsar = find_pulsar("B1534+12")
    values = (*constraints_of(pulsar), Constraint("mtot", 3.0, 0.01))
    scenario, weighing = with_posterior_masses(orbit_of(pulsar).changed(constraints=values))
    assert weighing.left_out == ("mtot",)
    assert weighing.conflict in check(scenario).notes


def test_values_without_errors_give_masses_but_overrule_no_measurement():
    stated = {"m2": 0.4924, "sini": 0.999904}
    assert with_posterior_masses(WIDE, stated)[0].binary.mp == pytest.approx(1.92, abs=0.01)
    measured = WIDE.changed(constraints=read_constraints("STIG 0.3 0.001"))
    assert with_posterior_masses(measured, stated)[0].knowledge.unknown_masses
    assert with_posterior_masses(WIDE, {"m2": 30, "sini": 0.9})[0].knowledge.unknown_masses


def test_unequal_errors_and_a_free_pulsar_mass_survive_saving():
    scenario = weighed(TIGHT, "OMDOT 0.9796 +0.0008 -0.002")
    assert scenario.knowledge.constraints[0].errors == (0.002, 0.0008)
    assert scenario_from_json(scenario_to_json(scenario)) == scenario
