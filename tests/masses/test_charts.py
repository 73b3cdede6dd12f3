"""What the mass–mass diagram and the charts of the sample draw."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from psrdash.datasets.posteriors import summarise
from psrdash.datasets.pulsars import real_pulsars
from psrdash.masses.measurement import Measurement
from psrdash.plots.chart.model import Line
from psrdash.plots.pulsars.mass_mass import close_up_chart, mass_mass_chart
from psrdash.plots.pulsars.sample import MOST_OUTLINES, contours_chart, nearest
from psrdash.pulsars.weighing import weigh
from psrdash.text.mass_table import masses_csv

B1913 = real_pulsars()["B1913+16"]


@pytest.fixture(scope="module")
def summaries():
    return summarise(list(real_pulsars().values()))


def lines(chart):
    return {layer.label: layer for layer in chart.layers if isinstance(layer, Line)}


def in_view(chart, line):
    (left, right), (bottom, top) = chart.x.limits, chart.y.limits
    return ((left < line.x) & (line.x < right) & (bottom < line.y) & (line.y < top)).any()


def test_only_an_inferred_band_is_dashed_and_it_says_so():
    chart = mass_mass_chart(real_pulsars()["J2222-0137"])
    dashed = [name for name, line in lines(chart).items() if line.dash != "solid"]
    assert dashed == ["Orbital decay Ṗb (inferred)"]


def test_a_value_that_is_switched_off_leaves_an_empty_layer_and_no_legend():
    off = [B1913.measurement("gamma")]
    whole, without = mass_mass_chart(B1913), mass_mass_chart(B1913.without({"gamma"}), off=off)
    assert list(lines(without)) == list(lines(whole))
    assert "Einstein delay γ" not in [layer.label for layer in without.legend()]


@pytest.mark.parametrize("name", ["B1913+16", "J1757-1854", "J1910-5958A", "J1748-2446ap"])
def test_zooming_in_keeps_the_thinnest_posteriors_in_the_middle(name):
    weighing = weigh(real_pulsars()[name])
    chart, posterior = close_up_chart(weighing, zoom=300), weighing.posterior
    (left, right), (bottom, top) = chart.x.limits, chart.y.limits
    assert right - left < posterior.estimate("mp").error / 10
    ridge = posterior.mc[(posterior.mp > left) & (posterior.mp < right)]
    assert bottom < np.median(ridge) < top


def test_the_close_up_of_a_conflict_shows_the_band_that_misses():
    chart = close_up_chart(
        weigh(B1913.with_measurement(Measurement("pbdot", -2.423e-12, 1e-15, 1e-15)))
    )
    assert np.ptp(chart.x.limits) < 0.5
    assert all(
        in_view(chart, lines(chart)[name]) for name in ("Orbital decay Ṗb", "Periastron advance ω̇")
    )


def test_a_click_on_a_marker_finds_its_pulsar(summaries):
    chart = contours_chart(summaries)
    for each in (each for each in summaries if each.estimates):
        assert (
            nearest(chart, each.estimates["mp"].value, each.estimates["mc"].value)
            == each.pulsar.name
        )


def test_a_large_sample_is_drawn_without_outlines(summaries):
    many = [
        replace(summaries[0], pulsar=replace(B1913, name=str(k))) for k in range(MOST_OUTLINES + 1)
    ]
    chart = contours_chart(many)
    assert not any(np.size(layer.x) for layer in chart.layers if isinstance(layer, Line))
    assert "only the medians" in chart.reading


def test_the_table_has_the_digits_of_the_diagram_and_the_provenance(summaries):
    text = masses_csv(summaries, "pk").decode("utf-8-sig")
    rows = {row["name"]: row for row in csv.DictReader(text.splitlines())}
    assert float(rows["B1913+16"]["mp"]) == pytest.approx(
        weigh(B1913).posterior.estimate("mp").value, abs=1e-7
    )
    assert "pbdot inferred" in rows["J2222-0137"]["pk_values"]
    assert (rows["J0621+1002"]["mp"], rows["J0621+1002"]["not_measured"]) == ("", "one constraint")
