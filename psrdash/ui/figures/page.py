"""The Figures page: an index of the paper's figures, and each that is not a sketch."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from psrdash.forecast.mass_trends import coherence_over_masses
from psrdash.text.figures import FIGURES
from psrdash.ui.figures.index import INTRODUCTION, card, opening, remarks
from psrdash.ui.figures.live_figures import LIVE_FIGURES, FiguresSettings, Work, figure_work
from psrdash.ui.figures.paper import Rows
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Controls
from psrdash.ui.kit.tasks import Live
from psrdash.ui.kit.text import Prose
from psrdash.ui.kit.visitor import Visitor
from psrdash.values.binary import SIMULATED_RANGES

SETTINGS = FiguresSettings


def build(visitor: Visitor) -> Any:
    """Return the page."""
    figures = {str(number): partial(_figure, visitor, number) for number in LIVE_FIGURES}
    return layout.tabs(visitor.settings(FiguresSettings), "figure", {"index": _index, **figures})


def warm_up(catalog_path: Path | None) -> None:
    """Draw once the figures whose kernels no other page needs."""
    for number in (3, 4, 13):
        figure_work(FiguresSettings(), number, catalog_path)()
    for ps_s in np.geomspace(*SIMULATED_RANGES["ps_s"], 4):  # the whole of its slider
        coherence_over_masses(ps_s)


def _index() -> Any:
    cards = (layout.card(Prose(card(number))) for number in FIGURES)
    return layout.stack(Prose(INTRODUCTION), layout.grid(*cards, min_width_rem=19))


def _figure(visitor: Visitor, number: int) -> Any:
    settings, figure = visitor.settings(FiguresSettings), LIVE_FIGURES[number]
    rows = [[ChartView(visitor, height=h) for _ in range(count)] for count, h in figure.rows]
    views, problem = [view for row in rows for view in row], Prose()

    def prepare() -> Work | None:
        if settings.figure != str(number):
            return None
        return figure_work(settings, number, visitor.catalog_path)

    def show(drawn: Rows) -> None:
        for view, chart in zip(views, (chart for row in drawn for chart in row), strict=True):
            view.show(chart)

    Live(visitor, prepare, show, slow=True, views=views, problem=problem).follow(settings)
    controls = [Controls(settings, figure.controls)] if figure.controls else []
    return layout.stack(
        Prose(opening(number)),
        layout.with_sidebar(
            layout.card(*controls, Prose(remarks(number))),
            layout.stack(problem, *(layout.grid(*row, min_width_rem=16) for row in rows)),
            17,
        ),
    )
