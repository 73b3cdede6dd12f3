"""What a redraw sends to the browser."""

import numpy as np
from bokeh.document import Document
from bokeh.protocol import Protocol

from psrdash.plots.chart.model import Axis, Chart, Line
from psrdash.plots.chart.palette import Look
from psrdash.ui.kit.bokeh_chart import BokehChart


def curve(y):
    return Chart("", "", Axis("x"), Axis("y", limits=(0, 1)), [Line([1, 2, 3], y)])


def test_a_redraw_brings_its_exact_numbers_inside_one_message():
    drawn, page, events = BokehChart(curve([0, 0, 0]), Look(), height=200), Document(), []
    page.add_root(drawn.plot)
    in_browser = Document.from_json(page.to_json(deferred=False))
    page.on_change(events.append)

    drawn.fill(curve([1 / 3, np.nan, 0.7]))
    message = Protocol().create("PATCH-DOC", events)
    message.apply_to_document(in_browser)

    assert not message.buffers
    (line,) = in_browser.roots[0].renderers
    np.testing.assert_array_equal(line.data_source.data["y"], [1 / 3, np.nan, 0.7])
