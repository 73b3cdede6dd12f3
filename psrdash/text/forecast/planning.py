"""When a target is reached, what it needs by a date, and what would help."""

import math

from psrdash.forecast import LINEAR_LIMIT
from psrdash.forecast.advice import Advice, Improvement
from psrdash.forecast.needs import Needs, is_under_way
from psrdash.forecast.observing import is_out_of_sight, white_error_us
from psrdash.forecast.plan import Milestone, Plan, Years
from psrdash.forecast.system import resolve
from psrdash.physics.constants import YEAR_DAYS
from psrdash.text.numbers import (
    assumed_text,
    counted,
    figures,
    hours_text,
    percent,
    rounded,
    threshold_text,
    years_text,
)
from psrdash.values.campaign import TOA_ERROR
from psrdash.values.dates import date_of, today_mjd
from psrdash.values.survey import EPOCH_LENGTH
from psrdash.values.telescopes import TELESCOPES

_ACTIONS = {
    "years": "Time it for twice as many years",
    "uploaded_years": "Time it for twice as many years",
    "epochs": "Observe twice as often",
    "epoch_s": "Make each epoch twice as long",
    "jitter_us": "Halve the jitter",
    "sigma_toa_us": "Halve the TOA error",
    "broadening_ms": "Halve the pulse broadening",
    "cadence": "Observe at an irregular cadence",
    "fit_astrometry": "Take the astrometry from interferometry",
}


def first_target(plan: Plan) -> str:
    """Return the sentence of the first target, after the plan's lead."""
    return f"{lead(plan)} {milestone(plan.targets[0])}".lstrip() if plan.targets else ""


def lead(plan: Plan) -> str:
    """Name any assumed inclination; if it is ruled out, first give the answer that counts."""
    if plan.assumed_incl_deg is None or not plan.targets:
        return ""
    assumed, first = f"At {assumed_text(plan.assumed_incl_deg)}", plan.targets[0]
    if (likeliest := plan.preferred_incl_deg) is None:
        return f"{assumed}:"
    when = f"takes about {years_text(first.even_years)}" if first.even_years else "is out of reach"
    return (
        f"The measured values put the inclination near {likeliest:.3g}°, where an error of "
        f"{threshold_text(first.precision)} {when}. {assumed}, which they rule out:"
    )


def milestone(step: Milestone) -> str:
    """Return when the error falls below a target, or how far from it the error stays."""
    target, chances = threshold_text(step.precision), _chances(step.years_by_chance)
    if step.out_of_sight:
        return f"An error of {target} is out of reach: the telescope cannot see the pulsar."
    if step.years is None or step.mjd is None or step.hours is None:
        horizon_years, best = step.at_horizon
        then = f"±{percent(best, step.precision)}" if best <= LINEAR_LIMIT else "not measured"
        return (
            f"An error of {target} is out of reach: after {years_text(horizon_years)} the mass is "
            f"still {then}.{chances}"
        )
    when = f"{'since' if step.mjd < today_mjd() else 'from'} {step.date}"
    proviso = ", if the pulsar's position is known" if step.needs_position else ""
    return (
        f"The error is below {target} {when}, after {years_text(step.years)} and "
        f"{hours_text(step.hours)}{proviso}.{chances}"
    )


def _chances(by_chance: tuple[Years, ...] | None) -> str:
    odds = zip(("one in six", "one in two", "five in six"), by_chance or (), strict=False)
    clauses = [f"{words} after {years_text(years)}" for words, years in odds if years]
    return (
        f" Over the possible inclinations, the chance is {', '.join(clauses)}." if clauses else ""
    )


def needed(found: Needs) -> str:
    """Return the TOA error and the telescope time that a target needs by its date."""
    scenario, total_us, by_mjd = found.scenario, found.total_us, found.by_mjd
    end = date_of(by_mjd or scenario.campaign.first_mjd + found.years * YEAR_DAYS)
    goal = f"{threshold_text(found.precision)} by {end}"
    if is_out_of_sight(scenario):
        return f"To reach {goal}, choose a telescope that can see the pulsar."
    if scenario.knowledge.unknown_masses:
        goal += f" at {assumed_text(resolve(scenario).incl_deg)}"
    ways = []
    if found.sigma_toa_us is not None:
        now = figures(white_error_us(scenario), 3)
        error = rounded(found.sigma_toa_us, up=False)
        first = f"To reach {goal}, the TOA error must be at most {error} µs; it is {now} µs."
    elif total_us >= TOA_ERROR.limits[0]:
        floor = f"the jitter floor of {scenario.campaign.jitter_us:g} µs"
        first = f"To reach {goal}, these epochs need {figures(total_us)} µs, which {floor} forbids."
    else:
        first = f"No TOA error that can be had reaches {goal} on these epochs."
    if found.hours and found.epoch_s:
        length = f"epochs of {rounded(found.epoch_s, up=True)} s"
        too_long = ", each longer than a day" if found.epoch_s > EPOCH_LENGTH.limits[1] else ""
        ways.append(f"{hours_text(found.hours)} in {length}{too_long}")
    if found.epochs_hours:
        ways.append(f"{hours_text(found.epochs_hours)} in {found.epochs:,} epochs as long as now")
    cost = f" The target takes {', or '.join(ways)}." if ways else ""
    return first + cost + (_from_today(found) if is_under_way(scenario) else "")


def _from_today(found: Needs) -> str:
    if found.from_today_us is None:
        return " With the past epochs as they were, no TOA error from today on is enough."
    if found.from_today_us == TOA_ERROR.limits[1]:
        return " The past epochs are enough already."
    error = rounded(found.from_today_us, up=False)
    return f" With the past epochs as they were, those from today on need {error} µs."


def action(option: Improvement) -> str:
    """Return a change to the campaign as an instruction."""
    name, value = next(iter(option.changes.items()))
    if name == "telescope":
        return f"Use {TELESCOPES[value].name}"
    if name == "conjunction_epochs":
        extra = value - option.before.campaign.conjunction_epochs
        return f"Add {counted(f'{extra:,}', 'epoch')} a year at conjunction"
    return _ACTIONS[name]


def advice(now: Advice) -> str:
    """Return the change that helps most, and the best that costs no more hours."""
    options, threshold = now.options, now.threshold
    if not options:
        return "No single change to the campaign helps with this orbit."
    best = options[0]
    sentences = [f"What would help most: {_promise(best, now)}"]
    if best.precision >= threshold:
        shortfall = figures(best.precision / threshold)
        sentences.append(
            f"Even so, the error is {shortfall} times the {threshold_text(threshold)} wanted."
        )
    free = next((each for each in options if each.hours <= now.hours), best)
    if free is not best:
        sentences.append(f"With no more hours: {_promise(free, now)}")
    return " ".join(sentences)


def _promise(option: Improvement, now: Advice) -> str:
    effect = "gives an answer"
    if math.isfinite(now.precision):
        effect = f"divides the error by {figures(now.precision / option.precision)}"
    if option.precision <= LINEAR_LIMIT:
        effect += f", to ±{percent(option.precision, now.threshold)},"
    what = action(option)
    return f"{what[0].lower()}{what[1:]}. That {effect} with {hours_text(option.hours)}."
