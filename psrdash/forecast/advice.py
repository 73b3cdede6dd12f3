"""What would help most? Each change to the campaign is forecast in full, and they are ranked."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from psrdash.errors import InputError
from psrdash.forecast import changes
from psrdash.forecast.cadence import resume_days, spacing_days, span_years
from psrdash.forecast.changes import Change, Improvement, three_figures, tried, until
from psrdash.forecast.observing import (
    is_out_of_sight,
    planned_error_origin,
    planned_error_us,
)
from psrdash.physics.constants import YEAR_DAYS
from psrdash.physics.radiometer import toa_error_s
from psrdash.progress import Progress, silent
from psrdash.results import FromText, Result
from psrdash.values.campaign import DEADLINE
from psrdash.values.method import REFINED, Method
from psrdash.values.scenario import Scenario
from psrdash.values.telescopes import TELESCOPES, figures_of
from psrdash.values.units import table_of

_WORTHWHILE = 0.98  # of the present error
_CONJUNCTION_SHARE = 0.25  # of the regular epochs
_PROPOSAL_YEARS = 3.0  # of new epochs, where a campaign plans none
_GOOD_DISTANCE_ERROR = 0.05  # of a parallax from interferometry


@dataclass(frozen=True)
class Advice(Result):
    """The fractional error and the hours as they are, and the changes that help, best first."""

    precision: float
    hours: float
    threshold: float
    options: tuple[Improvement, ...]

    sentence = FromText("forecast.advice:advice")

    @property
    def falls_short(self) -> bool:
        """Whether the campaign as it is misses the threshold."""
        return not self.precision < self.threshold

    def to_table(self) -> Any:
        """Return the changes that help, as an astropy table."""
        names = "changes", "precision", "hours", "new_hours"
        return table_of({name: [getattr(each, name) for each in self.options] for name in names})


def what_would_help(
    scenario: Scenario,
    method: Method | str = REFINED,
    by_mjd: float | None = None,
    progress: Progress = silent,
) -> Advice:
    """Rank the single changes to a campaign by the mass error that each would give.

    More years, more or longer epochs, better TOAs, another telescope, epochs at conjunction, an
    irregular cadence and better astrometry are each forecast in full. Those that gain under 2% are
    left out, and none changes an epoch that is past.

    Args:
        scenario: the binary and its campaign, with the `mass_precision` that is wanted.
        method: "refined", "published" or "realistic".
        by_mjd: the date on which every campaign is to end. Without it, one that plans no more
            epochs is continued for three years.

    Returns:
        The changes, best first, each with its σ(mp)/mp and its telescope hours.

    Example:
        >>> import psrdash
        >>> psrdash.what_would_help(psrdash.Scenario()).options[0].flags
        '--telescope fast'
    """
    by_mjd = DEADLINE.check(by_mjd)
    now = reference = tried(scenario, until(scenario, by_mjd), method)
    options, candidates = [], list(_from_elsewhere(scenario, method))
    if by_mjd is None:
        with suppress(InputError):  # it would pass a limit
            options.append(tried(scenario, _more_years(scenario), method))
        if options and not changes.has_future(scenario):
            reference = options[0]
    base = reference.scenario
    if changes.has_future(base):
        candidates += [*_more_time(base), *_better_toas(base), *_better_use(base)]
    options = [each for each in options if each.precision < _WORTHWHILE * now.precision]
    for done, change in enumerate(candidates):
        progress(done / len(candidates))
        span = {name: value for name, value in reference.changes.items() if name not in change}
        with suppress(InputError):
            option = tried(scenario, change | span, method)
            if option.precision < _WORTHWHILE * min(reference.precision, now.precision):
                options.append(option)
    options.sort(key=lambda each: each.precision)
    return Advice(now.precision, now.hours, scenario.survey.mass_precision, tuple(options))


def _more_years(scenario: Scenario) -> Change:
    """Return the change that doubles the time still to come."""
    resume_years = resume_days(scenario) / YEAR_DAYS
    ahead = span_years(scenario) - resume_years
    years = resume_years + (2 * ahead if changes.has_future(scenario) else _PROPOSAL_YEARS)
    return until(scenario, scenario.campaign.first_mjd + years * YEAR_DAYS + 1e-6)


def _more_time(scenario: Scenario) -> Iterator[Change]:
    survey, per_year = scenario.survey, YEAR_DAYS / spacing_days(scenario)
    if 2 * per_year <= YEAR_DAYS:
        if scenario.campaign.observations:
            yield {"planned_per_year": math.ceil(2 * per_year)}
        elif not changes.has_past(scenario):
            yield changes.with_epochs(scenario, 2 * survey.epochs)
    epoch_s = three_figures(2 * survey.epoch_s, up=False)
    is_free = (
        changes.can_change_sensitivity(scenario) and planned_error_origin(scenario) != "recent"
    )
    if is_free and epoch_s <= changes.longest_epoch_s(scenario):
        yield changes.with_epoch_length(scenario, epoch_s)


def _better_toas(scenario: Scenario) -> Iterator[Change]:
    campaign, origin = scenario.campaign, planned_error_origin(scenario)
    if origin == "given":
        error_us = three_figures(planned_error_us(scenario) / 2, up=True)
        yield changes.with_toa_error(scenario, error_us)
    if not changes.has_past(scenario):
        for name in ("jitter_us", "broadening_ms"):
            if value := getattr(campaign, name):
                yield {name: three_figures(value / 2, up=True)}
    is_free = changes.can_change_sensitivity(scenario) and origin != "given"
    if is_free or is_out_of_sight(scenario):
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
        yield {"telescope": key, **figures_of(key)}


def _better_use(scenario: Scenario) -> Iterator[Change]:
    campaign, is_new = scenario.campaign, not changes.has_past(scenario)
    extra = math.ceil(_CONJUNCTION_SHARE * YEAR_DAYS / spacing_days(scenario))
    yield {"conjunction_epochs": campaign.conjunction_epochs + extra}
    if campaign.cadence == "uniform" and (is_new or campaign.observations):
        yield {"cadence": "irregular"}


def _from_elsewhere(scenario: Scenario, method: Method | str) -> Iterator[Change]:
    """Yield what other measurements than timing can bring."""
    if not Method.named(method).real_world:
        if scenario.campaign.fit_astrometry:
            yield {"fit_astrometry": False}
        return
    if not scenario.noise.known_astrometry:
        yield {"known_astrometry": True}
    if scenario.motion.distance_error > _GOOD_DISTANCE_ERROR:
        yield {"distance_error": _GOOD_DISTANCE_ERROR}
