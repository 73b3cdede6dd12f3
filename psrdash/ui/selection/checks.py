"""The paper's two checks of its selection function, under the chosen survey."""

from collections.abc import Callable, Sequence
from typing import Any

from psrdash.analysis.weighting import CONVERGENCE_DRAWS, fitted_convergence
from psrdash.plots.chart.model import Chart
from psrdash.plots.selection.checks import convergence_chart, flux_duty_chart
from psrdash.selection.flux_duty import at_papers_brightness, flux_duty_map
from psrdash.selection.marginals import Selection
from psrdash.text.selection import selection_basis
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.text import Prose, markdown
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.selection.catalog_view import CatalogView
from psrdash.ui.selection.settings import SURVEY_SETTINGS, SelectionSettings
from psrdash.ui.selection.simulator import Simulator

_FLUX_DUTY = """
## Is the paper's survey the worst case? (Figure 11, in its Appendix A)
The paper chose the {flux} and {duty} at which selection favours heavy pulsars most. The colour is
the share that passes at 2.9 M☉ minus the share at 1 M☉, per M☉.
Each cell gives all pulsars one brightness, so realistic has the maps of refined.
Click a cell to explore that survey.
"""
_CONVERGENCE = """
## Are there enough simulated binaries? (Figure 12, in its Appendix D)
A population fit divides by the share of its population that is {selected}. Catalogs of every size
are resampled from this one to find that share's {error}, for {draws} draws of the precomputed fit.
"""


def flux_duty_charts(selection: Selection) -> list[Chart]:
    """Return the maps for both stages together, and for timing alone."""
    slopes = flux_duty_map(selection)
    # The maps run over these two, so the sidebar's values play no part.
    about = selection_basis(at_papers_brightness(selection))
    return [flux_duty_chart(slopes, each).resting_on(about) for each in ("selected", "measurable")]


def convergence_charts(selection: Selection) -> list[Chart]:
    """Return the convergence test."""
    draws = f"{selection.catalog.size:,} systems, weighted to draws of the precomputed fit"
    about = selection_basis(selection) | {"Catalog": draws}
    return [convergence_chart(fitted_convergence(selection)).resting_on(about)]


class Check(CatalogView):
    """Charts of the whole catalog, whatever the filters."""

    tab = "checks"

    def __init__(
        self,
        visitor: Visitor,
        simulator: Simulator,
        draw: Callable[[Selection], list[Chart]],
        charts: Sequence[ChartView],
    ) -> None:
        super().__init__(visitor, [simulator], slow=True)
        self._draw = draw
        self.charts = self._views = charts

    def prepare(self) -> Callable[[Selection], list[Chart]]:
        return self._draw

    def show(self, charts: list[Chart]) -> None:
        for view, chart in zip(self._views, charts, strict=True):
            view.show(chart)


def build_checks(visitor: Visitor, simulator: Simulator) -> Any:
    """Return the tab."""
    settings = visitor.settings(SelectionSettings)

    def try_values(flux_ujy: float, duty: float) -> None:
        if 0.01 <= duty <= 0.91:
            method = "refined" if settings.chosen_method().real_world else settings.method
            cell = {"flux_ujy": f"{flux_ujy:.3g}", "duty": f"{duty:.2g}"}
            settings.take(**cell, method=method, tab="explore")

    maps = [ChartView(visitor, height=300, on_tap=try_values) for _ in range(2)]
    errors = ChartView(visitor, height=300)
    flux_duty = Check(visitor, simulator, flux_duty_charts, maps)
    convergence = Check(visitor, simulator, convergence_charts, [errors])
    flux_duty.start({"tab", *SURVEY_SETTINGS} - {"flux_ujy", "duty"})
    convergence.start({"tab", *SURVEY_SETTINGS})
    terms = {
        "flux": explained("flux"),
        "duty": explained("duty cycle"),
        "selected": explained("selected"),
        "error": explained("Monte Carlo error"),
    }
    return layout.stack(
        Prose(markdown(_FLUX_DUTY, **terms)),
        flux_duty.status,
        layout.grid(*maps),
        Prose(markdown(_CONVERGENCE, draws=CONVERGENCE_DRAWS, **terms)),
        convergence.status,
        errors,
    )
