"""Keeps a new simulation going for the chosen survey, with its progress and Cancel."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from psrdash.analysis.resimulation import QueuedRemainder, Simulation
from psrdash.errors import InputError
from psrdash.selection.simulate import Columns
from psrdash.ui.kit import layout
from psrdash.ui.kit.controls import Button
from psrdash.ui.kit.element import Part
from psrdash.ui.kit.tasks import JobBar, Live
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.selection.settings import SelectionSettings


@dataclass(frozen=True)
class Reached:
    """How far a simulation is, and whether it had to be sketched just now."""

    simulation: Simulation
    sketched: bool
    size: int
    whole: bool


def _sketch(simulation: Simulation) -> Reached:
    sketched, catalog = simulation.sketch(), simulation.so_far()
    size = catalog.size if catalog else 0
    return Reached(simulation, sketched, size, size == simulation.full_size)


class Simulator(Part):
    """Sketches a survey that rescaling cannot reach, then refines it in the pool."""

    def __init__(self, visitor: Visitor, title: str, chosen: Callable[[], Simulation]) -> None:
        self._chosen = chosen
        self._simulation: Simulation | None = None
        self._stopped = False
        self._told: Hashable = None
        self._followers: list[Callable[[], object]] = []
        self._bar = JobBar(visitor, title)
        self._resume = Button("Finish the simulation", self._go_on, primary=True)
        self._resume.set_visible(False)
        self._sketching = Live(visitor, self._prepare_sketch, self._refine, slow=True)
        super().__init__(layout.stack(self._bar, self._resume, gap_rem=0.25))
        visitor.settings(SelectionSettings).on_change(self._drop_other_work)

    def follow(self, callback: Callable[[], object]) -> None:
        """Call back whenever more systems can answer."""
        self._followers.append(callback)

    def wanted(self) -> Simulation:
        """Return the chosen simulation, and drop the work on any other."""
        earlier, self._simulation = self._simulation, self._chosen()
        if earlier is not None and earlier.key != self._simulation.key:
            self.rest()
        return self._simulation

    def rest(self) -> None:
        """Stop, and take back the offer to finish: nothing is left to do."""
        self._bar.cancel()
        self._set_stopped(False)

    def advance(self) -> None:
        """See to it that the chosen simulation is under way, unless the visitor has stopped it."""
        if not self._bar.running:
            self._sketching.refresh()

    def _drop_other_work(self) -> None:
        with suppress(InputError):  # the tab that is open says what is wrong with the survey
            self.wanted()

    def _prepare_sketch(self) -> Callable[[], Reached] | None:
        return partial(_sketch, self._simulation) if self._simulation else None

    def _refine(self, reached: Reached) -> None:
        simulation = reached.simulation
        current = self._simulation is not None and self._simulation.key == simulation.key
        if current and not (reached.whole or self._bar.running or self._stopped):
            keep, stop = partial(self._keep, simulation), partial(self._set_stopped, True)
            self._bar.start(
                QueuedRemainder(simulation), on_result=keep, on_preview=keep, on_end=stop
            )
        # Another visitor's work counts too. Telling of no news would draw again for ever.
        if reached.sketched or self._told != (simulation.key, reached.size):
            self._told = simulation.key, reached.size
            self._tell()

    def _keep(self, simulation: Simulation, columns: Columns) -> None:
        simulation.keep(columns)
        self._set_stopped(False)
        self._tell()

    def _go_on(self) -> None:
        self._set_stopped(False)
        self.advance()

    def _set_stopped(self, stopped: bool) -> None:
        self._stopped = stopped
        self._resume.set_visible(stopped)

    def _tell(self) -> None:
        for callback in self._followers:
            callback()


def chosen_simulation(visitor: Visitor) -> Simulation:
    """Return the server's catalog with the survey and the method that this visitor has chosen."""
    settings = visitor.settings(SelectionSettings)
    return Simulation(visitor.catalog_path, settings.survey(), settings.chosen_method())
