"""Ranges that keep a part of the catalog, such as the millisecond pulsars."""

import math
from collections.abc import Mapping
from typing import Any

from psrdash.errors import InputError
from psrdash.selection.axes import FIELDS, BinnedAxis
from psrdash.values.specs import Choice, Number
from psrdash.values.units import in_unit

# From a lowest value up to a highest, by field and in its own unit. An open end is infinite.
Ranges = Mapping[str, tuple[float, float]]

WHOLE = (-math.inf, math.inf)
_FIELD = Choice("A range's name", "", {name: name for name in FIELDS})


def end_of(field: str, side: str) -> Number:
    """Return the specification of one end of a range, which stays open when left blank."""
    quantity = FIELDS[field].quantity
    return Number(f"{quantity.label} {side}", quantity.unit, "", (0.0, 1e6), optional=True)


def between(field: str, ends: Any) -> tuple[float, float]:
    """Return two numbers or quantities as a range in the field's unit. None is an open end."""
    quantity = FIELDS[field].quantity
    ends = in_unit(ends, quantity.unit, quantity.label)
    try:
        low, high = ends
        return -math.inf if low is None else float(low), math.inf if high is None else float(high)
    except (TypeError, ValueError):
        raise InputError(f"Give the range of {field} as (low, high); None is open.") from None


def check_ranges(ranges: Mapping[str, Any]) -> dict[str, tuple[float, float]]:
    """Return the ranges as `between` does, or refuse one that can hold no system."""
    named = {_FIELD.check(name): ends for name, ends in ranges.items()}
    checked = {name: between(name, ends) for name, ends in named.items()}
    for name, (low, high) in checked.items():
        axis = FIELDS[name]
        last = float(axis.physical(axis.limits[1]))
        if not low < high:
            raise InputError(
                f"No system has {range_words(name, low, high)}. "
                "The lower end must lie below the upper."
            )
        if high <= axis.least or low >= last:
            raise InputError(
                f"No system has {range_words(name, low, high)}. The catalog covers "
                f"{axis.words(axis.least)} to {axis.words(last)}."
            )
    return checked


def bin_range(axis: BinnedAxis, value: float) -> tuple[float, float]:
    """Return the range of the bin that holds a value. An end bin is open, as it is when counted."""
    edges = [-math.inf, *axis.physical(axis.edges[1:-1]).tolist(), math.inf]
    index = int(axis.bin_of(axis.variable(value)))
    return edges[index], edges[index + 1]


def parse_ranges(text: str) -> dict[str, tuple[float, float]]:
    """Return the ranges that text such as `ps_s::0.03,mp:1:2` stands for."""
    ranges: dict[str, tuple[float, float]] = {}
    for part in filter(None, map(str.strip, text.split(","))):
        word, *ends = part.split(":")
        name = _FIELD.check(word)
        if len(ends) != 2:
            raise InputError(f"Write the range as {name}:LOW:HIGH. Either end may be left blank.")
        low, high = end_of(name, "from").check(ends[0]), end_of(name, "up to").check(ends[1])
        earlier = ranges.get(name, WHOLE)
        low, high = between(name, (low, high))
        ranges[name] = max(low, earlier[0]), min(high, earlier[1])
    return check_ranges(ranges)


def format_ranges(ranges: Ranges) -> str:
    """Return the text that `parse_ranges` reads."""

    def written(end: float) -> str:
        return f"{end:.7g}" if math.isfinite(end) else ""

    return ",".join(
        f"{name}:{written(low)}:{written(high)}" for name, (low, high) in ranges.items()
    )


def range_words(name: str, low: float, high: float) -> str:
    """Return one range for a sentence."""
    axis = FIELDS[name]
    label, start, stop = axis.quantity.label.lower(), axis.words(low, 4), axis.words(high, 4)
    if low == -math.inf:
        return f"any {label}" if high == math.inf else f"{label} below {stop}"
    return f"{label} above {start}" if high == math.inf else f"{label} from {start} to {stop}"
