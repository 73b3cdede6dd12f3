"""The words around the figures, and the links to them and on from them."""

from markupsafe import Markup

from psrdash.selection.axes import AXES
from psrdash.text.figures import FIGURES
from psrdash.ui.figures.paper import OTHER_AXES
from psrdash.ui.kit.text import address, folded, link
from psrdash.ui.learn.tour import STEPS
from psrdash.ui.pages import PAGES

INTRODUCTION = Markup(
    '<h1>The figures of Drummond et al., computed anew</h1><p class="introduction">Each opens in '
    "the paper's settings. For print, run <code>psrdash figures --out DIR</code>.</p>"
)
_SKETCHES = {step.sketch: name for name, step in STEPS.items() if step.sketch}


def _map(y: str) -> str:
    return address("selection", tab="explore", x="mp", y=y, curves="mp" if y == "mc" else y)


# Where a figure has more controls. A link that names more than a tab puts its page's other
# settings back to the paper's.
LINKS = {
    6: _map("mc"),
    7: _map(OTHER_AXES[0]),
    8: address("pulsars", tab="sample", reported=True),
    9: address("population", tab="masses", model="joint"),
    10: address("population", tab="orbits", model="joint"),
    11: address("selection", tab="checks", method="published"),
    12: address("selection", tab="checks", method="published"),
    14: address("population", tab="masses", model="mass-only"),
}
PANEL_LINKS = {7: {AXES[name].quantity.label.lower(): _map(name) for name in OTHER_AXES[1:]}}


def card(number: int) -> Markup:
    """Return a figure's entry in the index. A sketch leads to the step that teaches it."""
    figure, goal = FIGURES[number], address("figures", figure=number)
    words = figure.description
    if number in _SKETCHES:
        goal, words = address("learn", step=_SKETCHES[number]), f"{words} {figure.difference}"
    title = link(f"Figure {number}. {figure.title}", goal)
    return Markup("<h3>{}</h3><p>{}</p>").format(title, words)


def opening(number: int) -> Markup:
    """Return a figure's number and title, and what the paper finds in it."""
    return Markup(
        '<h1>Figure {}. {}</h1><p class="introduction">Drummond et al. find: {}</p>'
    ).format(number, FIGURES[number].title, FIGURES[number].description)


def remarks(number: int) -> Markup:
    """Return the links to a figure's other controls, and how it differs from the paper's."""
    differences = folded("What differs", FIGURES[number].difference)
    if number not in LINKS:
        return differences
    (page,) = (title for page, title in PAGES.items() if LINKS[number].startswith(address(page)))
    onwards = link(f"More controls on {page} →", LINKS[number])
    if panels := [link(*each) for each in PANEL_LINKS.get(number, {}).items()]:
        onwards += Markup(" Or by {}.").format(Markup(", ").join(panels))
    return Markup("<p>{}</p>{}").format(onwards, differences)
