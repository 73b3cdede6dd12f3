"""What the tabs that draw from the catalog share: when to draw, and when to say it is stale."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from typing import Any

from psrdash.analysis.resimulation import Simulation
from psrdash.selection.marginals import Selection
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.tasks import Dimmable, Live
from psrdash.ui.kit.text import Prose
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.selection.settings import SelectionSettings
from psrdash.ui.selection.simulator import Simulator
from psrdash.ui.selection.trailing_shelf import TrailingShelf
from psrdash.ui.selection.weighting import Weighting
from psrdash.ui.workspace import kept_fits

_QUICK_SYSTEMS = 2**21  # more would hold up other visitors' sliders


class CatalogView(ABC):
    """Base of the tabs that draw from the catalog: it marks them as stale, or as rough."""

    tab = ""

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
        self.visitor.workspace.follow(kept_fits.SHELF, self._live.refresh)
        self._live.follow(self.settings, names)

    @abstractmethod
    def prepare(self) -> Callable[..., Any]:
        """Read the settings, and return the work to do on one `Selection` for each simulator."""

    @abstractmethod
    def show(self, result: Any) -> None:
        """Change the tab to what that work returned."""

    @abstractmethod
    def results(self) -> Sequence[Dimmable]:
        """Return the charts and words that follow the catalog."""

    def set_stale(self, stale: bool) -> None:
        """Mark everything on the tab as belonging to earlier settings."""
        for view in self.results():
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
        if size < full_size:
            for simulator in self._simulators:
                simulator.advance()
        if not size:
            self.set_stale(True)
            self.status.show("Out of date: a first, rough simulation is under way.", "warning")
            return
        self.show(result)
        if size < full_size:
            self.status.show(f"Rough: from {size:,} of {full_size:,} systems.", "warning")
            for view in self.results():
                if isinstance(view, ChartView | TrailingShelf):
                    view.set_stale(True, "Rough")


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
