"""Two surveys, or two methods, side by side and as a difference."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from psrdash.analysis.resimulation import Simulation
from psrdash.datasets.posteriors import observed_positions
from psrdash.plots.chart.model import Chart
from psrdash.plots.selection.fractions import change_chart, side_by_side
from psrdash.plots.selection.overlays import Focus
from psrdash.selection.axes import axes_for
from psrdash.selection.comparison import compare_selections
from psrdash.selection.marginals import Selection
from psrdash.text.selection import (
    ranges_words,
    selection_basis,
)
from psrdash.text.selection_comparison import comparison_rows, comparison_sentence
from psrdash.text.survey import survey_words
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView, Span
from psrdash.ui.kit.controls import Controls
from psrdash.ui.kit.table import TableView
from psrdash.ui.kit.text import Prose
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.selection.catalog_view import CatalogView, View
from psrdash.ui.selection.explore import VIEW_SETTINGS
from psrdash.ui.selection.filters import brush
from psrdash.ui.selection.settings import SECTIONS, SelectionSettings
from psrdash.ui.selection.simulator import Simulator, chosen_simulation
from psrdash.ui.selection.way_on import WayOn
from psrdash.values.survey import unused_settings

_B_FIRST = ["b_telescope", "b_search"]
_B_REST = [
    f"b_{name}" for names in SECTIONS.values() for name in names if f"b_{name}" not in _B_FIRST
]


@dataclass(frozen=True)
class Compared:
    """The verdict, the charts of A, B and B − A, and the rows of the table."""

    verdict: str
    charts: Sequence[Chart]
    rows: list[list[str]]


def second_simulation(visitor: Visitor) -> Simulation:
    """Return B: the other survey, or the other method."""
    first, settings = chosen_simulation(visitor), visitor.settings(SelectionSettings)
    if settings.compare == "surveys":
        return replace(first, survey=settings.survey_b())
    method = settings.method_b()
    return replace(first, survey=settings.survey_under(method), method=method)


def comparing(
    settings: SelectionSettings, view: View
) -> Callable[[Selection, Selection], Compared]:
    """Return the work that compares two selections under the settings as they are now."""
    axis_names, colour = settings.axis_names(), settings.colour

    def compare(first: Selection, second: Selection) -> Compared:
        # A's weights serve both, so that only the survey or the method differs.
        first = view(first)
        second = replace(first, catalog=second.catalog, survey=second.survey, method=second.method)
        axes = axes_for(first.catalog.size, *axis_names)
        comparison = compare_selections(first, second)
        a, b = "survey A", "survey B"
        if first.method != second.method:
            a, b = f"A, {first.method}", f"B, {second.method}"
        results = {a: first.binned(colour, *axes), b: second.binned(colour, *axes)}
        of_a, of_b = side_by_side(results, observed_positions(), Focus(first.ranges))
        change = change_chart(first.change_to(second, colour, *axes))
        about_b = {
            "B's survey": survey_words(second.survey, second.method),
            "B's method": second.method.name,
        }
        charts = [
            of_a.resting_on(selection_basis(first)),
            of_b.resting_on(selection_basis(second)),
            change.resting_on(selection_basis(first) | about_b),
        ]
        kept = f" Only those with {ranges_words(first.ranges)} count." if first.ranges else ""
        return Compared(comparison_sentence(comparison) + kept, charts, comparison_rows(comparison))

    return compare


class Compare(CatalogView):
    """A is the survey in the sidebar, and B differs from it as its own controls say."""

    tab = "compare"

    def __init__(self, visitor: Visitor, simulator: Simulator) -> None:
        self._second = Simulator(visitor, "Simulating B", lambda: second_simulation(visitor))
        super().__init__(visitor, [simulator, self._second])
        self._verdict = Prose("Comparing…", "note", verdict=True)
        on_brush = None if visitor.touch else self._brush
        self._charts = [ChartView(visitor, height=250, on_brush=on_brush) for _ in range(3)]
        self._table = TableView("A and B", sortable=False)
        self.words, self.charts = (self._verdict, self._table), self._charts
        self._choice = Controls(self.settings, ["compare", "b_method", *_B_FIRST], across=True)
        self._choice.set_label("b_telescope", "B's telescope")
        self._choice.set_label("b_search", "B's search type")
        self._more = layout.Fold("More ways in which B differs", self._more_controls)
        self.settings.on_change(self._offer_controls, ["compare"])
        self._offer_controls()
        self.start()

    def layout(self) -> Any:
        """Return the tab."""
        first, second, change = self._charts
        return layout.stack(
            self._verdict,
            self.status,
            WayOn(self.settings),
            self._second,
            self._choice,
            self._more,
            layout.grid(first, second),
            self.weighting.controls(VIEW_SETTINGS),
            layout.grid(change, self._table),
        )

    def prepare(self) -> Callable[[Selection, Selection], Compared]:
        return comparing(self.settings, self.weighting.view())

    def show(self, compared: Compared) -> None:
        self._verdict.show(compared.verdict)
        self._table.show(["", "A", "B", "B − A"], compared.rows)
        for view, chart in zip(self._charts, compared.charts, strict=True):
            view.show(chart)

    def _brush(self, *spans: Span) -> None:
        brush(self.settings, self.settings.axis_names(), *spans)

    def _more_controls(self) -> Controls:
        controls = Controls(self.settings, _B_REST, across=True)
        controls.set_hints(dict.fromkeys(_B_REST, "same"))

        def offer() -> None:
            controls.hide([f"b_{name}" for name in unused_settings(self.settings.method)])

        self.settings.on_change(offer, ["method"])
        offer()
        return controls

    def _offer_controls(self) -> None:
        surveys = self.settings.compare == "surveys"
        self._choice.hide(["b_method"] if surveys else _B_FIRST)
        self._more.set_visible(surveys)
