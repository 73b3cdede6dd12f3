"""When a pulsar was observed, and how well, from a tim file or a list of MJDs."""

import math
import os
import posixpath
import re
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from psrdash.errors import InputError
from psrdash.io.files import Content, check_size, decode, loaded, read_bytes
from psrdash.io.numbers import to_number
from psrdash.io.tables.frames import TableSource
from psrdash.io.tables.reader import Column, read_table
from psrdash.io.tables.writer import to_csv
from psrdash.io.toas import (
    COMMENT,
    ERROR_LIMITS_US,
    MAX_LINES,
    MJD_LIMITS,
    Resolver,
    is_tim,
    read_toas,
    tim_text,
)
from psrdash.physics.constants import DAY_S
from psrdash.values.campaign import Observations
from psrdash.values.limits import MAX_UPLOAD_BYTES
from psrdash.values.specs import Number, listed, quoted
from psrdash.values.toas import MAX_TOAS, SAME_OBSERVATION_S

MJD = Number("MJD", "days", "Modified Julian Date of an observation.", limits=MJD_LIMITS)
TOA_ERROR = Number("TOA error", "µs", "Error of one arrival time.", limits=ERROR_LIMITS_US)
_COLUMNS = (
    Column("mjd", MJD, ("epoch", "toa", "time", "date"), required=True),
    Column("sigma_us", TOA_ERROR, ("sigma", "sigma_toa", "err", "error", "toa_err", "uncertainty")),
)

_LONGEST_LINE = 20 * MAX_TOAS  # a row of as many MJDs as a file may have
_TITLE_LINES = 20
_MJD_HEADING = re.compile(r'(?i)(^|[,;\t|])[ "]{0,9}(mjd|epoch|toa)(?![a-z])')
_ERROR_UNIT = re.compile(
    r"(?i)(?:err|sig|unc|σ)[a-z_ ]{0,20}?[ _(\[/,]{1,3}(?:in )?"
    r"(m|milli|n|nano|u|µ|μ|micro|)(?:s|secs?|seconds?)(?![a-z])[)\]]?"
)
_US_PER_PREFIX = {"": 1e6, "m": 1e3, "milli": 1e3, "n": 1e-3, "nano": 1e-3}
_WITH_ONE_COMMA = re.compile(r"\d{5},(\d+)")
_INCLUDE = re.compile(r"(?im)^[ \t]{0,99}INCLUDE[ \t]{1,99}(\S+)")

Epoch = tuple[float, float]  # its MJD, and its error in µs or NaN
Reading = tuple[Observations, tuple[str, ...]]


def read_observations(content: TableSource, name: str = "The file of epochs") -> Reading:
    """Read when a pulsar was observed, and how well, for `Campaign(observations=…)`.

    A tim file's commands act as in tempo2, and INCLUDE is followed if the file is given by its
    path. Arrival times within 10 s of each other become one epoch, whose error is (Σ σ⁻²)^(−1/2).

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
    source, name = loaded(content, name, MAX_UPLOAD_BYTES)
    if source is content:
        return _read(source, name, None)
    return _read(source, name, partial(_on_disk, Path(name).expanduser().parent), path=name)


def read_uploads(files: Mapping[str, bytes]) -> Reading:
    """Read files that were uploaded together, by name. An INCLUDE can name only one of them.

    The tim files that no other includes are all read, as one campaign.
    """
    if len(files) == 1:
        ((name, content),) = files.items()
        return _read(content, name, None, path=name)
    if sum(map(len, files.values())) > MAX_UPLOAD_BYTES:
        raise InputError(f"The files pass the limit of {MAX_UPLOAD_BYTES / 1e6:g} MB in all.")
    texts = {posixpath.basename(name): decode(content, name) for name, content in files.items()}
    if others := [name for name, text in texts.items() if not is_tim(text)]:
        raise InputError(f"Only tim files can be joined, and not {listed(others)}.")
    named: dict[str, str] = {}

    def text_of(path: str) -> str | None:
        name = posixpath.basename(path)  # a browser sends no folders
        if named.setdefault(name, path) != path:
            raise InputError(f"Two included files are called {quoted(name)}. Rename one.")
        return texts.get(name)

    included = {posixpath.basename(p) for text in texts.values() for p in _INCLUDE.findall(text)}
    roots = [name for name in texts if name not in included] or [next(iter(texts))]
    if len(roots) == 1:
        return _read(texts[roots[0]], roots[0], text_of, path=roots[0])
    texts |= {"_".join(name.split()): texts[name] for name in roots}
    joined = "".join(f"INCLUDE {'_'.join(name.split())}\n" for name in roots)
    return _read(joined, "The upload", text_of)


def observations_csv(observations: Observations) -> bytes:
    """Return epochs as a table that `read_observations` reads back."""
    errors = {"sigma_us": observations.error_us} if observations.error_us else {}
    return to_csv({"mjd": observations.mjd, **errors}, "epochs")


def observations_file(observations: Observations) -> bytes:
    """Return one file from which `read_observations` gives the same again, TOAs included."""
    toas = observations.toas
    return tim_text(toas).encode() if toas else observations_csv(observations)


def _on_disk(folder: Path, path: str) -> str | None:
    file = folder / path
    return decode(read_bytes(file, MAX_UPLOAD_BYTES), path) if os.path.isfile(file) else None  # noqa: PTH113


def _read(content: TableSource, name: str, include: Resolver | None, path: str = "") -> Reading:
    text = toas = None
    epochs: Sequence[tuple[float, float]] | NDArray
    if isinstance(content, Content):
        check_size(content, name, MAX_UPLOAD_BYTES)
        text = decode(content, name)
    if text is None or _has_header(text):
        epochs, notes = _read_table(content, name)
    elif is_tim(text):
        toas, remarks = read_toas(text, name, include)
        epochs, notes = np.column_stack([toas.mjd, toas.error_us]), list(remarks)
    else:
        epochs, notes = _read_list(text, name)
    if len(epochs) > MAX_TOAS:
        raise _too_long(name)
    unordered = np.array(epochs)
    mjd, sigma_us = unordered[np.argsort(unordered[:, 0], kind="stable")].T
    if 0 < np.isnan(sigma_us).sum() < len(epochs):
        notes.append("Some epochs have no error, so the file's errors are not used.")
    mjd, sigma_us = _merge_simultaneous(mjd, sigma_us)
    if len(mjd) < 2:
        raise InputError(f"{name} has only one epoch. A campaign needs at least two.")
    errors = None if np.isnan(sigma_us).any() else tuple(sigma_us.tolist())
    observations = Observations(tuple(mjd.tolist()), errors, toas, path)
    if (sessions := len(observations.sessions)) < len(epochs):
        notes.append(f"{len(epochs):,} arrival times were taken in {sessions:,} sessions.")
    return observations, tuple(notes)


def _too_long(name: str) -> InputError:
    return InputError(f"{name} holds more than the limit of {MAX_TOAS:,} TOAs. Average them first.")


def _has_header(text: str) -> bool:
    """Tell whether a line of headings stands above the first number."""
    for line in text[:10_000].split("\n"):
        if re.search(r"\d{5}", line) or line.upper().startswith(("FORMAT", "INCLUDE")):
            return False
        if not COMMENT.match(line) and _MJD_HEADING.search(line):
            return True
    return False


def _read_table(content: TableSource, name: str) -> tuple[list[Epoch], list[str]]:
    table = read_table(content, _COLUMNS, name)
    if table.problems:
        raise InputError(f"{name}, line {table.problems[0].line}: {table.problems[0].error}")
    errors = table.columns.get("sigma_us", np.full(len(table), math.nan))
    return list(zip(table.columns["mjd"], errors, strict=True)), list(table.notes)


def _read_list(text: str, name: str) -> tuple[list[Epoch], list[str]]:
    """Read MJDs, each perhaps with an error, below any title."""
    if text.count("\n") > MAX_LINES:
        raise _too_long(name)
    lines = text.split("\n")
    is_data = [bool(line.strip(" \t,;")) and not COMMENT.match(line) for line in lines]
    first = next((n for n, line in enumerate(lines) if is_data[n] and re.search(r"\d{5}", line)), 0)
    unit = _ERROR_UNIT.search("\n".join(lines[:first])[:10_000])
    us_per_unit = _US_PER_PREFIX.get(unit[1].lower(), 1.0) if unit else 1.0
    notes = [f"The errors are read by the heading {quoted(unit[0])}."] if unit else []
    if not unit:
        notes += _doubt_about_commas([line for n, line in enumerate(lines) if is_data[n]], name)
    epochs: list[Epoch] = []
    for number, line in enumerate(lines, start=1):
        if len(line) > _LONGEST_LINE or len(epochs) > MAX_TOAS:
            raise _too_long(name)
        if not is_data[number - 1]:
            continue
        try:
            found = _listed(line, us_per_unit, has_errors=bool(unit))
        except InputError as error:
            raise InputError(f"{name}, line {number}: {error}") from None
        if not found and (epochs or number > _TITLE_LINES or re.search(r"\d{5}[.,]\d", line)):
            raise InputError(
                f"{name}, line {number}: {quoted(line.strip())} is neither an arrival time nor an "
                f"MJD {MJD.allowed}. Correct the line, or put # before it."
            )
        if not found:
            notes.append(f"Passed over: {quoted(line.strip())}.")
        epochs += found
    if not epochs:
        raise InputError(f"{name} holds no epochs. Give a tim file, or one MJD to a line.")
    return epochs, notes


def _doubt_about_commas(lines: list[str], name: str) -> list[str]:
    """Name the doubt in lines like “58000,2”, and refuse them if they look like errors."""
    rows = [_WITH_ONE_COMMA.fullmatch(line.strip()) for line in lines if re.search(r"\d{5}", line)]
    ends = {row[1] for row in rows if row}
    if not ends or not all(rows) or any(len(end) > 3 or end[0] == "0" for end in ends):
        return []
    doubt = f"{quoted(next(row[0] for row in rows if row))} could be an MJD with a decimal comma, "
    doubt += "or an MJD and its error in µs."
    if len(ends) == 1 or all(len(end) == 1 for end in ends):
        raise InputError(f"{name}: {doubt} Use decimal points, or add the heading “mjd,error”.")
    return [f"{doubt} It is read as the first. For the second, add the heading “mjd,error”."]


def _listed(line: str, us_per_unit: float, has_errors: bool) -> list[Epoch]:
    """Read an MJD, an MJD and its error, or a row of MJDs."""
    line = line.partition("#")[0].strip(" \t,;[]").replace('"', "")
    after_comma = r"[;\s]" if has_errors else r"[;\s]|$"
    has_decimal_commas = "." not in line and re.match(rf"\d{{5}},\d+({after_comma})", line)
    words = re.split(r"[;\s]+" if has_decimal_commas else r"[,;\s]+", line, maxsplit=MAX_TOAS)
    if len(words) > MAX_TOAS:
        raise _too_long("It")
    numbers = [math.nan if (n := to_number(word)) is None else n for word in words]
    if all(map(MJD.holds, numbers)):
        return [(mjd, math.nan) for mjd in numbers]
    if len(numbers) != 2 or not (MJD.holds(numbers[0]) and numbers[1] >= 0):
        return []
    return [(numbers[0], TOA_ERROR.check(us_per_unit * numbers[1]) if numbers[1] else math.nan)]


def _merge_simultaneous(mjd: np.ndarray, sigma_us: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Make one epoch of the sub-bands of an observation, adding their weights."""
    starts = [0]
    for index, time in enumerate(mjd.tolist()):
        if time - mjd[starts[-1]] > SAME_OBSERVATION_S / DAY_S:
            starts.append(index)
    return mjd[starts], np.add.reduceat(sigma_us**-2, starts) ** -0.5
