"""Which effect gives the mass: significance, the mass–mass diagram, signals and their epochs."""

from dataclasses import replace

import numpy as np

from psrdash.forecast.effects import DETECTION_SIGMAS, MassPlane, Signals, Significance
from psrdash.masses.parameters import PARAMETERS
from psrdash.plots.binary.mass_error import campaign_end, years_axis
from psrdash.plots.chart.model import Axis, Band, Bars, Chart, Layer, Line, Points, Rule
from psrdash.plots.chart.palette import Colour
from psrdash.plots.pulsars.mass_mass import (
    PARAMETER_COLOURS,
    PARAMETER_STROKES,
    mass_mass_chart,
)
from psrdash.text.forecast.verdict import EFFECT_NAMES
from psrdash.text.numbers import figures

_SIGNAL_COLOURS = {
    "shapiro": Colour.SHAPIRO_RANGE,
    "einstein": Colour.EINSTEIN,
    "periastron": Colour.PERIASTRON,
}
_FAINTEST_SIGMAS = 0.01
_MOST_POINTS = 600
_BINS = 25  # odd, so that one is centred on conjunction


def significance_chart(significance: Significance) -> Chart:
    """Return each post-Keplerian parameter over its error, against years of timing."""
    years, curves = significance.years, significance.by_parameter
    top = 10 ** np.ceil(np.log10(1.5 * max(10.0, *(curve.max() for curve in curves.values()))))
    layers: list[Layer] = [
        Rule(y=DETECTION_SIGMAS, width=1.0, label=f"Detected: {DETECTION_SIGMAS:g}σ"),
        campaign_end(significance.campaign_years),
    ]
    for name, curve in curves.items():
        label, colour = PARAMETERS[name].label, PARAMETER_COLOURS[name]
        layers.append(Line(years, curve, *PARAMETER_STROKES[name], label=label, colour=colour))
    return Chart(
        "Significance of each effect",
        "A mass needs two curves well above the line; the Shapiro shape counts only once the "
        "delay itself is seen.",
        years_axis(significance.start_mjd, float(years[-1])),
        Axis("Value over its error (σ)", log=True, limits=(_FAINTEST_SIGMAS, float(top))),
        layers,
    )


def forecast_mass_chart(plane: MassPlane) -> Chart:
    """Return the forecast mass–mass diagram, with its error ellipse."""
    mp, mc = plane.ellipse()
    chart = mass_mass_chart(plane.pulsar, truth=(plane.mp, plane.mc))
    reading = (
        "Each band is one effect's 1σ range when all are fitted freely; the outline at the star "
        "assumes relativity ties them together, so it can be much smaller."
    )
    if not plane.pulsar.measurements:
        reading = "No effect reaches 1σ, so any masses above the grey region would fit the timing."
    ellipse = Line(mp, mc, label="Fit of the masses, 1σ", colour=Colour.INK)
    layers = [*chart.layers, ellipse]
    return replace(chart, title="Forecast mass–mass diagram", reading=reading, layers=layers)


def signal_chart(signals: Signals, effect: str) -> Chart:
    """Return the "shapiro", "einstein" or "periastron" residuals, against the TOA error."""
    residual, error, name = signals.residual_us[effect], signals.toa_error_us, EFFECT_NAMES[effect]
    if effect == "shapiro":
        x, ends = signals.phase, (-0.5, 0.5)
        label = "Orbits from conjunction"
    else:
        x, ends = signals.years, (0.0, float(signals.years[-1]) or 1.0)
        label = "Years of timing"
    shown = _thinned(residual)
    reach = 1.15 * max(error, float(np.abs(residual).max()))
    return Chart(
        f"{name[0].upper()}{name[1:]} after the Keplerian fit",
        f"It leaves {figures(signals.rms_us[effect])} µs (rms) against a TOA error of "
        f"{figures(error)} µs, and all the epochs give it S/N {figures(signals.snr[effect])}.",
        Axis(label, limits=ends),
        Axis("Residual delay (µs)", limits=(-reach, reach)),
        [
            Band(ends, -error, error, label="Error of one TOA", colour=Colour.GREY),
            Points(
                x[shown], residual[shown], size=4, label="Signal", colour=_SIGNAL_COLOURS[effect]
            ),
        ],
    )


def _thinned(residual: np.ndarray) -> np.ndarray:
    """Return epochs at random, since a stride could alias the orbit, and the two extremes."""
    if len(residual) <= _MOST_POINTS:
        return np.arange(len(residual))
    some = np.random.default_rng(0).choice(len(residual), _MOST_POINTS, replace=False)
    return np.union1d(some, [residual.argmin(), residual.argmax()])


def coverage_chart(phase: np.ndarray) -> Chart:
    """Count the epochs around the orbit, where an aliased cadence leaves gaps."""
    counts, edges = np.histogram(phase, _BINS, range=(-0.5, 0.5))
    return Chart(
        "Epochs around the orbit",
        f"The {len(phase):,} epochs reach {np.count_nonzero(counts)} of {_BINS} equal parts of "
        f"the orbit. The part where the pulsar passes behind its companion, and the Shapiro delay "
        f"peaks, gets {counts[_BINS // 2]:,}.",
        Axis("Time from superior conjunction (orbits)", limits=(-0.5, 0.5)),
        Axis("Number of epochs", limits=(0, None)),
        [
            Bars(edges[:-1], edges[1:], 0, counts, label="Epochs", colour=Colour.BLUE, opacity=0.6),
            Rule(y=[len(phase) / _BINS], label="Even coverage"),
        ],
    )
