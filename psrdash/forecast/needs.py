"""The plan solved the other way: what a target needs by a given date."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from psrdash.errors import InputError
from psrdash.forecast.cadence import elapsed_years, spacing_days, span_years, with_years
from psrdash.forecast.observing import (
    precision_of,
    schedule_of,
    telescope_hours,
    white_error_us,
)
from psrdash.forecast.system import resolve
from psrdash.physics.constants import YEAR_DAYS
from psrdash.text.numbers import assumed_text, figures, hours_text, rounded, threshold_text
from psrdash.timing.schedule import Schedule
from psrdash.timing.uncertainties import mass_errors
from psrdash.values.campaign import DEADLINE, TARGET, TOA_ERROR
from psrdash.values.dates import date_of, today_mjd
from psrdash.values.method import REFINED, Method
from psrdash.values.scenario import Scenario
from psrdash.values.survey import BASELINE, EPOCH_LENGTH, EPOCHS

_MARGIN = 0.9999  # aim just inside the target, so that a check of the answer passes
_TOLERANCE = 1.002


@dataclass(frozen=True)
class Needs:
    """Ways to reach a target in so many years, each enough alone, and None if it is impossible.

    Attributes:
        sigma_toa_us: the TOA error, before jitter, of every epoch.
        epoch_s, hours: the length of each epoch that gives that error, and the telescope time.
        epochs, epochs_hours: the number of epochs of the present length, and the telescope time.
        from_today_us: if the campaign has begun, the TOA error that the epochs still to come need.
    """

    precision: float
    years: float
    sigma_toa_us: float | None = None
    epoch_s: float | None = None
    hours: float | None = None
    epochs: int | None = None
    epochs_hours: float | None = None
    from_today_us: float | None = None
    sentence: str = ""


def needs(
    scenario: Scenario, precision: float, by_mjd: float | None = None, method: Method = REFINED
) -> Needs:
    """Return the TOA error, or the hours, that a target needs by a date or the campaign's end."""
    by_mjd = DEADLINE.check(by_mjd)
    scenario = _until(scenario, by_mjd)
    found = Needs(TARGET.check(precision) or scenario.survey.mass_precision, span_years(scenario))
    aim = _MARGIN * found.precision

    # The mass error is proportional to the TOA error, and that to the inverse root of the time.
    total_us = aim / precision_of(scenario.changed(sigma_toa_us=1.0, jitter_us=0.0), method)
    white_us = math.sqrt(max(total_us**2 - scenario.campaign.jitter_us**2, 0.0))
    if white_us >= TOA_ERROR.limits[0]:
        longer = (white_error_us(scenario) / white_us) ** 2
        hours = longer * telescope_hours(scenario, len(schedule_of(scenario)))
        epoch_s = longer * scenario.survey.epoch_s
        found = replace(found, sigma_toa_us=white_us, epoch_s=epoch_s, hours=hours)
    if epochs := _fewest_epochs(scenario, aim, method):
        hours = telescope_hours(scenario, len(schedule_of(scenario.changed(epochs=epochs))))
        found = replace(found, epochs=epochs, epochs_hours=hours)
    if _is_under_way(scenario):
        found = replace(found, from_today_us=_error_from_today_us(scenario, aim, method))
    return replace(found, sentence=_sentence(found, scenario, total_us, by_mjd))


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


def _is_under_way(scenario: Scenario) -> bool:
    return 0 < elapsed_years(scenario) < span_years(scenario)


def _fewest_epochs(scenario: Scenario, aim: float, method: Method) -> int | None:
    def suffices(epochs: float) -> bool:
        return precision_of(scenario.changed(epochs=math.ceil(epochs)), method) < aim

    if scenario.campaign.observations:
        return None
    fewest, most = EPOCHS.limits
    epochs = _boundary(suffices, hardest=fewest, easiest=most)
    return None if epochs is None else math.ceil(epochs)


def _error_from_today_us(scenario: Scenario, aim: float, method: Method) -> float | None:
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


def _sentence(found: Needs, scenario: Scenario, total_us: float, by_mjd: float | None) -> str:
    end = date_of(by_mjd or scenario.campaign.first_mjd + found.years * YEAR_DAYS)
    goal = f"{threshold_text(found.precision)} by {end}"
    if scenario.knowledge.unknown_masses:
        goal += f" at {assumed_text(resolve(scenario).incl_deg)}"
    ways = []
    if found.sigma_toa_us is not None:
        now = figures(white_error_us(scenario), 3)
        error = rounded(found.sigma_toa_us, up=False)
        lead = f"To reach {goal}, the TOA error must be at most {error} µs; it is {now} µs."
    elif total_us >= TOA_ERROR.limits[0]:
        floor = f"the jitter floor of {scenario.campaign.jitter_us:g} µs"
        lead = f"To reach {goal}, these epochs need {figures(total_us)} µs, which {floor} forbids."
    else:
        lead = f"No TOA error that can be had reaches {goal} on these epochs."
    if found.hours and found.epoch_s:
        length = f"epochs of {rounded(found.epoch_s, up=True)} s"
        too_long = ", each longer than a day" * (found.epoch_s > EPOCH_LENGTH.limits[1])
        ways.append(f"{hours_text(found.hours)} in {length}{too_long}")
    if found.epochs_hours:
        ways.append(f"{hours_text(found.epochs_hours)} in {found.epochs:,} epochs as long as now")
    cost = f" The target takes {', or '.join(ways)}." if ways else ""
    return lead + cost + (_from_today(found) if _is_under_way(scenario) else "")


def _from_today(found: Needs) -> str:
    if found.from_today_us is None:
        return " With the past epochs as they were, no TOA error from today on is enough."
    if found.from_today_us == TOA_ERROR.limits[1]:
        return " The past epochs are enough already."
    error = rounded(found.from_today_us, up=False)
    return f" With the past epochs as they were, those from today on need {error} µs."
