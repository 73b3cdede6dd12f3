import base64
import io
import re
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from psrdash.analysis.par.scenario import scenario_from_par
from psrdash.detection.finding import against_integration, against_phase
from psrdash.forecast.check import check
from psrdash.forecast.effects import epoch_phases
from psrdash.io.tables.binaries import read_binaries
from psrdash.plots.binary import finding
from psrdash.plots.binary.effects import coverage_chart
from psrdash.plots.binary.report import compare_scenarios, report_html
from psrdash.text.forecast import many
from psrdash.values.presets import PRESETS
from psrdash.values.scenario import Scenario

HOSTILE = "<img src=x onerror=alert(1)>{{7*7}}"


def test_the_report_stands_alone_and_a_name_stays_text():
    reading = scenario_from_par(f"PSRJ {HOSTILE}\nF0 200\nPB 10\nA1 8\nECC 0.1\nSINI 1.2")
    scenario = reading.scenario.changed(flux_ujy=321)
    html = report_html(scenario, replace(reading, scenario=scenario), target=0.025)
    forecast = check(scenario)
    for words in (forecast.sentence, "flux density 321 µJy", "SINI is 1.2", "Red noise", "2.5%"):
        assert words in html
    assert "&lt;img src=x onerror=alert(1)&gt;{{7*7}}" in html
    sources = re.findall(r'(?:src|href)="([^"]*)"', html)
    assert len(sources) == 4
    for source in sources:
        assert b"<svg" in base64.b64decode(source.removeprefix("data:image/svg+xml;base64,"))


@pytest.mark.slow
def test_a_report_names_its_format_as_the_stored_one_does():
    stored = (Path(__file__).parents[1] / "formats" / "report-1.html").read_text(encoding="utf-8")
    (tag,) = re.findall(r'<meta name="format" content="psrdash report/1">', stored)
    assert tag in report_html(Scenario(), None)


def test_a_comparison_lists_the_results_and_only_the_inputs_that_differ():
    faint = Scenario().changed(flux_ujy=9.821)
    columns = compare_scenarios({"a": Scenario(), "b": faint}).columns
    rows = {label: cells for label, *cells in zip(*columns.values(), strict=True)}
    assert rows["Found in the search"] == ["yes (S/N 11.1)", "no (S/N 1.1)"]
    assert list(rows)[-3:] == ["Below 1% from", "Method", "Flux density"]


def test_the_finding_charts_read_the_row_of_the_chosen_search():
    binary = replace(PRESETS["double-pulsar"].scenario.binary, ps_s=0.002)
    survey = replace(Scenario().survey, search="none")
    by_time, by_phase = against_integration(binary, survey), against_phase(binary, survey)
    assert f"{by_time.best_snr[0]:.1f}." in finding.snr_against_integration(by_time, survey).reading
    assert f"{by_phase.share_found[0]:.0%}" in finding.snr_against_phase(by_phase, survey).reading
    gamma = check(Scenario(binary, survey)).refined.gamma1
    assert f"keeps {gamma:.0%}" in finding.coherence_against_integration(by_time, survey).reading
    lines = finding.coherence_against_phase(by_phase, survey).layers
    assert np.all(lines[0].y <= lines[2].y + 1e-6)


@pytest.mark.parametrize(("pb_days", "parts"), [(7.253431, 1), (10.0, 25)])
def test_an_aliased_cadence_leaves_the_orbit_uncovered(pb_days, parts):
    scenario = Scenario().changed(pb_days=pb_days, ecc=0.0)
    chart = coverage_chart(epoch_phases(scenario))
    assert np.count_nonzero(chart.layers[0].top) == parts


TABLE = b"name,pb,ecc,a1\na,100,0.3,\nunread,x,0,\nimpossible,0.001,0,1000\nb,10,0,8\n"


def test_a_table_job_counts_all_rows_and_shows_the_first():
    verdicts = many.check_table(TABLE, "t.csv", Scenario(), shown=1)
    assert (verdicts.good, verdicts.bad, verdicts.detected, verdicts.selected) == (2, 2, 2, 1)
    assert [row["name"] for row in verdicts.first_rows] == ["a"]
    assert [line for line, _ in verdicts.first_problems] == [3]
    lines = verdicts.file[1].decode("utf-8-sig").splitlines()[1:]
    assert [line.partition(",")[0] for line in lines] == ["2", "5", "3", "4"]


def test_a_large_table_of_verdicts_is_zipped(monkeypatch):
    plain = many.check_table(TABLE, "t.csv", Scenario(), shown=1).file[1]
    monkeypatch.setattr(many, "_LARGEST_PLAIN_BYTES", 100)
    name, content = many.check_table(TABLE, "t.csv", Scenario(), shown=1).file
    assert name == "verdicts.zip"
    assert zipfile.ZipFile(io.BytesIO(content)).read("verdicts.csv") == plain


def test_the_first_format_of_verdicts_opens_as_a_table_of_binaries():
    fixture = Path(__file__).parents[1] / "formats" / "verdicts-1.csv"
    assert read_binaries(fixture.read_bytes()).columns["pb_days"].tolist() == [100, 10]
