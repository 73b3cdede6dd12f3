"""The three figures that no other page has, and their settings, which open on the paper's."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from markupsafe import Markup

from psrdash.analysis.observed import observed_trends
from psrdash.datasets.catalog import load_catalog
from psrdash.forecast.mass_trends import (
    PAPER_PS_S,
    PAPER_SYSTEMS,
    PAPER_TOA_ERROR_US,
    coherence_over_masses,
    errors_over_masses,
)
from psrdash.masses.posterior import PRIOR
from psrdash.plots.chart.model import Basis, Chart
from psrdash.plots.paper.mass_trends import coherence_charts, error_charts
from psrdash.plots.paper.observed import observed_charts
from psrdash.selection.marginals import Selection
from psrdash.text.figures import FIGURES
from psrdash.text.selection import setting_words
from psrdash.ui.figures.paper import Rows
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Controls
from psrdash.ui.kit.settings import Settings, setting
from psrdash.ui.kit.tasks import Live
from psrdash.ui.kit.text import Prose
from psrdash.ui.kit.visitor import Visitor
from psrdash.values import binary, survey
from psrdash.values.method import METHOD, Method
from psrdash.values.specs import Choice, Number, Switch
from psrdash.values.survey import Survey

TABS = {
    "index": "All 14 figures",
    "3": "3. Coherence",
    "4": "4. Timing errors",
    "13": "13. Orbits and spins",
}
_ECCENTRIC, _SHAPIRO = PAPER_SYSTEMS.values()
_TOA_ERROR = Number(
    "TOA error",
    "µs",
    "The error of each of the pulse arrival times (TOAs).",
    limits=(1e-3, 1e6),
    slider=(1.0, 300.0),
    log=True,
)
# Longer searches of tight orbits would take many seconds to average.
_INTEGRATION_TIME = replace(survey.INTEGRATION_TIME, limits=(1.0, 1200.0), slider=(10.0, 1200.0))
_HARMONIC = replace(survey.HARMONIC, limits=(1, 8), slider=(1, 8))


class FiguresSettings(Settings):
    """The figure that is open, and the controls of the three that live on this page."""

    figure = setting("index", Choice("Figure", "Which figure to show.", TABS))
    method = setting("published", METHOD)

    ps_s = setting(PAPER_PS_S, binary.SPIN_PERIOD)
    t_int_s = setting(survey.PAPER_SURVEY.t_int_s, _INTEGRATION_TIME)
    harmonic = setting(survey.PAPER_SURVEY.harmonic, _HARMONIC)
    search = setting(survey.PAPER_SURVEY.search, survey.SEARCH)

    sigma_toa_us = setting(PAPER_TOA_ERROR_US, _TOA_ERROR)
    years = setting(survey.PAPER_SURVEY.years, survey.BASELINE)
    pb_days = setting(_ECCENTRIC.pb_days, binary.ORBITAL_PERIOD)
    mc = setting(_ECCENTRIC.mc, binary.COMPANION_MASS)
    omega_deg = setting(_ECCENTRIC.omega_deg, binary.PERIASTRON_LONGITUDE)
    eccentric_ecc = setting(_ECCENTRIC.ecc, binary.ECCENTRICITY)
    eccentric_incl_deg = setting(_ECCENTRIC.incl_deg, binary.INCLINATION)
    shapiro_ecc = setting(_SHAPIRO.ecc, binary.ECCENTRICITY)
    shapiro_incl_deg = setting(_SHAPIRO.incl_deg, binary.INCLINATION)

    prior = setting("pk", PRIOR)
    log_ecc = setting(
        True, Switch("Logarithmic eccentricity", "Spreads out the nearly circular orbits.")
    )


Work = Callable[[], Rows]


@dataclass(frozen=True)
class LiveFigure:
    """A figure's controls by section, and how its charts follow from the settings.

    Attributes:
        rows: how many charts each row has, and how high they are.
        terms: the glossary's entries that a reader needs.
    """

    controls: Mapping[str, Sequence[str]]
    prepare: Callable[[FiguresSettings, Path | None], Work]
    rows: Sequence[tuple[int, int]]
    terms: Sequence[str]


def live_figure(visitor: Visitor, number: int) -> Any:
    """Return one of the `LIVE_FIGURES` beside its controls."""
    settings, figure = visitor.settings(FiguresSettings), LIVE_FIGURES[number]
    rows = [[ChartView(visitor, height=h) for _ in range(count)] for count, h in figure.rows]
    views, problem = [view for row in rows for view in row], Prose()

    def prepare() -> Callable[[], list[Chart]] | None:
        if settings.figure != str(number):
            return None
        work, basis = figure.prepare(settings, visitor.catalog_path), figure_basis(settings, number)
        return lambda: [chart.resting_on(basis) for row in work() for chart in row]

    def show(charts: list[Chart]) -> None:
        for view, chart in zip(views, charts, strict=True):
            view.show(chart)

    Live(visitor, prepare, show, slow=True, views=views, problem=problem).follow(settings)
    words, terms = FIGURES[number], Markup(", ").join(map(explained, figure.terms))
    return layout.with_sidebar(
        layout.card(
            Controls(settings, figure.controls, opened=3),
            Prose(Markup("Terms: {}.").format(terms), "muted"),
        ),
        layout.stack(
            Prose(Markup("<b>The paper finds:</b> {}").format(words.description)),
            problem,
            *(layout.grid(*row, min_width_rem=19) for row in rows),
            Prose(Markup("<b>How ours differs.</b> {}").format(words.difference), "muted"),
        ),
    )


def figure_basis(settings: FiguresSettings, number: int) -> Basis:
    """Return what a figure's downloads say of it: the value of each of its controls."""
    declared = settings.declared()
    sections = {
        title or "Settings": ", ".join(
            setting_words(declared[name].spec, getattr(settings, name))
            for name in names
            if name != "method"
        )
        for title, names in LIVE_FIGURES[number].controls.items()
    }
    return {"After": f"Figure {number} of Drummond et al.", "Method": settings.method, **sections}


def _coherence(settings: FiguresSettings, catalog_path: Path | None) -> Work:
    search = {name: getattr(settings, name) for name in ("t_int_s", "harmonic", "search")}
    ps_s, survey, method = settings.ps_s, Survey(**search), Method.named(settings.method)
    return lambda: [coherence_charts(coherence_over_masses(ps_s, survey, method), survey)]


def _timing_errors(settings: FiguresSettings, catalog_path: Path | None) -> Work:
    shared = {name: getattr(settings, name) for name in ("pb_days", "mc", "omega_deg")}
    shapes = [
        {"ecc": settings.eccentric_ecc, "incl_deg": settings.eccentric_incl_deg},
        {"ecc": settings.shapiro_ecc, "incl_deg": settings.shapiro_incl_deg},
    ]
    survey = Survey(years=settings.years)
    timing = settings.sigma_toa_us, survey, Method.named(settings.method)

    def work() -> Rows:
        systems = {
            name: errors_over_masses(replace(binary, **shared, **shape), *timing)
            for (name, binary), shape in zip(PAPER_SYSTEMS.items(), shapes, strict=True)
        }
        return error_charts(systems, survey.mass_precision)

    return work


def _observed(settings: FiguresSettings, catalog_path: Path | None) -> Work:
    inputs = catalog_path, settings.prior, Method.named(settings.method), settings.log_ecc
    return lambda: _observed_rows(*inputs)


@lru_cache(maxsize=8)
def _observed_rows(catalog_path: Path | None, prior: str, method: Method, log_ecc: bool) -> Rows:
    selection = Selection(load_catalog(catalog_path), method=method)
    return observed_charts(observed_trends(selection, prior, log_ecc))


LIVE_FIGURES = {
    3: LiveFigure(
        {"": ["ps_s", "t_int_s", "harmonic", "search", "method"]},
        _coherence,
        rows=[(3, 340)],
        terms=["coherence", "acceleration search", "harmonic", "companion", "M☉"],
    ),
    4: LiveFigure(
        {
            "Both orbits": ["sigma_toa_us", "years", "pb_days", "mc"],
            "Eccentricity-dominated": ["eccentric_ecc", "eccentric_incl_deg"],
            "Shapiro-dominated": ["shapiro_ecc", "shapiro_incl_deg"],
            "More": ["omega_deg", "method"],
        },
        _timing_errors,
        rows=[(3, 240), (3, 240), (1, 240)],
        terms=[
            *("post-Keplerian parameter", "periastron advance", "Einstein delay"),
            *("orbital decay", "Shapiro delay", "TOA", "M☉"),
        ],
    ),
    13: LiveFigure(
        {"": ["prior", "method", "log_ecc"]},
        _observed,
        rows=[(2, 250)] * 4,
        terms=["post-Keplerian parameter", "eccentricity", "inclination", "selected", "M☉"],
    ),
}
