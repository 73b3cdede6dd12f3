"""Numbers and units as people type them."""

import functools
import math
import re
import unicodedata
from collections.abc import Iterable

from astropy import units

# The units that a file may use, and what people type beside astropy's own names for them.
_OTHER_SPELLINGS = {
    units.ns: "",
    units.us: "usec microseconds",
    units.ms: "msec milliseconds",
    units.s: "sec secs seconds ls lts ltsec lightsec lightsecond lightseconds",
    units.min: "mins minutes",
    units.h: "hrs hours",
    units.day: "days",
    units.yr: "y yrs years",
    units.deg: "degs degrees",
    units.rad: "radians",
    units.solMass: "msol mo solar solarmass solarmasses",
    units.uJy: "microjy",
    units.mJy: "",
    units.Jy: "",
    units.MHz: "",
    units.GHz: "",
    units.percent: "",
    units.Unit(1): "1 none unitless dimensionless fraction 01",
}
_SYMBOLS = str.maketrans({"μ": "u", "°": "deg", "☉": "sun", "⊙": "sun", "%": "percent"})
_DASHES = str.maketrans(dict.fromkeys("−–‐‑", "-"))

_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[ed][+-]?\d+)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([ ,.'’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_LONGEST_NUMBER = 100


def simplified(text: str) -> str:
    """Return a heading or a unit without case, spaces or punctuation."""
    folded = unicodedata.normalize("NFKC", text).casefold().translate(_SYMBOLS)
    return re.sub(r"[\W_]+", "", folded)


# astropy's parser is of no use here, because people write MS and mhz.
_UNITS = {
    simplified(spelling): unit
    for unit, others in _OTHER_SPELLINGS.items()
    for spelling in (*getattr(unit, "names", ()), *others.split())
}


@functools.lru_cache(maxsize=256)
def unit_factor(typed: str, wanted: str) -> float | None:
    """Return what turns a value in the typed unit into the wanted one, or None if nothing does."""
    source, target = simplified(typed), simplified(wanted) or "1"
    if source in {"", target}:
        return 1.0
    try:
        return float(_UNITS[source].to(_UNITS[target]))
    except (KeyError, units.UnitConversionError):
        return None


def plain_digits(text: str) -> str:
    """Return the text with ASCII digits and minus signs, leaving superscripts as they are."""
    return re.sub(
        "[！-～]", lambda wide: unicodedata.normalize("NFKC", wide[0]), text.translate(_DASHES)
    )


def to_number(text: str) -> float | None:
    """Return the finite number that the text spells, if any. A lone comma is a decimal mark."""
    text = plain_digits(text.strip())
    if len(text) > _LONGEST_NUMBER:
        return None
    if (grouped := _THOUSANDS.fullmatch(text)) and not _EITHER_WAY.fullmatch(text):
        text = text.replace(grouped[1], "")
    text = text.replace(",", ".")
    if not _NUMBER.fullmatch(text):
        return None
    number = float(text.lower().replace("d", "e"))  # Fortran writes 1.5D-3
    return number if math.isfinite(number) else None


def doubtful_mark(text: str) -> str:
    """Return the mark in a number such as 1,234 or 1.234, which may also group thousands."""
    match = _EITHER_WAY.fullmatch(plain_digits(text.strip()))
    return match[1] if match else ""


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Return the marks that these numbers use, beyond doubt, for decimals."""
    marks = set()
    for cell in cells:
        found = re.search(r"([.,])\d+(?:[eE][+-]?\d+)?$", cell[:_LONGEST_NUMBER].strip())
        mark = found[1] if found else ""
        if mark and mark not in marks and cell.count(mark) == 1 and not doubtful_mark(cell):
            marks.add(mark)
    return marks
