"""One quantity of a pulsar's posterior alone, beside the values that others give."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from psrdash.masses.measurement import Estimate
from psrdash.plots.chart.model import Axis, Band, Chart, Layer, Line, Marker, Points
from psrdash.plots.chart.palette import Colour
from psrdash.pulsars.weighing import Weighing
from psrdash.values.binary import COMPANION_MASS, INCLINATION, PULSAR_MASS

MARGINALS = {"mp": PULSAR_MASS, "mc": COMPANION_MASS, "incl_deg": INCLINATION}
_COMPARED: tuple[tuple[Colour, Marker], ...] = (
    (Colour.OBSERVED, "circle"),
    (Colour.PUBLISHED, "square"),
)
_BINS = 60


def marginal_chart(
    quantity: str, weighing: Weighing, compared: Mapping[str, Estimate | None]
) -> Chart:
    """Return the posterior of "mp", "mc" or "incl_deg" alone, under others' values by label."""
    spec, posterior = MARGINALS[quantity], weighing.posterior
    x = density = inner_x = np.empty(0)
    reading = f"There is no posterior: {weighing.shortfall}."
    if posterior:
        x, density = _density(getattr(posterior, quantity))
        low, _, high = posterior.percentiles(quantity)
        inner_x = np.linspace(low, high, _BINS)
        reading = "The shading holds 68%, but the shape owes much to the prior."
    if posterior and weighing.measured:
        unit = spec.unit if spec.unit == "°" else f" {spec.unit}"
        source = ", partly from inferred values" if weighing.pulsar.inferred else ""
        reading = (
            f"The median and the shaded 68% give {posterior.estimate(quantity)}{unit}{source}."
        )
    inner = np.interp(inner_x, x, density) if posterior else density
    layers: list[Layer] = [Band(inner_x, 0, inner), Line(x, density, label="psrdash")]
    top = density.max(initial=0) or 1.0
    for row, ((label, other), (colour, marker)) in enumerate(
        zip(compared.items(), _COMPARED, strict=False)
    ):
        if other:
            ends: dict[str, Any] = {
                "x_low": other.value - other.minus,
                "x_high": other.value + other.plus,
            }
            height = top * (1.22 - 0.12 * row)
            style: dict[str, Any] = {"label": label, "colour": colour, "marker": marker}
            layers.append(Points(other.value, height, tabulated=Points.along_x, **style, **ends))
    return Chart(
        spec.label,
        reading,
        Axis(spec.title),
        Axis(f"Density (per {spec.unit.replace('°', 'degree')})", limits=(0, 1.32 * top)),
        layers,
    )


def _density(samples: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return a histogram's centres and heights, blended with their neighbours to hide its grain."""
    low, high = np.percentile(samples, [0.05, 99.95])
    edges = np.linspace(low, high, _BINS + 1)
    heights = np.pad(np.histogram(samples, edges, density=True)[0], 1, mode="edge")
    return (edges[1:] + edges[:-1]) / 2, np.convolve(heights, [0.25, 0.5, 0.25], mode="valid")
