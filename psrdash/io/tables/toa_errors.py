"""Measured TOA errors by pulsar, each scaled to one hour."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from psrdash.errors import InputError
from psrdash.io.record.keys import KEYS
from psrdash.io.tables.frames import TableSource
from psrdash.io.tables.header import Column
from psrdash.io.tables.reader import read_table
from psrdash.io.tables.writer import to_csv
from psrdash.pulsars.names import name_key
from psrdash.values.programme import HOURLY_TOA_ERROR, MAX_TARGETS
from psrdash.values.survey import EPOCH_LENGTH

HOUR_S = 3600.0
_KIND, _VERSION = "TOA errors", 1
_COLUMNS = (
    replace(KEYS["name"], required=True, or_else=""),
    Column("sigma_toa_us", HOURLY_TOA_ERROR, ("toa error", "sigma_toa", "toa_err"), required=True),
    Column("epoch_s", EPOCH_LENGTH, ("tobs", "t_obs", "t_int", "length", "integration time")),
)


@dataclass(frozen=True)
class ToaErrors:
    """The error in µs of a TOA from one hour, by the pulsar's name, and remarks on the file."""

    hourly_us: Mapping[str, float]
    notes: tuple[str, ...] = ()


def read_toa_errors(content: TableSource, name: str = "The table of TOA errors") -> ToaErrors:
    """Read the columns name, sigma_toa_us and epoch_s, the time in which that error is reached."""
    table = read_table(content, _COLUMNS, name, max_rows=MAX_TARGETS, version=_VERSION)
    for problem in table.problems:
        raise InputError(f"{name}, line {problem.line}: {problem.error}")
    hourly_us, seen, untimed = {}, set(), 0
    for line, row in table.rows():
        if name_key(row["name"]) in seen:
            raise InputError(f"{name}, line {line}: {row['name']} is listed twice. Keep one row.")
        seen.add(name_key(row["name"]))
        untimed += "epoch_s" not in row
        scaled = row["sigma_toa_us"] * math.sqrt(row.get("epoch_s", HOUR_S) / HOUR_S)
        hourly_us[row["name"]] = HOURLY_TOA_ERROR.check(scaled)
    assumed = f"TOA errors without an epoch_s, taken to be those of one hour: {untimed:,}."
    return ToaErrors(hourly_us, (*table.notes, assumed) if untimed else table.notes)


def toa_errors_csv(hourly_us: Mapping[str, float]) -> bytes:
    """Return the table that `read_toa_errors` reads back."""
    lengths = [HOUR_S] * len(hourly_us)
    names, errors_us = hourly_us.keys(), hourly_us.values()
    return to_csv({"name": names, "sigma_toa_us": errors_us, "epoch_s": lengths}, _KIND, _VERSION)
