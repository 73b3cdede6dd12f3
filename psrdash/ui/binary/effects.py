"""The tab on which relativistic effect gives the mass."""

from typing import Any

from markupsafe import Markup

from psrdash.forecast.effects import mass_plane, signals, significance
from psrdash.plots.binary.effects import forecast_mass_chart, signal_chart, significance_chart
from psrdash.plots.chart.model import Chart
from psrdash.text.numbers import assumed_text
from psrdash.ui.binary.state import BinaryState, in_turn
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.text import Prose
from psrdash.values.scenario import Scenario

_SIGNALS = ("shapiro", "einstein", "periastron")
_EFFECTS = Markup(
    "Any two {} fix both masses, where their bands cross in the {}: the {}, the {}, the {}, and "
    "the range and shape of the {}."
).format(
    explained("post-Keplerian parameter", "relativistic effects"),
    explained("mass–mass diagram"),
    explained("periastron advance"),
    explained("Einstein delay"),
    explained("orbital decay"),
    explained("Shapiro delay"),
)
_LEFT_OVER = Markup(
    "A {} fit absorbs most of each delay. Only what is left, set against the {}, tells of the mass."
).format(explained("Keplerian"), explained("TOA", "TOA error"))


def answer(scenario: Scenario, method: str) -> tuple[str | Chart, ...]:
    """Return which effects give the mass, and charts of significance, masses and signals."""
    found, left_over = significance(scenario, method), signals(scenario)
    sentence = found.sentence
    if scenario.knowledge.unknown_masses:
        sentence = f"At {assumed_text(scenario.binary.incl_deg)}: {sentence}"
    return (
        sentence,
        significance_chart(found),
        forecast_mass_chart(mass_plane(scenario, method)),
        *(signal_chart(left_over, name) for name in _SIGNALS),
    )


def build(state: BinaryState) -> Any:
    """Return the tab."""
    sentence = Prose(lines=2)
    large = [ChartView(state.visitor, height=260) for _ in range(2)]
    small = [ChartView(state.visitor, height=220) for _ in _SIGNALS]
    views: list[Any] = [sentence, *large, *small]
    show = in_turn(*(view.show for view in views))
    state.live("effects", answer, show, views)
    return layout.stack(
        layout.grid(*large),
        sentence,
        Prose(_EFFECTS, "muted"),
        Prose(_LEFT_OVER, "muted"),
        layout.grid(*small, min_width_rem=18),
    )
