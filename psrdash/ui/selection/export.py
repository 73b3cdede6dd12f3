"""The selection function as files, as a command and as Python."""

from collections.abc import Callable
from functools import partial
from typing import Any

from markupsafe import Markup

from psrdash.io.netcdf.selection import injections_netcdf, selection_csv, selection_netcdf
from psrdash.selection.marginals import Selection
from psrdash.text.selection import ranges_words
from psrdash.text.selection_snippets import command_line, python_snippet
from psrdash.text.survey import realism_notes, survey_sentence
from psrdash.ui.kit import layout
from psrdash.ui.kit.controls import Button
from psrdash.ui.kit.files import send_file
from psrdash.ui.kit.text import Prose, bullets, code, markdown
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.selection.catalog_view import CatalogView, selections_of
from psrdash.ui.selection.simulator import Simulator

_FILES = """
## The selection function
All five statistics with their Monte Carlo errors, over the chosen axes, from {systems} systems
weighted to {weighting}{filters}. {survey} Both files say so, and the NetCDF file also holds the
curves against every axis.
"""
_INJECTIONS = """
## Found injections
The selected systems with their draw density, named as gwpopulation's `ResamplingVT` takes them.
Filters and weights do not apply, and at most {systems} systems are drawn.
"""
_MOST_INJECTED = 2**20  # a larger file would not pass through a browser's connection
_SNIPPETS = Markup("<h2>The same from a terminal</h2>{}<h2>And from Python</h2>{}")


def _injections(selection: Selection, *axis_names: str) -> bytes:
    catalog = selection.catalog.head(_MOST_INJECTED)
    return injections_netcdf(Selection(catalog, selection.survey, selection.method))


class Export(CatalogView):
    """A file made before a simulation has finished says so in its name."""

    tab = "export"

    def __init__(self, visitor: Visitor, simulator: Simulator) -> None:
        super().__init__(visitor, [simulator])
        self._simulator = simulator
        self._description, self._snippets = Prose(), Prose()
        self.words = self._description, self._snippets
        self.start()

    def layout(self) -> Any:
        """Return the tab."""
        netcdf = self._button("NetCDF", "selection-function.nc", selection_netcdf)
        csv = self._button("CSV", "selection-function.csv", selection_csv)
        return layout.stack(
            self.status,
            layout.card(
                self._description,
                self.weighting.controls(["x", "y", "weight"]),
                layout.row(netcdf, csv),
            ),
            layout.card(
                Prose(markdown(_INJECTIONS, systems=f"{_MOST_INJECTED:,}")),
                layout.row(self._button("Injections", "injections.nc", _injections)),
            ),
            layout.card(self._snippets),
        )

    def prepare(self) -> Callable[[Selection], tuple[Markup, Markup]]:
        view, axis_names = self.weighting.view(), self.settings.axis_names()
        weight, own_catalog = self.settings.weight, self.visitor.catalog_path is not None

        def describe(everything: Selection) -> tuple[Markup, Markup]:
            selection = view(everything)
            description = markdown(
                _FILES,
                systems=f"{selection.catalog.size:,}",
                weighting=selection.weighting,
                survey=survey_sentence(selection.survey, selection.method),
                filters=f", keeping {ranges_words(selection.ranges)}" if selection.ranges else "",
            ) + bullets(realism_notes(selection.survey, selection.method))
            snippets = _SNIPPETS.format(
                code(command_line(selection, weight, axis_names, own_catalog=own_catalog)),
                code(python_snippet(selection, weight, axis_names, own_catalog=own_catalog)),
            )
            return description, snippets

        return describe

    def show(self, words: tuple[Markup, Markup]) -> None:
        self._description.show(words[0])
        self._snippets.show(words[1])

    def _button(self, label: str, file_name: str, write: Callable[..., bytes]) -> Button:
        return Button(f"↓ {label}", partial(self._download, file_name, write))

    def _download(self, file_name: str, write: Callable[..., bytes]) -> None:
        simulation, view = self._simulator.wanted(), self.weighting.view()
        axis_names = self.settings.axis_names()

        def make() -> tuple[str, bytes]:
            simulation.sketch()
            (selection,) = selections_of([simulation])
            rough = "rough-" if selection.catalog.size < simulation.full_size else ""
            return rough + file_name, write(view(selection), *axis_names)

        send_file(self.visitor, make)
