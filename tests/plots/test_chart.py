"""Charts as data: their frames, their tables and their colours."""

import re
from importlib import resources

import matplotlib as mpl
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from psrdash.plots.chart.framing import Frame, axis_limits
from psrdash.plots.chart.model import Axis, Band, Chart, Line
from psrdash.plots.chart.palette import Colour, Look
from psrdash.plots.chart.tabulation import tabulate


def contrast(*colours):
    """Return WCAG 2's contrast ratio."""
    rgb = mpl.colors.to_rgba_array(colours)[:, :3]
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    darker, lighter = sorted(linear @ [0.2126, 0.7152, 0.0722] + 0.05)
    return lighter / darker


@pytest.mark.parametrize("dark", [False, True])
def test_contrast_meets_wcag_aa(dark):
    assert contrast("black", "white") == pytest.approx(21)
    look = Look(dark=dark)
    assert min(contrast(look.hex(colour), look.ground) for colour in Colour) >= 3
    sheet = (resources.files("psrdash.ui") / "assets/page.css").read_text(encoding="utf-8")
    theme = dict(re.findall(r"--([\w-]+): (#\w+)", sheet.split("}")[dark]))
    for ground in ("ground", "card", "well"):
        for ink in ("text", "muted", "accent", "good", "warning", "bad"):
            assert contrast(theme[ink], theme[ground]) >= 4.5, (ink, ground)
        assert contrast(theme["edge"], theme[ground]) >= 3
    assert contrast(theme["accent"], theme["on-accent"]) >= 4.5


@given(values=st.lists(st.floats(width=32)), log=st.booleans())
def test_any_numbers_get_a_frame_that_holds_them(values, log):
    low, high = axis_limits(Axis("", log=log), [np.array(values)])
    assert -np.inf < low < high < np.inf
    assert all(low <= v <= high for v in values if np.isfinite(v) and (v > 0 or not log))


def test_a_band_to_infinity_ends_beyond_the_frame_and_a_curve_lifts_its_pen():
    band, line = Band([1, 2], [0, 1], [np.inf, 2]), Line([1, 2], [np.inf, 2])
    frame = Frame.around(Chart("", "", Axis("x"), Axis("y", log=True), [band, line]))
    drawn = frame.drawable(band)
    assert 0 < drawn["low"][0] < frame.y[0] < frame.y[1] < drawn["high"][0] < np.inf
    assert np.isnan(frame.drawable(line)["y"][0])


def test_the_table_holds_every_layer_under_the_axes_labels():
    layers = [Line([1, 2], [3, 4], label="Fit"), Band([5], [6], [7], label="90%")]
    assert tabulate(Chart("", "", Axis("Mass (M☉)"), Axis("Share"), layers)) == {
        "Series": ["Fit", "Fit", "90%"],
        "Mass (M☉)": [1, 2, 5],
        "Share": [3, 4, None],
        "Share, lower end": [None, None, 6],
        "Share, upper end": [None, None, 7],
    }
