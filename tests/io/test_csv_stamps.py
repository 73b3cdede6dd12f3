"""A CSV file says what it shows and how far to trust it, and still opens everywhere."""

import io

import pandas as pd

from psrdash.io.tables.binaries import read_binaries
from psrdash.io.tables.writer import to_csv

COLUMNS = {"name": ["A", "B", "C"], "pb_days": [1.0, 2.0, 3.0]}
ABOUT = {"survey": 'FAST, "deep"\n#2', "filters": "", "seed": 0}
STAMPED = to_csv(COLUMNS, "binaries", about=ABOUT, caution="=Rough; ±20%")


def test_the_facts_stand_once_and_the_caution_in_every_row():
    frame = pd.read_csv(io.BytesIO(STAMPED))
    assert frame.psrdash_about[0] == 'survey: FAST, "deep" #2; seed: 0'
    assert frame.psrdash_caution.tolist() == ["'=Rough; ±20%"] * 3


def test_a_program_that_reads_a_plain_file_finds_its_columns_and_rows_in_place():
    plain = pd.read_csv(io.BytesIO(to_csv(COLUMNS, "binaries")))
    frame = pd.read_csv(io.BytesIO(STAMPED)).dropna()
    assert list(plain) == ["name", "pb_days", "psrdash_format"]
    assert frame.iloc[:, [0, 1, -1]].equals(plain)


def test_our_reader_passes_over_the_stamps():
    table = read_binaries(STAMPED)
    assert table.columns["pb_days"].tolist() == COLUMNS["pb_days"]
    assert not table.problems
