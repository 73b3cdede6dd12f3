"""The telescope time that a schedule may spend."""

from dataclasses import dataclass

from psrdash.values.dates import MJD_LIMITS, Date
from psrdash.values.specs import Number, Validated, described

MAX_SESSIONS = 5000

HOURS = Number(
    "Telescope hours",
    "h",
    "Time on the pulsar to be placed, without slewing or calibration.",
    limits=(0.1, 10_000.0),
    slider=(5.0, 500.0),
    log=True,
    flag="--hours",
)
FIRST_DAY = Date(
    "First day",
    "MJD",
    "No session starts before this date in UTC. Left blank, they may start now.",
    limits=MJD_LIMITS,
    optional=True,
    flag="--start",
)
SPAN = Number(
    "Span",
    "years",
    "Time over which the sessions may fall. Left blank, it is a year, or three orbits if longer.",
    limits=(0.01, 20.0),
    optional=True,
    flag="--years",
)
SESSION = Number(
    "Session length",
    "h",
    "Left blank, it is from 15 minutes to 2 hours, to suit the budget and the telescope.",
    limits=(1 / 60, 23.0),
    optional=True,
    flag="--session",
)


@dataclass(frozen=True)
class TimeBudget(Validated):
    """So many hours, within some dates, in sessions of one length. None leaves a choice open."""

    hours: float = described(50.0, HOURS)
    start_mjd: float | None = described(None, FIRST_DAY)
    years: float | None = described(None, SPAN)
    session_hours: float | None = described(None, SESSION)
