"""A binary pulsar, and the ranges over which the paper simulates them."""

from dataclasses import dataclass

from psrdash.values.specs import Number, Validated, described

# Drummond, Chatziioannou & Fonseca's ranges: uniform, but log-uniform in both periods and
# uniform in the cosine of the inclination.
SIMULATED_RANGES = {
    "mp": (1.0, 2.9),
    "mc": (0.1, 2.4),
    "incl_deg": (0.0, 90.0),
    "ecc": (0.0, 0.9),
    "pb_days": (1e-3, 1e3),
    "omega_deg": (0.0, 360.0),
    "phase": (0.0, 1.0),
    "ps_s": (1e-3, 5.0),
}

PULSAR_MASS = Number(
    "Pulsar mass",
    "M☉",
    "Mass of the neutron star whose pulses we time, in masses of the Sun.",
    limits=(0.1, 5.0),
    slider=SIMULATED_RANGES["mp"],
    flag="--mp",
)
COMPANION_MASS = Number(
    "Companion mass",
    "M☉",
    "Mass of the star that the pulsar orbits, in masses of the Sun.",
    limits=(1e-7, 100.0),
    slider=SIMULATED_RANGES["mc"],
    flag="--mc",
)
INCLINATION = Number(
    "Inclination",
    "°",
    "Angle between the orbit and the plane of the sky: 0° is seen face-on and 90° edge-on.",
    limits=(0.0, 180.0),
    slider=SIMULATED_RANGES["incl_deg"],
    flag="--incl",
)
ECCENTRICITY = Number(
    "Eccentricity",
    "",
    "Shape of the orbit: 0 is a circle, and near 1 is a long thin ellipse.",
    limits=(0.0, 1.0),
    slider=SIMULATED_RANGES["ecc"],
    below_upper_limit=True,
    flag="--ecc",
    limit_means_zero=True,
)
ORBITAL_PERIOD = Number(
    "Orbital period",
    "days",
    "Time that the two stars take to go once around each other.",
    limits=(1e-4, 1e5),
    slider=SIMULATED_RANGES["pb_days"],
    log=True,
    flag="--pb",
    many_decimals=True,
)
PERIASTRON_LONGITUDE = Number(
    "Longitude of periastron",
    "°",
    "Angle around the orbit from the plane of the sky to the point of closest approach.",
    limits=(-360.0, 720.0),
    slider=SIMULATED_RANGES["omega_deg"],
    flag="--omega",
)
ORBITAL_PHASE = Number(
    "Orbital phase",
    "",
    "Fraction of an orbit since closest approach, at the first timing observation.",
    limits=(0.0, 1.0),
    slider=SIMULATED_RANGES["phase"],
    flag="--phase",
)
SPIN_PERIOD = Number(
    "Spin period",
    "s",
    "Time from one pulse to the next.",
    limits=(5e-4, 100.0),
    slider=SIMULATED_RANGES["ps_s"],
    log=True,
    flag="--ps",
)
PROJECTED_AXIS = Number(
    "Projected semi-major axis",
    "light-seconds",
    "Size of the pulsar's orbit along our line of sight, as a light travel time.",
    limits=(0.0, 1e6),
    slider=(1e-2, 1e3),
    log=True,
    flag="--a1",
    many_decimals=True,
)


@dataclass(frozen=True)
class Binary(Validated):
    """A pulsar and its orbit, with both masses known or assumed.

    Each number may be an astropy Quantity, and is kept as a float in the unit of its name.

    Attributes:
        mp, mc: the masses of the pulsar and its companion, in M☉.
        incl_deg: the inclination; 90° is edge-on.
        omega_deg: the longitude of periastron.
        phase: the fraction of an orbit since periastron, at the first timing epoch.
        ecc, pb_days, ps_s: the eccentricity, the orbital period and the spin period.

    Example:
        >>> import astropy.units as u, psrdash
        >>> psrdash.Binary(pb_days=12 * u.hour, ps_s=3 * u.ms).pb_days
        0.5
    """

    mp: float = described(1.4, PULSAR_MASS)
    mc: float = described(1.0, COMPANION_MASS)
    incl_deg: float = described(60.0, INCLINATION)
    ecc: float = described(0.3, ECCENTRICITY)
    pb_days: float = described(100.0, ORBITAL_PERIOD)
    omega_deg: float = described(45.0, PERIASTRON_LONGITUDE)
    phase: float = described(0.25, ORBITAL_PHASE)
    ps_s: float = described(0.005, SPIN_PERIOD)
