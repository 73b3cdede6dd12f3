"""A whole sample of pulsars: their contours, and their masses against the reported ones."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from psrdash.masses.measurement import PROVENANCE, Estimate
from psrdash.masses.parameters import PARAMETERS
from psrdash.plots.chart.framing import Frame, Limits
from psrdash.plots.chart.model import Axis, Chart, Layer, Line, Marker, Points
from psrdash.plots.chart.palette import Colour
from psrdash.plots.pulsars.marginals import MARGINALS
from psrdash.plots.pulsars.mass_mass import dash_of
from psrdash.pulsars.record import Pulsar
from psrdash.pulsars.summary import Summary
from psrdash.values.binary import COMPANION_MASS, PULSAR_MASS

DISCREPANT_SIGMA = 2.0
MOST_OUTLINES = 300
NAME_DETAIL = "Pulsar"
_OTHER_PAIR = "Another pair"
_LEADING: dict[str, tuple[Colour, Marker]] = {
    "Periastron and Einstein delay": (Colour.EINSTEIN, "square"),
    "Periastron and decay": (Colour.DECAY, "triangle"),
    "Periastron and Shapiro delay": (Colour.PERIASTRON, "diamond"),
    "Shapiro delay only": (Colour.SHAPIRO_RANGE, "circle"),
    _OTHER_PAIR: (Colour.RED, "star"),
}


def leading_constraints(pulsar: Pulsar) -> str:
    """Name the pair of effects that a pulsar's two most precise PK values belong to."""
    shapiro = {"m2", "sini", "h3", "stig"}
    match ["shapiro" if name in shapiro else name for name in pulsar.leading]:
        case ["omdot", "gamma"]:
            return "Periastron and Einstein delay"
        case ["omdot", "pbdot"]:
            return "Periastron and decay"
        case ["omdot", "shapiro"]:
            return "Periastron and Shapiro delay"
        case ["shapiro", "shapiro"]:
            return "Shapiro delay only"
    return _OTHER_PAIR


def provenance_of(pulsar: Pulsar) -> str:
    """Say in a few words where a pulsar's PK values come from."""
    kinds = {each.provenance for each in pulsar.measurements}
    return " and ".join(words for kind, words in PROVENANCE.options.items() if kind in kinds)


def joined(outlines: Iterable[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """Return the x and y of several outlines as one line, with the pen lifted between them."""
    gap = np.full((1, 2), np.nan)
    x, y = np.concatenate([np.empty((0, 2)), *(p for each in outlines for p in (each, gap))]).T
    return x, y


def contours_chart(summaries: Sequence[Summary], chosen: str = "", reported: bool = False) -> Chart:
    """Return every posterior in the plane of the two masses, and ring the one that is chosen."""
    measured = [each for each in summaries if each.estimates]
    layers: list[Layer] = [_reported_masses(measured)] if reported else []
    for label, (colour, marker) in _LEADING.items():
        group = [each for each in measured if leading_constraints(each.pulsar) == label]
        for inferred in (True, False):
            part = [each for each in group if bool(each.pulsar.inferred) == inferred]
            drawn = part if len(measured) <= MOST_OUTLINES else []
            outlines = joined(outline for each in drawn for outline in each.contours.values())
            named: dict[str, Any] = {"label": label, "colour": colour}
            layers.append(Line(*outlines, dash_of(inferred), 1.1, legend=False, **named))
            style = {"marker": marker, "size": 6, "hollow": inferred, **named}
            layers.append(Points(*_medians(part), details=details_of(part), **style))
    outlined = (
        "Outlines hold 50% and 90% of each posterior"
        if len(measured) <= MOST_OUTLINES
        else f"With over {MOST_OUTLINES} pulsars only the medians are drawn"
    )
    return Chart(
        "Every pulsar in the plane of the two masses",
        f"{outlined}, coloured by the two most precise PK values; dashed and hollow ones rest on "
        "inferred values.",
        Axis(PULSAR_MASS.title),
        Axis(COMPANION_MASS.title, limits=(0, None)),
        [*layers, *_ring([each for each in measured if each.pulsar.name == chosen])],
    )


def nearest(chart: Chart, x: float, y: float) -> str:
    """Return the name of the pulsar whose marker lies nearest to a place on a chart, if any."""
    frame = Frame.around(chart)

    def apart(values: np.ndarray, place: float, axis: Axis, limits: Limits) -> np.ndarray:
        scale = np.log if axis.log else np.asarray
        return (scale(values) - scale(place)) / np.ptp(scale(limits))

    distances: list[tuple[float, str]] = [(np.inf, "")]
    for layer in chart.layers:
        if NAME_DETAIL in layer.details:
            at = layer.coordinates()
            steps = apart(at["x"], x, chart.x, frame.x), apart(at["y"], y, chart.y, frame.y)
            distances += zip(np.hypot(*steps), layer.details[NAME_DETAIL], strict=True)
    return min(distances)[1]


def reported_chart(quantity: str, summaries: Sequence[Summary]) -> Chart:
    """Return our "mp" or "mc" against the value that each pulsar's own paper reports."""
    spec = MARGINALS[quantity]
    pairs = [
        (each, each.estimates[quantity], reported)
        for each in summaries
        if each.estimates and (reported := getattr(each.pulsar, f"{quantity}_reported"))
    ]
    apart = [abs(ours.sigmas_from(reported)) > DISCREPANT_SIGMA for _, ours, reported in pairs]
    ends = [estimate.value for _, *both in pairs for estimate in both] or [1.0, 2.0]
    equal = [0.9 * min(ends), 1.1 * max(ends)]
    layers: list[Layer] = [
        Line(equal, equal, "dashed", 1.0, label="Equal", colour=Colour.GREY, tabulated=False)
    ]
    styles: dict[bool, dict[str, Any]] = {
        False: {"label": f"Within {DISCREPANT_SIGMA:g}σ", "size": 5},
        True: {"label": "Further apart", "colour": Colour.RED, "marker": "diamond", "size": 10},
    }
    for is_apart, style in styles.items():
        group = [pair for pair, flag in zip(pairs, apart, strict=True) if flag == is_apart]
        details = details_of([each for each, _, _ in group])
        details["psrdash minus reported (σ)"] = [
            ours.sigmas_from(other) for _, ours, other in group
        ]
        x, y = error_bars("x", [r for *_, r in group]), error_bars("y", [o for _, o, _ in group])
        layers.append(Points(**x, **y, details=details, **style))
    words = spec.label.lower()
    return Chart(
        f"Reported and reconstructed {words}",
        f"{len(pairs) - sum(apart)} of the {len(pairs)} with a reported value agree with psrdash "
        f"within {DISCREPANT_SIGMA:g}σ of the two errors combined.",
        Axis(f"Reported {words} ({spec.unit})"),
        Axis(f"Reconstructed {words} ({spec.unit})"),
        layers,
    )


def error_bars(axis: str, estimates: Sequence[Estimate]) -> dict[str, Any]:
    """Return the arguments that put estimates along the "x" or "y" of `Points`."""
    return {
        axis: [each.value for each in estimates],
        f"{axis}_low": [each.value - each.minus for each in estimates],
        f"{axis}_high": [each.value + each.plus for each in estimates],
    }


def details_of(summaries: Sequence[Summary]) -> dict[str, Any]:
    """Return what the hover says of each pulsar."""
    pulsars = [each.pulsar for each in summaries]
    return {
        NAME_DETAIL: [pulsar.name for pulsar in pulsars],
        "Leading": [" and ".join(PARAMETERS[k].symbol for k in each.leading) for each in pulsars],
        "PK values": [provenance_of(pulsar) for pulsar in pulsars],
    }


def _reported_masses(summaries: Sequence[Summary]) -> Points:
    both = [
        (pulsar.name, pulsar.mp_reported, pulsar.mc_reported)
        for pulsar in (each.pulsar for each in summaries)
        if pulsar.mp_reported and pulsar.mc_reported
    ]
    return Points(
        **error_bars("x", [mp for _, mp, _ in both]),
        **error_bars("y", [mc for _, _, mc in both]),
        label="Discovery paper",
        colour=Colour.GREY,
        size=4,
        opacity=0.7,
        details={NAME_DETAIL: [name for name, _, _ in both]},
    )


def _medians(summaries: Sequence[Summary]) -> tuple[list[float], list[float]]:
    mp, mc = ([each.estimates[name].value for each in summaries] for name in ("mp", "mc"))
    return mp, mc


def _ring(chosen: Sequence[Summary]) -> Iterator[Layer]:
    mp, mc = _medians(chosen)
    style: dict[str, Any] = {"colour": Colour.INK, "tabulated": False}
    yield Line(*joined(each.contours[90] for each in chosen), width=2.5, **style)
    label = "Picked: " + "".join(each.pulsar.name for each in chosen)
    yield Points(mp, mc, size=22, hollow=True, label=label, details=details_of(chosen), **style)
