"""The post-Keplerian (PK) parameters that weigh a pulsar, in the units of a par file."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from psrdash.physics import post_keplerian as pk
from psrdash.physics.compiled import Values
from psrdash.physics.constants import YEAR_S
from psrdash.values.specs import Choice, Number

_DEGREE_PER_YEAR = math.radians(1) / YEAR_S


@dataclass(frozen=True)
class Parameter:
    """A PK parameter, and its value in general relativity for (mp, mc, sin i, Pb in s, e).

    Two parameters that fix the same thing give one constraint between them.
    """

    symbol: str
    quantity: Number
    fixes: str
    predict: Callable[[Values, Values, Values, float, float], Values]

    @property
    def label(self) -> str:
        """The name in words, then the symbol."""
        return f"{self.quantity.label} {self.symbol}"

    @property
    def title(self) -> str:
        """The label with its unit."""
        return f"{self.label} ({self.quantity.unit})" if self.quantity.unit else self.label

    @property
    def help(self) -> str:
        """The meaning, in a line."""
        return self.quantity.help


def _measured(label: str, unit: str, meaning: str, largest: float) -> Number:
    # A non-detection scatters to either sign, and is still a measurement.
    return Number(label, unit, meaning, limits=(-largest, largest))


PARAMETERS = {
    "omdot": Parameter(
        "ω̇",
        _measured("Periastron advance", "°/yr", "How fast the orbit's ellipse turns.", 1e7),
        "the total mass",
        lambda mp, mc, sin_i, pb_s, ecc: (
            pk.periastron_advance(mp + mc, pb_s, ecc) / _DEGREE_PER_YEAR
        ),
    ),
    "gamma": Parameter(
        "γ",
        _measured(
            "Einstein delay",
            "s",
            "How much the pulsar's clock runs fast and slow around an eccentric orbit.",
            100,
        ),
        "one combination of the two masses",
        lambda mp, mc, sin_i, pb_s, ecc: pk.einstein_delay_s(mp, mc, pb_s, ecc),
    ),
    "pbdot": Parameter(
        "Ṗb",
        _measured(
            "Orbital decay",
            "s/s",
            "How fast gravitational waves shorten the orbital period, with any part that is "
            "due to the system's motion in the Galaxy removed.",
            1e-3,
        ),
        "the chirp mass",
        lambda mp, mc, sin_i, pb_s, ecc: pk.orbital_decay(mp, mc, pb_s, ecc),
    ),
    "m2": Parameter(
        "r",
        _measured(
            "Shapiro range",
            "M☉",
            "Size of the delay of pulses that pass the companion, given as a mass.",
            100,
        ),
        "the companion's mass",
        lambda mp, mc, sin_i, pb_s, ecc: mc,
    ),
    "sini": Parameter(
        "s",
        _measured(
            "Shapiro shape",
            "",
            "Sharpness of the delay of pulses that pass the companion: the sine of the "
            "inclination.",
            10,
        ),
        "the inclination",
        lambda mp, mc, sin_i, pb_s, ecc: sin_i,
    ),
    "h3": Parameter(
        "h₃",
        _measured(
            "Shapiro amplitude",
            "s",
            "The part of the delay near the companion that an ordinary orbit cannot mimic.",
            1e-2,
        ),
        "one combination of the companion's mass and the inclination",
        lambda mp, mc, sin_i, pb_s, ecc: pk.orthometric_amplitude_s(mc, sin_i),
    ),
    "stig": Parameter(
        "ς",
        _measured(
            "Shapiro ratio",
            "",
            "Ratio of successive harmonics of that delay: the tangent of half the inclination.",
            10,
        ),
        "the inclination",
        lambda mp, mc, sin_i, pb_s, ecc: pk.orthometric_ratio(sin_i),
    ),
    "h4": Parameter(
        "h₄",
        _measured(
            "Shapiro fourth harmonic",
            "s",
            "The harmonic of that delay after h₃, which it equals times ς.",
            1e-2,
        ),
        "a steeper combination of the companion's mass and the inclination",
        lambda mp, mc, sin_i, pb_s, ecc: (
            pk.orthometric_amplitude_s(mc, sin_i) * pk.orthometric_ratio(sin_i)
        ),
    ),
    "mtot": Parameter(
        "M",
        _measured(
            "Total mass", "M☉", "Both masses together, from a fit that assumes relativity.", 200
        ),
        "the total mass",
        lambda mp, mc, sin_i, pb_s, ecc: mp + mc,
    ),
}

PARAMETER = Choice(
    "Post-Keplerian parameter",
    "A relativistic effect in the pulses' arrival times, whose size depends on the masses.",
    {name: parameter.label for name, parameter in PARAMETERS.items()},
)
