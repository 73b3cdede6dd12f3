"""The planner's answers, fed back into `check`."""

import numpy as np
import pytest

from psrdash import (
    PRESETS,
    Observations,
    Scenario,
    check,
    mass_plane,
    plan,
    significance,
    with_years,
)
from psrdash.forecast.cadence import spacing_days
from psrdash.values.dates import today_mjd

RNG = np.random.default_rng(6)
UPLOADED = Observations(tuple(RNG.uniform(58000, 59000, 70)), tuple(RNG.uniform(2, 9, 70)))
SCENARIOS = {
    "paper": Scenario(),
    "compact": PRESETS["hulse-taylor"].scenario,
    "circular": PRESETS["j1614"].scenario.changed(sigma_toa_us=1.0),
    "real": Scenario().changed(
        cadence="irregular", conjunction_epochs=7, fit_astrometry=True, jitter_us=1, epochs=200
    ),
    "uploaded": Scenario().changed(observations=UPLOADED),
    "unknown": Scenario().changed(a1_ls=20, pb_days=12, unknown_masses=True),
}
each_scenario = pytest.mark.parametrize("scenario", SCENARIOS.values(), ids=SCENARIOS)


def precision(scenario, **changes):
    return check(scenario.changed(**changes)).refined.precision


@each_scenario
def test_each_target_is_reached_on_its_date_and_not_an_epoch_sooner(scenario):
    planned = plan(scenario, (0.15, 0.05, 0.01, 1e-6))
    assert planned.targets[0].years is not None
    assert planned.targets[-1].years is None
    for target in planned.targets:
        if target.years is None:
            assert precision(with_years(scenario, 50)) > target.precision
            continue
        then = check(with_years(scenario, target.years))
        assert then.refined.precision < target.precision
        assert (then.epochs, then.hours) == (target.epochs, target.hours)
        sooner = with_years(scenario, target.years - spacing_days(scenario) / 365.25)
        assert precision(sooner) > target.precision or check(sooner).epochs in (12, then.epochs)


@each_scenario
def test_the_curve_falls_and_passes_through_the_verdict(scenario):
    planned, forecast = plan(scenario), check(scenario)
    assert (planned.precision[1:] <= planned.precision[:-1] * (1 + 1e-6)).all()
    at_end = np.interp(forecast.years, planned.years, planned.precision)
    assert at_end == pytest.approx(forecast.refined.precision, rel=1e-5)


def test_the_chance_passes_each_level_around_its_date():
    scenario = SCENARIOS["unknown"].changed(mass_precision=0.05)
    dates = plan(scenario, [0.05]).targets[0].years_by_chance
    for years, level in zip(dates, [0.16, 0.5, 0.84], strict=True):
        before, after = (check(with_years(scenario, years * k)).refined for k in (0.92, 1.08))
        assert before.chance_measurable <= level <= after.chance_measurable


def test_a_campaign_that_has_begun_is_followed_fifty_years_from_today():
    planned = plan(Scenario().changed(start_mjd=today_mjd() - 3652.5))
    assert planned.horizon_years == pytest.approx(60, abs=0.02)
    assert " since " in planned.targets[0].sentence
    assert " from " in planned.targets[1].sentence


@pytest.mark.parametrize(
    ("preset", "name", "power"),
    [("j1903", "omdot", 1.5), ("b1534", "pbdot", 2.5), ("j1614", "m2", 0.5)],
)
def test_significance_grows_with_the_span_as_theory_says(preset, name, power):
    effects = significance(PRESETS[preset].scenario.changed(cadence="irregular"))
    late = effects.years > 10
    slope = np.polyfit(np.log(effects.years[late]), np.log(effects.by_parameter[name][late]), 1)[0]
    assert slope == pytest.approx(power, abs=0.1)


def test_the_effect_that_gives_the_mass_is_named():
    assert "rests on the Shapiro delay:" in significance(SCENARIOS["circular"]).sentence
    assert "Shapiro" not in significance(SCENARIOS["compact"]).sentence


def test_the_error_ellipse_spans_the_errors_of_both_masses():
    outcome, (mp, mc) = check(Scenario()).refined, mass_plane(Scenario()).ellipse()
    assert (np.ptp(mp) / 2, np.ptp(mc) / 2) == pytest.approx(
        (outcome.sigma_mp, outcome.sigma_mc), rel=1e-3
    )
