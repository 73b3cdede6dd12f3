"""Lists and numbers in sentences."""

from collections.abc import Sequence

import numpy as np

from psrdash.text import numbers as wording


def listed(names: Sequence[str], most: int = 8) -> str:
    """Return names as a phrase, cut short when there are many."""
    shown = list(names) if len(names) <= most else [*names[:most], f"{len(names) - most:,} more"]
    return wording.listed(shown)


def two_figures(number: float) -> str:
    """Return a number rounded to two figures, without an exponent."""
    return np.format_float_positional(number, precision=2, fractional=False, trim="-")
