"""The lines of a par file as tempo, tempo2, PINT and the ATNF catalogue write them."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from psrdash.errors import InputError
from psrdash.io.numbers import decimal_marks, sexagesimal
from psrdash.io.record.given import Given, ParValue
from psrdash.io.record.keys import KEYS, Key
from psrdash.values.numerals import (
    Written,
    plain_digits,
    plain_powers,
    read_written,
    to_number,
    unit_factor,
)
from psrdash.values.specs import Number, quoted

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
    "PMLAMBDA": "PMELONG",
    "PMBETA": "PMELAT",
    "DIST": "DIST_A",
    "STIGMA": "STIG",
    "VARSIGMA": "STIG",
}
PAR_NAMES = frozenset({*_ALIASES, *(key.par for key in KEYS.values() if key.par), "PB_2", "A1_2"})
_LONGEST_LINE = 1000
_LINE = re.compile(r"([A-Za-z][\w-]{0,39})(?:\s*[=:]\s*|[,;]\s*|\s+)(\S.*)")
_COMMENT = re.compile(r"[#%@`]|//|[Cc]{1,2}(\s|$)")
_REFERENCE = re.compile(r"[a-z]{2,6}\+?\d\d[a-z]?")
_UNIT_WORD = re.compile(r"(?=.*([^\W\d_]|°))\D+")
_PART_OF_A_NUMBER = re.compile(r"[x×·⋅]|[x×*·⋅]?10[\^*⁻].*|[x×*·⋅]\d.*|±.*|\+/?-.*")
_MOST_WORDS_IN_A_VALUE = 7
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

    @property
    def reference(self) -> str:
        """The publication that a line of the catalogue cites, or nothing."""
        return next((word for word in self.rest[-1:] if _REFERENCE.fullmatch(word)), "")

    @property
    def words(self) -> list[str]:
        """The value and what follows it, without the reference."""
        return [self.text, *(self.rest[:-1] if self.reference else self.rest)]


class ParLines(Given):
    """A par file's entries by their standard names, of which those that were read are `used`."""

    def __init__(self, entries: dict[str, list[Entry]]) -> None:
        super().__init__()
        self.entries = entries
        self.used: set[str] = set()
        orbit = [entry for key in _ORBIT_KEYS for entry in entries.get(key, ())]
        self._cites = any(entry.reference for entry in orbit)
        self._last_digit_errors = self._cites or _has_last_digit_errors(orbit)
        self._has_decimal_points = "." in decimal_marks(entry.text for entry in orbit)

    @classmethod
    def parse(cls, text: str) -> "ParLines":
        """Split a par file's text into entries, leaving out comments."""
        entries: dict[str, list[Entry]] = {}
        unreadable = []
        for number, raw in enumerate(text.split("\n"), start=1):
            line = plain_digits(raw.lstrip()[:_LONGEST_LINE]).strip(" \t\"',;")
            if not line or _COMMENT.match(line):
                continue
            parts = _LINE.fullmatch(line)
            if parts and (words := _words(parts[2], line[parts.end(1)])):
                key, (value, *rest) = parts[1].upper(), words
                standard = _ALIASES.get(key, key.removesuffix("_1"))
                entries.setdefault(standard, []).append(Entry(number, key, value, tuple(rest)))
            else:
                unreadable.append(number)
        lines = cls(entries)
        if "PB_2" in entries or "A1_2" in entries:
            lines.notes.append("The file has more than one orbit. Only the first is used.")
        if unreadable:
            others = f" and {len(unreadable) - 1:,} more" if unreadable[1:] else ""
            lines.notes.append(
                f"Skipped line {unreadable[0]}{others}: not a name followed by a value."
            )
        return lines

    @property
    def ignored(self) -> tuple[str, ...]:
        """The unused parameters, with a numbered series such as DMX_0001 as one."""
        families: Counter[str] = Counter()
        for key, entries in self.entries.items():
            if key not in self.used:
                families[re.sub(r"_\d{3,}$", "_…", entries[-1].key)] += len(entries)
        return tuple(key if n == 1 else f"{key} ({n:,} lines)" for key, n in families.items())

    def __contains__(self, key: str) -> bool:
        return KEYS[key].par in self.entries

    def text(self, key: str) -> str:
        """Return the words of a key's line. The names of earlier lines count as aliases."""
        entry = self._entry(key)
        if key == "aliases":
            named = [*filter(None, [entry]), *self.entries.get("PSR", [])[:-1]]
            return ";".join(" ".join(each.words) for each in named)
        if entry is None:
            return ""
        return entry.text if key in {"model", "sini"} else " ".join(entry.words)

    def where(self, key: str) -> str:
        """Return a key's line as a message names it."""
        return str(self._entry(key))

    def source(self, key: str) -> str:
        """Return the publication that a key's line cites."""
        return self.entries[KEYS[key].par][-1].reference if key in self else ""

    def rival(self, key: str) -> str:
        """Return an earlier line that gives a key another value than its last line."""
        *earlier, last = self.entries[KEYS[key].par]
        value = _bare(last.text)
        return next((str(each) for each in earlier if _bare(each.text) != value), "")

    def measurement(self, key: str) -> ParValue | None:
        """Return a key's value and error; raise an error if they are not beyond doubt."""
        entry, about = self._entry(key), KEYS[key]
        if entry is None:
            return None
        if about.sixtieths and (angle := self._in_sixtieths(entry, about)) is not None:
            return ParValue(angle * about.sixtieths)
        written, rest = _written(entry, about.par_unit or about.unit)
        if written.bound:
            return self._limit(entry, about, written)
        if written.doubtful == "," and self._has_decimal_points:
            raise InputError(
                f"{entry} may have a decimal comma or a thousands comma. Write it anew."
            )
        errors = written.errors or (self._error(entry, about, rest),) * 2
        if written.value == 0 and about.errors:
            self.used.discard(about.par)  # a placeholder
        typed = written.factor or self._unit_factor(entry, about, rest)
        found = ParValue.of(written.value, *errors)
        return found.scaled(typed).scaled(unit_factor(about.par_unit, about.unit) or 1.0)

    def _entry(self, key: str) -> Entry | None:
        """Return a key's last line, as the timing programs do, and count it as used."""
        if key not in self:
            return None
        self.used.add(KEYS[key].par)
        return self.entries[KEYS[key].par][-1]

    def _in_sixtieths(self, entry: Entry, about: Key) -> float | None:
        # In the catalogue, and beside an ecliptic angle, the number after a space is an error.
        if about.par in {"RAJ", "DECJ"} and not self._last_digit_errors and ":" not in entry.text:
            for count in (3, 2):
                spaced = " ".join(entry.words[:count])
                if not re.search(r" \d( |$)", spaced) and (angle := sexagesimal(spaced)):
                    return angle
        return sexagesimal(entry.text)

    def _limit(self, entry: Entry, about: Key, written: Written) -> ParValue:
        if written.bound == ">" or not (
            isinstance(about.spec, Number) and about.spec.limit_means_zero
        ):
            raise InputError(f"{_in_full(entry)} is only a limit.")
        self.notes.append(f"{_in_full(entry)} is only a limit, and is taken as 0.")
        return ParValue(0.0)

    def _error(self, entry: Entry, about: Key, rest: list[str]) -> float:
        """Return the error in the columns after a value, or 0 if there is none."""
        numbers = [word for word in rest if to_number(word) is not None]
        if len(numbers) > 1 and numbers[0] in _FIT_FLAGS:  # a flag of 0: measured, then held
            return to_number(numbers[1]) or 0.0
        if not (numbers and numbers[0].isdigit()):
            return (numbers and to_number(numbers[0])) or 0.0
        digits, decimals = numbers[0], _decimals(entry.text)
        if entry.reference:
            return _in_last_digits(digits, entry.text)
        may_be_grouped = len(digits) == decimals and decimals in {3, 5}
        if self._last_digit_errors and not may_be_grouped:
            is_flag = self._cites and digits == "1"  # on a line that was added to a record
            return 0.0 if is_flag else _in_last_digits(digits, entry.text)
        if digits in _FIT_FLAGS:
            return 0.0
        if may_be_grouped or (decimals and about.errors):
            raise InputError(
                f"{_in_full(entry)} may end in more digits or in an error. Write "
                f"{entry.text}{digits}, {entry.text}({digits}) or {entry.text} ± {digits}."
            )
        return float(digits)

    def _unit_factor(self, entry: Entry, about: Key, rest: list[str]) -> float:
        """Return what converts the unit typed after a value, and note a word that is none."""
        words = [word for word in rest if _UNIT_WORD.fullmatch(word) and word not in _LETTER_FLAGS]
        if not words:
            return 1.0
        unit = about.par_unit or about.unit
        if factor := unit_factor(" ".join(words), unit) or unit_factor(words[0], unit):
            return factor
        taken = f"in {unit}" if unit else "a pure number"
        note = f"{entry} is taken to be {taken}: {quoted(words[0])} is not a unit known for it."
        if note not in self.notes:
            self.notes.append(note)
        return 1.0


def _written(entry: Entry, unit: str) -> tuple[Written, list[str]]:
    """Return the number at the start of a line, with any error or bound, and the words after it."""
    words = entry.words
    for count in range(min(len(words), _MOST_WORDS_IN_A_VALUE), 0, -1):
        written, rest = read_written(" ".join(words[:count]), unit), words[count:]
        is_whole = written and (count == 1 or written.errors or written.bound)
        if written and is_whole and words[count - 1] not in _LETTER_FLAGS:
            if any(_PART_OF_A_NUMBER.fullmatch(word) for word in rest):
                break
            return written, rest
    if len(words) == 1 or read_written(words[0], unit) is None:
        raise InputError(f"{entry} is not a number.")
    raise InputError(f"{_in_full(entry)} is not a number with its error, such as 9.0(4)e-7.")


def _in_full(entry: Entry) -> str:
    return f"{entry.key} {quoted(' '.join(entry.words))} on line {entry.line}"


def _bare(text: str) -> float | None:
    return to_number(re.sub(r"\(\d+\)", "", text))


def _words(text: str, separator: str) -> list[str]:
    """Split at spaces, and at the comma or semicolon if a spreadsheet put one after the name."""
    text = plain_powers(text.partition("#")[0])
    return (text.replace(separator, " ") if separator in ",;" else text).split()


def _has_last_digit_errors(orbit: Iterable[Entry]) -> bool:
    """Tell whether the column after a value is an error in its last digits, not a fit flag."""
    tails = [entry.rest for entry in orbit if entry.rest]
    lone_integers = all(len(tail) == 1 and tail[0].isdigit() for tail in tails)
    return lone_integers and any(tail[0] not in _FIT_FLAGS for tail in tails)


def _decimals(text: str) -> int:
    found = re.search(r"[.,](\d*)", text)
    return len(found[1]) if found else 0


def _in_last_digits(digits: str, text: str) -> float:
    """Return an error that is counted in units of a number's last digit."""
    power = re.search(r"[ed]([+-]?\d+)", text.lower())
    return float(f"{digits}e{(int(power[1]) if power else 0) - _decimals(text)}")
