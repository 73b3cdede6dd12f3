"""A programme's hours, divided among its targets for the most expected masses."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from psrdash.analysis.targets.heavy import heavy_share
from psrdash.analysis.targets.prospects import Prospect, Ranking, Skipped
from psrdash.errors import InputError
from psrdash.forecast.targets.knapsack import NOTHING, best_choices, best_gains
from psrdash.results import FromText, Result
from psrdash.values.programme import EPOCH_MINUTES, Request
from psrdash.values.scenario import Scenario
from psrdash.values.specs import specs
from psrdash.values.units import table_of

_COSTS = np.array(EPOCH_MINUTES)  # a budget is counted in minutes of each epoch
_CURVE_REACH = 2  # times the hours that were asked for
_CURVE_POINTS = 200
_HOURS_A_YEAR = 8766


@dataclass(frozen=True)
class Target:
    """A binary's share of a programme.

    Attributes:
        hours: its telescope time, which may be 0.
        chance: that of a new mass from those hours.
        chance_above: that of a new mass above the one that was asked for, if one was.
        prospect: its forecast for any hours, and what that rests on.
    """

    name: str
    hours: float
    epoch_minutes: int
    chance: float
    chance_above: float | None
    prospect: Prospect = field(repr=False)

    @property
    def scenario(self) -> Scenario:
        """The scenario of its hours or, if it has none, of the trial hours, for `check`."""
        return self.prospect.scenario_for(self.epoch_minutes or self.prospect.trial_minutes)


@dataclass(frozen=True)
class TargetList(Result):
    """The binaries that a telescope can time, best first, each with its share of the hours.

    Attributes:
        expected_masses: the sum of the targets' chances, and `sigma_masses` its scatter.
        expected_above: the expected number above `request.above_mp`, if that is given.
        skipped: every other binary, with the reason.
        curve_hours, curve_masses: the most of the counted masses that each budget can give.
    """

    targets: tuple[Target, ...] = field(repr=False)
    expected_masses: float
    sigma_masses: float
    expected_above: float | None
    skipped: tuple[Skipped, ...] = field(repr=False)
    curve_hours: NDArray = field(repr=False, compare=False)
    curve_masses: NDArray = field(repr=False, compare=False)
    request: Request
    ranking: Ranking = field(repr=False)

    sentence = FromText("targets.verdict:verdict")
    notes = FromText("targets.verdict:notes")

    @property
    def chosen(self) -> tuple[Target, ...]:
        """The targets that get hours."""
        return tuple(each for each in self.targets if each.hours)

    @property
    def used_hours(self) -> float:
        """The hours that are given out. Any that would gain nothing are left over."""
        return self.ranking.programme.hours(sum(each.epoch_minutes for each in self.targets))

    @property
    def expected_if_noisier(self) -> float:
        """The masses that this same division gives if every TOA error is twice as large."""
        places = ((each.prospect, EPOCH_MINUTES.index(each.epoch_minutes)) for each in self.chosen)
        return float(sum(prospect.chances_if_noisier[place] for prospect, place in places))

    def divided(self, **changes: Any) -> "TargetList":
        """Divide anew, at once, with other `hours`, `above_mp` or filters."""
        if unknown := changes.keys() - specs(Request).keys():
            raise InputError(f"{min(unknown)} changes the forecasts. Give it to rank_targets.")
        return divide(self.ranking, replace(self.request, **changes))

    def to_table(self) -> Any:
        """Return a row for each target, as an astropy table."""
        return table_of(self.columns(), epoch_minutes="min")

    def columns(self) -> dict[str, list]:
        """Return the targets' numbers and words by column, with NaN for what is not known."""
        rows = [_row(each) for each in self.targets]
        return {name: [row[name] for row in rows] for name in (rows[0] if rows else ["name"])}


def divide(ranking: Ranking, request: Request) -> TargetList:
    """Return the division of the hours that gives the most expected masses."""
    programme = ranking.programme
    check_hours(request.hours, programme.years)
    reasons = [_filtered_out(each, request) for each in ranking.prospects]
    listed = [each for each, why in zip(ranking.prospects, reasons, strict=True) if not why]
    gains = np.zeros((len(listed), len(_COSTS)))
    for row, each in zip(gains, listed, strict=True):
        row[: len(each.chances)] = _gains(each, request.above_mp)

    budget = math.floor(request.hours / programme.hours(1) + 1e-9)
    hopeful = np.flatnonzero(gains.any(axis=1))
    choices = np.full(len(listed), NOTHING)
    choices[hopeful] = best_choices(gains[hopeful], _COSTS, budget)
    reach = _CURVE_REACH * max(budget, _COSTS[0])
    budgets = np.union1d(np.linspace(0, reach, _CURVE_POINTS).astype(int), [budget])

    targets = [
        _target(each, choice, row, ranking, request)
        for each, choice, row in zip(listed, choices.tolist(), gains, strict=True)
    ]
    chances = np.array([each.chance for each in targets])
    left_out = zip(ranking.prospects, reasons, strict=True)
    return TargetList(
        targets=tuple(sorted(targets, key=_merit, reverse=True)),
        expected_masses=float(chances.sum()),
        sigma_masses=math.sqrt(chances @ (1 - chances)),
        expected_above=request.above_mp and sum(each.chance_above or 0.0 for each in targets),
        skipped=(*ranking.skipped, *(Skipped(each.name, why) for each, why in left_out if why)),
        curve_hours=budgets * programme.hours(1),
        curve_masses=best_gains(gains[hopeful], _COSTS, reach)[budgets],
        request=request,
        ranking=ranking,
    )


def check_hours(hours: float, years: float) -> None:
    """Refuse more hours than a programme lasts."""
    if hours > years * _HOURS_A_YEAR:
        raise InputError(
            f"The programme lasts {years * _HOURS_A_YEAR:,.0f} hours, and cannot observe for "
            f"{hours:,.0f}. Give fewer hours or more years."
        )


def _filtered_out(prospect: Prospect, request: Request) -> str:
    pulsar = prospect.pulsar
    if pulsar.system_type.removeprefix("PSR-").lower() not in request.companions:
        return "Left out by the filter on companions."
    if request.place == ("field" if pulsar.cluster else "cluster"):
        return "Left out by the filter on globular clusters."
    if request.weighed == ("no" if prospect.barred == "weighed" else "yes"):
        return "Left out by the filter on having a mass."
    return ""


def _gains(prospect: Prospect, above_mp: float | None) -> NDArray | float:
    if prospect.barred:
        return 0.0
    if above_mp is None:
        return prospect.chances
    return prospect.chances * heavy_share(prospect.pulsar.system_type, above_mp, prospect.masses)


def _target(
    prospect: Prospect, choice: int, gains: NDArray, ranking: Ranking, request: Request
) -> Target:
    minutes, chance, gain = 0, 0.0, 0.0
    if choice != NOTHING:
        minutes, chance, gain = EPOCH_MINUTES[choice], prospect.chances[choice], gains[choice]
    above = None if request.above_mp is None else float(gain)
    hours = ranking.programme.hours(minutes)
    return Target(prospect.name, hours, minutes, float(chance), above, prospect)


def _merit(target: Target) -> tuple[float, ...]:
    prospect = target.prospect
    counted = target.chance if target.chance_above is None else target.chance_above
    return counted, -target.hours, not prospect.barred, prospect.trial_chance, prospect.chances[-1]


def _row(target: Target) -> dict[str, Any]:
    prospect, pulsar = target.prospect, target.prospect.pulsar
    above = {} if target.chance_above is None else {"chance_above": target.chance_above}
    return {
        "name": target.name,
        "hours": target.hours,
        "chance": target.chance,
        **above,
        "epoch_minutes": target.epoch_minutes,
        "trial_hours": prospect.hours_of(prospect.trial_minutes),
        "trial_chance": prospect.trial_chance,
        "needed_hours": prospect.needed_hours,
        "effects": " ".join(prospect.effects),
        "hourly_sigma_toa_us": prospect.hourly_sigma_toa_us,
        "toa_error_measured": prospect.toa_error_measured,
        "assumed": " ".join(prospect.assumed),
        "barred": prospect.barred,
        "known_mp": prospect.mass.value if prospect.mass else math.nan,
        "measured": " ".join(each.parameter for each in pulsar.measurements),
        "system_type": pulsar.system_type,
        "cluster": pulsar.cluster,
        **{name: getattr(pulsar, name) for name in ("ps_s", "pb_days", "ecc", "ra_deg", "dec_deg")},
    }
