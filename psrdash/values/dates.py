"""Calendar dates and Modified Julian Dates (MJD), the day count that pulsar timing uses."""

import math
from datetime import UTC, date, datetime, timedelta
from typing import Any

from psrdash.errors import InputError
from psrdash.values.specs import Number, quoted

MJD_ZERO = date(1858, 11, 17)
UNIX_EPOCH_MJD = 40587
MJD_LIMITS = (15020.0, 124593.0)  # 1900 to 2200


def mjd_of(day: date) -> float:
    """Return the MJD at the start of a day."""
    return float(day.toordinal() - MJD_ZERO.toordinal())


def date_of(mjd: float) -> date:
    """Return the day in which an MJD falls."""
    return MJD_ZERO + timedelta(days=math.floor(mjd))


def moment_of(mjd: float) -> datetime:
    """Return an MJD in UTC, to the nearest second."""
    return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(0, round(86400 * (mjd - UNIX_EPOCH_MJD)))


def today_mjd() -> float:
    """Return the MJD at the start of today."""
    return mjd_of(date.today())


class Date(Number):
    """An MJD, which may also be given as a calendar date or as "today"."""

    @property
    def allowed(self) -> str:
        """The accepted values, in words."""
        low, high = self.limits
        return f"a date such as 2030-01-31, or an MJD from {low:.0f} to {high:.0f}"

    def check(self, value: Any) -> Any:
        """Return a date, its text or an MJD as an MJD."""
        if isinstance(value, str) and value.strip().casefold() == "today":
            value = today_mjd()
        elif isinstance(value, str) and value.count("-") == 2:
            try:
                value = date.fromisoformat(value.strip())
            except ValueError:
                raise InputError(
                    f"{self.label} is {quoted(value)}. It must be {self.allowed}."
                ) from None
        return super().check(mjd_of(value) if isinstance(value, date) else value)
