"""A pulsar as it was observed: its orbit, its PK measurements, and where they come from."""

import dataclasses
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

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
from psrdash.pulsars.names import name_key
from psrdash.values import binary, scenario, survey
from psrdash.values.specs import Choice, Number, Text, Validated, described
from psrdash.values.units import in_unit, takes_quantities

NAME = Text("Name", "What the pulsar is called.", longest=60)
PROJECTED_AXIS = dataclasses.replace(binary.PROJECTED_AXIS, limits=(1e-6, 1e6))
ASSUMED = "assumed"  # the source of a value that was not given
SHAPIRO_FORMS = (frozenset({"m2", "sini"}), frozenset({"h3", "h4", "stig"}))
# What papers and the ATNF catalogue's BINCOMP call each kind of companion.
_COMPANIONS = {
    "PSR-WD": r"(he|helium|co|one|onemg)?(wd|whitedwarf)|he|het|co|one|onemg",
    "PSR-NS": r"d?ns|(double)?neutronstar|pulsar",
    "PSR-massive": r"massive.*",
    "PSR-MS": r"mst?|mainsequence(star)?|be(star)?",
    "PSR-UL": r"ult?|ultralight.*|spider|bw|blackwidow|rb|redback|planet",
    "unknown": r"unknown|",
}


class CompanionType(Choice):
    """The kind of a companion, which may also be named as papers and catalogues name it."""

    def check(self, value: Any) -> str:
        """Return the option that "PSR–WD", "He WD", "white dwarf" or "CO(?)[abc+12]" means."""
        first = re.split(r"[,\[(]", str(value)[: NAME.longest].casefold())[0]
        word = re.sub(r"^psr|[\W_]", "", first.strip())
        meant = (option for option, form in _COMPANIONS.items() if re.fullmatch(form, word))
        return next(meant, None) or super().check(value)


SYSTEM_TYPE = CompanionType(
    "Companion",
    "What kind of star the pulsar orbits.",
    {
        "PSR-WD": "White dwarf",
        "PSR-NS": "Neutron star",
        "PSR-massive": "Massive white dwarf or neutron star",
        "PSR-MS": "Main-sequence star",
        "PSR-UL": "Ultralight or spider",
        "unknown": "Unknown",
    },
)
CLUSTER = Text("Globular cluster", "The cluster that the pulsar lies in, if any.", longest=60)


def _optional(label: str, unit: str, meaning: str, largest: float) -> Any:
    return described(None, Number(label, unit, meaning, (0.0, largest), optional=True))


@dataclass(frozen=True)
class Pulsar(Validated):
    """A real binary pulsar: its spin, its Keplerian orbit and its post-Keplerian (PK) values.

    Each number may be an astropy Quantity. `read_pulsars` makes these from par files and tables.

    Attributes:
        ps_s, pb_days, a1_ls, ecc: the spin period, the orbital period, the projected semi-major
            axis and the eccentricity, which are taken to be exact.
        measurements: a `Measurement` for each PK parameter, in the units of a par file.
        mp_reported, mc_reported: the masses in M☉ that its own paper gives, to compare with.
        aliases: its other names, such as the J name of a B pulsar.
        omega_deg, t0_mjd, omdot_deg_yr: the longitude of periastron at a time of periastron, and
            the advance that belongs with this orbital period.
        flux_ujy, width_s: the mean flux density at 1400 MHz, and the pulse's width at half height.
        pbdot_observed: a change of the orbital period that still holds its kinematic part, and
            so weighs nothing.
        stated: PK values without an error, by name, which can only suggest masses to a forecast.
        sources: where a value comes from, by the attribute's name, if not from `reference`.
        t0_err_days, pb_err_days: how well the ephemeris dates a conjunction, and their spacing.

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
    aliases: tuple[str, ...] = ()
    ra_deg: float | None = described(None, scenario.RIGHT_ASCENSION)
    dec_deg: float | None = described(None, scenario.DECLINATION)
    omega_deg: float | None = described(
        None, dataclasses.replace(binary.PERIASTRON_LONGITUDE, optional=True)
    )
    t0_mjd: float | None = described(None, scenario.PERIASTRON_EPOCH)
    omdot_deg_yr: float = described(0.0, scenario.PERIASTRON_DRIFT)
    flux_ujy: float | None = described(None, dataclasses.replace(survey.FLUX, optional=True))
    width_s: float | None = _optional("Pulse width", "s", "At half the peak's height.", 100)
    dm_pc_cm3: float | None = _optional("Dispersion measure", "pc/cm³", "Electron column.", 1e5)
    cluster: str = described("", CLUSTER)
    distance_kpc: float | None = _optional("Distance", "kpc", "From the Sun.", 1e4)
    distance_err_kpc: float | None = _optional("Distance's error", "kpc", "1σ.", 1e4)
    proper_motion_mas_yr: float | None = _optional("Proper motion", "mas/yr", "In total.", 1e5)
    proper_motion_err_mas_yr: float | None = _optional("Proper motion's error", "mas/yr", "", 1e5)
    pbdot_observed: Estimate | None = None
    stated: Mapping[str, float] = field(default_factory=dict, compare=False)
    sources: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    t0_err_days: float | None = field(default=None, compare=False, repr=False)
    pb_err_days: float | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        printable = "".join(each if each.isprintable() else " " for each in self.name)
        object.__setattr__(self, "name", " ".join(printable.split()))
        if not self.name:
            raise InputError("The pulsar has no name. Give it one.")
        others = {name_key(each): NAME.check(each) for each in self.aliases}
        others.pop(name_key(self.name), None)
        object.__setattr__(self, "aliases", tuple(others.values()))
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
    def names(self) -> tuple[str, ...]:
        """Its name, and then its other names."""
        return (self.name, *self.aliases)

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
