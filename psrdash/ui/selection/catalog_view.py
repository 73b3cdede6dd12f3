"""What the tabs that draw from the catalog share: its weights, and when to draw it again."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from psrdash.analysis.resimulation import Simulation
from psrdash.analysis.weighting import weighted
from psrdash.errors import InputError
from psrdash.io.netcdf.fit import fit_from_bytes
from psrdash.selection.marginals import Selection
from psrdash.selection.weights import WEIGHTING
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Controls
from psrdash.ui.kit.tasks import Dimmable, Live
from psrdash.ui.kit.text import Prose
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.selection.axis_charts import AxisCharts
from psrdash.ui.selection.settings import KEPT_FIT, SelectionSettings
from psrdash.ui.selection.simulator import Simulator
from psrdash.ui.workspace.kept_fits import SECTION, kept_files
from psrdash.values.specs import quoted

_QUICK_SYSTEMS = 2**21  # more would hold up other visitors' sliders

# Filters and weights, applied in a thread to all the systems of a survey.
View = Callable[[Selection], Selection]


class CatalogView(ABC):
    """Base of the tabs that draw from the catalog.

    Each lists the `words` and the `charts` that follow it. Both are dimmed when out of date, and
    the charts also carry a badge while the simulation is rough.
    """

    tab = ""
    words: Sequence[Dimmable] = ()
    charts: Sequence[ChartView | AxisCharts] = ()

    def __init__(
        self, visitor: Visitor, simulators: Sequence[Simulator], *, slow: bool = False
    ) -> None:
        self.visitor, self.settings = visitor, visitor.settings(SelectionSettings)
        self.status, self.weighting = Prose(), Weighting(visitor)
        self._simulators = simulators
        self._large = visitor.catalog_path is not None  # until its size is known
        self._live = Live(
            visitor,
            self._prepare,
            self._show,
            slow=lambda: slow or self._large,
            views=[self],
            problem=self.status,
        )

    def start(self, names: Collection[str] = ()) -> None:
        """Draw now, and again when a simulation advances or the named settings, or any, change."""
        for simulator in self._simulators:
            simulator.follow(self._live.refresh)
        self.visitor.workspace.follow(SECTION, self._live.refresh)
        self._live.follow(self.settings, names)

    @abstractmethod
    def prepare(self) -> Callable[..., Any]:
        """Read the settings, and return the work to do on one `Selection` for each simulator."""

    @abstractmethod
    def show(self, result: Any) -> None:
        """Change the tab to what that work returned."""

    def set_stale(self, stale: bool) -> None:
        """Mark everything on the tab as belonging to earlier settings."""
        for view in (*self.words, *self.charts):
            view.set_stale(stale)

    def _prepare(self) -> Callable[[], tuple[Any, int, int]] | None:
        if self.settings.tab != self.tab:
            return None
        simulations, work = [one.wanted() for one in self._simulators], self.prepare()

        def work_if_simulated() -> tuple[Any, int, int]:
            full_size = min(simulation.full_size for simulation in simulations)
            selections = selections_of(simulations)
            if not selections:
                return None, 0, full_size
            return work(*selections), selections[0].catalog.size, full_size

        return work_if_simulated

    def _show(self, outcome: tuple[Any, int, int]) -> None:
        result, size, full_size = outcome
        self._large = full_size > _QUICK_SYSTEMS
        for simulator in self._simulators:
            if size < full_size:
                simulator.advance()
            else:
                simulator.rest()  # another visitor may have finished what this one cancelled
        if not size:
            self.set_stale(True)
            self.status.show("Out of date: a first, rough simulation is under way.", "warning")
            return
        self.show(result)
        if size < full_size:
            self.status.show(f"Rough: from {size:,} of {full_size:,} systems.", "warning")
            for chart in self.charts:
                chart.set_stale(True, "Rough")


def selections_of(simulations: Sequence[Simulation]) -> list[Selection]:
    """Return the systems that all the simulations have reached, or nothing if one has none."""
    catalogs = [catalog for one in simulations if (catalog := one.so_far())]
    if len(catalogs) < len(simulations):
        return []
    size = min(catalog.size for catalog in catalogs)
    return [
        Selection(catalog.head(size), simulation.survey, simulation.method)
        for catalog, simulation in zip(catalogs, simulations, strict=True)
    ]


class Weighting:
    """One tab's access to the filters and the population that the visitor has chosen."""

    def __init__(self, visitor: Visitor) -> None:
        self._workspace, self._settings = visitor.workspace, visitor.settings(SelectionSettings)
        self._read_fit = lru_cache(maxsize=1)(fit_from_bytes)

    def controls(self, names: Sequence[str]) -> Controls:
        """Return a row of controls in which the list of populations has the kept fits too."""
        controls = Controls(self._settings, names, across=True)

        def offer() -> None:
            kept = {KEPT_FIT + name: f"Your fit: {name}" for name in kept_files(self._workspace)}
            controls.set_options("weight", {**WEIGHTING.options, **kept})

        self._workspace.follow(SECTION, offer)
        offer()
        return controls

    def view(self) -> View:
        """Return what applies the filters and the weights as they are now."""
        ranges, weight = self._settings.ranges(), self._settings.weight
        if weight in WEIGHTING.options:
            return lambda selection: weighted(replace(selection, ranges=ranges), weight)
        name = weight.removeprefix(KEPT_FIT)
        if (content := kept_files(self._workspace).get(name)) is None:
            raise InputError(
                f"This view is weighted by the kept fit {quoted(name)}, which a link cannot carry. "
                "Load the workspace that holds it, or choose another population."
            )
        return lambda selection: weighted(
            replace(selection, ranges=ranges), self._read_fit(content, name), name
        )
