"""How far ω̇, Ṗb and ẋ may differ from relativity's values, for reasons that are not known exactly.

Acceleration along the line of sight adds Ṗb/Pb = μ²d/c (Shklovskii 1970) and the Galaxy's part.
Both can be taken off, so it is their error that counts. Proper motion turns the orbit, by
ω̇ = μ cos θ/sin i and ẋ = x μ sin θ cot i (Kopeikin 1996), for an angle θ that is seldom known.
"""

import math

from astropy import constants, units

from psrdash.physics.constants import YEAR_S
from psrdash.timing.orbit import Orbit
from psrdash.values.motion import Motion

MAS_RAD = float(units.mas.to(units.rad))
USUAL_DISTANCE_KPC = 2.0
USUAL_SPEED_KM_S = 100.0

_KPC_S = float((constants.kpc / constants.c).value)
_GALACTIC_PER_S_KPC = 1e-19  # Θ₀²/(c R₀²): its order of magnitude in any direction
_GALACTIC_MODEL_ERROR = 0.1


def proper_motion_rad_s(motion: Motion) -> float:
    """Return the proper motion, as given or from a usual speed."""
    if motion.proper_motion_mas_yr is not None:
        return motion.proper_motion_mas_yr * MAS_RAD / YEAR_S
    distance_s = (motion.distance_kpc or USUAL_DISTANCE_KPC) * _KPC_S
    return 1e3 * USUAL_SPEED_KM_S / float(constants.c.value) / distance_s


def floors_of(orbit: Orbit, motion: Motion) -> dict[str, float]:
    """Return the 1σ priors of XPBDOT, XOMDOT (°/yr) and XDOT. An infinite one is left free."""
    distance_kpc, mu = motion.distance_kpc or USUAL_DISTANCE_KPC, proper_motion_rad_s(motion)
    shklovskii, galactic = mu**2 * distance_kpc * _KPC_S, _GALACTIC_PER_S_KPC * distance_kpc
    acceleration = math.hypot(
        (shklovskii + galactic) * motion.distance_error, _GALACTIC_MODEL_ERROR * galactic
    )
    # With a fitted orientation, the turning is part of the model.
    turning = 0.0 if motion.orientation else mu / math.sqrt(2) / orbit.shape
    floors = {
        "XPBDOT": acceleration * 2 * math.pi / orbit.motion,
        "XOMDOT": math.degrees(turning) * YEAR_S,
        "XDOT": orbit.axis * turning * math.sqrt(1 - orbit.shape**2),
    }
    if motion.environment == "cluster":
        floors["XPBDOT"] = math.inf
    elif motion.environment != "field":
        floors = dict.fromkeys(floors, math.inf)
    return {name: width for name, width in floors.items() if width > 0}
