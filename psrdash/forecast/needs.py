"""The plan solved the other way: what a target needs by a given date."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from psrdash.errors import InputError
from psrdash.forecast.cadence import elapsed_years, spacing_days, span_years, with_years
from psrdash.forecast.observing import (
    is_out_of_sight,
    schedule_of,
    telescope_hours,
    white_error_us,
)
from psrdash.forecast.system import resolve
from psrdash.forecast.timing import precision_of
from psrdash.physics.constants import YEAR_DAYS
from psrdash.results import FromText, Result
from psrdash.timing.schedule import Schedule
from psrdash.timing.uncertainties import mass_errors
from psrdash.values.campaign import DEADLINE, TARGET, TOA_ERROR
from psrdash.values.dates import date_of, today_mjd
from psrdash.values.method import REFINED, Method
from psrdash.values.scenario import Scenario
from psrdash.values.survey import BASELINE, EPOCHS

_MARGIN = 0.9999  # aim just inside the target, so that a check of the answer passes
_TOLERANCE = 1.002  # a ratio: answers are written to three figures


@dataclass(frozen=True)
class Needs(Result):
    """Ways to reach a target in so many years, each enough alone, and None if it is impossible.

    Attributes:
        sigma_toa_us: the TOA error, before jitter, of every epoch.
        epoch_s, hours: the length of each epoch that gives that error, and the telescope time.
        epochs, epochs_hours: the number of epochs of the present length, and the telescope time.
        from_today_us: if the campaign has begun, the TOA error that the epochs still to come need.
        scenario, total_us: the campaign up to the date, and the TOA error it needs with jitter.
    """

    precision: float
    years: float
    sigma_toa_us: float | None = None
    epoch_s: float | None = None
    hours: float | None = None
    epochs: int | None = None
    epochs_hours: float | None = None
    from_today_us: float | None = None
    scenario: Scenario = field(kw_only=True, repr=False)
    by_mjd: float | None = field(kw_only=True, repr=False)
    total_us: float = field(kw_only=True, repr=False)

    sentence = FromText("forecast.planning:needed")


def needs(
    scenario: Scenario,
    precision: float,
    by_mjd: float | None = None,
    method: Method | str = REFINED,
) -> Needs:
    """Return the TOA error, or the hours, that a target needs by a date or the campaign's end."""
    by_mjd = DEADLINE.check(by_mjd)
    scenario = _until(scenario, by_mjd)
    precision = TARGET.check(precision) or scenario.survey.mass_precision
    aim = _MARGIN * precision

    # The mass error is proportional to the TOA error, and that to the inverse root of the time.
    total_us = aim / precision_of(scenario.changed(sigma_toa_us=1.0, jitter_us=0.0), method)
    found = Needs(
        precision, span_years(scenario), scenario=scenario, by_mjd=by_mjd, total_us=total_us
    )
    if is_out_of_sight(scenario):
        return found
    white_us = math.sqrt(max(total_us**2 - scenario.campaign.jitter_us**2, 0.0))
    if white_us >= TOA_ERROR.limits[0]:
        longer = (white_error_us(scenario) / white_us) ** 2
        hours = longer * telescope_hours(scenario, len(schedule_of(scenario)))
        epoch_s = longer * scenario.survey.epoch_s
        found = replace(found, sigma_toa_us=white_us, epoch_s=epoch_s, hours=hours)
    if epochs := _fewest_epochs(scenario, aim, method):
        hours = telescope_hours(scenario, len(schedule_of(scenario.changed(epochs=epochs))))
        found = replace(found, epochs=epochs, epochs_hours=hours)
    if is_under_way(scenario):
        found = replace(found, from_today_us=_error_from_today_us(scenario, aim, method))
    return found


def _until(scenario: Scenario, by_mjd: float | None) -> Scenario:
    if by_mjd is None:
        return scenario
    start, (shortest, longest) = scenario.campaign.first_mjd, BASELINE.limits
    years = (by_mjd - start) / YEAR_DAYS
    if not shortest <= years <= longest:
        raise InputError(
            f"The target is wanted by {date_of(by_mjd)}, and timing starts on {date_of(start)}. "
            f"Choose a date from {shortest * YEAR_DAYS:.0f} days to {longest:g} years after that."
        )
    if not scenario.campaign.observations:  # stop at the last epoch in time, not at the nearest
        years -= 0.4999 * spacing_days(scenario) / YEAR_DAYS
    return with_years(scenario, max(years, shortest))


def is_under_way(scenario: Scenario) -> bool:
    """Return whether the campaign has begun, and not ended."""
    return 0 < elapsed_years(scenario) < span_years(scenario)


def _fewest_epochs(scenario: Scenario, aim: float, method: Method | str) -> int | None:
    def suffices(epochs: float) -> bool:
        return precision_of(scenario.changed(epochs=math.ceil(epochs)), method) < aim

    if scenario.campaign.observations:
        return None
    fewest, most = EPOCHS.limits
    epochs = _boundary(suffices, hardest=fewest, easiest=most)
    return None if epochs is None else math.ceil(epochs)


def _error_from_today_us(scenario: Scenario, aim: float, method: Method | str) -> float | None:
    binary, old = resolve(scenario), schedule_of(scenario)
    to_come = old.start_mjd + old.days >= today_mjd()

    def suffices(error_us: float) -> bool:
        new_s = math.hypot(error_us, scenario.campaign.jitter_us) / 1e6
        errors_s = np.where(to_come, new_s, old.toa_error_s)
        schedule = Schedule(old.days, errors_s, old.start_mjd, old.sky_deg)
        return mass_errors(binary, schedule, method).sigma_mp < aim * binary.mp

    smallest, largest = TOA_ERROR.limits
    return _boundary(suffices, hardest=largest, easiest=smallest)


def _boundary(suffices: Callable[[float], bool], hardest: float, easiest: float) -> float | None:
    """Return the value nearest `hardest` that suffices, by bisection in the logarithm."""
    if suffices(hardest):
        return hardest
    failing, passing = hardest, easiest
    while max(failing / passing, passing / failing) > _TOLERANCE:
        middle = math.sqrt(failing * passing)
        failing, passing = (failing, middle) if suffices(middle) else (middle, passing)
    return passing if passing != easiest or suffices(easiest) else None
