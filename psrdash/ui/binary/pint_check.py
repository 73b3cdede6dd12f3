"""“Check with PINT”: the same forecast from a real fit, beside ours."""

from psrdash.analysis.scenarios import check_with_pint
from psrdash.forecast.check import Forecast
from psrdash.text.forecast.noise import pint_comparison
from psrdash.timing.pint_engine import has_extended_precision
from psrdash.ui.binary.state import BinaryState
from psrdash.ui.kit.controls import Button
from psrdash.ui.kit.tasks import JobBar
from psrdash.ui.kit.text import Prose

_UNAVAILABLE = "PINT needs extended-precision numbers, which this machine lacks."


class PintCheck:
    """A button, the bar of its job, and the two answers, which go when the scenario changes."""

    def __init__(self, state: BinaryState) -> None:
        tip = "Simulate the campaign and fit it with PINT, a standard timing program."
        self.button = Button("Check with PINT", self._start, tip=tip)
        self.job = JobBar(state.visitor, "Checking with PINT")
        self.answer = Prose()
        self._ours: Forecast | None = None

    def follow(self, forecast: Forecast) -> None:
        """Take the page's own forecast, and drop whatever PINT says of an earlier one."""
        before = self._ours
        if before and (before.scenario, before.method) == (forecast.scenario, forecast.method):
            return
        self._ours = forecast
        self.job.cancel()
        self.answer.show("")

    def _start(self) -> None:
        if not has_extended_precision():
            self.answer.show(f"The check is unavailable: {_UNAVAILABLE}", "warning")
        elif (ours := self._ours) is not None:
            self.job.start(check_with_pint, ours.scenario, ours.method, on_result=self._show)

    def _show(self, checked: Forecast) -> None:
        words, agrees = pint_comparison(checked)
        self.answer.show(f"{words} {checked.disagreement}", "good" if agrees else "warning")
