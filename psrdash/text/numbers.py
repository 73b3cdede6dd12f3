"""The one set of formats in which numbers are written."""

import math

import numpy as np

from psrdash.forecast import LINEAR_LIMIT
from psrdash.values.specs import listed as listed


def figures(number: float, digits: int = 2) -> str:
    """Return a number to so many significant figures, keeping every digit before the point."""
    if 10**digits - 0.5 <= abs(number) < 1e9:
        return f"{number:,.0f}"
    return f"{number:.{digits}g}"


def percent(fraction: float, beside: float = math.inf) -> str:
    """Return a fraction as "2.6%", with more figures if it would read the same as another."""
    digits = 2
    while digits < 5 and figures(100 * fraction, digits) == figures(100 * beside, digits):
        digits += 1
    return f"{figures(100 * fraction, digits)}%"


def threshold_text(fraction: float) -> str:
    """Return a fraction that a user chose in percent, as they chose it."""
    return f"{100 * fraction:.4g}%"


def chance_text(chance: float) -> str:
    """Return a probability in whole percent, without rounding it to impossible or certain."""
    if 0 < chance < 0.01:
        return "under 1%"
    return "over 99%" if 0.99 < chance < 1 else f"{chance:.0%}"


def error_text(precision: float) -> str:
    """Return a fractional mass error as "±2.6%", or as "not measured" if it is too large."""
    return f"±{percent(precision)}" if precision <= LINEAR_LIMIT else "not measured"


def counted(number: str, noun: str) -> str:
    """Return "1 epoch" or "12 epochs"."""
    return f"1 {noun}" if number == "1" else f"{number} {noun}s"


def years_text(years: float) -> str:
    """Return a span as "9.9 years"."""
    return counted(figures(years, 3 if years >= 10 else 2), "year")


def hours_text(hours: float) -> str:
    """Return telescope time as "1,000 telescope hours"."""
    return counted(figures(hours), "telescope hour")


def duration_text(seconds: float) -> str:
    """Return a length of time in the unit that suits it."""
    if seconds < 180:
        return f"{seconds:.3g} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.2g} h"


def assumed_text(incl_deg: float) -> str:
    """Return the words for the one inclination at which unknown masses are forecast."""
    return f"the assumed inclination of {incl_deg:.3g}°"


def rounded(number: float, *, up: bool) -> str:
    """Return a positive requirement to three figures, rounded to the side that still meets it."""
    unit = 10.0 ** min(math.floor(math.log10(number)) - 2, 0)
    return figures((math.ceil if up else math.floor)(number / unit) * unit, 3)


def two_figures(number: float) -> str:
    """Return a number rounded to two figures, without an exponent."""
    return np.format_float_positional(number, precision=2, fractional=False, trim="-")


def share_text(share: float) -> str:
    """Return a share as a percentage that never rounds to 0% or 100% unless it is so."""
    if 0 < share < 0.001:
        return "under 0.1%"
    if share > 0.999:
        return "over 99.9%" if share < 1 - 1e-9 else "100%"
    return f"{share:.1%}" if share else "0%"


def mass_error_text(error: float) -> str:
    """Return a fractional mass error as "±2.6%", or as "over 100%"."""
    return f"±{two_figures(100 * error)}%" if error < 0.995 else "over 100%"
