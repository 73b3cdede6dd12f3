"""The sessions that a budget can buy: their dates, their length, and those worth trying."""

import math
import time
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from psrdash.errors import InputError
from psrdash.forecast.schedule.pieces import Cutter
from psrdash.forecast.schedule.visibility import Pointing
from psrdash.physics.constants import DAY_S, YEAR_DAYS, YEAR_S
from psrdash.values.budget import MAX_SESSIONS, SESSION, SPAN, TimeBudget
from psrdash.values.dates import UNIX_EPOCH_MJD, date_of
from psrdash.values.scenario import Scenario

_NOTICE_S = 600  # a session never starts sooner than this from now
_USUAL_ORBITS = 3
_USUAL_SESSIONS = 48  # a fit has some twenty free parameters
_USUAL_LENGTHS_S = (900, 7200)
_SHORTEST_S = round(3600 * SESSION.limits[0])
_POOL = 2000


@dataclass(frozen=True, eq=False)
class Slots:
    """Every session that could be held between two times, of which `count` can be paid for."""

    first_s: int
    last_s: int
    start_s: NDArray
    length_s: int
    count: int

    @property
    def start_mjd(self) -> NDArray:
        """The starts, as dates."""
        return self.start_s / DAY_S

    def evenly(self) -> list[NDArray]:
        """Return the indices of two even spreads: equally spaced, and anywhere in equal shares.

        The second stands by for when equal spacing falls in step with the orbit.
        """
        order, total = np.arange(self.count), len(self.start_s)
        edges = np.arange(self.count + 1) * total // self.count
        within = np.random.default_rng(0).integers(np.diff(edges))
        return [order * (total - 1) // max(self.count - 1, 1), edges[:-1] + within]

    def worth_trying(self, cutter: Cutter) -> NDArray:
        """Return the indices of a sample of which a third is even in each of a cutter's measures.

        So it crowds around periastron and conjunction.
        """
        start_mjd = self.start_mjd
        gone = cutter.measures(start_mjd + self.length_s / DAY_S) - cutter.measures(start_mjd)
        density = (gone / gone.sum(axis=1, keepdims=True)).sum(axis=0)
        luck = np.random.default_rng(0).random(len(density))
        return np.argsort(luck / density)[: max(_POOL, 2 * self.count)]


def slots_for(scenario: Scenario, budget: TimeBudget, pointing: Pointing) -> Slots:
    """Return the possible sessions, or raise an error that says why there are none."""
    first_s, name = _first_s(scenario, budget), pointing.telescope.name
    usual_years = np.clip(_USUAL_ORBITS * scenario.binary.pb_days / YEAR_DAYS, 1, SPAN.limits[1])
    last_s = first_s + round((budget.years or usual_years) * YEAR_S)
    if (pass_s := pointing.pass_s(first_s, last_s)) < _SHORTEST_S:
        south, north = pointing.telescope.declinations_deg
        raise InputError(
            f"{name} cannot follow this pulsar: it reaches declinations from {south:.1f}° to "
            f"{north:.1f}°, and the pulsar is at {pointing.sky_deg[1]:.1f}°. "
            "Choose another telescope."
        )
    budget_s = math.floor(round(3600 * budget.hours, 6))
    if budget.session_hours is None:
        length_s = _usual_length_s(budget_s, pass_s, (last_s - first_s) / DAY_S)
    else:
        length_s = min(round(3600 * budget.session_hours), pass_s, budget_s)
    start_s = pointing.slots_s(first_s, last_s, length_s)
    count = min(budget_s // length_s, len(start_s))
    if count > MAX_SESSIONS:
        raise InputError(
            f"That is {count:,} sessions from {date_of(first_s / DAY_S)}, and the limit is "
            f"{MAX_SESSIONS:,}. Choose longer sessions or fewer hours."
        )
    return Slots(first_s, last_s, start_s, length_s, count)


def _first_s(scenario: Scenario, budget: TimeBudget) -> int:
    """Return the first time that is wanted, still to come, and after the data in hand."""
    campaign = scenario.campaign
    now_mjd = campaign.today_mjd or UNIX_EPOCH_MJD + (time.time() + _NOTICE_S) / DAY_S
    earliest = [now_mjd, budget.start_mjd or campaign.start_mjd]
    if campaign.observations:
        earliest.append(campaign.observations.in_order[0][-1] + 1)
    return 3600 * math.ceil(round(24 * max(earliest), 6))


def _usual_length_s(budget_s: int, pass_s: int, days: float) -> int:
    """Return a length that divides the budget, or else the pass if the budget fills every one."""
    length_s = max(np.clip(budget_s / _USUAL_SESSIONS, *_USUAL_LENGTHS_S), budget_s / MAX_SESSIONS)
    length_s = budget_s // math.ceil(budget_s / min(length_s, pass_s))
    if budget_s > days * (pass_s - pass_s % length_s):
        return pass_s // math.ceil(pass_s / length_s)
    return length_s
