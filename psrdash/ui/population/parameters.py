"""The table of hyperparameters beside the paper's, and the corner plot."""

from collections.abc import Callable, Sequence
from typing import Any

from markupsafe import Markup

from psrdash.masses.measurement import Estimate
from psrdash.plots.chart.model import ChartGrid
from psrdash.plots.population.hyperparameters import corner_chart
from psrdash.population.model.prior import MAX_CORNER_PARAMETERS
from psrdash.population.results.comparison import FitComparison
from psrdash.population.results.table import HyperparameterTable, hyperparameter_table
from psrdash.text.fit_tables import table_csv, table_latex
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Button, Controls
from psrdash.ui.kit.files import send_file
from psrdash.ui.kit.table import TableView
from psrdash.ui.kit.text import Prose, markdown, unbroken
from psrdash.ui.population.state import State

_LONGEST_UNBROKEN = 22


def parameters_tab(state: State) -> Any:
    """Return the table with its downloads, over the corner plot."""
    table = TableView("Hyperparameters", sortable=False, max_height_rem=60)
    state.follow_shown(
        "parameters", lambda: _cells, lambda cells: table.show(*cells), views=[table]
    )
    words = markdown(
        "Each {hyperparameter}'s median, with the distances to the ends of its 68% interval. The "
        "paper's values are for its own pulsars, survey and {prior}.",
        hyperparameter=explained("hyperparameter"),
        prior=explained("prior"),
    )
    downloads = layout.row(
        _download(state, "CSV", "hyperparameters.csv", table_csv),
        _download(state, "LaTeX", "hyperparameters.tex", table_latex),
    )
    return layout.stack(Prose(words, "muted"), table, downloads, _corner(state))


def _cells(shown: FitComparison) -> tuple[list[str], list[list[Any]]]:
    table = hyperparameter_table(shown.fits)
    rows = [
        [
            unbroken(each.title),
            Markup("<code>{}</code>").format(each.name),
            *(_interval(column.get(each.name)) for column in table.columns.values()),
        ]
        for each in table.parameters
    ]
    return ["Meaning", "Name", *table.columns], rows


def _interval(estimate: Estimate | None) -> str:
    text = str(estimate or "")
    return unbroken(text) if len(text) <= _LONGEST_UNBROKEN else text


def _download(
    state: State, words: str, name: str, write: Callable[[HyperparameterTable], bytes]
) -> Button:
    def send() -> None:
        shown = state.shown()
        send_file(state.visitor, lambda: (name, write(hyperparameter_table(shown().fits))))

    return Button(f"↓ Table as {words}", send)


def _corner(state: State) -> Any:
    view, problem = ChartView(state.visitor, height=170), Prose()

    def prepare() -> Callable[[FitComparison], tuple[Sequence[str], ChartGrid | None]]:
        chosen = state.settings.corner

        def draw(shown: FitComparison) -> tuple[Sequence[str], ChartGrid | None]:
            offered = shown.fit.prior.names
            names = [name for name in chosen if name in offered]
            fits = 1 <= len(names) <= MAX_CORNER_PARAMETERS
            return offered, corner_chart(shown.fits, names) if fits else None

        return draw

    def show(result: tuple[Sequence[str], ChartGrid | None]) -> None:
        offered, chart = result
        choices.set_options("corner", {name: name for name in offered})
        view.set_visible(chart is not None)
        if chart:
            view.show(chart)
        else:
            problem.show(f"Tick from 1 to {MAX_CORNER_PARAMETERS} parameters.", "note")

    choices = Controls(state.settings, ["corner"])
    state.follow_shown("parameters", prepare, show, ["corner"], views=[view], problem=problem)
    return layout.stack(layout.card(choices), problem, view)
