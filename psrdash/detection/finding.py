"""How best to search for one binary: for how long, and at which point of its orbit.

Every array here has one row for each of the three searches: none, acceleration and jerk.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from psrdash.detection.coherence import ORDERS, binary_factors
from psrdash.physics.constants import DAY_S
from psrdash.physics.radiometer import search_snr
from psrdash.results import Result
from psrdash.values.binary import Binary
from psrdash.values.method import REFINED, Method
from psrdash.values.survey import PAPER_SURVEY, Survey
from psrdash.values.units import table_of

LONGEST_INTEGRATION_S = 4 * 3600.0
_TIMES_PER_DECADE = 8
_PHASE_STEPS = 360


@dataclass(frozen=True)
class IntegrationCurves(Result):
    """Phase-averaged coherence and S/N against the length of the search.

    Attributes:
        at_limit: S/N still rises at the longest time tried, so the best time is a lower bound.
    """

    t_int_s: np.ndarray
    coherence: np.ndarray
    snr: np.ndarray
    best_t_int_s: np.ndarray
    best_snr: np.ndarray
    at_limit: np.ndarray
    snr_threshold: float

    def to_table(self) -> Any:
        """Return each search's γ and S/N by integration time, as an astropy table."""
        return table_of({"t_int_s": self.t_int_s, **_by_search(self.coherence, self.snr)})


@dataclass(frozen=True)
class PhaseCurves(Result):
    """Coherence and S/N against the fraction of an orbit from periastron to the search's start.

    Attributes:
        share_found: the share of the time in which a search that starts then finds the pulsar.
    """

    phase: np.ndarray
    coherence: np.ndarray
    snr: np.ndarray
    share_found: np.ndarray
    snr_threshold: float

    def to_table(self) -> Any:
        """Return each search's γ and S/N by starting phase, as an astropy table."""
        return table_of({"phase": self.phase, **_by_search(self.coherence, self.snr)})


def _by_search(gamma: np.ndarray, snr: np.ndarray) -> dict[str, np.ndarray]:
    both = {"gamma": gamma, "snr": snr}
    return {f"{name}{order}": rows[order - 1] for name, rows in both.items() for order in ORDERS}


def against_integration(
    binary: Binary, survey: Survey = PAPER_SURVEY, method: Method | str = REFINED
) -> IntegrationCurves:
    """Weigh a longer search, which gathers signal, against the orbit, which smears it."""
    known: dict[float, np.ndarray] = {}

    def curves(times_s: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        for time_s in set(times_s) - set(known):
            known[time_s] = binary_factors(binary, replace(survey, t_int_s=time_s), method)
        times = sorted(known)
        snr = [search_snr(replace(survey, t_int_s=time), known[time]) for time in times]
        return np.array(times), np.transpose([known[time] for time in times]), np.transpose(snr)

    times_s, _, snr = curves(_integration_times_s(binary, survey))
    times_s, gamma, snr = curves(np.concatenate([_peak_time_s(times_s, row) for row in snr]))
    best = snr.argmax(axis=1)
    at_limit = best == len(times_s) - 1
    return IntegrationCurves(
        times_s, gamma, snr, times_s[best], snr.max(axis=1), at_limit, survey.snr_threshold
    )


def _integration_times_s(binary: Binary, survey: Survey) -> np.ndarray:
    # So short a part of an orbit loses next to nothing, which puts the curves' rise in view.
    shortest = min(np.clip(binary.pb_days * DAY_S / 1000, 1.0, 10.0), survey.t_int_s)
    longest = max(LONGEST_INTEGRATION_S, survey.t_int_s)
    count = math.ceil(_TIMES_PER_DECADE * math.log10(longest / shortest))
    return np.append(np.geomspace(shortest, longest, count), survey.t_int_s)


def _peak_time_s(times_s: np.ndarray, snr: np.ndarray) -> np.ndarray:
    """Return the vertex of a parabola through the highest point, unless that is at an end."""
    top = int(snr.argmax())
    if top in (0, len(snr) - 1):
        return np.array([])
    around = slice(top - 1, top + 2)
    log_times = np.log(times_s[around])
    slopes = np.diff(snr[around]) / np.diff(log_times)
    middles = (log_times[1:] + log_times[:-1]) / 2
    return np.exp([np.interp(0.0, -slopes, middles)])


def against_phase(
    binary: Binary, survey: Survey = PAPER_SURVEY, method: Method | str = REFINED
) -> PhaseCurves:
    """Follow the three searches once around the orbit."""
    phase = np.linspace(0, 1, _PHASE_STEPS + 1)
    gamma = binary_factors(binary, survey, method, ORDERS, phase)
    snr = search_snr(survey, gamma)
    share_found = _share_above(snr - survey.snr_threshold)
    return PhaseCurves(phase, gamma, snr, share_found, survey.snr_threshold)


def _share_above(margin: np.ndarray) -> np.ndarray:
    """Return the share of each row, joined by straight lines, that is not below zero."""
    low = np.minimum(margin[:, :-1], margin[:, 1:])
    high = np.maximum(margin[:, :-1], margin[:, 1:])
    crosses = (low < 0) & (high > 0)
    return np.divide(high, high - low, out=(low >= 0).astype(float), where=crosses).mean(axis=1)
