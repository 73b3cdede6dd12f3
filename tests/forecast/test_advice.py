"""Every suggestion, applied as it is printed, does what it says."""

import argparse
import shlex

import numpy as np
import pytest

from psrdash import InputError, Observations, Scenario, check, needs, plan, what_would_help
from psrdash.cli.plan import add_arguments
from psrdash.cli.scenario.reading import check_one
from psrdash.forecast.cadence import spacing_days
from psrdash.forecast.changes import end_mjd, three_figures
from psrdash.forecast.observing import schedule_of
from psrdash.forecast.timing import precision_of

TODAY = 61400
METHODS = ("published", "refined", "realistic")
PARSER = argparse.ArgumentParser()
add_arguments(PARSER)


def typed(command):
    return check_one(PARSER.parse_args(shlex.split(command)), "fast")[0].scenario


def drawn_command(rng, folder):
    """Return the flags of a campaign that is new, under way, or continued from an old tim file."""

    def log_uniform(low, high):
        return float(f"{np.exp(rng.uniform(np.log(low), np.log(high))):.4g}")

    past = rng.choice(["none", "start", "tim"], p=[0.4, 0.2, 0.4])
    flags = [
        f"--today {TODAY} --pb {log_uniform(0.2, 60)} --ecc {rng.choice([1e-5, 0.1, 0.5])}",
        f"--incl {rng.uniform(50, 88):.1f} --ra 200 --dec 15 --flux {log_uniform(60, 600)}",
        f"--epoch-length 1800 --start {TODAY - (900 if past == 'start' else 0)}",
        rng.choice(["", "--telescope gbt", "--telescope meerkat --bandwidth 300"]),
        rng.choice(["", "", f"--jitter {log_uniform(0.3, 5)}", "--red-amplitude -12.5"]),
        rng.choice(["", "", "--fit-astrometry", "--cadence irregular", "--conjunction-epochs 3"]),
    ]
    if past != "tim":
        given = rng.choice(["", f"--sigma-toa {log_uniform(1, 10)}"])
        return " ".join([*flags, given, rng.choice(["--years 4 --epochs 60", "--years 3"])])
    mjd = np.sort(rng.uniform(-1500, 0, 40)) + TODAY - rng.choice([3, 900])
    lines = [f"a 1400 {day:.6f} {rng.uniform(2, 6):.2f} gbt" for day in mjd]
    (folder / "old.tim").write_text("\n".join(["FORMAT 1", *lines]))
    ahead = rng.choice(["", "--planned-years 2", "--planned-years 3 --planned-sigma-toa 2"])
    return " ".join([*flags, ahead, f"--observations {folder / 'old.tim'}"])


def past_of(scenario):
    schedule = schedule_of(scenario)
    is_past = schedule.start_mjd + schedule.days < TODAY
    return schedule.days[is_past], schedule.toa_error_s[is_past]


@pytest.mark.parametrize(
    "seeds", [range(9), pytest.param(range(9, 45), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_every_suggestion_works_when_its_flags_are_typed(seeds, tmp_path):
    kinds = set()
    for seed in seeds:
        rng, method = np.random.default_rng(seed), METHODS[seed % 3]
        command = drawn_command(rng, tmp_path)
        scenario, by_mjd = typed(command), rng.choice([None, TODAY + 700, TODAY + 1900])
        target = float(f"{min(precision_of(scenario, method), 0.5) * rng.uniform(0.4, 1.1):.2g}")
        needed = needs(scenario, target, by_mjd, method)
        for option in (*needed.ways, *what_would_help(scenario, method, by_mjd).options):
            after, where = typed(f"{command} {option.flags}"), (seed, command, option.flags)
            assert precision_of(after, method) == pytest.approx(option.precision, 1e-9), where
            assert end_mjd(after) <= (by_mjd or np.inf), where
            for was, now in zip(past_of(scenario), past_of(after), strict=True):
                np.testing.assert_allclose(now, was, rtol=1e-4, err_msg=str(where))
        for way in needed.ways:
            assert way.precision < target, (seed, way)
            (reached,) = plan(way.scenario, [target], method=method).targets
            assert reached.mjd <= (by_mjd or end_mjd(way.scenario) + 1e-6), (seed, way)
            kinds.add(way.kind)
    assert len(kinds) >= 6


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("given", [{}, {"sigma_toa_us": 5.0}], ids=["flux", "given"])
def test_the_needed_toa_error_and_hours_are_no_more_than_enough(method, given):
    scenario = Scenario().changed(epochs=150, proper_motion_mas_yr=0, **given)  # so no floor
    target = precision_of(scenario, method) / 1.4
    ways = {way.kind: way.precision / target for way in needs(scenario, target, None, method).ways}
    assert all(0.97 < ways[kind] < 1 for kind in ("sigma_toa_us", "epoch_s", "epochs"))


def test_white_noise_needs_what_the_radiometer_equation_says():
    now = check(Scenario()).refined
    needed = needs(Scenario(), now.precision / 2)
    assert needed.sigma_toa_us == pytest.approx(now.sigma_toa_us / 2, rel=0.005)
    assert (needed.epoch_s, needed.hours) == pytest.approx((4 * 7200, 4 * 1000), rel=0.005)


def test_what_cannot_be_carried_out_is_out_of_reach():
    needed = needs(Scenario(), 1e-4)
    assert (needed.ways, needed.hours, needed.epochs) == ((), None, None)
    assert "Out of reach: better TOAs, longer epochs, more epochs" in needed.sentence


def test_no_epoch_is_longer_than_the_telescope_can_track():
    anywhere = Scenario().changed(telescope="fast", epoch_s=3600)
    target = precision_of(anywhere) / 2
    assert needs(anywhere, target).epoch_s == pytest.approx(4 * 3600, rel=0.01)
    assert "epoch_s" in needs(anywhere.changed(dec_deg=-10), target).out_of_reach


def test_jitter_can_leave_more_epochs_as_the_only_way():
    needed = needs(Scenario().changed(jitter_us=8), 0.035)
    assert (needed.sigma_toa_us, needed.hours) == (None, None)
    assert needed.epochs > 500
    assert "no TOA error is small enough" in needed.sentence


def test_an_old_tim_file_is_enough_only_by_itself():
    days = np.linspace(TODAY - 2000, TODAY - 800, 80)
    old = Scenario().changed(observations=Observations(tuple(days), 80 * (3.0,)), today_mjd=TODAY)
    reached = precision_of(old)
    assert "already" in needs(old, 1.01 * reached, TODAY + 400).sentence
    assert "already" not in needs(old, 0.9 * reached, TODAY + 400).sentence
    assert "is out of reach: no new epoch" in needs(old, 0.9 * reached, TODAY - 100).sentence


def test_a_deadline_before_the_start_is_refused():
    with pytest.raises(InputError, match="timing starts on 2009-06-22"):
        needs(Scenario(), 0.1, 50_000)


@pytest.mark.parametrize(
    ("changes", "best"),
    [
        ({"dec_deg": 20}, "Use FAST"),
        ({"jitter_us": 300, "ecc": 0, "pb_days": 9}, "Halve the jitter"),
    ],
)
def test_the_best_advice_answers_what_is_wrong(changes, best):
    advice = what_would_help(Scenario().changed(**changes))
    promised = [option.precision for option in advice.options]
    assert (advice.options[0].action, promised) == (best, sorted(promised))
    for option in advice.options:
        forecast = check(option.scenario)
        assert (forecast.refined.precision, forecast.hours) == (option.precision, option.hours)


def test_an_aliased_orbit_is_cured_with_no_more_hours():
    advice = what_would_help(Scenario().changed(pb_days=spacing_days(Scenario())))
    assert "observe at an irregular cadence" in advice.sentence


def test_no_telescope_is_advised_that_cannot_see_the_source():
    options = what_would_help(Scenario().changed(dec_deg=-70, timing_gain_k_jy=0.1)).options
    assert [each.action for each in options if "telescope" in each.changes] == ["Use MeerKAT"]


@pytest.mark.parametrize(
    ("number", "down", "up"), [(0.29, 0.29, 0.29), (4.5381, 4.53, 4.54), (28811, 28800, 28900)]
)
def test_rounding_goes_to_the_side_that_is_asked_for(number, down, up):
    assert (three_figures(number, up=False), three_figures(number, up=True)) == (down, up)
