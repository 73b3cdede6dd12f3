"""The paper's two checks of its selection function: its Appendices A and D."""

import numpy as np

from psrdash.plots.chart.model import Axis, Band, Chart, Dash, Heatmap, Layer, Line, Points
from psrdash.plots.chart.palette import Colour
from psrdash.selection.convergence import PAPER_SYSTEMS, CatalogConvergence, ErrorCurve
from psrdash.selection.estimates import THIN
from psrdash.selection.flux_duty import FluxDutyMap
from psrdash.values.survey import DUTY_CYCLE, FLUX, PAPER_SURVEY

_PAPER_MEDIAN_ERROR = 0.0069


def flux_duty_chart(slopes: FluxDutyMap, statistic: str = "selected") -> Chart:
    """Return the slope against pulsar mass of the "selected" or the "measurable" share."""
    flux_edges, duty_edges = 10 ** _edges(np.log10(slopes.flux_ujy)), _edges(slopes.duty)
    peak = slopes.peak
    ours = np.reshape(peak[:2] if peak else [], (2, -1))
    scale = Axis("Gain in the share per M☉", percent=True)
    layers = [
        Heatmap(flux_edges, duty_edges, getattr(slopes, statistic), scale, label="Slope"),
        Line(
            slopes.ridge_ujy,
            slopes.duty,
            "dashed",
            label="Steepest for timing alone",
            colour=Colour.PURPLE,
        ),
        Points(
            [PAPER_SURVEY.flux_ujy],
            [PAPER_SURVEY.duty],
            "star",
            size=18.0,
            label="The paper's maximum",
            colour=Colour.OBSERVED,
        ),
        Points(ours[0], ours[1], "diamond", size=14.0, label="Our maximum", colour=Colour.BLUE),
    ]
    selected = statistic == "selected"
    return Chart(
        "Bias to heavy pulsars: " + ("search and timing" if selected else "timing alone"),
        _selected_reading(slopes) if selected else _measurable_reading(slopes),
        Axis(FLUX.title, log=True, limits=(flux_edges[0], flux_edges[-1])),
        Axis(DUTY_CYCLE.title, limits=(duty_edges[0], duty_edges[-1])),
        layers,
    )


def convergence_chart(result: CatalogConvergence) -> Chart:
    """Return the error of a fitted population's selected share against the number of systems."""
    ours, plain = result.mixture, result.paper_draw
    ideal = [plain.median_at(systems) for systems in plain.systems]
    layers = [
        *_error_layers(plain, "Drawn as in the paper", Colour.PUBLISHED, "dashdot"),
        *_error_layers(ours, "Our weighted draw", Colour.BLUE, "solid"),
        Line(plain.systems, ideal, "dotted", label="Falling as 1/√N", colour=Colour.GREY),
        Points(
            [ours.source_systems],
            [ours.median_at(ours.source_systems)],
            size=10.0,
            label="This catalog",
        ),
        Points(
            [PAPER_SYSTEMS],
            [_PAPER_MEDIAN_ERROR],
            "star",
            size=16.0,
            label="The paper's result",
            colour=Colour.OBSERVED,
        ),
    ]
    doubt = " (a guess: few of them are circular enough)" if plain.smallest_n_eff < THIN else ""
    reading = (
        f"This catalog of {ours.source_systems:,} systems gives a fitted population's selected "
        f"share to {ours.median_at(ours.source_systems):.2%}; ten million drawn as in the paper "
        f"would give {plain.median_at(PAPER_SYSTEMS):.2%}{doubt}. For its own survey and method, "
        f"the paper reports {_PAPER_MEDIAN_ERROR:.2%}."
    )
    return Chart(
        "Is the catalog large enough?",
        reading,
        Axis("Simulated systems", log=True),
        Axis("Relative error (median, and 10–90%)", log=True),
        layers,
    )


def _error_layers(curve: ErrorCurve, label: str, colour: Colour, dash: Dash) -> list[Layer]:
    return [
        Band(curve.systems, curve.low, curve.high, label=label, colour=colour, legend=False),
        Line(curve.systems, curve.median, dash, label=label, colour=colour),
    ]


def _edges(centres: np.ndarray) -> np.ndarray:
    half = (centres[1] - centres[0]) / 2
    return np.append(centres - half, centres[-1] + half)


def _selected_reading(slopes: FluxDutyMap) -> str:
    if slopes.peak is None:
        return "Nothing is selected at any of these fluxes and duty cycles."
    (flux_ujy, duty, slope), (at_paper, error) = slopes.peak, slopes.at_paper
    return (
        f"The selected share rises at most {100 * slope:.1f} points per M☉, at {flux_ujy:.3g} µJy "
        f"and a duty cycle of {duty:.2f}. At the paper's {PAPER_SURVEY.flux_ujy} µJy and "
        f"{PAPER_SURVEY.duty} it rises {100 * at_paper:.1f} ± {100 * error:.1f}. In grey cells "
        "nothing is selected."
    )


def _measurable_reading(slopes: FluxDutyMap) -> str:
    return (
        f"Timing alone favours heavy pulsars by at most {100 * slopes.measurable.max():.1f} points "
        "per M☉, along the dashed line, on which the arrival times are equally precise."
    )
