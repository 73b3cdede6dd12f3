"""The tab on the realistic method's noise: what each term costs, and its value to edit."""

from functools import partial
from typing import Any

from psrdash.analysis.scenarios import density_for
from psrdash.forecast.budget import noise_budget
from psrdash.forecast.check import check
from psrdash.plots.binary.mass_error import budget_chart
from psrdash.plots.chart.model import Chart
from psrdash.text.forecast import noise as words
from psrdash.ui.binary.state import BinaryState, in_turn
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Button
from psrdash.ui.kit.table import TableView
from psrdash.ui.kit.text import Prose
from psrdash.values.scenario import Scenario

_CONTROLS = {
    "Noise": (
        *("pulse_jitter_us", "jitter_us", "red_amplitude", "red_index"),
        *("dm_pc_cm3", "dm_amplitude", "dm_index", "dm_each_epoch"),
    ),
    "Astrometry, distance and environment": (
        *("distance_kpc", "distance_error", "proper_motion_mas_yr", "environment"),
        *("known_astrometry", "fit_astrometry"),
    ),
}
_OTHER_METHOD = "The verdict above is for white noise alone. This tab shows the realistic method."
Rows = list[words.Row]


def answer(scenario: Scenario, method: str) -> tuple[Chart, Rows, Rows]:
    """Return the budget, the terms in use, and the errors of the par file's PK parameters."""
    fitted = words.pk_rows(check(scenario, density_for(scenario), method=method))
    return budget_chart(noise_budget(scenario)), words.noise_rows(scenario), fitted


def build(state: BinaryState) -> Any:
    """Return the tab."""
    chart, other_method = ChartView(state.visitor, height=250), Prose(tone="note")
    in_use = TableView("Noise in use", sortable=False, max_height_rem=22)
    fitted = TableView("Errors of the par file's PK parameters", sortable=False)
    show = in_turn(
        chart.show,
        partial(in_use.show, words.NOISE_COLUMNS),
        partial(fitted.show, words.PK_COLUMNS),
    )
    state.live("noise", answer, show, [chart, in_use, fitted], method="realistic")

    controls = state.controls(_CONTROLS, opened=2, across=True)
    controls.set_hints({name: "as above" for names in _CONTROLS.values() for name in names})
    realistic = Button("Use the realistic method", lambda: state.edit("method", "realistic"))
    typical = Button("Use typical noise instead", lambda: state.edit("par_file", ""))
    from_file = Button("Use the par file's noise", lambda: state.edit("par_file", state.par.name))

    def arrange() -> None:
        is_real = state.method == "realistic"
        other_method.show("" if is_real else _OTHER_METHOD)
        controls.hide(["fit_astrometry"] if is_real else [])
        realistic.set_visible(not is_real)
        typical.set_visible(bool(state.settings.par_file))
        from_file.set_visible(state.par_reading is not None and not state.uses_par_noise)

    state.on_change(arrange)
    return layout.stack(
        layout.grid(chart, layout.stack(in_use)),
        other_method,
        layout.row(realistic, typical, from_file),
        layout.card(controls),
        fitted,
    )
