"""The Targets page's answer, kept up to date in two steps: forecast slowly, then divide at once."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from psrdash.analysis.targets.candidates import Candidate, Candidates, known_candidates
from psrdash.analysis.targets.division import Target, TargetList, divide
from psrdash.analysis.targets.prospects import Outcome, Ranking, forecast_all, ranking_of
from psrdash.errors import InputError
from psrdash.pulsars.names import name_key
from psrdash.ui.atnf import atnf_of
from psrdash.ui.kit.controls import Button
from psrdash.ui.kit.tasks import Dimmable, JobBar, Live
from psrdash.ui.kit.text import Prose
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.pulsars.sample import VisitorSample
from psrdash.ui.targets.settings import TargetsSettings
from psrdash.ui.targets.toa_errors import MeasuredErrors
from psrdash.values.programme import Programme, Request
from psrdash.values.specs import specs

Forecasts = dict[Candidate, Outcome]

_MOST_IN_A_THREAD = 60  # more would take over two seconds, and go to the worker pool
_PROGRAMMES_KEPT = 4
_QUICK_STEPS = 2_000_000  # targets × hours that are divided in about 50 ms


@dataclass(frozen=True)
class _Survey:
    """The candidates under a programme, and those of their forecasts that are made."""

    programme: Programme
    candidates: Candidates
    forecasts: Forecasts

    @property
    def missing(self) -> list[Candidate]:
        return [each for each in self.candidates.members if each not in self.forecasts]


class TargetsState:
    """What every part of the page shares.

    Attributes:
        found: the latest division, or None before the first.
        views: what is dimmed while `found` belongs to earlier settings.
    """

    def __init__(self, visitor: Visitor) -> None:
        self.visitor, self.settings = visitor, visitor.settings(TargetsSettings)
        self.found: TargetList | None = None
        self.views: list[Dimmable] = []
        self.problem = Prose()
        self.job = JobBar(visitor, "Forecasting the binaries")
        self.again = Button("Rank them", lambda: self._forecasting.refresh(), primary=True)
        self._ranking: Ranking | None = None
        self._kept: dict[Programme, Forecasts] = {}
        self._followers: list[Callable[[], object]] = []
        self._gathered = functools.lru_cache(maxsize=1)(known_candidates)
        self.sample = VisitorSample(visitor)
        self.measured = MeasuredErrors(visitor)
        shared: dict[str, Any] = {"views": self.views, "problem": self.problem}
        self._forecasting = Live(visitor, self._survey, self._adopt, slow=True, **shared)
        self._dividing = Live(visitor, self._division, self._show, slow=self._is_long, **shared)
        self._dividing.follow(self.settings, specs(Request))
        self.settings.on_change(self._start_over, specs(Programme))
        atnf_of(visitor).follow(self._start_over)
        self.sample.follow(self._start_over)
        self.measured.follow(self._start_over)
        self._start_over()

    @property
    def picked(self) -> Target | None:
        """The target that the settings name if it is listed, or else the first."""
        targets, key = self.found.targets if self.found else (), name_key(self.settings.pulsar)
        named = (each for each in targets if key in map(name_key, each.prospect.pulsar.names))
        return next(named, targets[0] if targets else None)

    def current(self) -> TargetList:
        """Return the division that the settings ask for, or say that it is not made yet."""
        found = self.found
        if found and found.ranking is self._ranking and found.request == self._request():
            return found
        raise InputError("The ranking is not up to date. Let it finish, and try again.")

    def follow(self, callback: Callable[[], object]) -> None:
        """Call back now, and after each division."""
        self._followers.append(callback)
        callback()

    def mark_age(self) -> None:
        """Dim the views again, if what was just drawn is of an earlier programme."""
        if self.found and self.found.ranking is not self._ranking:
            for view in self.views:
                view.set_stale(True)

    def _request(self) -> Request:
        return self.settings.build(Request)

    def _start_over(self) -> None:
        self._ranking = None
        self.job.cancel()
        self._forecasting.refresh()

    def _survey(self) -> Callable[[], _Survey]:
        self.again.set_visible(False)
        programme, own = self.settings.build(Programme), self.sample.own
        errors_us, kept = self.measured.at(programme.telescope), self._kept.get(programme, {})
        atnf = atnf_of(self.visitor).catalogue

        def work() -> _Survey:
            candidates = self._gathered(atnf, own).with_toa_errors(errors_us)
            forecasts = {each: kept[each] for each in candidates.members if each in kept}
            survey = _Survey(programme, candidates, forecasts)
            if len(missing := survey.missing) <= _MOST_IN_A_THREAD:
                forecasts.update(zip(missing, forecast_all(missing, programme), strict=True))
            return survey

        return work

    def _adopt(self, survey: _Survey) -> None:
        programme, missing = survey.programme, survey.missing

        def complete(outcomes: Sequence[Outcome]) -> None:
            survey.forecasts.update(zip(missing, outcomes, strict=True))
            self._adopt(survey)

        if programme != self.settings.build(Programme):
            return
        if missing:
            offer = functools.partial(self.again.set_visible, True)
            self.job.start(forecast_all, missing, programme, on_result=complete, on_end=offer)
            return
        others = [each for each in self._kept.items() if each[0] != programme]
        self._kept = dict([*others, (programme, survey.forecasts)][-_PROGRAMMES_KEPT:])
        outcomes = [survey.forecasts[each] for each in survey.candidates.members]
        self._ranking = ranking_of(survey.candidates, programme, outcomes)
        self.again.set_visible(False)
        self._dividing.refresh()

    def _division(self) -> Callable[[], TargetList] | None:
        return functools.partial(divide, self._ranking, self._request()) if self._ranking else None

    def _is_long(self) -> bool:
        targets = len(self._ranking.prospects) if self._ranking else 0
        return targets * self.settings.hours > _QUICK_STEPS

    def _show(self, found: TargetList) -> None:
        if found.ranking is self._ranking:
            self.found = found
            for callback in self._followers:
                callback()
