"""Tim files, read as tempo2 reads them."""

import pickle

import numpy as np
import pytest

from psrdash.errors import InputError
from psrdash.io import toas as reader
from psrdash.io.toas import read_toas
from psrdash.values.toas import MAX_TOAS

A, B = "a.ar 1400 58000.25 3.0 gbt -be X", "b.ar 430 58010.25 12.0 ao  -be  Y -j 1 -j 2"


def read(*lines, **files):
    return read_toas("\n".join(["FORMAT 1", *lines]), "t.tim", files.get)


def fault(shared, number):
    (path,) = (shared / "faults").glob(f"{number:02}-*.tim")
    return read_toas(path.read_text())


@pytest.mark.parametrize(("number", "count"), [(10, 30), (11, 29), (25, 3), (26, 3), (27, 3)])
def test_known_faults_keep_the_right_toas(shared, number, count):
    assert len(fault(shared, number)[0]) == count


@pytest.mark.parametrize(("number", "error_us"), [(9, 6.0), (23, 20.0), (24, 20.0)])
def test_known_faults_have_the_right_errors_and_say_why(shared, number, error_us):
    toas, notes = fault(shared, number)
    assert toas.error_us == pytest.approx(error_us)
    assert "errors follow" in notes[0]


def test_sub_integrations_make_sessions(shared):
    sessions = fault(shared, 8)[0].sessions
    assert len(sessions) == 30
    assert sessions.hours == pytest.approx(10, rel=1e-4)
    assert sessions.error_us == pytest.approx(9 / 20**0.5)


@pytest.mark.parametrize(
    ("lines", "errors_us"),
    [
        (["EFAC 2", "EQUAD 4", A], [10]),
        (["SIGMA 7", "EQUAD 4", "efac 2", A, "SIGMA 0", A], [14, 10]),
        (["EFAC 2", "ESET 5", A, "ESET -1", A], [5, 6]),
        (["EFLOOR 5", A, B], [5, 12]),
        (["EFAC 2", "EMAX 20", A, B, "EMAX -1", B], [6, 24]),
        (["EMIN 5", A, B], [12]),
        (["FMAX 1000", A, B], [12]),
        ([A, B, "T2EFAC -be X 2", "T2EQUAD -be X 4", "GLOBAL_EFAC 3"], [30, 36]),
        (["T2EFAC -j 2 2", A, B], [3, 24]),
        (["SKIP", A, "EFAC 9", "END", "NOSKIP", B, "END", A], [12]),
        (["C " + A, "C" + A, "#" + A, " C " + A, "c " + A, "I " + A, "C?? " + A, B], [12]),
        (["c" + A + "\r", " C" + A, "INFO 1"], [3, 3]),
    ],
)
def test_commands(lines, errors_us):
    assert read(*lines)[0].error_us == pytest.approx(errors_us)


def test_time_adds_up_and_jumps_come_in_pairs():
    toas, _ = read("TIME 43200", A, "JUMP", "TIME 43200", A, "JUMP", A, "JUMP", A)
    assert toas.mjd.tolist() == [58000.75, 58001.25, 58001.25, 58001.25]
    assert toas.flagged("-tim_jump") == {"1": [1], "2": [3]}


def test_what_is_cut_or_passed_over_is_named():
    _, notes = read("MODE 1", "PHASE 1", "TRACK -2", "CHIME" + A, "FMIN 1000", A, B)
    assert notes == (
        "TOAs left out by a first letter C, as in tempo2: 1.",
        "TOAs left out by FMIN: 1.",
        "Passed over: PHASE, TRACK.",
    )


@pytest.mark.parametrize(
    "line",
    [
        f"{'3':<15}{'1410.000':>9}{'58000.1234567890123':>20}{'2.50':>9}",
        f" {'name':<24}{'1410.000':>9}{'58000.1234567890123':>21}{'0.00':>8}{'2.50':>8}{'3':>9}",
        f"{'1855+09':<9}58000.1234567890123{'2.50':>6}{'1410.000':>11}{'0.0':>10}  3 ",
    ],
    ids=["Princeton", "Parkes", "ITOA"],
)
def test_fixed_width_formats(line):
    toas, _ = read_toas(f"C {line}\n{line}\n")
    fields = *toas.mjd, *toas.error_us, *toas.frequency_mhz, *toas.site
    assert fields == (58000.1234567890123, 2.5, 1410.0, "3")


def test_an_included_file_has_its_own_commands_and_folder():
    files = {"tims/one.tim": f"{A}\nEFAC 5\nINCLUDE ../two.tim\nEND\n{B}", "two.tim": B}
    toas, _ = read("EFAC 2", "INCLUDE tims/one.tim", A, **files)
    assert toas.error_us.tolist() == [3, 12, 6]


@pytest.mark.parametrize(
    ("line", "files", "message"),
    [
        ("INCLUDE a", {}, "line 2: INCLUDE names “a”, which was not given"),
        ("INCLUDE a", {"a": "INCLUDE b", "b": "INCLUDE ./a"}, "includes itself"),
        ("INCLUDE 0", {str(k): f"INCLUDE {k + 1}" for k in range(20)}, "10 deep"),
        (
            "INCLUDE a",
            {"a": "INCLUDE b\n" * 99, "b": "INCLUDE c\n" * 99, "c": ""},
            "1,000 included",
        ),
        ("a 1400 58000.25 nan gbt", {}, "line 2: .* is not a TOA"),
        ("a 1400 58000.25 1.0", {}, "is not a TOA"),
        ("a 1400 58000.25 inf gbt", {}, "cannot be right"),
        ("a nan 58000.25 1 gbt", {}, "cannot be right"),
        ("EFAC 0", {}, "needs a positive number"),
        ("T2EFAC 2", {}, "needs a flag"),
        ("C" + A, {}, "holds no TOAs. .* first letter C"),
        ("x" * 20_000, {}, "longer than the limit"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_bad_files_are_refused_with_the_cause(line, files, message):
    with pytest.raises(InputError, match=message):
        read(line, **files)


def test_included_files_share_the_limit_on_size(monkeypatch):
    monkeypatch.setattr(reader, "MAX_UPLOAD_BYTES", 1000)
    with pytest.raises(InputError, match="1,000 characters"):
        read("INCLUDE a", "INCLUDE a", a="#" * 600)


@pytest.mark.slow
def test_the_limit_on_toas_is_reached_and_not_passed():
    assert len(read(*[A] * MAX_TOAS)[0]) == 250_000
    with pytest.raises(InputError, match="250,000 TOAs"):
        read(*[A] * (MAX_TOAS + 1))


def test_hours_count_sub_bands_once_and_each_telescope_apart():
    lines = [
        f"a {mhz} {58000 + minutes / 1440} 1 {site} -tobs 1200"
        for site in ("ao", "gbt")
        for minutes in (0, 30, 500)
        for mhz in (1300, 1400)
    ]
    sessions = read(*lines)[0].sessions
    assert sessions.length_s == pytest.approx([2400, 2400, 1200, 1200])
    assert sessions.hours == pytest.approx(2)
    assert read(A, B)[0].sessions.hours is None


def test_toas_are_a_value():
    toas, again = read(A, B)[0], pickle.loads(pickle.dumps(read(A, B)[0]))
    assert len({toas, again, read(A, B + " -x 1")[0]}) == 2
    assert toas.where(np.array([False, True])) == read(B)[0]
    with pytest.raises(ValueError, match="read-only"):
        toas.mjd[0] = 0
