"""`psrdash figures`, and what printing makes of a chart."""

import io
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from psrdash.datasets.pulsars import real_pulsars
from psrdash.forecast.mass_trends import errors_over_masses
from psrdash.plots.chart import printing
from psrdash.plots.chart.framing import Frame
from psrdash.plots.chart.model import charts_of
from psrdash.plots.paper.mass_trends import error_charts
from psrdash.plots.pulsars.mass_mass import mass_mass_chart
from psrdash.text.figures import FIGURES
from psrdash.values.binary import Binary


def test_the_command_writes_one_labelled_figure_for_each_that_is_no_sketch(
    cli, tmp_path, monkeypatch
):
    drawn = []
    monkeypatch.setattr(printing, "to_image", lambda figure, *_, **__: drawn.append(figure) or b"")
    outcome = cli("figures", "--out", tmp_path / "new")
    files = sorted((tmp_path / "new").iterdir())
    numbers = [int(file.name.split("_")[1]) for file in files]
    assert numbers == [3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14]
    assert outcome.out.splitlines() == [str(file) for file in files]
    for number, figure in zip(numbers, drawn, strict=True):
        assert FIGURES[number].difference in figure.reading
        for chart in charts_of(figure):
            assert all([chart.title, chart.reading, chart.x.label, chart.y.label])
            assert "nan" not in chart.reading.split()
            frame = Frame.around(chart)
            assert np.isfinite([frame.x, frame.y]).all()


@pytest.mark.slow
def test_a_figure_is_a_vector_file_with_real_fonts_or_a_sharp_picture(cli, tmp_path):
    cli("figures", "--out", tmp_path, "--only", 8)
    (pdf,) = (file.read_bytes() for file in tmp_path.glob("*.pdf"))
    assert pdf.startswith(b"%PDF")
    assert b"/Type3" not in pdf
    cli("figures", "--out", tmp_path, "--only", 11, "--format", "png", "--no-caption")
    (png,) = (Image.open(io.BytesIO(file.read_bytes())) for file in tmp_path.glob("*.png"))
    assert png.info["dpi"] == pytest.approx((300, 300), abs=1)
    assert len(png.getcolors(2**24)) > 200  # the colour map is there


@pytest.mark.parametrize("words", [["--only", "5"], ["--format", "gif"], ["--catalog", "none.nc"]])
def test_bad_input_writes_nothing(cli, tmp_path, words):
    assert cli("figures", "--out", tmp_path / "new", *words).status == 2
    assert not (tmp_path / "new").exists()


def test_a_name_is_printed_as_text():
    name = "<img src=x> $\\bad{$ --> \x07 &"
    chart = mass_mass_chart(replace(real_pulsars()["B1534+12"], name=name))
    tags = {
        node.tag.rpartition("}")[2]
        for node in ElementTree.fromstring(printing.to_image(chart, "svg")).iter()
    }
    assert "img" not in tags


@settings(max_examples=25)
@given(
    ecc=st.sampled_from([0.0, 1e-5, 0.3, 0.999]),
    incl_deg=st.sampled_from([0.0, 1.0, 90.0, 180.0]),
    pb_days=st.sampled_from([1e-4, 0.1, 7.25343, 1e5]),
    mc=st.sampled_from([1e-7, 1.0, 100.0]),
)
def test_any_orbit_gives_error_charts_with_finite_frames_and_plain_readings(**orbit):
    trends = errors_over_masses(Binary(**orbit))
    for row in error_charts({"One": trends, "Other": trends}, 0.15):
        for chart in row:
            frame = Frame.around(chart)
            assert np.isfinite([frame.x, frame.y]).all()
            assert not {"nan", "inf", "nan.", "inf%;"} & set(chart.reading.split())
