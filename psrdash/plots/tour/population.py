"""The tour's pictures of the population: the main result, and the same for a mock universe."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from psrdash.plots.chart.model import Band, Chart, ChartGrid, Layer, Line
from psrdash.plots.chart.palette import Colour
from psrdash.plots.population.distributions import axis_of, band_layers, density_axis, shown
from psrdash.population.fit import Fit
from psrdash.population.mock import MockFits
from psrdash.population.model.mixtures import AXES, Floats
from psrdash.population.results.summaries import density_band, population_band

AS_SEEN, AS_THEY_ARE = "As we see them", "Corrected for what we miss"
_DRAWS = 4000
_PHONE_LABELS = {"mc": "Companion (M☉)", "log10_pb": "Orbital period (d)"}  # two fit across one
_ROWS = (("mp", "mc"), ("log10_pb", "log10_ps"))


def main_result_figure(corrected: Fit, uncorrected: Fit) -> ChartGrid:
    """Return the best estimate of the masses and periods, before and after the correction."""

    def layers(quantity: str) -> list[Layer]:
        before, after = (density_band(fit, quantity) for fit in (uncorrected, corrected))
        x = shown(quantity, after.x)
        return [
            Band(x, 0, after.median, colour=Colour.WITH_SELECTION, opacity=0.16),
            Line(x, before.median, "dotted", 2.5, label=AS_SEEN, colour=Colour.INK),
            Line(x, after.median, width=3, label=AS_THEY_ARE, colour=Colour.WITH_SELECTION),
        ]

    reading = (
        f"The higher a curve, the commoner such binaries are, as fitted to {len(corrected.sample)} "
        "real pulsars. Where the two curves part, what we see is not what is there."
    )
    return _overview("Masses barely move; orbits and spins do", reading, layers)


def mock_figure(fits: MockFits, corrected: bool, name: str) -> ChartGrid:
    """Return a mock universe's truth under the fit that ignores selection, or allows for it."""
    fit, label = (fits.corrected, AS_THEY_ARE) if corrected else (fits.uncorrected, AS_SEEN)
    colour = Colour.WITH_SELECTION if corrected else Colour.WITHOUT_SELECTION

    def layers(quantity: str) -> list[Layer]:
        truth = population_band(fits.mock.population, quantity)
        x = shown(quantity, truth.x)
        return [
            *band_layers(quantity, density_band(fit, quantity), label, (colour, "solid")),
            Line(x, truth.median, "dashed", label="The truth", colour=Colour.INK),
        ]

    low, fitted, high = 1e3 * np.percentile(typical(fit, "log10_ps"), [5, 50, 95])
    true = 1e3 * 10 ** fits.mock.population["log10_ps"].average().item()
    reading = (
        f"Of {fits.mock.drawn:,} binaries, {len(fit.sample)} were found and weighed. From those, "
        f"the fit puts the typical spin period at {fitted:.0f} ms (90% sure of {low:.0f} to "
        f"{high:.0f}); the truth is {true:.0f} ms."
    )
    return _overview(f"{name}: a fit against the truth", reading, layers)


def typical(fit: Fit, quantity: str) -> Floats:
    """Return each draw's mean mass or, for a period, its geometric mean."""
    return shown(quantity, fit.population(_DRAWS)[quantity].average())


def _overview(title: str, reading: str, layers_of: Callable[[str], list[Layer]]) -> ChartGrid:
    def chart(quantity: str) -> Chart:
        x, y = axis_of(quantity), density_axis(quantity)
        x = replace(x, label=_PHONE_LABELS.get(quantity, x.label))
        return Chart(AXES[quantity].label, "", x, y, layers_of(quantity))

    return ChartGrid(title, reading, [[chart(quantity) for quantity in row] for row in _ROWS])
