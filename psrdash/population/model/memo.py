"""Results that are kept for as long as they are asked for."""

from collections.abc import Callable, Hashable
from typing import Any

from psrdash.population.model.mixtures import Floats


class Memo:
    """Arrays by key. Those that were not wanted between two calls of `age` are forgotten."""

    def __init__(self) -> None:
        self._older: dict[Hashable, Floats] = {}
        self._newer: dict[Hashable, Floats] = {}

    def get(self, key: Hashable, compute: Callable[..., Floats], *arguments: Any) -> Floats:
        """Return the array of a key, which is `compute(*arguments)`. Do not write to it."""
        found = self._newer.get(key)
        if found is None:
            found = self._older.get(key)
            self._newer[key] = found = compute(*arguments) if found is None else found
        return found

    def age(self) -> None:
        """Start another round."""
        self._older, self._newer = self._newer, {}
