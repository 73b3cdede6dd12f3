"""The real pulsars against the paper's table, and the shipped file against today's code."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from psrdash.datasets import posteriors
from psrdash.datasets.known import find_pulsar
from psrdash.datasets.posteriors import build_posteriors, real_posteriors
from psrdash.datasets.pulsars import (
    NO_POSTERIOR,
    UNLIKE_THE_PAPER,
    paper_masses,
    real_pulsars,
    with_own,
)
from psrdash.errors import InputError, StorageError
from psrdash.io.netcdf.posteriors import read_posteriors
from psrdash.masses.measurement import Measurement
from psrdash.pulsars.record import Pulsar
from psrdash.pulsars.weighing import weigh

ROOT = Path(__file__).parents[2]


def matches_the_paper(posterior, quantity="mp"):
    ours, paper = posterior.estimate(quantity), getattr(paper_masses()[posterior.name], quantity)
    facing_error = paper.plus if ours.value > paper.value else paper.minus
    close = abs(ours.value - paper.value) < 0.35 * facing_error
    return close and abs(ours.error / paper.error - 1) < 0.25


def test_the_sample_is_the_papers():
    assert len(real_pulsars()) == 48
    assert list(paper_masses()) == [name for name in real_pulsars() if name not in NO_POSTERIOR]
    for pulsar in real_pulsars().values():
        assert all([pulsar.reference, pulsar.mp_reported])
        assert all(m.reference for m in pulsar.measurements)
        assert {m.provenance for m in pulsar.measurements} <= {"published", "inferred"}


@pytest.mark.parametrize(("quantity", "count"), [("mp", 38), ("mc", 38), ("incl_deg", 43)])
def test_most_match_the_papers_table_and_the_docs_explain_the_rest(quantity, count):
    misses = [
        n for n, each in real_posteriors("pk").items() if not matches_the_paper(each, quantity)
    ]
    assert len(real_posteriors("pk")) - len(misses) == count
    methods = (ROOT / "docs/methods/masses.md").read_text(encoding="utf-8")
    assert all(f"| {name} |" in methods for name in misses)
    assert set(misses) <= set(UNLIKE_THE_PAPER)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("J0437-4715", {"m2": (0.221, 0.004), "sini": (0.67551, 0.00021)}),
        ("J1543-5149", {"h3": (1.04e-6, 2.26e-8), "stig": (0.9814, 0.0013)}),
        ("J1903+0327", {"h3": (2.602e-6, 2.5e-8), "stig": (0.803, 0.006)}),
        ("J2043+1711", {"h3": (5.85e-7, 1.8e-8), "stig": (0.884, 0.009)}),
    ],
)
def test_four_match_the_table_with_the_values_that_the_released_samples_imply(name, values):
    implied = tuple(Measurement(key, value, error, error) for key, (value, error) in values.items())
    assert matches_the_paper(weigh(replace(real_pulsars()[name], measurements=implied)).posterior)


def test_j1748_matches_the_table_under_the_other_prior():
    assert matches_the_paper(real_posteriors("mass")["J1748-2446ap"])


@pytest.mark.parametrize(
    ("name", "omdot", "error"),
    [("J1807-2500B", 0.0183389, 3.5e-6), ("J2222-0137", 0.09639, 3.5e-4)],
)
def test_two_come_near_the_table_with_the_advance_that_the_released_samples_imply(
    name, omdot, error
):
    pulsar = real_pulsars()[name].with_measurement(Measurement("omdot", omdot, error, error))
    posterior, paper = weigh(pulsar).posterior, paper_masses()[name].mp
    assert posterior.estimate("mp").value == pytest.approx(paper.value, abs=0.5 * paper.error)
    assert matches_the_paper(posterior) == (name == "J1807-2500B")


def test_the_shipped_file_is_what_todays_code_builds(tmp_path):
    rebuilt = build_posteriors(tmp_path)
    assert rebuilt.stat().st_size < 2e6
    for prior in ("pk", "mass"):
        fresh = read_posteriors(rebuilt, prior)
        assert list(fresh) == list(real_posteriors(prior))
        for name, shipped in real_posteriors(prior).items():
            for quantity in ("mp", "mc", "incl_deg"):
                today = fresh[name].percentiles(quantity)
                tolerance = 0.01 * (today[2] - today[0])
                assert shipped.percentiles(quantity) == pytest.approx(today, abs=tolerance)


@pytest.mark.parametrize("name", ["B1534+12", "J1614-2230", "J1748-2446ap"])
def test_storing_a_posterior_keeps_its_percentiles_and_outline(name):
    stored, live = real_posteriors("mass")[name], weigh(real_pulsars()[name], "mass").posterior
    for quantity in ("mp", "mc", "incl_deg"):
        tolerance = 0.03 * live.estimate(quantity).error
        assert stored.percentiles(quantity) == pytest.approx(
            live.percentiles(quantity), abs=tolerance
        )
    extent = [np.nanmax(each.contours[90][:, 0]) for each in (stored, live)]
    assert extent[0] == pytest.approx(extent[1], abs=0.05 * live.estimate("mp").error)


def test_the_first_format_still_opens():
    (posterior,) = read_posteriors(ROOT / "tests/formats/masses-1.nc", "pk").values()
    assert posterior.estimate("mp").value == pytest.approx(1.3327, abs=1e-4)


def test_a_missing_file_names_the_command_that_rebuilds_it(tmp_path, monkeypatch):
    monkeypatch.setenv("PSRDASH_PRECOMPUTED", str(tmp_path))
    with pytest.raises(StorageError, match="psrdash precompute --only masses"):
        posteriors.real_posteriors.__wrapped__("pk")


@pytest.mark.parametrize("typed", ["J1614-2230", "psr j1614−2230", "1614-2230", "PSRJ1614"])
def test_names_are_found_however_they_are_spelled(typed):
    assert find_pulsar(typed).name == "J1614-2230"


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("J1946", r"Did you mean J1946\+2052 or J1946\+3417"),
        ("J0348+0432", "The paper leaves out"),
        ("", "No pulsar"),
        ("x", "No pulsar"),
    ],
)
def test_other_names_get_a_reason(typed, message):
    with pytest.raises(InputError, match=message):
        find_pulsar(typed)


def test_a_users_version_of_a_real_pulsar_is_not_counted_twice():
    own = Pulsar("PSR 1534+12", 0.04, 0.42, 3.7, 0.27)
    sample = with_own([own])
    assert (len(sample), "B1534+12" in sample, sample[own.name]) == (48, False, own)
