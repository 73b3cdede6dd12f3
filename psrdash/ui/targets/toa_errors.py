"""A visitor's measured TOA errors: a table for each telescope, in their workspace."""

import functools
from collections.abc import Callable, Collection, Mapping

from psrdash.io.tables.toa_errors import read_toa_errors, toa_errors_csv
from psrdash.pulsars.names import name_key
from psrdash.ui.kit.visitor import Visitor

SECTION = "measured TOA errors"


class MeasuredErrors:
    """Reads and changes the tables. An error holds for one telescope only."""

    def __init__(self, visitor: Visitor) -> None:
        self._workspace = visitor.workspace
        self._read = functools.lru_cache(maxsize=2)(read_toa_errors)

    def follow(self, callback: Callable[[], object]) -> None:
        """Call back whenever any telescope's errors change."""
        self._workspace.follow(SECTION, callback)

    def at(self, telescope: str) -> Mapping[str, float]:
        """Return the errors in one hour, by name."""
        content = self._workspace.files(SECTION).get(f"{telescope}.csv")
        return self._read(content).hourly_us if content else {}

    def change(
        self, telescope: str, added: Mapping[str, float], removed: Collection[str] = ()
    ) -> None:
        """Drop some errors, and add others in the place of any of the same name."""
        gone = set(map(name_key, [*added, *removed]))
        kept = {name: us for name, us in self.at(telescope).items() if name_key(name) not in gone}
        if kept or added:
            self._workspace.put(SECTION, f"{telescope}.csv", toa_errors_csv({**kept, **added}))
        else:
            self._workspace.remove(SECTION, f"{telescope}.csv")
