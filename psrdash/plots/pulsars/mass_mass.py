"""One pulsar's mass–mass diagram, whole and close up."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from psrdash.masses.bands import band
from psrdash.masses.measurement import PROVENANCE, Measurement
from psrdash.masses.parameters import PARAMETERS
from psrdash.masses.posterior import MassPosterior
from psrdash.masses.tension import Tension
from psrdash.physics import kepler
from psrdash.plots.chart.framing import Limits
from psrdash.plots.chart.model import Axis, Band, Chart, Dash, Labels, Layer, Line, Points, Region
from psrdash.plots.chart.palette import Colour
from psrdash.pulsars.record import Pulsar
from psrdash.pulsars.weighing import Weighing
from psrdash.values.binary import COMPANION_MASS, PULSAR_MASS

View = tuple[Limits, Limits]

PARAMETER_COLOURS = {
    "omdot": Colour.PERIASTRON,
    "gamma": Colour.EINSTEIN,
    "pbdot": Colour.DECAY,
    "m2": Colour.SHAPIRO_RANGE,
    "h3": Colour.SHAPIRO_RANGE,
    "sini": Colour.SHAPIRO_SHAPE,
    "stig": Colour.SHAPIRO_SHAPE,
    "h4": Colour.SHAPIRO_SHAPE,
    "mtot": Colour.PERIASTRON,
}
# Dash and width, so that curves of the parameters differ by more than colour.
PARAMETER_STROKES: dict[str, tuple[Dash, float]] = {
    "omdot": ("solid", 2.5),
    "gamma": ("dashed", 2.5),
    "pbdot": ("dashdot", 2.5),
    "m2": ("dotted", 2.5),
    "sini": ("solid", 1.0),
}
_CLOSE_UP: dict[str, Any] = {
    "title": "Close-up of the posterior",
    "reading": "The outlines hold 50% and 90% of the probability, given all the bands at once; "
    "a band wider than the view is not shaded.",
}
_ONE_CONSTRAINT: dict[str, Any] = {
    "title": "What one constraint allows",
    "reading": "The outlines hold 50% and 90%, but only the prior, flat in the masses, says where "
    "along the band.",
}
_CONFLICT: dict[str, Any] = {
    "title": "Close-up of the conflict",
    "reading": "The bands share no point in the allowed region, so no masses fit them all.",
}


def mass_mass_chart(
    pulsar: Pulsar,
    posterior: MassPosterior | None = None,
    *,
    view: View | Literal["close"] | None = None,
    truth: tuple[float, float] | None = None,
    off: Sequence[Measurement] = (),
) -> Chart:
    """Return the plane of the two masses, with a 1σ band for each PK measurement.

    Args:
        posterior: drawn as contours.
        view: the limits of (mp, mc); "close" frames the posterior, and None the whole plane.
        truth: the (mp, mc) of a simulated system.
        off: values that are switched off. They keep empty layers, so a live chart is not rebuilt.
    """
    close = view == "close" and posterior is not None
    centre = truth or (_centre(posterior) if posterior else None)
    if posterior and close:
        view = _around(posterior)
    elif view is None or view == "close":
        view = _whole_plane(pulsar, centre)
    mp = _pulsar_masses(view[0], centre)
    lightest = kepler.companion_mass(pulsar.mass_function, mp, 1.0)

    layers: list[Layer] = [
        Band(mp, -np.inf, lightest, label="Forbidden: sin i > 1", colour=Colour.GREY, opacity=0.3)
    ]
    middles = {}
    for measurement in replace(pulsar, measurements=(*pulsar.measurements, *off)).measurements:
        if measurement in off:
            layers += _band_layers(measurement, np.empty(0), np.empty((3, 0)), view[1])
            continue
        curves = band(pulsar, measurement, mp)
        middles[PARAMETERS[measurement.parameter].symbol] = curves[1]
        layers += _band_layers(measurement, mp, curves, view[1])
    absent = [symbol for symbol, middle in middles.items() if np.isnan(middle).all()]
    layers += [_symbols(mp, middles, view), *_contours(posterior)]
    if truth:
        layers.append(
            Points(*truth, label="True masses", colour=Colour.INK, marker="star", size=13)
        )
    chart = Chart(
        f"Mass–mass diagram of {pulsar.name}",
        _reading(pulsar, absent),
        Axis(PULSAR_MASS.title, limits=view[0]),
        Axis(COMPANION_MASS.title, limits=view[1]),
        layers,
    )
    return replace(chart, **_CLOSE_UP) if close else chart


def diagram_chart(weighing: Weighing, off: Sequence[Measurement] = ()) -> Chart:
    """Return the whole plane, with the posterior where it is a measurement."""
    pulsar, posterior, tension = weighing.pulsar, weighing.posterior, weighing.tension
    centre = _centre(posterior) if posterior else tension.best_masses if tension else None
    drawn = posterior if weighing.used.constraints > 1 else None
    chart = mass_mass_chart(pulsar, drawn, view=_whole_plane(pulsar, centre), off=off)
    if not (weighing.left_out and drawn):
        return chart
    symbols = " and ".join(PARAMETERS[name].symbol for name in weighing.left_out)
    return replace(chart, reading=f"The bands share no point, so the outlines leave out {symbols}.")


def close_up_chart(weighing: Weighing, zoom: float = 1.0, off: Sequence[Measurement] = ()) -> Chart:
    """Return the diagram around the posterior or, in a conflict, where the bands fail to meet."""
    pulsar, posterior, tension = weighing.pulsar, weighing.posterior, weighing.tension
    if weighing.left_out:
        posterior = None
    if posterior:
        centre, view = _centre(posterior), _around(posterior)
        words = _CLOSE_UP if pulsar.constraints > 1 else _ONE_CONSTRAINT
    elif tension:
        centre, view = tension.best_masses, _around_near_miss(pulsar, tension)
        words = _CONFLICT
    else:
        return mass_mass_chart(pulsar, off=off)
    along_mp, along_mc = (
        (max(at + (low - at) / zoom, 0.0), at + (high - at) / zoom)
        for at, (low, high) in zip(centre, view, strict=True)
    )
    return replace(mass_mass_chart(pulsar, posterior, view=(along_mp, along_mc), off=off), **words)


def dash_of(inferred: bool) -> Dash:
    """Return the dash of a line: whatever rests on inferred values is dashed."""
    return "dashed" if inferred else "solid"


def _reading(pulsar: Pulsar, absent: list[str]) -> str:
    if not pulsar.measurements:
        return "With no PK value, any masses above the grey region fit the orbit."
    place = "where all cross" if pulsar.constraints > 1 else "anywhere along it, above the grey"
    clauses = [f"A band holds the masses that one effect allows (1σ), so the stars lie {place}"]
    if pulsar.inferred:
        clauses.append("dashed bands are inferred, and cross by construction")
    if absent:
        clauses.append(f"no masses come within 1σ of {' or '.join(absent)}, so it has no band")
    return "; ".join(clauses) + "."


def _whole_plane(pulsar: Pulsar, centre: tuple[float, float] | None) -> View:
    """Return round limits, which stay still while a value is edited."""
    mp, mc = centre or (1.4, 1.2 * kepler.companion_mass(pulsar.mass_function, 1.4, 1.0))
    power = 10 ** np.floor(np.log10(1.7 * mc))
    top = next(step * power for step in (1.5, 2, 3, 5, 7, 10) if step * power >= 1.7 * mc)
    return (0.0, max(3.0, float(np.ceil(1.2 * mp)))), (0.0, float(top))


def _centre(posterior: MassPosterior) -> tuple[float, float]:
    """Return a point on the posterior's ridge, which the two medians miss if it is curved."""
    low, high = np.percentile(posterior.mp, [48, 52])
    middle = (posterior.mp >= low) & (posterior.mp <= high)
    return float(posterior.mp[middle].mean()), float(posterior.mc[middle].mean())


def _around(posterior: MassPosterior) -> View:
    def padded(samples: np.ndarray) -> Limits:
        low, high = np.percentile(samples, [1, 99]).tolist()
        return max(low - 0.3 * (high - low), 0.0), high + 0.3 * (high - low)

    return padded(posterior.mp), padded(posterior.mc)


def _around_near_miss(pulsar: Pulsar, tension: Tension) -> View:
    """Return a square about the best masses, wide enough for the band that they miss by most."""
    centre, steps = tension.best_masses, np.geomspace(1e-7, 3.0, 100)
    mp = np.maximum(centre[0] + np.concatenate([-steps, steps]), 1e-3)
    (worst,) = (each for each in pulsar.measurements if each.parameter == tension.worst)
    gaps = np.hypot(mp - centre[0], band(pulsar, worst, mp)[1] - centre[1])
    reach = float(np.fmin.reduce(2.5 * gaps, initial=1.0))
    along_mp, along_mc = ((max(mass - reach, 0.0), mass + reach) for mass in centre)
    return along_mp, along_mc


def _pulsar_masses(limits: Limits, centre: tuple[float, float] | None) -> np.ndarray:
    """Return masses a little beyond the view, ever denser towards where a reader will zoom in."""
    low, high = limits
    span = high - low
    masses = [np.linspace(low - span / 4, high + span / 4, 121)]
    if centre:
        steps = span * np.geomspace(1e-6, 0.02, 14)
        masses += [centre[0] - steps, centre[0] + steps]
    return np.unique(np.maximum(np.concatenate(masses), 1e-3))


def _band_layers(
    measurement: Measurement, mp: np.ndarray, curves: np.ndarray, mc_limits: Limits
) -> Iterator[Layer]:
    parameter, colour = PARAMETERS[measurement.parameter], PARAMETER_COLOURS[measurement.parameter]
    inferred = measurement.provenance == "inferred"
    label = parameter.label + (" (inferred)" if inferred else "")
    details = {"Value": measurement.words, "Provenance": PROVENANCE.options[measurement.provenance]}
    span = mc_limits[1] - mc_limits[0]
    near = mc_limits[0] - 20 * span, mc_limits[1] + 20 * span  # a browser is slow to dash further
    low, high = curves[[0, 2]]
    middle = np.where((curves[1] > near[0]) & (curves[1] < near[1]), curves[1], np.nan)
    if (low < mc_limits[0]).all() and (high > mc_limits[1]).all():
        low = high = np.full(mp.size, np.nan)  # it would only muddy the other colours
    yield Band(mp, low, high, label=label, colour=colour, legend=False, opacity=0.16)
    yield Line(mp, middle, dash_of(inferred), 1.5, label=label, colour=colour, details=details)


def _symbols(mp: np.ndarray, middles: Mapping[str, np.ndarray], view: View) -> Labels:
    """Put each band's symbol on it, as far from the other bands and symbols as the view allows."""
    (left, right), (bottom, top) = view
    x = np.linspace(0.04, 0.92, 89)
    curves = {
        symbol: (np.interp(left + x * (right - left), mp, mc) - bottom) / (top - bottom)
        for symbol, mc in middles.items()
    }
    placed: dict[str, tuple[float, float]] = {}
    for symbol, y in curves.items():
        room = np.full(x.size, 0.25)
        for other in (curve for name, curve in curves.items() if name != symbol):
            room = np.fmin(room, np.abs(other - y))
        for taken_x, taken_y in placed.values():
            room = np.fmin(room, np.hypot(x - taken_x, y - taken_y) / 2)
        visible = (y > 0.04) & (y < 0.9)
        if visible.any():
            best = np.argmax(np.where(visible, room + 1e-3 * x, -1))
            placed[symbol] = (x[best], y[best])
    across, up = np.reshape(list(placed.values()), (-1, 2)).T
    at_x, at_y = left + across * (right - left), bottom + (up + 0.01) * (top - bottom)
    return Labels(at_x, at_y, list(placed), "center", "bottom")


def _contours(posterior: MassPosterior | None) -> Iterator[Layer]:
    none = np.empty((0, 2))
    inner, outer = (posterior.contours[percent] if posterior else none for percent in (50, 90))
    yield Region(*inner.T, colour=Colour.INK, opacity=0.25)
    for (x, y), width, share in (inner.T, 1.0, "50%"), (outer.T, 2.0, "90%"):
        style: dict[str, Any] = {"label": "Posterior, 50% and 90%", "colour": Colour.INK}
        yield Line(x, y, width=width, details={"Encloses": share}, **style)
