"""Split the lines below a table's header into cells, so that one bad line spoils no other."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from psrdash.io.tables.header import LONGEST_LINE, Header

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


def is_blank(line: str) -> bool:
    """Tell whether a line holds only separators, or is a rule or a code fence."""
    return not line.strip(' \t,;|"-:=+') or line.startswith("```")


def _is_remark(line: str) -> bool:
    """Tell whether a line is a comment or a spreadsheet's row of totals."""
    if line.lstrip().startswith("#"):
        return not _SPREADSHEET_ERROR.match(line)
    return bool(_SUMMARY.match(line[:40]))


def split_rows(
    lines: Sequence[str], header: Header, remarks: list[int]
) -> Iterator[Row | RowProblem]:
    """Yield each row's line number and cells, and add the lines of remarks to `remarks`."""
    index = header.index + 1
    while index < len(lines):
        line, number = lines[index], index + 1
        index += 1
        if is_blank(line) or line == lines[header.index]:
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


def width_problem(cells: Sequence[str], header: Header) -> str | None:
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
