"""The tour's pictures of a single binary: its delay, its spectrum and its relativistic signals."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from psrdash.detection.spectrum import Spectrum
from psrdash.detection.track import Track
from psrdash.forecast import LINEAR_LIMIT
from psrdash.forecast.effects import MassPlane, Signals
from psrdash.masses.parameters import PARAMETERS
from psrdash.plots.chart.model import (
    Axis,
    Band,
    Chart,
    ChartGrid,
    Labels,
    Line,
    Points,
    Rule,
)
from psrdash.plots.chart.palette import Colour
from psrdash.plots.pulsars.mass_mass import mass_mass_chart
from psrdash.text.numbers import figures, listed, percent, years_text

SEEN_SIGMAS = 3.0
_SHOWN_HZ = 0.04


class _Effect(NamedTuple):
    name: str
    colour: Colour
    unit: str
    unit_us: float


_EFFECTS = {
    "periastron": _Effect("periastron advance", Colour.PERIASTRON, "ms", 1e3),
    "einstein": _Effect("Einstein delay", Colour.EINSTEIN, "µs", 1.0),
    "shapiro": _Effect("Shapiro delay", Colour.SHAPIRO_RANGE, "µs", 1.0),
}


def delay_chart(track: Track, limit_s: float) -> Chart:
    """Return how late the pulses arrive, on an axis that stays still as the orbit is changed."""
    swing_s = np.ptp(track.delay_s)
    return Chart(
        "When the pulses arrive",
        f"From the earliest pulse to the latest is {swing_s:.1f} s: the time that light takes to "
        "cross the orbit along our line of sight.",
        Axis("Time since periastron (hours)", limits=(0, track.time_s[-1] / 3600)),
        Axis("Late by (s)", limits=(-limit_s, limit_s)),
        [Rule(y=0.0, colour=Colour.GREY), Line(track.time_s / 3600, track.delay_s, width=3)],
    )


def spectrum_chart(
    spectrum: Spectrum, snr: np.ndarray, snr_alone: np.ndarray, snr_threshold: float
) -> Chart:
    """Return the S/N along a search's spectrum, against a lone pulsar's and the threshold."""
    near = np.abs(spectrum.offset_hz) <= 1.1 * _SHOWN_HZ  # so that the curves reach the edges
    offset_mhz, alone = 1e3 * spectrum.offset_hz[near], snr_alone[near]
    verdict = "Found" if snr.max() >= snr_threshold else "Missed"
    return Chart(
        "The peak that the search looks for",
        f"{verdict}: the peak reaches S/N {snr.max():.1f}, of the {alone.max():.1f} that it would "
        f"without the orbit. The coherence is {spectrum.amplitude.max():.2f}.",
        Axis("Frequency, from its average (mHz)", limits=(-1e3 * _SHOWN_HZ, 1e3 * _SHOWN_HZ)),
        Axis("Signal-to-noise ratio (S/N)", limits=(0, 35)),
        [
            Line(offset_mhz, alone, "dotted", label="Without the orbit", colour=Colour.GREY),
            Band(offset_mhz, 0, snr[near], colour=Colour.DETECTED),
            Line(offset_mhz, snr[near], width=2.5, label="In its orbit", colour=Colour.DETECTED),
            Rule(y=snr_threshold, label="Needed to be found"),
        ],
    )


def emerging_figure(signals: Signals) -> ChartGrid:
    """Return each relativistic signal, and the same with the noise of the arrival times."""
    # One fixed draw, so that the points close in on the signal as the error shrinks.
    scatter = np.random.default_rng(0).standard_normal((len(_EFFECTS), len(signals.phase)))
    row = [
        _emerging_chart(signals, effect, signals.toa_error_us * noise)
        for effect, noise in zip(_EFFECTS, scatter, strict=True)
    ]
    strengths = [
        f"{figures(signals.snr[key])} for the {each.name}" for key, each in _EFFECTS.items()
    ]
    return ChartGrid(
        "What Newton’s orbit leaves unexplained",
        f"From {len(signals.phase)} arrival times, each good to {figures(signals.toa_error_us)} "
        f"µs, the S/N is {listed(strengths)}; it takes {SEEN_SIGMAS:g} to see an effect.",
        [row],
    )


def bands_chart(plane: MassPlane, years: float) -> Chart:
    """Return the band of masses that each effect allows. A faint one's would fill the chart."""
    chart = mass_mass_chart(plane.pulsar, view=((0, 3), (0, 3)), truth=(plane.mp, plane.mc))
    faint = {
        PARAMETERS[each.parameter].label
        for each in plane.pulsar.measurements
        if abs(each.value) < SEEN_SIGMAS * each.estimate.error
    }
    layers = [
        replace(layer, dash="dotted") if isinstance(layer, Line) and layer.label in faint else layer
        for layer in chart.layers
        if not (isinstance(layer, Band) and layer.label in faint)
    ]
    ends = plane.mp - plane.errors.sigma_mp, plane.mp + plane.errors.sigma_mp
    label = "Error of the pulsar’s mass"
    layers.append(Line(ends, [plane.mc] * 2, width=4, label=label, colour=Colour.INK))
    precision = plane.errors.sigma_mp / plane.mp
    known = f"known to ±{percent(precision)}" if precision <= LINEAR_LIMIT else "not yet known"
    reading = f"After {years_text(years)} of weekly timing, the pulsar’s mass is {known}."
    if faint:
        reading += " A dotted effect is still faint: its band is very wide, and is not shaded."
    title = "The masses that each effect allows"
    return replace(chart, title=title, reading=reading, layers=layers)


def _emerging_chart(signals: Signals, effect: str, noise_us: np.ndarray) -> Chart:
    name, colour, unit, unit_us = _EFFECTS[effect]
    signal, snr = signals.residual_us[effect] / unit_us, signals.snr[effect]
    measured = signal + noise_us / unit_us
    # A narrow peak is one curve against the orbit; the other two signals grow with the years.
    x, x_axis = (
        (signals.phase, Axis("Orbit (0: behind)", limits=(-0.5, 0.5)))
        if effect == "shapiro"
        else (signals.years, Axis("Time (years)", limits=(0, signals.years.max())))
    )
    low, high = measured.min(), measured.max()
    top = high + 0.4 * (high - low)
    verdict = "Seen" if snr >= SEEN_SIGMAS else "Hidden in the noise"
    return Chart(
        name[0].upper() + name[1:],
        verdict,
        x_axis,
        Axis(f"{name[0].upper()}{name[1:]} ({unit})", limits=(low - 0.05 * (high - low), top)),
        [
            Points(x, measured, size=5, hollow=True, label="Arrival times", colour=Colour.GREY),
            Points(x, signal, size=3.5, label=f"The {name} alone", colour=colour),
            Labels([(x.min() + x.max()) / 2], [top], [verdict], "center", "top"),
        ],
    )
