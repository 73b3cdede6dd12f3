"""The values that a par file, a table's row or a form gives, by the keys of the vocabulary."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from psrdash.errors import InputError
from psrdash.io.estimates import read_estimate
from psrdash.io.record.keys import KEYS
from psrdash.masses.measurement import Estimate
from psrdash.values.numerals import read_written
from psrdash.values.specs import Number


@dataclass(frozen=True)
class ParValue:
    """A value, its 1σ error if it has one, and whether the timing fit measured it.

    Attributes:
        unequal: the errors below and above, if they differ. `error` is then their mean.
    """

    value: float
    error: float | None = None
    fitted: bool = False
    unequal: tuple[float, float] | None = None

    @classmethod
    def of(cls, value: float, minus: float, plus: float) -> "ParValue":
        """Return a value with its errors, which count only if both are above zero."""
        if not (minus > 0 and plus > 0 and minus + plus < float("inf")):
            return cls(value)
        return cls(value, (minus + plus) / 2, True, None if minus == plus else (minus, plus))

    @property
    def estimate(self) -> Estimate:
        """The value with its errors below and above."""
        return Estimate(self.value, *(self.unequal or (self.error or 0.0,) * 2))

    def scaled(self, factor: float) -> "ParValue":
        """Return the same measurement in another unit."""
        return ParValue.of(*(factor * number for number in vars(self.estimate).values()))


class Given(ABC):
    """One pulsar's values as they were written down, and notes on what reading them has found."""

    def __init__(self) -> None:
        self.notes: list[str] = []

    @abstractmethod
    def __contains__(self, key: str) -> bool: ...

    @abstractmethod
    def text(self, key: str) -> str:
        """Return a key's words, or nothing."""

    @abstractmethod
    def measurement(self, key: str) -> ParValue | None:
        """Return a key's value and error in its unit; raise an error if it is not a number."""

    def where(self, key: str) -> str:
        """Return what a message calls a key's value."""
        return KEYS[key].par or key

    def rival(self, key: str) -> str:
        """Return where a key is given another value as well, if it is."""
        return ""

    def source(self, key: str) -> str:
        """Return the publication that a key's value cites, if it cites one."""
        return ""

    def number(self, key: str) -> float | None:
        """Return the value of a key that the orbit depends on."""
        measurement = self.measurement(key)
        if measurement is None:
            return None
        if rival := self.rival(key):
            self.notes.append(f"{rival} contradicts {self.where(key)}. The later line is used.")
        return measurement.value

    def optional(self, key: str) -> ParValue | None:
        """Return a value that can be done without, or else note why it is left out."""
        try:
            return self.measurement(key)
        except InputError as error:
            self.notes.append(f"{error} It is left out.")
            return None

    def positive_or_none(self, key: str) -> float | None:
        """Return a value that can be done without, if it is above zero."""
        found = self.optional(key)
        return self.number(key) if found and found.value > 0 else None

    def checked(self, key: str, value: float | None, quantity: Number) -> float:
        """Return what follows from a key's value, or raise an error that says where that is."""
        try:
            return quantity.check(value)
        except InputError as error:
            raise InputError(f"{self.where(key)} cannot be used. {error}") from None


class Cells(Given):
    """A table's row or a form: numbers, quantities or typed text, by the names of `KEYS`."""

    def __init__(self, cells: Mapping[str, Any]) -> None:
        super().__init__()
        self._cells = {key: cell for key, cell in cells.items() if not _is_blank(cell)}

    def __contains__(self, key: str) -> bool:
        return key in self._cells

    def text(self, key: str) -> str:
        """Return a cell's words, or nothing."""
        return str(self._cells.get(key, ""))

    def measurement(self, key: str) -> ParValue | None:
        """Return a cell's value, with the error that stands in it or in its own cells."""
        if key not in self._cells:
            return None
        column, cell = KEYS[key], self._cells[key]
        check: Callable[[Any], Any] = column.spec.check
        written = read_written(cell, column.unit) if isinstance(cell, str) else None
        if column.errors and isinstance(cell, str) and (written is None or written.errors):
            typed = read_estimate(cell, column.spec.label, unit=column.unit)
            return ParValue.of(check(typed.value), typed.minus, typed.plus)
        both = self._cells.get(f"{column.errors}_err", 0.0)
        sides = (self._cells.get(f"{column.errors}_err_{side}", both) for side in ("minus", "plus"))
        return ParValue.of(check(cell), *map(float, sides))


def _is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())
