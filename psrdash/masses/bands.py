"""Where a PK measurement lies in the plane of the two masses."""

import numpy as np

from psrdash.masses.measurement import MeasuredOrbit, Measurement
from psrdash.masses.mesh import Array
from psrdash.physics import kepler

_COMPANION_RANGE = (1e-9, 1e4)
_HALVINGS = 52
_NEEDS_REAL_INCLINATION = {"h3", "h4", "stig"}


def band(pulsar: MeasuredOrbit, measurement: Measurement, mp: Array) -> Array:
    """Return the companion masses at the band's lower 1σ edge, its middle and its upper edge.

    At a fixed pulsar mass and mass function, every PK parameter is monotonic in the companion
    mass. A value that no companion gives lies at the end of the range that comes closest; if
    that is the same end for the whole band, the band is NaN.
    """
    f = pulsar.mass_function
    targets = measurement.value + np.array([[-measurement.err_minus], [0], [measurement.err_plus]])
    bounded = measurement.parameter in _NEEDS_REAL_INCLINATION

    def predicted(mc: Array) -> Array:
        sin_i = kepler.sin_inclination(f, mp, mc)
        sin_i = np.minimum(sin_i, 1) if bounded else sin_i
        return pulsar.predict(measurement.parameter, mp, mc, sin_i)

    low, high = (np.full((3, mp.size), end) for end in _COMPANION_RANGE)
    if bounded:
        low[:] = kepler.companion_mass(f, mp, 1.0)
    at_low, at_high = predicted(low), predicted(high)
    for _ in range(_HALVINGS):
        middle = np.sqrt(low * high)
        too_light = (predicted(middle) < targets) == (at_low < at_high)
        low, high = np.where(too_light, middle, low), np.where(too_light, high, middle)

    least, greatest = np.minimum(at_low, at_high), np.maximum(at_low, at_high)
    missed = (targets > greatest).all(axis=0) | (targets < least).all(axis=0)
    return np.where(missed | (least == greatest), np.nan, np.sort(high, axis=0))
