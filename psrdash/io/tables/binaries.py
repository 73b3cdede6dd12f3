"""A table of binaries, one to a row, whose columns are named like a scenario's own values."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import chain, repeat

from psrdash.forecast.many import VerdictTable
from psrdash.io.files import decode
from psrdash.io.tables.frames import TableSource
from psrdash.io.tables.header import find_header
from psrdash.io.tables.reader import Column, CsvTable, read_table
from psrdash.io.tables.writer import to_csv
from psrdash.values.binary import Binary
from psrdash.values.fields import SPECS, value_text

# Each column is also known by its label and its flag.
_ALIASES = {
    "name": ("psr", "psrj", "jname", "pulsar", "pulsar name", "source", "system"),
    "mp": ("m1", "mpsr", "mass_1"),
    "mc": ("m2", "mcomp", "mass_2"),
    "incl_deg": ("i", "inc", "kin"),
    "ecc": ("e",),
    "pb_days": ("porb", "binary period"),
    "omega_deg": ("om", "ω"),
    "phase": (),
    "ps_s": ("p0", "pspin", "pulse period"),
    "a1_ls": ("x", "asini", "projected axis"),
    **dict.fromkeys(("flux_ujy", "duty", "t_int_s", "harmonic"), ()),
    "sigma_toa_us": ("toa error",),
    **dict.fromkeys(("jitter_us", "epoch_s", "epochs", "years"), ()),
}
BINARY_COLUMNS = {
    name: Column(name, SPECS[name], aliases, required=name == "pb_days")
    for name, aliases in _ALIASES.items()
}
_START_BYTES = 1 << 20


def read_binaries(
    content: TableSource, name: str = "The table", given: Collection[str] = ()
) -> CsvTable:
    """Read a table of binaries, each of which may have its own brightness and campaign.

    Args:
        given: the names of values that every row gets from elsewhere.
    """
    table = read_table(content, list(BINARY_COLUMNS.values()), name)
    return replace(table, notes=table.notes + _lacking({*table.columns, *given}))


def check_headings(content: bytes, name: str) -> None:
    """Refuse a file that is no table of binaries at once, without reading all of its rows."""
    start = content[:_START_BYTES]
    find_header(decode(start, name).split("\n"), list(BINARY_COLUMNS.values()), name)


def _lacking(known: Collection[str]) -> tuple[str, ...]:
    """Name the defaults that decide every verdict, since a list of rows hides their own notes."""
    weighty = ["ps_s", "ecc"] if "a1_ls" in known else ["ps_s", "ecc", "mc", "incl_deg"]
    assumed = [
        f"{SPECS[name].label.lower()} ({name}) {value_text(name, getattr(Binary, name))}"
        for name in weighty
        if name not in known
    ]
    return (f"With no column, assumed for every row: {'; '.join(assumed)}.",) if assumed else ()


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
