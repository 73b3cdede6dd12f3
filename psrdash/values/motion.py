"""What changes an orbit besides relativity: the binary's motion, and its surroundings."""

import math
from dataclasses import dataclass

from psrdash.values.specs import Choice, Number, Validated, described

OBLIQUITY_RAD = math.radians(84381.406 / 3600)  # IERS 2010

PROPER_MOTION = Number(
    "Proper motion",
    "mas/yr",
    "Motion across the sky. Left blank, it is that of 100 km/s at the pulsar's distance.",
    limits=(0.0, 1e4),
    slider=(0.0, 150.0),
    optional=True,
    flag="--proper-motion",
)
DISTANCE = Number(
    "Distance",
    "kpc",
    "Distance from the Sun. Left blank, it is 2 kpc.",
    limits=(0.01, 1e3),
    slider=(0.1, 20.0),
    log=True,
    optional=True,
    flag="--distance",
)
DISTANCE_ERROR = Number(
    "Distance error",
    "",
    "Fractional error of the distance: about 0.4 if it comes from the dispersion measure.",
    limits=(0.0, 10.0),
    slider=(0.0, 1.0),
    flag="--distance-error",
)
ENVIRONMENT = Choice(
    "Environment",
    "A cluster's pull hides the orbit's decay. Tides and winds also hide its precession.",
    {
        "field": "Compact companion, in the field",
        "cluster": "Globular cluster",
        "spider": "Black widow or redback",
        "main_sequence": "Main-sequence companion",
    },
    flag="--environment",
)


@dataclass(frozen=True)
class Orientation:
    """How an orbit lies on the sky, in Damour and Taylor's (1992) convention.

    Attributes:
        kom_deg: the ascending node's position angle, from equatorial east through north.
        obtuse: the inclination is above 90°.
        proper_motion_mas_yr: towards the east and the north.
    """

    kom_deg: float
    obtuse: bool
    parallax_mas: float
    proper_motion_mas_yr: tuple[float, float]


@dataclass(frozen=True)
class Motion(Validated):
    """Where a binary is and how it moves. With an `orientation`, the DDK model is fitted."""

    proper_motion_mas_yr: float | None = described(None, PROPER_MOTION)
    distance_kpc: float | None = described(None, DISTANCE)
    distance_error: float = described(0.4, DISTANCE_ERROR)
    environment: str = described("field", ENVIRONMENT)
    orientation: Orientation | None = None
