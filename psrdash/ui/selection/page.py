"""The Selection page: a survey in the sidebar, and tabs that show what gets through it."""

import itertools
from pathlib import Path
from typing import Any

from markupsafe import Markup

from psrdash.analysis.example_population import EXAMPLE_NAME, example_table
from psrdash.analysis.weighting import weighted
from psrdash.datasets.catalog import load_catalog
from psrdash.selection.catalog import Catalog
from psrdash.selection.marginals import STATISTIC, Selection
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.text import heading
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.selection.checks import build_checks, flux_duty_charts
from psrdash.ui.selection.compare import Compare, comparing
from psrdash.ui.selection.explore import Explore, drawing
from psrdash.ui.selection.export import Export
from psrdash.ui.selection.filters import filter_buttons, typed_ranges
from psrdash.ui.selection.own import OwnPopulation, read
from psrdash.ui.selection.settings import SECTIONS, SelectionSettings
from psrdash.ui.selection.simulator import Simulator, chosen_simulation
from psrdash.ui.selection.survey_controls import survey_controls
from psrdash.values.method import REALISTIC

SETTINGS = SelectionSettings

_INTRODUCTION = Markup(
    "A simulated binary is {} if a search {} it, and timing then {} its pulsar's mass."
).format(explained("selected"), explained("detected", "finds"), explained("measurable", "measures"))
_UNFILTERED_TABS = ("own", "checks")
_WARM_UP_SYSTEMS = 2**12


def build(visitor: Visitor) -> Any:
    """Return the page."""
    settings = visitor.settings(SelectionSettings)
    simulator = Simulator(visitor, "Simulating this survey", lambda: chosen_simulation(visitor))
    tabs = {
        "explore": lambda: Explore(visitor, simulator).layout(),
        "compare": lambda: Compare(visitor, simulator).layout(),
        "own": lambda: OwnPopulation(visitor).layout(),
        "checks": lambda: build_checks(visitor, simulator),
        "export": lambda: Export(visitor, simulator).layout(),
    }
    filters = layout.card(
        layout.Fold("Filters", lambda: typed_ranges(settings)), filter_buttons(settings)
    )

    def offer_what_applies() -> None:
        filters.visible = settings.tab not in _UNFILTERED_TABS
        simulator.set_visible(settings.tab != "own")  # which does not draw from the catalog

    settings.on_change(offer_what_applies, ["tab"])
    offer_what_applies()
    sections = {"": ("method",), **SECTIONS}
    survey = survey_controls(settings, sections, opened=2)
    sidebar = layout.stack(layout.card(survey), filters)
    top = layout.stack(heading("What gets through?", _INTRODUCTION), simulator, gap_rem=0)
    results = layout.stack(top, layout.tabs(settings, "tab", tabs), gap_rem=0.25)
    return layout.with_sidebar(sidebar, results)


def warm_up(catalog_path: Path | None) -> None:
    """Load the catalog, draw the default view, and run every kernel that the tabs use."""
    settings, catalog = SelectionSettings(), load_catalog(catalog_path)
    survey, method = catalog.recipe.survey, settings.chosen_method()
    drawing(settings, lambda selection: selection)(Selection(catalog, survey, method))
    Selection(catalog, survey, REALISTIC).fractions()  # which draws the systems' brightness
    beginning = Catalog(catalog.recipe, catalog.head(_WARM_UP_SYSTEMS).codes)
    few = weighted(Selection(beginning, survey, method), "fitted")
    for colour, y in itertools.product(STATISTIC.options, ("none", "mc")):
        settings.param.update(colour=colour, y=y)
        comparing(settings, lambda selection: selection)(few, few)
    flux_duty_charts(few)
    example = read(example_table(), EXAMPLE_NAME)
    example.population.evaluate(survey, method)
