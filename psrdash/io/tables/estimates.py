"""Tables whose cells hold a value with its error, as in 1.35(5), 1.35 ± 0.05 or 2.07(1) ms.

The table reader takes one number from a cell. So the errors are lifted out of the text before it
is read, which leaves units, ranges and decimal marks to that reader.
"""

import csv
import io
import re
from collections.abc import Sequence
from itertools import islice

from psrdash.errors import InputError
from psrdash.io.estimates import read_estimate
from psrdash.io.numbers import to_number, unit_factor
from psrdash.io.tables.header import Column, Field, Header, find_header
from psrdash.io.tables.rows import split_rows
from psrdash.values.limits import MAX_TABLE_ROWS
from psrdash.values.specs import Number

# One row's errors below and above, by the column of their value and in that column's unit.
CellErrors = dict[str, tuple[float, float]]

_LONGEST_CELL = 200
_ENDS_IN_UNIT = re.compile(r"(.*[\d.)⁰¹²³⁴-⁹]) ?([^\W\d][^\d.,]*)")


def lift_errors(
    text: str, columns: Sequence[Column], name: str, max_rows: int
) -> tuple[str, dict[int, CellErrors]]:
    """Return the table with the values alone in their cells, and the errors by line number."""
    lines = text.split("\n", MAX_TABLE_ROWS)
    header, lifted = find_header(lines, columns, name), {}
    # One more for a row of units. The reader refuses a longer table.
    rows = list(islice(split_rows(lines, header, []), max_rows + 1))
    if rows and isinstance(rows[0], tuple):
        header = header.with_units(rows[0][1]) or header
    for line, typed in (row for row in rows if isinstance(row, tuple)):
        cells, lifted[line] = _lift_from_row(typed, header)
        if cells != typed:
            rewritten = _joined(cells, header.separator).split("\n")
            lines[line - 1 : line - 1 + len(rewritten)] = rewritten
    return "\n".join(lines), lifted


def _lift_from_row(typed: list[str], header: Header) -> tuple[list[str], CellErrors]:
    cells, errors = list(typed), {}
    fields = [field for field in header.fields if _holds_a_number(field, typed)]
    for field in fields:
        if field.column.unit_of:
            continue
        digits, unit = _without_unit(typed[field.position].strip(), field.column)
        for error in fields:  # "2.07 ms" beside a bare "0.01" means 0.01 ms
            shares_unit = error.column.unit_of == field.column.name and not error.typed_unit
            if unit and shares_unit and to_number(typed[error.position]) is not None:
                cells[error.position] = f"{typed[error.position].strip()} {unit}"
        if to_number(digits) is not None:
            continue
        try:
            estimate = read_estimate(digits, field.column.name)
        except InputError:  # the reader says what is wrong with the cell
            continue
        value = repr(estimate.value).replace(".", "," if "," in digits else ".")
        cells[field.position] = value + unit
        factor = (unit and unit_factor(unit, field.column.unit)) or field.factor
        errors[field.column.name] = factor * estimate.minus, factor * estimate.plus
    return cells, errors


def _holds_a_number(field: Field, cells: Sequence[str]) -> bool:
    present = field.position < len(cells) and 0 < len(cells[field.position]) <= _LONGEST_CELL
    return present and isinstance(field.column.spec, Number)


def _without_unit(cell: str, column: Column) -> tuple[str, str]:
    parts = _ENDS_IN_UNIT.fullmatch(cell)
    return (parts[1], parts[2]) if parts and unit_factor(parts[2], column.unit) else (cell, "")


def _joined(cells: Sequence[str], separator: str) -> str:
    row = io.StringIO()
    csv.writer(row, delimiter=separator, lineterminator="", quoting=csv.QUOTE_ALL).writerow(cells)
    return row.getvalue()
