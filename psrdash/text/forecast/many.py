"""Many binaries as a table with notes: each row is checked alone, and a bad one stops no other."""

import io
import math
import sys
import zipfile
from array import array
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from psrdash.analysis.scenarios import density_for
from psrdash.errors import InputError
from psrdash.forecast.check import Forecast, check
from psrdash.forecast.many import VerdictTable
from psrdash.forecast.orientations import CompanionDensity
from psrdash.forecast.system import with_mass_function
from psrdash.io.tables.binaries import read_binaries, verdicts_csv
from psrdash.progress import Progress, silent
from psrdash.text.forecast.inputs import assumptions, check_inputs
from psrdash.values.scenario import Scenario

Row = tuple[int, Mapping[str, Any]]  # a line number, and values by the scenario's names for them

_OUTCOME = ("gamma1", "gamma2", "gamma3", "snr", "detected", "sigma_toa_us", "sigma_mp", "sigma_mc",
            "sigma_mtot", "precision", "measurable", "chance_measurable")  # fmt: skip
_PUBLISHED = ("snr", "detected", "sigma_mp", "measurable")
_REPORT_EVERY = 200
_LARGEST_PLAIN_BYTES = 20_000_000


@dataclass(frozen=True)
class RowResult:
    """A row's forecast, or else what is wrong with it."""

    line: int
    forecast: Forecast | None = None
    error: str | None = None


class VerdictColumns:
    """Gathers results into a `VerdictTable`, in packed arrays since there may be a million."""

    def __init__(self) -> None:
        self._kinds = {name: type(cell) for name, cell in verdict_row(0, check(Scenario())).items()}
        self._cells: dict[str, Any] = {
            name: [] if kind is str else array("d") for name, kind in self._kinds.items()
        }
        self._problems: list[tuple[int, str]] = []

    def add(self, result: RowResult) -> None:
        """Append a row, or its fault."""
        if result.forecast is None:
            self._problems.append((result.line, str(result.error)))
            return
        for name, cell in verdict_row(result.line, result.forecast).items():
            self._cells[name].append(sys.intern(cell) if isinstance(cell, str) else cell)

    def table(self) -> VerdictTable:
        """Return what has been gathered."""
        columns = {
            name: np.array(self._cells[name], object if kind is str else kind)
            for name, kind in self._kinds.items()
        }
        return VerdictTable(columns, tuple(self._problems))


def check_rows(
    rows: Iterable[Row],
    base: Scenario,
    density: CompanionDensity | None = None,
    engine: str = "fast",
    method: str | None = None,
) -> Iterator[RowResult]:
    """Check each row, with what it does not give taken from `base`.

    All the rows have one method, so that they can be compared: "refined", unless another is given.
    """
    for line, values in rows:
        try:
            forecast = check_inputs(base, values, density, engine, method or "refined")
        except InputError as error:
            yield RowResult(line, error=str(error))
        else:
            notes = assumptions(forecast.scenario, values) + forecast.input_notes
            yield RowResult(line, replace(forecast, input_notes=notes))


def system_values(forecast: Forecast) -> dict[str, float]:
    """Return the binary as it was given, with whatever follows from the rest filled in."""
    given = with_mass_function(forecast.scenario)[0]
    return {**vars(given), "phase": forecast.binary.phase, "a1_ls": forecast.a1_ls}


def verdict_row(line: int, forecast: Forecast) -> dict[str, Any]:
    """Return a forecast as one flat row: the verdict's method first, and NaN for no value."""
    outcome = forecast.outcome
    figures = {name: getattr(outcome, name) for name in _OUTCOME}
    return {
        "line": line,
        "name": forecast.scenario.source.name,
        **system_values(forecast),
        **{name: math.nan if value is None else value for name, value in figures.items()},
        "hours": forecast.hours,
        **{f"published_{name}": getattr(forecast.published, name) for name in _PUBLISHED},
        "notes": " ".join(forecast.notes),
        "method": forecast.method,
        "visible": "" if forecast.visible is None else str(forecast.visible),
        "median_precision": outcome.spread[1] if outcome.spread else math.nan,
    }


def verdict_table(
    rows: Iterable[Row],
    total: int,
    base: Scenario,
    density: CompanionDensity | None = None,
    progress: Progress = silent,
    method: str | None = None,
) -> VerdictTable:
    """Check `total` rows, and gather their `verdict_row`s into columns."""
    gathered = VerdictColumns()
    for done, result in enumerate(check_rows(rows, base, density, method=method)):
        if done % _REPORT_EVERY == 0:
            progress(done / total, f"{done:,} of {total:,} binaries")
        gathered.add(result)
    return gathered.table()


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


def check_table(
    content: bytes,
    name: str,
    base: Scenario,
    shown: int,
    progress: Progress = silent,
    method: str | None = None,
) -> CheckedTable:
    """Check every row of a CSV file under `base`, keeping the first `shown` for a page."""
    progress(0.0, "Reading the table")
    table = read_binaries(content, name)
    verdicts = verdict_table(table.rows(), len(table), base, density_for(base), progress, method)
    problems = sorted([*((bad.line, bad.error) for bad in table.problems), *verdicts.problems])
    columns = verdicts.columns
    chance = columns["chance_measurable"]
    is_weighed = np.where(np.isnan(chance), columns["measurable"], chance >= 0.5)
    first = zip(*(values[:shown].tolist() for values in columns.values()), strict=True)
    return CheckedTable(
        base=base,
        good=len(columns["line"]),
        bad=len(problems),
        detected=int(columns["detected"].sum()),
        selected=int((columns["detected"] & is_weighed).sum()),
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
