import io
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from psrdash.errors import InputError
from psrdash.io.files import read_bytes, safe_file_name
from psrdash.io.tables.binaries import read_binaries
from psrdash.io.tables.reader import Column, read_table
from psrdash.io.tables.writer import to_csv
from psrdash.values.binary import ORBITAL_PERIOD
from psrdash.values.survey import SEARCH

CLEAN = "name,mp,pb_days,ps_s\nBé A,1.338,1232.404,0.005\nB,1.4,0.25,0.02\n"
ROWS = [
    {"name": "Bé A", "mp": 1.338, "pb_days": 1232.404, "ps_s": 0.005},
    {"name": "B", "mp": 1.4, "pb_days": 0.25, "ps_s": 0.02},
]
HEADER, BODY = CLEAN.split("\n", 1)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
HOSTILE = ["<img src=x onerror=alert(1)>", "=1+1", "../x", "a_b%", "-1", "#1", "'=x", '@"a",b']

SAVED_AS = {
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big-endian, no mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1252, ending in Ctrl-Z": CLEAN.encode("cp1252") + b"\x1a",
    "old Mac": CLEAN.replace("\n", "\r"),
    "decimal commas": EUROPEAN,
    "thousands points": "sep=;\n" + EUROPEAN.replace("1232", "1.232"),
    "thousands spaces": EUROPEAN.replace("1232", "1\xa0232"),
    "thousands commas": CLEAN.replace("1232.404", '"1,232.404"'),
    "quoted decimal commas": '"' + EUROPEAN.strip().replace(";", '","').replace("\n", '"\n"') + '"',
    "titles": "Pulsar name and pb of each source\nName,Ada\n\n" + CLEAN,
    "blank rows and totals": CLEAN.replace("\nB,", "\n \n,,,\nB,") + "Total,2.7,1232.6,0.025\n",
    "words": "Pulsar,Pulsar mass (M☉),Orbital period [d], SPIN PERIOD (P0) \n" + BODY,
    "units in headings": "PSR,mp,Pb (hours),ps_ms\nBé A,1.338,29577.696,5\nB,1.4,6,20",
    "commas in headings": "PSR;mp;Pb, days;ps, s\n" + EUROPEAN.split("\n", 1)[1],
    "commas and tabs": CLEAN.replace(",", ",\t"),
    "spaces and tabs": 'name mp pb ps\n"Bé A" 1.338 1232.404 0.005\nB\t1.4 \t0.25 0.02 ',
    "units row": "PSR,mp,pb,ps\n,Msun,(h),ms\nBé A,1.338,29577.696,5\nB,1.4,6,20",
    "units in cells": CLEAN.replace("0.005", "5 ms").replace("0.25", "6h"),
    "Fortran exponents": CLEAN.replace("0.005", "5D−3"),
    "spaces": '# name mp pb_days ps_s\n"Bé A"  1.338 1232.404 0.005\nB 1.4   0.25 0.02',
    "Markdown": "```\n|name|mp|pb|ps|\n|-|-|-|-|\n|Bé A|1.338|1232.404|.005|\n|B|1.4|.25|.02|\n```",
    "a line break in a cell": CLEAN.replace("Bé A", '"Bé\nA"'),
    "an index and a remark": f",{HEADER},pb_err,\n0,Bé A,1.338,1232.404,.005,3,\n1,B,1.4,.25,.02",
    "two files joined": CLEAN.replace("\nB,", f"\n{HEADER}\nB,"),
}


@pytest.mark.parametrize("content", SAVED_AS.values(), ids=SAVED_AS)
def test_a_table_reads_the_same_however_it_was_saved(content):
    table = read_binaries(content)
    assert table.problems == ()
    assert [row for _, row in table.rows()] == [pytest.approx(row) for row in ROWS]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("C,heavy,1,0.1", "not a number"),
        ("C,#N/A,1,0.1", "not a number"),
        ("C,1_4,1,0.1", "not a number"),
        ("C,1.4,inf,0.1", "not a number"),
        ("C,1.4,3 kg,0.1", "not a number"),
        ("C,9,1,0.1", "from 0.1 to 5"),
        ("C,1.4,,0.1", "is empty"),
        ("C,1,4,1,0.1", "5 cells"),
        ("C,1.4,1", "3 cells"),
        ('C,1.4,"1,232",0.1', "could mean 1.232 or 1232"),
        ('"C,1.4,1,0.1', "never closed"),
        ("C" * 200_000, "longer than"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_row_is_reported_by_line_and_the_others_go_on(row, words):
    table = read_binaries("Title\n" + CLEAN.replace("\nB,", f"\n{row}\nB,"))
    assert table.lines.tolist() == [3, 5]
    [problem] = table.problems
    assert problem.line == 4
    assert words in problem.error


def test_a_row_may_bring_its_own_campaign():
    [(_, row)] = read_binaries("pb,Flux (mJy),epoch_s,Epochs,years\n3,0.5,600,40,2").rows()
    assert row == {"pb_days": 3, "flux_ujy": 500, "epoch_s": 600, "epochs": 40, "years": 2}


@pytest.mark.parametrize(
    "content",
    [
        "pb (h),pb_err,search\n48,12,jerk",
        "pb,pb_err,search\nh,,\n48,12,jerk",
        "pb (h),pb_err (d),search\n48,0.5,jerk",
    ],
)
def test_an_error_shares_the_unit_of_its_value_unless_it_has_its_own(content):
    error = Column("pb_err", replace(ORBITAL_PERIOD, label="Error", flag=""), unit_of="pb")
    table = read_table(content, [Column("pb", ORBITAL_PERIOD), error, Column("search", SEARCH)])
    assert [row for _, row in table.rows()] == [{"pb": 2, "pb_err": 0.5, "search": "jerk"}]


def test_a_point_is_doubtful_among_decimal_commas():
    table = read_binaries("pb;ecc\n1.232;0,5\n1,232;0,25")
    assert "could mean" in table.problems[0].error
    assert table.columns["pb_days"].tolist() == [1.232]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (HEADER, "no rows"),
        (BODY, "no header"),
        ("name,mp\nA,1.4", "no column named pb_days"),
        ("PSRJ J1\nPB 10 1\nA1 8", "no column named pb_days"),
        ("pb (weeks)\n3", "not a unit known"),
        ("porb,Orbital period\n3,4", "two columns"),
        (b"PK\x03\x04....", "spreadsheet"),
        (bytes(range(256)), "not a text file"),
        (to_csv({"pb": [1.0]}, "binaries", version=2), "Upgrade psrdash"),
    ],
)
def test_a_table_that_cannot_be_used_gets_a_message(content, words):
    with pytest.raises(InputError, match=words):
        read_binaries(content)


def test_the_row_limit_counts_rows_and_not_lines():
    columns = [Column("pb", ORBITAL_PERIOD)]
    assert len(read_table("pb\n" + "1\n\n" * 12_000, columns, max_rows=12_000)) == 12_000
    with pytest.raises(InputError, match="limit of 12,000 rows"):
        read_table("pb\n" + "1\n" * 12_001, columns, max_rows=12_000)


def test_files_that_are_missing_or_too_large_are_named(tmp_path):
    (tmp_path / "big").write_bytes(b"x" * 11)
    for name, words in [("none", "Cannot read"), (".", "Cannot read"), ("big", "limit")]:
        with pytest.raises(InputError, match=words):
            read_bytes(tmp_path / name, 10)


def test_what_we_write_comes_back_unchanged_and_runs_no_formula():
    periods = np.geomspace(1e-3, 1e3, len(HOSTILE) + 1)
    content = to_csv({"name": [*HOSTILE, "Bé"], "pb_days": periods, "mp": periods * math.nan}, "x")
    table = read_binaries(content)
    assert table.columns["name"].tolist() == [*HOSTILE, "Bé"]
    assert table.columns["pb_days"].tolist() == periods.tolist()
    assert [note[:14] for note in table.notes] == ["With no column"]
    frame = pd.read_csv(io.BytesIO(content))
    assert frame["mp"].isna().all()
    assert not frame["name"].str.match("[=+@-]").any()


@pytest.mark.parametrize(
    ("stem", "name"),
    [
        ("../../x", "x.csv"),
        ("J0737−3039 A", "J0737-3039_A.csv"),
        ("=1+1", "1+1.csv"),
        ("<b>é\r\n", "b_e.csv"),
        ("", "psrdash.csv"),
        ("NUL", "psrdash_NUL.csv"),
    ],
)
def test_download_names_are_safe(stem, name):
    assert safe_file_name(stem, ".csv") == name


PIECES = [*',;\t"|# \n\n\n.-e()%', "pb", "mp", "name", "1", "0", "234", "ms", "9e999", "nan", "²"]


@settings(max_examples=300)
@given(
    st.binary() | st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=40).map("".join),
    st.sampled_from(["", "pb,name\n", "pb;mp\n", "pb mp\n"]),
)
def test_any_input_gives_a_table_or_our_error(noise, header):
    try:
        table = read_binaries(noise if isinstance(noise, bytes) else header + noise)
    except InputError:
        return
    assert np.all((table.columns["pb_days"] >= 1e-4) & (table.columns["pb_days"] <= 1e5))
    assert len(table) + len(table.problems) > 0
