"""Colours that colour-blind readers can tell apart, and what each means on every page."""

from dataclasses import dataclass
from enum import Enum


class Colour(Enum):
    """A hue, as drawn on a light and on a dark ground. Each keeps a contrast of 3:1 on its own."""

    INK = ("#1b2430", "#e8edf4")
    GREY = ("#737d8c", "#97a3b4")
    BLUE = ("#0068b0", "#5aa9f0")
    AMBER = ("#bf8300", "#f2b632")
    GREEN = ("#00875f", "#3cc59a")
    RED = ("#c8372d", "#ff8573")
    PURPLE = ("#9b4f96", "#d99bd4")
    SKY = ("#1c9ad0", "#a5e1fa")

    # Meanings, each another name for a hue.
    THRESHOLD = INK
    OBSERVED = RED
    SIMULATED = GREY
    DETECTED = AMBER
    MEASURABLE = GREEN
    SELECTED = BLUE
    REFINED = BLUE
    PUBLISHED = PURPLE
    WITH_SELECTION = BLUE
    WITHOUT_SELECTION = GREY
    PERIASTRON = BLUE
    EINSTEIN = AMBER
    DECAY = PURPLE
    SHAPIRO_RANGE = GREEN
    SHAPIRO_SHAPE = RED


# For series that have no meaning of their own, such as pinned scenarios.
SERIES = (Colour.BLUE, Colour.AMBER, Colour.GREEN, Colour.RED, Colour.PURPLE, Colour.SKY)

# Matplotlib's names for the maps of a quantity and of a difference.
COLOUR_MAPS = {"sequential": "viridis", "diverging": "RdBu_r"}


@dataclass(frozen=True)
class Look:
    """The theme and the size of type in which charts are drawn."""

    dark: bool = False
    large: bool = False

    def hex(self, colour: Colour) -> str:
        """Return a colour as this theme draws it."""
        return colour.value[self.dark]

    @property
    def ground(self) -> str:
        """The colour behind a chart."""
        return "#171e29" if self.dark else "#ffffff"

    @property
    def grid(self) -> str:
        """The colour of grid lines and of cells that have no value."""
        return "#2b3545" if self.dark else "#e6eaf0"
