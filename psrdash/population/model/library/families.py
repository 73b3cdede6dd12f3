"""Two families of binaries, with eccentricities below 0.01 and above, each with laws of its own.

The laws and their priors are the paper's, but for the eccentricity, which is one Gaussian in its
logarithm. The families share the maximum mass, which belongs to neutron stars and not to their
histories. Where the two may overlap in eccentricity, the real pulsars sort themselves by spin and
companion instead, and the eccentricities are again not described.
"""

import math

from psrdash.population.model.library import paper
from psrdash.population.model.log_mixture import LogMixture
from psrdash.population.model.mixtures import AXES, NEARLY_CIRCULAR
from psrdash.population.model.parts import SHARE, Hyperparameter, Model, Peaks, Range, Values
from psrdash.population.model.population import Product

_DIVIDE = math.log10(NEARLY_CIRCULAR)

# fmt: off
CIRCULAR_SHARE = Hyperparameter(
    "f_circ", "ecc", "share in the circular family", "f circ.", r"f^\mathrm{circ}", "", SHARE, SHARE
)
# fmt: on


def _eccentricity(peak: Range, span: Range) -> Peaks:
    # fmt: off
    mean = Hyperparameter(
        "mu_log10_e", "ecc", "peak", "μ(e)", r"\mu_{e}", "log₁₀", peak, (-8.0, 0.0)
    )
    width = Hyperparameter(
        "sigma_log10_e", "ecc", "width", "σ(e)", r"\sigma_{e}", "dex", (0.1, 2.0), (0.02, 3.0)
    )
    # fmt: on
    return Peaks((mean,), (width,), span=span, kind=LogMixture)


class Families(Model):
    """The sum of two products."""

    name, label, rank = "families", "Two families", 2
    summary = "circular and eccentric binaries, each with their own masses, orbits and spins"
    ready_ess = 1000

    def make_laws(self) -> list[Peaks]:
        circular = _eccentricity((-7.0, _DIVIDE), (0.0, math.nextafter(NEARLY_CIRCULAR, 0)))
        eccentric = _eccentricity((_DIVIDE, 0.0), (NEARLY_CIRCULAR, AXES["ecc"].high))
        return self._laws("circular", "circ", circular) + self._laws("eccentric", "ecc", eccentric)

    def blocks(self) -> list[tuple[Hyperparameter, ...]]:
        # Selection ties the share to the periods: the more of a family is missed, the larger it is.
        periods = (law for law in self.laws if law.quantity in ("log10_pb", "log10_ps"))
        tied = CIRCULAR_SHARE, *(each for law in periods for each in law.parameters)
        return [*super().blocks(), tied]

    def products(self, values: Values) -> list[Product]:
        share, half = values[CIRCULAR_SHARE.name], len(self.laws) // 2
        return [
            Product(part, {law.quantity: law.mixture(values) for law in laws})
            for part, laws in ((share, self.laws[:half]), (1 - share, self.laws[half:]))
        ]

    def _laws(self, family: str, tag: str, eccentricity: Peaks) -> list[Peaks]:
        masses = paper.PULSAR_MASS.first(self.peaks), paper.COMPANION_MASS
        laws = *masses, eccentricity, paper.ORBITAL_PERIOD, paper.SPIN_PERIOD
        return [law.of_family(family, tag) for law in laws]
