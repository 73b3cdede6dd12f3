"""When a pulsar was observed, and how well, from a tim file or a list of MJDs."""

import math
import re
from dataclasses import dataclass, field

import numpy as np

from psrdash.errors import InputError
from psrdash.io.files import Content, check_size, decode, loaded
from psrdash.io.numbers import to_number
from psrdash.io.tables.frames import TableSource
from psrdash.io.tables.reader import Column, read_table
from psrdash.io.tables.writer import to_csv
from psrdash.values.campaign import Observations
from psrdash.values.limits import MAX_UPLOAD_BYTES
from psrdash.values.specs import Number, quoted
from psrdash.values.survey import MAX_EPOCHS

MJD = Number("MJD", "days", "Modified Julian Date of an observation.", limits=(39000, 100_000))
TOA_ERROR = Number("TOA error", "µs", "Error of one arrival time.", limits=(1e-6, 1e9))
_COLUMNS = (
    Column("mjd", MJD, ("epoch", "toa", "time", "date"), required=True),
    Column("sigma_us", TOA_ERROR, ("sigma", "sigma_toa", "err", "error", "toa_err", "uncertainty")),
)

MAX_TOAS = 250_000  # before sub-bands are merged; also the limit on lines
_LONGEST_LINE = 2_000_000  # a row of as many MJDs as a campaign may have
_SAME_INSTANT_DAYS = 10 / 86400  # sub-bands of one observation are stamped within a few turns
_AVERAGE = "Average its TOAs first."
_TITLE_LINES = 20
_COMMENT = re.compile(r"\s*(#|```|(C|CC|c)(\s|$))")
_MJD_HEADING = re.compile(r'(?i)(^|[,;\t|])[ "]{0,9}(mjd|epoch|toa)(?![a-z])')
_COMMANDS = {
    *("FORMAT", "MODE", "JUMP", "TIME", "PHASE", "PHA1", "PHA2", "TRACK", "INFO", "DITHER"),
    *("EFAC", "EQUAD", "EMIN", "EMAX", "EMAP", "FMIN", "FMAX", "SIGMA", "SIM", "SEARCH", "ZAWGT"),
    *("SKIP", "NOSKIP", "END", "INCLUDE", "T2EFAC", "T2EQUAD", "GLOBAL_EFAC"),
}
# Where tempo's fixed-width formats keep the MJD and its error, by the MJD's decimal point.
_FIXED_WIDTH = {
    "Princeton": (range(29, 31), slice(24, 44), slice(44, 53)),
    "Parkes": (range(41, 42), slice(34, 55), slice(63, 71)),
    "ITOA": (range(14, 15), slice(9, 28), slice(28, 34)),
}

Toa = tuple[float, float]  # its MJD, and its error in µs or NaN


def read_observations(
    content: TableSource, name: str = "The file of epochs"
) -> tuple[Observations, tuple[str, ...]]:
    """Read when a pulsar was observed, and how well, for `Campaign(observations=…)`.

    Arrival times within 10 s of each other become one epoch, whose error is (Σ σ⁻²)^(−1/2).

    Args:
        content: a tim file (tempo2, Princeton, Parkes or ITOA) or a list of MJDs with optional
            errors in µs, as its path, bytes or text; or an astropy table, a pandas DataFrame or
            a dict with the column `mjd` (numbers or a `Time`) and optionally `sigma_us`.
        name: what messages call the content. A path goes by its own name.

    Returns:
        The epochs in order of time, and notes on how they were read.

    Example:
        >>> import psrdash
        >>> epochs, notes = psrdash.read_observations("58010.5 2.0\\n58000.25 4.0")
        >>> epochs.mjd, epochs.error_us
        ((58000.25, 58010.5), (4.0, 2.0))
    """
    content, name = loaded(content, name, MAX_UPLOAD_BYTES)
    read = _read_file if isinstance(content, Content) else _read_table
    toas, notes = read(content, name)
    mjd, sigma_us = np.array(sorted(toas)).T
    if 0 < np.isnan(sigma_us).sum() < len(toas):
        notes.append("Some epochs have no error, so the file's errors are not used.")
    mjd, sigma_us = _merge_simultaneous(mjd, sigma_us)
    if len(mjd) > MAX_EPOCHS:
        raise InputError(
            f"{name} has {len(mjd):,} epochs, and the limit is {MAX_EPOCHS:,}. {_AVERAGE}"
        )
    if len(mjd) < 2:
        raise InputError(f"{name} has only one epoch. A campaign needs at least two.")
    if len(mjd) < len(toas):
        notes.append(f"{len(toas):,} arrival times make {len(mjd):,} separate epochs.")
    errors = None if np.isnan(sigma_us).any() else tuple(sigma_us.tolist())
    return Observations(tuple(mjd.tolist()), errors), tuple(notes)


def observations_csv(observations: Observations) -> bytes:
    """Return epochs as a table that `read_observations` reads back."""
    errors = {"sigma_us": observations.error_us} if observations.error_us else {}
    return to_csv({"mjd": observations.mjd, **errors}, "epochs")


def _read_file(content: Content, name: str) -> tuple[list[Toa], list[str]]:
    check_size(content, name, MAX_UPLOAD_BYTES)
    text = decode(content, name)
    if text.count("\n") > MAX_TOAS:
        raise InputError(f"{name} has more than the limit of {MAX_TOAS:,} lines. {_AVERAGE}")
    return _read_table(content, name) if _has_header(text) else _TimReader(name).read(text)


def _has_header(text: str) -> bool:
    """Tell whether a line of headings stands above the first number."""
    for line in text[:10_000].split("\n"):
        if re.search(r"\d{5}", line) or line.upper().startswith("FORMAT"):
            return False
        if not _COMMENT.match(line) and _MJD_HEADING.search(line):
            return True
    return False


def _read_table(content: TableSource, name: str) -> tuple[list[Toa], list[str]]:
    table = read_table(content, _COLUMNS, name)
    if table.problems:
        raise InputError(f"{name}, line {table.problems[0].line}: {table.problems[0].error}")
    errors = table.columns.get("sigma_us", np.full(len(table), math.nan))
    return list(zip(table.columns["mjd"], errors, strict=True)), list(table.notes)


@dataclass
class _TimReader:
    """Follows a tim file's commands from line to line."""

    name: str
    toas: list[Toa] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    skipping: bool = False
    free_format: bool = False
    efac: float = 1.0
    equad_us: float = 0.0

    def read(self, text: str) -> tuple[list[Toa], list[str]]:
        for number, line in enumerate(text.split("\n"), start=1):
            if len(line) > _LONGEST_LINE or len(self.toas) > MAX_TOAS:
                raise InputError(
                    f"{self.name} holds more than the limit of {MAX_TOAS:,} values. {_AVERAGE}"
                )
            words = line.split()
            if not line.strip(" \t,;") or _COMMENT.match(line):
                continue
            if words[0].upper() == "END" and not self.skipping:
                break
            try:
                if words[0].upper() in _COMMANDS:
                    self._obey(words)
                elif not self.skipping:
                    self._add(line, may_be_title=number <= _TITLE_LINES and not self.toas)
            except InputError as error:
                raise InputError(f"{self.name}, line {number}: {error}") from None
        if not self.toas:
            raise InputError(f"{self.name} holds no epochs. Give a tim file, or one MJD to a line.")
        return self.toas, self.notes

    def _obey(self, words: list[str]) -> None:
        command, value = words[0].upper(), to_number(words[-1])
        if command in {"SKIP", "NOSKIP"}:
            self.skipping = command == "SKIP"
        elif self.skipping:
            return
        elif command == "FORMAT":
            self.free_format = value == 1
        elif command == "INCLUDE":
            raise InputError("INCLUDE names another file. Join the tim files into one.")
        elif command == "EFAC" and value:
            self.efac = value
        elif command == "EQUAD" and value is not None:
            self.equad_us = value

    def _add(self, line: str, may_be_title: bool) -> None:
        # Split at its spaces, a Parkes line would pass for tempo2's with another error.
        toas = (not self.free_format and _fixed_width(line)) or _tempo2(line) or _listed(line)
        if not toas and (not may_be_title or re.search(r"\d{5}[.,]\d", line)):
            raise InputError(
                f"{quoted(line.strip())} is neither an arrival time nor an MJD {MJD.allowed}. "
                "Correct the line, or put # before it."
            )
        for mjd, sigma_us in toas:
            # EFAC comes before EQUAD, as in PINT.
            scaled = math.hypot(sigma_us * self.efac, self.equad_us) if sigma_us else math.nan
            self.toas.append((mjd, TOA_ERROR.check(scaled) if scaled > 0 else math.nan))


def _toa(mjd_text: str, sigma_text: str) -> list[Toa]:
    mjd, sigma_us = to_number(mjd_text), to_number(sigma_text)
    if mjd is None or sigma_us is None or sigma_us < 0:
        return []
    return [(mjd, sigma_us)] if MJD.limits[0] <= mjd <= MJD.limits[1] else []


def _tempo2(line: str) -> list[Toa]:
    """Read "name frequency MJD error site", with any flags after it."""
    words = line.split(maxsplit=5)
    if len(words) < 5 or to_number(words[1]) is None or _toa(words[0], "0"):
        return []
    return _toa(words[2], words[3])


def _fixed_width(line: str) -> list[Toa]:
    for points, mjd, sigma in _FIXED_WIDTH.values():
        if any(line[k : k + 1] == "." for k in points) and (toa := _toa(line[mjd], line[sigma])):
            return toa
    return []


def _listed(line: str) -> list[Toa]:
    """Read an MJD, an MJD and its error, or a row of MJDs."""
    line = line.partition("#")[0].strip(" \t,;[]").replace('"', "")
    has_decimal_commas = "." not in line and re.match(r"\d{5},\d+([;\s]|$)", line)
    words = re.split(r"[;\s]+" if has_decimal_commas else r"[,;\s]+", line)
    dates = [toa for word in words for toa in _toa(word, "0")]
    if len(dates) == len(words):
        return dates
    return _toa(*words) if len(words) == 2 else []


def _merge_simultaneous(mjd: np.ndarray, sigma_us: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Make one epoch of the sub-bands of an observation, adding their weights."""
    starts = [0]
    for index, time in enumerate(mjd.tolist()):
        if time - mjd[starts[-1]] > _SAME_INSTANT_DAYS:
            starts.append(index)
    return mjd[starts], np.add.reduceat(sigma_us**-2, starts) ** -0.5
