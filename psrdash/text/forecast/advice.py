"""What a target needs by a date, and what would help: in words, and as flags to type."""

import math
from typing import Any

from psrdash.forecast import LINEAR_LIMIT
from psrdash.forecast.advice import Advice
from psrdash.forecast.cadence import span_years
from psrdash.forecast.changes import Improvement, end_mjd, has_future, has_past
from psrdash.forecast.needs import Needs
from psrdash.forecast.observing import is_out_of_sight
from psrdash.forecast.system import resolve
from psrdash.text.numbers import (
    assumed_text,
    counted,
    figures,
    hours_text,
    listed,
    percent,
    threshold_text,
    years_text,
)
from psrdash.values.dates import date_of
from psrdash.values.fields import SPECS
from psrdash.values.scenario import Scenario
from psrdash.values.telescopes import TELESCOPES, figures_of

CHANGE_COLUMNS = ("Change", "Error", "New hours", "Flags")
OUT_OF_REACH = "out of reach"

_ACTIONS = {
    "sigma_toa_us": "Reach a TOA error of {:g} µs",
    "planned_toa_us": "Reach a TOA error of {:g} µs in new epochs",
    "epoch_s": "Make each epoch {:,g} s long",
    "planned_per_year": "Observe {:g} times a year",
    "jitter_us": "Halve the jitter",
    "broadening_ms": "Halve the pulse broadening",
    "cadence": "Observe at an irregular cadence",
    "fit_astrometry": "Take the astrometry from interferometry",
    "known_astrometry": "Take the astrometry from interferometry",
    "distance_error": "Measure the distance to {:.0%}",
}
_KINDS = {
    "sigma_toa_us": "better TOAs",
    "planned_toa_us": "better TOAs",
    "epoch_s": "longer epochs",
    "epochs": "more epochs",
    "planned_per_year": "more epochs",
    "conjunction_epochs": "epochs at conjunction",
    "years": "more years",
}


def action(option: Improvement) -> str:
    """Return a change to the campaign as an instruction."""
    kind, after = option.kind, option.scenario
    value, end = option.changes[kind], date_of(end_mjd(after))
    if kind in {"years", "planned_years"}:
        return f"Observe until {end}"
    if kind == "epochs":
        return f"Observe {value:,} times in {years_text(span_years(after))}"
    if kind == "telescope":
        words = f"Use {TELESCOPES[value].name}"
    elif kind == "conjunction_epochs":
        extra = value - option.before.campaign.conjunction_epochs
        words = f"Add {counted(f'{extra:,}', 'epoch')} a year at conjunction"
    else:
        words = _ACTIONS[kind].format(value)
    return words if end == date_of(end_mjd(option.before)) else f"{words}, until {end}"


def flags(option: Improvement) -> str:
    """Return the flags that make a change, when they are added to the end of the command."""
    changes = dict(option.changes)
    if "telescope" in changes and not _has_typed_figures(option.before):
        changes = {n: v for n, v in changes.items() if n not in figures_of(changes["telescope"])}
    return " ".join(_flag(name, value) for name, value in changes.items() if value is not None)


def _has_typed_figures(scenario: Scenario) -> bool:
    """Tell whether earlier flags would override the figures that a telescope brings."""
    telescope = TELESCOPES.get(scenario.campaign.telescope, TELESCOPES["arecibo"])
    return telescope.apply(scenario.survey) != scenario.survey


def _flag(name: str, value: Any) -> str:
    flag = SPECS["years" if name == "uploaded_years" else name].flag
    if isinstance(value, bool):
        return flag if value else f"--no-{flag.removeprefix('--')}"
    return f"{flag} {value}".removesuffix(".0")


def change_row(option: Improvement, target: float) -> list[str]:
    """Return a change under `CHANGE_COLUMNS`."""
    error = _error(option.precision, target)
    return [action(option), error, figures(option.new_hours), flags(option)]


def unreached_rows(found: Needs) -> list[list[str]]:
    """Return a row for each kind of change that cannot meet the target."""
    kinds = (_KINDS[kind] for kind in found.out_of_reach)
    return [[f"{kind[0].upper()}{kind[1:]}", OUT_OF_REACH, "", ""] for kind in kinds]


def needed(found: Needs) -> str:
    """Return `standing`, and then each way to the target."""
    ways = [f"{_lowered(action(way))} ({hours_text(way.new_hours)})" for way in found.ways]
    sentences = [standing(found)]
    if ways:
        sentences.append(f"Each of these is enough: {'; '.join(ways)}.")
    if found.out_of_reach:
        sentences.append(f"Out of reach: {listed([_KINDS[k] for k in found.out_of_reach])}.")
    return " ".join(sentences)


def standing(found: Needs) -> str:
    """Return how the campaign stands against a target on its date, and the TOA error it needs."""
    base, target = found.as_planned.scenario, threshold_text(found.precision)
    end, error = date_of(found.by_mjd or end_mjd(base)), found.as_planned.precision
    if is_out_of_sight(base):
        return f"To reach {target} by {end}, choose a telescope that can see the pulsar."
    at = f" at {assumed_text(resolve(base).incl_deg)}" if base.knowledge.unknown_masses else ""
    if found.is_met_already:
        return f"The past epochs reach {target}{at} already."
    gives = f"±{percent(error, found.precision)}" if error <= LINEAR_LIMIT else "no mass"
    if not has_future(base):
        if found.by_mjd:
            return f"{target} by {end} is out of reach{at}: no new epoch comes before that date."
        return f"The past epochs give {gives}{at}, so {target} needs new ones."
    goal = f"{target} by {end}{at}"
    if found.sigma_toa_us is None:
        return f"These epochs give {gives}, and no TOA error is small enough to reach {goal}."
    which = " of new epochs" if has_past(base) else ""
    return (
        f"To reach {goal}, the TOA error{which} must be at most {found.sigma_toa_us:g} µs; it is "
        f"{figures(found.planned_us, 3)} µs, which gives {gives}."
    )


def advice(now: Advice) -> str:
    """Return the change that helps most, and the best that costs no more hours."""
    options, threshold = now.options, now.threshold
    if not options:
        return "No single change to the campaign helps with this orbit."
    best = options[0]
    sentences = [f"What would help most: {_promise(best, now)}"]
    if best.precision >= threshold:
        sentences.append(f"Even so, it falls short of the {threshold_text(threshold)} wanted.")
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
    return f"{_lowered(action(option))}. That {effect} with {hours_text(option.new_hours)}."


def _error(precision: float, target: float) -> str:
    if precision > max(LINEAR_LIMIT, target):
        return f"over {percent(max(LINEAR_LIMIT, target))}"
    return f"±{percent(precision, target)}"


def _lowered(words: str) -> str:
    return f"{words[0].lower()}{words[1:]}"
