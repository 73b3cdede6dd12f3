"""The limits in which a chart is drawn, and its layers made safe to draw within them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from psrdash.plots.chart.model import Axis, Band, Bars, Chart, Heatmap, Layer

Limits = tuple[float, float]
_MARGIN = 0.05
_SPANS_BEYOND = 20  # so far out, cutting a band off barely tilts the edges that are in view


def axis_limits(axis: Axis, arrays: Iterable[np.ndarray], margin: float = _MARGIN) -> Limits:
    """Return the axis's own limits, with any that it leaves open set just beyond the data."""
    low, high = axis.limits
    if low is not None and high is not None and low != high:
        return low, high
    values = np.concatenate([*arrays, [limit for limit in axis.limits if limit is not None]])
    values = values[np.isfinite(values)]
    scaled = np.log10(values[values > 0]) if axis.log else values
    start, stop = (scaled.min(), scaled.max()) if scaled.size else (0.0, 1.0)
    pad = margin * (stop - start)
    if start == stop:
        pad = 0.5 if axis.log else 0.1 * abs(start) or 0.5
        low, high = (low if high is None else None), (high if low is None else None)
    ends = np.array([start - pad, stop + pad])
    start, stop = 10**ends if axis.log else ends
    return float(start if low is None else low), float(stop if high is None else high)


def colour_limits(heatmap: Heatmap) -> Limits:
    """Return the values at the two ends of the colour bar, even about zero for a difference."""
    low, high = axis_limits(heatmap.scale, [np.ravel(heatmap.values)], margin=0.0)
    if heatmap.colour_map == "diverging" and None in heatmap.scale.limits:
        return -max(-low, high), max(-low, high)
    return low, high


@dataclass(frozen=True)
class Frame:
    """The limits of a chart's two axes."""

    chart: Chart
    x: Limits
    y: Limits

    @classmethod
    def around(cls, chart: Chart) -> "Frame":
        """Return the frame that shows a chart's layers. A heatmap fills it to the edges."""
        framed = [(layer, layer.coordinates()) for layer in chart.layers if layer.frames]
        margin = 0.0 if any(isinstance(layer, Heatmap) for layer in chart.layers) else _MARGIN
        xs = [data[name] for layer, data in framed for name in layer.along_x if name in data]
        ys = [data[name] for layer, data in framed for name in layer.along_y if name in data]
        return cls(chart, axis_limits(chart.x, xs, margin), axis_limits(chart.y, ys, margin))

    def drawable(self, layer: Layer) -> dict[str, np.ndarray]:
        """Return a layer's coordinates and details, with what has no place on an axis moved off it.

        Areas end a little way beyond the frame, however far they run. Other points at infinity,
        or at zero on a logarithmic axis, become NaN.
        """
        data = layer.coordinates()
        sides = ((layer.along_x, self.chart.x, self.x), (layer.along_y, self.chart.y, self.y))
        for names, axis, limits in sides:
            for name in data.keys() & names:
                values = data[name]
                if isinstance(layer, Band | Bars):
                    data[name] = np.clip(values, *_beyond(axis, limits))
                else:
                    placed = np.isfinite(values) & ((values > 0) | (not axis.log))
                    data[name] = np.where(placed, values, np.nan)
        size = len(next(iter(data.values())))
        for index, values in enumerate(layer.details.values()):
            data[f"detail{index}"] = np.broadcast_to(np.ravel(values), size)
        if isinstance(layer, Band):
            known = ~np.isnan(data["x"] + data["low"] + data["high"])
            return {name: values[known] for name, values in data.items()}
        return data


def _beyond(axis: Axis, limits: Limits) -> Limits:
    low, high = sorted(limits)
    reach = _SPANS_BEYOND * (high - low)
    return (low / 1e3, high * 1e3) if axis.log else (low - reach, high + reach)
