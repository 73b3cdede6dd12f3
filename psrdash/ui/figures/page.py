"""The Figures page: an index of the paper's figures, and the three that no other page has."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from markupsafe import Markup

from psrdash.forecast.mass_trends import coherence_over_masses
from psrdash.selection.axes import AXES
from psrdash.text.figures import FIGURES
from psrdash.ui.figures.live_figures import LIVE_FIGURES, FiguresSettings, live_figure
from psrdash.ui.figures.paper import OTHER_AXES
from psrdash.ui.kit import layout
from psrdash.ui.kit.text import Prose, address, heading, link
from psrdash.ui.kit.visitor import Visitor
from psrdash.values.binary import SIMULATED_RANGES

SETTINGS = FiguresSettings
_INTRODUCTION = Markup(
    "Each is computed anew here, and opens in the paper's settings for you to change. For print, "
    "run <code>psrdash figures --out DIR</code>."
)


def build(visitor: Visitor) -> Any:
    """Return the page."""
    figures = {str(number): partial(live_figure, visitor, number) for number in LIVE_FIGURES}
    return layout.stack(
        heading("The paper’s figures, live", _INTRODUCTION),
        layout.tabs(visitor.settings(FiguresSettings), "figure", {"index": index, **figures}),
    )


def warm_up(catalog_path: Path | None) -> None:
    """Draw each figure once in the paper's settings."""
    for figure in LIVE_FIGURES.values():
        figure.prepare(FiguresSettings(), catalog_path)()
    for ps_s in np.geomspace(*SIMULATED_RANGES["ps_s"], 4):  # the whole of its slider
        coherence_over_masses(ps_s)


def _map(y: str) -> str:
    return address("selection", tab="explore", x="mp", y=y, curves="mp" if y == "mc" else y)


# A link that names more than a tab puts its page's other settings back to the paper's.
LINKS = {
    1: address("learn", step="mock"),
    2: address("learn", step="orbit"),
    3: address("figures", figure=3, method="published"),
    4: address("figures", figure=4, method="published"),
    5: address("learn", step="sieves"),
    6: _map("mc"),
    7: _map(OTHER_AXES[0]),
    8: address("pulsars", tab="sample", reported=True),
    9: address("population", tab="masses", model="joint"),
    10: address("population", tab="orbits", model="joint"),
    11: address("selection", tab="checks", method="published"),
    12: address("selection", tab="checks", method="published"),
    13: address("figures", figure=13, method="published"),
    14: address("population", tab="masses", model="mass-only"),
}
PANEL_LINKS = {7: {AXES[name].quantity.label.lower(): _map(name) for name in OTHER_AXES[1:]}}

_CARD = Markup('<h2>{}</h2><p>{}</p>{}<p class="muted"><b>How ours differs.</b> {}</p>')


def index() -> Any:
    """Return the fourteen cards."""
    return layout.grid(*(layout.card(Prose(_card(number))) for number in FIGURES))


def _card(number: int) -> Markup:
    figure = FIGURES[number]
    title = link(f"Figure {number}. {figure.title}", LINKS[number])
    panels = Markup(", ").join(link(*each) for each in PANEL_LINKS.get(number, {}).items())
    more = panels and Markup('<p class="muted">Its other panels: {}.</p>').format(panels)
    return _CARD.format(title, figure.description, more, figure.difference)
