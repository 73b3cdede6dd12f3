"""`psrdash check` and the planner against the errors of the NANOGrav 12.5-year data set."""

import re
from pathlib import Path

import numpy as np
import pytest

import psrdash
from psrdash.io.toas import read_toas, tim_text
from psrdash.timing.pint_engine import has_extended_precision
from tests.noise.campaigns import AGREEING, EXPLAINED, real

MANUAL = (Path(__file__).parents[2] / "docs/methods/noise.md").read_text(encoding="utf-8")


def documented(name):
    """The manual's ratios to the published error: as fitted, of σ(mc), and continued."""
    cells = re.search(rf"(?m)^\| {re.escape(name)} \| \w+ \|(.*)\|", MANUAL)[1].split("|")
    return [float(cell.strip(" *").replace("–", "nan")) for cell in cells]


def files(shared, name):
    par, tim = (shared / "campaigns" / f"{name}.{end}" for end in ("par", "tim"))
    return par, "--observations", tim


@pytest.mark.parametrize("name", AGREEING + EXPLAINED)
def test_the_command_gives_the_published_error(cli, shared, name):
    data, result = real(shared, name), cli("check", *files(shared, name), "--json").json
    published = data.published(data.amplitude)[1]
    ratio = result["pk_errors"][data.amplitude.lower()]["error"] / published
    assert (abs(ratio - 1) < 0.15) == (name in AGREEING)
    of_mass = result["realistic"]["sigma_mc"] / published if data.amplitude == "M2" else np.nan
    assert [ratio, of_mass] == pytest.approx(documented(name)[:2], abs=0.011, nan_ok=True)


def test_the_text_gives_it_beside_the_file_s_own(cli, shared):
    printed = cli("check", *files(shared, "J0740+6620")).out
    forecast, stated = re.search(r"σ\(M2\) \(M☉\) +(\S+) +(\S+)", printed).groups()
    assert float(forecast) == pytest.approx(float(stated), rel=0.15)


def continued(data):
    """The error if the planner takes over after two thirds of the span, over the published one."""
    toas, _ = read_toas(data.tim_text)
    today = toas.mjd.min() + 2 / 3 * np.ptp(toas.mjd)
    observations, _ = psrdash.read_observations(tim_text(toas.where(toas.mjd <= today)))
    scenario = psrdash.scenario_from_par(data.par_text).scenario.changed(
        observations=observations, today_mjd=today, start_mjd=today
    )
    forecast = psrdash.check(psrdash.with_years(scenario, np.ptp(toas.mjd) / 365.25))
    return forecast.pk_errors[data.amplitude.lower()].error / data.published(data.amplitude)[1]


@pytest.mark.slow
@pytest.mark.parametrize("name", AGREEING + EXPLAINED)
def test_the_manual_says_how_well_the_planner_continues_each(shared, name):
    assert continued(real(shared, name)) == pytest.approx(documented(name)[2], abs=0.011)


@pytest.mark.slow
@pytest.mark.skipif(not has_extended_precision(), reason="needs extended precision")
@pytest.mark.parametrize("method", ["realistic", "refined"])
def test_pint_checks_the_method_that_is_shown(cli, method):
    orbit = "--pb", 0.3, "--ps", 0.03, "--sigma-toa", 20, "--epochs", 60, "--years", 8
    result = cli("check", *orbit, "--method", method, "--engine", "pint", "--json").json
    assert result["pint"]["sigma_mp"] == pytest.approx(result[method]["sigma_mp"], rel=0.01)
    # For this orbit, published and refined agree.
    for other in ("refined", "published") if method == "realistic" else ("realistic",):
        assert result["pint"]["sigma_mp"] != pytest.approx(result[other]["sigma_mp"], rel=0.01)
