"""How each pulsar moves the population, and how the population moves each pulsar."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from psrdash.masses.measurement import Estimate
from psrdash.plots.population.checks import influence_chart, informed_chart
from psrdash.population.fit import Fit
from psrdash.population.model.mixtures import Floats
from psrdash.population.results.comparison import FitComparison
from psrdash.population.results.influence import Influence, leave_one_out
from psrdash.population.results.predictive import InformedMasses, informed_masses
from psrdash.text.fit_tables import informed_csv
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Button, Controls
from psrdash.ui.kit.files import send_file
from psrdash.ui.kit.table import Cell, TableView
from psrdash.ui.kit.text import Prose, markdown, term
from psrdash.ui.population.state import State

_RELIABLE = term(
    "Reliable?",
    "Not when a few draws take all the weight (Pareto k above 0.7), or when this pulsar alone "
    "holds up the upper cut-off.",
)


@dataclass(frozen=True)
class _Findings:
    parameter: str
    influence: Influence
    masses: InformedMasses


def influence_tab(state: State) -> Any:
    """Return both charts over the table of every pulsar."""
    movers, moved = (ChartView(state.visitor, height=280) for _ in range(2))
    table, note = TableView("Each pulsar"), Prose(tone="note")

    @lru_cache(1)
    def examine(fit: Fit) -> tuple[Influence, InformedMasses]:
        return leave_one_out(fit), informed_masses(fit)

    def prepare() -> Callable[[FitComparison], _Findings]:
        wanted = state.settings.parameter
        return lambda shown: _Findings(shown.fit.prior.name_or_usual(wanted), *examine(shown.fit))

    def show(found: _Findings) -> None:
        wanted = state.settings.parameter
        note.show("" if wanted in found.influence.shifts else f"This fit has no {wanted}.")
        movers.show(influence_chart(found.influence, found.parameter))
        moved.show(informed_chart(found.masses))
        table.show(*_cells(found))

    def send() -> None:
        shown = state.shown()
        send_file(state.visitor, lambda: ("informed.csv", informed_csv(examine(shown().fit)[1])))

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


def _cells(found: _Findings) -> tuple[list[str], list[list[Cell]]]:
    influence, masses = found.influence, found.masses
    shifts, reliable = influence.shifts[found.parameter], influence.reliable
    rows: list[list[Cell]] = [
        [
            influence.names[i],
            (f"{shifts[i]:+.2f}".replace("-", "−"), shifts[i]),
            "yes" if reliable[i] else "no: refit",
            _mass_cell(masses.alone[i]),
            _mass_cell(masses.informed[i]),
        ]
        for i in influence.leaders(found.parameter, len(shifts))
    ]
    change = f"Change of {found.parameter} without it (σ)"
    return ["Pulsar", change, _RELIABLE, "Mass alone (M☉)", "Mass informed (M☉)"], rows


def _mass_cell(percentiles: Floats) -> Cell:
    mass = Estimate.between(*percentiles.tolist())
    return str(mass), mass.value
