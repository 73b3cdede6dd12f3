"""The real pulsars' masses against their orbits and spins: the paper's Figure 13."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import ndimage

from psrdash.analysis.observed import ObservedTrend
from psrdash.masses.posterior import MassPosterior
from psrdash.plots.chart.model import Axis, Bars, Chart, Layer, Line, Points
from psrdash.plots.chart.palette import Colour
from psrdash.plots.population.distributions import enclosing_contours
from psrdash.plots.pulsars.mass_mass import dash_of
from psrdash.plots.pulsars.sample import details_of, error_bars, joined
from psrdash.plots.selection.fractions import STYLES, chart_axis
from psrdash.values.binary import PULSAR_MASS

_SMOOTHING_EDGES = np.linspace(-4, 4, 33)
# Stricter than usual, because four properties are looked at.
_CLEAR_P_VALUE = 0.01


def observed_charts(trends: Sequence[ObservedTrend]) -> list[list[Chart]]:
    """Return a pair of charts for each property: the masses against it, and its distribution."""
    return [[_masses_against(trend), _distribution(trend)] for trend in trends]


def _masses_against(trend: ObservedTrend) -> Chart:
    axis, summaries = trend.axis, trend.summaries
    outlined = axis.name == "cos_incl"  # the one property whose error is tied to the mass's
    layers: list[Layer] = []
    for inferred, label in ((False, "From published PK values"), (True, "From some inferred ones")):
        chosen = [bool(each.pulsar.inferred) == inferred for each in summaries]
        part = [each for each, is_chosen in zip(summaries, chosen, strict=True) if is_chosen]
        masses = error_bars("y", [each.estimates["mp"] for each in part])
        style: dict[str, Any] = {"label": label, "colour": Colour.OBSERVED}
        if outlined:
            outlines = joined(_outline(trend.posteriors[each.pulsar.name]) for each in part)
            layers.append(Line(*outlines, dash_of(inferred), 0.9, legend=False, **style))
            masses = {"y": masses["y"]}
        style |= {"hollow": inferred, "size": 5, "details": details_of(part)}
        layers.append(Points(trend.values[chosen], **masses, **style))
    found = "a trend" if trend.p_value < _CLEAR_P_VALUE else "no clear trend"
    shown = "Contours enclose 50% and 90%" if outlined else "Bars are 68% intervals"
    reading = (
        f"{shown}; the masses show {found} (rank correlation {trend.rank:+.2f}, "
        f"p\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{trend.p_value:.2g})."
    ).replace("-0.", "−0.")
    title = f"Pulsar mass against {axis.quantity.label.lower()}"
    x = Axis(axis.quantity.title, log=axis.log)
    return Chart(title, reading, x, Axis(PULSAR_MASS.title), layers)


def _outline(posterior: MassPosterior) -> np.ndarray:
    """Return contours in (cos i, mp), traced in coordinates in which the samples are round."""
    samples = np.array([posterior.cos_i, posterior.mp])
    centre, shape = samples.mean(axis=1, keepdims=True), np.linalg.cholesky(np.cov(samples))
    x, y = np.linalg.solve(shape, samples - centre)
    counts = np.histogram2d(x, y, _SMOOTHING_EDGES)[0]
    cells = (_SMOOTHING_EDGES[1:] + _SMOOTHING_EDGES[:-1]) / 2
    contours = enclosing_contours(cells, cells, ndimage.gaussian_filter(counts, 0.8))
    return np.maximum(centre + shape @ contours, 0).T


def _distribution(trend: ObservedTrend) -> Chart:
    axis, shares = trend.axis, trend.shares
    edges, real = axis.physical(axis.edges), shares["real"]
    layers: list[Layer] = [
        Bars(edges[:-1], edges[1:], 0, real, label="Observed", colour=Colour.OBSERVED, opacity=0.35)
    ]
    steps = {name: (np.repeat(edges, 2)[1:-1], np.repeat(shares[name], 2)) for name in shares}
    layers.append(Line(*steps["simulated"], "dotted", label="Simulated", colour=Colour.SIMULATED))
    for stage in ("detected", "selected"):
        style = STYLES[stage]
        layers.append(Line(*steps[stage], style.dash, label=style.name, colour=style.colour))
    selected_median = np.interp(0.5, np.cumsum(np.append(0, shares["selected"])), axis.edges)
    reading = (
        f"The observed median is {axis.words(float(np.median(trend.values)))}, against "
        f"{axis.words(float(axis.physical(selected_median)))} for the simulated binaries that are "
        "selected."
    )
    y = Axis("Fraction per bin", limits=(0, None), percent=True)
    title = f"Distribution of {axis.quantity.label.lower()}"
    return Chart(title, reading, chart_axis(axis), y, layers)
