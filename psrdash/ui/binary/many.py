"""The tab on many binaries at once: a CSV file in, and a table of verdicts out."""

import math
from collections.abc import Mapping
from contextlib import nullcontext
from functools import partial
from typing import Any

from psrdash.io.tables.binaries import check_headings
from psrdash.io.tables.writer import to_csv
from psrdash.text.forecast.basis import observing_basis
from psrdash.text.forecast.inputs import with_inputs
from psrdash.text.forecast.many import CheckedTable, check_table
from psrdash.text.numbers import chance_text, error_text, figures
from psrdash.ui.binary.kept_file import KeptFile
from psrdash.ui.binary.state import BinaryState
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.controls import Button
from psrdash.ui.kit.files import Upload, download_button, send_file
from psrdash.ui.kit.table import MAX_ROWS_SHOWN, Cell, TableView
from psrdash.ui.kit.tasks import JobBar
from psrdash.ui.kit.text import Prose, markdown
from psrdash.values.limits import MAX_TABLE_ROWS
from psrdash.values.presets import PRESETS
from psrdash.values.scenario import Scenario

_INTRODUCTION = markdown(
    "One binary to a row, up to {rows}, under this page's survey and campaign. Name the columns "
    "`name`, `pb_days`, `ps_s`, `ecc`, and either `mp`, `mc` and `incl_deg` or, if the masses are "
    "unknown, `a1_ls`. A row may also give `flux_ujy`, `sigma_toa_us`, `epochs` or `years`.",
    rows=f"{MAX_TABLE_ROWS:,}",
)
_COLUMNS = (
    *("Line", "Name", "Orbit (days)", "Spin (ms)", "Found", explained("S/N")),
    *("Mass error", explained("measurable", "Measurable"), "Telescope hours"),
)


def build(state: BinaryState) -> Any:
    """Return the tab."""
    return _ManyBinaries(state).view


class _ManyBinaries:
    def __init__(self, state: BinaryState) -> None:
        self._state, visitor = state, state.visitor
        self._verdicts: CheckedTable | None = None
        self._method = ""
        self._file = KeptFile(visitor, "table of binaries", lambda content, _: content)
        self._job = JobBar(visitor, "Checking the binaries")
        self._summary, self._basis = Prose(), Prose(tone="muted")
        self._table = TableView("Verdicts", on_pick=self._open_row)
        self._problems = TableView("Rows that cannot be used", max_height_rem=12)
        self._download = Button("↓ All verdicts as CSV", self._save, primary=True)
        self._again = Button("Check again with this survey", self._start)
        self._remove = Button("Remove the table", self._forget)
        example = download_button(visitor, "Example table", _example)
        upload = Upload(visitor, "Table of binaries.", check_headings, self._use, paste=True)
        self.view = layout.stack(
            layout.grid(Prose(_INTRODUCTION), upload),
            self._job,
            self._summary,
            self._basis,
            self._problems,
            self._table,
            layout.row(self._download, self._again, self._remove, example),
        )
        self._file.follow(self._follow_file)
        state.on_change(self._mark_age)

    def _use(self, name: str, content: bytes, _: None) -> None:
        replaced = self._file.name
        with self._state.visitor.undoable(f"Replaced {replaced}.") if replaced else nullcontext():
            self._file.keep(name, content, content)

    def _forget(self) -> None:
        with self._state.visitor.undoable(f"Removed {self._file.name}."):
            self._file.remove()

    def _wanted(self) -> tuple[Scenario, str]:
        """Return the rows' survey and campaign, never with a pulsar's epochs, and the method."""
        base = self._state.observing().changed(observations=None, uploaded_years=None)
        return base, self._state.method_for(base)

    def _follow_file(self) -> None:
        self._job.cancel()
        self._verdicts = None
        self._summary.show("")
        self._basis.show("")
        self._mark_age()
        self._start()

    def _start(self) -> None:
        if self._file.reading is not None:
            base, method = self._wanted()
            self._job.start(
                partial(check_table, method=method),
                *(self._file.reading, self._file.name, base, MAX_ROWS_SHOWN),
                on_result=partial(self._show, method),
                on_end=self._mark_age,
            )
            self._mark_age()

    def _show(self, method: str, verdicts: CheckedTable) -> None:
        self._verdicts, self._method = verdicts, method
        self._basis.show(_basis(verdicts.base, method))
        self._summary.show(
            _summary(self._file.name, verdicts), "warning" if verdicts.bad else "good"
        )
        self._table.show(
            _COLUMNS, {str(row["line"]): row_cells(row) for row in verdicts.first_rows}
        )
        faults: list[list[Cell]] = [[(str(n), n), error] for n, error in verdicts.first_problems]
        self._problems.show(["Line", "Why it cannot be used"], faults)
        self._mark_age()

    def _mark_age(self) -> None:
        verdicts = self._verdicts
        is_current = verdicts is not None and (verdicts.base, self._method) == self._wanted()
        self._problems.set_visible(bool(verdicts and verdicts.bad))
        self._table.set_visible(bool(verdicts and verdicts.good))
        self._table.set_stale(not is_current)
        self._summary.set_stale(not is_current)
        self._download.set_visible(verdicts is not None)
        has_file = self._file.reading is not None
        self._again.set_visible(has_file and not is_current and not self._job.running)
        self._remove.set_visible(has_file)

    def _open_row(self, line: str) -> None:
        if self._verdicts and (cells := self._verdicts.inputs.get(int(line))):
            base = self._verdicts.base
            self._state.open_row(base, with_inputs(base, cells)[0])
            self._table.set_picked(line)

    def _save(self) -> None:
        if verdicts := self._verdicts:
            send_file(self._state.visitor, lambda: verdicts.file)


def _summary(name: str, verdicts: CheckedTable) -> str:
    sentences = [
        f"Of {verdicts.good:,} in {name}, {verdicts.detected:,} would be found, and "
        f"{verdicts.selected:,} both found and weighed.",
        f"Rows that cannot be used: {verdicts.bad:,}." if verdicts.bad else "",
        *verdicts.notes,
        f"The first {MAX_ROWS_SHOWN:,} are shown." if verdicts.good > MAX_ROWS_SHOWN else "",
        "Choose a row to open it above." if verdicts.good else "",
    ]
    return " ".join(filter(None, sentences))


def _basis(base: Scenario, method: str) -> str:
    facts = "; ".join(f"{title}: {words}" for title, words in observing_basis(base, method).items())
    return f"Unless a row gives its own. {facts}."


def row_cells(row: Mapping[str, Any]) -> list[Cell]:
    """Return a row's cells, with the figures that lead when it is opened."""
    measurable: Cell = ("yes", 1) if row["measurable"] else ("no", 0)
    error: Cell = (error_text(row["precision"]), row["precision"])
    if not math.isnan(chance := row["chance_measurable"]):
        measurable = (f"{chance_text(chance)} chance", chance)
        error = (f"{error_text(row['median_precision'])} (median)", row["median_precision"])
    found = "yes" if row["detected"] else "no"
    return [
        (str(row["line"]), row["line"]),
        row["name"],
        (figures(row["pb_days"], 4), row["pb_days"]),
        (figures(1e3 * row["ps_s"], 4), row["ps_s"]),
        "out of sight" if row["visible"] == "False" else found,
        (f"{row['snr']:,.1f}", row["snr"]),
        error,
        measurable,
        (figures(row["hours"]), row["hours"]),
    ]


def _example() -> tuple[str, bytes]:
    real = [preset.scenario for preset in PRESETS.values() if preset.scenario.source.name]
    columns = {key: [vars(s.binary)[key] for s in real] for key in vars(real[0].binary)}
    return "binaries.csv", to_csv({"name": [s.source.name for s in real], **columns}, "binaries")
