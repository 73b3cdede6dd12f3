"""The numbers behind a figure, as one table."""

from typing import Any

import numpy as np

from psrdash.plots.chart.framing import column_titles
from psrdash.plots.chart.model import Chart, ChartGrid, Labels, charts_of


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
