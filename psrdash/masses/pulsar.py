"""A pulsar as it was observed: its orbit, its PK measurements, and where they come from."""

import dataclasses
import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from psrdash.errors import InputError
from psrdash.masses.parameters import PARAMETER, PARAMETERS
from psrdash.physics import kepler
from psrdash.physics.compiled import Values
from psrdash.physics.constants import DAY_S
from psrdash.values import binary
from psrdash.values.specs import Choice, Number, Text, Validated, described

PULSAR_MASS_RANGE = (0.2, 4.0)
HEAVIEST_COMPANION = binary.COMPANION_MASS.limits[1]
# Below this, rounding in the predictions would exceed the error.
SMALLEST_RELATIVE_ERROR = 1e-12

NAME = Text("Name", "What the pulsar is called.", longest=60)
REFERENCE = Text("Reference", "Where the values were published.", longest=200)
NOTE = Text("Note", "Anything else worth knowing about the values.", longest=1000)
PROJECTED_AXIS = dataclasses.replace(binary.PROJECTED_AXIS, limits=(1e-6, 1e6))
SYSTEM_TYPE = Choice(
    "Companion",
    "What kind of star the pulsar orbits.",
    {
        "PSR-WD": "White dwarf",
        "PSR-NS": "Neutron star",
        "PSR-massive": "Massive, kind unsure",
        "PSR-MS": "Main-sequence star",
        "unknown": "Unknown",
    },
)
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


@dataclass(frozen=True)
class Pulsar(Validated):
    """A binary pulsar's spin, Keplerian orbit and PK measurements, and any reported masses."""

    name: str = described(dataclasses.MISSING, NAME)
    ps_s: float = described(dataclasses.MISSING, binary.SPIN_PERIOD)
    pb_days: float = described(dataclasses.MISSING, binary.ORBITAL_PERIOD)
    a1_ls: float = described(dataclasses.MISSING, PROJECTED_AXIS)
    ecc: float = described(dataclasses.MISSING, binary.ECCENTRICITY)
    measurements: tuple[Measurement, ...] = ()
    system_type: str = described("unknown", SYSTEM_TYPE)
    mp_reported: Estimate | None = None
    mc_reported: Estimate | None = None
    reference: str = described("", REFERENCE)
    note: str = described("", NOTE)
    a1_provenance: str = described("user", PROVENANCE)

    def __post_init__(self) -> None:
        super().__post_init__()
        printable = "".join(each if each.isprintable() else " " for each in self.name)
        object.__setattr__(self, "name", " ".join(printable.split()))
        if not self.name:
            raise InputError("The pulsar has no name. Give it one.")
        order = list(PARAMETERS)
        ordered = sorted(self.measurements, key=lambda each: order.index(each.parameter))
        object.__setattr__(self, "measurements", tuple(ordered))
        if len({each.parameter for each in ordered}) < len(ordered):
            raise InputError(f"{self.name} has two values of one PK parameter. Keep one.")
        lightest_pulsar = PULSAR_MASS_RANGE[0]
        if kepler.sin_inclination(self.mass_function, lightest_pulsar, HEAVIEST_COMPANION) >= 1:
            raise InputError(
                f"The orbit of {self.name} needs a companion above {HEAVIEST_COMPANION:g} M☉. "
                "Check that its period is in days and its projected axis in light-seconds."
            )

    @property
    def pb_s(self) -> float:
        """The orbital period in seconds."""
        return self.pb_days * DAY_S

    @property
    def mass_function(self) -> float:
        """The mass function, in M☉."""
        return kepler.mass_function(self.a1_ls, self.pb_s)

    @property
    def constraining(self) -> tuple[Measurement, ...]:
        """The measurements that depend on the masses: a circular orbit has no Einstein delay."""
        return tuple(each for each in self.measurements if self.ecc or each.parameter != "gamma")

    @property
    def constraints(self) -> int:
        """How many different combinations of the masses are measured. Two give the masses."""
        return len({PARAMETERS[each.parameter].fixes for each in self.constraining})

    @property
    def leading(self) -> tuple[str, ...]:
        """The two parameters with the smallest fractional errors, in the usual order."""
        ranked = sorted(self.measurements, key=lambda each: -abs(each.value) / each.estimate.error)
        return tuple(each.parameter for each in self.measurements if each in ranked[:2])

    @property
    def inferred(self) -> tuple[str, ...]:
        """The parameters whose values were inferred, not measured."""
        return tuple(each.parameter for each in self.measurements if each.provenance == "inferred")

    @property
    def symbols(self) -> str:
        """The measured parameters' symbols, with an asterisk on each that is inferred."""
        return " ".join(
            PARAMETERS[each.parameter].symbol + "*" * (each.parameter in self.inferred)
            for each in self.measurements
        )

    def measurement(self, parameter: str) -> Measurement | None:
        """Return the measurement of a PK parameter, if there is one."""
        return next((each for each in self.measurements if each.parameter == parameter), None)

    def predict(self, parameter: str, mp: Values, mc: Values, sin_i: Values) -> Values:
        """Return a PK parameter's value in general relativity, for this orbit."""
        return PARAMETERS[parameter].predict(mp, mc, sin_i, self.pb_s, self.ecc)

    def without(self, parameters: Collection[str]) -> "Pulsar":
        """Return the pulsar with some measurements left out."""
        kept = tuple(each for each in self.measurements if each.parameter not in parameters)
        return dataclasses.replace(self, measurements=kept)

    def with_measurement(self, measurement: Measurement) -> "Pulsar":
        """Return the pulsar with a measurement added, or put in the place of an older one."""
        others = self.without({measurement.parameter}).measurements
        return dataclasses.replace(self, measurements=(*others, measurement))
