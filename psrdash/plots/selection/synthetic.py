"""A user's own population, as it is and as it would be observed."""

import numpy as np

from psrdash.plots.chart.model import Axis, Bars, Chart, Line
from psrdash.plots.chart.palette import Colour
from psrdash.selection.axes import AXIS
from psrdash.selection.synthetic import Distributions


def distributions_chart(result: Distributions) -> Chart:
    """Return the intrinsic distribution, and those of the found and of the selected binaries."""
    axis, edges = result.axis, result.axis.physical(result.edges)
    steps = edges.repeat(2)[1:-1]
    layers = [
        Bars(
            edges[:-1],
            edges[1:],
            0.0,
            result.intrinsic,
            label="Intrinsic",
            colour=Colour.SIMULATED,
            opacity=0.35,
        ),
        Line(steps, result.detected.repeat(2), "dashed", label="Found", colour=Colour.DETECTED),
        Line(steps, result.selected.repeat(2), label="Selected", colour=Colour.SELECTED),
    ]
    intrinsic, selected = axis.physical(result.medians)
    if np.isnan(selected):
        reading = f"The median is {axis.words(intrinsic)}, and none of the binaries is selected."
    else:
        reading = (
            f"The median is {axis.words(intrinsic)} in truth, and {axis.words(selected)} among "
            "the selected."
        )
    x = Axis(axis.quantity.title, log=axis.log, limits=(edges[0], edges[-1]))
    y = Axis("Share in each bin", limits=(0, None), percent=True)
    return Chart(AXIS.options[axis.name], reading, x, y, layers)
