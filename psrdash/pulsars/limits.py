"""What can be said of the masses with fewer than two constraints."""

import numpy as np

from psrdash.masses.measurement import PULSAR_MASS_RANGE, Estimate, Measurement
from psrdash.masses.parameters import PARAMETERS
from psrdash.masses.posterior import MassPosterior
from psrdash.physics import kepler
from psrdash.pulsars.record import Pulsar
from psrdash.values.binary import Binary

_CLEAR_DETECTION_SIGMA = 3.0


def from_orbit_alone(pulsar: Pulsar) -> str:
    """Say what the mass function allows."""
    usual_mp = Binary().mp
    lightest = kepler.companion_mass(pulsar.mass_function, usual_mp, 1.0)
    return (
        "The mass is not measured: no PK value constrains it. The orbit alone says that a "
        f"{usual_mp:g} M☉ pulsar would have a companion of at least {lightest:.3g} M☉."
    )


def from_one_constraint(pulsar: Pulsar, posterior: MassPosterior) -> str:
    """Say what one constraint fixes, and the limits that follow if it bounds the pulsar's mass."""
    measurement = pulsar.constraining[0]
    parameter = PARAMETERS[measurement.parameter]
    if abs(measurement.value) < _CLEAR_DETECTION_SIGMA * measurement.estimate.error:
        return f"The mass is not measured: {parameter.label} is alone, and not clearly detected."
    amount = _amount_fixed(pulsar, measurement)
    sentence = (
        f"The mass is not measured: {parameter.label} alone fixes only {parameter.fixes}{amount}."
    )
    if posterior.mp.max() < 0.99 * PULSAR_MASS_RANGE[1]:
        heaviest_pulsar, lightest_companion = (
            np.percentile(posterior.mp, 95),
            np.percentile(posterior.mc, 5),
        )
        sentence += (
            f" Under a prior flat in the masses, the pulsar is below {heaviest_pulsar:.3g} M☉ and "
            f"its companion above {lightest_companion:.3g} M☉ (each with 95% probability)."
        )
    return sentence


def _amount_fixed(pulsar: Pulsar, measurement: Measurement) -> str:
    """Return the mass or angle that a measurement gives by itself, free of any prior."""
    values = measurement.value + np.array([-measurement.err_minus, 0, measurement.err_plus])
    of_two_suns = pulsar.predict(measurement.parameter, 1.0, 1.0, 1.0)
    scaled = np.maximum(values / of_two_suns, 0)
    match measurement.parameter:
        case "omdot":  # ∝ M^(2/3)
            amounts, unit = 2 * scaled ** (3 / 2), " M☉"
        case "pbdot":  # ∝ (chirp mass)^(5/3)
            amounts, unit = 2 ** (-1 / 5) * scaled ** (3 / 5), " M☉"
        case "m2":
            amounts, unit = scaled, " M☉"
        case "sini":
            amounts, unit = np.degrees(np.arcsin(np.minimum(scaled, 1))), "°"
        case "stig":
            amounts, unit = np.degrees(2 * np.arctan(np.minimum(scaled, 1))), "°"
        case _:
            return ""
    amount = Estimate.between(*np.sort(amounts).tolist())
    # A value over 1σ beyond edge-on leaves no interval, which must not pass for an exact angle.
    return f", {amount}{unit}" if amount.error else f", which is near {amount.value:g}{unit}"
