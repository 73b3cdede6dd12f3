"""One definition of each parameter, from which widgets, flags, files and docs are made."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from psrdash.errors import InputError
from psrdash.values.numerals import Written, read_written
from psrdash.values.units import in_unit


def quoted(value: object, longest: int = 40) -> str:
    """Return what a user typed, short enough to repeat in a message."""
    text = str(value)
    return f"“{text if len(text) <= longest else text[:longest] + '…'}”"


def listed(items: Sequence[str], most: int = 8) -> str:
    """Return "a, b and c", cut short when there are many."""
    if len(items) > most:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


@dataclass(frozen=True)
class Number:
    """A number with a meaning, a unit and the range in which it is accepted.

    Attributes:
        many_decimals: it is quoted so precisely that 1,232 may well have a decimal comma.
        limit_means_zero: an upper limit, such as <0.0004, says that none was detected.
        percent: it is a fraction that people read as a percentage.
    """

    label: str
    unit: str
    help: str
    limits: tuple[float, float]
    slider: tuple[float, float] | None = None
    log: bool = False
    integer: bool = False
    below_upper_limit: bool = False
    optional: bool = False
    flag: str = ""
    many_decimals: bool = False
    limit_means_zero: bool = False
    percent: bool = False

    @property
    def title(self) -> str:
        """The label with its unit, as on an axis."""
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def allowed(self) -> str:
        """The accepted values, in words."""
        low, high = self.limits
        if self.integer:
            return f"a whole number from {low:,.0f} to {high:,.0f}"
        upper = f"below {high:g}" if self.below_upper_limit else f"{high:g}"
        return f"from {low:g} to {upper} {self.unit}".rstrip()

    def check(self, value: Any) -> Any:
        """Return a number or its text as a number, or raise an error that names the range."""
        if self.optional and (value is None or (isinstance(value, str) and not value.strip())):
            return None
        value = in_unit(value, self.unit, self.label)
        try:
            number = float(value)
        except (TypeError, ValueError, OverflowError):
            written = read_written(value, self.unit) if isinstance(value, str) else None
            number = self._meant(value, written) if written else math.nan
        if math.isnan(number) or isinstance(value, bool):
            raise InputError(
                f"{self.label} is {quoted(value)}, which is not a number. "
                f"It must be {self.allowed}."
            )
        if not self.holds(number):
            raise InputError(f"{self.label} is {number:.10g}. It must be {self.allowed}.")
        return int(number) if self.integer else number

    def holds(self, number: float) -> bool:
        """Tell whether a number is accepted."""
        low, high = self.limits
        inside = low <= number < high if self.below_upper_limit else low <= number <= high
        return inside and (not self.integer or number.is_integer())

    def _meant(self, text: str, written: Written) -> float:
        """Return the value in this unit. A comma marks thousands if it can, as pages print them."""
        if written.bound == "<" and self.limit_means_zero:
            return 0.0
        if written.bound:
            raise InputError(
                f"{self.label} is {quoted(text)}, which is only a limit. Give a value."
            )
        factor = written.factor or 1.0
        decimal, thousands = written.value * factor, round(1000 * written.value) * factor
        if written.doubtful != "," or not (self.integer or self.holds(thousands)):
            return decimal
        if self.many_decimals and self.holds(decimal):
            raise InputError(
                f"{self.label} is {quoted(text)}, which could mean {decimal:g} or {thousands:g}. "
                "Type one of these."
            )
        return thousands


@dataclass(frozen=True)
class Choice:
    """One of a few named options, each with the words that a page shows for it."""

    label: str
    help: str
    options: Mapping[str, str]
    flag: str = ""

    @property
    def allowed(self) -> str:
        """The accepted values, in words."""
        return "one of " + ", ".join(self.options)

    def check(self, value: Any) -> str:
        """Return the option that the text names, in any letter case."""
        for option in self.options:
            if option.casefold() == str(value).strip().casefold():
                return option
        raise InputError(f"{self.label} is {quoted(value)}. It must be {self.allowed}.")


@dataclass(frozen=True)
class Subset:
    """Any number of a few named options; as text, separated by commas."""

    label: str
    help: str
    options: Mapping[str, str]
    flag: str = ""

    @property
    def allowed(self) -> str:
        """The accepted values, in words."""
        return "any of " + ", ".join(self.options) + ", separated by commas"

    def check(self, value: Any) -> tuple[str, ...]:
        """Return the named options, each once and in their own order."""
        words = value.split(",") if isinstance(value, str) else value
        each = Choice(self.label, self.help, self.options)
        chosen = {each.check(word) for word in words if word.strip()}
        return tuple(option for option in self.options if option in chosen)


@dataclass(frozen=True)
class Switch:
    """Something that is on or off."""

    label: str
    help: str
    flag: str = ""
    allowed = "true or false"

    def check(self, value: Any) -> bool:
        """Return a truth value or its text as a truth value."""
        word = str(value).strip().casefold()
        if word not in {"true", "1", "yes", "on", "false", "0", "no", "off"}:
            raise InputError(f"{self.label} is {quoted(value)}. It must be {self.allowed}.")
        return word in {"true", "1", "yes", "on"}


@dataclass(frozen=True)
class Text:
    """Free text of bounded length, such as a name."""

    label: str
    help: str
    longest: int = 80
    flag: str = ""

    @property
    def allowed(self) -> str:
        """The accepted values, in words."""
        return f"text of at most {self.longest:,} characters"

    def check(self, value: Any) -> str:
        """Return the text, or raise an error when it is too long."""
        if len(str(value)) > self.longest:
            raise InputError(f"{self.label} is too long. It must be {self.allowed}.")
        return str(value)


Spec = Number | Choice | Subset | Switch | Text


def described(default: Any, spec: Spec) -> Any:
    """Return a dataclass field that carries its specification."""
    return dataclasses.field(default=default, metadata={"spec": spec})


def specs(value_class: Any) -> dict[str, Any]:
    """Return the specification of each described field of a dataclass, by name."""
    return {f.name: f.metadata["spec"] for f in dataclasses.fields(value_class) if f.metadata}


class Validated:
    """Base of frozen dataclasses that check, and convert from text, their described fields."""

    def __post_init__(self) -> None:
        for name, spec in specs(self).items():
            object.__setattr__(self, name, spec.check(getattr(self, name)))
