"""Each drawn figure's controls, which open on the paper's settings, and the charts they give."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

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
from psrdash.plots.chart.model import Basis
from psrdash.plots.paper.mass_trends import coherence_charts, error_charts
from psrdash.plots.paper.observed import observed_charts
from psrdash.selection.marginals import Selection
from psrdash.text.figures import DRAWN
from psrdash.text.survey import setting_words
from psrdash.ui.figures.paper import Rows, paper_figure
from psrdash.ui.kit.settings import Settings, setting
from psrdash.values import binary, survey
from psrdash.values.method import METHOD, Method
from psrdash.values.specs import Choice, Number, Switch
from psrdash.values.survey import Survey

TABS = {"index": "All 14"} | {str(number): f"Fig. {number}" for number in DRAWN}
# The figures are of the paper's survey, which the realistic method replaces.
PAPER_METHOD = replace(
    METHOD,
    help="Published reproduces the paper's numbers, and refined does without three approximations.",
    options={name: METHOD.options[name] for name in ("published", "refined")},
)
_ECCENTRIC, _SHAPIRO = PAPER_SYSTEMS.values()
_TOA_ERROR = Number(
    "TOA error",
    "µs",
    "The uncertainty of each TOA.",
    limits=(1e-3, 1e6),
    slider=(1.0, 300.0),
    log=True,
)
# Longer searches of tight orbits would take many seconds to average.
_INTEGRATION_TIME = replace(survey.INTEGRATION_TIME, limits=(1.0, 1200.0), slider=(10.0, 1200.0))
_HARMONIC = replace(survey.HARMONIC, limits=(1, 8), slider=(1, 8))


class FiguresSettings(Settings):
    """The figure that is open, and the controls of all of them."""

    figure = setting("index", Choice("Figure", "Which figure to show.", TABS))
    method = setting("published", PAPER_METHOD)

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
        stops: the values that the static site offers for some controls, besides the method.
    """

    controls: Mapping[str, Sequence[str]]
    prepare: Callable[[FiguresSettings, Path | None], Work]
    rows: Sequence[tuple[int, int]]
    stops: Mapping[str, Sequence[Any]] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        """The settings that the figure follows."""
        return [name for section in self.controls.values() for name in section]


def figure_work(settings: FiguresSettings, number: int, catalog_path: Path | None = None) -> Work:
    """Return the computation of a figure's charts, for the controls' present values."""
    work = LIVE_FIGURES[number].prepare(settings, catalog_path)
    basis = figure_basis(settings, number)
    return lambda: [[chart.resting_on(basis) for chart in row] for row in work()]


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
    if "method" in LIVE_FIGURES[number].names:
        sections = {"Method": settings.method, **sections}
    return {"After": f"Figure {number} of Drummond et al."} | {
        title: words for title, words in sections.items() if words
    }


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


def _printed(number: int, settings: FiguresSettings, catalog_path: Path | None) -> Work:
    return partial(_printed_rows, number, settings.method, catalog_path)


@lru_cache(maxsize=32)
def _printed_rows(number: int, method: str, catalog_path: Path | None) -> Rows:
    figure = paper_figure(number, method, load_catalog(catalog_path))
    return [[chart for chart in row if chart] for row in figure.rows]


def _as_printed(number: int, *rows: tuple[int, int]) -> LiveFigure:
    return LiveFigure({"": ["method"]}, partial(_printed, number), rows)


LIVE_FIGURES = {
    3: LiveFigure(
        {"": ["ps_s", "t_int_s", "harmonic", "search", "method"]},
        _coherence,
        rows=[(3, 320)],
        stops={"ps_s": (0.003, 0.01, PAPER_PS_S, 0.3), "search": tuple(survey.SEARCH_ORDERS)},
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
        stops={"pb_days": (1, 3, 10, 30, _ECCENTRIC.pb_days, 300)},
    ),
    6: _as_printed(6, (2, 320)),
    7: _as_printed(7, (3, 240), (3, 240)),
    8: replace(_as_printed(8, (1, 320), (2, 300)), controls={}),
    9: _as_printed(9, *[(2, 240)] * 3),
    10: _as_printed(10, *[(2, 240)] * 3),
    11: _as_printed(11, (2, 320)),
    12: _as_printed(12, (1, 320)),
    13: LiveFigure(
        {"": ["prior", "method", "log_ecc"]},
        _observed,
        rows=[(2, 250)] * 4,
        stops={"prior": tuple(PRIOR.options), "log_ecc": (True, False)},
    ),
    14: _as_printed(14, (1, 300), (2, 240)),
}
