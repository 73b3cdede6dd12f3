"""The tab on today's sample plus masses still to come."""

from typing import Any

from psrdash.analysis.outlook import Outlook, outlook
from psrdash.plots.population.outlook import outlook_chart
from psrdash.population.fit import Fit
from psrdash.text.outlook import outlook_caution, outlook_rows
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Button, Controls
from psrdash.ui.kit.table import TableView
from psrdash.ui.kit.tasks import JobBar
from psrdash.ui.kit.text import Prose, fine_print
from psrdash.ui.population.state import State

_CHOICES = ("plus", "plus_telescope", "plus_seed")
_INVITATION = (
    "How far would more masses shrink the errors? They are drawn from the fit that is shown, and "
    "fitted with today's pulsars, each part under its own selection. That takes as long as a fit."
)


class OutlookTab:
    """The choices and their button, over the result, which goes when they or the fit change."""

    def __init__(self, state: State) -> None:
        self._settings = state.settings
        self._fit: Fit | None = None
        self._chart = ChartView(state.visitor, height=220)
        self._table = TableView("Errors today and then", max_height_rem=60, sortable=False)
        self._note, self._fine_print = Prose(), Prose()
        self._bar = JobBar(state.visitor, "Fitting with more masses")
        self._results = layout.stack(self._chart, self._fine_print, self._table, gap_rem=0.5)
        button = Button("Forecast", self._start, primary=True)
        choices = layout.title_row(Controls(state.settings, _CHOICES, across=True), button)
        self.view = layout.stack(choices, self._bar, self._note, self._results, gap_rem=0.5)
        self._clear()
        state.settings.on_change(self._clear, _CHOICES)
        state.follow_shown("outlook", lambda: lambda shown: shown.fit, self._follow)

    def _follow(self, fit: Fit) -> None:
        if fit is not self._fit:
            self._fit = fit
            self._clear()

    def _clear(self) -> None:
        self._bar.cancel()
        self._results.visible = False
        self._note.show(_INVITATION, "note")

    def _start(self) -> None:
        if self._fit is not None:
            choices = (getattr(self._settings, name) for name in _CHOICES)
            self._bar.start(outlook, self._fit, *choices, on_result=self._show)

    def _show(self, result: Outlook) -> None:
        heading, *rows = outlook_rows(result)
        self._note.show(outlook_caution(result), "warning")
        self._chart.show(outlook_chart(result))
        self._fine_print.show(fine_print(result.notes[0], {"Assumptions": result.notes}))
        self._table.show(heading, rows)
        self._results.visible = True


def outlook_tab(state: State) -> Any:
    """Return the tab."""
    return OutlookTab(state).view
