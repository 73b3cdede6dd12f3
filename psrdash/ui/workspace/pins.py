"""The scenarios that a visitor has pinned, each under a numbered label such as "2. B1913+16"."""

from collections.abc import Mapping
from itertools import count

from psrdash.errors import InputError
from psrdash.plots.chart.palette import SERIES

SECTION = "pinned scenarios"
MAX_PINS = len(SERIES) - 1  # one colour is left for the present scenario

Pins = Mapping[str, bytes]


def number_of(label: str) -> str:
    """Return the number with which a label starts."""
    return label.partition(". ")[0]


def labelled(title: str, pins: Pins) -> str:
    """Return a title under the lowest number that no pin has."""
    taken = set(map(number_of, pins))
    return f"{next(n for n in count(1) if str(n) not in taken)}. {title}"


def joined(current: Pins, loaded: Pins) -> dict[str, bytes]:
    """Return both sets of pins, with a new number for a loaded one whose own is taken."""
    pins = dict(current)
    for label, content in loaded.items():
        if content not in pins.values():
            is_taken = number_of(label) in map(number_of, pins)
            pins[labelled(label.partition(". ")[2], pins) if is_taken else label] = content
    # A workspace that was saved with more than the limit still opens whole.
    if (excess := len(pins) - max(MAX_PINS, len(current), len(loaded))) > 0:
        raise InputError(
            f"With your {len(current)} pinned scenarios, the workspace's {len(loaded)} pass the "
            f"limit of {MAX_PINS}. Unpin {excess} on the Binary page, and load it again."
        )
    return pins
