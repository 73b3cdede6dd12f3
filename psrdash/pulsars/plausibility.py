"""Values that physics rules out, whatever the masses: the typing errors of a catalogue."""

import math
import re
from dataclasses import dataclass

import numpy as np

from psrdash.masses.agreement import NEUTRON_STAR_MASSES
from psrdash.masses.measurement import HEAVIEST_COMPANION
from psrdash.masses.parameters import PARAMETERS
from psrdash.physics import kepler
from psrdash.physics.constants import YEAR_S
from psrdash.pulsars.record import Pulsar
from psrdash.results import FromText

LARGEST_EPS = 0.1  # EPS1 and EPS2 are terms of an expansion in e (Lange et al. 2001)
_RULED_OUT_SIGMA = 5.0
_LOST_EXPONENT = 1e3  # so far above the largest possible, the error has lost its exponent too
_SHORTEST_LIFE_S = 1e3 * YEAR_S  # Pb/|Ṗb|, which is 4×10⁵ years for the fastest known
_FARTHEST_FROM_NAME_DEG = 2.0  # a name may date from a discovery beam a degree wide
_J_NAME = re.compile(r"J(\d\d)(\d\d)([+-])(\d\d)(\d\d)?")


@dataclass(frozen=True)
class Flag:
    """A value that is ruled out, and the range that is possible.

    Attributes:
        key: a PK parameter, "eps1", "eps2" or "position", whose value is the distance in degrees
            from the place that the pulsar's name gives.
    """

    key: str
    value: float
    low: float
    high: float

    sentence = FromText("atnf:flag")


def flag_pk(
    key: str, value: float, error: float, a1_ls: float, pb_s: float, ecc: float
) -> Flag | None:
    """Flag a PK value that no neutron star in this orbit could have, with any companion."""
    if key == "pbdot":  # as observed, it holds accelerations and tides of either sign
        fastest = pb_s / _SHORTEST_LIFE_S
        return Flag(key, value, -fastest, fastest) if abs(value) > fastest else None
    low, high = _possible(key, kepler.mass_function(a1_ls, pb_s), pb_s, ecc)
    outside = max(low - value, value - high)
    if outside > _RULED_OUT_SIGMA * error or 0 < _LOST_EXPONENT * high < abs(value):
        return Flag(key, value, low, high)
    return None


def flag_position(pulsar: Pulsar) -> Flag | None:
    """Flag a position that is far from the one which a J name spells."""
    named, ra_deg, dec_deg = position_in_name(pulsar.name), pulsar.ra_deg, pulsar.dec_deg
    if named is None or ra_deg is None or dec_deg is None:
        return None
    east_deg = ((ra_deg - named[0] + 180) % 360 - 180) * math.cos(math.radians(dec_deg))
    away_deg = math.hypot(east_deg, dec_deg - named[1])
    if away_deg > _FARTHEST_FROM_NAME_DEG:
        return Flag("position", away_deg, 0.0, _FARTHEST_FROM_NAME_DEG)
    return None


def position_in_name(name: str) -> tuple[float, float] | None:
    """Return the right ascension and declination in degrees that a J name spells."""
    if not (parts := _J_NAME.match(name)):
        return None
    hours, minutes, sign, degrees, arcminutes = parts.groups("30")
    ra_deg, dec_deg = 15 * (int(hours) + int(minutes) / 60), int(degrees) + int(arcminutes) / 60
    if ra_deg >= 360 or dec_deg > 90:
        return None
    return ra_deg, -dec_deg if sign == "-" else dec_deg


def _possible(key: str, mass_function: float, pb_s: float, ecc: float) -> tuple[float, float]:
    """Return the range of a PK parameter over all neutron stars and inclinations."""
    mp = np.array(NEUTRON_STAR_MASSES)[:, None]
    edge_on = [kepler.companion_mass(mass_function, each, 1.0) for each in NEUTRON_STAR_MASSES]
    mc = np.geomspace(edge_on, HEAVIEST_COMPANION, 32, axis=1)
    sin_i = np.minimum(kepler.sin_inclination(mass_function, mp, mc), 1.0)
    predicted = PARAMETERS[key].predict(mp, mc, sin_i, pb_s, ecc)
    return float(predicted.min()), float(predicted.max())
