"""The numbers behind a figure, as one table."""

import re
from typing import Any

import numpy as np

from psrdash.plots.chart.model import (
    Chart,
    ChartGrid,
    Heatmap,
    Labels,
    Layer,
    charts_of,
)
from psrdash.values.units import table_of

# The units in brackets that astropy knows. Other brackets hold words, as in "(1 is no loss)".
_UNIT_IN_TITLE = re.compile(r"\((M☉|years|days|d|hours|[mµ]?s|[mM]?Hz|µJy|°|light-seconds)\)")


def to_table(figure: Chart | ChartGrid) -> Any:
    """Return `tabulate` with units, and with NaN or "" where a layer lacks a column."""
    columns, units = {}, {}
    for title, cells in tabulate(figure).items():
        blank = "" if any(isinstance(cell, str) for cell in cells) else np.nan
        columns[title] = np.array([blank if cell is None else cell for cell in cells])
        if blank != "" and (unit := _UNIT_IN_TITLE.search(title)):
            units[title] = unit[1].replace("hours", "h")
    return table_of(columns, **units)


def tabulate(figure: Chart | ChartGrid) -> dict[str, list[Any]]:
    """Return columns by title, with a row for each point of each layer."""
    blocks = []
    for chart in charts_of(figure):
        for layer in chart.layers:
            titles, data = column_titles(chart, layer), layer.coordinates()
            size = len(next(iter(data.values())))
            block = {"Panel": [chart.title] * size} if isinstance(figure, ChartGrid) else {}
            block["Series"] = [layer.label or type(layer).__name__] * size
            for name, values in data.items():
                # Both axes may show the same quantity.
                title = titles[name] + (" (vertical)" if titles[name] in block else "")
                block[title] = values.tolist()
            for title, values in layer.details.items():
                block.setdefault(title, np.broadcast_to(np.ravel(values), size).tolist())
            if isinstance(layer, Labels):
                block["Text"] = list(layer.text)
            blocks.append(block)
    return {
        title: [cell for b in blocks for cell in b.get(title, [None] * len(b["Series"]))]
        for title in dict.fromkeys(title for block in blocks for title in block)
    }


def column_titles(chart: Chart, layer: Layer) -> dict[str, str]:
    """Return the title of each of a layer's coordinates, for the hover and the table."""
    ends = {"low": "lower end", "left": "lower end", "bottom": "lower end"}
    titles = {}
    for name in layer.coordinates():
        if isinstance(layer, Heatmap) and name == "value":
            titles[name] = layer.scale.label
            continue
        label = (chart.x if name in layer.along_x else chart.y).label
        end = ends.get(name.rpartition("_")[2], "upper end")
        titles[name] = label if name in {"x", "y"} else f"{label}, {end}"
    return titles
