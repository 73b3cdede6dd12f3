"""The user's own pulsars: read from a par file or a table, and saved as a table that loads again.

A table has one pulsar to a row. A value's error is in `<name>_err`, or in `<name>_err_minus` and
`<name>_err_plus`, or in its own cell, as in 1.35(5).
"""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

from psrdash.errors import InputError
from psrdash.io.estimates import read_estimate
from psrdash.io.files import Content, check_size, decode, loaded
from psrdash.io.numbers import to_number, unit_factor
from psrdash.io.par.pulsar import pulsar_of_par
from psrdash.io.par.reader import read_par
from psrdash.io.tables.binaries import BINARY_COLUMNS
from psrdash.io.tables.frames import TableSource
from psrdash.io.tables.header import Column, Header
from psrdash.io.tables.reader import Row, RowProblem, read_table
from psrdash.io.tables.writer import to_csv
from psrdash.masses.measurement import NOTE, REFERENCE, Estimate, Measurement
from psrdash.masses.parameters import PARAMETERS
from psrdash.population.model.sample import MAX_PULSARS
from psrdash.pulsars import record as described
from psrdash.pulsars.identity import Register
from psrdash.pulsars.names import name_key
from psrdash.pulsars.record import Pulsar
from psrdash.results import Result
from psrdash.values.binary import COMPANION_MASS, PULSAR_MASS
from psrdash.values.limits import MAX_UPLOAD_BYTES
from psrdash.values.specs import Number, Text, specs
from psrdash.values.units import table_of

PAR_SUFFIXES = {".par", ".eph"}
_FORMAT, _VERSION = "pulsars", 1
_SPIN_LINE = re.compile(r"^[ \t]*[FP]0[ \t=:]+[\d.]", re.IGNORECASE | re.MULTILINE)

_ORBIT = ("name", "ps_s", "pb_days", "a1_ls", "ecc")
_PLACE = ("ra_deg", "dec_deg", "cluster")
_PLAIN = (*_ORBIT, "system_type", "reference", "note", "a1_provenance", *_PLACE)
_ABOUT_MEASUREMENT = ("provenance", "reference", "note")
_REPORTED = {"mp": PULSAR_MASS, "mc": COMPANION_MASS}
_ALIASES = {
    "ps_s": ("p",),
    "m2": ("r",),
    "sini": ("s",),
    "stig": ("stigma", "varsigma", "ς"),
    "gamma": ("γ",),
}
_LONGEST_CELL = 200
_ENDS_IN_UNIT = re.compile(r"(.*[\d.)⁰¹²³⁴-⁹]) ?([^\W\d][^\d.,]*)")

# One row's errors below and above, by the column of their value and in that column's unit.
CellErrors = dict[str, tuple[float, float]]


@dataclass(frozen=True)
class Reading(Result):
    """The pulsars in a file, the rows that could not be used, and remarks on what was read."""

    pulsars: tuple[Pulsar, ...]
    problems: tuple[RowProblem, ...] = ()
    notes: tuple[str, ...] = ()

    def to_table(self) -> Any:
        """Return the pulsars as an astropy table with units, which `read_pulsars` reads again."""
        units = {column.name: column.unit for column in _columns()}
        return table_of(_by_column(self.pulsars), **units)


def read_pulsars(
    content: TableSource, name: str = "The sample", *, use_pbdot: bool = False
) -> Reading:
    """Read pulsars with their post-Keplerian measurements, to weigh them or add them to a fit.

    A table needs the columns name, ps_s, pb_days, a1_ls and ecc. It may have omdot, gamma, pbdot,
    m2, sini, h3 and stig, each with its 1σ error in `<name>_err` or in its cell, as in 1.35(5).

    Args:
        content: a par file or a CSV table, as its path, bytes or text; or an astropy table, a
            pandas DataFrame or a dict of columns. Units are converted.
        name: what messages call the content. A path goes by its own name.
        use_pbdot: count a par file's PBDOT, which must then be free of kinematic terms.

    Returns:
        The good rows as `pulsars`, the bad ones as `problems`, and `notes` on what was left out.

    Example:
        >>> import psrdash
        >>> table = "name,ps_s,pb (h),a1_ls,ecc,m2\\nA,0.0126,12,3.72,0,0.78(4)"
        >>> (pulsar,) = psrdash.read_pulsars(table).pulsars
        >>> pulsar.pb_days, pulsar.measurement("m2").err_plus
        (0.5, 0.04)
    """
    content, name = loaded(content, name, MAX_UPLOAD_BYTES)
    if isinstance(content, Content):
        check_size(content, name, MAX_UPLOAD_BYTES)
        text, path = decode(content, name), PurePath(name)
        if path.suffix.lower() in PAR_SUFFIXES or _SPIN_LINE.search(text):
            pulsar, notes = pulsar_of_par(read_par(content, name), path.stem, use_pbdot=use_pbdot)
            return Reading((pulsar,), notes=notes)
    return _read_rows(content, name)


def _read_rows(content: TableSource, name: str) -> Reading:
    errors: dict[int, CellErrors] = {}

    def values_alone(row: Row, header: Header) -> Row:
        line, cells = row
        values, errors[line] = _lift_errors(cells, header)
        return line, values

    table = read_table(
        content, _columns(), name, max_rows=MAX_PULSARS, version=_VERSION, rewrite=values_alone
    )
    pulsars: dict[str, Pulsar] = {}
    problems = list(table.problems)
    for line, row in table.rows():
        try:
            pulsar = _pulsar_of_row(_with_lifted_errors(row, errors[line]))
            if pulsars.setdefault(name_key(pulsar.name), pulsar) is not pulsar:
                raise InputError(f"{pulsar.name} is in an earlier row too. Keep one of the two.")
        except InputError as error:
            problems.append(RowProblem(line, str(error)))
    problems.sort(key=lambda problem: problem.line)
    return Reading(tuple(pulsars.values()), tuple(problems), table.notes)


def read_sample(content: TableSource, name: str = "The sample") -> tuple[Pulsar, ...]:
    """Read a par file or a table, all of whose rows must be good."""
    reading = read_pulsars(content, name)
    for problem in reading.problems:
        raise InputError(f"{name}, line {problem.line}: {problem.error}")
    return reading.pulsars


def sample_csv(pulsars: Iterable[Pulsar]) -> bytes:
    """Return pulsars as a table from which `read_sample` gives them back."""
    return to_csv(_by_column(pulsars), _FORMAT, _VERSION)


def _by_column(pulsars: Iterable[Pulsar]) -> dict[str, list]:
    rows = [_row_of_pulsar(pulsar) for pulsar in pulsars]
    used = {name for row in rows for name, value in row.items() if value != ""}
    return {
        c.name: [row.get(c.name, math.nan if isinstance(c.spec, Number) else "") for row in rows]
        for c in _columns()
        if c.required or c.name in used
    }


def merged(own: Iterable[Pulsar], added: Iterable[Pulsar]) -> tuple[Pulsar, ...]:
    """Return a sample with more pulsars, each in the place of any older record of it."""
    added = tuple(added)
    newer = Register(added)
    sample = {name_key(pulsar.name): pulsar for pulsar in own}
    for key, older in list(sample.items()):
        if (match := newer.match(older)) and name_key(match.name) != key:
            del sample[key]
    sample |= {name_key(pulsar.name): pulsar for pulsar in added}
    if len(sample) > MAX_PULSARS:
        raise InputError(
            f"That would make {len(sample):,} pulsars of your own, and the limit is "
            f"{MAX_PULSARS:,}. Remove some first."
        )
    return tuple(sample.values())


def _pulsar_of_row(row: Mapping[str, Any]) -> Pulsar:
    """Return the pulsar in a table's row, given without its empty cells."""
    for name in _ORBIT:
        if name not in row:
            raise InputError(f"{specs(Pulsar)[name].label} is empty. Fill it in.")
    measurements = []
    for name, parameter in PARAMETERS.items():
        if numbers := _with_errors(row, name, name, parameter.label):
            about = {k: row[f"{name}_{k}"] for k in _ABOUT_MEASUREMENT if f"{name}_{k}" in row}
            measurements.append(Measurement(name, *numbers, **about))
    fields = {name: row[name] for name in _PLAIN if name in row}
    for mass in _REPORTED:
        if numbers := _with_errors(row, f"{mass}_reported", mass, f"The reported {mass}"):
            fields[f"{mass}_reported"] = reported_mass(mass, Estimate(*numbers))
    fields["aliases"] = tuple(filter(None, row.get("aliases", "").split(";")))
    return Pulsar(**fields, measurements=tuple(measurements))


def reported_mass(mass: str, given: Estimate) -> Estimate:
    """Return a reported "mp" or "mc", or raise an error if it is out of range."""
    quantity = _REPORTED[mass]
    error = replace(quantity, label=f"The error of the reported {mass}", limits=(1e-9, 100))
    return Estimate(quantity.check(given.value), error.check(given.minus), error.check(given.plus))


def _row_of_pulsar(pulsar: Pulsar) -> dict[str, Any]:
    row = {name: getattr(pulsar, name) for name in _PLAIN if getattr(pulsar, name) is not None}
    row["aliases"] = ";".join(pulsar.aliases)
    for mass in _REPORTED:
        if reported := getattr(pulsar, f"{mass}_reported"):
            row |= {f"{mass}_reported": reported.value, **_error_cells(mass, reported)}
    for each in pulsar.measurements:
        row |= {each.parameter: each.value, **_error_cells(each.parameter, each.estimate)}
        row |= {f"{each.parameter}_{key}": getattr(each, key) for key in _ABOUT_MEASUREMENT}
    return row


def _lift_errors(typed: list[str], header: Header) -> tuple[list[str], CellErrors]:
    """Split cells such as 2.07(1) ms, leaving a value for the table reader to convert and check."""
    cells, errors = list(typed), {}
    texts = {at: cell.strip() for at, cell in enumerate(typed) if 0 < len(cell) <= _LONGEST_CELL}
    fields = [f for f in header.fields if f.position in texts and isinstance(f.column.spec, Number)]
    for field in (each for each in fields if not each.column.unit_of):
        digits, unit = _without_unit(texts[field.position], field.column)
        for error in fields:  # "2.07 ms" beside a bare "0.01" means 0.01 ms
            shares_unit = error.column.unit_of == field.column.name and not error.typed_unit
            if unit and shares_unit and to_number(texts[error.position]) is not None:
                cells[error.position] = f"{texts[error.position]} {unit}"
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


def _without_unit(cell: str, column: Column) -> tuple[str, str]:
    parts = _ENDS_IN_UNIT.fullmatch(cell)
    return (parts[1], parts[2]) if parts and unit_factor(parts[2], column.unit) else (cell, "")


def _with_lifted_errors(row: Mapping[str, Any], errors: CellErrors) -> dict[str, Any]:
    """Put errors that stood beside their values into their own columns. The orbit's go unused."""
    whole = dict(row)
    for name in sorted(errors.keys() - set(_ORBIT)):
        stem = name.removesuffix("_reported")
        if any(key.startswith(f"{stem}_err") for key in row):
            raise InputError(f"{stem} has an error in its cell and in {stem}_err. Keep one.")
        whole[f"{stem}_err_minus"], whole[f"{stem}_err_plus"] = errors[name]
    return whole


def _error_cells(stem: str, estimate: Estimate) -> dict[str, float]:
    if estimate.minus == estimate.plus:
        return {f"{stem}_err": estimate.plus}
    return {f"{stem}_err_minus": estimate.minus, f"{stem}_err_plus": estimate.plus}


def _with_errors(row: Mapping[str, Any], name: str, stem: str, label: str) -> tuple | None:
    both = row.get(f"{stem}_err")
    numbers = row.get(name), row.get(f"{stem}_err_minus", both), row.get(f"{stem}_err_plus", both)
    if numbers == (None, None, None):
        return None
    if numbers[0] is None:
        raise InputError(f"{label} has an error and no value ({name}). Give both or neither.")
    if None in numbers:
        raise InputError(f"{label} has no error ({stem}_err). Give its 1σ error, or leave it out.")
    return numbers


def _system_type(text: str) -> str:
    """Accept "PSR–WD", "WD" and "white dwarf" alike."""
    typed = re.sub(r"^psr\W*", "", text.casefold())
    for option, words in described.SYSTEM_TYPE.options.items():
        if typed in {option.casefold().removeprefix("psr-"), words.casefold()}:
            return option
    return text


def _columns() -> list[Column]:
    columns = [Column(name, specs(Pulsar)[name], _aliases(name), required=True) for name in _ORBIT]
    columns.append(Column("system_type", Text("Companion type", ""), ("type", "companion")))
    for name, parameter in PARAMETERS.items():
        columns += _and_its_errors(Column(name, parameter.quantity, _aliases(name)), name)
    for mass, quantity in _REPORTED.items():
        reported = Column(f"{mass}_reported", replace(quantity, flag=""), (mass,))
        columns += _and_its_errors(reported, mass)
    columns += [Column("reference", REFERENCE), Column("note", NOTE)]
    columns += [Column(n, specs(Pulsar)[n]) for n in _PLACE] + [
        Column("aliases", Text("Aliases", ""))
    ]
    # The pulsar checks what these say.
    about = ["a1_provenance", *(f"{n}_{key}" for n in PARAMETERS for key in _ABOUT_MEASUREMENT)]
    return columns + [Column(name, replace(NOTE, label=name)) for name in about]


def _aliases(name: str) -> tuple[str, ...]:
    shared = BINARY_COLUMNS[name].aliases if name in _ORBIT else ()
    return shared + _ALIASES.get(name, ())


def _and_its_errors(value: Column, stem: str) -> list[Column]:
    spellings = (f"{stem}_error", f"{stem}_sigma", f"{stem}_unc", f"sigma_{stem}", f"e_{stem}")
    aliases = {f"{stem}_err": spellings, f"{stem}_err_minus": (), f"{stem}_err_plus": ()}
    return [value] + [
        Column(name, Number(name, value.unit, "A 1σ error.", (0, 1e30)), others, unit_of=value.name)
        for name, others in aliases.items()
    ]
