"""How each statistic of selection is named and drawn, and how its bins read in a sentence."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from psrdash.plots.chart.model import Axis, Dash
from psrdash.plots.chart.palette import Colour
from psrdash.selection.estimates import MonteCarloValue
from psrdash.selection.losses import error_words
from psrdash.selection.marginals import Binned

_NOISE_ONLY = 1.0  # bins that scatter less than so many times their error show no trend
_NOTHING = "Too few systems pass here to draw: widen the filters, or make the survey deeper."


@dataclass(frozen=True)
class Style:
    """How one statistic is named and drawn."""

    name: str
    phrase: str
    scale: Axis
    colour: Colour
    dash: Dash = "solid"

    def shown(self, values: Any) -> Any:
        """Return a statistic in the unit of its scale."""
        return 10.0**values if self.scale.log else values

    def words(self, value: float) -> str:
        """Return one value for a sentence."""
        if self.scale.log:
            return error_words(10**value)
        return f"{value:.0%}" if self.scale.percent else f"{value:.2f}"

    def error_words(self, error: float) -> str:
        """Return one value's Monte Carlo error for a sentence."""
        if self.scale.log:
            return f"a factor of {10**error:.2f}"
        return f"{100 * error:.1f} points" if self.scale.percent else f"{error:.3f}"


STYLES = {
    "detected": Style(
        "Found", "share found", Axis("Share found", percent=True), Colour.DETECTED, "dashed"
    ),
    "measurable": Style(
        "Measured, if found",
        "share of the found that is measured",
        Axis("Share measured, if found", percent=True),
        Colour.MEASURABLE,
        "dotted",
    ),
    "selected": Style(
        "Selected", "share selected", Axis("Share selected", percent=True), Colour.SELECTED
    ),
    "coherence": Style(
        "Mean coherence", "mean coherence", Axis("Mean coherence (1 is no loss)"), Colour.DETECTED
    ),
    "mass_error": Style(
        "Median mass error",
        "median mass error",
        Axis("Median mass error ÷ mass", log=True),
        Colour.MEASURABLE,
    ),
}


def readable(estimate: MonteCarloValue) -> np.ndarray:
    """Return the values, with NaN in the bins that are too thin to read."""
    return np.where(estimate.thin, np.nan, estimate.value)


def range_reading(
    binned: Binned, subject: str, words: Callable[[float], str], *, signed: bool = False
) -> str:
    """Return how far a statistic varies, and where it peaks or along which axis it varies most."""
    values, errors = readable(binned.estimate), binned.estimate.error
    known = ~np.isnan(values)
    if not known.any():
        return _NOTHING
    low, high = words(values[known].min()), words(values[known].max())
    grey = " Grey cells hold too few systems." if values.ndim == 2 and not known.all() else ""
    if low == high:
        return f"The {subject} is {low} throughout.{grey}"
    if values[known].std() < _NOISE_ONLY * np.sqrt(np.mean(errors[known] ** 2)):
        middle = words(float(np.median(values[known])))
        return f"The {subject} is {middle} throughout, within the Monte Carlo noise.{grey}"
    if values.ndim == 1:
        (axis,), sizes = binned.axes, np.abs(values) if signed else values
        peak = axis.words(axis.physical(axis.centres)[np.nanargmax(sizes)])
        return f"The {subject} runs from {low} to {high}, and is largest near {peak}."
    masked = np.ma.masked_array(np.nan_to_num(values), ~known)
    spreads = [masked.mean(axis=other).std() for other in (1, 0)]
    lesser, greater = (binned.axes[i].quantity.label.lower() for i in np.argsort(spreads))
    noise = STYLES[binned.statistic].error_words(float(np.median(errors[known])))
    return (
        f"The {subject} runs from {low} to {high} (Monte Carlo error {noise} a cell), and varies "
        f"more with {greater} than with {lesser}.{grey}"
    )
