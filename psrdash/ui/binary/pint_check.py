"""“Check with PINT”: the same forecast from a real fit, beside ours."""

import math

from markupsafe import Markup

from psrdash.analysis.scenarios import check_with_pint
from psrdash.forecast.check import Forecast
from psrdash.text.numbers import assumed_text
from psrdash.timing.pint_engine import has_extended_precision
from psrdash.ui.binary.state import BinaryState
from psrdash.ui.glossary import explained
from psrdash.ui.kit.controls import Button
from psrdash.ui.kit.tasks import JobBar
from psrdash.ui.kit.text import Prose, Tone

_AGREEMENT = 0.01
_UNAVAILABLE = "PINT needs extended-precision numbers, which this machine lacks."


class PintCheck:
    """A button, the bar of its job, and the two answers, which go when the scenario changes."""

    def __init__(self, state: BinaryState) -> None:
        self._state = state
        tip = "Simulate the campaign and fit it with PINT, a standard timing program."
        self.button = Button("Check with PINT", self._start, primary=True, tip=tip)
        self.job = JobBar(state.visitor, "Checking with PINT")
        self.answer = Prose()
        self._ours: Forecast | None = None

    def follow(self, forecast: Forecast) -> None:
        """Take the page's own forecast, and drop whatever PINT says of an earlier one."""
        if self._ours is not None and self._ours.scenario == forecast.scenario:
            return
        self._ours = forecast
        self.job.cancel()
        self.answer.show(forecast.disagreement, "muted")

    def _start(self) -> None:
        if not has_extended_precision():
            self.answer.show(f"The check is unavailable: {_UNAVAILABLE}", "warning")
        elif (ours := self._ours) is not None:
            self.job.start(
                check_with_pint,
                ours.scenario,
                on_result=lambda theirs: self.answer.show(*_comparison(ours, theirs)),
            )


def _comparison(ours: Forecast, theirs: Forecast) -> tuple[Markup, Tone]:
    fast, pint = ours.published.sigma_mp, theirs.published.sigma_mp
    if math.isfinite(fast) and math.isfinite(pint):
        gap = abs(fast / pint - 1)
        agrees = gap <= _AGREEMENT
        upshot = f"They agree to {max(gap, 1e-4):.2%}." if agrees else f"They differ by {gap:.0%}."
    else:
        agrees = math.isfinite(fast) == math.isfinite(pint)
        upshot = "Neither can separate the masses." if agrees else "One of the fits is degenerate."
    words = Markup("Pulsar mass error: <b>{}</b> from {}, and <b>{}</b> from our {} method. {} {}")
    if ours.scenario.knowledge.unknown_masses:
        upshot += f" Both are for {assumed_text(ours.binary.incl_deg)}."
    both = (_error_text(pint), explained("PINT"), _error_text(fast), explained("published"))
    return words.format(*both, upshot, ours.disagreement), "good" if agrees else "warning"


def _error_text(sigma: float) -> str:
    return f"±{sigma:.4g} M☉" if math.isfinite(sigma) else "no answer"
