"""What a pulsar's PK measurements say about its masses, in numbers and in a sentence."""

from dataclasses import dataclass

import numpy as np

from psrdash.masses.measurement import PULSAR_MASS_RANGE, Estimate
from psrdash.masses.mesh import follow_posterior
from psrdash.masses.parameters import PARAMETERS
from psrdash.masses.posterior import PRIOR, MassPosterior, posterior_on
from psrdash.masses.tension import Tension, tension_on
from psrdash.pulsars.limits import from_one_constraint, from_orbit_alone
from psrdash.pulsars.record import Pulsar

# Above this fractional error, a mass says more about the prior than about the pulsar.
LOOSEST_MEASURED = 0.3
# A median within so many errors of a bound of the prior has been shifted by that bound.
_CLEAR_OF_BOUND_SIGMA = 2.5
CUT_OFF_FOOTNOTE = "† A bound of the prior cuts this mass off. Check the values and their units."


@dataclass(frozen=True)
class Weighing:
    """The outcome of weighing a pulsar.

    Attributes:
        posterior: None without PK values, or when they conflict. With one constraint, it shows
            what that constraint allows under the prior that is flat in the masses.
        measured: whether the PK values fix both masses.
        tension: the misfit of the values, where they conflict or test relativity. A test needs
            three, and inferred values take no part in it.
        verdict: the outcome in words.
    """

    pulsar: Pulsar
    posterior: MassPosterior | None
    measured: bool
    tension: Tension | None
    verdict: str

    @property
    def shortfall(self) -> str:
        """In a few words, why the masses are not measured."""
        if self.tension and self.tension.conflict:
            return f"{self.tension} tension"
        return {0: "no PK value", 1: "one constraint"}.get(self.pulsar.constraints, "too loose")

    @property
    def test_of_relativity(self) -> str:
        """How well the measured values agree, or nothing if too few are measured to tell."""
        if self.tension is None or self.tension.conflict:
            return ""
        count = len(self.pulsar.measurements) - len(self.pulsar.inferred)
        aside = ", leaving out the inferred" if self.pulsar.inferred else ""
        return (
            f"Two PK values would do, so these {count} also test general relativity{aside}: "
            f"their tension is {self.tension}."
        )


def weigh(pulsar: Pulsar, prior: str = "pk") -> Weighing:
    """Return a pulsar's masses under a prior ("pk" or "mass"), or why it has none."""
    prior = PRIOR.check(prior)
    if not pulsar.constraints:
        return Weighing(pulsar, None, False, None, from_orbit_alone(pulsar))

    mesh = follow_posterior(pulsar)
    tension = tension_on(mesh)
    test = _test_of_relativity(pulsar, tension)
    if test and test.conflict:
        observed = pulsar.without(pulsar.inferred)
        return Weighing(pulsar, None, False, test, _conflicting(observed, test))
    if tension.conflict:
        return Weighing(pulsar, None, False, tension, _conflicting(pulsar, tension))
    if pulsar.constraints == 1:
        # A prior flat in one parameter would leave the other direction without any.
        posterior = posterior_on(mesh, "mass")
        return Weighing(pulsar, posterior, False, None, from_one_constraint(pulsar, posterior))

    posterior = posterior_on(mesh, prior)
    mp = posterior.estimate("mp")
    if mp.error > LOOSEST_MEASURED * mp.value:
        return Weighing(pulsar, posterior, False, test, _too_loose(posterior))
    return Weighing(pulsar, posterior, True, test, _measured(posterior) + _cut_off(mp))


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


def _measured(posterior: MassPosterior) -> str:
    return (
        f"The pulsar weighs {posterior.estimate('mp')} M☉ and its companion "
        f"{posterior.estimate('mc')} M☉, in an orbit inclined by {posterior.estimate('incl_deg')}°."
    )


def _cut_off(mp: Estimate) -> str:
    if (bound := cutting_bound(mp)) is None:
        return ""
    return (
        f" The prior ends at {bound:g} M☉ and cuts this posterior off, so the mass and its "
        "error depend on that bound. Check the values and their units."
    )


def _too_loose(posterior: MassPosterior) -> str:
    low, high = np.percentile(posterior.mp, [5, 95])
    return (
        f"The mass is not measured: these PK values are loose enough to allow a pulsar of "
        f"{low:.2f} to {high:.2f} M☉ (90%), a range that depends on the prior."
    )


def _conflicting(pulsar: Pulsar, tension: Tension) -> str:
    lightest, heaviest = PULSAR_MASS_RANGE
    sentence = (
        f"No mass is given: these values are in {tension} tension with every pair of masses that "
        f"the orbit allows, for a pulsar of {lightest:g} to {heaviest:g} M☉. "
        f"{PARAMETERS[tension.worst].label} fits worst. Check the values and their units, and "
        "whether tides or the system's motion add to them."
    )
    if pulsar.inferred:
        sentence += " Inferred values take part, so this is no test of relativity."
    return sentence
