"""The first tab: the funnel, a map, curves against each property, and why systems are lost."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

from markupsafe import Markup

from psrdash.datasets.posteriors import observed_positions
from psrdash.plots.chart.model import Chart
from psrdash.plots.selection.fractions import binned_chart, fractions_chart, funnel_chart
from psrdash.plots.selection.overlays import Focus
from psrdash.selection.axes import axes_for
from psrdash.selection.losses import Fate, fates_of
from psrdash.selection.marginals import Selection
from psrdash.selection.ranges import Ranges, parse_ranges
from psrdash.text.numbers import share_text
from psrdash.text.selection import (
    basis,
    fate_sentence,
    ranges_words,
    selection_basis,
    verdict,
)
from psrdash.text.survey import realism_notes, survey_sentence
from psrdash.ui.binary.settings import link_to
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Controls
from psrdash.ui.kit.text import Prose, bullets, fine_print, link
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.selection.axis_charts import AxisCharts, Draw
from psrdash.ui.selection.catalog_view import CatalogView, View
from psrdash.ui.selection.filters import brush, choose_cell
from psrdash.ui.selection.settings import SelectionSettings
from psrdash.ui.selection.simulator import Simulator
from psrdash.ui.selection.way_on import WayOn
from psrdash.values.campaign import Campaign
from psrdash.values.method import Method
from psrdash.values.scenario import Scenario
from psrdash.values.telescopes import telescope_of

VIEW_SETTINGS = ("x", "y", "colour", "weight")
_MAP_HEIGHT = "clamp(270px, 100vh - 28.5rem, 480px)"  # what the first screen leaves it
_HINT = "Click a bin to see its losses. Drag on a chart to filter the others."
_WHITE_NOISE = (
    "A typical binary opens with its own flux and duty cycle under the refined method, which has "
    "this white noise. Switch to realistic there to add correlated noise."
)


@dataclass(frozen=True)
class Drawn:
    """Everything that the tab shows, and the number of systems that it rests on."""

    systems: int
    verdict: str
    basis: str
    funnel: Chart
    main: Chart
    curves: Draw
    losses: Markup


def drawing(settings: SelectionSettings, view: View) -> Callable[[Selection], Drawn]:
    """Return the work that draws the tab under the settings as they are now."""
    focus = Focus(settings.ranges(), parse_ranges(settings.cell))
    axis_names, curves, colour = settings.axis_names(), settings.curves, settings.colour

    def draw(everything: Selection) -> Drawn:
        selection = view(everything)
        size, pulsars = selection.catalog.size, observed_positions()
        # Binned now, so that curves that wait in a queue hold no megabytes of verdicts.
        along = {name: selection.fractions(*axes_for(size, name)) for name in curves}
        about = selection_basis(selection)
        main = binned_chart(selection.binned(colour, *axes_for(size, *axis_names)), pulsars, focus)

        def draw_curves() -> dict[str, Chart]:
            return {
                name: fractions_chart(fractions, pulsars, focus).resting_on(about)
                for name, fractions in along.items()
            }

        return Drawn(
            size,
            verdict(selection),
            _basis(selection),
            funnel_chart(selection.fractions()).resting_on(about),
            main.resting_on(about),
            draw_curves,
            _losses(selection, focus.cell),
        )

    return draw


class Explore(CatalogView):
    """Every chart filters all the others."""

    tab = "explore"

    def __init__(self, visitor: Visitor, simulator: Simulator) -> None:
        super().__init__(visitor, [simulator])
        self._systems = 1
        self._verdict = Prose("Weighing the catalog…", "note", verdict=True, lines=2)
        self._basis, self._losses = Prose(), Prose(lines=5)
        self._funnel = ChartView(visitor, height=125)
        self._main = self._linked_view(self.settings.axis_names, height=_MAP_HEIGHT, brushed="both")
        self._curves = AxisCharts(
            visitor, lambda name: self._linked_view(lambda: (name,), height=200, brushed="width")
        )
        self.words = self._verdict, self._basis, self._losses
        self.charts = self._funnel, self._main, self._curves
        self.start()

    def layout(self) -> Any:
        """Return the tab."""
        return layout.stack(
            self._verdict,
            self.status,
            WayOn(self.settings),
            self.weighting.controls(VIEW_SETTINGS),
            layout.grid(self._main, layout.stack(self._funnel, layout.card(self._losses))),
            self._basis,
            self._curves,
            Controls(self.settings, ["curves"]),
        )

    def prepare(self) -> Callable[[Selection], Drawn]:
        return drawing(self.settings, self.weighting.view())

    def show(self, drawn: Drawn) -> None:
        self._systems = drawn.systems
        self._verdict.show(drawn.verdict)
        self._basis.show(drawn.basis)
        self._losses.show(drawn.losses)
        self._funnel.show(drawn.funnel)
        self._main.show(drawn.main)
        self._curves.show(drawn.curves)

    def _linked_view(
        self,
        axis_names: Callable[[], tuple[str, ...]],
        height: int | str,
        brushed: Literal["width", "both"],
    ) -> ChartView:
        def on_tap(x: float, y: float) -> None:
            choose_cell(self.settings, axes_for(self._systems, *axis_names()), x, y)

        def on_brush(*spans: tuple[float, float]) -> None:
            brush(self.settings, axis_names(), *spans)

        dragging = None if self.visitor.touch else on_brush  # a finger must scroll the page
        return ChartView(
            self.visitor, height=height, on_tap=on_tap, on_brush=dragging, brush=brushed
        )


def _basis(selection: Selection) -> str:
    kept = f" The filters keep {share_text(selection.kept_share())}." if selection.ranges else ""
    survey, method = selection.survey, selection.method
    notes = {"Assumptions": [survey_sentence(survey, method)]}
    if method.real_world:
        notes["Caveats"] = [*realism_notes(survey, method), _WHITE_NOISE]
    noise = " White noise only." if method.real_world else ""
    return fine_print(f"{basis(selection)}.{kept}{noise}", notes)


def _losses(selection: Selection, cell: Ranges) -> Markup:
    inside = selection.within(cell)
    fates = fates_of(inside)
    title = f"Of the binaries with {ranges_words(cell)}" if cell else "What becomes of them"
    lines = [_with_link(fate, selection.method) for fate in fates]
    body = bullets(lines) or Markup("<p>No simulated binary lies here.</p>")
    if fates and inside.fractions().selected.thin:
        body += Markup('<p class="muted">So few systems lie here that these shares are noisy.</p>')
    if not cell:
        body += Markup('<p class="muted">{}</p>').format(_HINT)
    return Markup("<h3>{}</h3>{}").format(title, body)


def _with_link(fate: Fate, method: Method) -> Markup:
    typical = link("Open a typical one", typical_link(fate, method))
    return Markup("{} {}").format(fate_sentence(fate), typical)


def typical_link(fate: Fate, method: Method) -> str:
    """Return the address at which the Binary page gives a typical system the same fate."""
    tab = "finding" if fate.name == "missed" else "when"
    campaign = Campaign(telescope=telescope_of(fate.survey))
    if method.real_world:  # whose selection has white noise alone, as `refined` has for one binary
        campaign = replace(campaign, jitter_us=fate.survey.realism.toa_floor_us)
        method = replace(method, real_world=False)
    return link_to(Scenario(fate.typical, fate.survey, campaign), tab, method)
