"""What a pulsar's PK measurements say about its masses."""

import functools
from dataclasses import dataclass, replace

import numpy as np

from psrdash.masses.agreement import Agreement, agreement_of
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
# Relative: what leading order, and the rounding of a mass function, leave open in a given mass.
_HELD_WITHIN = 1e-4
_REMEMBERED = 16  # weighings of a megabyte each: every redraw of a forecast asks again


@dataclass(frozen=True)
class Weighing(Result):
    """The outcome of weighing a pulsar.

    Attributes:
        posterior: that of the values `used`, or None if there are none. With one constraint, it
            shows what that constraint allows under the prior that is flat in the masses.
        measured: whether the PK values fix both masses.
        tension: the misfit of all the values, where they conflict or test relativity. A test needs
            three, and inferred values take no part in it.
        left_out: the fewest PK parameters without which the rest agree.
        alternatives: other choices of as few, which would do as well.
        conflict: what is left out and why, in words, or nothing.
        verdict: the outcome in words, which `sentence` gives too.
        shortfall: in a few words, why the masses are not measured.
    """

    pulsar: Pulsar
    posterior: MassPosterior | None
    measured: bool
    tension: Tension | None
    left_out: tuple[str, ...] = ()
    alternatives: tuple[tuple[str, ...], ...] = ()

    conflict = FromText("masses:conflict")
    verdict = sentence = FromText("masses:verdict")
    shortfall = FromText("masses:shortfall")
    test_of_relativity = FromText("masses:relativity_test")

    @property
    def used(self) -> Pulsar:
        """The pulsar without the values that are left out."""
        return self.pulsar.without(self.left_out) if self.left_out else self.pulsar


def weigh(pulsar: Pulsar, prior: str = "pk") -> Weighing:
    """Return the masses that a pulsar's post-Keplerian (PK) values give, or why there are none.

    Each value is a Gaussian measurement of its formula in general relativity, to leading order
    (Damour & Taylor 1992), and the mass function is exact. Two values give both masses, and any
    further one tests the theory. Of values that conflict, the fewest are left out, and named.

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
    return _weigh(pulsar, PRIOR.check(prior))


@functools.lru_cache(maxsize=_REMEMBERED)
def _weigh(pulsar: Pulsar, prior: str) -> Weighing:
    if not pulsar.constraints:
        return Weighing(pulsar, None, False, None)
    agreement = agreement_of(pulsar)
    fixes_both = pulsar.without(agreement.left_out).constraints > 1
    # A prior flat in one parameter would leave the other direction without any.
    weighing = _of_agreement(pulsar, agreement, prior if fixes_both else "mass")
    if not agreement.left_out:
        weighing = replace(weighing, tension=_test_of_relativity(pulsar, agreement.tension))
    if weighing.posterior is None or not fixes_both:
        return weighing
    mp = weighing.posterior.estimate("mp")
    return replace(weighing, measured=mp.error <= LOOSEST_MEASURED * mp.value)


@functools.lru_cache(maxsize=4096)
def has_mass(pulsar: Pulsar) -> bool:
    """Tell whether a pulsar's mass is reported, or is measured by its PK values."""
    return bool(pulsar.mp_reported) or (pulsar.constraints > 1 and weigh(pulsar).measured)


@functools.lru_cache(maxsize=_REMEMBERED)
def weigh_companion(pulsar: Pulsar, mp: float) -> Weighing:
    """Return what the PK values allow beside a given pulsar mass, flat in the companion's."""
    if not pulsar.constraints:
        return Weighing(pulsar, None, False, None)
    held = mp * (1 - _HELD_WITHIN), mp * (1 + _HELD_WITHIN)
    return _of_agreement(pulsar, agreement_of(pulsar, held), "mass")


def _of_agreement(pulsar: Pulsar, agreement: Agreement, prior: str) -> Weighing:
    left_out, posterior = agreement.left_out, None
    if agreement.mesh and pulsar.without(left_out).constraints:
        posterior = replace(posterior_on(agreement.mesh, prior), left_out=left_out)
    tension = agreement.tension if left_out else None
    return Weighing(pulsar, posterior, False, tension, left_out, agreement.alternatives)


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
        case "m2" | "mtot":
            amounts = np.maximum(values, 0)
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
