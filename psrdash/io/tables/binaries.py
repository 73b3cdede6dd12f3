"""A table of binaries, one to a row, in the one vocabulary and with a scenario's other values."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import chain, repeat

import numpy as np

from psrdash.forecast.many import VerdictTable
from psrdash.io.files import decode
from psrdash.io.record.keys import KEYS, REPORTED
from psrdash.io.tables.frames import TableSource
from psrdash.io.tables.header import Column, find_header
from psrdash.io.tables.reader import CsvTable, RowProblem, read_table
from psrdash.io.tables.writer import to_csv
from psrdash.masses.parameters import PARAMETERS
from psrdash.physics.constants import DAY_S
from psrdash.values.binary import Binary
from psrdash.values.fields import SPECS, value_text

# What a row may say beyond its pulsar's record. Each is also known by its label and its flag.
_OF_THE_SCENARIO = {
    "mp": ("m1", "mpsr", "mass_1"),
    "mc": ("mcomp", "mass_2"),
    "incl_deg": ("i", "inc"),
    **dict.fromkeys(("phase", "duty", "t_int_s", "harmonic"), ()),
    "sigma_toa_us": ("toa error",),
    **dict.fromkeys(("jitter_us", "epoch_s", "epochs", "years"), ()),
}
_NOT_FORECAST = {*REPORTED, "reference", "note", "tres_us"}
BINARY_COLUMNS: dict[str, Column] = {
    **{name: Column(name, SPECS[name], aliases) for name, aliases in _OF_THE_SCENARIO.items()},
    **{
        name: replace(key, required=name == "pb_days")
        for name, key in KEYS.items()
        if not {name, key.unit_of} & _NOT_FORECAST
    },
}
_START_BYTES = 1 << 20


def read_binaries(
    content: TableSource, name: str = "The table", given: Collection[str] = ()
) -> CsvTable:
    """Read a table of binaries, each of which may have its own brightness and campaign.

    Args:
        given: the names of values that every row gets from elsewhere.
    """
    table = in_usual_forms(read_table(content, [*BINARY_COLUMNS.values()], name, keep_others=True))
    return replace(table, notes=table.notes + _lacking(table, given))


def in_usual_forms(table: CsvTable) -> CsvTable:
    """Return the table with periods for its frequencies, and M2 and KIN as a binary's own values.

    M2 and KIN stay PK values beside a measured orbit, if the row has an error or another of them.
    """
    columns, column = dict(table.columns), table.column

    def fill(name: str, values: np.ndarray) -> None:
        if not np.isnan(values).all():
            columns[name] = np.where(np.isnan(column(name)), values, column(name))

    fill("ps_s", 1 / columns.pop("f0_hz", column("f0_hz")))
    fill("pb_days", 1 / columns.pop("fb0_hz", column("fb0_hz")) / DAY_S)
    fill("ecc", np.hypot(column("eps1"), column("eps2")))
    weighing = [*PARAMETERS.keys() - {"m2"}, "m2_err", "m2_err_plus", "kin_err", "kin_err_plus"]
    is_weighed = np.any([np.isfinite(column(key)) for key in weighing], axis=0)
    is_weighed &= np.isfinite(column("a1_ls"))
    for pk, plain in (("m2", "mc"), ("kin", "incl_deg")):
        if columns.pop(pk, None) is not None:
            fill(plain, np.where(is_weighed, np.nan, column(pk)))
            if is_weighed.any():
                columns[pk] = np.where(is_weighed, column(pk), np.nan)
    columns.setdefault("pb_days", column("pb_days"))
    return _with_periods(replace(table, columns=columns))


def _with_periods(table: CsvTable) -> CsvTable:
    """Return the table without the rows that have neither form of the orbital period."""
    good = np.isfinite(table.columns["pb_days"])
    if good.all():
        return table
    empty = "Orbital period (pb_days) is empty. Fill it in."
    problems = (*table.problems, *(RowProblem(n, empty) for n in table.lines[~good].tolist()))
    return replace(
        table,
        columns={name: values[good] for name, values in table.columns.items()},
        others={name: values[good] for name, values in table.others.items()},
        lines=table.lines[good],
        problems=tuple(sorted(problems, key=lambda problem: problem.line)),
    )


def check_headings(content: bytes, name: str) -> None:
    """Refuse a file that is no table of binaries at once, without reading all of its rows."""
    start = content[:_START_BYTES]
    find_header(decode(start, name).split("\n"), list(BINARY_COLUMNS.values()), name)


def _lacking(table: CsvTable, given: Collection[str]) -> tuple[str, ...]:
    """Name the defaults that decide a verdict, since a list of rows hides their own notes."""
    has_orbit = np.isfinite(table.column("a1_ls")) | ("a1_ls" in given)
    defaults = [("ps_s", Binary.ps_s, np.True_), ("ecc", 0.0, has_orbit)]
    defaults += [(name, getattr(Binary, name), ~has_orbit) for name in ("ecc", "mc", "incl_deg")]
    everywhere, somewhere = [], []
    for name, value, applies in defaults:
        empty = np.isnan(table.column(name)) & applies
        words = f"{SPECS[name].label.lower()} ({name}) {value_text(name, value)}"
        if name in given or not empty.any():
            continue
        if name not in table.columns and empty.all():
            everywhere.append(words)
        else:
            more = f" and {empty.sum() - 1:,} more" if empty.sum() > 1 else ""
            somewhere.append(f"{words} on line {table.lines[empty][0]}{more}")
    notes = {
        "With no column, assumed for every row": everywhere,
        "Not given, so assumed": somewhere,
    }
    return tuple(f"{start}: {'; '.join(assumed)}." for start, assumed in notes.items() if assumed)


def verdicts_csv(table: VerdictTable) -> bytes:
    """Return the good rows, and after them each bad one with only its line and its error."""
    bad_lines = [line for line, _ in table.problems]
    columns: dict[str, Iterable[object]] = {
        name: chain(values, bad_lines if name == "line" else repeat(None, len(bad_lines)))
        for name, values in table.columns.items()
    }
    no_errors = repeat("", len(table.columns["line"]))
    columns["error"] = chain(no_errors, (error for _, error in table.problems))
    return to_csv(columns, "verdicts")
