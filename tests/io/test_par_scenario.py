import csv
import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from psrdash.analysis.par.scenario import scenario_from_par
from psrdash.errors import InputError
from psrdash.forecast.check import check
from psrdash.forecast.system import resolve
from psrdash.forecast.weighed import weighing_of
from psrdash.io.par.reader import read_par
from psrdash.values.dates import today_mjd
from psrdash.values.scenario import Scenario

KEPLERIAN = "PSRJ J1\nF0 200\nPB 10\nA1 8\nECC 0.1\nOM 30\nT0 58000.5\nF1 0\n"
# Fonseca, Stairs & Thorsett (2014) give 1.333 and 1.346 M☉ for this orbit.
B1534 = "F0 26.38213277689\nPB 0.420737298879\nA1 3.7294636\nECC 0.27367752\n"
OMDOT, GAMMA = "OMDOT 1.7557950 1 0.0000019\n", "GAMMA 0.0020708 1 0.0000005\n"
SHAPIRO = "M2 1.35 1 0.05\nSINI 0.9772 1 0.0016\n"


def mass_function_of_masses(binary):
    return (binary.mc * math.sin(math.radians(binary.incl_deg))) ** 3 / (binary.mp + binary.mc) ** 2


def mass_function_of_orbit(a1_ls, pb_days):
    return 4 * math.pi**2 * a1_ls**3 / (4.925490947e-6 * (86400 * pb_days) ** 2)


def test_every_real_file_gets_masses_that_fit_its_orbit_and_a_forecast(shared):
    with (shared / "par" / "expected.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["outcome"] == "binary"]
    assert len(rows) >= 31
    for row in rows:
        reading = scenario_from_par((shared / "par" / row["file"]).read_bytes())
        forecast, binary = check(reading.scenario), reading.scenario.binary
        orbit = mass_function_of_orbit(float(row["a1_ls"]), float(row["pb_days"]))
        assert mass_function_of_masses(binary) == pytest.approx(orbit, rel=1e-6, abs=0), row["file"]
        assert forecast.refined.sigma_mp > 0
        is_weighed = not (reading.scenario.knowledge.unknown_masses or reading.contradictions)
        if row["m2"] and row["sini"] and is_weighed:
            m2 = read_par(shared / "par" / row["file"]).pk.get("m2")
            slack = m2.error if m2 and m2.error else 0.1 * float(row["m2"])
            assert binary.mc == pytest.approx(float(row["m2"]), abs=slack), row["file"]


def test_a_keplerian_file_leaves_the_masses_unknown_and_says_what_it_assumed():
    reading = scenario_from_par(KEPLERIAN)
    assert reading.scenario.knowledge.unknown_masses
    assert {"ps_s", "pb_days", "a1_ls", "ecc"} <= {finding.name for finding in reading.read}
    assert "pulsar mass 1.4 M☉; inclination 60°" in " ".join(reading.notes)
    assert "ecc" not in reading.left_open
    assert (reading.ignored, reading.contradictions) == (("F1",), ())


def test_the_assumptions_follow_an_edit():
    reading = scenario_from_par(KEPLERIAN)
    edited = replace(reading, scenario=reading.scenario.changed(flux_ujy=250))
    assert "flux density 250 µJy" in map(str, edited.assumed)


def test_timing_starts_today_with_the_orbit_carried_forward():
    binary = resolve(scenario_from_par(KEPLERIAN + "OMDOT 0.5").scenario)
    days = today_mjd() - 58000.5
    assert binary.phase == pytest.approx(days / 10 % 1)
    assert binary.omega_deg == pytest.approx(30 + 0.5 * days / 365.25)


def test_the_telescope_of_the_base_stays_and_its_binary_goes():
    base = Scenario().changed(bandwidth_mhz=800, mp=2.0, dec_deg=10)
    scenario = scenario_from_par(KEPLERIAN + "S1400 0.3\nW50 0.5", base=base).scenario
    survey = scenario.survey
    assert (survey.bandwidth_mhz, survey.flux_ujy, survey.duty) == pytest.approx((800, 300, 0.1))
    assert (scenario.binary.mp, scenario.source.dec_deg) == (1.4, None)


@pytest.mark.parametrize(
    "lines",
    [
        OMDOT + GAMMA,
        SHAPIRO,
        OMDOT + "M2 1.3455",
        OMDOT + "KIN 102.3",
        "BINARY DDGR\nMTOT 2.678463\nM2 1.3455",
        "H3 3.47e-6\nSTIG 0.805",
        OMDOT + GAMMA + SHAPIRO,
    ],
)
def test_any_two_values_give_the_published_masses(lines):
    reading = scenario_from_par(B1534 + lines)
    binary = reading.scenario.binary
    assert not reading.scenario.knowledge.unknown_masses
    assert (binary.mp, binary.mc) == pytest.approx((1.333, 1.346), abs=0.03)
    assert reading.contradictions == ()


@pytest.mark.parametrize(
    ("lines", "named", "unknown"),
    [
        (OMDOT + GAMMA + "M2 0.3 1 0.01", "M2 (0.30 ± 0.01 M☉) is left out", False),
        ("M2 0.3 1 0.01\nSINI 0.9 1 0.01", "M2 (0.30 ± 0.01 M☉) is left out", True),
        ("M2 30\nSINI 0.99", "fix no neutron star's mass", True),
    ],
)
def test_contradictions_are_named_and_the_forecast_goes_on(lines, named, unknown):
    reading = scenario_from_par(B1534 + lines)
    assert named in " ".join(reading.contradictions)
    assert reading.scenario.knowledge.unknown_masses == unknown
    assert math.isfinite(check(reading.scenario).refined.sigma_mp)


@pytest.mark.parametrize(
    ("lines", "narrowing"),
    [
        (OMDOT, ["omdot"]),
        ("OMDOT 1.75 1", []),
        ("BINARY DDGR\nMTOT 2.678\n" + OMDOT + GAMMA, []),
        ("OMDOT 1.7 1 0.6\nSINI 0.97 1 0.01", ["omdot", "sini"]),
        ("M2 0.3 1 0.01\nSINI 0.9 1 0.01", ["sini"]),
        ("M2 30\nSINI 0.9 1 0.01", ["sini"]),
        ("M2 0.6 1 0.5\nSINI 0.97 1 0.01", ["m2", "sini"]),
    ],
)
def test_only_fitted_values_with_an_error_narrow_unknown_masses(lines, narrowing):
    scenario = scenario_from_par(B1534 + lines).scenario
    weighing = weighing_of(scenario)
    assert scenario.knowledge.unknown_masses
    assert [m.parameter for m in (weighing.used.measurements if weighing else ())] == narrowing


KEYS = "PB A1 ECC OM T0 M2 MTOT SINI KIN H3 H4 STIG OMDOT GAMMA PBDOT S1400 W50 TRES"
NUMBERS = st.floats(0, 3) | st.floats(allow_nan=False) | st.sampled_from([1e-7, 1e-300, 1.0])
LINES = st.builds("{} {} 1 {}".format, st.sampled_from(KEYS.split()), NUMBERS, NUMBERS)


@settings(max_examples=300)
@given(st.lists(LINES, max_size=5))
def test_any_values_give_a_forecast_or_our_error(lines):
    try:
        forecast = check(scenario_from_par(B1534 + "\n".join(lines)).scenario)
    except InputError:
        return
    assert forecast.refined.sigma_mp > 0
    assert "nan" not in forecast.sentence
