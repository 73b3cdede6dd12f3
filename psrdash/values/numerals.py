"""Numbers, errors and units as people type them, in a box, a flag, a link or a file."""

import functools
import math
import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from psrdash.values.units import astropy_unit

# The units that may be typed, and what people type beside astropy's own names for them.
_OTHER_SPELLINGS = {
    "us": "usec microseconds",
    "ms": "msec milliseconds",
    "s": "sec secs seconds ls lts ltsec lightsec lightsecond lightseconds",
    "min": "mins minutes",
    "h": "hrs hours",
    "day": "days mjd",
    "yr": "y yrs years",
    "deg": "degs degrees dms",
    "hourangle": "hms",
    "rad": "radians",
    "deg/yr": "deg/yr deg/year degrees/year degperyear degyr-1",
    "rad/yr": "rad/yr",
    "mas/yr": "mas/yr masyr-1",
    "pc/cm3": "pc/cm3 cm-3pc",
    "solMass": "msol mo solar solarmass solarmasses",
    "uJy": "microjy",
    "": "1 none unitless dimensionless fraction 01 s/s",
    **dict.fromkeys(("ns", "mJy", "Jy", "Hz", "kHz", "MHz", "GHz", "pc", "kpc", "mas", "%"), ""),
}
_SYMBOLS = str.maketrans({"μ": "u", "°": "deg", "☉": "sun", "⊙": "sun", "%": "percent"})
_DASHES = str.maketrans(dict.fromkeys("−–‐‑", "-"))

_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[ed][+-]?\d+)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([ ,.'’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
LONGEST_NUMBER = 100

_DIGITS = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)"
_POWER = r"[ed][+-]?\d{1,3}"
_SIZE = rf"{_DIGITS}(?:{_POWER})?"
_VALUE = rf"(?P<value>[+-]?{_SIZE})"
_WITH_ERRORS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"{_VALUE} ?(?:±|\+/?-) ?(?P<both>{_SIZE})",
        rf"{_VALUE} ?\+ ?(?P<plus>{_SIZE}) ?/? ?- ?(?P<minus>{_SIZE})",
        rf"{_VALUE} ?- ?(?P<minus>{_SIZE}) ?/? ?\+ ?(?P<plus>{_SIZE})",
        rf"(?P<value>[+-]?{_DIGITS}) ?\((?P<last_digits>\d+)\)(?P<power>{_POWER})?",
    )
]
_TIMES_TEN = re.compile(
    r"(?: ?[×xX*·⋅] ?|(?P<alone>^|(?<=[<>≤≥])))10"
    r"(?:(?:\^|\*\*) ?(?P<raised>[+-]?\d{1,3}|[{(][+-]?\d{1,3}[})])|(?P<small>[⁻⁺]?[⁰¹²³⁴-⁹]{1,3}))"
    r"| ?[×x] ?10(?P<pasted>-\d{1,3})|(?<=[\d)]) [eE](?P<apart>[+-]\d{1,3})"
)
_STACKED_ERRORS = re.compile(r"[\^_]\{([^{}]+)\} ?[\^_]\{([^{}]+)\}")
_BRACKETED = re.compile(rf"\((.*)\) ?({_POWER})?", re.IGNORECASE)
_ENDS_IN_UNIT = re.compile(r"(.*[\d.)]) ?([(\[]?[^\d.,()\[\]]{1,20}[)\]]?)")
_BOUNDS = {"<": "<", "≤": "<", "≲": "<", ">": ">", "≥": ">", "≳": ">"}


@dataclass(frozen=True)
class Written:
    """A number as it was written.

    Attributes:
        errors: below and above, if they were given.
        factor: what turns the unit written beside it into the wanted one, if one was written.
        bound: "<" or ">" if the number is only a limit.
        doubtful: the mark in a number such as 1,234, which is here taken for a decimal mark.
    """

    value: float
    errors: tuple[float, float] | None = None
    factor: float | None = None
    bound: str = ""
    doubtful: str = ""


def read_written(text: str, unit: str = "") -> Written | None:
    """Read "1.35", "1.35(5)", "1.35 +0.06 -0.04", "(2.07 ± 0.01) ms", "9×10^-7" or "<0.0004"."""
    if len(text) > 2 * LONGEST_NUMBER:
        return None
    line = plain_powers(_without_latex(text))
    bound, factor = _BOUNDS.get(line[:1], ""), None
    line = line.lstrip("".join(_BOUNDS) + "=~≈ ")
    parts = _ENDS_IN_UNIT.fullmatch(line)
    if parts and simplified(parts[2]) and (factor := unit_factor(parts[2], unit)):
        line = parts[1]
    if (value := to_number(line)) is not None:
        return Written(value, None, factor, bound, doubtful_mark(line))
    if (found := _with_errors(line)) is None:
        return None
    digits, value, minus, plus = found
    return Written(value, (minus, plus), factor, bound, doubtful_mark(digits))


def plain_powers(text: str) -> str:
    """Return the text with single spaces, and each power of ten written as in 9e-7."""

    def plain(match: re.Match[str]) -> str:
        power = match["raised"] or match["small"] or match["pasted"] or match["apart"]
        digits = plain_digits(unicodedata.normalize("NFKC", power.strip("{}()")))
        return f"e{digits}" if match["alone"] is None else f"1e{digits}"

    return _TIMES_TEN.sub(plain, " ".join(plain_digits(text).split()))


def _without_latex(text: str) -> str:
    plain = text.replace("$", "").replace(r"\pm", "±").replace(r"\times", "×")
    return _STACKED_ERRORS.sub(r" \1 \2", plain)


def _with_errors(line: str) -> tuple[str, float, float, float] | None:
    """Return a value's own digits, then the value and its errors below and above."""
    power = ""
    if bracketed := _BRACKETED.fullmatch(line):
        line, power = bracketed[1].strip(), bracketed[2]
    match = next(filter(None, (form.fullmatch(line) for form in _WITH_ERRORS)), None)
    if match is None:
        return None
    parts = match.groupdict()
    scale = _decimal("1" + (parts.pop("power", "") or power or ""))
    numbers = {name: _decimal(digits) for name, digits in parts.items()}
    if "last_digits" in numbers:
        numbers["both"] = numbers["last_digits"].scaleb(int(numbers["value"].as_tuple().exponent))
    names = ("value", "both", "both") if "both" in numbers else ("value", "minus", "plus")
    value, minus, plus = (float(numbers[name] * scale) for name in names)
    return (parts["value"], value, minus, plus) if math.isfinite(value + minus + plus) else None


def _decimal(digits: str) -> Decimal:
    return Decimal(digits.lower().replace(",", ".").replace("d", "e"))


def simplified(text: str) -> str:
    """Return a heading or a unit without case, spaces or punctuation."""
    folded = unicodedata.normalize("NFKC", text).casefold().translate(_SYMBOLS)
    return re.sub(r"[\W_]+", "", folded)


@functools.cache
def _units() -> dict[str, Any]:
    """Return astropy's units by spelling. Its parser is of no use, as people write MS and mhz."""
    units = {astropy_unit(name): others for name, others in _OTHER_SPELLINGS.items()}
    return {
        simplified(spelling): unit
        for unit, others in units.items()
        for spelling in (*getattr(unit, "names", ()), *others.split())
    }


def is_unit(text: str) -> bool:
    """Tell whether the text names a unit of any kind."""
    return simplified(text) in _units() and to_number(text) is None


@functools.lru_cache(maxsize=256)
def unit_factor(typed: str, wanted: str) -> float | None:
    """Return what turns a value in the typed unit into the wanted one, or None if nothing does."""
    source, target = simplified(typed), simplified(wanted) or "1"
    if source in {"", target}:
        return 1.0
    units = _units()
    if source in units and target in units and units[source].is_equivalent(units[target]):
        return float(units[source].to(units[target]))
    return None


def plain_digits(text: str) -> str:
    """Return the text with ASCII digits and minus signs, leaving superscripts as they are."""
    return re.sub(
        "[！-～]", lambda wide: unicodedata.normalize("NFKC", wide[0]), text.translate(_DASHES)
    )


def to_number(text: str) -> float | None:
    """Return the finite number that the text spells, if any. A lone comma is a decimal mark."""
    text = plain_digits(text.strip())
    if len(text) > LONGEST_NUMBER:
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
