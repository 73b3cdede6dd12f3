"""A catalog simulated again for a new survey: roughly at once, and then in full.

A catalog's first rows are a catalog too, so a rough answer is simply a short one. The columns
that have been simulated so far lie in one cache, which all visitors share.
"""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from psrdash.datasets.catalog import load_catalog
from psrdash.progress import Progress
from psrdash.selection.catalog import Catalog
from psrdash.selection.packing import COORDINATES, Codes
from psrdash.selection.rescale import missing_columns, simulation_key
from psrdash.selection.simulate import NOT_BEGUN, Columns, growing_columns, rows_in, with_columns
from psrdash.values.method import Method
from psrdash.values.survey import Survey

MAX_RESIMULATED_SYSTEMS = 2**20  # of a larger catalog, only so many are simulated again
CACHE_BYTES = 64 * 2**20
_SKETCH_S = 1.0
_GROWTH_BETWEEN_PREVIEWS = 2


class ColumnCache:
    """The longest known beginning of each column. Those unused for longest make room."""

    def __init__(self, max_bytes: int) -> None:
        self._max_bytes = max_bytes
        self._columns: OrderedDict[Hashable, Codes] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Codes:
        """Return as much of a column as is known, which may be nothing."""
        with self._lock:
            if key not in self._columns:
                return NOT_BEGUN
            self._columns.move_to_end(key)
            return self._columns[key]

    def put(self, key: Hashable, codes: Codes) -> None:
        """Keep a copy of a column, unless more of it is known already."""
        with self._lock:
            if len(codes) > len(self._columns.get(key, NOT_BEGUN)):
                self._columns[key] = codes.copy()
                self._columns[key].flags.writeable = False
                self._columns.move_to_end(key)
            while sum(column.nbytes for column in self._columns.values()) > self._max_bytes:
                self._columns.popitem(last=False)


_CACHE = ColumnCache(CACHE_BYTES)


@dataclass(frozen=True)
class Simulation:
    """A catalog's file, or None for the shipped one, as a survey and a method need it."""

    catalog_path: Path | None
    survey: Survey
    method: Method

    @property
    def key(self) -> Hashable:
        """The same for any two surveys that rescaling turns into each other."""
        return tuple(simulation_key(self.survey, self.method).items())

    @property
    def full_size(self) -> int:
        """The number of systems that `so_far` reaches in the end."""
        return self._systems().size

    def so_far(self) -> Catalog | None:
        """Return the systems that can answer for this survey by now, if any can."""
        systems, begun = self._systems(), self._begun()
        if not begun:
            return systems
        return with_columns(systems, self.survey, self.method, begun) if rows_in(begun) else None

    def finished(self) -> Catalog | None:
        """Return the catalog, if nothing is left to simulate."""
        catalog = self.so_far()
        return catalog if catalog and catalog.size == self.full_size else None

    def sketch(self) -> bool:
        """Simulate for about a second if `so_far` has no answer, and return whether it did so."""
        if self.so_far() is not None:
            return False
        deadline, systems = time.monotonic() + _SKETCH_S, self._systems()
        for columns in growing_columns(systems, self.survey, self.method, self._begun()):
            if time.monotonic() > deadline or rows_in(columns) == systems.size:
                self.keep(columns)
                break
        return True

    def remainder(self) -> Callable[[Progress], Columns]:
        """Return the work that finishes the simulation from here. Its results go to `keep`."""
        systems = self._systems()
        coordinates = Catalog(systems.recipe, {name: systems.codes[name] for name in COORDINATES})
        return partial(_finish, coordinates, self.survey, self.method, self._begun())

    def keep(self, columns: Columns) -> None:
        """Put newly simulated columns at everyone's disposal."""
        for name, codes in columns.items():
            _CACHE.put(self._cache_key(name), codes)

    def _systems(self) -> Catalog:
        catalog = load_catalog(self.catalog_path)
        return catalog.head(MAX_RESIMULATED_SYSTEMS) if self._missing() else catalog

    def _missing(self) -> list[str]:
        return missing_columns(load_catalog(self.catalog_path), self.survey, self.method)

    def _begun(self) -> Columns:
        size = self.full_size
        return {name: _CACHE.get(self._cache_key(name))[:size] for name in self._missing()}

    def _cache_key(self, column: str) -> Hashable:
        seed = load_catalog(self.catalog_path).recipe.seed  # which alone fixes the systems
        return seed, column, simulation_key(self.survey, self.method)[column]


@dataclass(frozen=True)
class QueuedRemainder:
    """A simulation's remainder as it stands when a worker takes it up, not when it was queued.

    So a class that opens one link simulates its survey once, and not once for each student.
    """

    simulation: Simulation

    def __call__(self, progress: Progress) -> Columns:
        return self.simulation.remainder()(progress)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial, (self.simulation.remainder(),)


def _finish(
    systems: Catalog, survey: Survey, method: Method, begun: Columns, progress: Progress
) -> Columns:
    """Return the whole columns, and send their beginnings ahead as previews."""
    columns, shown = begun, rows_in(begun)
    for columns in growing_columns(systems, survey, method, begun):
        done, preview = rows_in(columns), None
        if _GROWTH_BETWEEN_PREVIEWS * shown <= done < systems.size:
            shown, preview = done, columns
        progress(done / systems.size, f"{done:,} of {systems.size:,} systems", preview)
    return columns
