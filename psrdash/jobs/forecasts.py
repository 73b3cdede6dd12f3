"""The forecasts that take seconds or minutes, as jobs for the worker pool."""

import io
import zipfile
from dataclasses import dataclass
from itertools import islice
from typing import Any

from psrdash.analysis.companions import density_for
from psrdash.forecast.check import Forecast, check
from psrdash.forecast.export import simulated_tim
from psrdash.forecast.many import VerdictTable, verdict_table
from psrdash.io.tables.binaries import read_binaries, verdicts_csv
from psrdash.progress import Progress, silent
from psrdash.values.scenario import Scenario

_LARGEST_PLAIN_BYTES = 20_000_000


@dataclass(frozen=True)
class CheckedTable:
    """The counts of a table of verdicts, its start for a page to show, and all of it as a file.

    Attributes:
        inputs: the cells of the first rows, by line.
    """

    base: Scenario
    good: int
    bad: int
    detected: int
    selected: int
    first_rows: list[dict[str, Any]]
    first_problems: list[tuple[int, str]]
    inputs: dict[int, dict[str, Any]]
    notes: tuple[str, ...]
    file: tuple[str, bytes]


def check_with_pint(scenario: Scenario, progress: Progress = silent) -> Forecast:
    """Return the forecast whose published errors are PINT's own."""
    progress(0.0, "Simulating arrival times and fitting them")
    return check(scenario, density_for(scenario), engine="pint")


def simulate_tim(scenario: Scenario, progress: Progress = silent) -> str:
    """Return the tim file of a scenario's campaign."""
    progress(0.0, "Simulating arrival times with PINT")
    return simulated_tim(scenario)


def check_table(
    content: bytes, name: str, base: Scenario, shown: int, progress: Progress = silent
) -> CheckedTable:
    """Check every row of a CSV file under `base`, keeping the first `shown` for a page."""
    progress(0.0, "Reading the table")
    table = read_binaries(content, name)
    verdicts = verdict_table(table.rows(), len(table), base, density_for(base), progress)
    problems = sorted([*((bad.line, bad.error) for bad in table.problems), *verdicts.problems])
    columns = verdicts.columns
    first = zip(*(values[:shown].tolist() for values in columns.values()), strict=True)
    return CheckedTable(
        base=base,
        good=len(columns["line"]),
        bad=len(problems),
        detected=int(columns["detected"].sum()),
        selected=int((columns["detected"] & columns["measurable"]).sum()),
        first_rows=[dict(zip(columns, row, strict=True)) for row in first],
        first_problems=problems[:shown],
        inputs=dict(islice(table.rows(), shown + len(verdicts.problems[:shown]))),
        notes=table.notes,
        file=_as_file(verdicts_csv(VerdictTable(columns, tuple(problems)))),
    )


def _as_file(content: bytes) -> tuple[str, bytes]:
    """Name the file, and zip it if it is too large to send to a browser as it is."""
    if len(content) <= _LARGEST_PLAIN_BYTES:
        return "verdicts.csv", content
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("verdicts.csv", content)
    return "verdicts.zip", packed.getvalue()
