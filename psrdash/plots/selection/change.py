"""The difference between two surveys, or between the two methods."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from psrdash.plots.chart.model import Axis, Chart, Layer, Rule
from psrdash.plots.chart.palette import Colour
from psrdash.plots.selection.fractions import (
    binned_chart,
    cells,
    chart_axis,
    curve_layers,
    thin_bins,
    value_limits,
)
from psrdash.plots.selection.overlays import Focus, Pulsars
from psrdash.plots.selection.styles import STYLES, range_reading, readable
from psrdash.selection import axes
from psrdash.selection.comparison import SurveyComparison
from psrdash.selection.losses import percent
from psrdash.selection.marginals import Binned, Selection
from psrdash.values.method import METHOD


def comparison_charts(
    first: Selection,
    second: Selection,
    statistic: str,
    shown: Sequence[axes.BinnedAxis],
    pulsars: Pulsars | None = None,
) -> list[Chart]:
    """Return A and B on one scale, and their difference."""
    results, focus = [one.binned(statistic, *shown) for one in (first, second)], Focus(first.ranges)
    charts = [binned_chart(result, pulsars, focus, value_limits(*results)) for result in results]
    names = ("survey A", "survey B")
    if first.method != second.method:
        names = (f"A, {first.method.name}", f"B, {second.method.name}")
    titles = (f"{STYLES[statistic].name}: {name}" for name in names)
    titled = [replace(chart, title=title) for chart, title in zip(charts, titles, strict=True)]
    return [*titled, change_chart(first.change_to(second, statistic, *shown))]


def change_reading(comparison: SurveyComparison) -> str:
    """Return in a sentence how the overall fractions change from A to B."""
    if not comparison.differences:
        return "B is the same as A. Give it another telescope, search or any other setting."
    if np.isnan(comparison.first.detected.value):
        return "No simulated binary lies inside the filters. Widen or clear one of them."
    found_a, selected_a, found_b, selected_b = (
        percent(float(share.value))
        for total in (comparison.first, comparison.second)
        for share in (total.detected, total.selected)
    )
    a, b = "A, the survey in the sidebar", "Survey B"
    if methods := comparison.differences.get(METHOD.label):
        a, b = f"the {methods[0].lower()} one (A)", f"The {methods[1].lower()} method (B)"
    return (
        f"{b} finds {found_b} and selects {selected_b}, against {found_a} and {selected_a} for {a}."
    )


def change_rows(comparison: SurveyComparison) -> list[list[str]]:
    """Return a table of A, B and B − A: the three fractions, then the settings that differ."""
    rows = []
    for name, change in comparison.change.items():
        shares = [float(getattr(one, name).value) for one in (comparison.first, comparison.second)]
        points = f"{100 * change.value:+.2f} ± {100 * change.error:.2f} points".replace("-", "−")
        cells = ["–" if np.isnan(share) else percent(share) for share in shares]
        rows.append([STYLES[name].name, *cells, "–" if np.isnan(change.value) else points])
    return rows + [[title, *values, ""] for title, values in comparison.differences.items()]


def change_chart(change: Binned) -> Chart:
    """Return the result of `Selection.change_to`: B minus A, as a map or as a curve."""
    statistic, values = STYLES[change.statistic], readable(change.estimate)
    largest = float(np.max(np.abs(np.nan_to_num(values))))
    reach = max(float(np.ceil(50 * largest)) / 50, 0.02)
    label = "Mass error, log₁₀(B ÷ A)" if statistic.scale.log else f"{statistic.name}, B − A"
    scale = Axis(label, limits=(-reach, reach), percent=statistic.scale.percent)
    style = replace(statistic, name="B − A", scale=scale, colour=Colour.PURPLE, dash="solid")
    title, reading = f"The difference: {statistic.name.lower()}, B − A", _reading(change)
    if len(change.axes) == 1:
        (axis,) = change.axes
        layers: list[Layer] = [thin_bins(axis, change.estimate), Rule(y=[0.0])]
        layers += curve_layers(axis, change.estimate, style)
        return Chart(title, reading, chart_axis(axis), scale, layers)
    x, y = map(chart_axis, change.axes)
    return Chart(
        title, reading, x, y, [replace(cells(change, style, scale), colour_map="diverging")]
    )


def _reading(change: Binned) -> str:
    style = STYLES[change.statistic]

    def words(value: float) -> str:
        if style.scale.log:
            return f"×{10**value:.3g}"
        signed = f"{100 * value:+.1f} points" if style.scale.percent else f"{value:+.3f}"
        return signed.replace("-", "−")

    return range_reading(change, "change from A to B", words, signed=True)
