"""Tables from Python, spelled as CSV so that they meet the checks that a file meets."""

import csv
import io
from typing import Any

from astropy import units

from psrdash.errors import InputError

# A file's content or path, an astropy table, a pandas DataFrame, or a dict of columns.
TableSource = Any


def csv_and_units(source: TableSource, name: str) -> tuple[str, dict[int, Any]]:
    """Return a table's bare values as CSV, and the units of its columns by position."""
    from astropy.table import Table  # slow to import, and files do without

    try:
        if hasattr(source, "to_csv"):  # a DataFrame, told without importing pandas
            source = Table.from_pandas(source, index=source.index.name is not None)
        columns = Table(source, copy=False).columns
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{name} is no table ({error}). Give a path, a file's content, an astropy table, "
            "a pandas DataFrame or a dict of columns."
        ) from error
    parts = [_values_and_unit(column) for column in columns.values()]
    rows = zip(*(values for values, _ in parts), strict=True)
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows([columns, *rows])
    return text.getvalue(), {at: unit for at, (_, unit) in enumerate(parts) if unit is not None}


def _values_and_unit(column: Any) -> tuple[list, Any]:
    if hasattr(type(column), "jd1"):  # a Time or a TimeDelta
        days = column.to_value("jd" if hasattr(type(column), "sec") else "mjd")
        return days.tolist(), units.day
    if not hasattr(column, "tolist"):  # such as a SkyCoord, which no reader uses
        return [""] * len(column), None
    unit = getattr(column, "unit", None)
    # An unknown unit may be one of our spellings, and a logarithmic one is refused by its name.
    is_plain = isinstance(unit, units.UnitBase) and not isinstance(unit, units.UnrecognizedUnit)
    return column.tolist(), unit if is_plain or unit is None else str(unit)
