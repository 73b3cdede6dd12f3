"""`psrdash schedule`, and the files that it writes."""

import io
import re
from datetime import datetime

import icalendar
import pandas as pd
import pytest

import psrdash
from tests.schedule.pulsars import CIRCULAR, TODAY_MJD, scenario_of

FLAGS = ("--telescope=meerkat", "--hours=10", f"--today={TODAY_MJD}")


@pytest.fixture
def par(tmp_path):
    (path := tmp_path / "pulsar.par").write_text(CIRCULAR)
    return path


@pytest.mark.filterwarnings("ignore:.*dubious year")
def test_the_json_the_csv_and_python_agree(cli, par, tmp_path):
    dates = "--start=2031-02-03", "--years=0.5"
    result = cli("schedule", par, *FLAGS, *dates, "--json", "--out", tmp_path / "a.csv").json
    placed = psrdash.schedule(
        scenario_of(CIRCULAR), 10, "meerkat", start_mjd="2031-02-03", years=0.5
    )
    assert result["sigma_mp"] == pytest.approx(placed.sigma_mp)
    assert result["sigma_mp_uniform"] == pytest.approx(placed.sigma_mp_uniform)
    windows, saved = pd.DataFrame(result["windows"]), pd.read_csv(tmp_path / "a.csv")
    assert {"start_utc", "end_utc", "orbital_phase", "lowest_elevation_deg"} < set(windows)
    assert "2031-02-03" < windows.start_utc.min() < windows.end_utc.max() < "2031-08-06"
    assert list(windows.start_utc) == [t[:19] for t in placed.to_table()["start_utc"].isot]
    pd.testing.assert_frame_equal(saved[windows.columns], windows)
    assert set(saved.psrdash_format) == {"schedule/1"}
    assert re.search("MeerKAT.*no data in hand.*Method: realistic", saved.psrdash_about[0])


def test_the_text_leads_with_the_gain_and_lists_each_session(cli, par, tmp_path):
    out = cli("schedule", par, *FLAGS, "--session=0.25", "--out", tmp_path / "a.ICS").out
    assert out.startswith("With 40 sessions of 15 min at MeerKAT, the mass is known to ±")
    assert len(re.findall(r"^  20\d\d-", out, re.MULTILINE)) == 40
    assert (tmp_path / "a.ICS").read_text().count("BEGIN:VEVENT") == 40


def test_the_calendar_is_valid_and_a_name_stays_text():
    name = "=A;b,c\r\nEND:VEVENT\x07"
    placed = psrdash.schedule(scenario_of(CIRCULAR, name=name), 1, "meerkat")
    *lines, last = placed.icalendar.split(b"\r\n")
    assert (lines[0], lines[-1], last) == (b"BEGIN:VCALENDAR", b"END:VCALENDAR", b"")
    assert all(len(line) <= 75 and line.decode().isprintable() for line in lines)
    calendar = icalendar.Calendar.from_ical(placed.icalendar)
    assert (calendar["version"], calendar["x-psrdash-format"]) == ("2.0", "schedule/1")
    assert len({event["uid"] for event in calendar.events}) == len(placed.windows)
    for event, window in zip(calendar.events, placed.windows, strict=True):
        assert (event.start, event.end) == (window.start_utc, window.end_utc)
        assert isinstance(event.decoded("dtstamp"), datetime)
        assert event["summary"] == "=A;b,c  END:VEVENT  at MeerKAT"
        assert f"orbital phase {window.orbital_phase:.4f}" in event["description"]
    assert pd.read_csv(io.BytesIO(placed.csv)).psrdash_about[0].startswith("Pulsar: =A")


@pytest.mark.parametrize(
    ("without", "flags", "words"),
    [
        ("TASC", (), "needs an epoch of the orbit"),
        ("RAJ|DECJ", (), "needs the pulsar's position"),
        ("^$", ("--telescope=fast",), "FAST cannot follow this pulsar"),
        ("^$", ("--telescope=custom",), "needs a named telescope"),
        ("^$", ("--hours=0",), "must be from 0.1 to 10000"),
        ("^$", ("--hours=600", "--session=0.1"), "the limit is 5,000"),
        ("^$", ("--out=sessions.txt",), "must end in .csv or .ics"),
    ],
)
def test_what_cannot_be_scheduled_is_refused_with_its_cause(cli, par, without, flags, words):
    par.write_text(re.sub(without, "#", CIRCULAR))
    outcome = cli("schedule", par, *FLAGS, *flags)
    assert outcome.status == 2
    assert words in outcome.err


@pytest.mark.slow
def test_a_name_is_read_as_check_reads_it(cli, shared):
    atnf = f"--atnf={shared / 'atnf' / 'psrcat_2.7.0.db'}"
    result = cli("schedule", "J1614-2230", atnf, *FLAGS, "--json").json
    system = cli("check", "J1614-2230", atnf, "--json").json["system"]
    assert result["orbits"][0]["mp"] == pytest.approx(system["mp"])
    assert result["gain"] > 2
    assert not result["warnings"]
