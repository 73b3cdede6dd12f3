"""A chart as plain data: drawn live by Bokeh, printed by HoloViews, and exported as a table.

A live chart whose layers keep their kind and style only swaps its numbers, which is why a slider
can redraw several charts in milliseconds. To hide a layer for a while, give it no points.
"""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from psrdash.plots.chart.palette import Colour

Dash = Literal["solid", "dashed", "dotted", "dashdot"]
Marker = Literal["circle", "square", "triangle", "diamond", "star", "x"]
# What a figure rests on, in words by title: {"Method": "published", "Filters": "none"}.
Basis = Mapping[str, str]
CAUTION = "Caution"  # the title, in a basis, of a reason not to trust the figure
_SCREEN_DPI = 110


@dataclass(frozen=True)
class Axis:
    """An axis. Its label carries the unit. Either limit may be None, to follow the data.

    `ticks` puts words at positions, for categories.
    """

    label: str
    log: bool = False
    limits: tuple[float | None, float | None] = (None, None)
    ticks: Mapping[float, str] | None = None
    percent: bool = False

    @property
    def categorical(self) -> bool:
        """Whether a position along it only stands for a word."""
        return self.ticks is not None and not self.percent


@dataclass(frozen=True)
class Layer:
    """Base of what a chart draws.

    Attributes:
        label: names the layer on hover, in the table and, with `legend`, in the legend.
        details: more columns for the hover and the table, by title, with a value for each point.
        frames: whether automatic axis limits must include this layer.
        tabulated: False for a guide to the eye, or the only coordinates that belong in the table.
    """

    _: KW_ONLY
    label: str = ""
    colour: Colour = Colour.BLUE
    opacity: float = 1.0
    legend: bool = True
    frames: bool = True
    tabulated: bool | tuple[str, ...] = True
    details: Mapping[str, Any] = field(default_factory=dict)

    # The fields that hold coordinates along each axis.
    along_x: ClassVar[tuple[str, ...]] = ("x",)
    along_y: ClassVar[tuple[str, ...]] = ("y",)

    def coordinates(self) -> dict[str, np.ndarray]:
        """Return the coordinates by field name, as flat arrays of one length."""
        return dict(self._coordinates)

    @cached_property
    def _coordinates(self) -> dict[str, np.ndarray]:
        names = [name for name in self.along_x + self.along_y if getattr(self, name) is not None]
        arrays = np.broadcast_arrays(*(np.asarray(getattr(self, n), dtype=float) for n in names))
        return {name: array.flatten() for name, array in zip(names, arrays, strict=True)}


@dataclass(frozen=True)
class Line(Layer):
    """A curve. NaN lifts the pen, so one layer can hold many curves or contours."""

    x: ArrayLike
    y: ArrayLike
    dash: Dash = "solid"
    width: float = 2.0


@dataclass(frozen=True)
class Band(Layer):
    """The area between two curves. It may run to infinity; points with a NaN are left out."""

    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    opacity: float = field(default=0.2, kw_only=True)
    along_y = ("low", "high")


@dataclass(frozen=True)
class Region(Layer):
    """Filled polygons, separated by NaN."""

    x: ArrayLike
    y: ArrayLike
    hatched: bool = False
    opacity: float = field(default=0.25, kw_only=True)


@dataclass(frozen=True)
class Points(Layer):
    """Markers, with error bars between the given ends."""

    x: ArrayLike
    y: ArrayLike
    marker: Marker = "circle"
    size: float = 7.0
    hollow: bool = False
    x_low: ArrayLike | None = None
    x_high: ArrayLike | None = None
    y_low: ArrayLike | None = None
    y_high: ArrayLike | None = None
    along_x = ("x", "x_low", "x_high")
    along_y = ("y", "y_low", "y_high")


@dataclass(frozen=True)
class Bars(Layer):
    """Rectangles: a histogram, a funnel, or a shaded range, which may run to infinity."""

    left: ArrayLike
    right: ArrayLike
    bottom: ArrayLike
    top: ArrayLike
    hatched: bool = False
    along_x = ("left", "right")
    along_y = ("bottom", "top")


@dataclass(frozen=True)
class Heatmap(Layer):
    """Cells coloured by `values[x, y]`, grey where NaN; `details` have the same shape.

    `scale` labels and limits the colour bar. Up to about 60 by 60 cells redraw at once.
    """

    x_edges: ArrayLike
    y_edges: ArrayLike
    values: ArrayLike
    scale: Axis
    colour_map: Literal["sequential", "diverging"] = "sequential"
    along_x = Bars.along_x
    along_y = Bars.along_y

    @cached_property
    def _coordinates(self) -> dict[str, np.ndarray]:
        x, y = np.asarray(self.x_edges, dtype=float), np.asarray(self.y_edges, dtype=float)
        cells = np.broadcast_arrays(x[:-1, None], x[1:, None], y[:-1], y[1:], self.values)
        names = ("left", "right", "bottom", "top", "value")
        return {n: cell.astype(float).ravel() for n, cell in zip(names, cells, strict=True)}


@dataclass(frozen=True)
class Rule(Layer):
    """Straight lines across the whole chart: upright at each `x`, or level at each `y`."""

    x: ArrayLike | None = None
    y: ArrayLike | None = None
    dash: Dash = "dashed"
    width: float = 1.5
    colour: Colour = field(default=Colour.THRESHOLD, kw_only=True)


@dataclass(frozen=True)
class Labels(Layer):
    """Words at positions, always in the colour of text."""

    x: ArrayLike
    y: ArrayLike
    text: Sequence[str]
    align: Literal["left", "center", "right"] = "left"
    baseline: Literal["top", "middle", "bottom"] = "middle"


@dataclass(frozen=True)
class _Figure:
    """The ways out of a chart or a grid. Each imports its library late, since those are slow."""

    basis: Basis = field(default_factory=dict, kw_only=True)

    def resting_on(self, basis: Basis) -> Self:
        """Return the figure with more of what it rests on, which each file made of it states."""
        return replace(self, basis={**basis, **self.basis})

    def to_holoviews(self: Any) -> Any:
        """Return a HoloViews `Overlay`, or a grid's `Layout`, styled for the Matplotlib backend."""
        from psrdash.plots.chart.printing import to_holoviews

        return to_holoviews(self)

    def to_table(self: Any) -> Any:
        """Return the results that are drawn, as an astropy `QTable` under the axes' labels."""
        from psrdash.plots.chart.tabulation import to_table

        return to_table(self)

    def _repr_png_(self: Any) -> bytes:
        from psrdash.plots.chart.printing import to_image

        return to_image(self, "png", dpi=_SCREEN_DPI)


@dataclass(frozen=True)
class Chart(_Figure):
    """A plot as plain data. A notebook shows it as a picture, and `to_image` prints it.

    Args:
        title: what it shows.
        reading: the sentence that says what to see in it.
        x: the horizontal axis, whose label gives the unit of the layers' numbers.
        y: the vertical axis.
        layers: the curves, bands, points and so on, bottom first.
        basis: what it rests on, such as its survey and method, in words by title.

    Example:
        >>> import psrdash
        >>> chart = psrdash.mass_mass_chart(psrdash.find_pulsar("B1534+12"))
        >>> chart.to_table()["Pulsar mass (M☉)"].unit
        Unit("solMass")
        >>> type(chart.to_holoviews()).__name__
        'Overlay'
    """

    title: str
    reading: str
    x: Axis
    y: Axis
    layers: Sequence[Layer]

    def legend(self) -> list[Layer]:
        """Return the layers that the legend lists: the last drawn one of each label."""
        listed = {
            layer.label: layer
            for layer in self.layers
            if layer.label and layer.legend and not isinstance(layer, Heatmap | Labels)
            if any(np.size(values) for values in layer.coordinates().values())
        }
        return list(listed.values())


@dataclass(frozen=True)
class ChartGrid(_Figure):
    """Small charts in rows that make one figure, such as a corner plot. None leaves a gap.

    With `shared_axes`, only the left column and the bottom row label their axes.
    """

    title: str
    reading: str
    rows: Sequence[Sequence[Chart | None]]
    shared_axes: bool = False

    def legend(self) -> list[Layer]:
        """Return the layers that one legend for all the charts lists."""
        return list({key.label: key for each in charts_of(self) for key in each.legend()}.values())


def charts_of(figure: Chart | ChartGrid) -> list[Chart]:
    """Return the charts of a figure, row by row."""
    if isinstance(figure, Chart):
        return [figure]
    return [chart for row in figure.rows for chart in row if chart]
