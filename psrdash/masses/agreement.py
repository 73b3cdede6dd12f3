"""The most PK values that agree on one pair of masses, and the fewest that must be left out."""

import functools
import itertools
import math
from collections.abc import Collection
from dataclasses import dataclass

from psrdash.masses.measurement import PULSAR_MASS_RANGE, MassRange, MeasuredOrbit
from psrdash.masses.mesh import Mesh, follow_posterior, masses_at
from psrdash.masses.tension import CONFLICT_SIGMA, Tension, tension_on

NEUTRON_STAR_MASSES = (0.8, 3.2)  # M☉, wider than any that has been measured or is expected
Names = tuple[str, ...]


@dataclass(frozen=True)
class Agreement:
    """The values that are kept, on their mesh, which is None if none is.

    Attributes:
        tension: that of all the values, the left out too.
        alternatives: other choices of as few values, whose leaving out would do as well.
    """

    mesh: Mesh | None
    tension: Tension
    left_out: Names = ()
    alternatives: tuple[Names, ...] = ()


def agreement_of(pulsar: MeasuredOrbit, mp_range: MassRange = PULSAR_MASS_RANGE) -> Agreement:
    """Leave out as few of a pulsar's values as it takes for the rest to agree."""
    names = tuple(each.parameter for each in pulsar.measurements)

    @functools.cache
    def fit_of(kept: Names) -> tuple[Mesh, Tension]:
        mesh = follow_posterior(pulsar.without(set(names) - set(kept)), mp_range)
        return mesh, tension_on(mesh)

    def agree(kept: Names) -> bool:
        return not fit_of(kept)[1].conflict

    mesh, tension = fit_of(names)
    if not tension.conflict:
        return Agreement(mesh, tension)
    for count in range(len(names) - 1, 0, -1):
        choices = list(itertools.combinations(names, count))
        if count < len(names) - 1:  # the choices multiply, but they share a few sets of three
            choices = [c for c in choices if all(map(agree, itertools.combinations(c, 3)))]
        if agreeing := list(filter(agree, choices)):
            stars = [kept for kept in agreeing if _allows_neutron_star(fit_of(kept)[0])] or agreeing
            stars.sort(key=lambda kept: _doubt(pulsar, kept, fit_of(kept)[1]))
            first, *others = (tuple(name for name in names if name not in kept) for kept in stars)
            return Agreement(fit_of(stars[0])[0], tension, first, tuple(others))
    return Agreement(None, tension, names)


def _allows_neutron_star(mesh: Mesh) -> bool:
    mp, _, _ = masses_at(mesh.pulsar, mesh.tilt, mesh.log_total)
    allowed = mp[mesh.chi2 <= mesh.chi2.min() + CONFLICT_SIGMA**2]
    lightest, heaviest = NEUTRON_STAR_MASSES
    return bool(((allowed > lightest) & (allowed < heaviest)).any())


def _doubt(pulsar: MeasuredOrbit, kept: Collection[str], tension: Tension) -> tuple[float, ...]:
    """Rank a choice of values: without the decay, which motion mimics; by fit; by sharpness."""
    sharpness = sum(
        math.log1p(abs(each.value) / each.estimate.error)
        for each in pulsar.measurements
        if each.parameter in kept
    )
    return "pbdot" in kept, math.floor(tension.sigma), -sharpness
