"""The pulsars of a fit, reduced to what the likelihood needs.

Eccentricity and periods are known exactly. Each pulsar's mass samples are shared out between the
nodes of one grid, so that ∫ p(d|m) p(m|Λ) dm is a short sum over the cells that it occupies.
"""

import hashlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from psrdash.errors import InputError
from psrdash.population.model.library import MODELS
from psrdash.population.model.mixtures import AXES, MASSES, Floats

Table = TypeVar("Table")

MAX_PULSARS = 2000
MIN_PULSARS = 3
MASS_STEP = 0.01
MASS_GRIDS = {
    name: np.linspace(axis.low, axis.high, round((axis.high - axis.low) / MASS_STEP) + 1)
    for name, axis in AXES.items()
    if name in MASSES
}
CELL = np.dtype([("pulsar", "i2"), ("mp", "i2"), ("mc", "i2"), ("weight", "f4")])
BINARY_FIELDS = ("mp", "mc", "incl_deg", "ecc", "pb_days", "ps_s")
QUANTILE_LEVELS = (np.arange(200) + 0.5) / 200


@dataclass(frozen=True, eq=False)
class Sample:
    """Pulsars ready to be fitted.

    Attributes:
        cells: each pulsar's posterior weight, under a flat prior, at nodes of `MASS_GRIDS`.
        mp_quantiles: its mass at `QUANTILE_LEVELS`, which keeps what the grid is too coarse for.
        exact: eccentricity and log periods by quantity; empty for a model without orbits.
        fingerprint: the same for two samples that were made from the same measurements.
        notes: what was changed or left out on the way, in sentences.
        parts: for a sample that several surveys made, the number of each pulsar's, from 0.
        binaries: each of `BINARY_FIELDS` at its best value, or NaN; empty if a file lacks them.
    """

    names: tuple[str, ...] = field(repr=False)
    cells: NDArray[np.void] = field(repr=False)
    mp_quantiles: Floats = field(repr=False)
    exact: Mapping[str, Floats] = field(repr=False)
    fingerprint: str
    notes: tuple[str, ...] = ()
    parts: tuple[int, ...] = field(default=(), repr=False)
    binaries: Mapping[str, Floats] = field(default_factory=dict, repr=False)

    @classmethod
    def of(
        cls,
        masses: Mapping[str, tuple[Floats, Floats]],
        exact: Mapping[str, Floats],
        fingerprint: str,
        notes: Sequence[str] = (),
    ) -> "Sample":
        """Reduce equal-weight draws of (mp, mc), given by pulsar."""
        cells = [_cells(pulsar, mp, mc) for pulsar, (mp, mc) in enumerate(masses.values())]
        quantiles = np.array([np.quantile(mp, QUANTILE_LEVELS) for mp, _ in masses.values()])
        return cls(tuple(masses), np.concatenate(cells), quantiles, exact, fingerprint, (*notes,))

    def __len__(self) -> int:
        return len(self.names)

    @property
    def model(self) -> str:
        """The first of the models that these data suit."""
        return next(name for name, each in MODELS.items() if each.has_orbits == bool(self.exact))

    @cached_property
    def rows_by_part(self) -> list[slice | NDArray[np.intp]]:
        """The pulsars of each part, which has a selection of its own."""
        if not self.parts:
            return [slice(None)]
        return [np.flatnonzero(np.equal(self.parts, k)) for k in range(max(self.parts) + 1)]

    @property
    def surveyed(self) -> int:
        """How many pulsars the first part has, to which a fit's own selection applies."""
        return self.parts.count(0) if self.parts else len(self)

    def selections(self, table: Table) -> tuple[Table | None, ...]:
        """Return a survey's selection for the first part, and none for any other."""
        return table, *(None for _ in self.rows_by_part[1:])

    def followed_by(self, other: "Sample") -> "Sample":
        """Return this sample with another, all of which is one more part."""
        cells = other.cells.copy()
        cells["pulsar"] += len(self)
        return Sample(
            self.names + other.names,
            np.concatenate([self.cells, cells]),
            np.concatenate([self.mp_quantiles, other.mp_quantiles]),
            {name: np.append(values, other.exact[name]) for name, values in self.exact.items()},
            digest([self.fingerprint, other.fingerprint]),
            parts=(self.parts or (0,) * len(self)) + (len(self.rows_by_part),) * len(other),
        )

    def mass_weights(self, quantity: str, cell_weights: Floats | None = None) -> Floats:
        """Return the posteriors of one mass, shape (pulsar, node), maybe from other weights."""
        weights = np.zeros((len(self), len(MASS_GRIDS[quantity])))
        places = self.cells["pulsar"], self.cells[quantity]
        np.add.at(weights, places, self.cells["weight"] if cell_weights is None else cell_weights)
        return weights / weights.sum(axis=1, keepdims=True)


def without_companion(mp: Floats) -> tuple[Floats, Floats]:
    """Return a pulsar's masses beside a companion that the mass-only model ignores."""
    return mp, np.full_like(mp, AXES["mc"].low)


def check_count(count: int, notes: Sequence[str] = ()) -> None:
    """Refuse too few pulsars, or too many."""
    if not MIN_PULSARS <= count <= MAX_PULSARS:
        limits = f"A fit takes from {MIN_PULSARS} to {MAX_PULSARS:,} pulsars"
        raise InputError(" ".join([f"{limits}, and this one has {count:,}.", *notes]))


def digest(numbers: object) -> str:
    """Return a fingerprint of plain Python values."""
    return hashlib.sha256(repr(numbers).encode()).hexdigest()[:16]


def _cells(pulsar: int, mp: Floats, mc: Floats) -> NDArray[np.void]:
    """Share each draw between its four nearest nodes, which keeps the mean of both masses."""
    inside = AXES["mp"].holds(mp) & AXES["mc"].holds(mc)
    rows, row_shares = _neighbours(MASS_GRIDS["mp"], mp[inside])
    columns, column_shares = _neighbours(MASS_GRIDS["mc"], mc[inside])
    shape = len(MASS_GRIDS["mp"]), len(MASS_GRIDS["mc"])
    nodes = rows[:, None] * shape[1] + columns[None, :]
    shares = row_shares[:, None] * column_shares[None, :] / len(mp)
    weights = np.bincount(nodes.ravel(), shares.ravel(), math.prod(shape))
    occupied = np.flatnonzero(weights > 1e-9)
    cells = np.empty(len(occupied), CELL)
    cells["pulsar"], cells["weight"] = pulsar, weights[occupied]
    cells["mp"], cells["mc"] = np.unravel_index(occupied, shape)
    return cells


def _neighbours(grid: Floats, x: Floats) -> tuple[NDArray[np.intp], Floats]:
    position = (np.asarray(x, dtype=float) - grid[0]) / MASS_STEP
    left = np.clip(position.astype(np.intp), 0, len(grid) - 2)
    return np.stack([left, left + 1]), np.stack([left + 1 - position, position - left])
