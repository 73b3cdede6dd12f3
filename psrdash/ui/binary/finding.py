"""The tab on finding the pulsar: how long to search, and in which part of the orbit."""

from functools import partial
from typing import Any

from psrdash.analysis.scenarios import density_for
from psrdash.detection.finding import against_integration, against_phase
from psrdash.forecast.check import check
from psrdash.forecast.observing import effective_survey
from psrdash.forecast.system import resolve
from psrdash.plots.binary import finding as charts
from psrdash.text.numbers import chance_text
from psrdash.ui.binary.state import BinaryState, in_turn
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.table import TableView
from psrdash.values.scenario import Scenario


def answer(scenario: Scenario, method: str) -> tuple[Any, ...]:
    """Return a row for each search, then their charts against time and phase."""
    binary, survey = resolve(scenario), effective_survey(scenario)
    by_time = against_integration(binary, survey, method)
    by_phase = against_phase(binary, survey, method)
    gammas = check(scenario, density_for(scenario), method=method).outcome.gammas
    rows = [
        [
            label,
            f"{gammas[row]:.3f}",
            charts.best_time_text(by_time, row),
            f"{by_time.best_snr[row]:,.1f}",
            chance_text(by_phase.share_found[row]),
        ]
        for row, (label, *_) in enumerate(charts.SEARCH_STYLES.values())
    ]
    return (
        rows,
        charts.snr_against_integration(by_time, survey),
        charts.snr_against_phase(by_phase, survey),
        charts.coherence_against_integration(by_time, survey),
        charts.coherence_against_phase(by_phase, survey),
    )


def build(state: BinaryState) -> Any:
    """Return the tab."""
    table = TableView("The three searches", sortable=False)
    views = [ChartView(state.visitor, height=230) for _ in range(4)]
    columns = [
        "Search",
        explained("coherence", "Coherence γ"),
        "Best integration time",
        explained("S/N", "S/N at that time"),
        "Share of the orbit in which this survey finds it",
    ]
    show = in_turn(partial(table.show, columns), *(view.show for view in views))
    state.live("finding", answer, show, [table, *views])
    controls = state.controls(["search", "t_int_s", "harmonic"], across=True)
    return layout.stack(
        layout.grid(*views[:2], min_width_rem=26),
        controls,
        table,
        layout.grid(*views[2:], min_width_rem=26),
    )
