"""What a pulsar's PK measurements say about its masses."""

from dataclasses import dataclass

import numpy as np

from psrdash.masses.measurement import PULSAR_MASS_RANGE, Estimate, Measurement
from psrdash.masses.mesh import follow_posterior
from psrdash.masses.posterior import PRIOR, MassPosterior, posterior_on
from psrdash.masses.tension import Tension, tension_on
from psrdash.pulsars.record import Pulsar
from psrdash.results import FromText, Result

# Above this fractional error, a mass says more about the prior than about the pulsar.
LOOSEST_MEASURED = 0.3
# A median within so many errors of a bound of the prior has been shifted by that bound.
_CLEAR_OF_BOUND_SIGMA = 2.5


@dataclass(frozen=True)
class Weighing(Result):
    """The outcome of weighing a pulsar.

    Attributes:
        posterior: None without PK values, or when they conflict. With one constraint, it shows
            what that constraint allows under the prior that is flat in the masses.
        measured: whether the PK values fix both masses.
        tension: the misfit of the values, where they conflict or test relativity. A test needs
            three, and inferred values take no part in it.
        verdict: the outcome in words, which `sentence` gives too.
        shortfall: in a few words, why the masses are not measured.
    """

    pulsar: Pulsar
    posterior: MassPosterior | None
    measured: bool
    tension: Tension | None

    verdict = sentence = FromText("masses:verdict")
    shortfall = FromText("masses:shortfall")
    test_of_relativity = FromText("masses:relativity_test")


def weigh(pulsar: Pulsar, prior: str = "pk") -> Weighing:
    """Return the masses that a pulsar's post-Keplerian (PK) values give, or why there are none.

    Each value is a Gaussian measurement of its formula in general relativity, to leading order
    (Damour & Taylor 1992), and the mass function is exact. Two values give both masses, and any
    further one tests the theory.

    Args:
        pulsar: one of `real_pulsars`, one from `read_pulsars`, or your own.
        prior: "pk" is flat in the PK parameters, and "mass" in the masses and cos i.

    Returns:
        The posterior, in M☉ and degrees, with a verdict in words.

    Example:
        >>> import psrdash
        >>> weighing = psrdash.weigh(psrdash.find_pulsar("B1534+12"))
        >>> round(weighing.posterior.estimate("mp").value, 3)
        1.333
    """
    prior = PRIOR.check(prior)
    if not pulsar.constraints:
        return Weighing(pulsar, None, False, None)

    mesh = follow_posterior(pulsar)
    tension = tension_on(mesh)
    test = _test_of_relativity(pulsar, tension)
    for misfit in (test, tension):
        if misfit and misfit.conflict:
            return Weighing(pulsar, None, False, misfit)
    if pulsar.constraints == 1:
        # A prior flat in one parameter would leave the other direction without any.
        return Weighing(pulsar, posterior_on(mesh, "mass"), False, None)

    posterior = posterior_on(mesh, prior)
    mp = posterior.estimate("mp")
    return Weighing(pulsar, posterior, mp.error <= LOOSEST_MEASURED * mp.value, test)


def amount_fixed(pulsar: Pulsar, measurement: Measurement) -> Estimate | None:
    """Return the mass (M☉) or the angle (°) that a measurement gives alone, free of any prior."""
    values = measurement.value + np.array([-measurement.err_minus, 0, measurement.err_plus])
    of_two_suns = pulsar.predict(measurement.parameter, 1.0, 1.0, 1.0)
    scaled = np.maximum(values / of_two_suns, 0)
    match measurement.parameter:
        case "omdot":  # ∝ M^(2/3)
            amounts = 2 * scaled ** (3 / 2)
        case "pbdot":  # ∝ (chirp mass)^(5/3)
            amounts = 2 ** (-1 / 5) * scaled ** (3 / 5)
        case "m2":
            amounts = scaled
        case "sini":
            amounts = np.degrees(np.arcsin(np.minimum(scaled, 1)))
        case "stig":
            amounts = np.degrees(2 * np.arctan(np.minimum(scaled, 1)))
        case _:
            return None
    return Estimate.between(*np.sort(amounts).tolist())


def cutting_bound(mp: Estimate) -> float | None:
    """Return the bound of the prior that has shifted a pulsar's mass, if one has."""
    for bound, error in zip(PULSAR_MASS_RANGE, (mp.minus, mp.plus), strict=True):
        if abs(mp.value - bound) < _CLEAR_OF_BOUND_SIGMA * error:
            return bound
    return None


def _test_of_relativity(pulsar: Pulsar, tension_of_all: Tension) -> Tension | None:
    observed = pulsar.without(pulsar.inferred)
    if observed.constraints < 3:
        return None
    return tension_on(follow_posterior(observed)) if pulsar.inferred else tension_of_all
