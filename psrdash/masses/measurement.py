"""A value with its error, and one measured post-Keplerian parameter."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from psrdash.masses.parameters import PARAMETER, PARAMETERS
from psrdash.physics.compiled import Values
from psrdash.values import binary
from psrdash.values.specs import Choice, Number, Text, Validated, described

MassRange = tuple[float, float]

PULSAR_MASS_RANGE = (0.2, 4.0)
HEAVIEST_COMPANION = binary.COMPANION_MASS.limits[1]
# Below this, rounding in the predictions would exceed the error.
SMALLEST_RELATIVE_ERROR = 1e-12
REFERENCE = Text("Reference", "Where the values were published.", longest=200)
NOTE = Text("Note", "Anything else worth knowing about the values.", longest=1000)
PROVENANCE = Choice(
    "Provenance",
    "An inferred value is no measurement: it was worked back from the mass samples that the "
    "paper's authors released.",
    {"published": "published", "inferred": "inferred", "user": "yours", "forecast": "forecast"},
)


@dataclass(frozen=True)
class Estimate:
    """A value with its 1σ errors below and above."""

    value: float
    minus: float
    plus: float

    @classmethod
    def between(cls, low: float, middle: float, high: float) -> "Estimate":
        """Return a value with the errors that reach to the ends of its 1σ interval."""
        return cls(middle, middle - low, high - middle)

    @classmethod
    def of_samples(cls, samples: Values) -> "Estimate":
        """Return the median, and its distances to the 16th and 84th percentiles."""
        return cls.between(*np.percentile(samples, [16, 50, 84]).tolist())

    @property
    def error(self) -> float:
        """The mean of the two errors."""
        return (self.minus + self.plus) / 2

    def sigmas_from(self, other: "Estimate") -> float:
        """Return the signed distance from another estimate, in their combined facing errors."""
        above = self.value > other.value
        facing = (self.minus, other.plus) if above else (self.plus, other.minus)
        return (self.value - other.value) / math.hypot(*facing)

    def __str__(self) -> str:
        """Write the errors to two figures, and the value to the same decimal place."""
        smaller = min(self.minus, self.plus) or self.error or 1.0
        magnitude = math.floor(math.log10(max(abs(self.value), smaller)))
        exponent = 0 if -4 < magnitude < 6 else magnitude
        decimals = max(0, 1 + exponent - math.floor(math.log10(smaller)))
        numbers = np.array([self.value, self.minus, self.plus]) / 10.0**exponent
        if decimals and np.allclose(numbers.round(decimals - 1), numbers, rtol=1e-13, atol=0):
            decimals -= 1  # a quoted value gains no digit
        value, minus, plus = (f"{number:.{decimals}f}".replace("-", "−") for number in numbers)
        text = f"{value} ± {plus}" if plus == minus else f"{value} +{plus} −{minus}"
        power = str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
        return f"({text}) × 10{power}" if exponent else text


@dataclass(frozen=True)
class Measurement(Validated):
    """A PK parameter's value, with a Gaussian error that may differ below and above."""

    parameter: str
    value: float
    err_minus: float
    err_plus: float
    provenance: str = described("user", PROVENANCE)
    reference: str = described("", REFERENCE)
    note: str = described("", NOTE)

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "parameter", PARAMETER.check(self.parameter))
        quantity = PARAMETERS[self.parameter].quantity
        object.__setattr__(self, "value", quantity.check(self.value))
        smallest = max(SMALLEST_RELATIVE_ERROR * abs(self.value), 1e-30)
        error = Number(f"{quantity.label}'s error", quantity.unit, "", (smallest, 1e30))
        for side in ("err_minus", "err_plus"):
            object.__setattr__(self, side, error.check(getattr(self, side)))

    @property
    def estimate(self) -> Estimate:
        """The value and its errors."""
        return Estimate(self.value, self.err_minus, self.err_plus)

    @property
    def words(self) -> str:
        """The value with its errors and its unit."""
        return f"{self.estimate} {PARAMETERS[self.parameter].quantity.unit}".rstrip()

    def pull(self, predicted: Values) -> Values:
        """Return how many errors a prediction lies above the measurement."""
        excess = predicted - self.value
        return excess / np.where(excess > 0, self.err_plus, self.err_minus)


class MeasuredOrbit(Protocol):
    """What it takes to find the masses: a mass function, and measurements that it can predict."""

    @property
    def name(self) -> str: ...
    @property
    def mass_function(self) -> float: ...
    @property
    def measurements(self) -> tuple[Measurement, ...]: ...
    def predict(self, parameter: str, mp: Values, mc: Values, sin_i: Values) -> Values: ...
    def without(self, parameters: Collection[str]) -> "MeasuredOrbit": ...
