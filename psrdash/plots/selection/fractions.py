"""Charts of what gets through a survey: the funnel, curves against one property, maps over two."""

from dataclasses import replace
from typing import Any

import numpy as np

from psrdash.plots.chart.model import Axis, Band, Bars, Chart, Heatmap, Labels, Layer, Line
from psrdash.plots.chart.palette import Colour
from psrdash.plots.selection.overlays import EVERYTHING, Focus, Pulsars, overlays
from psrdash.plots.selection.styles import STYLES, Style, range_reading, readable
from psrdash.selection import axes
from psrdash.selection.estimates import MonteCarloValue
from psrdash.selection.losses import percent
from psrdash.selection.marginals import FRACTIONS, Binned, Fractions
from psrdash.selection.ranges import WHOLE, Ranges, ranges_words

Limits = tuple[float | None, float | None]

MONTE_CARLO_ERROR = "Monte Carlo error"


def chart_axis(axis: axes.BinnedAxis) -> Axis:
    """Return the drawn axis of a binned one, in the quantity's own unit."""
    low, high = axis.physical(axis.limits)
    return Axis(axis.quantity.title, log=axis.log, limits=(float(low), float(high)))


def funnel_chart(total: Fractions) -> Chart:
    """Return the share of all systems that is left after each stage."""
    stages: dict[str, tuple[Colour, Any, Any]] = {
        "Simulated": (Colour.SIMULATED, 1.0, 0.0),
        "Found": (Colour.DETECTED, total.detected.value, total.detected.error),
        "Selected": (Colour.SELECTED, total.selected.value, total.selected.error),
    }
    shares = np.nan_to_num([float(share) for _, share, _ in stages.values()])
    rows = -np.arange(3.0)
    layers: list[Layer] = [
        Bars(
            0.0,
            share,
            row - 0.38,
            row + 0.38,
            label=name,
            colour=colour,
            legend=False,
            details={MONTE_CARLO_ERROR: [float(error)]},
        )
        for row, share, (name, (colour, _, error)) in zip(rows, shares, stages.items(), strict=True)
    ]
    words = [f"{name} {percent(share)}" for name, share in zip(stages, shares, strict=True)]
    layers.append(Labels(shares + 0.02, rows, words))
    x = Axis("Share of the binaries", limits=(0, 1.55), ticks={0: "0%", 0.5: "50%", 1: "100%"})
    y = Axis("Stage", limits=(-2.5, 0.5), ticks={})
    return Chart("The funnel", _funnel_reading(total), x, y, layers)


def verdict(total: Fractions, ranges: Ranges) -> str:
    """Return what gets through, and where most of the rest is lost."""
    found, selected = float(total.detected.value), float(total.selected.value)
    if np.isnan(found):
        return f"No simulated binary has {ranges_words(ranges)}. Widen or clear a filter."
    subject = f"binaries with {ranges_words(ranges)}" if ranges else "simulated binaries"
    if not found:
        return f"None of the {subject} is found, so none gets a measured mass."
    stage = "the search" if 1 - found > found - selected else "timing"
    reason = "" if percent(selected) == percent(1.0) else f" Most losses are in {stage}."
    return (
        f"Of the {subject}, {percent(found)} are found and {percent(selected)} also get a measured "
        f"mass.{reason}"
    )


def _funnel_reading(total: Fractions) -> str:
    if np.isnan(total.measurable.value):
        return "Nothing reaches the timing stage."
    error = 100 * max(total.detected.error, total.selected.error)
    caution = " Too few systems lie here to trust it." if total.selected.thin else ""
    return (
        f"Timing measures {percent(float(total.measurable.value))} of those that are found. The "
        f"Monte Carlo error of the bars is at most {error:.2f} points.{caution}"
    )


def fractions_chart(
    fractions: Fractions, pulsars: Pulsars | None = None, focus: Focus = EVERYTHING
) -> Chart:
    """Return the shares found, measured and selected against one property."""
    (axis,) = fractions.axes
    curves = [
        layer
        for name in FRACTIONS
        for layer in curve_layers(axis, getattr(fractions, name), STYLES[name])
    ]
    return Chart(
        axes.AXIS.options[axis.name],
        _reading(Binned(fractions.axes, "selected", fractions.selected)),
        chart_axis(axis),
        Axis("Share of the binaries", limits=(0, 1.02), percent=True),
        [thin_bins(axis, fractions.selected), *curves, *overlays(fractions.axes, pulsars, focus)],
    )


def binned_chart(
    binned: Binned,
    pulsars: Pulsars | None = None,
    focus: Focus = EVERYTHING,
    limits: Limits | None = None,
) -> Chart:
    """Return one statistic as a map over two axes, or as a curve against one."""
    style, estimate = STYLES[binned.statistic], binned.estimate
    scale = replace(style.scale, limits=limits or value_limits(binned))
    marks = overlays(binned.axes, pulsars, focus, foot=scale.limits[0] or 0.0)
    title, reading = binned_title(binned, style.name), _reading(binned)
    if len(binned.axes) == 1:
        (axis,) = binned.axes
        curve = [thin_bins(axis, estimate), *curve_layers(axis, estimate, style)]
        return Chart(title, reading, chart_axis(axis), scale, [*curve, *marks])
    x, y = binned.axes
    return Chart(
        title, reading, chart_axis(x), chart_axis(y), [cells(binned, style, scale), *marks]
    )


def binned_title(binned: Binned, subject: str) -> str:
    """Return a title such as "Selected, by pulsar mass and spin period"."""
    return f"{subject}, by " + " and ".join(axis.quantity.label.lower() for axis in binned.axes)


def value_limits(*results: Binned) -> Limits:
    """Return one scale that holds every readable value."""
    style = STYLES[results[0].statistic]
    values = np.concatenate([readable(result.estimate).ravel() for result in results])
    if np.isnan(values).all():
        values = np.array([0.0, 1.0])
    low, high = np.nanmin(values), np.nanmax(values)
    if style.scale.log:
        return 10.0 ** np.floor(low), 10.0 ** (np.floor(high) + 1)
    # Rounding outwards keeps the scale still while a slider moves a little.
    low = min(np.floor(20 * low) / 20, 0.95)
    return float(low), float(min(max(np.ceil(20 * high) / 20, low + 0.05), 1.0))


def curve_layers(axis: axes.BinnedAxis, estimate: MonteCarloValue, style: Style) -> list[Layer]:
    """Return a curve through the readable bins, and the band of its Monte Carlo error."""
    x, value = axis.physical(axis.centres), readable(estimate)
    low, high = style.shown(value - estimate.error), style.shown(value + estimate.error)
    named: dict[str, Any] = {"label": style.name, "colour": style.colour}
    return [
        Band(x, low, high, legend=False, **named),
        Line(x, style.shown(value), style.dash, details=_details(estimate, style), **named),
    ]


def thin_bins(axis: axes.BinnedAxis, estimate: MonteCarloValue) -> Bars:
    """Return grey stripes over the bins in which a curve has too few systems to be drawn."""
    edges, thin = axis.physical(axis.edges), estimate.thin
    style: dict[str, Any] = {"colour": Colour.GREY, "opacity": 0.2, "frames": False}
    return Bars(edges[:-1][thin], edges[1:][thin], *WHOLE, label="Too few systems", **style)


def cells(binned: Binned, style: Style, scale: Axis) -> Heatmap:
    """Return the coloured cells of a map, grey where they are thin."""
    x, y = (axis.physical(axis.edges) for axis in binned.axes)
    values = style.shown(readable(binned.estimate))
    return Heatmap(x, y, values, scale, label=style.name, details=_details(binned.estimate, style))


def _details(estimate: MonteCarloValue, style: Style) -> dict[str, np.ndarray]:
    error = estimate.error
    if style.scale.log:
        error = np.log(10) * error * style.shown(estimate.value)
    return {MONTE_CARLO_ERROR: error, "Effective systems": np.round(estimate.effective)}


def _reading(binned: Binned) -> str:
    style = STYLES[binned.statistic]
    return range_reading(binned, style.phrase, style.words)
