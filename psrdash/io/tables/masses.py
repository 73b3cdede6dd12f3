"""Plain rows of a name and a mass, for a fit of the masses alone."""

from dataclasses import replace

from psrdash.errors import InputError
from psrdash.io.record.keys import KEYS
from psrdash.io.tables.frames import TableSource
from psrdash.io.tables.header import Column
from psrdash.io.tables.reader import read_table
from psrdash.masses.measurement import Estimate
from psrdash.population.model.sample import MAX_PULSARS
from psrdash.pulsars.names import name_key
from psrdash.pulsars.reported import TECHNIQUE, ReportedMass

_ALSO_KNOWN_AS = {
    "name": ("star", "object"),
    "mp_reported": ("mp", "mass", "m", "m_ns", "pulsar mass"),
    "mp_err": ("mass_err", "mass_error", "m_err", "err", "error", "sigma", "uncertainty"),
    "mp_err_minus": ("mass_err_minus", "err_minus", "minus"),
    "mp_err_plus": ("mass_err_plus", "err_plus", "plus"),
}
_COLUMNS = (
    *(
        replace(KEYS[key], aliases=KEYS[key].aliases + more, required="err" not in key, or_else="")
        for key, more in _ALSO_KNOWN_AS.items()
    ),
    Column("technique", TECHNIQUE, ("method",)),
)
_ORBIT = KEYS["pb_days"], KEYS["a1_ls"]


def read_masses(
    content: TableSource, name: str = "The table of masses"
) -> tuple[tuple[ReportedMass, ...], tuple[str, ...]]:
    """Read plain rows of a name and a mass, for the `masses` of a mass-only `FitRequest`.

    Args:
        content: a CSV table as its path, bytes or text, or an astropy or pandas table. It has the
            columns name and mass, with the 1σ error in mass_err or in the cell, and may have a
            technique.
        name: what messages call the content. A path goes by its own name.

    Returns:
        The masses in M☉, and notes on the file. One bad row refuses it all.

    Example:
        >>> import psrdash
        >>> (star,), _ = psrdash.read_masses("name,mass,technique\\nVela X-1,2.12(16),X-ray")
        >>> star.mass.value, star.is_radio
        (2.12, False)
    """
    table = read_table(content, _COLUMNS, name, max_rows=MAX_PULSARS)
    for problem in table.problems:
        raise InputError(f"{name}, line {problem.line}: {problem.error}")
    masses: dict[str, ReportedMass] = {}
    for line, row in table.rows():
        minus, plus = (row.get(f"mp_err_{side}", row.get("mp_err")) for side in ("minus", "plus"))
        if not (minus and plus):
            raise InputError(
                f"{name}, line {line}: the mass has no error. Give its 1σ error in a column "
                "mass_err, or write it as 1.35(5)."
            )
        if name_key(row["name"]) in masses:
            raise InputError(f"{name}, line {line}: {row['name']} is listed twice. Keep one row.")
        mass = Estimate(row["mp_reported"], minus, plus)
        masses[name_key(row["name"])] = ReportedMass(row["name"], mass, row.get("technique", ""))
    return tuple(masses.values()), table.notes


def has_masses_alone(content: bytes, name: str) -> bool:
    """Tell a table for `read_masses` from pulsars: it has a technique, or no orbit."""
    try:
        given = read_table(content, (*_COLUMNS, *_ORBIT), name, max_rows=MAX_PULSARS)
    except InputError:  # `read_pulsars` will say why, if it is no par file either
        return False
    return "technique" in given.columns or given.columns.keys().isdisjoint(c.name for c in _ORBIT)
