"""Changes to a campaign that can be carried out, each forecast in full.

A change leaves the past as it was, and holds only numbers that are printed whole. So it gives the
same error whether it is applied as it stands or typed back in.
"""

import math
from dataclasses import dataclass, field
from typing import Any

from psrdash.errors import InputError
from psrdash.forecast.cadence import (
    elapsed_years,
    past_and_planned_days,
    resume_days,
    spacing_days,
    span_years,
    with_years,
)
from psrdash.forecast.observing import (
    is_out_of_sight,
    planned_error_origin,
    planned_error_us,
    telescope_hours,
    uploaded_errors_us,
)
from psrdash.forecast.timing import timing_of
from psrdash.physics.constants import DAY_S, YEAR_DAYS
from psrdash.results import FromText, Result
from psrdash.values.dates import date_of
from psrdash.values.method import Method
from psrdash.values.scenario import Scenario
from psrdash.values.survey import BASELINE
from psrdash.values.telescopes import TELESCOPES

Change = dict[str, Any]  # arguments of `Scenario.changed`; the first names the kind of change

LONGEST_EPOCH_S = DAY_S / 2
_SHORTEST_YEARS, _LONGEST_YEARS = BASELINE.limits


@dataclass(frozen=True)
class Improvement(Result):
    """One change, as arguments of `Scenario.changed`, with the error and hours that it gives.

    Attributes:
        hours, new_hours: the telescope time of the whole campaign, and of what is still to come.
        action, flags: the change in words, and as flags to add to the command line.
    """

    changes: Change
    precision: float
    hours: float
    new_hours: float
    before: Scenario = field(repr=False)

    action = FromText("forecast.advice:action")
    flags = FromText("forecast.advice:flags")

    @property
    def kind(self) -> str:
        """The name of the value that the change is about. The others follow from it."""
        return next(iter(self.changes))

    @property
    def scenario(self) -> Scenario:
        """The scenario with the change made."""
        return self.before.changed(**self.changes)


def tried(scenario: Scenario, changes: Change, method: Method | str) -> Improvement:
    """Forecast a change."""
    changed = scenario.changed(**changes)
    timing = timing_of(changed, method)
    hours = telescope_hours(changed, len(timing.schedule))
    spent = telescope_hours(changed, len(past_and_planned_days(changed)[0]))
    precision = math.inf if is_out_of_sight(changed) else timing.precision
    return Improvement(changes, precision, hours, hours - spent, scenario)


def end_mjd(scenario: Scenario) -> float:
    """Return the date on which the campaign ends."""
    return scenario.campaign.first_mjd + span_years(scenario) * YEAR_DAYS


def has_past(scenario: Scenario) -> bool:
    """Return whether any epochs have been observed."""
    return bool(scenario.campaign.observations or elapsed_years(scenario))


def has_future(scenario: Scenario) -> bool:
    """Return whether any epochs are still to come."""
    return len(past_and_planned_days(scenario)[1]) > 0


def can_change_sensitivity(scenario: Scenario) -> bool:
    """Return whether another telescope or epoch length would leave the past errors as they are."""
    return not has_past(scenario) or uploaded_errors_us(scenario) is not None


def longest_epoch_s(scenario: Scenario) -> float:
    """Return for how long the telescope can stay on the pulsar."""
    telescope, dec_deg = TELESCOPES.get(scenario.campaign.telescope), scenario.source.dec_deg
    if telescope is None or dec_deg is None:
        return LONGEST_EPOCH_S
    return min(3600 * telescope.tracking_hours(dec_deg), LONGEST_EPOCH_S)


def until(scenario: Scenario, by_mjd: float | None) -> Change:
    """Return the change that cuts or continues a campaign to its last epoch before a date."""
    if by_mjd is None:
        return {}
    start = scenario.campaign.first_mjd
    years = (by_mjd - start) / YEAR_DAYS
    if not _SHORTEST_YEARS <= years <= _LONGEST_YEARS:
        raise InputError(
            f"The target is wanted by {date_of(by_mjd)}, and timing starts on {date_of(start)}. "
            f"Choose a date from {_SHORTEST_YEARS * YEAR_DAYS:.0f} days to {_LONGEST_YEARS:g} "
            "years after that."
        )
    if scenario.campaign.observations:
        ahead = _floor(years - resume_days(scenario) / YEAR_DAYS, decimals=2)
        if ahead >= _SHORTEST_YEARS:
            return {"planned_years": ahead}
        return {"uploaded_years": years, "planned_years": None}
    half_a_step = 0.4999 * spacing_days(scenario) / YEAR_DAYS  # it rounds to the nearest epoch
    survey = with_years(scenario, max(years - half_a_step, _SHORTEST_YEARS)).survey
    return {"years": _floor(survey.years, decimals=4), "epochs": survey.epochs}


def with_toa_error(scenario: Scenario, error_us: float) -> Change:
    """Return the change that gives the epochs to come another TOA error."""
    is_apart = has_past(scenario) or scenario.campaign.planned_toa_us
    return {"planned_toa_us" if is_apart else "sigma_toa_us": error_us}


def with_epoch_length(scenario: Scenario, epoch_s: float) -> Change:
    """Return the change to another length of epoch. A given TOA error falls as its root."""
    if planned_error_origin(scenario) != "given":
        return {"epoch_s": epoch_s}
    error_us = planned_error_us(scenario) * math.sqrt(scenario.survey.epoch_s / epoch_s)
    return {"epoch_s": epoch_s, **with_toa_error(scenario, three_figures(error_us, up=True))}


def with_epochs(scenario: Scenario, epochs: int) -> Change:
    """Return the change to another number of epochs in the same time."""
    return {"epochs": epochs, "years": _floor(scenario.survey.years, decimals=4)}


def three_figures(number: float, *, up: bool) -> float:
    """Return a positive number rounded up or down to three figures."""
    decimals = 2 - math.floor(math.log10(number))
    return -_floor(-number, decimals) if up else _floor(number, decimals)


def _floor(number: float, decimals: int) -> float:
    # The inner rounding keeps 0.29, which is stored as 0.28999…, from becoming 0.28.
    return round(math.floor(round(number * 10**decimals, 6)) / 10**decimals, decimals)
