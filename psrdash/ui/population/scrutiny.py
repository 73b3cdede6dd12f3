"""The tabs that test a fit: against other surveys, and against the known binaries."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

from psrdash.analysis.scrutiny import predict_found, predicts_found, selectable, sensitivity
from psrdash.datasets.sensitivities import ready_sensitivity
from psrdash.plots.population.scrutiny import found_charts, sensitivity_figure
from psrdash.population.fit import Fit
from psrdash.population.results.comparison import FitComparison
from psrdash.population.results.found import EDGES, FoundBinaries
from psrdash.population.results.selectable import Selectable
from psrdash.population.results.sensitivity import Sensitivity
from psrdash.text import scrutiny as words
from psrdash.text.fit import fit_basis
from psrdash.text.numbers import chance_text
from psrdash.ui.atnf import AtnfLine, atnf_of
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Button
from psrdash.ui.kit.table import Cell, TableView
from psrdash.ui.kit.tasks import JobBar
from psrdash.ui.kit.text import Prose, fine_print
from psrdash.ui.population.state import State
from psrdash.values.method import METHOD

_NO_SHIFTS = "This fit ignores selection, so it has no shifts. Tick “Correct for selection”."
_NOT_YET = "Trying this fit under other fluxes, hours and slopes takes about as long as five fits."
_NO_PREDICTION = (
    "Only a fit with orbits and spins that corrects for selection predicts the binaries that are "
    "found. Choose such a model, and tick “Correct for selection”."
)


@dataclass(frozen=True)
class _Tried:
    shown: FitComparison
    result: Sensitivity | None
    pulsars: Selectable


class SensitivityTab:
    """The shifts under other surveys, and the pulsars that the survey could select."""

    def __init__(self, state: State) -> None:
        self._scans: WeakKeyDictionary[Fit, Sensitivity] = WeakKeyDictionary()
        self._shown: FitComparison | None = None
        self._chart = ChartView(state.visitor, height=240)
        self._note, self._fine_print = Prose(), Prose()
        self._button = Button("Try other surveys", self._start, primary=True)
        self._bar = JobBar(state.visitor, "Trying other surveys")
        self._pulsars, self._meaning = TableView("Chance of selection"), Prose(tone="muted")
        for part in self._chart, self._button:
            part.set_visible(False)
        views = [self._chart, self._pulsars]
        self._live = state.follow_shown("sensitivity", lambda: self._work, self._show, views=views)

    def layout(self) -> Any:
        """Return the tab."""
        top = self._note, layout.row(self._button), self._bar, self._chart, self._fine_print
        return layout.stack(layout.stack(*top, gap_rem=0.25), self._meaning, self._pulsars)

    def _work(self, shown: FitComparison) -> _Tried:
        result = self._scans.get(shown.fit) or ready_sensitivity(shown.fit)
        return _Tried(shown, result, selectable(shown.fit))

    def _show(self, tried: _Tried) -> None:
        if self._shown and self._shown.fit is not tried.shown.fit:
            self._bar.cancel()
        self._shown, result = tried.shown, tried.result
        corrected = tried.shown.fit.settings.selection
        self._button.set_visible(corrected and not (result or self._bar.running))
        self._chart.set_visible(result is not None)
        self._fine_print.show(fine_print("", {"Diagnostics": result.notes}) if result else "")
        if result is None:
            self._note.show(_NOT_YET if corrected else _NO_SHIFTS, "note")
        else:
            self._note.show(words.sensitivity_caution(result), "warning")
            self._chart.show(sensitivity_figure(result), fit_basis(tried.shown.fits))
        self._meaning.show(" ".join([tried.pulsars.sentence, *tried.pulsars.notes]))
        self._pulsars.show(["Chance of selection", *METHOD.options.values()], _rows(tried.pulsars))

    def _start(self) -> None:
        if self._shown is None or self._bar.running:
            return
        fit, twin = self._shown.fit, self._shown.uncorrected
        self._button.set_visible(False)
        keep = partial(self._keep, fit)
        self._bar.start(sensitivity, fit, twin, on_result=keep, on_end=self._live.refresh)

    def _keep(self, fit: Fit, result: Sensitivity) -> None:
        self._scans[fit] = result
        self._live.refresh()


def _rows(pulsars: Selectable) -> list[list[Cell]]:
    return [
        [name, *((chance_text(chance), float(chance)) for chance in chances)]
        for name, *chances in zip(pulsars.names, *pulsars.chances.values(), strict=True)
    ]


def sensitivity_tab(state: State) -> Any:
    """Return the shifts under other surveys."""
    return SensitivityTab(state).layout()


def known_tab(state: State) -> Any:
    """Return what the fit predicts for the binaries that are found, beside the known ones."""
    atnf, views = atnf_of(state.visitor), [ChartView(state.visitor, height=190) for _ in EDGES]
    sentence, notes, table = Prose(), Prose(), TableView("Predicted and known", sortable=False)
    charts = layout.grid(*views, min_width_rem=17)
    results = layout.stack(charts, table, notes, AtnfLine(state.visitor), gap_rem=0.5)

    def prepare() -> Callable[[FitComparison], tuple[FitComparison, FoundBinaries | None]]:
        catalogue = atnf.catalogue

        def predict(shown: FitComparison) -> tuple[FitComparison, FoundBinaries | None]:
            return shown, predict_found(shown.fit, catalogue) if predicts_found(shown.fit) else None

        return predict

    def show(outcome: tuple[FitComparison, FoundBinaries | None]) -> None:
        shown, found = outcome
        results.visible = found is not None
        if found is None:
            sentence.show(_NO_PREDICTION, "note")
            return
        sentence.show(found.sentence, "plain")
        for view, chart in zip(views, found_charts(found), strict=True):
            view.show(chart, fit_basis(shown.fits))
        heading, *rows = words.found_rows(found)
        table.show(heading, rows)
        gist = f"ATNF Pulsar Catalogue {found.known.version} (Manchester et al. 2005)."
        notes.show(fine_print(gist, {"Assumptions": found.notes}))

    live = state.follow_shown("known", prepare, show, views=[*views, table], problem=sentence)
    atnf.follow(live.refresh)
    return layout.stack(sentence, results, gap_rem=0.4)
