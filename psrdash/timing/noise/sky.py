"""The Earth's orbit as the pulsar sees it. A Keplerian Earth is good to a few seconds."""

import numpy as np
from astropy import constants
from numpy.typing import NDArray

from psrdash.physics.constants import DAY_S
from psrdash.timing.schedule import earth_position_au
from psrdash.values.motion import OBLIQUITY_RAD

_AU_S = float((constants.au / constants.c).value)
_TT_MINUS_UTC_S = 69.184  # since 2017; it was 12 s less in 1990


def earth_offsets_au(mjd: NDArray, sky_deg: tuple[float, float]) -> NDArray:
    """Return the Earth's position towards the pulsar, and towards the east and north of it."""
    ra, dec = np.radians(sky_deg)
    axes = np.array(
        [
            [np.cos(dec) * np.cos(ra), np.cos(dec) * np.sin(ra), np.sin(dec)],
            [-np.sin(ra), np.cos(ra), 0.0],
            [-np.sin(dec) * np.cos(ra), -np.sin(dec) * np.sin(ra), np.cos(dec)],
        ]
    )
    x, y = earth_position_au(mjd)
    return axes @ np.array([x, y * np.cos(OBLIQUITY_RAD), y * np.sin(OBLIQUITY_RAD)])


def to_barycentre_days(mjd: NDArray, sky_deg: tuple[float, float]) -> NDArray:
    """Return what to add to a date in UTC on Earth to get the pulse's date at the barycentre."""
    return (_TT_MINUS_UTC_S + _AU_S * earth_offsets_au(mjd, sky_deg)[0]) / DAY_S


def solar_wind_shape(mjd: NDArray, sky_deg: tuple[float, float]) -> NDArray:
    """Return the column density of a wind that thins as 1/r², up to a factor."""
    towards, east, north = earth_offsets_au(mjd, sky_deg)
    impact = np.hypot(east, north)
    return np.arctan2(impact, towards) / impact
