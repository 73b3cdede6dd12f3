"""A stored file of every format says what it is. Each reader's own tests open its file."""

import re
from pathlib import Path

import pandas as pd
import pytest

from psrdash.io.tables.binaries import read_binaries

ROOT = Path(__file__).parents[2]
FORMATS = ROOT / "tests/formats"


@pytest.mark.parametrize("file", sorted(FORMATS.glob("*.csv")), ids=lambda file: file.name)
def test_pandas_reads_a_table_and_its_version(file):
    kind, _, version = file.stem.rpartition("-")
    assert set(pd.read_csv(file).psrdash_format) == {f"{kind.replace('-', ' ')}/{version}"}


def test_every_documented_format_has_a_stored_file():
    manual = (ROOT / "docs/reference/output-files.md").read_text(encoding="utf-8")
    kinds = re.findall(r"^\| `(psrdash )?(?!format)([a-z ]+)` \|", manual, re.MULTILINE)
    names = {f"{kind.replace(' ', '-')}-1.{'nc' if netcdf else 'csv'}" for netcdf, kind in kinds}
    assert len(names) > 10
    assert names <= {file.name for file in FORMATS.iterdir()}


def test_the_example_table_of_binaries_is_read_without_a_problem():
    table = read_binaries((FORMATS / "binaries-1.csv").read_bytes(), "binaries.csv")
    assert len(table.lines) > 1
    assert not table.problems
