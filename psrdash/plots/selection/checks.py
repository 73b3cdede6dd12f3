"""The paper's two checks of its selection function: its Appendices A and D."""

import numpy as np

from psrdash.plots.chart.model import Axis, Band, Chart, Dash, Heatmap, Layer, Line, Points
from psrdash.plots.chart.palette import Colour
from psrdash.selection.convergence import (
    PAPER_MEDIAN_ERROR,
    PAPER_SYSTEMS,
    CatalogConvergence,
    ErrorCurve,
)
from psrdash.selection.flux_duty import FluxDutyMap
from psrdash.text.selection import (
    convergence_sentence,
    measurable_slope_sentence,
    selected_slope_sentence,
)
from psrdash.values.survey import DUTY_CYCLE, FLUX, PAPER_SURVEY


def flux_duty_chart(slopes: FluxDutyMap, statistic: str = "selected") -> Chart:
    """Return the slope against pulsar mass of the "selected" or the "measurable" share."""
    flux_edges, duty_edges = 10 ** _edges(np.log10(slopes.flux_ujy)), _edges(slopes.duty)
    peak = slopes.peak
    ours = np.reshape(peak[:2] if peak else [], (2, -1))
    scale = Axis("Slope (per M☉)", percent=True)
    papers = [PAPER_SURVEY.flux_ujy], [PAPER_SURVEY.duty]
    ridge = slopes.ridge_ujy, slopes.duty
    layers = [
        Heatmap(flux_edges, duty_edges, getattr(slopes, statistic), scale, label="Slope"),
        Line(*ridge, "dashed", label="Steepest for timing alone", colour=Colour.PURPLE),
        Points(*papers, "star", size=18.0, label="Drummond et al.", colour=Colour.OBSERVED),
        Points(
            ours[0], ours[1], "diamond", size=14.0, label="Maximum, psrdash", colour=Colour.BLUE
        ),
    ]
    selected = statistic == "selected"
    return Chart(
        "Bias to heavy pulsars: " + ("search and timing" if selected else "timing alone"),
        selected_slope_sentence(slopes) if selected else measurable_slope_sentence(slopes),
        Axis(FLUX.title, log=True, limits=(flux_edges[0], flux_edges[-1])),
        Axis(DUTY_CYCLE.title, limits=(duty_edges[0], duty_edges[-1])),
        layers,
    )


def convergence_chart(result: CatalogConvergence) -> Chart:
    """Return the error of a fitted population's selected share against the number of systems."""
    ours, plain = result.mixture, result.paper_draw
    ideal = [plain.median_at(systems) for systems in plain.systems]
    here = [ours.source_systems], [ours.median_at(ours.source_systems)]
    papers = [PAPER_SYSTEMS], [PAPER_MEDIAN_ERROR]
    layers = [
        *_error_layers(plain, "Drawn as in the paper", Colour.PUBLISHED, "dashdot"),
        *_error_layers(ours, "Weighted draw, psrdash", Colour.BLUE, "solid"),
        Line(plain.systems, ideal, "dotted", label="Falling as 1/√N", colour=Colour.GREY),
        Points(*here, size=10.0, label="This catalog"),
        Points(*papers, "star", size=16.0, label="Drummond et al.", colour=Colour.OBSERVED),
    ]
    x = Axis("Simulated systems", log=True)
    y = Axis("Relative error (median, and 10–90%)", log=True)
    return Chart("Is the catalog large enough?", convergence_sentence(result), x, y, layers)


def _error_layers(curve: ErrorCurve, label: str, colour: Colour, dash: Dash) -> list[Layer]:
    return [
        Band(curve.systems, curve.low, curve.high, label=label, colour=colour, legend=False),
        Line(curve.systems, curve.median, dash, label=label, colour=colour),
    ]


def _edges(centres: np.ndarray) -> np.ndarray:
    half = (centres[1] - centres[0]) / 2
    return np.append(centres - half, centres[-1] + half)
