"""Read a table as people type it and spreadsheets save it. A bad row stops no other."""

import csv
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np

from psrdash.errors import InputError
from psrdash.io.files import Content, decode, loaded
from psrdash.io.tables.cells import converted, doubtful_mark_of
from psrdash.io.tables.frames import TableSource, csv_and_units
from psrdash.io.tables.header import LONGEST_LINE, Column, Header, find_header
from psrdash.io.tables.writer import FORMAT_COLUMN, unguarded
from psrdash.results import Result
from psrdash.values.limits import MAX_TABLE_ROWS
from psrdash.values.numerals import to_number
from psrdash.values.specs import quoted
from psrdash.values.units import table_of

MAX_TABLE_BYTES = 300_000_000  # of a file read from its path: 10⁶ rows of 15 full doubles
_CHUNK_ROWS = 5000  # cells are Python strings only while their chunk is converted
_MOST_OTHERS = 50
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
    """The good rows of a table by column, with NaN or "" for an empty cell, and the bad ones.

    Attributes:
        others: the text in the columns that were not used, by heading, if it was asked for.
    """

    columns: dict[str, np.ndarray]
    lines: np.ndarray
    problems: tuple[RowProblem, ...] = ()
    ignored: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    others: dict[str, np.ndarray] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(self.lines)

    def column(self, name: str) -> np.ndarray:
        """Return a column of numbers, which is all NaN if the table lacks it."""
        return self.columns.get(name, np.broadcast_to(np.nan, len(self)))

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
    keep_others: bool = False,
) -> CsvTable:
    """Return the wanted columns in their own units, each value checked against its range.

    A file that `to_csv` wrote is refused when its format is newer than `version`.
    """
    content, name = loaded(content, name, MAX_TABLE_BYTES)
    lines, header = _lines_and_header(content, columns, name, max_rows)
    if sum(not _is_blank(line) for line in islice(lines, header.index + 1, None)) > max_rows:
        raise _too_many_rows(name, max_rows)
    header, repeated = _with_first_rows(lines, header, name, version)
    kept = dict(islice(header.others.items(), _MOST_OTHERS)) if keep_others else {}
    remarks: list[int] = []
    problems: list[RowProblem] = []
    rows = _aligned(_split_rows(lines, header, remarks, repeated), header, problems)
    limits: list[str] = []
    chunks, doubtful = [], ""
    while chunk := list(islice(rows, _CHUNK_ROWS)):
        doubtful = doubtful or doubtful_mark_of([cells for _, cells in chunk], header)
        chunks.append(_good_rows(chunk, header, doubtful, kept, problems, limits))
    if not chunks and not problems:
        raise InputError(f"{name} has a header and no rows. Add a row below the header.")
    chunks = chunks or [_good_rows([], header, "", kept, problems, limits)]
    names = dict.fromkeys(name for chunk in chunks for name in chunk.columns)
    return CsvTable(
        {key: np.concatenate([chunk.column(key) for chunk in chunks]) for key in names},
        np.concatenate([chunk.lines for chunk in chunks]),
        tuple(sorted(problems, key=lambda problem: problem.line)),
        header.ignored,
        _notes(header, remarks, limits),
        {key: np.concatenate([chunk.others[key] for chunk in chunks]) for key in chunks[0].others},
    )


def _with_first_rows(
    lines: Sequence[str], header: Header, name: str, version: int
) -> tuple[Header, set[str]]:
    """Return the header as a row of units and the first row complete it, and its own lines."""
    own_lines = {lines[header.index]}
    below = (at for at in range(header.index + 1, len(lines)) if not _is_blank(lines[at]))
    if (index := next(below, None)) and (with_units := header.with_units(lines, index)):
        header = with_units
        own_lines.add(lines[index])
    first = next(_split_rows(lines, header, [], own_lines), None)
    if isinstance(first, tuple):
        cells = first[1]
        _check_version(header, cells, name, version)
        has_one_more = header.separator == " " and len(cells) == len(header.headings) + 1
        if has_one_more and cells[0] == "1" and lines[header.index].lstrip().startswith("#"):
            header = header.numbered()  # as the ATNF catalogue prints its tables
    return header, own_lines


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


def _notes(header: Header, remarks: Sequence[int], limits: Sequence[str]) -> tuple[str, ...]:
    notes = []
    if header.ignored:
        notes.append(f"Columns not used: {_some([quoted(text) for text in header.ignored])}.")
    if remarks:
        notes.append(f"Lines skipped as comments or totals: {_some(remarks)}.")
    if limits:
        notes.append(f"A limit is no value, and for the eccentricity means 0: {_some(limits)}.")
    return tuple(notes)


def _some(items: Sequence[object], most: int = 10) -> str:
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + rest


def _aligned(
    rows: Iterator[Row | RowProblem], header: Header, problems: list[RowProblem]
) -> Iterator[Row]:
    """Yield each row that lines up with the header."""
    width = len(header.headings)
    for row in rows:
        if isinstance(row, RowProblem):
            problems.append(row)
        elif len(row[1]) != width and (error := _width_problem(row[1], header)):
            problems.append(RowProblem(row[0], error))
        else:
            yield row


def _good_rows(
    rows: Sequence[Row],
    header: Header,
    doubtful: str,
    kept: dict[int, str],
    problems: list[RowProblem],
    limits: list[str],
) -> CsvTable:
    """Convert some rows, adding their faults to `problems` and their bounds to `limits`."""
    found = converted([cells for _, cells in rows], header, doubtful)
    problems.extend(RowProblem(rows[index][0], error) for index, error in found.faults.items())
    limits.extend(f"{name} on line {rows[index][0]}" for index, name in found.limits)
    good = [index for index in range(len(rows)) if index not in found.faults]
    others = {
        heading: np.array(
            [unguarded("".join(rows[k][1][at : at + 1]).strip()) for k in good], object
        )
        for at, heading in kept.items()
    }
    columns = {name: values[good] for name, values in found.columns.items()}
    return CsvTable(columns, np.array([rows[k][0] for k in good], dtype=int), others=others)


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
    lines: Sequence[str], header: Header, remarks: list[int], repeated: set[str]
) -> Iterator[Row | RowProblem]:
    """Yield each row's line number and cells, and add the lines of remarks to `remarks`."""
    index = header.index + 1
    while index < len(lines):
        line, number = lines[index], index + 1
        index += 1
        if _is_blank(line) or line in repeated:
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
    width, needed = len(header.headings), max((f.position + 1 for f in header.fields), default=0)
    count = f"The row has {len(cells)} cells and the header has {width}."
    if len(cells) < needed or (header.separator == " " and len(cells) < width):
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
