"""The TOAs of a tim file, with its commands obeyed as tempo2 obeys them.

An error becomes EFAC √(σ² + EQUAD²), with SIGMA in place of the root. ESET replaces the result,
EFLOOR raises it, and EMIN and EMAX then cut on it. Those commands hold from their line to the end
of their own file. T2EFAC, T2EQUAD and GLOBAL_EFAC come last, and hold for every TOA.
"""

import math
import posixpath
import re
import sys
from array import array
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from psrdash.errors import InputError
from psrdash.values.limits import MAX_UPLOAD_BYTES
from psrdash.values.noise import EVERY_TOA, Selector, scaled_errors
from psrdash.values.specs import quoted
from psrdash.values.toas import MAX_TOAS, TIM_JUMP_FLAG, Toas

MAX_LINES = 4 * MAX_TOAS
MAX_INCLUDES = 1000
MAX_INCLUDE_DEPTH = 10
MAX_FLAG_COMMANDS = 200

_LONGEST_LINE = 10_000
_TOP_CHARACTERS = 200_000
MJD_LIMITS = (39_000, 100_000)
ERROR_LIMITS_US = (1e-6, 1e9)
_FREQUENCY_LIMITS_MHZ = (1.0, math.inf)
_NAMED_COMMANDS = 10
COMMENT = re.compile(r"\s*(#|```|(C|CC|c)(\s|$))")
_COMMAND = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,19}")
_DATE = re.compile(r"\d{5}[.,]\d")
_SHAPE_OF_A_TOA = re.compile(r"\S+ [\d.]+ \d\S+ \S+ \S")
_SETTINGS = {"EFAC", "EQUAD", "SIGMA", "ESET", "EFLOOR", "EMIN", "EMAX", "FMIN", "FMAX"}
# tempo's formats: where the MJD's decimal point is, then the frequency, MJD, error and site.
_FIXED_WIDTH = {
    "Princeton": (range(29, 31), slice(15, 24), slice(24, 44), slice(44, 53), slice(0, 1)),
    "Parkes": (range(41, 42), slice(25, 34), slice(34, 55), slice(63, 71), slice(79, 80)),
    "ITOA": (range(14, 15), slice(34, 45), slice(9, 28), slice(28, 34), slice(57, 59)),
}

Resolver = Callable[[str], str | None]
_Toa = tuple[float, float, float, str, str, str]  # the fields of `Toas`


def read_toas(
    text: str, name: str = "The tim file", include: Resolver | None = None
) -> tuple[Toas, tuple[str, ...]]:
    """Read a tim file in tempo2's, Princeton, Parkes or ITOA format.

    Args:
        text: the decoded file.
        name: what messages call it.
        include: returns the text of a file that an INCLUDE line names, or None if there is none.
            It is given a normalised path from the first file's folder, which may be absolute or
            start with "..": the caller decides what may be read.

    Returns:
        The TOAs, and notes on what was changed, cut or passed over.
    """
    reader = _Reader(include)
    reader.read(text, name, ("",))
    if not reader.numbers:
        cause = " ".join(reader.notes()) or "Give a tim file, with one TOA to a line."
        raise InputError(f"{name} holds no TOAs. {cause}")
    mjd, stated_us, frequency_mhz = (np.array(reader.numbers[k::3]) for k in range(3))
    site, names, flags = (tuple(reader.texts[k::3]) for k in range(3))
    toas = Toas(mjd, stated_us, frequency_mhz, site, names, flags)
    efac = (*reader.efac, (EVERY_TOA, reader.global_efac))
    errors_us = scaled_errors(toas.error_us, efac, tuple(reader.equad_us), toas)
    return replace(toas, error_us=errors_us), reader.notes()


def is_tim(text: str) -> bool:
    """Tell a tim file from a list or a table of dates, by a command or a TOA near its top."""
    for line in text[:_TOP_CHARACTERS].split("\n"):
        words = line.split()
        if words and words[0].upper() in {"FORMAT", "INCLUDE"} and len(words) == 2:
            return True
        is_row_of_dates = words and _toa("0", words[0].strip("[,;"), "0", "", "", "")
        if not COMMENT.match(line) and (
            _fixed_width(line) or (_free_format(words) and not is_row_of_dates)
        ):
            return True
    return False


def tim_text(toas: Toas) -> str:
    """Return a tim file from which `read_toas` gives the same TOAs."""
    numbers = np.nan_to_num([toas.frequency_mhz, toas.mjd, toas.error_us], posinf=0.0).T.tolist()
    lines = (
        f" {name} {mhz!r} {mjd!r} {error_us!r} {site} {flags}\n"
        for name, (mhz, mjd, error_us), site, flags in zip(
            toas.name, numbers, toas.site, toas.flags, strict=True
        )
    )
    return "".join(["FORMAT 1\n", *lines])


@dataclass
class _File:
    """What the commands of one file have set. An included file starts afresh."""

    paths: tuple[str, ...]  # of the files that include it, and its own
    free_format: bool
    settings: dict[str, float] = field(default_factory=dict)
    time_s: float = 0.0
    skipping: bool = False

    def error_us(self, stated_us: float) -> float:
        given = self.settings.get
        error = given("SIGMA") or math.hypot(stated_us, given("EQUAD", 0.0))
        return max(given("ESET", error * given("EFAC", 1.0)), given("EFLOOR", 0.0))

    def cut_by(self, error_us: float, frequency_mhz: float) -> str | None:
        for low, high, value in (("EMIN", "EMAX", error_us), ("FMIN", "FMAX", frequency_mhz)):
            if value < self.settings.get(low, 0.0):
                return low
            if value > self.settings.get(high, math.inf):
                return high
        return None


@dataclass
class _Reader:
    """Gathers the TOAs of a file and of those that it includes."""

    include: Resolver | None
    # Three of each for a TOA, flat: a tuple of floats would take more memory than its line.
    numbers: "array[float]" = field(default_factory=lambda: array("d"))
    texts: list[str] = field(default_factory=list)
    efac: list[tuple[Selector, float]] = field(default_factory=list)
    equad_us: list[tuple[Selector, float]] = field(default_factory=list)
    global_efac: float = 1.0
    jump_lines: int = 0
    used: Counter[str] = field(default_factory=Counter)  # of each limit
    cut: Counter[str] = field(default_factory=Counter)
    obeyed: set[str] = field(default_factory=set)
    passed_over: set[str] = field(default_factory=set)

    def read(self, text: str, name: str, paths: tuple[str, ...]) -> None:
        self._spend("characters", len(text), MAX_UPLOAD_BYTES, name)
        self._spend("lines", text.count("\n"), MAX_LINES, name)
        file = _File(paths, bool(re.search(r"(?m)^[ \t]{0,99}FORMAT[ \t]+1", text)))
        for number, line in enumerate(re.finditer("(?m)^.*", text), start=1):
            try:
                if self._take(line[0], file) == "END":
                    break
            except InputError as error:
                raise InputError(f"{name}, line {number}: {error}") from None

    def notes(self) -> tuple[str, ...]:
        notes = [f"TOAs left out by {cause}: {count:,}." for cause, count in self.cut.items()]
        if changes := sorted(self.obeyed - {"EMIN", "EMAX", "FMIN", "FMAX"}):
            notes.append(f"The TOA errors follow the file's {', '.join(changes)}, as in tempo2.")
        if names := sorted(self.passed_over):
            more = " and others" if len(names) > _NAMED_COMMANDS else ""
            notes.append(f"Passed over: {', '.join(names[:_NAMED_COMMANDS])}{more}.")
        if missing := sum(map(math.isnan, self.numbers[1::3])):
            notes.append(f"TOAs without an error: {missing:,}.")
        return tuple(notes)

    def _spend(self, what: str, amount: int, limit: int, name: str = "The tim file") -> None:
        self.used[what] += amount
        if self.used[what] > limit:
            raise InputError(f"{name} passes the limit of {limit:,} {what}. Make it shorter.")

    def _take(self, line: str, file: _File) -> str | None:
        """Read one line, and return its command if it is one."""
        if len(line) > _LONGEST_LINE:
            raise InputError(f"It is longer than the limit of {_LONGEST_LINE:,} characters.")
        words = line.split()
        if not words or line[0] == "#":
            return None
        if file.skipping:
            file.skipping = words[0].upper() != "NOSKIP"
            if _free_format(words) or _fixed_width(line):
                self.cut["SKIP"] += 1
            return None
        if file.free_format and line[0] in "CI" and words[0].upper() not in {"INCLUDE", "INFO"}:
            if _free_format(words):  # perhaps a file name that happens to start so
                self.cut[f"a first letter {line[0]}, as in tempo2"] += 1
            return None
        if not file.free_format and COMMENT.match(line):
            return None
        # Split at its spaces, a Parkes line would pass for tempo2's with another error.
        if toa := (not file.free_format and _fixed_width(line)) or _free_format(words):
            self._add(toa, file)
            return None
        return None if COMMENT.match(line) else self._obey(words, file)

    def _add(self, toa: _Toa, file: _File) -> None:
        mjd, error_us, frequency_mhz, site, name, flags = toa
        if file.settings:
            error_us = file.error_us(error_us)
            if cause := file.cut_by(error_us, frequency_mhz):
                self.cut[cause] += 1
                return
        if error_us and not ERROR_LIMITS_US[0] <= error_us <= ERROR_LIMITS_US[1]:
            raise InputError(f"A TOA error of {error_us:g} µs cannot be right. Correct the line.")
        if frequency_mhz and not frequency_mhz >= _FREQUENCY_LIMITS_MHZ[0]:
            raise InputError(f"A frequency of {frequency_mhz:g} MHz cannot be right. Give MHz.")
        if len(self.numbers) == 3 * MAX_TOAS:
            raise InputError(f"There are more than the limit of {MAX_TOAS:,} TOAs. Average them.")
        if self.jump_lines % 2:
            flags = f"{flags} {TIM_JUMP_FLAG} {self.jump_lines // 2 + 1}".lstrip()
        mjd += file.time_s / 86400
        self.numbers.extend((mjd, error_us or math.nan, frequency_mhz or math.inf))
        self.texts += sys.intern(site.lower()), sys.intern(name), flags

    def _obey(self, words: list[str], file: _File) -> str:
        command = words[0].upper()
        if command in _SETTINGS:
            value = _argument(words, 1, positive=command == "EFAC")
            file.settings[command] = value
            if value < 0:  # tempo2 switches a command off with −1
                del file.settings[command]
            self.obeyed.add(command)
        elif command in {"T2EFAC", "T2EQUAD"}:
            self._spend("T2EFAC and T2EQUAD lines", 1, MAX_FLAG_COMMANDS)
            value = _argument(words, 3, positive=command == "T2EFAC")
            terms = self.efac if command == "T2EFAC" else self.equad_us
            terms.append((Selector(words[1], words[2]), value))
            self.obeyed.add(command)
        elif command == "GLOBAL_EFAC":
            self.global_efac = _argument(words, 1, positive=True)
            self.obeyed.add(command)
        elif command == "TIME":
            file.time_s += _argument(words, 1)
        elif command == "JUMP":
            self.jump_lines += 1
        elif command == "SKIP":
            file.skipping = True
        elif command == "INCLUDE":
            self._include(words, file)
        elif command not in {"FORMAT", "NOSKIP", "END"} and [command, *words[1:]] != ["MODE", "1"]:
            self._pass_over(words)
        return command

    def _pass_over(self, words: list[str]) -> None:
        line = " ".join(words)
        if _DATE.search(line) or _SHAPE_OF_A_TOA.match(line):
            raise InputError(
                f"{quoted(line)} is not a TOA: that needs a name, a frequency, an MJD from "
                f"{MJD_LIMITS[0]} to {MJD_LIMITS[1]}, an error and a site. Correct the line, or "
                "put # before it."
            )
        is_command = _COMMAND.fullmatch(words[0])
        self.passed_over.add(words[0].upper() if is_command else quoted(line))

    def _include(self, words: list[str], file: _File) -> None:
        if len(words) < 2:
            raise InputError("INCLUDE needs the name of a file.")
        path = posixpath.normpath(posixpath.join(posixpath.dirname(file.paths[-1]), words[1]))
        if path in file.paths:
            raise InputError(f"{quoted(path)} includes itself. Remove that INCLUDE line.")
        if len(file.paths) > MAX_INCLUDE_DEPTH:
            raise InputError(f"Files include files more than {MAX_INCLUDE_DEPTH} deep. Join them.")
        self._spend("included files", 1, MAX_INCLUDES)
        text = self.include(path) if self.include else None
        if text is None:
            raise InputError(
                f"INCLUDE names {quoted(path)}, which was not given. Give that file as well, or "
                "join the tim files into one."
            )
        self.read(text, quoted(path), (*file.paths, path))


def _argument(words: list[str], place: int, positive: bool = False) -> float:
    try:
        value = float(words[place])
    except (IndexError, ValueError):
        value = math.nan
    if not abs(value) <= ERROR_LIMITS_US[1] or (positive and value <= 0):
        kind = "a positive number" if positive else "a number"
        before = "a flag, its value and " if place > 1 else ""
        raise InputError(f"{quoted(' '.join(words))} needs {before}{kind}. Correct the line.")
    return value


def _toa(frequency: str, mjd: str, error: str, site: str, name: str, flags: str) -> _Toa | None:
    try:
        day, error_us, frequency_mhz = float(mjd), float(error), float(frequency)
    except ValueError:
        return None
    if MJD_LIMITS[0] <= day <= MJD_LIMITS[1] and error_us >= 0:
        return day, error_us, frequency_mhz, site, name, flags
    return None


def _free_format(words: list[str]) -> _Toa | None:
    """Read "name frequency MJD error site", with any flags after it."""
    if len(words) < 5:
        return None
    return _toa(words[1], words[2], words[3], words[4], words[0], " ".join(words[5:]))


def _fixed_width(line: str) -> _Toa | None:
    for points, frequency, mjd, error, site in _FIXED_WIDTH.values():
        if any(line[k : k + 1] == "." for k in points) and (
            toa := _toa(
                line[frequency], line[mjd], line[error], line[site].strip() or "?", "toa", ""
            )
        ):
            return toa
    return None
