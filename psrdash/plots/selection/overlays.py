"""What lies on top of a chart of selection: the filters, the chosen cell and the real pulsars."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from psrdash.plots.chart.model import Bars, Layer, Line, Points
from psrdash.plots.chart.palette import Colour
from psrdash.selection.axes import BinnedAxis
from psrdash.selection.ranges import WHOLE, Ranges

# The real pulsars' names and properties, as `observed_positions` gives them.
Pulsars = Mapping[str, np.ndarray]


@dataclass(frozen=True)
class Focus:
    """The part of the catalog that is being looked at: the filters, and one bin within them."""

    ranges: Ranges = field(default_factory=dict)
    cell: Ranges = field(default_factory=dict)


EVERYTHING = Focus()


def overlays(
    shown: tuple[BinnedAxis, ...], pulsars: Pulsars | None, focus: Focus, foot: float = 0.0
) -> list[Layer]:
    """Return the layers for a map, or for a curve whose vertical axis starts at `foot`."""
    return [
        _veil(shown, focus.ranges),
        _chosen_cell(shown, focus.cell),
        _real_pulsars(shown, pulsars or {}, focus.ranges, foot),
    ]


def _box(shown: tuple[BinnedAxis, ...], ranges: Ranges) -> list[float]:
    """Return the left, right, bottom and top of some ranges within a chart."""
    ends = [np.clip(ranges.get(axis.field, WHOLE), *axis.physical(axis.limits)) for axis in shown]
    return np.concatenate([*ends, WHOLE])[:4].tolist()


def _veil(shown: tuple[BinnedAxis, ...], ranges: Ranges) -> Bars:
    """Return hatching over what the chart's own ranges leave out of the other charts."""
    left, right, bottom, top = _box(shown, {})
    x_low, x_high, y_low, y_high = _box(shown, ranges)
    sides = np.array(
        [
            (left, x_low, bottom, top),
            (x_high, right, bottom, top),
            (x_low, x_high, bottom, y_low),
            (x_low, x_high, y_high, top),
        ]
    )
    sides = sides[(sides[:, 0] < sides[:, 1]) & (sides[:, 2] < sides[:, 3])]
    style: dict[str, Any] = {"colour": Colour.GREY, "opacity": 0.55, "hatched": True}
    return Bars(*sides.T, label="Filtered out", frames=False, tabulated=False, **style)


def _chosen_cell(shown: tuple[BinnedAxis, ...], cell: Ranges) -> Layer:
    """Return an outline on a map, or a stripe behind a curve, if the cell is this chart's."""
    own = cell.keys() == {axis.field for axis in shown}
    box = np.array([_box(shown, cell)] if own else np.empty((0, 4)))
    style: dict[str, Any] = {"label": "Chosen bin", "colour": Colour.INK, "frames": False}
    if len(shown) == 1:
        return Bars(*box.T, opacity=0.2, tabulated=False, **style)
    x, y = box[:, [0, 1, 1, 0, 0]].ravel(), box[:, [2, 2, 3, 3, 2]].ravel()
    return Line(x, y, width=3, tabulated=False, **style)


def _real_pulsars(
    shown: tuple[BinnedAxis, ...], pulsars: Pulsars, ranges: Ranges, foot: float
) -> Points:
    """Return those that pass the other charts' filters: on a map, or along the foot of a curve."""
    names = pulsars.get("name", np.array([]))
    unknown = np.full(names.size, np.nan)
    x, *rest = (pulsars.get(axis.field, unknown) for axis in shown)
    kept = np.isfinite([x, *rest]).all(axis=0)
    for name in ranges.keys() - {axis.field for axis in shown}:
        values, (low, high) = pulsars.get(name, unknown), ranges[name]
        kept &= ~((values < low) | (values >= high))  # an unknown value rules nothing out
    return Points(
        x[kept],
        rest[0][kept] if rest else foot,
        marker="circle" if rest else "triangle",
        size=7.0 if rest else 9.0,
        label="Real pulsars",
        colour=Colour.OBSERVED,
        frames=False,
        details={"Pulsar": names[kept]},
    )
