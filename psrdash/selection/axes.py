"""The quantities against which selection is shown, with their bins."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from psrdash.physics.constants import DAY_S
from psrdash.physics.kepler import mass_function, projected_axis_ls
from psrdash.selection.catalog import Catalog, code_values
from psrdash.selection.packing import RANGES, Codes, Floats, Packing
from psrdash.values import binary
from psrdash.values.specs import Choice, Number
from psrdash.values.units import in_unit, unit_of_name

MASS_FUNCTION = Number(
    "Mass function",
    "M☉",
    "The combination of masses and inclination that the orbit gives: (mc sin i)³/(mp + mc)².",
    limits=(0.0, 100.0),
)
COS_INCLINATION = Number(
    "Cosine of the inclination",
    "",
    "0 is an orbit seen edge-on and 1 face-on; every value is equally common on the sky.",
    limits=(0.0, 1.0),
)
_LOG10_MASS_FUNCTION = Packing.between("log10 of the mass function", "log10(Msun)", -12.0, 1.0)
_NEARLY_ZERO = 1e-300  # stands in for 0 and for an open lower end, which have no logarithm
_SYSTEMS_PER_CELL = 180  # on average: several times `THIN`, because the weights are uneven
_GENTLE = {"mp", "mc"}  # a map needs larger cells for their slight trends to show above the noise
_BLOCK = 2**18  # rows unpacked at a time, so that memory does not grow with the catalog

Bins = NDArray[np.uint8]
Orbits = Mapping[str, Floats]


def mass_functions(orbits: Orbits) -> Floats:
    """Return the mass functions of binaries, in M☉."""
    pb_s, sin_i = orbits["pb_days"] * DAY_S, np.sin(np.radians(orbits["incl_deg"]))
    return mass_function(projected_axis_ls(orbits["mp"], orbits["mc"], sin_i, pb_s), pb_s)


@dataclass(frozen=True)
class BinnedAxis:
    """Equal bins in a quantity, or in its logarithm. The end bins take whatever lies beyond."""

    name: str
    field: str
    quantity: Number
    limits: tuple[float, float]
    bins: int

    @property
    def log(self) -> bool:
        """Whether the axis's variable is the quantity's logarithm."""
        return self.name.startswith("log10_")

    @property
    def variable_unit(self) -> str:
        """The unit of the axis's variable; a logarithm has none."""
        return "" if self.log else self.quantity.unit

    @property
    def least(self) -> float:
        """The smallest value that a system can have, in the quantity's own unit."""
        return 0.0 if self.field == "mass_function" else float(self.physical(self.limits[0]))

    @cached_property
    def edges(self) -> Floats:
        """The bins' edges, in the axis's variable."""
        return np.linspace(*self.limits, self.bins + 1)

    @property
    def centres(self) -> Floats:
        """The bins' centres, in the axis's variable."""
        return (self.edges[1:] + self.edges[:-1]) / 2

    def physical(self, variable: ArrayLike) -> Floats:
        """Return values of the axis's variable in the quantity's own unit."""
        return 10.0 ** self._plain(variable) if self.log else self._plain(variable)

    def variable(self, physical: ArrayLike) -> Floats:
        """Return values in the quantity's own unit as the axis's variable."""
        values = np.asarray(in_unit(physical, self.quantity.unit, self.quantity.label))
        return np.log10(np.maximum(values, _NEARLY_ZERO)) if self.log else values

    def words(self, value: float, digits: int = 3) -> str:
        """Return a value in the quantity's own unit with that unit, for a sentence."""
        value = in_unit(value, self.quantity.unit, self.quantity.label)
        number, unit = f"{float(f'{value:.{digits}g}'):g}", self.quantity.unit
        if unit in {"", "°"}:
            return number + unit
        return "1 day" if (number, unit) == ("1", "days") else f"{number} {unit}"

    def of_orbits(self, orbits: Orbits) -> Floats:
        """Return the axis's variable for arrays named like the fields of `Binary`."""
        orbits = {name: in_unit(orbits[name], unit_of_name(name), name) for name in dict(orbits)}
        if self.field == "mass_function":
            return self.variable(mass_functions(orbits))
        if self.field == "cos_incl":
            return np.abs(np.cos(np.radians(orbits["incl_deg"])))
        return self.variable(orbits[self.field])

    def bin_of(self, variable: ArrayLike) -> Bins:
        """Return the bin of each value."""
        return np.searchsorted(self.edges[1:-1], self._plain(variable), "right").astype(np.uint8)

    def bins_of(self, catalog: Catalog) -> Bins:
        """Return the bin of each of a catalog's systems."""

        def compute(systems: Catalog) -> Bins:
            codes, values = self._codes(systems)
            return self.bin_of(values)[codes]

        if self.bins * 2 < AXES[self.name].bins:  # for a small catalog alone, and so quick
            return compute(catalog)
        return catalog.remembered(self, compute)

    def inside(self, catalog: Catalog, low: float, high: float) -> NDArray[np.bool_]:
        """Return which systems lie from a value up to another, in the quantity's own unit."""
        codes, values = self._codes(catalog)
        start, stop = self.variable([low, high])
        kept = np.flatnonzero((values >= start) & (values < stop))
        if not kept.size:
            return np.zeros(catalog.size, bool)
        return (codes >= int(kept[0])) & (codes <= int(kept[-1]))

    def _plain(self, variable: ArrayLike) -> Floats:
        return np.asarray(in_unit(variable, self.variable_unit, self.name))

    def _codes(self, catalog: Catalog) -> tuple[Codes, Floats]:
        """Return each system's code, and the axis's variable at each code, which is monotonic."""
        if self.field == "mass_function":
            codes = catalog.remembered(self.field, _mass_function_codes)
            return codes, _LOG10_MASS_FUNCTION.values
        column, values = code_values(self.name if self.log else self.field)
        return catalog.codes[column], values


def _mass_function_codes(catalog: Catalog) -> Codes:
    blocks = (slice(start, start + _BLOCK) for start in range(0, catalog.size, _BLOCK))
    logs = (np.log10(mass_functions(catalog.orbits(rows))) for rows in blocks)
    return np.concatenate([_LOG10_MASS_FUNCTION.pack(block) for block in logs])


AXES = {
    axis.name: axis
    for axis in [
        BinnedAxis("mp", "mp", binary.PULSAR_MASS, RANGES["mp"], 38),
        BinnedAxis("mc", "mc", binary.COMPANION_MASS, RANGES["mc"], 36),
        BinnedAxis("incl", "incl_deg", binary.INCLINATION, binary.SIMULATED_RANGES["incl_deg"], 30),
        BinnedAxis("cos_incl", "cos_incl", COS_INCLINATION, RANGES["cos_incl"], 25),
        BinnedAxis("ecc", "ecc", binary.ECCENTRICITY, binary.SIMULATED_RANGES["ecc"], 36),
        BinnedAxis("log10_ecc", "ecc", binary.ECCENTRICITY, RANGES["log10_ecc"], 28),
        BinnedAxis("log10_pb", "pb_days", binary.ORBITAL_PERIOD, RANGES["log10_pb"], 36),
        BinnedAxis("log10_ps", "ps_s", binary.SPIN_PERIOD, RANGES["log10_ps"], 24),
        BinnedAxis("omega", "omega_deg", binary.PERIASTRON_LONGITUDE, RANGES["omega_deg"], 24),
        BinnedAxis("phase", "phase", binary.ORBITAL_PHASE, RANGES["phase"], 20),
        BinnedAxis("log10_mass_function", "mass_function", MASS_FUNCTION, (-6.0, 0.25), 25),
    ]
}
# One axis for each quantity, by the name that `Binary` gives it.
FIELDS = {axis.field: axis for axis in AXES.values() if axis.name != "log10_ecc"}
AXIS = Choice(
    "Axis",
    "A property of the binary to sort the systems by.",
    {name: axis.quantity.label for name, axis in AXES.items()}
    | {"log10_ecc": "Eccentricity, logarithmic"},
)


def axis_named(name: str | BinnedAxis) -> BinnedAxis:
    """Return an axis, or raise an error that lists them."""
    return name if isinstance(name, BinnedAxis) else AXES[AXIS.check(name)]


def axes_for(systems: int, *names: str) -> tuple[BinnedAxis, ...]:
    """Return the named axes, with fewer bins if so few systems would leave most cells thin."""
    axes = [axis_named(name) for name in dict.fromkeys(names)]
    if len(axes) == 2:
        axes = [replace(one, bins=one.bins // 2) if one.name in _GENTLE else one for one in axes]
    wanted = _SYSTEMS_PER_CELL * math.prod(axis.bins for axis in axes)
    factor = math.ceil((wanted / systems) ** (1 / len(axes)))
    return tuple(replace(axis, bins=max(axis.bins // factor, 2)) for axis in axes)
