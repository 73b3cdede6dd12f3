"""The numbers behind a figure, as one table: its results, and nothing that only draws them."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from psrdash.io.tables.writer import to_csv
from psrdash.plots.chart.model import (
    CAUTION,
    Band,
    Chart,
    ChartGrid,
    Heatmap,
    Labels,
    Layer,
    Line,
    Region,
    Rule,
    charts_of,
)
from psrdash.values.units import table_of

Columns = dict[str, np.ndarray]

# The units in brackets that astropy knows. Other brackets hold words, as in "(1 is no loss)".
_UNIT_IN_TITLE = re.compile(r"\((M☉|years|days|d|hours|[mµ]?s|[mM]?Hz|µJy|°|light-seconds)\)")
_CSV_VERSION = 2


def chart_csv(figure: Chart | ChartGrid) -> bytes:
    """Return `tabulate` as a file that says what it shows and rests on."""
    about = {"Shows": figure.title, **_facts(figure)}
    caution = about.pop(CAUTION, "")
    return to_csv(tabulate(figure), "chart", _CSV_VERSION, about=about, caution=caution)


def to_table(figure: Chart | ChartGrid) -> Any:
    """Return `tabulate` with units, and with NaN or "" where a layer lacks a column."""
    columns, units = {}, {}
    for title, cells in tabulate(figure).items():
        blank = "" if any(isinstance(cell, str) for cell in cells) else np.nan
        columns[title] = np.array([blank if cell is None else cell for cell in cells])
        if blank != "" and (unit := _UNIT_IN_TITLE.search(title)):
            units[title] = unit[1].replace("hours", "h")
    table = table_of(columns, **units)
    table.meta.update(_facts(figure))
    return table


def tabulate(figure: Chart | ChartGrid) -> dict[str, list[Any]]:
    """Return columns by title, with a row for each point that has a value."""
    blocks = []
    for chart in charts_of(figure):
        panel = chart.title or f"{chart.y.label} against {chart.x.label}"
        for series, columns in _series(chart):
            size = len(next(iter(columns.values())))
            names = {"Panel": [panel] * size} if isinstance(figure, ChartGrid) else {}
            names["Series"] = [series or panel] * size
            blocks.append(names | {title: cells.tolist() for title, cells in columns.items()})
    leading = ("Panel", "Series", *(chart.x.label for chart in charts_of(figure)))
    titles = list(dict.fromkeys(title for block in blocks for title in block)) or ["Series"]
    titles.sort(key=lambda title: not title.startswith(leading))
    return {
        title: [cell for b in blocks for cell in b.get(title, [None] * len(b["Series"]))]
        for title in titles
    }


def column_titles(chart: Chart, layer: Layer) -> dict[str, str]:
    """Return a title for each coordinate of a layer that is a result, for the hover and table."""
    ends = {"low": "lower end", "left": "lower end", "bottom": "lower end"}
    results = _results(chart, layer)
    titles: dict[str, str] = {}
    for axis, along in (chart.x, layer.along_x), (chart.y, layer.along_y):
        names = [name for name in along if name in results]
        label = axis.label + (" (vertical)" if titles and axis.label == chart.x.label else "")
        for name in names:
            end = ends.get(name.rpartition("_")[2], "upper end")
            titles[name] = label if name in {"x", "y"} or len(names) == 1 else f"{label}, {end}"
    return titles | ({"value": layer.scale.label} if isinstance(layer, Heatmap) else {})


def _facts(figure: Chart | ChartGrid) -> dict[str, str]:
    """Return the figure's basis, and where its thresholds and other straight lines lie."""
    lines = {}
    for chart in charts_of(figure):
        for rule in (layer for layer in chart.legend() if isinstance(layer, Rule)):
            ((name, values),) = rule.coordinates().items()
            places = ", ".join(f"{value:.6g}" for value in values)
            lines[f"Line “{rule.label}”"] = f"{getattr(chart, name).label} = {places}"
    return {**figure.basis, **lines}


def _results(chart: Chart, layer: Layer) -> set[str]:
    """Return the coordinates that say something, without those that only place the layer."""
    names = set(layer.coordinates())
    if layer.tabulated is not True:
        return names & set(layer.tabulated or ())
    if isinstance(layer, Labels | Region | Rule):
        return set()
    # One number among arrays is a baseline: the foot of a histogram, the height of a rug.
    single = {name for name in names - {"value"} if _is_single(layer, name)}
    if single and isinstance(layer, Band):
        return set()  # a shading, not an interval
    baselines = single if single < names else set()
    return names - baselines - set(layer.along_y if chart.y.categorical else ())


def _is_single(layer: Layer, name: str) -> bool:
    return not isinstance(layer, Heatmap) and np.ndim(getattr(layer, name)) == 0


def _series(chart: Chart) -> Iterator[tuple[str, Columns]]:
    """Yield each layer's label and rows. A band that lies under its curve joins the curve's."""
    layers = [layer for layer in chart.layers if _results(chart, layer)]
    curves = 0
    while layers:
        layer = layers.pop(0)
        columns, known = _columns(chart, layer), _has_value(chart, layer)
        if layers and _is_interval_of(layer, layers[0]):
            layer = layers.pop(0)
            columns, known = _columns(chart, layer) | columns, _has_value(chart, layer) | known
        # The gaps between the curves of one line get no row, so a number tells them apart.
        if (numbers := _curve_numbers(layer)).max(initial=0) > 1:
            columns["Curve"], curves = curves + numbers, curves + numbers.max()
        for title, values in layer.details.items():
            columns.setdefault(title, np.broadcast_to(np.ravel(values), known.size))
        if known.any():
            yield layer.label, {title: values[known] for title, values in columns.items()}


def _is_interval_of(band: Layer, curve: Layer) -> bool:
    if not (isinstance(band, Band) and isinstance(curve, Line)):
        return False
    return band.label == curve.label and np.array_equal(band.x, curve.x)


def _columns(chart: Chart, layer: Layer) -> Columns:
    data = layer.coordinates()
    return {title: data[name] for name, title in column_titles(chart, layer).items()}


def _has_value(chart: Chart, layer: Layer) -> np.ndarray:
    """Mark the points that are somewhere along each axis, and the cells that have a colour."""
    data, results = layer.coordinates(), _results(chart, layer)
    groups = [results.intersection(along) for along in (layer.along_x, layer.along_y, ["value"])]
    placed = [np.isfinite([data[name] for name in group]).any(axis=0) for group in groups if group]
    return np.logical_and.reduce(placed)


def _curve_numbers(layer: Layer) -> np.ndarray:
    """Count, for each point of a line, how often the pen has come down."""
    drawn = ~np.isnan(layer.coordinates()["x"]) if isinstance(layer, Line) else np.empty(0)
    return np.cumsum(np.diff(drawn.astype(int), prepend=0) == 1)
