"""When a telescope can follow a pulsar.

Times are whole seconds of UTC since MJD 0, so that sessions add up and abut exactly. UTC stands
for UT1, and the position is precessed and nutated. What that leaves out, with aberration and the
rounding of a site's latitude, is under 0.02°.
"""

import math
from dataclasses import dataclass, replace

import erfa
import numpy as np
from numpy.typing import NDArray

from psrdash.physics.constants import DAY_S
from psrdash.values.telescopes import Telescope

_GOLDEN = (math.sqrt(5) - 1) / 2  # its multiples fall evenly between whole numbers
_TURN = 2 * math.pi
_SIDEREAL_DAY_S = 86164.0905
_MARGIN_DEG = 0.03
_MARGIN_S = 5.0  # on either side of a transit


@dataclass(frozen=True)
class Pointing:
    """A telescope, and the right ascension and declination of its target in the ICRS."""

    telescope: Telescope
    sky_deg: tuple[float, float]

    def sidereal_rad(self, time_s: NDArray) -> NDArray:
        """Return the local apparent sidereal time."""
        longitude = math.radians(self.telescope.longitude_deg or 0.0)
        return (erfa.gst00b(erfa.DJM0, time_s / DAY_S) + longitude) % _TURN

    def lowest_elevation_deg(self, start_s: NDArray, length_s: int) -> NDArray:
        """Return the lowest elevation in each session, without refraction."""
        hour_angle, dec = self._hour_angle_and_dec(start_s + length_s / 2)
        farthest = np.minimum(np.abs(hour_angle) + math.pi * length_s / _SIDEREAL_DAY_S, math.pi)
        return np.degrees(erfa.hd2ae(farthest, dec, math.radians(self.telescope.latitude_deg))[1])

    def pass_s(self, first_s: int, last_s: int) -> int:
        """Return how long the pulsar can be followed on every day between two times."""
        limit_deg = self.telescope.lowest_elevation_deg + _MARGIN_DEG
        cautious = replace(self.telescope, lowest_elevation_deg=limit_deg)
        declinations = np.degrees(self._hour_angle_and_dec(np.array([first_s, last_s]))[1])
        seconds = min(3600 * min(map(cautious.tracking_hours, declinations)), _SIDEREAL_DAY_S)
        return max(int(seconds - 2 * _MARGIN_S), 0)

    def slots_s(self, first_s: int, last_s: int, length_s: int) -> NDArray:
        """Return the starts of as many sessions as fit, in order and without overlap.

        Those of one pass run back to back. The time that they leave over falls differently each
        day, so that no orbital phase is always cut in two.
        """
        pass_s = self.pass_s(first_s, last_s)
        count, spare_s = divmod(pass_s, length_s)
        guesses = np.arange(first_s - DAY_S, last_s + DAY_S, _SIDEREAL_DAY_S)
        hour_angle = np.unwrap(self._hour_angle_and_dec(guesses)[0])
        transits = guesses - hour_angle / _TURN * _SIDEREAL_DAY_S
        delay_s = spare_s * (np.floor(transits / _SIDEREAL_DAY_S) * _GOLDEN % 1)
        firsts = np.rint(transits - pass_s / 2 + delay_s).astype(np.int64)
        starts = np.add.outer(firsts, length_s * np.arange(count)).ravel()
        return starts[(starts >= first_s) & (starts + length_s <= last_s)]

    def _hour_angle_and_dec(self, time_s: NDArray) -> tuple[NDArray, NDArray]:
        of_date = erfa.pnm00b(erfa.DJM0, time_s / DAY_S) @ erfa.s2c(*np.radians(self.sky_deg))
        ra, dec = erfa.c2s(of_date)
        return erfa.anpm(self.sidereal_rad(time_s) - ra), dec
