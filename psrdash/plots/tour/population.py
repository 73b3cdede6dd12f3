"""The tour's pictures of the population: the main result, and the same for a mock universe."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from psrdash.plots.chart.model import Axis, Band, Chart, ChartGrid, Layer, Line
from psrdash.plots.chart.palette import Colour
from psrdash.plots.population.distributions import (
    Style,
    axis_of,
    band_layers,
    density_chart,
    shown,
)
from psrdash.plots.selection.fractions import STYLES, chart_axis
from psrdash.population.fit import Fit
from psrdash.population.mock import MockFits
from psrdash.population.model.mixtures import AXES, Floats
from psrdash.population.results.comparison import shifts
from psrdash.population.results.summaries import density_band, population_band
from psrdash.selection.marginals import Fractions

AS_SEEN, AS_THEY_ARE = "As we see them", "Corrected for what we miss"
_DRAWS = 4000
_PHONE_LABELS = {"mc": "Companion (M☉)", "log10_pb": "Orbital period (d)"}  # two fit across one
_MASSES, _PERIODS = ("mp", "mc"), ("log10_pb", "log10_ps")
_DENSITY = {"Density": "the share of binaries per M☉, or per factor of 10 in a period"}
_SIEVES = {"detected": "Found", "selected": "Found and weighed"}


def main_result_figure(corrected: Fit, uncorrected: Fit) -> ChartGrid:
    """Return the best estimate of the masses and periods, before and after the correction."""

    def layers(quantity: str) -> list[Layer]:
        before, after = (density_band(fit, quantity) for fit in (uncorrected, corrected))
        x = shown(quantity, after.x)
        return [
            Band(x, 0, after.median, colour=Colour.WITH_SELECTION, opacity=0.16),
            Line(x, before.median, "dotted", 2.5, label=AS_SEEN, colour=Colour.WITHOUT_SELECTION),
            Line(x, after.median, width=3, label=AS_THEY_ARE, colour=Colour.WITH_SELECTION),
        ]

    reading = (
        f"The higher a curve, the commoner such binaries are, as fitted to {len(corrected.sample)} "
        "real pulsars. Where the two curves part, what we see is not what is there."
    )
    rows = [_panels(quantities, layers) for quantities in (_MASSES, _PERIODS)]
    return ChartGrid("Masses barely move; orbits and spins do", reading, rows, basis=_DENSITY)


def sieves_chart(fractions: Fractions, reading: str) -> Chart:
    """Return the shares that pass the first sieve, and both, against one property."""
    (axis,) = fractions.axes
    x, layers = axis.physical(axis.centres), []
    for stage, label in _SIEVES.items():
        share, style = getattr(fractions, stage).readable, STYLES[stage]
        layers.append(Line(x, share, style.dash, 3, label=label, colour=style.colour))
    y = Axis("Share of the binaries", limits=(0, 1.02), percent=True)
    return Chart("The share that gets through", reading, chart_axis(axis), y, layers)


def mock_figure(fits: MockFits, corrected: bool, name: str) -> ChartGrid:
    """Return a mock universe's truth under the fit that ignores selection, or allows for it."""
    fit, label = (fits.corrected, AS_THEY_ARE) if corrected else (fits.uncorrected, AS_SEEN)
    style: Style = (Colour.WITH_SELECTION, "solid")
    if not corrected:
        style = (Colour.WITHOUT_SELECTION, "dotted")

    def layers(quantity: str) -> list[Layer]:
        truth = population_band(fits.mock.population, quantity)
        x = shown(quantity, truth.x)
        return [
            *band_layers(quantity, density_band(fit, quantity), label, style),
            Line(x, truth.median, width=2.5, label="The truth", colour=Colour.AMBER),
        ]

    low, fitted, high = 1e3 * np.percentile(typical(fit, "log10_ps"), [5, 50, 95])
    true = 1e3 * 10 ** fits.mock.population["log10_ps"].average().item()
    reading = (
        f"Of this universe’s {fits.mock.drawn:,} binaries, {len(fit.sample)} were found and "
        f"weighed ({len(fit.sample) / fits.mock.drawn:.0%}). From those, "
        f"the fit puts the typical spin period at {fitted:.0f} ms (90% sure of {low:.0f} to "
        f"{high:.0f}); the truth is {true:.0f} ms."
    )
    row = _panels(_MASSES + _PERIODS, layers)
    return ChartGrid(f"{name}: a fit against the truth", reading, [row], basis=_DENSITY)


def answer_chart(quantity: str, corrected: Fit, uncorrected: Fit, conclusions: str) -> Chart:
    """Return one property's distribution in both fits, and how far the correction moves it."""
    chart = density_chart(quantity, {AS_THEY_ARE: corrected, AS_SEEN: uncorrected})
    shift = next(each for each in shifts(corrected, uncorrected) if each.quantity == quantity)
    reading = f"{shift.sentence} {conclusions}"
    y = Axis(f"Share per {'M☉' if quantity in _MASSES else 'factor of 10'}", limits=(0, None))
    return replace(chart, title="The real population", reading=reading, y=y)


def typical(fit: Fit, quantity: str) -> Floats:
    """Return each draw's mean mass or, for a period, its geometric mean."""
    return shown(quantity, fit.population(_DRAWS)[quantity].average())


def _panels(quantities: Sequence[str], layers_of: Callable[[str], list[Layer]]) -> list[Chart]:
    def chart(quantity: str) -> Chart:
        x, y = axis_of(quantity), Axis("Density", limits=(0, None))
        x = replace(x, label=_PHONE_LABELS.get(quantity, x.label))
        return Chart(AXES[quantity].label, "", x, y, layers_of(quantity))

    return [chart(quantity) for quantity in quantities]
