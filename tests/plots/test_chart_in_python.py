"""A chart in a script or a notebook: its table, its HoloViews object and its picture."""

import io
import subprocess
import sys

import holoviews as hv
import numpy as np
import pytest
from astropy import units as u
from PIL import Image

import psrdash
from psrdash.plots.chart.model import Axis, Band, Chart, ChartGrid, Line, Points

CHART = Chart(
    "Delay {of} $1",
    "It rises.",
    Axis("Time (hours)"),
    Axis("Late by (µs)"),
    [
        Band([5], [6], [7]),
        Line([1, 2], [3, 4], label="Fit"),
        Points([1], [3], details={"PSR": "A"}),
    ],
)
OTHER = Chart("Loss", "", Axis("Mass (M☉)"), Axis("Coherence (1 is no loss)"), [Line([1], [0.5])])
GRID = ChartGrid("Both", "", [[CHART], [None, OTHER]])


def test_the_table_has_the_units_of_the_axes():
    table = CHART.to_table()
    assert table["Time (hours)"].to_value(u.min) == pytest.approx([300, 60, 120, 60])
    np.testing.assert_array_equal(table["Late by (µs)"].to_value(u.us), [np.nan, 3, 4, 3])
    assert table["Late by (µs), upper end"][0] == 7 * u.us
    assert list(table["PSR"]) == ["", "", "", "A"]


def test_a_grids_table_names_its_panels_and_takes_no_remark_for_a_unit():
    table = GRID.to_table()
    assert table["Panel"][-1] == "Loss"
    assert table["Mass (M☉)"][-1] == 1 * u.solMass
    assert table["Coherence (1 is no loss)"].unit is None


def test_holoviews_draws_a_chart_with_its_numbers_labels_and_legend():
    overlay = CHART.to_holoviews()
    assert list(overlay.Curve.Fit["y"]) == [3, 4]
    (axes,) = hv.render(overlay, backend="matplotlib").axes
    assert (axes.get_xlabel(), axes.get_title()) == ("Time (hours)", r"Delay {of} \$1")
    assert [text.get_text() for text in axes.get_legend().texts] == ["Fit"]


def test_holoviews_keeps_a_grids_places_and_each_charts_own_axes():
    layout = GRID.to_holoviews()
    assert layout.shape == (2, 2)
    drawn = {axes.get_xlabel(): axes for axes in hv.render(layout, backend="matplotlib").axes}
    assert drawn["Mass (M☉)"].get_xlim()[1] < 2 < drawn["Time (hours)"].get_xlim()[1]


@pytest.mark.parametrize("figure", [CHART, GRID])
def test_a_notebook_gets_a_picture_that_fits_its_cell(figure):
    assert 600 < Image.open(io.BytesIO(figure._repr_png_())).width < 1000


@pytest.mark.parametrize("size", [(4, 2), [10.16, 5.08] * u.cm, (101.6 * u.mm, 2)])
def test_a_sheet_is_measured_in_any_length(size):
    picture = Image.open(io.BytesIO(psrdash.to_image(OTHER, "png", inches=size, dpi=50)))
    assert picture.size == pytest.approx((200, 100), abs=1)


def test_a_sheet_is_not_measured_in_seconds():
    with pytest.raises(psrdash.InputError, match="size is in s"):
        psrdash.to_image(OTHER, "png", inches=[4, 2] * u.s)


def test_a_paper_figure_takes_a_methods_name():
    assert "with the refined method" in psrdash.paper_figure(6, "refined").reading


@pytest.mark.slow
def test_a_paper_figure_needs_no_dashboard():
    script = "import sys, psrdash; psrdash.paper_figure; sys.exit('panel' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
