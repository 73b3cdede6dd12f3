"""Where on the sky a par file puts its pulsar."""

import math
import re

import erfa  # what astropy.coordinates computes with, which itself takes half a second to load

from psrdash.io.numbers import to_number
from psrdash.io.par.lines import ParLines

_OBLIQUITY_RAD = erfa.obl06(erfa.DJ00, 0.0)  # IERS 2010, as timing programs use it
_MARKS = re.compile(r"""[hdms°'′’"″”]+""")
_SPACED = re.compile(r"[+-]?\d{1,2} \d\d( \d\d?(\.\d*)?)?(?!\S)")


def read_position(lines: ParLines) -> tuple[float, float] | None:
    """Return right ascension and declination in degrees, from either pair of coordinates."""
    for along_key, across_key, unit_deg in (("RAJ", "DECJ", 15.0), ("ELONG", "ELAT", 1.0)):
        if along_key not in lines or across_key not in lines:
            continue
        along, across = _angle(lines, along_key), _angle(lines, across_key)
        if along is None or across is None or abs(along * unit_deg) > 360 or abs(across) > 90:
            lines.notes.append(f"{along_key} and {across_key} are no position, and are left out.")
        elif along_key == "RAJ":
            return along * unit_deg % 360, across
        else:
            return _equatorial(math.radians(along), math.radians(across))
    return None


def _angle(lines: ParLines, key: str) -> float | None:
    """Return a decimal or sexagesimal angle, whose sign holds even for -00:30."""
    text, total = _with_colons(lines, key), 0.0
    for place, part in enumerate(text.split(":", maxsplit=2)):
        number = to_number(part)
        if number is None or (place and number >= 60):
            return None
        total += abs(number) / 60**place
    return -total if text.startswith("-") else total


def _with_colons(lines: ParLines, key: str) -> str:
    """Return an angle's text, with 12 34 56 and 12h34m56s written as 12:34:56."""
    entry = lines.entry(key)
    if entry is None:
        return ""
    # In the catalogue, the number after a space is an error.
    if key in {"RAJ", "DECJ"} and not lines.last_digit_errors:
        words = _MARKS.sub(" ", " ".join([entry.text, *entry.rest[:2]])).split()
        if spaced := _SPACED.match(" ".join(words)):
            return spaced[0].replace(" ", ":")
    return entry.text.partition("(")[0]


def _equatorial(longitude: float, latitude: float) -> tuple[float, float]:
    to_equator = erfa.rx(-_OBLIQUITY_RAD, erfa.ir())
    ra, dec = erfa.c2s(to_equator @ erfa.s2c(longitude, latitude))
    return math.degrees(ra) % 360, math.degrees(dec)
