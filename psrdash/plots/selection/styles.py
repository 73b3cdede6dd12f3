"""How each statistic of selection is named and drawn."""

from dataclasses import dataclass
from typing import Any

from psrdash.plots.chart.model import Axis, Dash
from psrdash.plots.chart.palette import Colour
from psrdash.selection.marginals import STATISTIC


@dataclass(frozen=True)
class Style:
    """How one statistic is named and drawn."""

    name: str
    scale: Axis
    colour: Colour
    dash: Dash = "solid"

    def shown(self, values: Any) -> Any:
        """Return a statistic in the unit of its scale."""
        return 10.0**values if self.scale.log else values


_LOOKS: dict[str, tuple[Axis, Colour, Dash]] = {
    "detected": (Axis("Share found", percent=True), Colour.DETECTED, "dashed"),
    "measurable": (Axis("Share measured, if found", percent=True), Colour.MEASURABLE, "dotted"),
    "selected": (Axis("Share selected", percent=True), Colour.SELECTED, "solid"),
    "coherence": (Axis("Mean coherence (1 is no loss)"), Colour.DETECTED, "solid"),
    "mass_error": (Axis("Median mass error ÷ mass", log=True), Colour.MEASURABLE, "solid"),
}
STYLES = {name: Style(STATISTIC.options[name], *look) for name, look in _LOOKS.items()}
