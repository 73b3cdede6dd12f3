"""The work behind the tab of the visitor's own population, done in a thread."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from psrdash.analysis.example_population import example_table
from psrdash.analysis.resimulation import Simulation
from psrdash.io.tables.populations import read_population
from psrdash.plots.chart.model import Chart
from psrdash.plots.selection.synthetic import distributions_chart
from psrdash.selection.evaluate import Evaluation
from psrdash.selection.synthetic import SyntheticPopulation, distributions

MAX_ROWS = 250_000  # the table that comes back must pass through the browser's connection
_PATIENCE_S = 1.0  # longer work goes to the pool


@dataclass(frozen=True)
class OwnTable:
    """A file, the binaries in it, and the simulation that their evaluation is or will be for."""

    name: str
    content: bytes
    population: SyntheticPopulation
    simulation: Simulation | None = None
    evaluation: Evaluation | None = None

    def suits(self, simulation: Simulation | None) -> bool:
        """Return whether rescaling leads from the table's simulation to this one."""
        return bool(self.simulation and simulation and self.simulation.key == simulation.key)

    def is_case(self, other: "OwnTable") -> bool:
        """Return whether both are the same file under the same simulation."""
        return self.content is other.content and self.suits(other.simulation)


@dataclass(frozen=True)
class Observed:
    """A table and, if it has an evaluation, what the tab shows of it."""

    table: OwnTable
    verdict: str = ""
    charts: dict[str, Chart] = field(default_factory=dict)


def read(content: bytes, name: str) -> OwnTable:
    """Return an uploaded table."""
    return OwnTable(name, content, read_population(content, name, max_rows=MAX_ROWS))


def observe(table: OwnTable, simulation: Simulation, axis_names: Sequence[str]) -> Observed:
    """Return the table under a survey, without an evaluation if that would take too long."""
    population = table.population
    if not table.suits(simulation):
        table = replace(table, simulation=simulation, evaluation=_if_quick(population, simulation))
    if table.evaluation is None:
        return Observed(table)
    fates = table.evaluation.under(simulation.survey)
    example = table.content is example_table()
    name = "an example drawn from the fitted population" if example else table.name
    charts = {
        axis: distributions_chart(distributions(population, fates, axis)) for axis in axis_names
    }
    return Observed(replace(table, evaluation=fates), population.summary(fates, name), charts)


def _if_quick(population: SyntheticPopulation, simulation: Simulation) -> Evaluation | None:
    deadline = time.monotonic() + _PATIENCE_S

    def give_up_when_late(fraction: float, message: str = "", preview: object = None) -> None:
        if fraction < 1 and time.monotonic() > deadline:
            raise TimeoutError

    try:
        return population.evaluate(simulation.survey, simulation.method, give_up_when_late)
    except TimeoutError:
        return None
