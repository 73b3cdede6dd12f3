"""The paper's figures."""

from typing import Any

from psrdash.site import parts
from psrdash.site.parts import CONTROLS, box, needs_the_app, prose, slot
from psrdash.site.views import Page, Slots, View, controls_of
from psrdash.text.figures import FIGURES
from psrdash.ui.figures import index
from psrdash.ui.figures.live_figures import LIVE_FIGURES, PAPER_METHOD, FiguresSettings, figure_work


def figures_page() -> Page:
    """Return the index, and each figure that is not a sketch."""
    cards = (box("card", prose(index.card(number))) for number in FIGURES)
    views = {"index": View(prose(index.INTRODUCTION) + box("grid", *cards, min_width_rem=19))}
    views |= {str(number): _figure_view(number) for number in LIVE_FIGURES}
    return Page(views, FiguresSettings, "figure")


def _figure_view(number: int) -> View:
    figure = LIVE_FIGURES[number]
    offered = {**figure.stops, "method": tuple(PAPER_METHOD.options)}
    stops = {name: offered[name] for name in figure.names if name in offered}

    def draw(**values: Any) -> Slots:
        rows = figure_work(FiguresSettings(**values), number)()
        return {
            f"row {at}": [parts.chart(chart, height) for chart in row]
            for at, (row, (_, height)) in enumerate(zip(rows, figure.rows, strict=True))
        }

    sidebar = [CONTROLS, prose(index.remarks(number))]
    if len(stops) < len(figure.names):
        sidebar.append(needs_the_app("The other settings can be changed"))
    charts = box("stack", *(slot(f"row {at}", "grid", 16) for at in range(len(figure.rows))))
    return View(
        prose(index.opening(number))
        + box("sidebar", box("card", *sidebar), charts, min_width_rem=17),
        draw,
        controls_of(FiguresSettings, stops),
    )
