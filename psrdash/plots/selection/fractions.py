"""Charts of what gets through a survey: the funnel, curves against one property, maps over two."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from psrdash.plots.chart.model import (
    Axis,
    Band,
    Bars,
    Chart,
    Dash,
    Heatmap,
    Labels,
    Layer,
    Line,
    Rule,
)
from psrdash.plots.chart.palette import Colour
from psrdash.plots.selection.overlays import EVERYTHING, Focus, Pulsars, overlays
from psrdash.selection.axes import AXIS, BinnedAxis
from psrdash.selection.estimates import MonteCarloValue
from psrdash.selection.marginals import FRACTIONS, STATISTIC, Binned, Fractions
from psrdash.selection.ranges import WHOLE
from psrdash.selection.synthetic import Distributions
from psrdash.text.numbers import share_text
from psrdash.text.selection import funnel_sentence, medians_sentence, trend_sentence

Limits = tuple[float | None, float | None]

MONTE_CARLO_ERROR = "Monte Carlo error"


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


def chart_axis(axis: BinnedAxis) -> Axis:
    """Return the drawn axis of a binned one, in the quantity's own unit."""
    low, high = axis.physical(axis.limits)
    return Axis(axis.quantity.title, log=axis.log, limits=(float(low), float(high)))


def funnel_chart(total: Fractions) -> Chart:
    """Return the share of all systems that is left after each stage."""
    names = ("Simulated", "Found", "Selected")
    colours = (Colour.SIMULATED, Colour.DETECTED, Colour.SELECTED)
    shares = np.array([1.0, float(total.detected.value), float(total.selected.value)])
    errors = (0.0, float(total.detected.error), float(total.selected.error))
    rows = -np.arange(3.0)
    layers: list[Layer] = []
    for name, colour, share, error, row in zip(names, colours, shares, errors, rows, strict=True):
        bar, details = (0.0, [share], row - 0.38, row + 0.38), {MONTE_CARLO_ERROR: [error]}
        layers.append(Bars(*bar, label=name, colour=colour, legend=False, details=details))
    words = [
        f"{name} {'–' if np.isnan(share) else share_text(share)}"
        for name, share in zip(names, shares, strict=True)
    ]
    layers.append(Labels(np.nan_to_num(shares) + 0.02, rows, words))
    ticks = {0: "0%", 0.5: "50%", 1: "100%"}
    x = Axis("Share of the binaries", limits=(0, 1.65), ticks=ticks, percent=True)
    y = Axis("Stage", limits=(-2.5, 0.5), ticks={})
    return Chart("The funnel", funnel_sentence(total), x, y, layers)


def fractions_chart(
    fractions: Fractions, pulsars: Pulsars | None = None, focus: Focus = EVERYTHING
) -> Chart:
    """Return the shares found, measured and selected against one property."""
    (axis,) = fractions.axes
    curves = [
        layer
        for name in FRACTIONS
        for layer in _curve_layers(axis, getattr(fractions, name), STYLES[name])
    ]
    return Chart(
        AXIS.options[axis.name],
        trend_sentence(Binned(fractions.axes, "selected", fractions.selected)),
        chart_axis(axis),
        Axis("Share of the binaries", limits=(0, 1.02), percent=True),
        [_thin_bins(axis, fractions.selected), *curves, *overlays(fractions.axes, pulsars, focus)],
    )


def binned_chart(
    binned: Binned,
    pulsars: Pulsars | None = None,
    focus: Focus = EVERYTHING,
    limits: Limits | None = None,
) -> Chart:
    """Return one statistic as a map over two axes, or as a curve against one."""
    style = STYLES[binned.statistic]
    scale = replace(style.scale, limits=limits or _value_limits(binned))
    marks = overlays(binned.axes, pulsars, focus, foot=scale.limits[0] or 0.0)
    title = f"{style.name}, by " + " and ".join(axis.quantity.label.lower() for axis in binned.axes)
    reading, x = trend_sentence(binned), chart_axis(binned.axes[0])
    if len(binned.axes) == 2:
        y = chart_axis(binned.axes[1])
        return Chart(title, reading, x, y, [_cells(binned, style, scale), *marks])
    curve = binned.axes[0], binned.estimate
    layers = [_thin_bins(*curve), *_curve_layers(*curve, style), *marks]
    return Chart(title, reading, x, scale, layers)


def side_by_side(results: Mapping[str, Binned], pulsars: Pulsars, focus: Focus) -> list[Chart]:
    """Return one statistic under each of some named surveys.

    Curves share their scale. Maps do not, since the step between them would wash out both.
    """
    shared, charts = _value_limits(*results.values()), []
    for name, binned in results.items():
        chart = binned_chart(binned, pulsars, focus, shared if len(binned.axes) == 1 else None)
        charts.append(replace(chart, title=f"{STYLES[binned.statistic].name}: {name}"))
    return charts


def change_chart(change: Binned) -> Chart:
    """Return the result of `Selection.change_to`: B minus A, as a map or as a curve."""
    statistic = STYLES[change.statistic]
    largest = float(np.max(np.abs(np.nan_to_num(change.estimate.readable))))
    reach = max(float(np.ceil(50 * largest)) / 50, 0.02)
    label = "Mass error, log₁₀(B ÷ A)" if statistic.scale.log else f"{statistic.name}, B − A"
    scale = Axis(label, limits=(-reach, reach), percent=statistic.scale.percent)
    style = Style("B − A", scale, Colour.PURPLE)
    title = f"The difference: {statistic.name.lower()}, B − A"
    reading, x = trend_sentence(change, change=True), chart_axis(change.axes[0])
    if len(change.axes) == 2:
        cells = replace(_cells(change, style, scale), colour_map="diverging")
        known = change.estimate.value[~change.estimate.thin]
        if known.size and (known.min() > 0 or known.max() < 0):  # white would be out of sight
            limits = np.floor(50 * known.min()) / 50, np.floor(50 * known.max() + 1) / 50
            cells = _cells(change, style, replace(scale, limits=limits))
        return Chart(title, reading, x, chart_axis(change.axes[1]), [cells])
    curve = change.axes[0], change.estimate
    layers = [_thin_bins(*curve), Rule(y=[0.0]), *_curve_layers(*curve, style)]
    return Chart(title, reading, x, scale, layers)


def distributions_chart(result: Distributions) -> Chart:
    """Return a user's population as it is, and as it would be found and selected."""
    axis, edges = result.axis, result.axis.physical(result.edges)
    bars, steps = (edges[:-1], edges[1:], 0.0, result.intrinsic), edges.repeat(2)[1:-1]
    layers = [
        Bars(*bars, label="Intrinsic", colour=Colour.SIMULATED, opacity=0.35),
        Line(steps, result.detected.repeat(2), "dashed", label="Found", colour=Colour.DETECTED),
        Line(steps, result.selected.repeat(2), label="Selected", colour=Colour.SELECTED),
    ]
    x = replace(chart_axis(axis), limits=(edges[0], edges[-1]))
    y = Axis("Share in each bin", limits=(0, None), percent=True)
    return Chart(AXIS.options[axis.name], medians_sentence(result), x, y, layers)


def _value_limits(*results: Binned) -> Limits:
    """Return one scale that holds every readable value."""
    style = STYLES[results[0].statistic]
    values = np.concatenate([result.estimate.readable.ravel() for result in results])
    if np.isnan(values).all():
        values = np.array([0.0, 1.0])
    low, high = np.nanmin(values), np.nanmax(values)
    if style.scale.log:
        return 10.0 ** np.floor(low), 10.0 ** (np.floor(high) + 1)
    # Rounding outwards keeps the scale still while a slider moves a little.
    low = min(np.floor(20 * low) / 20, 0.95)
    return float(low), float(min(max(np.ceil(20 * high) / 20, low + 0.05), 1.0))


def _curve_layers(axis: BinnedAxis, estimate: MonteCarloValue, style: Style) -> list[Layer]:
    """Return a curve through the readable bins, and the band of its Monte Carlo error."""
    x, value = axis.physical(axis.centres), estimate.readable
    low, high = style.shown(value - estimate.error), style.shown(value + estimate.error)
    named: dict[str, Any] = {"label": style.name, "colour": style.colour}
    return [
        Band(x, low, high, legend=False, **named),
        Line(x, style.shown(value), style.dash, details=_details(estimate, style), **named),
    ]


def _thin_bins(axis: BinnedAxis, estimate: MonteCarloValue) -> Bars:
    """Return grey stripes over the bins in which a curve has too few systems to be drawn."""
    edges, thin = axis.physical(axis.edges), estimate.thin
    style: dict[str, Any] = {"colour": Colour.GREY, "opacity": 0.2, "frames": False}
    return Bars(
        edges[:-1][thin], edges[1:][thin], *WHOLE, label="Too few systems", tabulated=False, **style
    )


def _cells(binned: Binned, style: Style, scale: Axis) -> Heatmap:
    """Return the coloured cells of a map, grey where they are thin."""
    x, y = (axis.physical(axis.edges) for axis in binned.axes)
    values = style.shown(binned.estimate.readable)
    return Heatmap(x, y, values, scale, label=style.name, details=_details(binned.estimate, style))


def _details(estimate: MonteCarloValue, style: Style) -> dict[str, np.ndarray]:
    error = estimate.error
    if style.scale.log:
        error = np.log(10) * error * style.shown(estimate.value)
    return {MONTE_CARLO_ERROR: error, "Effective systems": np.round(estimate.effective)}
