"""The tab for a binary whose masses and inclination are not known yet."""

from typing import Any

from markupsafe import Markup

from psrdash.analysis.scenarios import density_for
from psrdash.forecast.inclination import over_inclination
from psrdash.plots.binary.mass_error import inclination_chart, inclination_weight_chart
from psrdash.plots.chart.model import Chart
from psrdash.ui.binary.state import BinaryState, in_turn
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.text import Prose
from psrdash.values.scenario import Scenario

_INTRODUCTION = Markup(
    "A new orbit gives only the {}. Each {} and pulsar mass then has its own companion mass "
    "and its own forecast."
).format(explained("mass function"), explained("inclination"))
_CONTROLS = {
    "": ("unknown_masses", "max_mc", "weighting"),
    "Narrow it down with what has been measured": ("measured", "pbdot_correction", "hold_mp"),
}


def answer(scenario: Scenario, method: str) -> tuple[str, Chart, Chart]:
    """Return the chance of a mass in words, the error against inclination, and the weights."""
    curve = over_inclination(scenario, density_for(scenario), method)
    return curve.sentence, inclination_chart(curve), inclination_weight_chart(curve)


def build(state: BinaryState) -> Any:
    """Return the tab."""
    sentence = Prose(lines=2)
    errors, weights = (ChartView(state.visitor, height=260) for _ in range(2))
    show = in_turn(sentence.show, errors.show, weights.show)
    state.live("inclination", answer, show, [sentence, errors, weights])
    controls = state.controls(_CONTROLS, opened=2, across=True)
    controls.set_hints({"max_mc": "automatic"})
    return layout.stack(
        layout.grid(errors, weights), sentence, Prose(_INTRODUCTION, "muted"), layout.card(controls)
    )
