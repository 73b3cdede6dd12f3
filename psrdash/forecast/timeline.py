"""A campaign continued to the horizon, for following any of its errors through the years."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from psrdash.forecast.cadence import (
    ROUNDING_DAYS,
    longest_years,
    possible_ends_days,
    resume_days,
    span_years,
    with_years,
)
from psrdash.forecast.timing import Timing, timing_of
from psrdash.physics.constants import YEAR_DAYS
from psrdash.values.method import REFINED, Method
from psrdash.values.scenario import Scenario
from psrdash.values.survey import BASELINE

HORIZON_YEARS = 50.0
_POINTS = 70  # of a curve: so many evenly spaced, and as many again crowded towards the start
_MOST_TRIALS = 8

Measure = Callable[[Timing, NDArray], NDArray]  # of a fit that stops on each of some days


@dataclass(frozen=True)
class Timeline:
    """A campaign as it is set, and as it would go on at its own cadence.

    Attributes:
        ends: every span in days to which it can be cut or continued.
        shown: indices into `ends` that suffice to draw a curve.
    """

    own: Timing
    longest: Timing
    ends: NDArray
    shown: NDArray

    @classmethod
    def of(cls, scenario: Scenario, method: Method | str = REFINED) -> "Timeline":
        """Continue a scenario's campaign to the horizon."""
        own, longest = timing_of(scenario, method), with_years(scenario, _horizon_years(scenario))
        ends = possible_ends_days(longest)
        spaced = [space(ends[0], ends[-1], _POINTS) for space in (np.linspace, np.geomspace)]
        wanted = np.append(spaced, [span_years(scenario) * YEAR_DAYS, resume_days(scenario)])
        shown = np.searchsorted(ends, wanted - ROUNDING_DAYS).clip(max=len(ends) - 1)
        before_gap = max(shown[-1] - 1, 0)
        shown = np.unique(np.append(shown, before_gap))
        return cls(own, timing_of(longest, method, own.binary), ends, shown)

    @property
    def years(self) -> NDArray:
        """The spans that are shown."""
        return self.ends[self.shown] / YEAR_DAYS

    def curve(self, measure: Measure, days: NDArray | None = None) -> NDArray:
        """Return a measure on some days, or on those shown, along the first axis.

        A noise model's modes depend on the span, so up to its end the campaign is fitted as set.
        """
        days = self.ends[self.shown] if days is None else days
        is_own = days <= span_years(self.own.scenario) * YEAR_DAYS + ROUNDING_DAYS
        parts = (self.own, days[is_own]), (self.longest, days[~is_own])
        return np.concatenate([measure(timing, part) for timing, part in parts if len(part)])

    def first_below(self, limit: float, curve: NDArray, measure: Measure) -> tuple[float, float]:
        """Return the first day on which a measure's `curve` is below a limit, and its value."""
        step = int(np.argmax(curve < limit))
        days = self.ends[self.shown[step - 1] + 1 if step else 0 : self.shown[step] + 1]
        values = np.append(self.curve(measure, days[:-1]) if len(days) > 1 else [], curve[step])
        place = int(np.argmax(values < limit))
        return float(days[place]), float(values[place])

    def first_checked_below(self, limit: float, curve: NDArray, measure: Measure) -> float:
        """Return `first_below`'s day, put off until a campaign that ends on it agrees."""
        aim = limit
        for _ in range(_MOST_TRIALS):
            days, expected = self.first_below(aim, curve, measure)
            cut = with_years(self.own.scenario, days / YEAR_DAYS)
            found = measure(timing_of(cut, self.own.method, self.own.binary), np.array([np.inf]))[0]
            if found < limit:
                break
            aim = expected * limit / found if np.isfinite(found) else expected
            if not curve[-1] < aim:
                return float(self.ends[-1])
        return days


def _horizon_years(scenario: Scenario) -> float:
    wanted = max(resume_days(scenario) / YEAR_DAYS + HORIZON_YEARS, span_years(scenario))
    return max(min(wanted, longest_years(scenario)), BASELINE.limits[0])
