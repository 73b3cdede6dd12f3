"""The plan solved the other way: what a target needs by a given date."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from psrdash.forecast import changes
from psrdash.forecast.cadence import resume_days, spacing_days, span_years
from psrdash.forecast.changes import Change, Improvement, three_figures, tried, until
from psrdash.forecast.observing import is_out_of_sight, planned_error_origin, planned_error_us
from psrdash.forecast.plan import plan
from psrdash.forecast.timing import precision_of, timing_of
from psrdash.physics.constants import YEAR_DAYS
from psrdash.progress import Progress, silent
from psrdash.results import FromText, Result
from psrdash.values.campaign import DEADLINE, TARGET, TOA_ERROR
from psrdash.values.method import REFINED, Method
from psrdash.values.scenario import Scenario
from psrdash.values.survey import BASELINE, EPOCHS
from psrdash.values.units import table_of

MOST_TOA_GAIN = 10.0  # about that from a 64-m dish to the largest; more is out of reach
MOST_AT_CONJUNCTION = 100  # a year
_DAILY = 365  # the fastest pace, a year
_SHORTEST_EPOCH_S = 60.0
_AIM, _NEAR_ENOUGH = 0.9995, 0.998  # of the target
_MOST_TRIALS = 12
_SPARE_DAYS = 4.0  # more than is lost by rounding planned years


@dataclass(frozen=True)
class Needs(Result):
    """Ways to reach a target in so many years, each enough alone, and None if it is out of reach.

    None of them changes an epoch that is past.

    Attributes:
        sigma_toa_us: the TOA error, before jitter, of every epoch to come.
        epoch_s, hours: the length of each epoch, and the telescope time.
        epochs, epochs_hours: the number of epochs in `years`, and the telescope time.
        from_today_us: `sigma_toa_us`, if the campaign has begun.
        ways: the changes that can be carried out, those with the fewest hours first.
        out_of_reach: the kinds of change that were tried, and cannot.
        as_planned: the campaign at its own pace until the date.
        is_met_already: the past epochs are enough.
        planned_us: the TOA error, before jitter, that the method gives the epochs as planned.
    """

    precision: float
    years: float
    sigma_toa_us: float | None = None
    epoch_s: float | None = None
    hours: float | None = None
    epochs: int | None = None
    epochs_hours: float | None = None
    from_today_us: float | None = None
    ways: tuple[Improvement, ...] = field(default=(), repr=False)
    out_of_reach: tuple[str, ...] = field(default=(), repr=False)
    is_met_already: bool = field(default=False, repr=False)
    as_planned: Improvement = field(kw_only=True, repr=False)
    planned_us: float = field(kw_only=True, repr=False)
    by_mjd: float | None = field(kw_only=True, repr=False)

    sentence = FromText("forecast.advice:needed")

    def to_table(self) -> Any:
        """Return the ways, as an astropy table."""
        names = "changes", "precision", "hours", "new_hours"
        return table_of({name: [getattr(each, name) for each in self.ways] for name in names})


@dataclass(frozen=True)
class _Lever:
    """One value of a campaign, which can be set from its cheapest to its dearest.

    Attributes:
        power: the mass error goes about as the value to this power.
    """

    change: Callable[[Any], Change]
    now: float
    cheapest: float
    dearest: float
    power: float = -0.5
    is_whole: bool = False

    def rounded(self, value: float) -> float:
        """Return the nearest value on the dearer side that is printed whole."""
        low, high = sorted((self.cheapest, self.dearest))
        value = min(max(value, low), high)
        value = math.ceil(value) if self.is_whole else three_figures(value, up=self.power < 0)
        return min(max(value, low), high)


def needs(
    scenario: Scenario,
    precision: float,
    by_mjd: float | None = None,
    method: Method | str = REFINED,
    progress: Progress = silent,
) -> Needs:
    """Find the least change to a campaign, of each kind, that reaches a target by a date.

    The kinds are better TOAs, longer epochs, more epochs, epochs at conjunction and more years.
    Each answer is rounded, and then forecast in full.

    Args:
        scenario: the binary and its campaign.
        precision: the fractional error wanted in the pulsar's mass: 0.05 is 5%.
        by_mjd: the date by which it is wanted, if not the campaign's end.
        method: "refined", "published" or "realistic".

    Returns:
        The `ways`, each with its `changes`, its `flags` and the changed `scenario`.

    Example:
        >>> import psrdash
        >>> ways = psrdash.needs(psrdash.Scenario(), 0.04).ways
        >>> all(psrdash.check(way.scenario).refined.precision < 0.04 for way in ways)
        True
    """
    by_mjd = DEADLINE.check(by_mjd)
    target = TARGET.check(precision) or scenario.survey.mass_precision
    as_planned = tried(scenario, until(scenario, by_mjd), method)
    base, is_short = as_planned.scenario, not as_planned.precision < target
    planned_us = planned_error_us(timing_of(base, method).scenario)
    found = Needs(
        target, span_years(base), as_planned=as_planned, by_mjd=by_mjd, planned_us=planned_us
    )
    if is_out_of_sight(scenario):
        return found
    if not is_short and _past_precision(base, method) < target:
        return replace(found, is_met_already=True, from_today_us=TOA_ERROR.limits[1])

    ways: dict[str, Improvement | None] = {}
    levers = list(_levers(found, is_short)) if changes.has_future(base) else []
    for done, lever in enumerate(levers):

        def trial(change: Change, done: int = done) -> Improvement:
            progress(done / len(levers))
            span = {name: v for name, v in as_planned.changes.items() if name not in change}
            return tried(scenario, change | span, method)

        kind = next(iter(lever.change(lever.dearest)))
        ways[kind] = _least(lever, trial, target, as_planned.precision)
    if by_mjd is None and is_short:
        ways["years"] = _going_on(scenario, target, method)
    elif not is_short and span_years(base) > span_years(scenario):
        ways["years"] = as_planned
    return _with_ways(found, ways)


def _past_precision(scenario: Scenario, method: Method | str) -> float:
    if not changes.has_future(scenario):
        return precision_of(scenario, method)
    if scenario.campaign.observations:
        return precision_of(scenario.changed(planned_years=None, uploaded_years=None), method)
    if not changes.has_past(scenario) or resume_days(scenario) < BASELINE.limits[0] * YEAR_DAYS:
        return math.inf
    past = scenario.changed(**until(scenario, scenario.campaign.now_mjd))
    is_own_pace = spacing_days(past) > 0.999 * spacing_days(scenario)  # it has enough epochs
    return precision_of(past, method) if is_own_pace else math.inf


def _levers(found: Needs, is_short: bool) -> Iterator[_Lever]:
    base, by_mjd = found.as_planned.scenario, found.by_mjd
    survey, campaign = base.survey, base.campaign
    best_us, worst_us = TOA_ERROR.limits
    yield _Lever(
        lambda error_us: changes.with_toa_error(base, error_us),
        *(found.planned_us, worst_us, best_us),
        power=1.0,
    )
    if changes.can_change_sensitivity(base) and planned_error_origin(base) != "recent":
        longest_s = three_figures(changes.longest_epoch_s(base), up=False)
        yield _Lever(
            lambda epoch_s: changes.with_epoch_length(base, epoch_s),
            *(survey.epoch_s, min(_SHORTEST_EPOCH_S, longest_s), longest_s),
        )
    if campaign.observations:
        end_mjd = by_mjd or changes.end_mjd(base)

        def at_pace(per_year: float) -> Change:  # the first session waits for one step
            pace = {"planned_per_year": per_year}
            return pace | until(base.changed(**pace), end_mjd)

        yield _Lever(at_pace, YEAR_DAYS / spacing_days(base), 1, _DAILY, is_whole=True)
    elif not changes.has_past(base):
        fewest, most = map(int, EPOCHS.limits)
        daily = min(max(int(_DAILY * survey.years), survey.epochs), most)
        yield _Lever(
            lambda epochs: changes.with_epochs(base, epochs),
            *(survey.epochs, fewest, daily),
            is_whole=True,
        )
    if is_short and campaign.conjunction_epochs < MOST_AT_CONJUNCTION:
        yield _Lever(
            lambda per_year: {"conjunction_epochs": per_year},
            *(campaign.conjunction_epochs + 1, campaign.conjunction_epochs + 1),
            MOST_AT_CONJUNCTION,
            power=-0.1,
            is_whole=True,
        )


def _least(
    lever: _Lever, trial: Callable[[Change], Improvement], target: float, error_now: float
) -> Improvement | None:
    """Return the cheapest setting found to meet a target, by secants in the logarithms.

    A forecast can take a tenth of a second, and bisection would need a dozen.
    """
    best, failing, passing = None, None, None
    value, error, power = lever.now, error_now, lever.power
    for remaining in reversed(range(_MOST_TRIALS)):
        step = np.clip(math.log(_AIM * target / error) / power, -50, 50) if error < math.inf else 0
        guess = value * math.exp(step)
        if failing is not None and passing is not None:
            if not min(failing, passing) < guess < max(failing, passing):
                guess = math.sqrt(failing * passing)
        elif passing is None and (error == math.inf or not remaining):
            guess = lever.dearest
        if (guess := lever.rounded(guess)) in (failing, passing):
            break
        found = trial(lever.change(guess))
        if guess != value and max(error, found.precision) < math.inf:
            slope = math.log(found.precision / error) / math.log(guess / value)
            power = slope if slope * lever.power > 0 else power / 2
        value, error = guess, found.precision
        if error < target:
            best, passing = found, guess
        else:
            failing = guess
        if _NEAR_ENOUGH * target < error < target:
            break
    return best


def _going_on(scenario: Scenario, target: float, method: Method | str) -> Improvement | None:
    """Return the campaign continued to the plan's date, or for as much longer as rounding asks."""
    (milestone,) = plan(scenario.changed(unknown_masses=False), [target], method=method).targets
    if milestone.mjd is None:
        return None
    last_mjd = scenario.campaign.first_mjd + BASELINE.limits[1] * YEAR_DAYS
    for late in range(_MOST_TRIALS):
        by_mjd = milestone.mjd + _SPARE_DAYS + late**2 * spacing_days(scenario)
        found = tried(scenario, until(scenario, min(by_mjd, last_mjd)), method)
        if found.precision < target:
            return found
    return None


def _with_ways(found: Needs, ways: dict[str, Improvement | None]) -> Needs:
    base = found.as_planned.scenario
    for kind in ways.keys() & {"sigma_toa_us", "planned_toa_us"}:
        if way := ways[kind]:
            error_us = way.changes[kind]
            from_today_us = error_us if changes.has_past(base) else None
            found = replace(found, sigma_toa_us=error_us, from_today_us=from_today_us)
            if error_us < found.planned_us / MOST_TOA_GAIN:
                ways = ways | {kind: None}
    if way := ways.get("epoch_s"):
        found = replace(found, epoch_s=way.changes["epoch_s"], hours=way.hours)
    if way := ways.get("epochs"):
        found = replace(found, epochs=way.changes["epochs"], epochs_hours=way.hours)
    return replace(
        found,
        ways=tuple(sorted(filter(None, ways.values()), key=lambda way: way.new_hours)),
        out_of_reach=tuple(kind for kind, way in ways.items() if way is None),
    )
