"""A user's own population, as it is and as a survey would see it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from psrdash.errors import InputError
from psrdash.progress import Progress, silent
from psrdash.results import FromText, Result
from psrdash.selection.axes import BinnedAxis, Orbits, axis_named
from psrdash.selection.estimates import quantile
from psrdash.selection.evaluate import Evaluation, evaluate_selection
from psrdash.selection.packing import RANGES, SMALLEST_ECC, Floats
from psrdash.values.binary import Binary
from psrdash.values.method import PUBLISHED, Method
from psrdash.values.specs import specs
from psrdash.values.survey import PAPER_SURVEY, Survey
from psrdash.values.units import table_of

_BINS = 30
# What stands in for a value that a synthesis code does not give: the words, and the draw.
_STAND_INS: dict[str, tuple[str, Callable[[Floats], Floats]]] = {
    "incl_deg": ("drawn at random on the sky", lambda u: np.degrees(np.arccos(u))),
    "ecc": ("taken as 0", np.zeros_like),
    "omega_deg": ("drawn at random", lambda u: 360 * u),
    "phase": ("drawn at random", lambda u: u),
    "ps_s": (
        "drawn log-uniformly from 1 ms to 5 s, as in the paper",
        lambda u: 10 ** np.interp(u, (0, 1), RANGES["log10_ps"]),
    ),
}


@dataclass(frozen=True)
class SyntheticPopulation(Result):
    """Complete binaries with their weights, and notes on whatever was assumed or left out.

    Attributes:
        flux_ujy: each binary's own flux density, or NaN where it is the survey's.
        labels: columns that identify a row to its owner, such as its line and name.
        left_out: the number of rows that could not be used.
    """

    orbits: Orbits = field(repr=False)
    weights: Floats = field(repr=False)
    flux_ujy: Floats = field(repr=False)
    labels: Mapping[str, NDArray[np.generic]] = field(repr=False)
    notes: tuple[str, ...]
    left_out: int = 0

    @property
    def size(self) -> int:
        """The number of binaries."""
        return self.weights.size

    def share(self, passing: NDArray[np.bool_] | Floats) -> float:
        """Return the weighted share of the binaries that are marked, or their mean chance."""
        return float(np.average(passing, weights=self.weights))

    def evaluate(
        self,
        survey: Survey = PAPER_SURVEY,
        method: Method | str = PUBLISHED,
        progress: Progress = silent,
    ) -> Evaluation:
        """Put every binary through both stages."""
        return evaluate_selection(self.orbits, survey, method, self.flux_ujy, progress)

    def summary(self, fates: Evaluation, name: str = "your table") -> str:
        """Return what a survey makes of the population, in a sentence."""
        return FromText("selection:population_summary").func(self, fates, name)

    def to_table(self) -> Any:
        """Return a row for each binary, with the values that were assumed for it."""
        inputs = {"weight": self.weights, "flux_ujy": self.flux_ujy}
        return table_of({**self.labels, **self.orbits, **inputs})


@dataclass(frozen=True)
class Distributions(Result):
    """The share of all, of the found and of the selected binaries in each bin; each sums to 1.

    A stage that nothing passes is all zeros. The edges, and the medians of all and of the
    selected binaries, are in the axis's variable.
    """

    axis: BinnedAxis
    edges: Floats
    intrinsic: Floats
    detected: Floats
    selected: Floats
    medians: tuple[float, float]

    sentence = FromText("selection:medians_sentence")

    def to_table(self) -> Any:
        """Return a row for each bin: its ends, in the quantity's own unit, and the three shares."""
        edges, unit = self.axis.physical(self.edges), self.axis.quantity.unit
        shares = {name: getattr(self, name) for name in ("intrinsic", "detected", "selected")}
        return table_of({"low": edges[:-1], "high": edges[1:], **shares}, low=unit, high=unit)


def complete_orbits(columns: Orbits, seed: int = 0) -> tuple[dict[str, Floats], list[str]]:
    """Return binaries whose absent columns and NaN are filled in, and a note on each kind."""
    if missing := [name for name in specs(Binary) if name not in {*columns, *_STAND_INS}]:
        raise InputError(f"The binaries lack {', '.join(missing)}, which cannot be assumed.")
    size, rng = len(columns["mp"]), np.random.default_rng(seed)
    orbits = {name: np.array(columns.get(name, np.full(size, np.nan))) for name in specs(Binary)}
    notes = []
    for name, (how, draw) in _STAND_INS.items():
        gaps, stand_ins = np.isnan(orbits[name]), draw(rng.random(size))
        if gaps.any():
            orbits[name][gaps] = stand_ins[gaps]
            where = "" if gaps.all() else f" in {gaps.sum():,} of the rows"
            notes.append(f"{specs(Binary)[name].label} is not given{where}, and is {how}.")
    return orbits, notes


def distributions(
    population: SyntheticPopulation, evaluation: Evaluation, axis_name: str
) -> Distributions:
    """Return the intrinsic and the observed distributions, over the range of the data."""
    axis = axis_named(axis_name)
    values = axis.of_orbits(population.orbits)
    if axis.field in {"ecc", "mass_function"} and axis.log:
        values = np.maximum(values, np.log10(SMALLEST_ECC))  # either may be exactly 0
    spread = (values.min(), values.max())
    limits = spread if np.ptp(spread) > 1e-9 else (spread[0] - 0.05, spread[0] + 0.05)

    def shares(weights: Floats) -> Floats:
        counts, _ = np.histogram(values, _BINS, limits, weights=weights)
        return counts / (counts.sum() or 1.0)

    everything = population.weights
    found, selected = (everything * chance for chance in evaluation.chances)
    medians = quantile(values, everything, 0.5), quantile(values, selected, 0.5)
    edges = np.linspace(*limits, _BINS + 1)
    return Distributions(axis, edges, shares(everything), shares(found), shares(selected), medians)
