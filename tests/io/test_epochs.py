from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from psrdash.errors import InputError
from psrdash.io.tim import observations_csv, read_observations

TOAS = [(58000.25, 1.5), (58010.5, 2.0)]
TEMPO2 = "FORMAT 1\nMODE 1\n" + "".join(f"a.ar 1400.0 {t} {e} ao -be x\n" for t, e in TOAS)

SAVED_AS = {
    "tempo2": TEMPO2,
    "tempo2 from Windows": TEMPO2.replace("\n", "\r\n").encode("utf-16"),
    "skipped lines": TEMPO2 + "C a 1400 59000.0 1 ao\nSKIP\na 1400 59001.0 1 ao\nNOSKIP\nEND\nx",
    "EFAC and EQUAD": "EFAC 3\na 1400 58000.25 .5 ao\nEFAC 1\nEQUAD 1.6\na 1400 58010.5 1.2 ao",
    "Princeton": "".join(f"3{'':14}{1400:9.3f}{t:20.13f}{e:9.2f}\n" for t, e in TOAS),
    "Parkes": "".join(f" {'a':24}{1400:9.3f}{t:21.13f}{0:8.2f}{e:8.2f}{7:9}\n" for t, e in TOAS),
    "ITOA": "".join(f"1855+09  {t:19.13f}{e:6.2f}{1400:11.4f}{0:10.4f}  AO\n" for t, e in TOAS),
    "two columns, unsorted": "My observing log\n58010.5 2\n58000.25, 1.5\n",
    "decimal commas": "58000,25;1,5\n58010,5;2",
    "a table": "Log\nsite,MJD,Error (ms)\nao,58000.25,0.0015\nao,58010.5,0.002",
    "sub-bands": TEMPO2.replace("2.0 ao", "4.0 ao") + "a 1500 58010.500001 4 ao\n" * 3,
}


@pytest.mark.parametrize("content", SAVED_AS.values(), ids=SAVED_AS)
def test_epochs_and_errors_read_the_same_in_every_form(content):
    epochs, _ = read_observations(content)
    assert np.column_stack([epochs.mjd, epochs.error_us]) == pytest.approx(np.array(TOAS), abs=1e-9)


@pytest.mark.parametrize(
    "content",
    [
        "58000.25\n58010.5",
        "58000,25\n58010,5",
        "[58000.25, 58010.5]",
        "MJD\n58000.25\n\n58010.5",
        "# MJD of each session\n5.800025e+04\n5.80105e+04",
        "58000.25 1\n58010.5",
    ],
)
def test_a_list_of_dates_has_no_errors(content):
    epochs, _ = read_observations(content)
    assert epochs.mjd == (58000.25, 58010.5)
    assert epochs.error_us is None


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (TEMPO2 + "INCLUDE other.tim", "line 5: INCLUDE names “other.tim”, which was not given"),
        (TEMPO2 + "a 1400 58O20.5 1 ao", "line 5"),
        ("58000\n2458001.5", "line 2"),
        ("2458000.5\n58000", "line 1"),
        ("mjd,error\n58000,-1", "line 2: TOA error"),
        ("Dear colleague", "holds no epochs"),
        ("58000.5\n58000.5", "only one epoch"),
        ("58000\n" * 250_001, "limit of 250,000 TOAs"),
        ("58000 " * 400_000, "limit of 250,000 TOAs"),
    ],
    ids=lambda text: text[:20],
)
def test_a_file_that_cannot_be_used_gets_a_message(content, words):
    with pytest.raises(InputError, match=words):
        read_observations(content)


@pytest.mark.parametrize("content", [TEMPO2, "58000.123456789\n58010.5"])
def test_epochs_that_we_write_come_back_unchanged(content):
    epochs, _ = read_observations(content)
    again, notes = read_observations(observations_csv(epochs))
    assert (again.mjd, notes) == (epochs.mjd, ())
    assert again.error_us == (epochs.error_us and pytest.approx(epochs.error_us))


def test_the_first_format_still_opens():
    fixture = Path(__file__).parents[1] / "formats" / "epochs-1.csv"
    epochs, _ = read_observations(fixture.read_bytes())
    assert np.column_stack([epochs.mjd, epochs.error_us]) == pytest.approx(np.array(TOAS))


PIECES = [*" \n\n,;#.-", "58000", "59000.5", "1e300", "0", "1", "EFAC ", "SKIP", "mjd", "a 1 "]


@settings(max_examples=300)
@given(st.binary() | st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
def test_any_input_gives_epochs_or_our_error(content):
    try:
        epochs, _ = read_observations(content)
    except InputError:
        return
    assert np.all(np.diff(epochs.mjd) > 0)
    assert all(0 < error < np.inf for error in epochs.error_us or ())
