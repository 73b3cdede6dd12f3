"""`psrdash targets`, and the files that it reads and writes."""

import csv
import io
from dataclasses import replace

import pytest

from psrdash.analysis.targets import candidates
from psrdash.analysis.targets.ranking import rank_targets
from psrdash.datasets.known import known_pulsars
from psrdash.errors import InputError
from psrdash.io.tables.pulsars import sample_csv
from psrdash.io.tables.toa_errors import read_toa_errors, toa_errors_csv
from psrdash.plots.targets.report import targets_report_html
from psrdash.text.targets.tables import targets_csv, targets_latex
from tests.targets.binaries import ALL, CIRCULAR, START_MJD, ranked

COMMAND = ("targets", "--telescope", "meerkat", "--hours", 100, "--start", START_MJD)


@pytest.fixture
def own(tmp_path, monkeypatch):
    """Our made-up binaries as a file, beside only one of the shipped pulsars."""
    one = {"B1534+12": known_pulsars()["B1534+12"]}
    monkeypatch.setattr(candidates, "known_pulsars", lambda atnf: one)
    (tmp_path / "own.csv").write_bytes(sample_csv(ALL))
    return tmp_path / "own.csv"


def test_json_is_the_python_calls_answer(cli, own):
    answer = cli(*COMMAND, "--add", own, "--json").json
    chosen = [(each["name"], each["hours"], each["chance"]) for each in answer["targets"]][:3]
    assert chosen == [(each.name, each.hours, each.chance) for each in ranked().chosen]
    assert answer["expected_masses"] == pytest.approx(sum(t["chance"] for t in answer["targets"]))
    assert [each["name"] for each in answer["skipped"]] == ["Northern"]
    assert answer["catalogue"] is None


def test_without_a_catalogue_it_lists_our_own_and_says_how_to_get_the_rest(cli):
    outcome = cli("targets", "--telescope", "arecibo", "--hours", 100, "--all")
    words = " ".join(outcome.out.split())
    assert outcome.status == 0
    assert "B1913+16 has a mass" in words
    assert "Skipped J0437-4715: At declination -47.3°, it is never up" in words
    assert "psrdash atnf --download" in words


def test_measured_errors_bad_rows_and_files(cli, own, tmp_path):
    (tmp_path / "toas.csv").write_text("Pulsar;TOA error (ns);tobs (min)\nDouble;800;15\nX;1;1")
    (tmp_path / "bad.csv").write_text("name,ps_s,pb_days,a1_ls\nBad,0.01,-1,1")
    outcome = cli(
        *(*COMMAND, "--add", own, tmp_path / "bad.csv", "--toa-errors", tmp_path / "toas.csv"),
        *("--out", tmp_path / "t.csv", "--out", tmp_path / "t.tex"),
    )
    assert outcome.status == 1
    assert "bad.csv, line 2" in outcome.err
    assert "no listed binary: “X”" in outcome.out
    rows = csv.DictReader(io.StringIO((tmp_path / "t.csv").read_text("utf-8-sig")))
    double = next(row for row in rows if row["name"] == "Double")
    assert float(double["hourly_sigma_toa_us"]) == pytest.approx(0.4)
    assert (double["toa_error_measured"], double["psrdash_format"]) == ("True", "targets/1")
    assert "Measured TOA errors: Double" in (tmp_path / "t.tex").read_text()


def test_an_input_is_not_overwritten(cli, own):
    assert "would be overwritten" in cli(*COMMAND, "--add", own, "--out", own).err


def test_toa_errors_read_back_and_say_what_they_assume():
    errors = {"J0437-4715": 0.04, "=1+1": 2.0}
    assert read_toa_errors(toa_errors_csv(errors)).hourly_us == errors
    assert "one hour: 1" in read_toa_errors("name,sigma_toa_us\nA,2").notes[0]
    with pytest.raises(InputError, match="line 3: PSR A is listed twice"):
        read_toa_errors("name,sigma_toa_us\nA,2\nPSR A,3")


def test_files_keep_a_name_as_text_and_credit_the_catalogue():
    found = rank_targets("meerkat", 50, pulsars=[replace(CIRCULAR, name="=<b>&_%")])
    found = replace(found, ranking=replace(found.ranking, credit="Catalogue 9.9 (Someone & Co)"))
    table, latex, report = targets_csv(found), targets_latex(found), targets_report_html(found)
    assert b"'=<b>&_%" in table
    assert rb"=\textless{}b\textgreater{}\&\_\%" in latex
    assert "=&lt;b&gt;&amp;_%" in report
    assert "=<b>" not in report
    assert all("Catalogue 9.9" in each for each in (table.decode(), latex.decode(), report))
