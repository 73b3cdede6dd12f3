"""The visitor's own population, from a synthesis code's table, put through both stages."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from psrdash.analysis.example_population import EXAMPLE_NAME, example_table
from psrdash.analysis.resimulation import Simulation
from psrdash.io.tables.populations import population_csv, read_population
from psrdash.plots.chart.model import Basis, Chart
from psrdash.plots.selection.fractions import distributions_chart
from psrdash.selection.evaluate import Evaluation
from psrdash.selection.synthetic import SyntheticPopulation, distributions
from psrdash.text.selection import population_basis, way_on
from psrdash.text.survey import realism_notes, survey_sentence
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Button, Controls
from psrdash.ui.kit.files import Upload, download_button, send_file
from psrdash.ui.kit.tasks import JobBar, Live
from psrdash.ui.kit.text import Prose, bullets, fine_print, markdown
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.selection.axis_charts import AxisCharts
from psrdash.ui.selection.settings import SURVEY_SETTINGS, SelectionSettings
from psrdash.ui.selection.simulator import chosen_simulation
from psrdash.ui.selection.way_on import WayOn

MAX_ROWS = 250_000  # the table that comes back must pass through the browser's connection
_PATIENCE_S = 1.0  # longer work goes to the pool
SECTION = "own population"

_COLUMNS = """
One binary to a row, up to {rows} (a million on the command line). It needs the pulsar's mass `mp`
(or `m1`), `mc` and `pb_days`, and may have `ecc`, `ps_s`, `incl_deg`, `omega_deg`, `phase`,
`flux_ujy`, `weight` and `name`. The charts set the {intrinsic} against the observed.
"""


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
    notes: Sequence[str] = ()
    basis: Basis = field(default_factory=dict)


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
    basis = population_basis(population, simulation.survey, simulation.method, name)
    charts = {
        axis: distributions_chart(distributions(population, fates, axis)).resting_on(basis)
        for axis in axis_names
    }
    survey, method = simulation.survey, simulation.method
    notes = [survey_sentence(survey, method), *realism_notes(survey, method), *population.notes]
    verdict = population.summary(fates, name)
    if not fates.detected.any():
        verdict = f"{verdict} {way_on(survey, method)}".rstrip()
    return Observed(replace(table, evaluation=fates), verdict, charts, notes, basis)


def _if_quick(population: SyntheticPopulation, simulation: Simulation) -> Evaluation | None:
    deadline = time.monotonic() + _PATIENCE_S

    def give_up_when_late(fraction: float, message: str = "", preview: object = None) -> None:
        if fraction < 1 and time.monotonic() > deadline:
            raise TimeoutError

    try:
        return population.evaluate(simulation.survey, simulation.method, give_up_when_late)
    except TimeoutError:
        return None


class OwnPopulation:
    """Shows an example until a table is uploaded."""

    def __init__(self, visitor: Visitor) -> None:
        self._visitor, self._settings = visitor, visitor.settings(SelectionSettings)
        self._table: OwnTable | None = None
        self._shown: Observed | None = None
        self._verdict = Prose("Trying each binary…", "note", verdict=True)
        self._notes, self._problem = Prose(tone="muted"), Prose()
        self._charts = AxisCharts(visitor, lambda name: ChartView(visitor, height=200))
        self._bar = JobBar(visitor, "Trying each of your binaries")
        self._save = Button("↓ Each row's fate", self._download, primary=True)
        self._remove = Button("Remove my table", lambda: visitor.workspace.remove(SECTION))
        self._retry = Button("Try them again", self._simulate, primary=True)
        self._retry.set_visible(False)
        self._live = Live(
            visitor, self._prepare, self._show, slow=True, views=[self], problem=self._problem
        )
        self._upload = Upload(visitor, "A population table (CSV)", read, self._adopt, paste=True)
        visitor.workspace.follow(SECTION, self._upload.clear)
        visitor.workspace.follow(SECTION, self._live.refresh)
        self._live.follow(self._settings, ("tab", "distributions", *SURVEY_SETTINGS))

    def layout(self) -> Any:
        """Return the tab."""
        visitor = self._visitor
        columns = markdown(_COLUMNS, rows=f"{MAX_ROWS:,}", intrinsic=explained("intrinsic"))
        example = download_button(visitor, "Example", lambda: (EXAMPLE_NAME, example_table()))
        return layout.stack(
            self._verdict,
            self._problem,
            WayOn(self._settings),
            self._bar,
            self._notes,
            layout.grid(
                self._upload,
                Prose(columns, "muted"),
            ),
            layout.row(self._retry, self._save, example, self._remove),
            self._charts,
            Controls(self._settings, ["distributions"]),
        )

    def set_stale(self, stale: bool) -> None:
        """Mark the results as belonging to earlier settings, or to an earlier table."""
        self._save.set_enabled(not stale)
        for view in self._verdict, self._notes, self._charts:
            view.set_stale(stale)

    def _adopt(self, name: str, content: bytes, table: OwnTable) -> None:
        self._table = table  # so that it is not read again
        self._visitor.workspace.put(SECTION, name, content, alone=True)

    def _prepare(self) -> Callable[[], Observed] | None:
        if self._settings.tab != "own":
            return None
        known, simulation = self._table, chosen_simulation(self._visitor)
        uploads = list(self._visitor.workspace.files(SECTION).items())
        axis_names = self._settings.distributions
        self._remove.set_visible(bool(uploads))

        def work() -> Observed:
            name, content = uploads[-1] if uploads else (EXAMPLE_NAME, example_table())
            table = known if known and known.content is content else read(content, name)
            return observe(table, simulation, axis_names)

        return work

    def _show(self, observed: Observed) -> None:
        table = observed.table
        if table.evaluation is None:
            self.set_stale(True)
            if not (self._table and self._table.is_case(table)):
                self._table = table
                self._simulate()
            return
        self._table, self._shown = table, observed
        self._bar.cancel()
        self._retry.set_visible(False)
        self._save.set_enabled(True)
        self._verdict.show(observed.verdict, "warning" if table.population.left_out else "note")
        # Rows that were left out are a real warning, and stay in sight.
        folded = fine_print("The survey, and what is assumed.", {"Assumptions": observed.notes})
        self._notes.show(bullets(observed.notes) if table.population.left_out else folded)
        self._charts.show(lambda: observed.charts)

    def _simulate(self) -> None:
        table = self._table
        if table is None or table.simulation is None:
            return

        def keep(evaluation: Evaluation) -> None:
            self._retry.set_visible(False)
            if self._table and self._table.is_case(table):
                self._table = replace(table, evaluation=evaluation)
                self._live.refresh()

        self._retry.set_visible(False)
        self._bar.start(
            table.population.evaluate,
            table.simulation.survey,
            table.simulation.method,
            on_result=keep,
            on_end=lambda: self._retry.set_visible(True),
        )

    def _download(self) -> None:
        if self._shown and (fates := self._shown.table.evaluation):
            table, basis = self._shown.table, self._shown.basis
            name = f"{table.name.rpartition('.')[0] or table.name}-observed.csv"
            send_file(self._visitor, lambda: (name, population_csv(table.population, fates, basis)))
