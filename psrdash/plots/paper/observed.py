"""The real pulsars' masses against their orbits and spins: the paper's Figure 13."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import ndimage, stats

from psrdash.masses.posterior import MassPosterior
from psrdash.plots.chart.model import Axis, Bars, Chart, Layer, Line, Points
from psrdash.plots.chart.palette import Colour
from psrdash.plots.population.distributions import enclosing_contours
from psrdash.plots.pulsars.mass_mass import dash_of
from psrdash.plots.pulsars.sample import details_of, error_bars, joined
from psrdash.plots.selection.fractions import STYLES, chart_axis
from psrdash.pulsars.record import Pulsar
from psrdash.pulsars.summary import Summary
from psrdash.selection import axes
from psrdash.selection.marginals import Selection
from psrdash.values.binary import PULSAR_MASS

_BINS = 12
_SMOOTHING_EDGES = np.linspace(-4, 4, 33)
# Stricter than usual, because four properties are looked at.
_CLEAR_P_VALUE = 0.01


def observed_charts(
    pulsars: Mapping[str, Pulsar],
    posteriors: Mapping[str, MassPosterior],
    selection: Selection,
    log_ecc: bool = True,
) -> list[list[Chart]]:
    """Return a pair of charts for each property: the masses against it, and its distribution."""
    summaries = [Summary.of(pulsars[name], each) for name, each in posteriors.items()]
    rows = []
    for name in ("log10_pb", "log10_ecc" if log_ecc else "ecc", "cos_incl", "log10_ps"):
        axis = replace(axes.AXES[name], bins=_BINS)
        values = _values(axis, summaries)
        outlined = posteriors if name == "cos_incl" else {}
        masses = _masses_against(axis, values, summaries, outlined)
        rows.append([masses, _distribution(axis, values, selection)])
    return rows


def _values(axis: axes.BinnedAxis, summaries: Sequence[Summary]) -> np.ndarray:
    if axis.name == "cos_incl":
        return np.cos(np.radians([each.estimates["incl_deg"].value for each in summaries]))
    return np.array([getattr(each.pulsar, axis.field) for each in summaries])


def _masses_against(
    axis: axes.BinnedAxis,
    values: np.ndarray,
    summaries: Sequence[Summary],
    outlined: Mapping[str, MassPosterior],
) -> Chart:
    layers: list[Layer] = []
    for inferred, label in ((False, "From published PK values"), (True, "From some inferred ones")):
        chosen = [bool(each.pulsar.inferred) == inferred for each in summaries]
        part = [each for each, is_chosen in zip(summaries, chosen, strict=True) if is_chosen]
        masses = error_bars("y", [each.estimates["mp"] for each in part])
        style: dict[str, Any] = {"label": label, "colour": Colour.OBSERVED}
        if outlined:
            outlines = joined(_outline(outlined[each.pulsar.name]) for each in part)
            layers.append(Line(*outlines, dash_of(inferred), 0.9, legend=False, **style))
            masses = {"y": masses["y"]}
        layers.append(
            Points(
                values[chosen], **masses, hollow=inferred, size=5, details=details_of(part), **style
            )
        )
    rank = stats.spearmanr(values, [each.estimates["mp"].value for each in summaries])
    trend = "a trend" if rank.pvalue < _CLEAR_P_VALUE else "no clear trend"
    shown = "Outlines hold 50% and 90%" if outlined else "Bars hold 68%"
    reading = (
        f"{shown}; the masses show {trend} (rank correlation {rank.statistic:+.2f}, "
        f"p\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{rank.pvalue:.2g})."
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


def _distribution(axis: axes.BinnedAxis, values: np.ndarray, selection: Selection) -> Chart:
    edges = axis.physical(axis.edges)
    real = np.bincount(axis.bin_of(axis.variable(values)), minlength=axis.bins) / values.size
    # The paper draws e evenly, and every other property evenly along its axis.
    drawn = np.diff(edges if axis.field == "ecc" else axis.edges)
    fractions = selection.fractions(axis)
    layers: list[Layer] = [
        Bars(edges[:-1], edges[1:], 0, real, label="Real", colour=Colour.OBSERVED, opacity=0.35),
        Line(*_steps(edges, drawn), "dotted", label="Simulated", colour=Colour.SIMULATED),
    ]
    for stage in ("detected", "selected"):
        style, kept = STYLES[stage], drawn * np.nan_to_num(getattr(fractions, stage).value)
        layers.append(Line(*_steps(edges, kept), style.dash, label=style.name, colour=style.colour))
    selected_median = np.interp(0.5, np.cumsum(np.append(0, kept)) / kept.sum(), axis.edges)
    reading = (
        f"The real pulsars' median is {axis.words(float(np.median(values)))}, against "
        f"{axis.words(float(axis.physical(selected_median)))} for the simulated binaries that are "
        "selected."
    )
    y = Axis("Share in the bin", limits=(0, None), percent=True)
    title = f"Distribution of {axis.quantity.label.lower()}"
    return Chart(title, reading, chart_axis(axis), y, layers)


def _steps(edges: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.repeat(edges, 2)[1:-1], np.repeat(weights / weights.sum(), 2)
