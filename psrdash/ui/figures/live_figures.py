"""The three figures that no other page has, each with its controls."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from markupsafe import Markup

from psrdash.datasets.catalog import load_catalog
from psrdash.datasets.posteriors import real_posteriors
from psrdash.datasets.pulsars import real_pulsars
from psrdash.forecast.mass_trends import PAPER_SYSTEMS, coherence_over_masses, errors_over_masses
from psrdash.plots.paper.figures import FIGURES
from psrdash.plots.paper.mass_trends import coherence_charts, error_charts
from psrdash.plots.paper.observed import observed_charts
from psrdash.plots.paper.panels import Rows
from psrdash.selection.marginals import Selection
from psrdash.ui.figures.settings import FiguresSettings
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Controls
from psrdash.ui.kit.tasks import Live
from psrdash.ui.kit.text import Prose
from psrdash.ui.kit.visitor import Visitor
from psrdash.values.method import Method
from psrdash.values.survey import Survey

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

    def prepare() -> Work | None:
        is_open = settings.figure == str(number)
        return figure.prepare(settings, visitor.catalog_path) if is_open else None

    def show(charts: Rows) -> None:
        for view, chart in zip(views, (chart for row in charts for chart in row), strict=True):
            view.show(chart)

    Live(visitor, prepare, show, slow=True, views=views, problem=problem).follow(settings)
    terms = Markup(", ").join(map(explained, figure.terms))
    return layout.with_sidebar(
        layout.card(
            Controls(settings, figure.controls, opened=3),
            Prose(Markup("Terms: {}.").format(terms), "muted"),
        ),
        layout.stack(
            Prose(Markup("<b>The paper finds:</b> {}").format(FIGURES[number].description)),
            problem,
            *(layout.grid(*row, min_width_rem=19) for row in rows),
            Prose(
                Markup("<b>How ours differs.</b> {}").format(FIGURES[number].difference), "muted"
            ),
        ),
    )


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
    return observed_charts(real_pulsars(), real_posteriors(prior), selection, log_ecc)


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
