"""The tabs that show a fit: sets of charts, its parameters, and each pulsar's influence."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

from psrdash.masses.measurement import Estimate
from psrdash.plots.chart.model import Chart, ChartGrid
from psrdash.plots.population import views
from psrdash.plots.population.hyperparameters import corner_chart
from psrdash.plots.population.views import influence_chart, informed_chart
from psrdash.population.fit import Fit
from psrdash.population.model.library import HYPERPARAMETERS, MODELS
from psrdash.population.model.mixtures import Floats
from psrdash.population.model.prior import MAX_CORNER_PARAMETERS
from psrdash.population.results.comparison import FitComparison
from psrdash.population.results.influence import Influence, leave_one_out
from psrdash.population.results.predictive import InformedMasses, informed_masses
from psrdash.population.results.table import HyperparameterTable, hyperparameter_table
from psrdash.text.fit import fit_basis
from psrdash.text.fit_tables import informed_csv, table_csv, table_latex
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Button, Controls
from psrdash.ui.kit.files import send_file
from psrdash.ui.kit.table import Cell, TableView
from psrdash.ui.kit.text import Prose, markdown, term, unbroken
from psrdash.ui.population.settings import CORNER, PopulationSettings
from psrdash.ui.population.state import State

_Cells = tuple[list[str], list[list[Cell]]]  # headings and rows

_LONGEST_UNBROKEN = 22
_RELIABLE = term(
    "Reliable?",
    "Not when a few draws take all the weight (Pareto k above 0.7), or when this pulsar alone "
    "holds up the maximum mass.",
)
_MOST_CHARTS = 6
_WHAT_THE_CURVES_ARE = (
    "The {intrinsic} distribution is what is out there. Multiplied by the chance of being "
    "{selected}, it becomes the selection-weighted one, which the observed pulsars should follow. "
    "Lines are medians and bands hold 90% of the {posterior}."
)
_HOW_TO_READ_THE_OVERVIEW = (
    "Lines are medians and bands hold 90% of the {posterior}; the crosses are the measured "
    "pulsars. Masses are in {sun}. A shift is in units of the corrected fit's error, {sigma}."
)
GALLERIES = {
    "overview": (views.overview_charts, _HOW_TO_READ_THE_OVERVIEW),
    "masses": (views.mass_charts, _WHAT_THE_CURVES_ARE),
    "orbits": (views.orbit_charts, _WHAT_THE_CURVES_ARE),
}


class Gallery:
    """Up to six charts in a grid."""

    def __init__(self, state: State) -> None:
        self._views = [ChartView(state.visitor, height=200) for _ in range(_MOST_CHARTS)]
        self.view = layout.grid(*self._views, min_width_rem=19)

    def show(self, charts: Sequence[Chart]) -> None:
        """Draw these charts, and hide the places that are left."""
        for place, view in enumerate(self._views):
            view.set_visible(place < len(charts))
            if place < len(charts):
                view.show(charts[place])

    def set_stale(self, stale: bool) -> None:
        """Mark the charts as belonging to another fit."""
        for view in self._views:
            view.set_stale(stale)


def gallery_tab(tab: str, state: State) -> Any:
    """Return one of the tabs that hold only charts and a caption."""
    (charts_of, words), gallery = GALLERIES[tab], Gallery(state)
    note, caption = Prose(tone="note"), _caption(words)

    def draw(shown: FitComparison) -> list[Chart]:
        return _with_basis(charts_of(shown), shown)

    def show(charts: list[Chart]) -> None:
        note.show("" if charts else _why_no_orbits(state.settings))
        caption.set_visible(bool(charts))
        gallery.show(charts)

    state.follow_shown(tab, lambda: draw, show, views=[gallery])
    return layout.stack(note, gallery.view, caption)


def _why_no_orbits(settings: PopulationSettings) -> str:
    if MODELS[settings.model].has_orbits:
        advice = "Run the fit, or show another."
    else:
        advice = f"Choose the joint model{' and run the fit' if settings.fit else ''}."
    return f"The fit shown is mass-only, so it says nothing about orbits and spins. {advice}"


def _with_basis(charts: Sequence[Chart], shown: FitComparison) -> list[Chart]:
    basis = fit_basis(shown.fits)
    return [chart.resting_on(basis) for chart in charts]


def checks_tab(state: State) -> Any:
    """Return the posterior predictive checks, and the walkers' paths."""
    gallery, settings = Gallery(state), state.settings

    def prepare() -> Callable[[FitComparison], list[Chart]]:
        parameter = settings.parameter
        return lambda shown: _with_basis(views.check_charts(shown, parameter), shown)

    state.follow_shown("checks", prepare, gallery.show, ["parameter"], views=[gallery])
    words = (
        "Could the fitted population have given these pulsars? Samples of the same size are drawn "
        "from the {posterior} and sent through the survey. Where the observed curve leaves their "
        "band, the model misses something. The last chart traces the parameter chosen below."
    )
    return layout.stack(gallery.view, _caption(words), Controls(settings, ["parameter"]))


def _caption(words: str) -> Prose:
    terms = {key: explained(key) for key in ("intrinsic", "selected", "posterior")}
    return Prose(markdown(words, sun=explained("M☉"), sigma=explained("σ"), **terms), "muted")


def parameters_tab(state: State) -> Any:
    """Return the table with its downloads, over the corner plot."""
    table = TableView("Hyperparameters", sortable=False, max_height_rem=60)
    state.follow_shown(
        "parameters", lambda: parameter_cells, lambda cells: table.show(*cells), views=[table]
    )
    words = markdown(
        "Each {hyperparameter}'s median, with the distances to the ends of its 68% interval. A "
        "maximum mass that runs into its {prior} is given as a lower limit. The paper's values "
        "are for its own pulsars, survey and prior.",
        hyperparameter=explained("hyperparameter"),
        prior=explained("prior"),
    )
    downloads = layout.row(
        _download(state, "CSV", "hyperparameters.csv", table_csv),
        _download(state, "LaTeX", "hyperparameters.tex", table_latex),
    )
    return layout.stack(Prose(words, "muted"), table, downloads, _corner(state))


def parameter_cells(shown: FitComparison) -> _Cells:
    """Return the headings and rows of the table of hyperparameters."""
    table = hyperparameter_table(shown.fits)
    rows: list[list[Cell]] = [
        [
            unbroken(each.title),
            unbroken(each.symbol),
            *(_interval(column.get(each.name)) for column in table.columns.values()),
        ]
        for each in table.parameters
    ]
    return ["Meaning", "Symbol", *table.columns], rows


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
            if not 1 <= len(names) <= MAX_CORNER_PARAMETERS:
                return offered, None
            return offered, corner_chart(shown.fits, names).resting_on(fit_basis(shown.fits))

        return draw

    def show(result: tuple[Sequence[str], ChartGrid | None]) -> None:
        offered, chart = result
        choices.set_options("corner", {name: CORNER.options[name] for name in offered})
        view.set_visible(chart is not None)
        if chart:
            view.show(chart)
        else:
            problem.show(f"Tick from 1 to {MAX_CORNER_PARAMETERS} parameters.", "note")

    choices = Controls(state.settings, ["corner"])
    state.follow_shown("parameters", prepare, show, ["corner"], views=[view], problem=problem)
    return layout.stack(layout.card(choices), problem, view)


def influence_tab(state: State) -> Any:
    """Return both charts over the table of every pulsar."""
    movers, moved = (ChartView(state.visitor, height=280) for _ in range(2))
    table, note = TableView("Each pulsar"), Prose(tone="note")

    @lru_cache(1)
    def examine(fit: Fit) -> tuple[Influence, InformedMasses]:
        return leave_one_out(fit), informed_masses(fit)

    def show(found: tuple[FitComparison, Influence, InformedMasses]) -> None:
        (shown, influence, masses), wanted = found, state.settings.parameter
        parameter, basis = shown.fit.prior.name_or_usual(wanted), fit_basis(shown.fits)
        note.show("" if parameter == wanted else f"This fit lacks {HYPERPARAMETERS[wanted].words}.")
        movers.show(influence_chart(influence, parameter), basis)
        moved.show(informed_chart(masses), basis)
        table.show(*_pulsar_cells(influence, masses, parameter))

    def prepare() -> Callable[[FitComparison], tuple[FitComparison, Influence, InformedMasses]]:
        return lambda shown: (shown, *examine(shown.fit))

    def masses_file(fit: Fit) -> bytes:
        return informed_csv(examine(fit)[1], fit)

    def send() -> None:
        shown = state.shown()
        send_file(state.visitor, lambda: ("informed.csv", masses_file(shown().fit)))

    state.follow_shown("influence", prepare, show, ["parameter"], views=[movers, moved, table])
    words = markdown(
        "Leaving a pulsar out is imitated by reweighting the {posterior}. A mass “alone” has a "
        "{prior} that is flat in both masses; “informed”, it has the fitted population instead.",
        posterior=explained("posterior"),
        prior=explained("prior"),
    )
    return layout.stack(
        Controls(state.settings, ["parameter"]),
        note,
        layout.grid(movers, moved),
        Prose(words, "muted"),
        table,
        layout.row(Button("↓ Masses as CSV", send)),
    )


def _pulsar_cells(influence: Influence, masses: InformedMasses, parameter: str) -> _Cells:
    shifts, reliable = influence.shifts[parameter], influence.reliable
    rows: list[list[Cell]] = [
        [
            influence.names[i],
            (f"{shifts[i]:+.2f}".replace("-", "−"), shifts[i]),
            "yes" if reliable[i] else "no: refit",
            _mass_cell(masses.alone[i]),
            _mass_cell(masses.informed[i]),
        ]
        for i in influence.leaders(parameter, len(shifts))
    ]
    change = f"Change of {HYPERPARAMETERS[parameter].symbol} without it (σ)"
    return ["Pulsar", change, _RELIABLE, "Mass alone (M☉)", "Mass informed (M☉)"], rows


def _mass_cell(percentiles: Floats) -> Cell:
    mass = Estimate.between(*percentiles.tolist())
    return str(mass), mass.value
