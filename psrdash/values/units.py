"""Where astropy's quantities become plain numbers, and plain numbers get their units back.

Inside psrdash a number is a float whose name carries its unit, such as `pb_days`.
"""

import functools
import inspect
import re
from collections.abc import Callable
from typing import Any, TypeVar, cast

from psrdash.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])

# The unit that a name carries, written as a label writes it. The first match counts.
_UNIT_OF_NAME = {
    r"cov_mtot_mc": "M☉²",
    r"(.+_)?(mp|mc|mtot)(_reported)?|mass_function": "M☉",
    r".+_deg_yr": "°/yr",
    r".+_k_jy": "K/Jy",
    r"(.+_)?mjd": "MJD",
    r"(.+_)?days": "days",
    r"(.+_)?years": "years",
    r"(.+_)?hours": "h",
    r".+_deg": "°",
    r".+_ls": "light-seconds",
    r".+_s": "s",
    r".+_ms": "ms",
    r".+_us": "µs",
    r".+_hz": "Hz",
    r".+_mhz": "MHz",
    r".+_ujy": "µJy",
    r".+_k": "K",
}
# Our labels that astropy spells otherwise.
_ASTROPY_SPELLING = {
    "M☉": "solMass",
    "M☉²": "solMass2",
    "°": "deg",
    "°/yr": "deg/yr",
    "days": "d",
    "years": "yr",
    "per year": "1/yr",
    "light-seconds": "lsec",
    "µs": "us",
    "µJy": "uJy",
    "MJD": "d",
    "S/N": "",
}


@functools.cache
def unit_of_name(name: str) -> str:
    """Return the unit that a name such as `pb_days` carries, or "" for a pure number."""
    return next((unit for form, unit in _UNIT_OF_NAME.items() if re.fullmatch(form, name)), "")


def astropy_unit(unit: str) -> Any:
    """Return a label's unit as astropy's."""
    from astropy import units  # slow to import, and `--help` does without

    return units.Unit(_ASTROPY_SPELLING.get(unit, unit))


def in_unit(value: Any, unit: str, label: str) -> Any:
    """Return quantities, columns and times as plain numbers in a unit, and all else as it is."""
    if isinstance(value, list | tuple) and any(map(_carries_unit, value)):
        return [in_unit(item, unit, label) for item in value]
    if not _carries_unit(value):
        return value
    from astropy import constants, time, units

    if isinstance(value, time.Time) and unit == "MJD":
        return value.mjd
    c = constants.c.value
    light_travel = [(units.m, units.s, lambda m: m / c, lambda s: s * c)]
    try:
        quantity = value.to(units.day) if isinstance(value, time.TimeDelta) else value
        if unit == "light-seconds":  # a length, which timing gives as a time
            return units.Quantity(quantity).to_value(units.s, light_travel)
        return units.Quantity(quantity).to_value(astropy_unit(unit))
    except (ValueError, TypeError):
        given = f"in {value.unit or 'no unit'}" if hasattr(value, "unit") else "a date"
        wanted = f"in {unit}, or a unit that converts to it" if unit else "as a pure number"
        raise InputError(f"{label} is {given}. Give it {wanted}.") from None


def _carries_unit(value: Any) -> bool:
    if not type(value).__module__.startswith("astropy"):
        return False
    return getattr(value, "unit", None) is not None or hasattr(type(value), "jd1")


def takes_quantities(function: Function) -> Function:
    """Let each argument be a Quantity, which is converted to the unit that its name carries."""
    positional = list(inspect.signature(function).parameters)

    def plain(name: str, value: Any) -> Any:
        return in_unit(value, unit_of_name(name), name)

    @functools.wraps(function)
    def converting(*values: Any, **named: Any) -> Any:
        converted = [*map(plain, positional, values), *values[len(positional) :]]
        return function(*converted, **{name: plain(name, value) for name, value in named.items()})

    return cast(Function, converting)


def table_of(columns: dict[str, Any], **units: str) -> Any:
    """Return columns as an astropy `QTable`, in the units that their names carry or as given."""
    from astropy.table import QTable

    labels = {name: units.get(name, unit_of_name(name)) for name in columns}
    return QTable(columns, units={name: astropy_unit(u) for name, u in labels.items() if u})
