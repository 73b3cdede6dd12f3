"""Sessions cut into pieces, over each of which the orbit's delays change little.

A session may span several orbits, while the Shapiro delay peaks for seconds. So the pieces are
equal in the sum of three measures: time, the angle gone round, and the logarithm of the angle from
conjunction, which levels off within the peak.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from psrdash.forecast.schedule.ephemeris import Ephemeris

_STEP = 0.4  # of the sum, in radians: forty or so pieces for a whole orbit
_REFINEMENTS = 4
_TURN = 2 * np.pi


@dataclass(frozen=True)
class Cutter:
    """An orbit, and the half width of its narrowest Shapiro peak, which is about cos i."""

    ephemeris: Ephemeris
    peak_rad: float

    def measures(self, mjd: NDArray) -> NDArray:
        """Return the three measures on some dates, one to a row. Each rises with time."""
        angle = self.ephemeris.from_conjunction_rad(mjd)
        turns = np.rint(angle / _TURN)
        logarithm = np.arcsinh((angle - _TURN * turns) / self.peak_rad)
        logarithm += 2 * turns * np.arcsinh(np.pi / self.peak_rad)
        return np.array([_TURN * mjd / self.ephemeris.pb_days, angle, logarithm])

    def needed(self, start_mjd: NDArray, days: float) -> NDArray:
        """Return how many pieces each session needs, before rounding up."""
        return (self.measures(start_mjd + days) - self.measures(start_mjd)).sum(axis=0) / _STEP

    def cut(self, start_mjd: NDArray, days: float, counts: NDArray) -> tuple[NDArray, NDArray]:
        """Return the middle of every piece as a date, and its share of its session's length."""
        session = np.arange(len(counts)).repeat(counts + 1)
        last = np.cumsum(counts + 1) - 1
        first = last - counts
        edges = wanted = (np.arange(len(session)) - first[session]) / counts[session]
        for _ in range(_REFINEMENTS):
            total = self.measures(start_mjd[session] + days * edges).sum(axis=0)
            reached = (total - total[first][session]) / (total[last] - total[first])[session]
            # Sessions are set 2 apart, so that one interpolation serves them all.
            edges = np.interp(wanted + 2 * session, reached + 2 * session, edges)
        shares, within = np.diff(edges), np.diff(session) == 0
        middles = start_mjd[session[1:]] + days * (edges[1:] - shares / 2)
        return middles[within], shares[within]
