"""How wide a pulse is, which decides how well a given flux can be timed."""

import math

from psrdash.errors import InputError
from psrdash.values.specs import Number
from psrdash.values.survey import DUTY_CYCLE

WIDTH = Number(
    "Pulse width W50",
    "ms",
    "Width of the pulse at half its height, which sets the duty cycle. Left blank, the realistic "
    "method takes a typical one for the spin period.",
    limits=(1e-4, 1e5),
    slider=(0.03, 30.0),
    log=True,
    optional=True,
    flag="--width",
)
# A real TOA error over the radiometer's: the 16th and 84th percentiles of half of the MeerTime
# census (Spiewak et al. 2022). docs/methods/noise.md tests it on the other half.
TOA_ERROR_RANGE = (0.26, 1.8)

# By the longest spin period in seconds: the median W50 of the known binaries, as part of a turn.
_TYPICAL_DUTY = ((0.01, 0.08), (0.1, 0.06), (math.inf, 0.03))
# A W50 this much of a turn reaches from one peak to another, and says nothing of their sharpness.
TWO_PEAKS_DUTY = 0.3


def typical_duty(ps_s: float) -> float:
    """Return the duty cycle, W50 over the spin period, of a typical binary pulsar."""
    return next(duty for longest_s, duty in _TYPICAL_DUTY if ps_s < longest_s)


def exact_duty(ps_s: float, width_ms: float) -> float:
    """Return the duty cycle of a W50 as it stands, or raise an error if it is no pulse's."""
    if not DUTY_CYCLE.holds(duty := width_ms / 1e3 / ps_s):
        raise InputError(
            f"{WIDTH.label} is {width_ms:g} ms, and the spin period {1e3 * ps_s:.4g} ms. The width "
            f"must be below the period, and at least {DUTY_CYCLE.limits[0]:g} of it."
        )
    return duty


def spans_two_peaks(ps_s: float, width_ms: float) -> bool:
    """Return whether a W50 is too wide to be that of one peak."""
    return width_ms / 1e3 > TWO_PEAKS_DUTY * ps_s
