"""Numbers and units as people type them."""

import math
import re
import unicodedata
from collections.abc import Iterable

from psrdash.physics.constants import DAY_S, YEAR_S

# Each family lists the spellings of its units, in the form that `simplified` gives them.
_UNIT_FAMILIES = (
    {
        "ns": 1e-9,
        "us usec microsecond microseconds": 1e-6,
        "ms msec millisecond milliseconds": 1e-3,
        "s sec secs second seconds ls lts ltsec lightsec lightsecond lightseconds": 1.0,
        "min mins minute minutes": 60.0,
        "h hr hrs hour hours": 3600.0,
        "d day days": DAY_S,
        "y yr yrs year years": YEAR_S,
    },
    {"deg degs degree degrees": 1.0, "rad radian radians": 180 / math.pi},
    {"msun msol mo solar solarmass solarmasses": 1.0},
    {"ujy microjy": 1.0, "mjy": 1e3, "jy": 1e6},
    {"mhz": 1.0, "ghz": 1e3},
    {"1 none unitless dimensionless fraction 01": 1.0, "percent": 0.01},
)
_UNITS = {
    spelling: (family, size)
    for family, units in enumerate(_UNIT_FAMILIES)
    for spellings, size in units.items()
    for spelling in spellings.split()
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


def unit_factor(typed: str, wanted: str) -> float | None:
    """Return what turns a value in the typed unit into the wanted one, or None if nothing does."""
    source, target = simplified(typed), simplified(wanted) or "1"
    if source in {"", target}:
        return 1.0
    if source in _UNITS and target in _UNITS and _UNITS[source][0] == _UNITS[target][0]:
        return _UNITS[source][1] / _UNITS[target][1]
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
        if found and found[1] not in marks and cell.count(found[1]) == 1:
            marks |= set() if doubtful_mark(cell) else {found[1]}
    return marks
