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
from psrdash.io.files import Content, check_size, decode, loaded
from psrdash.io.par.reader import par_lines
from psrdash.io.record.given import Cells
from psrdash.io.record.keys import ABOUT_MEASUREMENT, KEYS, REPORTED
from psrdash.io.record.pulsar import pulsar_of, reported_mass
from psrdash.io.tables.frames import TableSource
from psrdash.io.tables.header import Column
from psrdash.io.tables.reader import RowProblem, read_table
from psrdash.io.tables.writer import to_csv
from psrdash.masses.measurement import Estimate
from psrdash.masses.parameters import PARAMETERS
from psrdash.population.model.sample import MAX_PULSARS
from psrdash.pulsars.identity import Register, twins
from psrdash.pulsars.names import name_key
from psrdash.pulsars.record import ASSUMED, Pulsar
from psrdash.results import Result
from psrdash.values.limits import MAX_UPLOAD_BYTES
from psrdash.values.specs import Number, listed, specs
from psrdash.values.units import table_of

__all__ = [
    "PAR_SUFFIXES",
    "Reading",
    "merged",
    "read_pulsars",
    "read_sample",
    "reported_mass",
    "sample_csv",
]

PAR_SUFFIXES = {".par", ".eph"}
_FORMAT, _VERSION = "pulsars", 2
_PAR_SOURCE = "par file"
_SPIN_LINE = re.compile(r"^[ \t]*[FP]0[ \t=:]+[\d.]", re.IGNORECASE | re.MULTILINE)
_REQUIRED = ("name", "ps_s", "pb_days", "a1_ls")
# Spellings that mean something else in a table of binaries to forecast.
_ALSO_KNOWN_AS = {"m2": ("r",), "sini": ("s",), "mp_reported": ("mp",), "mc_reported": ("mc",)}
_COLUMNS: list[Column] = [
    replace(key, required=name in _REQUIRED, aliases=key.aliases + _ALSO_KNOWN_AS.get(name, ()))
    for name, key in KEYS.items()
]
_COLUMN_OF = {"distance_err_kpc": "distance_err", "proper_motion_err_mas_yr": "pmtot_err"}


@dataclass(frozen=True)
class Reading(Result):
    """The pulsars in a file, the rows that could not be used, and remarks on what was read."""

    pulsars: tuple[Pulsar, ...]
    problems: tuple[RowProblem, ...] = ()
    notes: tuple[str, ...] = ()

    def to_table(self) -> Any:
        """Return the pulsars as an astropy table with units, which `read_pulsars` reads again."""
        units = {column.name: column.unit for column in _COLUMNS}
        return table_of(_by_column(self.pulsars), **units)


def read_pulsars(
    content: TableSource, name: str = "The sample", *, use_pbdot: bool = False
) -> Reading:
    """Read pulsars with their post-Keplerian measurements, to weigh them or add them to a fit.

    A table needs the columns name, ps_s, pb_days and a1_ls, or a par file's names for them. It
    may have any other key of a par file. A PK value has its 1σ error in `<name>_err` or in its
    cell, as in 1.35(5).

    Args:
        content: a par file or a CSV table, as its path, bytes or text; or an astropy table, a
            pandas DataFrame or a dict of columns. Units are converted.
        name: what messages call the content. A path goes by its own name.
        use_pbdot: count PBDOT, which must then be free of kinematic terms. One that has a
            provenance, as in the tables that psrdash writes, counts anyway.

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
            pulsar, notes = pulsar_of(par_lines(content, name), path.stem, use_pbdot=use_pbdot)
            return Reading((_of_a_par_file(pulsar),), notes=notes + _not_weighed(pulsar))
    return _read_rows(content, name, use_pbdot)


def _of_a_par_file(pulsar: Pulsar) -> Pulsar:
    cited = (replace(each, reference=each.reference or _PAR_SOURCE) for each in pulsar.measurements)
    return replace(pulsar, reference=_PAR_SOURCE, measurements=tuple(cited))


def _not_weighed(pulsar: Pulsar) -> tuple[str, ...]:
    """Say what a weighing assumes of a record, and what it leaves out."""
    notes = []
    if pulsar.sources.get("ecc") == ASSUMED:
        notes.append("No eccentricity is given, so the orbit is taken to be circular.")
    if pulsar.stated:
        notes.append(f"Left out, as having no error: {', '.join(pulsar.stated).upper()}.")
    if pulsar.pbdot_observed and not pulsar.measurement("pbdot"):
        notes.append(
            "PBDOT is left out, because an observed value includes the system's motion in the "
            "Galaxy. It can be added once that is removed or known to be negligible."
        )
    return tuple(notes)


def _read_rows(content: TableSource, name: str, use_pbdot: bool) -> Reading:
    table = read_table(content, _COLUMNS, name, max_rows=MAX_PULSARS, version=_VERSION)
    pulsars, taken, problems = [], set[str](), list(table.problems)
    concerned: dict[str, list[str]] = {}
    for line, row in table.rows():
        try:
            _check_errors(row)
            pulsar, notes = pulsar_of(Cells(row), use_pbdot=use_pbdot)
            if name_key(pulsar.name) in taken:
                raise InputError(f"{pulsar.name} is in an earlier row too. Keep one of the two.")
        except InputError as error:
            problems.append(RowProblem(line, str(error)))
            continue
        taken.add(name_key(pulsar.name))
        pulsars.append(pulsar)
        for note in notes + _not_weighed(pulsar):
            concerned.setdefault(note, []).append(pulsar.name)
    for first, later in twins(pulsars):
        note = f"The periods are those of {first.name}. If it is the same pulsar, keep one row."
        concerned.setdefault(note, []).append(later.name)
    problems.sort(key=lambda problem: problem.line)
    notes = tuple(f"{listed(names)}: {note}" for note, names in concerned.items())
    return Reading(tuple(pulsars), tuple(problems), table.notes + notes)


def _check_errors(row: Mapping[str, Any]) -> None:
    """Refuse half a measurement, which in a table to weigh is most likely a slip."""
    labels = {name: parameter.label for name, parameter in PARAMETERS.items()}
    for name, label in (labels | {name: f"The reported {name[:2]}" for name in REPORTED}).items():
        stem = KEYS[name].errors
        errors = [
            row.get(f"{stem}_err_{side}", row.get(f"{stem}_err")) for side in ("minus", "plus")
        ]
        if name not in row and any(errors):
            raise InputError(f"{label} has an error and no value ({name}). Give both or neither.")
        if name in row and not all(errors):
            raise InputError(
                f"{label} has no error ({stem}_err). Give its 1σ error, or leave it out."
            )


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
        for c in _COLUMNS
        if c.required or c.name == "ecc" or c.name in used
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


def _row_of_pulsar(pulsar: Pulsar) -> dict[str, Any]:
    row = {_COLUMN_OF.get(name, name): getattr(pulsar, name) for name in specs(Pulsar)}
    row["omdot_deg_yr"] = pulsar.omdot_deg_yr if pulsar.t0_mjd else None
    row["aliases"] = ";".join(pulsar.aliases)
    row["sources"] = ";".join(f"{name}={source}" for name, source in pulsar.sources.items())
    estimates = {name: getattr(pulsar, name) for name in (*REPORTED, "pbdot_observed")}
    for each in pulsar.measurements:
        estimates[each.parameter] = each.estimate
        row |= {f"{each.parameter}_{word}": getattr(each, word) for word in ABOUT_MEASUREMENT}
    for name, estimate in estimates.items():
        if estimate:
            row |= {name: estimate.value, **_error_cells(KEYS[name].errors, estimate)}
    return {name: value for name, value in row.items() if value is not None}


def _error_cells(stem: str, estimate: Estimate) -> dict[str, float]:
    if estimate.minus == estimate.plus:
        return {f"{stem}_err": estimate.plus}
    return {f"{stem}_err_minus": estimate.minus, f"{stem}_err_plus": estimate.plus}
