"""Every tab of the Binary page has something finite to draw for any physical orbit."""

import re

import numpy as np
import pytest

from psrdash.forecast.check import check
from psrdash.plots.binary.report import compare_scenarios
from psrdash.plots.chart.framing import Frame
from psrdash.plots.chart.model import Chart
from psrdash.text.forecast.tables import input_cells
from psrdash.ui.binary import campaign, effects, finding, inclination, verdict, when
from psrdash.values.campaign import Observations
from psrdash.values.scenario import Scenario

CORNERS = {
    "circular": {"ecc": 0.0},
    "face-on": {"incl_deg": 0.0},
    "edge-on": {"incl_deg": 90.0},
    "retrograde": {"incl_deg": 180.0, "unknown_masses": True},
    "merging": {"pb_days": 1e-4, "ecc": 0.999, "ps_s": 100.0},
    "widest": {"pb_days": 1e5, "a1_ls": 5000.0, "unknown_masses": True},
    "planet": {"mc": 1e-7, "mp": 5.0},
    "massive companion": {"mc": 100.0, "mp": 0.1, "weighting": "population"},
    "no axis": {"a1_ls": 0.0, "unknown_masses": True},
    "out of sight": {"telescope": "fast", "dec_deg": -80, "unknown_masses": True},
    "aliased": {"pb_days": 7.253431},
    "washed out": {"broadening_ms": 1e5, "flux_ujy": 1e-3},
    "shortest": {"years": 0.01, "epochs": 12, "fit_astrometry": True},
    "two epochs": {"observations": Observations((58000.0, 58001.0)), "conjunction_epochs": 3},
}


def words_of(item):
    return getattr(item, "reading", None) or getattr(item, "sentence", item)


@pytest.mark.parametrize("changes", CORNERS.values(), ids=CORNERS)
def test_a_corner_gets_finite_axes_and_words_without_nan(changes):
    scenario, method = Scenario().changed(**changes), "refined"
    forecast, comparison = check(scenario), compare_scenarios({"one": scenario})
    shown = [
        *(*when.timeline(scenario, method, 0.02), *when.remedies(scenario, method, 0.02, None)),
        *(*inclination.answer(scenario, method), *effects.answer(scenario, method)),
        *campaign.answer(scenario, method),
        *(*finding.answer(scenario, method), comparison.columns, comparison.chart),
        *(verdict.tiles(forecast), input_cells(forecast)),
    ]
    for item in shown:
        if isinstance(item, Chart):
            frame = Frame.around(item)
            assert np.isfinite([frame.x, frame.y]).all(), item.title
        assert not re.search(r"\b(nan|inf)\b", str(words_of(item)))


def test_the_advice_is_for_the_typed_target():
    for typed, target in (None, 0.15), (0.001, 0.001):
        needed, advice, *_ = when.remedies(Scenario(), "refined", typed, None)
        assert needed.precision == advice.threshold == target
