import csv
import math

import pytest
from astropy.coordinates import SkyCoord
from hypothesis import given, settings
from hypothesis import strategies as st

from psrdash.errors import InputError
from psrdash.io.par.reader import ParValue, read_par

CLEAN = """PSRJ J1234-0056
RAJ 12:34:00
DECJ -00:56:30
F0 200.0 1 1e-12
BINARY DD
PB 2.5 1 1e-9
A1 3.0
ECC 0.125
OM 30.0
T0 58000.5
"""


def expected_rows(shared):
    with (shared / "par" / "expected.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_every_real_file_gives_its_expected_values(shared):
    rows = expected_rows(shared)
    assert len(rows) >= 33
    for row in rows:
        content = (shared / "par" / row["file"]).read_bytes()
        if row["outcome"] == "isolated":
            with pytest.raises(InputError, match="isolated pulsar"):
                read_par(content)
            continue
        par = read_par(content)
        assert par.model == row["binary_model"]
        for key in ("ps_s", "pb_days", "a1_ls", "ecc", "omega_deg", "m2", "sini"):
            wanted = pytest.approx(float(row[key]), rel=1e-9, abs=0) if row[key] else None
            assert getattr(par, key) == wanted, (row["file"], key)
        assert not any("contradicts" in note or "Skipped" in note for note in par.notes)


SAVED_AS = {
    "Notepad": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "PowerShell": CLEAN.encode("utf-16"),
    "a Latin-1 comment": ("# José\n" + CLEAN).encode("latin-1"),
    "carriage returns": CLEAN.replace("\n", "\r"),
    "a web page": "```\n" + CLEAN.replace(" ", "\xa0").replace("e-", "e−") + "```",
    "lower case": CLEAN.replace("PB", "pb").replace("F0", "f0").replace("ECC", "  e"),
    "equals signs": CLEAN.replace("PB ", "PB = ").replace("A1 ", "A1: "),
    "decimal commas": CLEAN.replace(".", ","),
    "a spreadsheet": CLEAN.replace(" ", ","),
    "comments": CLEAN.replace("A1 3.0", "C A1 9\n#A1 8\nA1 3.0# light-seconds"),
    "other forms": CLEAN.replace("F0 200.0 1 1e-12", "P0 5 ms").replace("3.0", "0.30(2)D+1"),
    "a frequency": CLEAN.replace("PB 2.5 1 1e-9", f"FB0 {1 / 2.5 / 86400}"),
    "a negative angle": CLEAN.replace("OM 30", "OM -330"),
}


@pytest.mark.parametrize("content", SAVED_AS.values(), ids=SAVED_AS)
def test_a_file_reads_the_same_however_it_was_saved(content):
    par = read_par(content)
    values = (par.ps_s, par.pb_days, par.a1_ls, par.ecc, par.omega_deg, par.t0_mjd, par.dec_deg)
    assert values == pytest.approx((0.005, 2.5, 3, 0.125, 30, 58000.5, -56.5 / 60))
    assert (par.name, par.notes) == ("J1234-0056", ())


@pytest.mark.parametrize(
    ("line", "key", "value", "error"),
    [
        ("OMDOT 1.5 1 0.01", "omdot", 1.5, 0.01),
        ("OMDOT 1.5 0 0.01", "omdot", 1.5, 0.01),
        ("OMDOT 1.5 0.01", "omdot", 1.5, 0.01),
        ("OMDOT 1.5 1", "omdot", 1.5, None),
        ("OMDOT 1.50(12)", "omdot", 1.5, 0.12),
        ("PBDOT -1.25 1 0.02", "pbdot", -1.25e-12, 2e-14),
        ("PBDOT -1.25e-12 1 2e-14", "pbdot", -1.25e-12, 2e-14),
        ("SINI KIN\nKIN 150 1 0.01", "sini", 0.5, math.radians(0.01) * math.sqrt(0.75)),
        ("SHAPMAX 2 1 0.1", "sini", 1 - math.exp(-2), 0.1 * math.exp(-2)),
        ("H3 2e-6 1 1e-9\nH4 1e-6 1 1e-7", "stig", 0.5, 0.05),
    ],
)
def test_pk_values_come_with_their_errors(line, key, value, error):
    found = read_par(CLEAN + line).pk[key]
    assert found.value == pytest.approx(value, rel=1e-9, abs=0)
    assert found.error == (error and pytest.approx(error, rel=1e-3, abs=0))
    assert found.fitted == (error is not None)


@pytest.mark.parametrize("reference", ["", " abc+06"])
def test_the_catalogue_gives_errors_in_the_last_digit(reference):
    lines = ["P0 0.00500 12", "PB 2.5 1", "A1 3.0 1", "M2 1.25 1", "PBDOT -1.252E-12 17"]
    par = read_par("".join(f"{line}{reference}\n" for line in lines))
    assert par.measured == {
        "m2": ParValue(1.25, 0.01, True),
        "pbdot": ParValue(-1.252e-12, pytest.approx(1.7e-14, rel=1e-9, abs=0), True),
    }


def test_a_ddgr_file_measures_only_its_masses():
    par = read_par(CLEAN.replace("DD", "ddgr") + "MTOT 2.6 1 .1\nM2 1.2 1 .1\nOMDOT 1 0 .1\n")
    assert set(par.pk) == {"mtot", "m2", "omdot"}
    assert set(par.measured) == {"mtot", "m2"}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("SINI 1.2", "between 0 and 1"),
        ("M2 -0.3", "between 0 and 100"),
        ("H3 -1e-7 1 1e-8\nSTIG 0.5 1 0.1", "H3 is -1e-07"),
        ("M2 0.3\nM2 0.6", "Both are left out"),
        ("SINI 0.9\nKIN 30", "different inclinations"),
        ("M2 heavy", "not a number"),
        ("P0 0.006", "contradicts F0"),
        ("A1 4", "The later line is used"),
        ("EPS1 0.001\nEPS2 0", "contradicts EPS1"),
        ("PB_2 70", "more than one orbit"),
        ("???", "Skipped line 11"),
    ],
)
def test_what_cannot_be_true_is_named_and_left_out(line, words):
    par = read_par(CLEAN + line)
    assert words in " ".join(par.notes)
    assert par.pk == {}


def test_the_ascending_node_and_a_negative_eccentricity_give_the_periastron():
    orbit = "F0 200\nPB 4\nA1 3\n"
    from_node = read_par(orbit + "TASC 58000\nEPS1 1e-4\nEPS2 0")
    flipped = read_par(orbit + "T0 57999\nE -1e-4\nOM 270")
    for par in (from_node, flipped):
        assert (par.ecc, par.omega_deg, par.t0_mjd) == pytest.approx((1e-4, 90, 58001))


def test_ecliptic_coordinates_agree_with_astropy():
    par = read_par("F0 200\nPB 4\nA1 3\nLAMBDA 245.8\nBETA -31.3")
    sky = SkyCoord(245.8, -31.3, unit="deg", frame="barycentricmeanecliptic").icrs
    assert (par.ra_deg, par.dec_deg) == pytest.approx((sky.ra.deg, sky.dec.deg), abs=1e-4)


def test_unused_parameters_are_listed_with_a_series_as_one():
    par = read_par(CLEAN + "F1 -1e-15\nGAMMA 0.0\nDMX_0001 1\nDMX_0002 1\n")
    assert par.ignored == ("F1", "GAMMA", "DMX_… (2 lines)")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("PSR J1\nF0 3", "J1 is an isolated pulsar"),
        ("PSR J1\nF0 3\nBINARY BT\nPB 2", r"no projected semi-major axis \(A1\)"),
        ("name,pb\nA,3", "does not look like a par file"),
        (CLEAN.replace("0.125", "1.5"), "line 8 cannot be used. Eccentricity"),
        (CLEAN.replace("200.0", "0"), "Spin period"),
        (CLEAN.replace("2.5", "two"), "line 6 is not a number"),
        (CLEAN.replace("PB 2.5", "PB 1,232"), "line 6 may have a decimal comma or a thousands"),
        (CLEAN + CLEAN.replace("J1234", "J2345"), "several pulsars"),
        (CLEAN + "#" * 1_000_000, "limit of 1 MB"),
    ],
    ids=lambda text: text[:20],
)
def test_a_file_that_cannot_be_used_gets_a_message(content, words):
    with pytest.raises(InputError, match=words):
        read_par(content)


KEYS = "F0 P0 PB FB0 A1 E OM T0 TASC EPS1 EPS2 M2 SINI KIN SHAPMAX H3 H4 STIG PBDOT RAJ DECJ DM"
WORDS = st.sampled_from(["0", "1", "7", "KIN", "ab+06", "1(2)", "1:2:3", "1e999", "²", "0e999"])
LINES = st.tuples(
    st.sampled_from(KEYS.split()),
    *[WORDS | st.floats().map(str) | st.floats(0, 1).map(str) | st.text(max_size=3)] * 3,
).map(" ".join)


@settings(max_examples=300)
@given(st.binary() | st.lists(LINES, max_size=5).map(lambda lines: CLEAN + "\n".join(lines)))
def test_any_input_gives_finite_values_or_our_error(content):
    try:
        par = read_par(content)
    except InputError:
        return
    numbers = [par.ps_s, par.pb_days, par.ecc, par.omega_deg, par.t0_mjd, par.dec_deg, par.sini]
    assert all(math.isfinite(number or 0) for number in numbers)
    assert all(0 < m.error < math.inf and math.isfinite(m.value) for m in par.measured.values())


@pytest.mark.parametrize(
    ("line", "name", "value"),
    [
        ("PB 7.2 0.1 hr", "pb_days", 0.3),
        ("PB = 7.2h", "pb_days", 0.3),
        ("PB 7.2(3)h", "pb_days", 0.3),
        ("PB 7.2 ± 0.1 (hours)", "pb_days", 0.3),
        ("PB 7.2 Y 0.1", "pb_days", 7.2),
        ("A1 2.1 light seconds", "a1_ls", 2.1),
        ("OM 1 [rad]", "omega_deg", 180 / math.pi),
        ("OM 12°", "omega_deg", 12),
        ("S1400 50 uJy", "flux_ujy", 50),
        ("S1400 50µJy", "flux_ujy", 50),
        ("W50 300 us", "width_s", 3e-4),
    ],
)
def test_a_typed_unit_is_converted_wherever_it_stands(line, name, value):
    others = [each for each in CLEAN.splitlines() if each.split()[0] != line.split()[0]]
    par = read_par("\n".join([*others, line]))
    assert (getattr(par, name), par.notes) == (pytest.approx(value), ())


@pytest.mark.parametrize("line", ["GAMMA 4 1 2 ms", "GAMMA 4±2 ms", "GAMMA 4 +/- 2 ms"])
def test_an_error_shares_its_values_unit(line):
    assert read_par(CLEAN + line).pk["gamma"] == ParValue(4e-3, 2e-3, True)


def test_a_unit_that_is_not_known_is_named():
    (note,) = read_par(CLEAN.replace("A1 3.0", "A1 3.0 AU")).notes
    assert "taken to be in light-seconds: “AU”" in note


@pytest.mark.parametrize(
    ("ra", "dec", "position"),
    [
        ("12 34 00", "-00 56 30", (188.5, -0.941667)),
        ("12h34m00.0s", "−00°56′30″", (188.5, -0.941667)),
        ("12h 34m", "-00d 56m 30s", (188.5, -0.941667)),
        ("12 1 0.5", "-20 0 0.5", (180, -20)),
        ("12:74:00", "-00:56:30", (None, None)),
    ],
)
def test_a_position_is_read_however_it_is_typed(ra, dec, position):
    par = read_par(CLEAN.replace("12:34:00", ra).replace("-00:56:30", dec))
    assert (par.ra_deg, par.dec_deg) == pytest.approx(position)
