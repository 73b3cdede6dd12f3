"""Simulated binaries with the causes of their fate: coherence, and mass error per TOA error."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from psrdash.errors import InputError
from psrdash.results import Result
from psrdash.selection.draw import Weights, paper_weights
from psrdash.selection.packing import (
    COORDINATES,
    Codes,
    Floats,
    coherence_column,
    error_column,
    packing_of,
)
from psrdash.values.binary import Binary
from psrdash.values.campaign import ENGINE
from psrdash.values.specs import Choice, Number, Validated, described, specs
from psrdash.values.survey import SEARCH_ORDERS, Survey
from psrdash.values.units import table_of

MAX_SYSTEMS = 100_000_000
# The survey's settings that each stage was simulated under. Every other setting rescales.
SEARCH_SETTINGS = ("t_int_s", "harmonic")
TIMING_SETTINGS = ("epochs", "years")

SEED = Number(
    "Seed",
    "",
    "Number that fixes the draw: the same seed gives the same systems.",
    limits=(0, 2**32 - 1),
    integer=True,
    flag="--seed",
)
SEARCHES = Choice(
    "Searches",
    "Which search types the catalog holds coherence factors for.",
    {"all": "All three", "acceleration": "Acceleration only"},
    flag="--search",
)

Rows = slice | NDArray[np.intp] | NDArray[np.bool_]

# Quantities that follow from one coordinate: the coordinate, and how.
_DERIVED: dict[str, tuple[str, Callable[[Floats], Floats]]] = {
    "incl_deg": ("cos_incl", lambda cosine: np.degrees(np.arccos(cosine))),
    "ecc": ("log10_ecc", lambda log10: 10**log10),
    "pb_days": ("log10_pb", lambda log10: 10**log10),
    "ps_s": ("log10_ps", lambda log10: 10**log10),
}


@cache
def code_values(name: str) -> tuple[str, Floats]:
    """Return the column from which a quantity follows, and its value at each of that's codes."""
    if name not in _DERIVED:
        return name, packing_of(name).values
    column, convert = _DERIVED[name]
    return column, convert(COORDINATES[column].values)


@dataclass(frozen=True)
class Recipe(Validated):
    """Everything that fixes a catalog's values, whatever its size."""

    survey: Survey = field(default_factory=Survey)
    seed: int = described(0, SEED)
    search: str = described("all", SEARCHES)
    engine: str = described("fast", ENGINE)

    @property
    def orders(self) -> tuple[int, ...]:
        """The orders of the searches that are simulated."""
        everything = tuple(SEARCH_ORDERS.values())
        return everything if self.search == "all" else (SEARCH_ORDERS[self.search],)

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the coordinates and of the results, under both methods."""
        both = (False, True)
        coherences = [coherence_column(order, refined) for refined in both for order in self.orders]
        return (*COORDINATES, *coherences, *map(error_column, both))


@dataclass(frozen=True, eq=False)
class Catalog(Result):
    """Rows of packed systems. Its first n rows are themselves a catalog, only a rougher one."""

    recipe: Recipe
    codes: Mapping[str, Codes] = field(repr=False)
    # The catalog whose first systems these are, which keeps what follows from the coordinates.
    whole: "Catalog | None" = field(default=None, repr=False)
    _memo: dict[Hashable, NDArray[Any]] = field(default_factory=dict, init=False, repr=False)

    @property
    def size(self) -> int:
        """The number of systems."""
        return len(self.codes["mp"])

    @property
    def weights(self) -> Weights:
        """How many systems of the paper's distribution each row stands for; the mean is 1."""
        return self.remembered("weights", lambda whole: paper_weights(whole.codes))

    def remembered(
        self, key: Hashable, compute: Callable[["Catalog"], NDArray[Any]]
    ) -> NDArray[Any]:
        """Return a read-only array that depends on the coordinates alone, computing it once."""
        whole = self.whole or self
        if key not in whole._memo:
            array = compute(whole)
            array.flags.writeable = False
            whole._memo[key] = array
        return whole._memo[key][: self.size]

    def values(self, name: str, rows: Rows = slice(None)) -> Floats:
        """Return a column unpacked, or `incl_deg`, `ecc`, `pb_days` or `ps_s`."""
        column, values = code_values(name)
        if column not in self.codes:
            known = ", ".join([*self.codes, *_DERIVED])
            raise InputError(f"The catalog has no column {name}. It has {known}.")
        return values[self.codes[column][rows]]

    def orbits(self, rows: Rows = slice(None)) -> dict[str, Floats]:
        """Return the systems as arrays named like the fields of `Binary`."""
        return {name: self.values(name, rows) for name in specs(Binary)}

    def binary(self, row: int) -> Binary:
        """Return one system."""
        return Binary(**{name: one[0] for name, one in self.orbits(np.array([row])).items()})

    def head(self, size: int) -> "Catalog":
        """Return the first rows, without copying them."""
        if size >= self.size:
            return self
        codes = {name: column[:size] for name, column in self.codes.items()}
        return Catalog(self.recipe, codes, self.whole or self)

    def to_table(self) -> Any:
        """Return a row for each system: its orbit, its weight and what was simulated for it."""
        simulated = {name: self.values(name) for name in self.codes if name not in COORDINATES}
        return table_of(self.orbits() | {"weight": self.weights} | simulated)

    def __reduce__(self) -> tuple[Any, ...]:
        return Catalog, (self.recipe, dict(self.codes))  # the rest is quicker to redo than to send
