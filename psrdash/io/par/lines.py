"""The lines of a par file as tempo, tempo2, PINT and the ATNF catalogue write them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from psrdash.errors import InputError
from psrdash.io.numbers import decimal_marks, doubtful_mark, plain_digits, to_number, unit_factor
from psrdash.values.specs import quoted

_ALIASES = {
    "PSRJ": "PSR",
    "E": "ECC",
    "P": "P0",
    "F": "F0",
    "FB": "FB0",
    "X": "A1",
    "RA": "RAJ",
    "DEC": "DECJ",
    "LAMBDA": "ELONG",
    "BETA": "ELAT",
    "STIGMA": "STIG",
    "VARSIGMA": "STIG",
}
# The unit that timing programs mean. People who type a file may write another beside the value.
_UNITS = {
    **dict.fromkeys(("P0", "GAMMA", "H3", "H4"), "s"),
    **dict.fromkeys(("F0", "FB0"), "Hz"),
    **dict.fromkeys(("OM", "KIN"), "degrees"),
    **dict.fromkeys(("M2", "MTOT"), "M☉"),
    **{"PB": "days", "A1": "light-seconds", "OMDOT": "°/yr"},
    **{"S1400": "mJy", "W50": "ms", "TRES": "µs"},
}
_LINE = re.compile(r"([A-Za-z][\w-]{0,39})(?:\s*[=:]\s*|[,;]\s*|\s+)(\S.*)")
_COMMENT = re.compile(r"[#%@`]|//|[Cc]{1,2}(\s|$)")
_BRACKETED_ERROR = re.compile(r"([^()]+)\((\d{1,6})\)([^()]*)")
_REFERENCE = re.compile(r"[a-z]{2,5}\+?\d\d[a-z]?")
_JOINED_UNIT = re.compile(r"(.{0,100}[\d)])([^\d()]{1,20})")
_UNIT_WORD = re.compile(r"(?=.*([^\W\d_]|°))\D+")
_PLUS_MINUS = re.compile(r"±|\+/-")
_FIT_FLAGS = {"0", "1", "2"}
_LETTER_FLAGS = {"Y", "N", "T", "F"}  # so that “PB 2.5 Y” is not in years
_ORBIT_KEYS = {"F0", "P0", "PB", "FB0", "A1", "ECC", "OM", "T0", "TASC", "EPS1", "EPS2"}


@dataclass(frozen=True)
class Entry:
    """One line: a parameter's name as written, its value, and the words after the value."""

    line: int
    key: str
    text: str
    rest: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.key} {quoted(self.text)} on line {self.line}"


@dataclass(frozen=True)
class ParValue:
    """A value, its 1σ error if it has one, and whether the timing fit measured it."""

    value: float
    error: float | None = None
    fitted: bool = False

    def scaled(self, factor: float) -> "ParValue":
        """Return the same measurement in another unit."""
        error = (self.error or 0.0) * factor
        return ParValue(self.value * factor, error or None, self.fitted and error > 0)


@dataclass
class ParLines:
    """A par file's entries by standard name, and a record of what reading them has found."""

    entries: dict[str, list[Entry]]
    unreadable_lines: list[int]
    last_digit_errors: bool
    used: set[str] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)

    @classmethod
    def parse(cls, text: str) -> "ParLines":
        """Split a par file's text into entries, leaving out comments."""
        entries: dict[str, list[Entry]] = {}
        unreadable = []
        for number, raw in enumerate(text.split("\n"), start=1):
            line = plain_digits(raw).strip(" \t\"',;")
            if not line or _COMMENT.match(line):
                continue
            parts = _LINE.fullmatch(line)
            if parts and (words := _words(parts[2], line[parts.end(1)])):
                key = parts[1].upper()
                standard = _ALIASES.get(key, key.removesuffix("_1"))
                value, *rest = *_apart_from_unit(words[0], standard), *words[1:]
                entries.setdefault(standard, []).append(Entry(number, key, value, tuple(rest)))
            else:
                unreadable.append(number)
        orbit = (entry for key in _ORBIT_KEYS for entry in entries.get(key, ()))
        return cls(entries, unreadable, _is_from_catalogue(orbit))

    def __contains__(self, key: str) -> bool:
        return key in self.entries

    def entry(self, key: str) -> Entry | None:
        """Return a parameter's last line, as the timing programs do, and count it as used."""
        if key not in self.entries:
            return None
        self.used.add(key)
        return self.entries[key][-1]

    def rival(self, key: str) -> Entry | None:
        """Return an earlier line that gives a parameter another value than its last line."""
        *earlier, last = self.entries[key]
        return next((e for e in earlier if _bare(e.text) != _bare(last.text)), None)

    def measurement(self, key: str) -> ParValue | None:
        """Return a parameter's value and error; raise an error if it is not a number."""
        entry = self.entry(key)
        if entry is None:
            return None
        if doubtful_mark(entry.text) == "," and self._has_decimal_points():
            raise InputError(
                f"{entry} may have a decimal comma or a thousands comma. Write it anew."
            )
        return _measurement(entry, self.last_digit_errors).scaled(self._unit_factor(key, entry))

    def number(self, key: str) -> float | None:
        """Return the value of a parameter that the orbit depends on."""
        measurement = self.measurement(key)
        if measurement is None:
            return None
        if rival := self.rival(key):
            self.notes.append(f"{rival} contradicts {self.entry(key)}. The later line is used.")
        return measurement.value

    def positive_or_none(self, key: str) -> float | None:
        """Return the value of a parameter that can be done without, if it is above zero."""
        try:
            value = self.number(key)
        except InputError as error:
            self.notes.append(f"{error} It is left out.")
            return None
        return value if value is not None and value > 0 else None

    def _unit_factor(self, key: str, entry: Entry) -> float:
        """Return what converts the unit typed after a value, and note a word that is none."""
        words = [w for w in entry.rest if _UNIT_WORD.fullmatch(w) and w not in _LETTER_FLAGS]
        if key not in _UNITS or not words:
            return 1.0
        unit = _UNITS[key]
        if factor := unit_factor(" ".join(words), unit) or unit_factor(words[0], unit):
            return factor
        self.notes.append(
            f"{entry} is taken to be in {unit}: {quoted(words[0])} is not a unit known for it."
        )
        return 1.0

    def _has_decimal_points(self) -> bool:
        return "." in decimal_marks(
            e.text for key in _ORBIT_KEYS for e in self.entries.get(key, ())
        )


def _bare(text: str) -> float | None:
    return to_number(re.sub(r"\(\d+\)", "", text))


def _words(text: str, separator: str) -> list[str]:
    """Split at spaces, and at the comma or semicolon if a spreadsheet put one after the name."""
    text = _PLUS_MINUS.sub(" ± ", text.partition("#")[0])
    return (text.replace(separator, " ") if separator in ",;" else text).split()


def _apart_from_unit(word: str, key: str) -> tuple[str, ...]:
    """Split “4.5ms” in two, if the parameter can have that unit."""
    parts = _JOINED_UNIT.fullmatch(word) if key in _UNITS else None
    if parts and _UNIT_WORD.fullmatch(parts[2]) and unit_factor(parts[2], _UNITS[key]):
        return parts.groups()
    return (word,)


def _is_from_catalogue(orbit: Iterable[Entry]) -> bool:
    """Tell whether the column after a value is an error in its last digits, not a fit flag."""
    tails = [entry.rest for entry in orbit if entry.rest]
    if any(_REFERENCE.fullmatch(tail[-1]) for tail in tails):
        return True
    lone_integers = all(len(tail) == 1 and tail[0].isdigit() for tail in tails)
    return lone_integers and any(tail[0] not in _FIT_FLAGS for tail in tails)


def _measurement(entry: Entry, last_digit_errors: bool) -> ParValue:
    text, rest = entry.text, [word for word in entry.rest if to_number(word) is not None]
    if bracketed := _BRACKETED_ERROR.fullmatch(text):  # 1.2489(7), as papers print it
        text, rest, last_digit_errors = bracketed[1] + bracketed[3], [bracketed[2]], True
    value = to_number(text)
    if value is None:
        raise InputError(f"{entry} is not a number.")
    if "±" in entry.rest and rest:
        error = to_number(rest[0]) or 0.0
    elif last_digit_errors and rest and rest[0].isdigit():
        error = float(rest[0]) * _last_digit(text)
    else:
        errors = rest[1:] if rest and rest[0] in _FIT_FLAGS else rest
        error = (to_number(errors[0]) or 0.0) if errors else 0.0
    # A fit flag of 0 beside an error marks a value that was measured, then held fixed.
    return ParValue(value, error, True) if 0 < error < float("inf") else ParValue(value)


def _last_digit(text: str) -> float:
    """Return the size of one unit in a number's last digit."""
    mantissa, _, exponent = text.lower().replace("d", "e").partition("e")
    decimals = len(re.split("[.,]", mantissa)[-1]) if re.search("[.,]", mantissa) else 0
    return float(f"1e{int(exponent or 0) - decimals}")
