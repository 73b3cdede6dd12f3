"""The pulse's width, and the range of a TOA error from flux."""

import csv
import re
from pathlib import Path

import astropy.units as u
import numpy as np
import pytest

import psrdash
from psrdash.forecast.observing import radiometer_error_us
from psrdash.forecast.realistic import with_real_pulse
from psrdash.values.pulse import TOA_ERROR_RANGE
from tests.schedule.pulsars import CIRCULAR, scenario_of

BRIEF = {"epochs": 60, "years": 2}


def test_a_width_is_another_way_to_give_the_duty_cycle(cli):
    scenario = psrdash.Scenario().changed(ps_s=4 * u.ms, width_ms=200 * u.us)
    assert (scenario.survey.duty, scenario.width_ms) == pytest.approx((0.05, 0.2))
    assert scenario.changed(width_ms=None).survey == psrdash.Survey()
    by_width, by_duty = (
        cli("check", flag, "--json").json for flag in ("--width=0.25", "--duty=0.05")
    )
    assert by_width["refined"] == by_duty["refined"]
    assert "must be below the period" in cli("check", "--width=6").err
    assert "Give one of them" in cli("check", "--width=1", "--duty=0.1").err


@pytest.mark.parametrize(("w50", "words"), [("", "No pulse width"), ("W50 2.0", "two peaks")])
def test_only_the_realistic_method_takes_a_typical_width_and_it_says_so(w50, words):
    scenario = scenario_of(CIRCULAR + w50, **BRIEF)
    forecast, typical = psrdash.check(scenario), psrdash.check(scenario.changed(duty=0.08))
    assert forecast.realistic == typical.realistic
    assert forecast.refined.sigma_toa_us > 3 * typical.refined.sigma_toa_us
    assert any(words in note and "0.25 ms" in note for note in forecast.notes)
    assert not any(words in note for note in typical.notes)


def test_the_range_is_the_forecast_with_either_toa_error(cli, tmp_path):
    scenario = scenario_of(CIRCULAR, **BRIEF)
    forecast = psrdash.check(scenario)
    ends, middle_us = forecast.flux_range, radiometer_error_us(with_real_pulse(scenario))
    assert ends.sigma_toa_us == pytest.approx(np.multiply(TOA_ERROR_RANGE, middle_us))
    assert ends.sigma_mp[0] < forecast.realistic.sigma_mp < ends.sigma_mp[1]
    for error_us, sigma_mp in zip(ends.sigma_toa_us, ends.sigma_mp, strict=True):
        measured = psrdash.check(scenario.changed(sigma_toa_us=error_us))
        assert measured.realistic.sigma_mp == pytest.approx(sigma_mp)
        assert measured.flux_range is None
    assert "from flux" in forecast.sentence
    assert "from flux" not in measured.sentence + psrdash.check(scenario, method="refined").sentence
    (par := tmp_path / "new.par").write_text(CIRCULAR.split("M2")[0] + "S1400 2")
    result = cli("check", par, "--json").json
    low, high = result["flux_range"]["chance_measurable"]
    assert low < result["realistic"]["chance_measurable"] < high


def census_ratios(shared):
    """Return each pulsar's TOA error in 256 s over ours, in order of name."""
    text = (shared / "reference" / "meertime_census.csv").read_text()
    catalogue = (shared / "atnf" / "psrcat_2.7.0.db").read_text()  # with its isolated pulsars
    widths = dict(re.findall(r"^PSRJ +(\S+).*\n(?:[^@].*\n)*?W50 +(\S+)", catalogue, re.MULTILINE))
    rows = sorted(csv.DictReader(text.splitlines()), key=lambda row: row["name"])
    meerkat = psrdash.Scenario(
        survey=psrdash.TELESCOPES["meerkat"].apply(psrdash.Survey(epoch_s=256))
    )
    ratios = []
    for row in rows:
        ps_s, width_ms = float(row["ps_ms"]) / 1e3, float(widths.get(row["name"], "inf"))
        width_ms = width_ms if width_ms < 1e3 * ps_s else None  # as a par file's is left out
        scenario = meerkat.changed(
            ps_s=ps_s, flux_ujy=1e3 * float(row["s1400_mjy"]), width_ms=width_ms
        )
        ratios.append(float(row["toa_error_us"]) / radiometer_error_us(with_real_pulse(scenario)))
    return np.array(ratios)


def test_the_range_comes_from_half_of_the_census_and_holds_the_other_half(shared):
    ratios = census_ratios(shared)
    low, high = TOA_ERROR_RANGE
    assert np.percentile(ratios[::2], [16, 84]) == pytest.approx([low, high], rel=0.04)
    held_out = ratios[1::2]
    holds = (low <= held_out) & (held_out <= high)
    manual = (Path(__file__).parents[2] / "docs/methods/noise.md").read_text(encoding="utf-8")
    assert f"{holds.sum()} of the other {len(holds)}" in manual
    assert abs(holds.mean() - 0.68) < 3 * np.sqrt(0.68 * 0.32 * 2 / len(holds))


@pytest.mark.parametrize("method", ["realistic", "refined"])
def test_a_plan_starts_from_the_toa_error_that_the_verdict_shows(method):
    scenario = scenario_of(CIRCULAR, **BRIEF, pulse_jitter_us=0)  # a plan's is before jitter
    shown_us = getattr(psrdash.check(scenario), method).sigma_toa_us
    needed = psrdash.needs(scenario, 0.15, method=method)
    assert needed.planned_us == pytest.approx(shown_us)
