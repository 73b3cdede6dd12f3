"""What a browser is sent to draw."""

import base64
import json

import numpy as np

from psrdash.plots.chart.drawing import caption, drawing
from psrdash.plots.chart.model import Axis, Chart, ChartGrid, Heatmap, Line


def curve(y, **style):
    return Chart("", "", Axis("x"), Axis("y"), [Line([1, 2, 3], y, label="One", **style)])


def test_numbers_arrive_exactly_and_gaps_stay_gaps():
    sent = json.loads(json.dumps(drawing(curve([1 / 3, np.inf, 0.7])), allow_nan=False))
    column = base64.b64decode(sent["numbers"][0]["layers"][0]["columns"]["y"])
    np.testing.assert_array_equal(np.frombuffer(column, "<f8"), [1 / 3, np.nan, 0.7])


def test_new_numbers_keep_the_structure_and_a_new_style_does_not():
    first, second = drawing(curve([1, 2, 3])), drawing(curve([5, 6, 70]))
    assert first["structure"] == second["structure"]
    assert first["numbers"][0]["y"] != second["numbers"][0]["y"]
    assert first["structure"] != drawing(curve([1, 2, 3], dash="dotted"))["structure"]


def test_a_corner_plot_labels_only_its_outer_axes():
    one = curve([1, 2, 3])
    grid = ChartGrid("Corner", "", [[one, None], [one, one]], shared_axes=True)
    shown = [(c["cell"], c["x"]["visible"], c["y"]["visible"]) for c in drawing(grid)["structure"]]
    assert shown == [([0, 0], False, True), ([1, 0], True, True), ([1, 1], True, False)]
    assert [key["label"] for key in caption(grid)["legend"]] == ["One"]


def test_the_hover_box_of_a_map_leads_with_its_value():
    cells = Heatmap([0, 1], [0, 1], [[0.5]], Axis("Share", percent=True), details={"Count": [[7]]})
    (layer,) = drawing(Chart("", "", Axis("x"), Axis("y"), [cells]))["structure"][0]["layers"]
    spans = [["x", "left right", "short"], ["y", "bottom top", "short"]]
    assert layer["hover"] == [["Share", "value", "percent"], *spans]
