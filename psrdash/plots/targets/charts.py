"""The targets on the sky and among the orbits, and the masses that hours buy."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from psrdash.analysis.targets.division import Target, TargetList
from psrdash.plots.chart.model import Axis, Chart, Layer, Line, Points, Rule
from psrdash.plots.chart.palette import Colour
from psrdash.plots.pulsars.sample import NAME_DETAIL
from psrdash.pulsars.record import Pulsar
from psrdash.text.numbers import figures
from psrdash.text.targets.verdict import number_text
from psrdash.values.binary import ECCENTRICITY, ORBITAL_PERIOD
from psrdash.values.programme import EPOCH_MINUTES
from psrdash.values.telescopes import TELESCOPES

Place = Callable[[Pulsar], tuple[float | None, float | None]]

_HOURS = "Telescope time (h)"
_ROUNDEST = 1e-7
_STYLES: dict[str, dict[str, Any]] = {
    "No hours": {"colour": Colour.GREY, "size": 4, "opacity": 0.6},
    "Has a mass": {"colour": Colour.OBSERVED, "size": 6, "marker": "diamond", "hollow": True},
    "Gets hours": {"colour": Colour.SELECTED, "size": 7},
}


def sky_chart(found: TargetList, picked: str = "") -> Chart:
    """Return the targets in equatorial coordinates, with the limits of what the telescope sees."""
    telescope = TELESCOPES[found.ranking.programme.telescope]
    edges = [each for each in telescope.declinations_deg if abs(each) < 90]
    return Chart(
        "Targets on the sky",
        f"Dashes mark the limit of {telescope.name}'s sky.",
        Axis("Right ascension (h)", limits=(24, 0)),
        Axis("Declination (°)", limits=(-90, 90)),
        [
            Rule(y=edges, tabulated=False),
            *_markers(found, picked, lambda p: (p.ra_deg and p.ra_deg / 15, p.dec_deg)),
        ],
    )


def orbits_chart(found: TargetList, picked: str = "") -> Chart:
    """Return the targets by orbital period and eccentricity."""
    return Chart(
        "Their orbits",
        "Orbits with no measured eccentricity lie at 10⁻⁷.",
        Axis(ORBITAL_PERIOD.title, log=True),
        Axis(ECCENTRICITY.title, log=True, limits=(_ROUNDEST / 4, 4)),
        _markers(found, picked, lambda p: (p.pb_days, max(p.ecc, _ROUNDEST))),
    )


def masses_chart(found: TargetList) -> Chart:
    """Return the most masses that can be expected of each amount of telescope time."""
    above_mp, hours = found.request.above_mp, found.request.hours
    expected = found.expected_masses if found.expected_above is None else found.expected_above
    counted = f"masses above {above_mp:g} M☉" if above_mp else "new masses"
    return Chart(
        f"{counted[0].upper()}{counted[1:]} against hours",
        f"{figures(hours, 3)} hours give {number_text(expected)}, and "
        f"{figures(found.curve_hours[-1], 3)} give {number_text(found.curve_masses[-1])}.",
        Axis(_HOURS, limits=(0, None)),
        Axis(f"Expected {counted}", limits=(0, None)),
        [
            Line(found.curve_hours, found.curve_masses, label="Best division"),
            Points([hours], [expected], size=10, colour=Colour.INK, label="Your hours"),
        ],
    )


def chance_chart(target: Target) -> Chart:
    """Return one target's chance of a mass against its own hours."""
    prospect = target.prospect
    hours = [prospect.hours_of(each) for each in EPOCH_MINUTES[: len(prospect.chances)]]
    share = ([target.hours], [target.chance]) if target.hours else ([], [])
    return Chart(
        f"The chance for {target.name}",
        f"The curve ends at its longest epochs, of {prospect.longest_minutes} min.",
        Axis(_HOURS, log=True),
        Axis("Chance of a mass", limits=(0, 1.04), percent=True),
        [
            Line(hours, prospect.chances, label="Chance"),
            Points(*share, size=10, colour=Colour.INK, label="Its hours"),
        ],
    )


def _markers(found: TargetList, picked: str, place: Place) -> list[Layer]:
    groups: dict[str, list[Target]] = {label: [] for label in _STYLES}
    for each in found.targets:
        without_hours = "Has a mass" if each.prospect.barred == "weighed" else "No hours"
        groups["Gets hours" if each.hours else without_hours].append(each)
    layers: list[Layer] = [
        Points(*_places(group, place), label=label, details=_details(group), **_STYLES[label])
        for label, group in groups.items()
    ]
    x, y = _places([each for each in found.targets if each.name == picked], place)
    return [*layers, Points(x, y, size=16, hollow=True, colour=Colour.INK, tabulated=False)]


def _places(targets: Sequence[Target], place: Place) -> tuple[np.ndarray, np.ndarray]:
    x, y = np.array([place(each.prospect.pulsar) for each in targets], float).reshape(-1, 2).T
    return x, y


def _details(targets: Sequence[Target]) -> dict[str, list]:
    return {
        NAME_DETAIL: [each.name for each in targets],
        "Hours": [each.hours for each in targets],
        "Chance of a new mass": [each.chance for each in targets],
    }
