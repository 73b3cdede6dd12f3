"""What gets through a survey: in all, against one property, or over two."""

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce, wraps
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from psrdash.errors import InputError
from psrdash.results import FromText, Result
from psrdash.selection import estimates
from psrdash.selection.axes import FIELDS, BinnedAxis, axis_named
from psrdash.selection.catalog import Catalog
from psrdash.selection.draw import Weights
from psrdash.selection.estimates import MonteCarloValue
from psrdash.selection.packing import COHERENCE, Floats
from psrdash.selection.ranges import Ranges, check_ranges
from psrdash.selection.rescale import Verdicts, coherence_codes, log10_mass_errors, verdicts
from psrdash.selection.tally import Cells, Levels, levels_of, moment_sums, weight_sums
from psrdash.values.method import PUBLISHED, Method
from psrdash.values.specs import Choice
from psrdash.values.survey import PAPER_SURVEY, Survey
from psrdash.values.units import in_unit, table_of

Kept = TypeVar("Kept")

STATISTIC = Choice(
    "Colour by",
    "Found: the search detects it. Measured: timing gives its mass. Selected: both. Coherence is "
    "the part of the signal that the orbit leaves. The mass error is that of the found.",
    {
        "selected": "Selected",
        "detected": "Found",
        "measurable": "Measured, if found",
        "coherence": "Mean coherence",
        "mass_error": "Median mass error",
    },
)

# A system's fate is 0 if it is missed, 1 if it is only found, and 2 if it is measured too.
FATES = ("missed", "unmeasured", "selected")
_FATES = len(FATES)
_ALL, _FOUND, _MEASURED = np.triu(np.ones((_FATES, _FATES)))
FRACTIONS = {
    "detected": (_FOUND, _ALL),
    "measurable": (_MEASURED, _FOUND),
    "selected": (_MEASURED, _ALL),
}
# Levels of log10 σ(mp)/mp, between which a median is interpolated.
_ERROR_LEVELS, _LOWEST_ERROR, _ERROR_STEP = 255, -10.0, 0.075


@dataclass(frozen=True)
class Fractions(Result):
    """The shares of all systems that are found and selected, and of the found that are measured."""

    axes: tuple[BinnedAxis, ...]
    detected: MonteCarloValue
    measurable: MonteCarloValue
    selected: MonteCarloValue

    def to_table(self) -> Any:
        """Return a row for each bin: its centre, and each share with its Monte Carlo error."""
        return _table_of_bins(self.axes, {name: getattr(self, name) for name in FRACTIONS})


@dataclass(frozen=True)
class Binned(Result):
    """One statistic in the bins of up to two axes. Mass errors are given as log10 σ(mp)/mp."""

    axes: tuple[BinnedAxis, ...]
    statistic: str
    estimate: MonteCarloValue

    @property
    def column(self) -> str:
        """The name that tables and files give to the values."""
        return "log10_mass_error" if self.statistic == "mass_error" else self.statistic

    def to_table(self) -> Any:
        """Return a row for each bin: its centre, the value and its Monte Carlo error."""
        return _table_of_bins(self.axes, {self.column: self.estimate})


def _table_of_bins(axes: tuple[BinnedAxis, ...], values: dict[str, MonteCarloValue]) -> Any:
    centres = np.meshgrid(*(axis.centres for axis in axes), indexing="ij")
    columns = {axis.name: grid.ravel() for axis, grid in zip(axes, centres, strict=True)}
    for name, estimate in values.items():
        columns |= {name: np.ravel(estimate.value), f"{name}_error": np.ravel(estimate.error)}
    return table_of(columns, **{axis.name: axis.variable_unit for axis in axes})


def _once(method: Callable[..., Kept]) -> Callable[..., Kept]:
    """Keep a method's results on its `Selection`, which `functools.cache` would keep alive."""

    @wraps(method)
    def remembering(selection: "Selection", *arguments: Hashable) -> Kept:
        key = method, arguments
        if key not in selection._known:
            selection._known[key] = method(selection, *arguments)
        return selection._known[key]

    return remembering


@dataclass(frozen=True, eq=False)
class Selection(Result):
    """Which share of a population does a survey find, and then weigh?

    A share is Σ w·passes / Σ w over the catalog's systems, which are judged as in
    `evaluate_selection`. `fractions` and `binned` give it with its Monte Carlo error. Under
    `realistic`, shares are of the pulsars that are bright enough for the search (see `Realism`).

    Args:
        catalog: the simulated systems, from `load_catalog` or `resimulate`.
        survey: the search and the timing; by default, the paper's.
        method: "published", "refined" or "realistic", or a `Method`.
        weights: a pure number for each system; by default, the paper's distribution.
        ranges: (low, high) of the systems to keep, by field of `Binary`, as quantities or in the
            field's unit. None is an open end. A result against an axis ignores that axis's own
            range, which would only blank some of its bins.
        population: what the weights stand for, in the words that files record.

    Example:
        >>> import astropy.units as u, psrdash
        >>> fast = psrdash.Selection(psrdash.load_catalog(), ranges={"ps_s": (None, 30 * u.ms)})
        >>> print(f"{fast.kept_share():.0%} kept, {fast.fractions().selected.value:.0%} selected")
        40% kept, 61% selected
    """

    catalog: Catalog
    survey: Survey = PAPER_SURVEY
    method: Method = PUBLISHED
    weights: Weights | None = field(default=None, repr=False)
    ranges: Ranges = field(default_factory=dict)
    population: str = "the caller's weights"
    _known: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    sentence = FromText("selection:verdict")

    def __post_init__(self) -> None:
        object.__setattr__(self, "method", Method.named(self.method))
        object.__setattr__(self, "ranges", check_ranges(self.ranges))
        if self.weights is not None:
            object.__setattr__(self, "weights", _checked(self.weights, self.catalog.size))

    @property
    def weighting(self) -> str:
        """The population that the systems stand for, in words."""
        return "the paper's simulated distribution" if self.weights is None else self.population

    @cached_property
    def verdicts(self) -> Verdicts:
        """Every system's verdicts, whatever the ranges."""
        return verdicts(self.catalog, self.survey, self.method)

    @cached_property
    def fates(self) -> Levels:
        """How many of the two stages each system passes."""
        return self.verdicts.detected.view(np.uint8) + self.verdicts.selected.view(np.uint8)

    def within(self, ranges: Ranges) -> "Selection":
        """Return the same verdicts with more ranges, each in place of any on the same quantity."""
        if not ranges:
            return self
        narrower = replace(self, ranges={**self.ranges, **ranges})
        vars(narrower).update(verdicts=self.verdicts, fates=self.fates)  # already worked out
        return narrower

    def kept_weights(self, ignoring: Iterable[BinnedAxis] = ()) -> Weights:
        """Return the weights, with zero for the systems outside the ranges."""
        return self._weights_inside(frozenset(self.ranges) - {axis.field for axis in ignoring})

    def kept_share(self) -> float:
        """Return the share of the whole population that lies inside the ranges."""
        everything = self.kept_weights(ignoring=FIELDS.values()).sum(dtype=float)
        return float(self.weight_by_fate().sum() / everything) if self.ranges else 1.0

    def weight_by_fate(self) -> Floats:
        """Return the weight inside the ranges that meets each of `FATES`."""
        return self._fate_sums(())[:, 0]

    def fractions(self, *axis_names: str | BinnedAxis) -> Fractions:
        """Return the three fractions: in all, or in the bins of one or two axes."""
        axes = _axes(axis_names)
        sums = self._fate_sums(axes)
        return Fractions(
            axes, **{name: estimates.fraction(sums, *marks) for name, marks in FRACTIONS.items()}
        )

    def to_table(self) -> Any:
        """Return the overall fractions. `fractions(...).to_table()` gives them by bin."""
        return self.fractions().to_table()

    def binned(self, statistic: str, *axis_names: str | BinnedAxis) -> Binned:
        """Return one of the options of `STATISTIC`, in the bins of up to two axes."""
        statistic, axes = STATISTIC.check(statistic), _axes(axis_names)
        if statistic in FRACTIONS:
            estimate = estimates.fraction(self._fate_sums(axes), *FRACTIONS[statistic])
        elif statistic == "coherence":
            estimate = self._mean_coherence(axes)
        else:
            estimate = self._median_error(axes)
        return Binned(axes, statistic, estimate)

    def change_to(
        self, other: "Selection", statistic: str, *axis_names: str | BinnedAxis
    ) -> Binned:
        """Return another survey's statistic minus this one's, over the same systems."""
        statistic, axes = STATISTIC.check(statistic), _axes(axis_names)
        if not self._has_systems_of(other):
            raise InputError(
                "Two surveys are compared on the same systems: give both selections the same "
                "catalog, weights and ranges."
            )
        if statistic in FRACTIONS:
            sums = self._pair_sums(other, axes)
            change = estimates.change_of_fraction(sums, *FRACTIONS[statistic])
        else:
            first, second = (one.binned(statistic, *axes).estimate for one in (self, other))
            change = estimates.difference(first, second)
        return Binned(axes, statistic, change)

    def _has_systems_of(self, other: "Selection") -> bool:
        mine, theirs = (
            (one.catalog.size, one.catalog.recipe.seed, one.ranges) for one in (self, other)
        )
        return mine == theirs and (
            self.weights is other.weights or np.array_equal(self._weights, other._weights)
        )

    @cached_property
    def _weights(self) -> Weights:
        return self.catalog.weights if self.weights is None else self.weights

    @_once
    def _inside(self, name: str) -> NDArray[np.bool_]:
        return FIELDS[name].inside(self.catalog, *self.ranges[name])

    @_once
    def _weights_inside(self, names: frozenset[str]) -> Weights:
        if not names:
            return self._weights
        return self._weights * reduce(np.logical_and, map(self._inside, names))

    @_once
    def _fate_sums(self, axes: tuple[BinnedAxis, ...]) -> Floats:
        return self._sums(axes, self.fates, _FATES)

    @_once
    def _pair_sums(self, other: "Selection", axes: tuple[BinnedAxis, ...]) -> Floats:
        return self._sums(axes, self.fates * np.uint8(_FATES) + other.fates, _FATES**2)

    @_once
    def _mean_coherence(self, axes: tuple[BinnedAxis, ...]) -> MonteCarloValue:
        cells, shape = self._cells(axes)
        codes = coherence_codes(self.catalog, self.survey, self.method)
        moments = moment_sums(cells, math.prod(shape), codes, self.kept_weights(axes))
        return estimates.mean(moments.reshape(*shape, -1), COHERENCE.step)

    @_once
    def _median_error(self, axes: tuple[BinnedAxis, ...]) -> MonteCarloValue:
        errors = log10_mass_errors(self.catalog, self.survey, self.method)
        levels = levels_of(
            errors, _LOWEST_ERROR, _ERROR_STEP, _ERROR_LEVELS, self.verdicts.detected
        )
        sums = self._sums(axes, levels, _ERROR_LEVELS + 1)[..., :_ERROR_LEVELS, :]
        return estimates.median(sums, _LOWEST_ERROR, _ERROR_STEP)

    def _sums(self, axes: tuple[BinnedAxis, ...], levels: Levels, count: int) -> Floats:
        cells, shape = self._cells(axes)
        sums = weight_sums(cells, math.prod(shape), levels, count, self.kept_weights(axes))
        return sums.reshape(*shape, count, 2)

    def _cells(self, axes: tuple[BinnedAxis, ...]) -> tuple[Cells, tuple[int, ...]]:
        """Return each system's cell in the flattened grid, and the grid's shape."""
        bins = [axis.bins_of(self.catalog) for axis in axes] or [np.zeros(self.catalog.size, "u1")]
        cells = bins[0] if len(bins) == 1 else np.uint16(axes[1].bins) * bins[0] + bins[1]
        return cells, tuple(axis.bins for axis in axes)


def _axes(names: tuple[str | BinnedAxis, ...]) -> tuple[BinnedAxis, ...]:
    if len(names) > 2:
        raise InputError(f"Selection is binned over at most two axes, not {len(names)}.")
    return tuple(map(axis_named, names))


def _checked(weights: ArrayLike, size: int) -> Weights:
    singles = np.asarray(in_unit(weights, "", "Each weight"), np.float32)
    if singles.shape != (size,) or not (singles.min() >= 0 and 0 < singles.max() < np.inf):
        raise InputError(
            f"Give a weight for each of the {size:,} systems: finite, not negative, and not all 0."
        )
    return singles
