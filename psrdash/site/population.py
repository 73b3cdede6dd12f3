"""The precomputed fits, each with and without selection."""

import itertools
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from psrdash.datasets import precomputed
from psrdash.datasets.ready_fits import file_name, ready_fit
from psrdash.plots.chart.model import Chart
from psrdash.plots.population import views
from psrdash.plots.population.hyperparameters import corner_chart
from psrdash.population.results.comparison import FitComparison
from psrdash.population.results.table import hyperparameter_table
from psrdash.population.results.verdict import verdict_of
from psrdash.population.settings import FitSettings
from psrdash.site import parts
from psrdash.site.parts import CONTROLS, Part, box, needs_the_app, slot
from psrdash.site.views import Control, Page, Slots, View
from psrdash.text.fit import comparison_headline, fit_basis, summary_of_inputs
from psrdash.text.fit_tables import table_csv, table_latex
from psrdash.ui.kit.text import fine_print
from psrdash.ui.population.results import parameter_cells
from psrdash.ui.population.settings import PopulationSettings
from psrdash.values.method import METHOD
from psrdash.values.specs import specs

_MODEL = specs(FitSettings)["model"]
_PARAMETER = PopulationSettings.parameter


def shipped_fits() -> list[tuple[str, str]]:
    """Return the method and the model of each precomputed fit."""
    return [
        (method, model)
        for method, model in itertools.product(METHOD.options, _MODEL.options)
        if (precomputed.folder() / file_name(method, True, model)).exists()
    ]


def population_page() -> Page:
    """Return the tabs that show a fit."""
    tabs: dict[str, Callable[..., Any]] = {
        "overview": partial(_gallery, views.overview_charts),
        "masses": partial(_gallery, views.mass_charts),
        "orbits": partial(_gallery, views.orbit_charts),
        "parameters": _parameters,
        "checks": partial(_gallery, partial(views.check_charts, parameter=_PARAMETER)),
    }
    return Page({key: _view(draw) for key, draw in tabs.items()}, PopulationSettings)


def _view(draw_tab: Callable[[FitComparison], Slots]) -> View:
    shipped = shipped_fits()

    def draw(method: str, model: str) -> Slots:
        if (method, model) not in shipped:
            return {"verdict": [parts.text("This fit is not precomputed.", "note")]}
        shown = _comparison(method, model)
        return {"verdict": _verdict(shown), **draw_tab(shown)}

    methods, models = (list(dict.fromkeys(each)) for each in zip(*shipped, strict=True))
    controls = {
        "method": Control(METHOD, methods, FitSettings.method),
        "model": Control(_MODEL, models, FitSettings.model),
    }
    sidebar = box("card", CONTROLS, needs_the_app("Other models, surveys and pulsars are fitted"))
    results = [slot("verdict"), slot("table"), slot("files", "row"), slot("charts", "grid", 19)]
    return View(box("sidebar", sidebar, box("stack", *results), min_width_rem=17), draw, controls)


@cache
def _comparison(method: str, model: str) -> FitComparison:
    return FitComparison.of(ready_fit(method, True, model), ready_fit(method, False, model), {})


def _verdict(shown: FitComparison) -> list[Part]:
    verdict = verdict_of(shown.fit)
    remarks = {"Inputs": [summary_of_inputs(shown.fit)]}
    remarks["Diagnostics"] = [verdict.headline, *verdict.remarks]
    return [
        parts.text(comparison_headline(shown), "lead", verdict=True),
        *(parts.text(warning, "warning") for warning in verdict.warnings),
        parts.text(fine_print(verdict.headline, remarks)),
    ]


def _gallery(charts_of: Callable[[FitComparison], list[Chart]], shown: FitComparison) -> Slots:
    basis = fit_basis(shown.fits)
    charts = [parts.chart(chart.resting_on(basis), 200) for chart in charts_of(shown)]
    return {"charts": charts or [parts.text("This model has no orbits or spins.", "note")]}


def _parameters(shown: FitComparison) -> Slots:
    table = hyperparameter_table(shown.fits)
    names = [name for name in PopulationSettings.corner if name in shown.fit.prior.names]
    corner = corner_chart(shown.fits, names).resting_on(fit_basis(shown.fits)) if names else None
    return {
        "table": [parts.table("Hyperparameters", parameter_cells(shown))],
        "files": [
            parts.download("Table as CSV", "hyperparameters.csv", table_csv(table)),
            parts.download("Table as LaTeX", "hyperparameters.tex", table_latex(table)),
        ],
        "charts": [parts.chart(corner, 170)] if corner else [],
    }
