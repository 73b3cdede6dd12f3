"""Read a table as people type it and spreadsheets save it. A bad row stops no other."""

import csv
import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

import numpy as np

from psrdash.errors import InputError
from psrdash.io.files import Content, decode, loaded
from psrdash.io.numbers import decimal_marks, doubtful_mark, to_number, unit_factor
from psrdash.io.tables.frames import TableSource, csv_and_units
from psrdash.io.tables.header import LONGEST_LINE, Column, Field, Header, find_header
from psrdash.io.tables.writer import FORMAT_COLUMN, unguarded
from psrdash.results import Result
from psrdash.values.limits import MAX_TABLE_ROWS
from psrdash.values.specs import Number, quoted
from psrdash.values.units import table_of

MAX_TABLE_BYTES = 300_000_000  # of a file read from its path: 10⁶ rows of 15 full doubles
_CHUNK_ROWS = 5000  # cells are Python strings only while their chunk is converted
_EMPTY = {"", "nan", "na", "n/a", "null", "none", "-", "--", "–", "—", "*", "?"}
_WITH_UNIT = re.compile(r"(.{0,100}[\d.]) ?([^\d.,]{1,20})")
_LINES_IN_A_CELL = 20
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|[A-Z/0]+!)")
_SUMMARY = re.compile(
    r"[\W_]*(grand total|totals?|sum|mean|average)\s*:?\"?\s*([,;\t|]|\s\d)", re.I
)

Row = tuple[int, list[str]]  # the line at which it starts, and its cells


@dataclass(frozen=True)
class RowProblem:
    """Why the row that starts at a line of the file cannot be used."""

    line: int
    error: str


@dataclass(frozen=True)
class CsvTable(Result):
    """The good rows of a table by column, with NaN or "" for an empty cell, and the bad ones."""

    columns: dict[str, np.ndarray]
    lines: np.ndarray
    problems: tuple[RowProblem, ...] = ()
    ignored: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.lines)

    def rows(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """Yield each good row's line number and its cells, leaving out the empty ones."""
        for index, line in enumerate(self.lines.tolist()):
            cells = ((name, values.item(index)) for name, values in self.columns.items())
            yield line, {name: value for name, value in cells if not _is_empty(value)}

    def to_table(self) -> Any:
        """Return the good rows as an astropy table, with units."""
        return table_of({"line": self.lines, **self.columns})


def read_table(
    content: TableSource,
    columns: Sequence[Column],
    name: str = "The table",
    *,
    max_rows: int = MAX_TABLE_ROWS,
    version: int = 1,
    rewrite: Callable[[Row, Header], Row] = lambda row, _: row,
) -> CsvTable:
    """Return the wanted columns in their own units, each value checked against its range.

    A file that `to_csv` wrote is refused when its format is newer than `version`. `rewrite` may
    change each row's cells before they are read.
    """
    content, name = loaded(content, name, MAX_TABLE_BYTES)
    lines, header = _lines_and_header(content, columns, name, max_rows)
    if sum(not _is_blank(line) for line in islice(lines, header.index + 1, None)) > max_rows:
        raise _too_many_rows(name, max_rows)
    remarks: list[int] = []
    rows = _split_rows(lines, header, remarks)
    first = list(islice(rows, 1))
    if first and isinstance(first[0], tuple):
        _check_version(header, first[0][1], name, version)
        if with_units := header.with_units(first[0][1]):
            header, first = with_units, []
    problems: list[RowProblem] = []
    rows = (rewrite(r, header) if isinstance(r, tuple) else r for r in chain(first, rows))
    chunks = list(_converted(_aligned(rows, header, problems), header, problems))
    if not chunks and not problems:
        raise InputError(f"{name} has a header and no rows. Add a row below the header.")
    chunks = chunks or [_convert([], header, "", problems)]
    return CsvTable(
        {
            key: np.concatenate([chunk.columns[key] for chunk in chunks])
            for key in chunks[0].columns
        },
        np.concatenate([chunk.lines for chunk in chunks]),
        tuple(sorted(problems, key=lambda problem: problem.line)),
        header.ignored,
        _notes(header, remarks),
    )


def _lines_and_header(
    content: TableSource, columns: Sequence[Column], name: str, max_rows: int
) -> tuple[list[str], Header]:
    units: dict[int, Any] = {}
    if not isinstance(content, Content):
        content, units = csv_and_units(content, name)
    text = decode(content, name)
    if text.count("\n") > 2 * max(max_rows, MAX_TABLE_ROWS) + 1000:  # even if half are blank
        raise _too_many_rows(name, max_rows)
    lines = text.split("\n")
    return lines, find_header(lines, columns, name).in_units(units)


def _too_many_rows(name: str, max_rows: int) -> InputError:
    return InputError(f"{name} has more than the limit of {max_rows:,} rows. Split it into parts.")


def _check_version(header: Header, cells: Sequence[str], name: str, version: int) -> None:
    stamp = dict(zip(header.headings, cells, strict=False)).get(FORMAT_COLUMN, "")
    found = to_number(stamp.rpartition("/")[2])
    if found is not None and found > version:
        raise InputError(
            f"{name} has format version {found:g}, and this psrdash reads up to {version}. "
            "Upgrade psrdash to open it."
        )


def _notes(header: Header, remarks: Sequence[int]) -> tuple[str, ...]:
    notes = []
    if header.ignored:
        notes.append(f"Columns not used: {_some([quoted(text) for text in header.ignored])}.")
    if remarks:
        notes.append(f"Lines skipped as comments or totals: {_some(remarks)}.")
    return tuple(notes)


def _some(items: Sequence[object], most: int = 10) -> str:
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + rest


def _aligned(
    rows: Iterator[Row | RowProblem], header: Header, problems: list[RowProblem]
) -> Iterator[Row]:
    """Yield the wanted cells of each row that lines up with the header."""
    positions, width = [field.position for field in header.fields], len(header.headings)
    for row in rows:
        if isinstance(row, RowProblem):
            problems.append(row)
        elif len(row[1]) != width and (error := _width_problem(row[1], header)):
            problems.append(RowProblem(row[0], error))
        else:
            yield row[0], [row[1][position] for position in positions]


def _converted(
    rows: Iterator[Row], header: Header, problems: list[RowProblem]
) -> Iterator[CsvTable]:
    doubtful = None
    while chunk := list(islice(rows, _CHUNK_ROWS)):
        doubtful = doubtful or _doubtful_mark(chunk, header)
        yield _convert(chunk, header, doubtful, problems)


def _doubtful_mark(rows: Sequence[Row], header: Header) -> str:
    """Return the mark that may group thousands here, judging by the other numbers."""
    numeric = [k for k, field in enumerate(header.fields) if isinstance(field.column.spec, Number)]
    marks = decimal_marks(cells[k] for _, cells in rows for k in numeric)
    return "." if marks == {","} else ","


def _convert(
    rows: Sequence[Row], header: Header, doubtful: str, problems: list[RowProblem]
) -> CsvTable:
    errors: dict[int, str] = {}
    columns = {
        field.column.name: _column([cells[k] for _, cells in rows], field, doubtful, errors)
        for k, field in enumerate(header.fields)
    }
    problems.extend(RowProblem(rows[index][0], error) for index, error in errors.items())
    good = np.ones(len(rows), dtype=bool)
    good[list(errors)] = False
    lines = np.array([line for line, _ in rows], dtype=int)
    return CsvTable({name: values[good] for name, values in columns.items()}, lines[good])


def _column(cells: list[str], field: Field, doubtful: str, errors: dict[int, str]) -> np.ndarray:
    """Convert a column at once where it is plain, and cell by cell where it is not."""
    spec = field.column.spec
    if isinstance(spec, Number):
        values = _plain_numbers(cells, doubtful) * field.factor
        low, high = spec.limits
        plain = (values >= low) & (values < high if spec.below_upper_limit else values <= high)
        plain &= np.isfinite(values) & (np.floor(values) == values if spec.integer else True)
    else:
        values, plain = np.full(len(cells), "", dtype=object), np.zeros(len(cells), dtype=bool)
    for index in np.flatnonzero(~plain).tolist():
        try:
            values[index] = _value(cells[index].strip(), field, doubtful)
        except InputError as error:
            errors.setdefault(index, str(error))
    return values


def _plain_numbers(cells: list[str], doubtful: str) -> np.ndarray:
    """Return the numbers that Python reads as they stand, and NaN for those that need a look."""
    if doubtful == ".":
        cells = ["" if "." in cell else cell.replace(",", ".") for cell in cells]
    return np.fromiter(map(_float_or_nan, cells), float, len(cells))


def _float_or_nan(cell: str) -> float:
    try:
        return float(cell) if cell and "_" not in cell else math.nan
    except ValueError:
        return math.nan


def _value(cell: str, field: Field, doubtful: str) -> Any:
    spec = field.column.spec
    if isinstance(spec, Number) and cell.casefold() not in _EMPTY:
        return _number(cell, spec, field, doubtful)
    if not isinstance(spec, Number) and cell:
        return spec.check(" ".join(unguarded(cell).split()))
    if field.column.required:
        raise InputError(f"{spec.label} ({field.column.name}) is empty. Fill it in.")
    return math.nan if isinstance(spec, Number) else ""


def _number(cell: str, spec: Number, field: Field, doubtful: str) -> float:
    digits, factor = cell, field.factor
    if (parts := _WITH_UNIT.fullmatch(cell)) and parts[2].strip("-"):
        typed = unit_factor(parts[2], field.column.unit)
        digits, factor = (parts[1], typed) if typed else (cell, factor)
    number = to_number(digits)
    if number is None:
        raise InputError(
            f"{spec.label} is {quoted(cell)}, which is not a number. It must be {spec.allowed}."
        )
    if doubtful_mark(digits) == doubtful and 1000 * number * factor <= spec.limits[1]:
        raise InputError(
            f"{spec.label} is {quoted(cell)}, which could mean {number:g} or {1000 * number:g}. "
            "Use one decimal mark throughout, and no mark between thousands."
        )
    return spec.check(number * factor)


def _is_empty(value: Any) -> bool:
    return value == "" or (isinstance(value, float) and math.isnan(value))


def _is_blank(line: str) -> bool:
    """Tell whether a line holds only separators, or is a rule or a code fence."""
    return not line.strip(' \t,;|"-:=+') or line.startswith("```")


def _is_remark(line: str) -> bool:
    """Tell whether a line is a comment or a spreadsheet's row of totals."""
    if line.lstrip().startswith("#"):
        return not _SPREADSHEET_ERROR.match(line)
    return bool(_SUMMARY.match(line[:40]))


def _split_rows(
    lines: Sequence[str], header: Header, remarks: list[int]
) -> Iterator[Row | RowProblem]:
    """Yield each row's line number and cells, and add the lines of remarks to `remarks`."""
    index = header.index + 1
    while index < len(lines):
        line, number = lines[index], index + 1
        index += 1
        if _is_blank(line) or line == lines[header.index]:
            continue
        if _is_remark(line):
            remarks.append(number)
        elif len(line) > LONGEST_LINE:
            yield RowProblem(number, f"The line is longer than {LONGEST_LINE:,} characters.")
        elif row := _split(lines, number - 1, header.separator):
            cells, lines_used = row
            index += lines_used - 1
            yield number, cells
        else:
            yield RowProblem(number, "A quotation mark is never closed. Close it or remove it.")


def _width_problem(cells: Sequence[str], header: Header) -> str | None:
    """Say why a row's cells do not line up with the headings, if they do not."""
    width, needed = len(header.headings), header.fields[-1].position + 1
    count = f"The row has {len(cells)} cells and the header has {width}."
    if len(cells) < needed:
        return f"{count} Keep the separator of every empty cell."
    if any(cell.strip() for cell in cells[width:]):
        return f"{count} Put quotation marks around a cell with {header.separator!r} in it."
    return None


def _split(lines: Sequence[str], start: int, separator: str) -> tuple[list[str], int] | None:
    """Return the cells of the row that starts at a line, and how many lines it takes."""
    closed = lines[start].count('"') % 2 == 0
    if closed:
        line = lines[start].replace("\t", " ") if separator == " " else lines[start]
        source = [line.strip(" ")]
    else:
        source = [line + "\n" for line in lines[start : start + 1 + _LINES_IN_A_CELL]]
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True, strict=not closed)
    try:
        return next(reader), reader.line_num
    except csv.Error:
        return None
