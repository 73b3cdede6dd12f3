"""What would help most? Each change to the campaign is forecast in full, and they are ranked."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from psrdash.errors import InputError
from psrdash.forecast.cadence import spacing_days, span_years, with_years
from psrdash.forecast.observing import (
    is_out_of_sight,
    schedule_of,
    telescope_hours,
    uses_radiometer,
    white_error_us,
)
from psrdash.forecast.timing import precision_of
from psrdash.physics.constants import YEAR_DAYS
from psrdash.physics.radiometer import toa_error_s
from psrdash.results import FromText, Result
from psrdash.values.method import REFINED, Method
from psrdash.values.scenario import Scenario
from psrdash.values.telescopes import TELESCOPES
from psrdash.values.units import table_of

Change = dict[str, Any]  # arguments of `Scenario.changed`; the first names the kind of change

_WORTHWHILE = 0.98  # of the present error
_CONJUNCTION_SHARE = 0.25  # of the regular epochs


@dataclass(frozen=True)
class Improvement(Result):
    """One change, as arguments of `Scenario.changed`, with the error and hours that it gives."""

    changes: Change
    precision: float
    hours: float
    before: Scenario = field(repr=False)

    action = FromText("forecast.planning:action")


@dataclass(frozen=True)
class Advice(Result):
    """The fractional error and the hours as they are, and the changes that help, best first."""

    precision: float
    hours: float
    threshold: float
    options: tuple[Improvement, ...]

    sentence = FromText("forecast.planning:advice")

    @property
    def falls_short(self) -> bool:
        """Whether the campaign as it is misses the threshold."""
        return not self.precision < self.threshold

    def to_table(self) -> Any:
        """Return the changes that help, as an astropy table."""
        names = "changes", "precision", "hours"
        return table_of({name: [getattr(each, name) for each in self.options] for name in names})


def what_would_help(scenario: Scenario, method: Method | str = REFINED) -> Advice:
    """Rank the single changes to a campaign by the mass error that each would give.

    More years, more or longer epochs, better TOAs, another telescope, epochs at conjunction and an
    irregular cadence are each forecast in full. Those that gain under 2% are left out.

    Args:
        scenario: the binary and its campaign, with the `mass_precision` that is wanted.
        method: "refined" or "published".

    Returns:
        The changes, best first, each with its σ(mp)/mp and its telescope hours.

    Example:
        >>> import psrdash
        >>> psrdash.what_would_help(psrdash.Scenario()).options[0].action
        'Use FAST'
    """

    def tried(changes: Change) -> Improvement:
        changed = scenario.changed(**changes)
        hours = telescope_hours(changed, len(schedule_of(changed)))
        return Improvement(changes, precision_of(changed, method), hours, scenario)

    now, options = tried({}), []
    for change in (*_more_time(scenario), *_better_toas(scenario), *_better_use(scenario)):
        with suppress(InputError):  # the change passes a limit
            options.append(tried(change))
    helpful = [each for each in options if each.precision < _WORTHWHILE * now.precision]
    helpful.sort(key=lambda each: each.precision)
    return Advice(now.precision, now.hours, scenario.survey.mass_precision, tuple(helpful))


def _more_time(scenario: Scenario) -> Iterator[Change]:
    survey, uploaded = scenario.survey, scenario.campaign.observations
    with suppress(InputError):
        longer = with_years(scenario, 2 * span_years(scenario))
        span = {"years": longer.survey.years, "epochs": longer.survey.epochs}
        yield {"uploaded_years": span_years(longer)} if uploaded else span
    if not uploaded:
        yield {"epochs": 2 * survey.epochs}
    if uses_radiometer(scenario):
        yield {"epoch_s": 2 * survey.epoch_s}


def _better_toas(scenario: Scenario) -> Iterator[Change]:
    campaign = scenario.campaign
    if campaign.jitter_us:
        yield {"jitter_us": campaign.jitter_us / 2}
    if not uses_radiometer(scenario):
        yield {"sigma_toa_us": white_error_us(scenario) / 2}
    elif campaign.broadening_ms:
        yield {"broadening_ms": campaign.broadening_ms / 2}
    if uses_radiometer(scenario) or is_out_of_sight(scenario):
        yield from _best_telescope(scenario)


def _best_telescope(scenario: Scenario) -> Iterator[Change]:
    survey, dec_deg = scenario.survey, scenario.source.dec_deg
    able = {
        key: telescope
        for key, telescope in TELESCOPES.items()
        if telescope.operating
        and (dec_deg is None or 3600 * telescope.tracking_hours(dec_deg) >= survey.epoch_s)
    }
    if key := min(able, key=lambda key: toa_error_s(able[key].apply(survey), 1.0), default=None):
        yield {"telescope": key, **able[key].figures}


def _better_use(scenario: Scenario) -> Iterator[Change]:
    campaign = scenario.campaign
    extra = math.ceil(_CONJUNCTION_SHARE * YEAR_DAYS / spacing_days(scenario))
    yield {"conjunction_epochs": campaign.conjunction_epochs + extra}
    if campaign.cadence == "uniform" and not campaign.observations:
        yield {"cadence": "irregular"}
    if campaign.fit_astrometry:
        yield {"fit_astrometry": False}
