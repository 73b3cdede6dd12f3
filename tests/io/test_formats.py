"""A stored file of every format says what it is. Each reader's own tests open its file."""

import re
from pathlib import Path

import pandas as pd
import pytest

from psrdash import read_pulsars, read_toa_errors
from psrdash.io.tables.binaries import read_binaries

ROOT = Path(__file__).parents[2]
FORMATS = ROOT / "tests/formats"


@pytest.mark.parametrize("file", sorted(FORMATS.glob("*.csv")), ids=lambda file: file.name)
def test_pandas_reads_a_table_and_its_version(file):
    kind, _, version = file.stem.rpartition("-")
    assert set(pd.read_csv(file).psrdash_format) == {f"{kind.replace('-', ' ')}/{version}"}


def test_every_documented_format_has_a_stored_file():
    manual = (ROOT / "docs/reference/output-files.md").read_text(encoding="utf-8")
    row = r"^\| `(psrdash )?(?!format)([A-Za-z ]+)` (?:\(version (\d)\) )?\|"
    names = {
        f"{kind.replace(' ', '-')}-{version}.{'nc' if netcdf else 'csv'}"
        for netcdf, kind, latest in re.findall(row, manual, re.MULTILINE)
        for version in range(1, int(latest or 1) + 1)
    }
    assert len(names) > 10
    assert names <= {file.name for file in FORMATS.iterdir()}


def test_the_example_table_of_binaries_is_read_without_a_problem():
    table = read_binaries((FORMATS / "binaries-1.csv").read_bytes(), "binaries.csv")
    assert len(table.lines) > 1
    assert not table.problems


def test_stored_pulsars_and_toa_errors_are_read_again():
    assert read_pulsars(FORMATS / "pulsars-2.csv").pulsars[0].name == "B1534+12"
    assert read_toa_errors(FORMATS / "TOA-errors-1.csv").hourly_us == {"J1614-2230": 0.25}
