"""What would help most? Each change to the campaign is forecast in full, and they are ranked."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from psrdash.errors import InputError
from psrdash.forecast.cadence import spacing_days, span_years, with_years
from psrdash.forecast.observing import (
    precision_of,
    schedule_of,
    telescope_hours,
    uses_radiometer,
    white_error_us,
)
from psrdash.physics.constants import YEAR_DAYS
from psrdash.physics.radiometer import toa_error_s
from psrdash.text.numbers import LINEAR_LIMIT, figures, hours_text, percent, threshold_text
from psrdash.values.method import REFINED, Method
from psrdash.values.scenario import Scenario
from psrdash.values.telescopes import TELESCOPES

Change = tuple[str, dict[str, Any]]

_WORTHWHILE = 0.98  # of the present error
_CONJUNCTION_SHARE = 0.25  # of the regular epochs


@dataclass(frozen=True)
class Improvement:
    """One change, as arguments of `Scenario.changed`, with the error and hours that it gives."""

    action: str
    changes: dict[str, Any]
    precision: float
    hours: float


@dataclass(frozen=True)
class Advice:
    """The fractional error and the hours as they are, and the changes that help, best first."""

    precision: float
    hours: float
    threshold: float
    options: tuple[Improvement, ...]
    sentence: str

    @property
    def falls_short(self) -> bool:
        """Whether the campaign as it is misses the threshold."""
        return not self.precision < self.threshold


def what_would_help(scenario: Scenario, method: Method = REFINED) -> Advice:
    """Try each change to the campaign on its own."""

    def tried(action: str, changes: dict[str, Any]) -> Improvement:
        changed = scenario.changed(**changes)
        hours = telescope_hours(changed, len(schedule_of(changed)))
        return Improvement(action, changes, precision_of(changed, method), hours)

    now, options = tried("", {}), []
    for change in (*_more_time(scenario), *_better_toas(scenario), *_better_use(scenario)):
        with suppress(InputError):  # the change passes a limit
            options.append(tried(*change))
    helpful = [each for each in options if each.precision < _WORTHWHILE * now.precision]
    helpful.sort(key=lambda each: each.precision)
    threshold = scenario.survey.mass_precision
    sentence = _sentence(now, helpful, threshold)
    return Advice(now.precision, now.hours, threshold, tuple(helpful), sentence)


def _more_time(scenario: Scenario) -> Iterator[Change]:
    survey, uploaded = scenario.survey, scenario.campaign.observations
    with suppress(InputError):
        longer = with_years(scenario, 2 * span_years(scenario))
        span = {"years": longer.survey.years, "epochs": longer.survey.epochs}
        yield (
            "Time it for twice as many years",
            {"uploaded_years": span_years(longer)} if uploaded else span,
        )
    if not uploaded:
        yield "Observe twice as often", {"epochs": 2 * survey.epochs}
    if uses_radiometer(scenario):
        yield "Make each epoch twice as long", {"epoch_s": 2 * survey.epoch_s}


def _better_toas(scenario: Scenario) -> Iterator[Change]:
    campaign = scenario.campaign
    if campaign.jitter_us:
        yield "Halve the jitter", {"jitter_us": campaign.jitter_us / 2}
    if not uses_radiometer(scenario):
        yield "Halve the TOA error", {"sigma_toa_us": white_error_us(scenario) / 2}
        return
    if campaign.broadening_ms:
        yield "Halve the pulse broadening", {"broadening_ms": campaign.broadening_ms / 2}
    survey, dec_deg = scenario.survey, scenario.source.dec_deg
    able = {
        key: telescope
        for key, telescope in TELESCOPES.items()
        if telescope.operating
        and (dec_deg is None or 3600 * telescope.tracking_hours(dec_deg) >= survey.epoch_s)
    }
    if key := min(able, key=lambda key: toa_error_s(able[key].apply(survey), 1.0), default=None):
        yield f"Use {able[key].name}", {"telescope": key, **able[key].figures}


def _better_use(scenario: Scenario) -> Iterator[Change]:
    campaign = scenario.campaign
    extra = math.ceil(_CONJUNCTION_SHARE * YEAR_DAYS / spacing_days(scenario))
    yield (
        f"Add {extra:,} epoch{'s' * (extra > 1)} a year at conjunction",
        {"conjunction_epochs": campaign.conjunction_epochs + extra},
    )
    if campaign.cadence == "uniform" and not campaign.observations:
        yield "Observe at an irregular cadence", {"cadence": "irregular"}
    if campaign.fit_astrometry:
        yield "Take the astrometry from interferometry", {"fit_astrometry": False}


def _sentence(now: Improvement, options: list[Improvement], threshold: float) -> str:
    if not options:
        return "No single change to the campaign helps with this orbit."
    best = options[0]
    sentences = [f"What would help most: {_promise(best, now, threshold)}"]
    if best.precision >= threshold:
        shortfall = figures(best.precision / threshold)
        sentences.append(
            f"Even so, the error is {shortfall} times the {threshold_text(threshold)} wanted."
        )
    free = next((each for each in options if each.hours <= now.hours), best)
    if free is not best:
        sentences.append(f"With no more hours: {_promise(free, now, threshold)}")
    return " ".join(sentences)


def _promise(option: Improvement, now: Improvement, threshold: float) -> str:
    effect = "gives an answer"
    if math.isfinite(now.precision):
        effect = f"divides the error by {figures(now.precision / option.precision)}"
    if option.precision <= LINEAR_LIMIT:
        effect += f", to ±{percent(option.precision, threshold)},"
    action = option.action[0].lower() + option.action[1:]
    return f"{action}. That {effect} with {hours_text(option.hours)}."
