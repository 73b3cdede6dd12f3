"""A pulsar as it was observed: its orbit, its PK measurements, and where they come from."""

import dataclasses
from collections.abc import Collection
from dataclasses import dataclass

from psrdash.errors import InputError
from psrdash.masses.measurement import (
    HEAVIEST_COMPANION,
    NOTE,
    PROVENANCE,
    PULSAR_MASS_RANGE,
    REFERENCE,
    Estimate,
    Measurement,
)
from psrdash.masses.parameters import PARAMETERS
from psrdash.physics import kepler
from psrdash.physics.compiled import Values
from psrdash.physics.constants import DAY_S
from psrdash.values import binary
from psrdash.values.specs import Choice, Text, Validated, described
from psrdash.values.units import in_unit, takes_quantities

NAME = Text("Name", "What the pulsar is called.", longest=60)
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


@dataclass(frozen=True)
class Pulsar(Validated):
    """A real binary pulsar: its spin, its Keplerian orbit and its post-Keplerian (PK) values.

    Each number may be an astropy Quantity. `read_pulsars` makes these from par files and tables.

    Attributes:
        ps_s, pb_days, a1_ls, ecc: the spin period, the orbital period, the projected semi-major
            axis and the eccentricity, which are taken to be exact.
        measurements: a `Measurement` for each PK parameter, in the units of a par file.
        mp_reported, mc_reported: the masses in M☉ that its own paper gives, to compare with.

    Example:
        >>> import astropy.units as u, psrdash
        >>> pulsar = psrdash.Pulsar("B1913+16", 59.03 * u.ms, 7.7519 * u.hour, 2.3418, 0.6171)
        >>> round(pulsar.mass_function, 3)
        0.132
    """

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
        for mass in ("mp_reported", "mc_reported"):
            if reported := getattr(self, mass):
                numbers = in_unit(list(vars(reported).values()), "M☉", mass)
                object.__setattr__(self, mass, Estimate(*numbers))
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
            PARAMETERS[each.parameter].symbol + ("*" if each.parameter in self.inferred else "")
            for each in self.measurements
        )

    def measurement(self, parameter: str) -> Measurement | None:
        """Return the measurement of a PK parameter, if there is one."""
        return next((each for each in self.measurements if each.parameter == parameter), None)

    @takes_quantities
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
