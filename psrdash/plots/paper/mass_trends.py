"""Coherence and timing errors against the two masses: the paper's Figures 3 and 4."""

from collections.abc import Mapping
from dataclasses import replace

import contourpy
import numpy as np

from psrdash.forecast import LINEAR_LIMIT
from psrdash.forecast.mass_trends import ErrorTrends, MassMap
from psrdash.masses.parameters import PARAMETERS
from psrdash.plots.chart.model import Axis, Chart, Dash, Heatmap, Layer, Line, Rule
from psrdash.plots.chart.palette import Colour
from psrdash.plots.pulsars.marginals import MARGINALS
from psrdash.plots.pulsars.mass_mass import PARAMETER_COLOURS, PARAMETER_STROKES
from psrdash.values.binary import SIMULATED_RANGES
from psrdash.values.survey import Survey

_PRECISION = Axis("Fractional mass error", log=True, percent=True)
_UNMEASURED = f"The mass is not measured: its error is above {LINEAR_LIMIT:.0%} throughout."


def coherence_charts(coherence: MassMap, survey: Survey) -> list[Chart]:
    """Return the map of mean coherence, and its averages along each mass."""
    symbol = "γ" + "₁₂₃"[survey.search_order - 1]
    scale = Axis(f"Mean coherence {symbol}")
    worst, best = coherence.values.min(), coherence.values.max()
    reading = f"The search keeps {best:.1%} of the amplitude whatever the masses."
    if best - worst >= 1e-3:
        reading = (
            f"The search keeps from {worst:.1%} of the amplitude, for a light pulsar with a heavy "
            f"companion, to {best:.1%} for a heavy pulsar with a light one."
        )
    cells = _cells(coherence, coherence.values, scale)
    plane = Chart("Coherence against both masses", reading, _axis("mp"), _axis("mc"), [cells])
    # One scale for both shows which mass matters more.
    curves = np.concatenate([coherence.along("mp"), coherence.along("mc")])
    margin = max(0.05 * np.ptp(curves), 1e-4)
    shared = Axis(f"Mean coherence {symbol}", limits=(curves.min() - margin, curves.max() + margin))
    return [plane, *(_coherence_curve(coherence, mass, shared) for mass in ("mp", "mc"))]


def error_charts(systems: Mapping[str, ErrorTrends], threshold: float) -> list[list[Chart]]:
    """Return a row of errors for each of two named systems, and a chart that compares them."""
    rows = [
        [_pk_errors(each, name), _mass_errors(each, name), _precision_map(each, name, threshold)]
        for name, each in systems.items()
    ]
    return [*rows, [_precision_curves(systems, threshold)]]


def _precision_curves(systems: Mapping[str, ErrorTrends], threshold: float) -> Chart:
    strokes: list[tuple[Dash, Colour]] = [
        ("solid", Colour.PERIASTRON),
        ("dashdot", Colour.SHAPIRO_SHAPE),
    ]
    layers: list[Layer] = [Rule(y=threshold, label=f"Mass precision {100 * threshold:g}%")]
    clauses = []
    for (name, trends), (dash, colour) in zip(systems.items(), strokes, strict=True):
        precision = trends.sigma_mp / trends.mp
        layers.append(Line(trends.mp, precision, dash, label=name, colour=colour))
        if _is_measured(trends):
            power = np.polyfit(np.log(trends.mp), np.log(precision), 1)[0]
            clauses.append(f"{power:.2f}".replace("-", "−") + f" in the {name} orbit")
    reading = f"The fractional error goes as the mass to the power {' and '.join(clauses)}."
    reading = reading if clauses else _UNMEASURED
    y = replace(_PRECISION, log=False, limits=(0, None))
    return Chart("Do heavy pulsars get better masses?", reading, _axis("mp"), y, layers)


def _is_measured(trends: ErrorTrends) -> bool:
    precision = trends.sigma_mp / trends.mp
    return bool(np.isfinite(precision).all() and precision.min() < LINEAR_LIMIT)


def _axis(mass: str) -> Axis:
    return Axis(MARGINALS[mass].title, limits=SIMULATED_RANGES[mass])


def _cells(plane: MassMap, values: np.ndarray, scale: Axis) -> Heatmap:
    return Heatmap(plane.edges("mp"), plane.edges("mc"), values, scale, label=scale.label)


def _coherence_curve(coherence: MassMap, mass: str, scale: Axis) -> Chart:
    values, words = coherence.along(mass), MARGINALS[mass].label.lower()
    curve = Line(
        coherence.centres(mass), values, label="Mean", colour=Colour.DETECTED, legend=False
    )
    reading = (
        f"Averaged over the other mass, it goes from {values[0]:.3f} to {values[-1]:.3f} as the "
        f"{words} rises."
    )
    return Chart(f"Coherence against {words}", reading, _axis(mass), scale, [curve])


def _pk_errors(trends: ErrorTrends, system: str) -> Chart:
    layers = [
        Line(
            trends.mp,
            trends.pk[name],
            *stroke,
            label=PARAMETERS[name].label,
            colour=PARAMETER_COLOURS[name],
        )
        for name, stroke in PARAMETER_STROKES.items()
    ]
    typical = {name: float(np.median(errors)) for name, errors in trends.pk.items()}
    first, second = sorted(typical, key=typical.__getitem__)[:2]
    reading = "Fitted freely, no PK value of this orbit is measured."
    if typical[first] < 1:
        reading = (
            f"{PARAMETERS[first].label} is measured best, to {100 * typical[first]:.2g}%; the "
            f"error of the next, {PARAMETERS[second].symbol}, is "
            f"{typical[second] / typical[first]:,.1f} times as large."
        )
    y = Axis("Fractional error", log=True)
    return Chart(f"{system}: PK errors", reading, _axis("mp"), y, layers)


def _mass_errors(trends: ErrorTrends, system: str) -> Chart:
    shared = np.sqrt(np.abs(trends.cov_mtot_mc))
    layers = [
        Line(trends.mp, trends.sigma_mtot, "dashed", label="Total mass", colour=Colour.PERIASTRON),
        Line(trends.mp, trends.sigma_mc, "dashdot", label="Companion", colour=Colour.SHAPIRO_RANGE),
        Line(trends.mp, shared, "dotted", label="√|Covariance|", colour=Colour.GREY),
        Line(trends.mp, trends.sigma_mp, width=2.5, label="Pulsar", colour=Colour.INK),
    ]
    reading = _UNMEASURED
    if _is_measured(trends):
        correlation = np.median(trends.cov_mtot_mc / (trends.sigma_mtot * trends.sigma_mc))
        reading = (
            f"The pulsar's error goes from {trends.sigma_mp[0]:.3g} to {trends.sigma_mp[-1]:.3g} "
            f"M☉; the total and the companion's mass have a correlation of {correlation:.2f}."
        ).replace("-0.", "−0.")
    y = Axis("Error (M☉)", limits=(0, None))
    return Chart(f"{system}: mass errors", reading, _axis("mp"), y, layers)


def _precision_map(trends: ErrorTrends, system: str, threshold: float) -> Chart:
    plane = trends.precision
    known = np.where(np.isfinite(plane.values), plane.values, np.nan)
    # One more cell all round lets the line reach the edges of the map.
    nodes = (plane.centres("mp"), plane.centres("mc"), np.log(known.T))
    mp, mc, heights = (np.pad(each, 1, "reflect", reflect_type="odd") for each in nodes)
    tracer = contourpy.contour_generator(mp, mc, heights, line_type="ChunkCombinedNan")
    (edge,) = tracer.lines(np.log(threshold))[0]
    x, y = np.empty((2, 0)) if edge is None else np.transpose(edge)
    layers: list[Layer] = [
        _cells(plane, known, _PRECISION),
        Line(x, y, width=2.5, label=f"Mass precision {100 * threshold:g}%", colour=Colour.OBSERVED),
    ]
    share = np.mean(plane.values < threshold)
    reading = f"The mass is measured to {100 * threshold:g}% over {share:.0%} of this plane."
    return Chart(f"{system}: precision", reading, _axis("mp"), _axis("mc"), layers)
