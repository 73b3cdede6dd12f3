"""The Population page: the controls of a fit beside its verdict and its views."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from markupsafe import Markup

from psrdash.datasets.catalog import load_catalog
from psrdash.datasets.ready_fits import ready_fit
from psrdash.errors import InputError
from psrdash.plots.population.views import all_charts
from psrdash.population.model.efficiency import SelectedSystems, SelectionTable
from psrdash.population.results.comparison import FitComparison
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.text import heading
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.population import galleries
from psrdash.ui.population.fits import fits_tab
from psrdash.ui.population.influence import influence_tab
from psrdash.ui.population.inputs import inputs_tab
from psrdash.ui.population.parameters import parameters_tab
from psrdash.ui.population.running import Runner
from psrdash.ui.population.settings import PopulationSettings
from psrdash.ui.population.sidebar import sidebar
from psrdash.ui.population.state import State
from psrdash.ui.population.verdict import verdict_panel
from psrdash.values.method import PUBLISHED
from psrdash.values.survey import PAPER_SURVEY

SETTINGS = PopulationSettings
_SYSTEMS_TO_COMPILE_ON = 2048


def build(visitor: Visitor) -> Any:
    """Return the page."""
    state = State(visitor)
    runner = Runner(state)
    views: dict[str, Callable[[State], Any]] = {
        "overview": galleries.overview_tab,
        "masses": galleries.masses_tab,
        "orbits": galleries.orbits_tab,
        "parameters": parameters_tab,
        "checks": galleries.checks_tab,
        "influence": influence_tab,
        "inputs": inputs_tab,
        "fits": partial(fits_tab, runner=runner),
    }
    tabs = layout.tabs(state.settings, "tab", {key: partial(v, state) for key, v in views.items()})
    introduction = Markup(
        "The {} population of binary pulsars: fitted to those that have a mass, with and without "
        "allowing for {}."
    ).format(explained("intrinsic"), explained("selection effect", "selection effects"))
    results = layout.stack(runner.live_view, verdict_panel(state), tabs, gap_rem=0.5)
    return layout.stack(
        heading("What is really out there?", introduction),
        layout.with_sidebar(sidebar(state, runner), results, width_rem=17),
    )


def warm_up(catalog_path: Path | None) -> None:
    """Load the ready fits, and compile every kernel that a view needs."""
    shown = FitComparison.of(ready_fit(), ready_fit(selection=False), {})
    all_charts(shown, PopulationSettings.parameter, PopulationSettings.corner)
    # The workers find this one in the cache on disk.
    few = load_catalog(catalog_path).head(_SYSTEMS_TO_COMPILE_ON)
    with suppress(InputError):  # a catalog of another survey
        SelectionTable.project(SelectedSystems.of(few, PAPER_SURVEY, PUBLISHED))
