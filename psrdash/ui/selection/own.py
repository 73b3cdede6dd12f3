"""The visitor's own population, from a synthesis code's table, put through both stages."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from psrdash.analysis.example_population import EXAMPLE_NAME, example_table
from psrdash.io.tables.populations import population_csv
from psrdash.selection.evaluate import Evaluation
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Button, Controls
from psrdash.ui.kit.files import Upload, download_button, send_file
from psrdash.ui.kit.tasks import Dimmable, JobBar, Live
from psrdash.ui.kit.text import Prose, bullets, markdown
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.selection.chart_shelf import ChartShelf
from psrdash.ui.selection.own_table import MAX_ROWS, Observed, OwnTable, observe, read
from psrdash.ui.selection.settings import SURVEY_SETTINGS, SelectionSettings
from psrdash.ui.selection.survey_controls import chosen_simulation

SHELF = "own population"

_COLUMNS = """
One binary to a row, up to {rows} (a million on the command line). It needs the pulsar's mass `mp`
(or `m1`), `mc` and `pb_days`, and may have `ecc`, `ps_s`, `incl_deg`, `omega_deg`, `phase`,
`flux_ujy`, `weight` and `name`. The charts set the {intrinsic} against the observed.
"""


class OwnPopulation:
    """Shows an example until a table is uploaded."""

    def __init__(self, visitor: Visitor) -> None:
        self._visitor, self._settings = visitor, visitor.settings(SelectionSettings)
        self._table: OwnTable | None = None
        self._verdict = Prose("Trying each binary…", "note", verdict=True)
        self._notes, self._problem = Prose(tone="muted"), Prose()
        self._charts = ChartShelf(lambda name: ChartView(visitor, height=200))
        self._bar = JobBar(visitor, "Trying each of your binaries")
        self._save = Button("↓ Each row's fate", self._download, primary=True)
        self._remove = Button("Remove my table", lambda: visitor.workspace.remove(SHELF))
        self._retry = Button("Try them again", self._simulate, primary=True)
        self._retry.set_visible(False)
        self._live = Live(
            visitor, self._prepare, self._show, slow=True, views=[self], problem=self._problem
        )
        visitor.workspace.follow(SHELF, self._live.refresh)
        self._live.follow(self._settings, ("tab", "distributions", *SURVEY_SETTINGS))

    def layout(self) -> Any:
        """Return the tab."""
        visitor = self._visitor
        columns = markdown(_COLUMNS, rows=f"{MAX_ROWS:,}", intrinsic=explained("intrinsic"))
        example = download_button(visitor, "Example", lambda: (EXAMPLE_NAME, example_table()))
        return layout.stack(
            self._verdict,
            self._problem,
            self._bar,
            self._notes,
            layout.grid(
                Upload(visitor, "A population table (CSV)", read, self._adopt, paste=True),
                Prose(columns, "muted"),
            ),
            layout.row(self._retry, self._save, example, self._remove),
            self._charts,
            Controls(self._settings, ["distributions"]),
        )

    def set_stale(self, stale: bool) -> None:
        """Mark the results as belonging to earlier settings, or to an earlier table."""
        self._save.set_enabled(not stale)
        views: list[Dimmable] = [self._verdict, self._notes, self._charts]
        for view in views:
            view.set_stale(stale)

    def _adopt(self, name: str, content: bytes, table: OwnTable) -> None:
        self._table = table  # so that it is not read again
        self._visitor.workspace.put(SHELF, name, content, alone=True)

    def _prepare(self) -> Callable[[], Observed] | None:
        if self._settings.tab != "own":
            return None
        known, simulation = self._table, chosen_simulation(self._visitor)
        uploads = list(self._visitor.workspace.files(SHELF).items())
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
        self._table = table
        self._bar.cancel()
        self._retry.set_visible(False)
        self._save.set_enabled(True)
        self._verdict.show(observed.verdict, "warning" if table.population.left_out else "note")
        self._notes.show(bullets(table.population.notes))
        self._charts.show(observed.charts)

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
        table = self._table
        if table and (evaluation := table.evaluation):
            name = f"{table.name.rpartition('.')[0] or table.name}-observed.csv"
            send_file(self._visitor, lambda: (name, population_csv(table.population, evaluation)))
