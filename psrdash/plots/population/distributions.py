"""Charts of what fits say about each quantity's distribution."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import cycle
from typing import Any

import contourpy
import numpy as np

from psrdash.plots.chart.model import (
    Axis,
    Band,
    Bars,
    Chart,
    Dash,
    Heatmap,
    Layer,
    Line,
    Points,
    Rule,
)
from psrdash.plots.chart.palette import SERIES, Colour
from psrdash.population.fit import Fit
from psrdash.population.model.mixtures import AXES, Floats
from psrdash.population.model.population import Population
from psrdash.population.model.sample import MASS_GRIDS
from psrdash.population.results import summaries
from psrdash.population.results.comparison import WITHOUT_SELECTION
from psrdash.text.fit import selection_proviso
from psrdash.text.numbers import two_figures

Fits = Mapping[str, Fit]
Style = tuple[Colour, Dash]

_USUAL_STYLES: dict[bool, Style] = {
    True: (Colour.WITH_SELECTION, "solid"),
    False: (Colour.WITHOUT_SELECTION, "dotted"),
}
_OTHER_DASHES: tuple[Dash, ...] = ("dashed", "dashdot")
_CONTOUR_SHARES = (0.5, 0.9)
_DRAWN_CURVES = 60
_TICK_HEIGHT = 0.035


def density_chart(quantity: str, fits: Fits, truth: Population | None = None) -> Chart:
    """Return each fit's intrinsic distribution, over the first fit's pulsars and any truth."""
    layers: list[Layer] = []
    for label, fit, style in styled(fits):
        if quantity in fit.prior.blocks:
            layers += band_layers(quantity, summaries.density_band(fit, quantity), label, style)
    tallest = max((np.max(each.high) for each in layers if isinstance(each, Band)), default=1.0)
    layers.append(_pulsar_ticks(quantity, fits, _TICK_HEIGHT * tallest))
    if truth:
        band = summaries.population_band(truth, quantity)
        x = shown(quantity, band.x)
        layers.append(Line(x, band.median, "dashed", label="The truth", colour=Colour.INK))
    reading = "Lines are medians and bands hold 90%; the crosses are the measured pulsars."
    return Chart(AXES[quantity].label, reading, axis_of(quantity), density_axis(quantity), layers)


def observed_chart(fit: Fit, quantity: str, uncorrected: Fit | None = None) -> Chart:
    """Return the intrinsic, selection-weighted and observed distributions of one fit."""
    edges, heights = summaries.observed_histogram(fit.sample, quantity)
    x = shown(quantity, edges)
    intrinsic, style = summaries.density_band(fit, quantity), _USUAL_STYLES[fit.settings.selection]
    layers: list[Layer] = [
        Bars(x[:-1], x[1:], 0, heights, label="Observed", colour=Colour.OBSERVED, opacity=0.3),
        *band_layers(quantity, intrinsic, "Intrinsic" if fit.table else "Fitted", style),
    ]
    if uncorrected:
        band = summaries.density_band(uncorrected, quantity)
        layers.append(band_layers(quantity, band, WITHOUT_SELECTION, _USUAL_STYLES[False])[-1])
    reading = "This fit ignores selection, so its curve follows the observed pulsars."
    if fit.table:
        weighted = summaries.selected_band(fit, quantity)
        layers += band_layers(quantity, weighted, "Selection-weighted", (Colour.AMBER, "dashed"))
        reading = "Selection turns the intrinsic curve into the dashed one, which the bars sample."
    return Chart(AXES[quantity].label, reading, axis_of(quantity), density_axis(quantity), layers)


def selection_probability_chart(fit: Fit, quantity: str) -> Chart:
    """Return the chance of being found and weighed, under the fitted population."""
    band = summaries.selection_band(fit, quantity)
    lowest, highest = (
        f"{band.median[at]:.0%} at {_with_unit(quantity, band.x[at])}"
        for at in (band.median.argmin(), band.median.argmax())
    )
    reading = (
        f"Under the fitted population, the chance runs from {lowest} to {highest}"
        f"{selection_proviso(fit)}."
        if fit.table
        else "This fit ignores selection: it takes every binary to be found and weighed."
    )
    return Chart(
        f"Selection by {AXES[quantity].label.lower().replace('companion mass', 'companion')}",
        reading,
        axis_of(quantity),
        Axis("Found and weighed", limits=(0, None), percent=True),
        band_layers(quantity, band, "", (Colour.SELECTED, "solid")),
    )


def running_chart(quantity: str, walkers: Population) -> Chart:
    """Return the distribution that a running fit's walkers stand for at this moment."""
    band = summaries.population_band(walkers, quantity)
    return Chart(
        f"{AXES[quantity].label}, so far",
        "The band holds 90% of the walkers; it narrows as the pulsars take hold.",
        axis_of(quantity),
        density_axis(quantity),
        band_layers(quantity, band, "", (Colour.WITH_SELECTION, "solid")),
    )


def draws_chart(fit: Fit) -> Chart:
    """Return the pulsar-mass distribution under some posterior draws, and under the best one."""
    x, best = summaries.coordinates("mp"), fit.best_draw()["mp"]
    curves = separated(x, fit.population(_DRAWN_CURVES)["mp"].density(x))
    return Chart(
        "Draws from the posterior",
        f"Each thin curve is one population that the data allow; the likeliest ends at "
        f"{best.high[0]:.2f} M☉.",
        axis_of("mp"),
        density_axis("mp"),
        [
            Line(*curves, width=1.0, label="Draws", colour=Colour.GREY, opacity=0.35),
            Line(x, best.density(x)[0], label="Likeliest draw", colour=Colour.WITH_SELECTION),
            Rule(x=best.high, label="Its maximum mass"),
        ],
    )


def joint_mass_chart(fits: Fits) -> Chart:
    """Return the first joint fit's density over both masses, with every joint fit's contours."""
    joint = [each for each in styled(fits) if "mc" in each[1].prior.blocks]
    layers: list[Layer] = [_joint_heatmap(fit) for _, fit, _ in joint[:1]]
    mp, mc = MASS_GRIDS.values()
    for label, fit, (colour, dash) in joint:
        x, y = enclosing_contours(mp, mc, summaries.joint_mass_density(fit, mp, mc))
        layers.append(Line(x, y, dash, label=label, colour=colour))
    reading = "The contours enclose 50% and 90% of the population, averaged over the posterior."
    return Chart("Both masses together", reading, axis_of("mp"), axis_of("mc"), layers)


def styled(fits: Fits) -> Iterator[tuple[str, Fit, Style]]:
    """Give each fit a colour and a dash. The first with and without selection take the usual."""
    usual = dict(_USUAL_STYLES)
    others = zip(cycle(SERIES[1:]), cycle(_OTHER_DASHES))
    for label, fit in fits.items():
        kind = fit.settings.selection
        yield label, fit, usual.pop(kind) if kind in usual else next(others)


def shown(quantity: str, x: Floats) -> Floats:
    """Return coordinates as an axis shows them: periods and eccentricity are not logarithms."""
    return x if quantity in MASS_GRIDS else 10**x


def axis_of(quantity: str) -> Axis:
    """Return the axis that spans a quantity."""
    low, high = shown(quantity, summaries.coordinates(quantity, 2))
    return Axis(AXES[quantity].spec.title, log=quantity not in MASS_GRIDS, limits=(low, high))


def density_axis(quantity: str) -> Axis:
    """Return the axis for a quantity's density."""
    unit = "M☉" if quantity in MASS_GRIDS else "dex"
    return Axis(f"Density per {unit}", limits=(0, None))


def band_layers(
    quantity: str, band: summaries.CredibleBand, label: str, style: Style
) -> list[Layer]:
    """Return a median line over its band."""
    x, (colour, dash) = shown(quantity, band.x), style
    common: dict[str, Any] = {"label": label, "colour": colour}
    return [
        Band(x, band.low, band.high, legend=False, **common),
        Line(x, band.median, dash, **common),
    ]


def separated(x: Floats, curves: Floats) -> tuple[Floats, Floats]:
    """Return curves of shape (curve, point) as one line, with the pen lifted between them."""
    y = np.hstack([curves, np.full((len(curves), 1), np.nan)])
    return np.tile(np.append(x, np.nan), len(curves)), y.ravel()


def enclosing_contours(x: Floats, y: Floats, density: Floats) -> tuple[Floats, Floats]:
    """Return the contours around 50% and 90% of `density[x, y]`, separated by NaN."""
    levels = _contour_levels(density)
    tracer = contourpy.contour_generator(x, y, density.T, line_type="Separate")
    lines: Iterable[Any] = (line for level in levels for line in tracer.lines(level))
    gap = np.full((1, 2), np.nan)
    points = np.vstack([gap, *(piece for line in lines for piece in (line, gap))])
    return points[:, 0], points[:, 1]


def _with_unit(quantity: str, x: Floats) -> str:
    return f"{two_figures(float(shown(quantity, x)))} {AXES[quantity].spec.unit}".strip()


def _joint_heatmap(fit: Fit) -> Heatmap:
    mp, mc = summaries.coordinates("mp", 58), summaries.coordinates("mc", 47)
    cells = summaries.joint_mass_density(fit, (mp[1:] + mp[:-1]) / 2, (mc[1:] + mc[:-1]) / 2)
    # Blank where next to nothing is, so that the outer contours lie on a plain ground.
    cells[cells < _contour_levels(cells)[-1]] = np.nan
    return Heatmap(mp, mc, cells, Axis("Density (per M☉²)", limits=(0, None)))


def _contour_levels(density: Floats) -> Floats:
    heights = np.sort(density, axis=None)[::-1]
    return heights[np.searchsorted(heights.cumsum() / heights.sum(), _CONTOUR_SHARES)]


def _pulsar_ticks(quantity: str, fits: Fits, y: float) -> Points:
    sample = next((fit.sample for fit in fits.values() if quantity in fit.prior.blocks), None)
    x = shown(quantity, summaries.pulsar_coordinates(sample, quantity)) if sample else np.empty(0)
    details = {"Pulsar": sample.names if sample else ()}
    return Points(
        x, y, "x", 5, label="Pulsars", colour=Colour.OBSERVED, opacity=0.8, details=details
    )
