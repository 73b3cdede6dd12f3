"""How far a pulsar's PK values are from agreeing on one pair of masses."""

import math
from dataclasses import dataclass

from scipy import special

from psrdash.masses.mesh import Mesh

# Beyond this the values contradict each other, and no mass is quoted.
CONFLICT_SIGMA = 3.0


@dataclass(frozen=True)
class Tension:
    """The misfit of the best masses that the mass function and the prior's bounds allow.

    Attributes:
        sigma: the Gaussian deviation that is as improbable as this χ².
        worst: the parameter that the best masses miss by most.
        best_masses: those masses, (mp, mc). In a conflict they are no measurement.
    """

    sigma: float
    chi2: float
    degrees_of_freedom: int
    worst: str
    best_masses: tuple[float, float]
    rests_on_inferred: bool = False

    @property
    def conflict(self) -> bool:
        """Whether the values contradict each other."""
        return self.sigma > CONFLICT_SIGMA

    def __str__(self) -> str:
        return f"{self.sigma:.1f}σ" if self.sigma < 100 else f"{self.sigma:,.0f}σ"


def tension_on(mesh: Mesh) -> Tension:
    """Return the tension among the measurements of a mesh's pulsar."""
    pulsar, best = mesh.pulsar, mesh.best_fit
    worst = max(
        pulsar.measurements, key=lambda each: abs(each.pull(pulsar.predict(each.parameter, *best)))
    )
    # Two values can only misfit against a bound, such as sin i ≤ 1, which takes one freedom away.
    freedom = max(len(pulsar.measurements) - 2, 1)
    chi2 = float(mesh.chi2.min())
    masses = float(best[0]), float(best[1])
    inferred = any(each.provenance == "inferred" for each in pulsar.measurements)
    return Tension(_gaussian_sigma(chi2, freedom), chi2, freedom, worst.parameter, masses, inferred)


def _gaussian_sigma(chi2: float, freedom: int) -> float:
    if chance := special.chdtrc(freedom, chi2):
        log_chance = math.log(chance)
    else:  # too small for a float, where the tail's leading term is exact enough
        log_chance = (freedom / 2 - 1) * math.log(chi2 / 2) - chi2 / 2 - math.lgamma(freedom / 2)
    return abs(float(special.ndtri_exp(log_chance - math.log(2))))
