"""Where a pulsar is, how far away, and how fast it crosses the sky."""

import math
import re

import erfa  # what astropy.coordinates computes with, which itself takes half a second to load

from psrdash.io.record.given import Given, ParValue
from psrdash.values.motion import OBLIQUITY_RAD

_LEAST_PARALLAX_SIGMA = 3.0  # the reciprocal of a looser one is no distance
_BEYOND_THE_MODEL_KPC = 25.0  # what YMW16 gives for a DM above all of the Galaxy's
_CLUSTER = re.compile(r"\bGC:([^,(\[]{1,60})")


def read_position(given: Given) -> tuple[float, float] | None:
    """Return right ascension and declination in degrees, from either pair of coordinates."""
    for pair in (("ra_deg", "dec_deg"), ("elong_deg", "elat_deg")):
        if not all(key in given for key in pair):
            continue
        along, across = map(given.optional, pair)
        if along is None or across is None:
            continue
        if abs(along.value) > 360 or abs(across.value) > 90:
            both = " and ".join(map(given.where, pair))
            given.notes.append(f"{both} are no position, and are left out.")
        elif "ra_deg" in pair:
            return along.value % 360, across.value
        else:
            return _equatorial(math.radians(along.value), math.radians(across.value))
    return None


def read_distance(given: Given) -> tuple[str, ParValue] | None:
    """Return the best distance in kpc with its key: as measured, by parallax, or from the DM."""
    measured, parallax, by_dm = map(given.optional, ("distance_kpc", "px_mas", "dm_distance_kpc"))
    found = {"distance_kpc": measured} if measured else {}
    least, greatest = map(given.optional, ("least_distance_kpc", "greatest_distance_kpc"))
    if measured and not measured.error and least and greatest:
        half_range = (greatest.value - least.value) / 2
        found["distance_kpc"] = ParValue.of(measured.value, half_range, half_range)
    if parallax and parallax.error and parallax.value > _LEAST_PARALLAX_SIGMA * parallax.error:
        kpc = 1 / parallax.value
        found["px_mas"] = ParValue(kpc, kpc * parallax.error / parallax.value, True)
    if by_dm and by_dm.value != _BEYOND_THE_MODEL_KPC:
        found["dm_distance_kpc"] = ParValue(by_dm.value)  # its error is that of a Galactic model
    positive = [(key, each) for key, each in found.items() if each.value > 0]
    return min(positive, key=lambda pair: pair[1].error or math.inf, default=None)


def read_proper_motion(given: Given) -> ParValue | None:
    """Return the total proper motion in mas/yr, from either pair of components."""
    for pair in (("proper_motion_mas_yr",), ("pmra", "pmdec"), ("pmelong", "pmelat")):
        parts = [part for key in pair if (part := given.optional(key))]
        if total := math.hypot(*(part.value for part in parts)):
            error = math.hypot(*(part.value / total * (part.error or 0.0) for part in parts))
            return ParValue.of(total, error, error)
    return None


def read_cluster(given: Given) -> str:
    """Return the globular cluster, as named or among the catalogue's associations."""
    associated = _CLUSTER.search(given.text("associations"))
    return given.text("cluster") or (associated[1].strip() if associated else "")


def _equatorial(longitude: float, latitude: float) -> tuple[float, float]:
    to_equator = erfa.rx(-OBLIQUITY_RAD, erfa.ir())
    ra, dec = erfa.c2s(to_equator @ erfa.s2c(longitude, latitude))
    return math.degrees(ra) % 360, math.degrees(dec)
