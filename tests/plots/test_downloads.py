"""What a chart's files hold: its results, what they rest on, and how far to trust them."""

import importlib
import inspect
import io
import pkgutil

import numpy as np
import pandas as pd
import pytest

import psrdash.plots
from psrdash.datasets.catalog import load_catalog
from psrdash.plots.chart.model import (
    CAUTION,
    Axis,
    Band,
    Bars,
    Chart,
    ChartGrid,
    Labels,
    Line,
    Points,
    Rule,
    charts_of,
)
from psrdash.plots.chart.printing import _draw_sheet, to_image
from psrdash.plots.chart.tabulation import chart_csv, tabulate
from psrdash.plots.selection.fractions import funnel_chart
from psrdash.selection.marginals import Selection
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.visitor import Visitor
from tests.plots.gallery import gallery

DECORATION = "Too few systems|Filtered out|Chosen bin|Forbidden|Not measured|Equal|Unchanged|Picked"


def chart(*layers):
    return Chart("Title", "Reading.", Axis("x"), Axis("y"), layers)


def read(figure):
    return pd.read_csv(io.BytesIO(chart_csv(figure)))


@pytest.fixture(scope="module")
def total():
    return Selection(load_catalog().head(2**12)).fractions()


@pytest.fixture(scope="module")
def drawn():
    return gallery()


def test_the_funnels_file_holds_its_three_shares(total):
    table = read(funnel_chart(total))
    assert list(table)[:3] == ["Series", "Share of the binaries", "Monte Carlo error"]
    assert table["Series"].tolist() == ["Simulated", "Found", "Selected"]
    shares = [1, float(total.detected.value), float(total.selected.value)]
    assert table["Share of the binaries"].tolist() == pytest.approx(shares)


def test_the_printed_funnel_has_no_ticks_for_its_stages(total):
    (axes,) = _draw_sheet(funnel_chart(total), True, None).axes
    assert not axes.get_yticks().size
    assert [text.get_text() for text in axes.get_xticklabels()] == ["0%", "50%", "100%"]


def test_what_only_draws_gets_no_row_and_a_baseline_no_column():
    figure = chart(
        Labels([1.02], [0.9], ["Word"]),
        Band([0, 9], 0.3, np.inf, label="Shading"),
        Line([0, 1], [0, 1], label="Guide", tabulated=False),
        Rule(y=0.15, label="Threshold"),
        Line([1, 2, 3], [np.inf, 5, np.nan], label="Fit"),
        Points([7, 8], 0.0, label="Rug"),
    )
    rows = {"Series": ["Fit", "Rug", "Rug"], "x": [2, 7, 8], "y": [5, None, None]}
    assert tabulate(figure) == rows
    assert read(figure).psrdash_about[0] == "Shows: Title; Line “Threshold”: y = 0.15"
    histogram = tabulate(chart(Bars([1], [2], 0, [5], label="Count")))
    assert histogram == {"Series": ["Count"], "x, lower end": [1], "x, upper end": [2], "y": [5]}


def test_a_curve_and_its_interval_share_their_rows():
    table = tabulate(chart(Band([1], [2], [4], label="Fit"), Line([1], [3], label="Fit")))
    assert table == {
        "Series": ["Fit"],
        "x": [1],
        "y": [3],
        "y, lower end": [2],
        "y, upper end": [4],
    }


def test_curves_that_the_pen_lifts_between_are_numbered():
    contours = Line([np.nan, 1, 2, np.nan, 3], [np.nan, 1, 2, np.nan, 3])
    assert tabulate(chart(contours, contours))["Curve"] == [1, 1, 2, 3, 3, 4]


@pytest.mark.parametrize("mark", ["Rough", "Out of date"])
def test_a_mark_and_the_basis_reach_every_file_until_the_chart_is_shown_anew(mark):
    view, figure = ChartView(Visitor()), chart(Line([1, 2], [3, 4]))
    view.show(figure, {"Method": "refined", CAUTION: "Not converged"})
    view.set_stale(True, mark)
    table, picture = read(view.figure), to_image(view.figure, "svg").decode()
    assert set(table.psrdash_caution) == {f"{mark}. Not converged"}
    assert "Method: refined" in table.psrdash_about[0]
    assert f"Title ({mark})" in picture
    assert "Method: refined" in picture
    view.show(figure)
    assert "psrdash_caution" not in read(view.figure)


@pytest.mark.slow
def test_the_gallery_has_every_kind_of_chart(drawn):
    modules = pkgutil.walk_packages(psrdash.plots.__path__, "psrdash.plots.")
    kinds = {
        name
        for module in modules
        for name, member in vars(importlib.import_module(module.name)).items()
        if inspect.isfunction(member) and not name.startswith("_")
        if member.__annotations__.get("return") in (Chart, ChartGrid)
    }
    assert "funnel_chart" in kinds
    assert kinds <= drawn.keys()


@pytest.mark.slow
def test_every_kind_of_chart_has_a_table_of_results_alone(drawn):
    for name, figures in drawn.items():
        for figure in figures:
            table = read(figure)
            numbers = table.select_dtypes("number").drop(columns="Curve", errors="ignore")
            assert len(table), name
            assert not table["Series"].str.match(DECORATION).any(), name
            assert np.isfinite(numbers).any(axis=1).all(), f"{name} has an empty row"
            assert numbers.notna().any().all(), f"{name} has an empty column"
            assert not numbers.T.duplicated().any(), f"{name} has a column twice"
            heights = tuple(each.y.label for each in charts_of(figure) if each.y.label)
            for series, rows in numbers.groupby(table["Series"]):
                for title, values in rows.items():
                    at_zero = title.startswith(heights) and (values == 0).all()
                    assert not at_zero, f"{name} puts {series} at 0"
