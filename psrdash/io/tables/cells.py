"""From a table's cells to columns in their own units, with any error that stands in a cell."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from psrdash.errors import InputError
from psrdash.io.numbers import decimal_marks, sexagesimal
from psrdash.io.tables.header import Field, Header
from psrdash.io.tables.writer import unguarded
from psrdash.values.numerals import Written, read_written, to_number
from psrdash.values.specs import Number, quoted

_EMPTY = {"", "nan", "na", "n/a", "null", "none", "-", "--", "–", "—", "*", "?"}


@dataclass
class Converted:
    """Some rows by column, with the fault of each bad row and the cells that hold only a limit."""

    columns: dict[str, np.ndarray] = field(default_factory=dict)
    faults: dict[int, str] = field(default_factory=dict)
    limits: list[tuple[int, str]] = field(default_factory=list)


def doubtful_mark_of(rows: Sequence[Sequence[str]], header: Header) -> str:
    """Return the mark that may group thousands here, judging by the other numbers."""
    numeric = [each.position for each in header.fields if isinstance(each.column.spec, Number)]
    marks = decimal_marks(cells[position] for cells in rows for position in numeric)
    return "." if marks == {","} else ","


def converted(rows: Sequence[Sequence[str]], header: Header, doubtful: str) -> Converted:
    """Return the header's columns of some rows."""
    found = Converted()
    written = [
        _add_column(found, [cells[each.position] for cells in rows], each, doubtful)
        for each in header.fields
    ]
    for value, numbers in zip(header.fields, written, strict=True):
        errors = [each for each in header.fields if each.column.unit_of == value.column.name]
        for index, number in numbers.items():
            for error in errors:  # "2.07 ms" beside a bare "0.01" means 0.01 ms
                is_bare = to_number(rows[index][error.position]) is not None
                if number.factor and is_bare and not error.typed_unit:
                    found.columns[error.column.name][index] *= number.factor / error.factor
            if number.errors and value.column.errors:
                _add_errors(found, index, value, np.multiply(number.errors, _factor(number, value)))
    return found


def _add_column(found: Converted, cells: list[str], of: Field, doubtful: str) -> dict[int, Written]:
    """Convert a column at once where it is plain, and return the numbers that needed a look."""
    spec, written = of.column.spec, {}
    if isinstance(spec, Number):
        values = _plain_numbers(cells, doubtful) * of.factor
        low, high = spec.limits
        plain = (values >= low) & (values < high if spec.below_upper_limit else values <= high)
        plain &= np.isfinite(values) & (np.floor(values) == values if spec.integer else True)
    else:
        values, plain = np.full(len(cells), "", dtype=object), np.zeros(len(cells), dtype=bool)
    for index in np.flatnonzero(~plain).tolist():
        try:
            values[index], number = _value(cells[index].strip(), of, doubtful)
        except InputError as error:
            found.faults.setdefault(index, str(error))
            continue
        if number and number.bound:
            found.limits.append((index, of.column.name))
        elif number:
            written[index] = number
    found.columns[of.column.name] = values
    return written


def _add_errors(found: Converted, index: int, of: Field, errors: np.ndarray) -> None:
    stem, size = of.column.errors, len(found.columns[of.column.name])
    sides = [f"{stem}_err_minus", f"{stem}_err_plus"]
    given = (found.columns[name] for name in (f"{stem}_err", *sides) if name in found.columns)
    if any(not math.isnan(column[index]) for column in given):
        fault = f"{stem} has an error in its cell and in {stem}_err. Keep one."
        found.faults.setdefault(index, fault)
    for name, error in zip(sides, errors, strict=True):
        if name not in found.columns:
            found.columns[name] = np.full(size, np.nan)
        found.columns[name][index] = error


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


def _value(cell: str, of: Field, doubtful: str) -> tuple[Any, Written | None]:
    spec = of.column.spec
    if isinstance(spec, Number) and cell.casefold() not in _EMPTY:
        return _number(unguarded(cell), spec, of, doubtful)
    if not isinstance(spec, Number) and cell and cell != "*":
        return spec.check(" ".join(unguarded(cell).split())), None
    if of.column.required:
        raise InputError(f"{spec.label} ({of.column.name}) is empty. Fill it in.")
    return math.nan if isinstance(spec, Number) else "", None


def _number(cell: str, spec: Number, of: Field, doubtful: str) -> tuple[float, Written | None]:
    if of.column.sixtieths and (angle := sexagesimal(cell)) is not None:
        return spec.check(angle * of.column.sixtieths), None
    number = read_written(cell, spec.unit)
    if number is None:
        raise InputError(
            f"{spec.label} is {quoted(cell)}, which is not a number. It must be {spec.allowed}."
        )
    if number.bound:  # a value that is needed cannot be left empty
        is_empty = not (of.column.required or spec.limit_means_zero)
        return math.nan if is_empty else spec.check(cell), number
    value = number.value * _factor(number, of)
    if number.doubtful == doubtful and 1000 * value <= spec.limits[1]:
        raise InputError(
            f"{spec.label} is {quoted(cell)}, which could mean {number.value:g} or "
            f"{1000 * number.value:g}. Use one decimal mark throughout, "
            "and no mark between thousands."
        )
    return spec.check(value), number


def _factor(number: Written, of: Field) -> float:
    return number.factor or of.factor
