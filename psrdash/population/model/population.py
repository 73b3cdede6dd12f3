"""A population: a sum of products of one-dimensional mixtures.

    p(θ|Λ) = Σ_j w_j p_j(mp) p_j(mc) p_j(e) p_j(log Pb) p_j(log Ps)

With one product the quantities are independent. Orientations are always isotropic.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike, NDArray

from psrdash.population.model.mixtures import Floats, Mixture


@dataclass(frozen=True)
class Product:
    """A share of the population, of shape (draws,), within which the quantities are independent."""

    share: Floats
    factors: Mapping[str, Mixture]

    @classmethod
    def whole(cls, factors: Mapping[str, Mixture]) -> "Product":
        """Return the product that is all of a population."""
        return cls(np.ones(len(next(iter(factors.values())))), factors)

    def holds(self, coordinates: Mapping[str, Floats], size: int) -> NDArray[np.bool_]:
        """Return which of some systems lie in its ranges, which may be part of the model's."""
        held = np.ones(size, bool)
        for quantity in self.factors.keys() & coordinates.keys():
            mixture, x = self.factors[quantity], coordinates[quantity]
            held &= (x >= mixture.low) & (x <= mixture.high.max())
        return held


class Population(dict[str, Mixture]):
    """Each quantity's marginal distribution, and the `products` that tie the quantities together.

    The marginals multiply to the population's density only when there is one product.
    """

    def __init__(self, products: Sequence[Product]) -> None:
        self.products = tuple(products)
        for quantity, first in products[0].factors.items():
            parts = [(each.share, each.factors[quantity]) for each in products]
            self[quantity] = first if all(part is first for _, part in parts) else Blend.of(parts)

    @classmethod
    def of(cls, mixtures: Mapping[str, Mixture]) -> "Population":
        """Return a population as it is, or that of some independent quantities."""
        return mixtures if isinstance(mixtures, Population) else cls([Product.whole(mixtures)])

    @property
    def draws(self) -> int:
        """For how many values of Λ it stands."""
        return len(self.products[0].share)

    def subset(self, draws: slice | NDArray[np.intp]) -> "Population":
        """Return some of the draws."""
        return Population(
            [
                Product(
                    each.share[draws], {q: mixture[draws] for q, mixture in each.factors.items()}
                )
                for each in self.products
            ]
        )

    def draw(self, size: int, rng: np.random.Generator) -> dict[str, Floats]:
        """Return random values of every quantity from the first draw's population."""
        shares, values = [each.share[0] for each in self.products], np.empty((len(self), size))
        member = rng.choice(len(shares), size, p=shares) if len(shares) > 1 else np.zeros(size)
        for index, product in enumerate(self.products):
            if count := int(np.count_nonzero(member == index)):
                values[:, member == index] = [product.factors[q].draw(count, rng) for q in self]
        return dict(zip(self, values, strict=True))


@dataclass(frozen=True)
class Blend(Mixture):
    """The weighted sum of mixtures, each on its own range. Its fields list all their components."""

    parts: Sequence[tuple[Floats, Mixture]] = ()

    @classmethod
    def of(cls, parts: Sequence[tuple[Floats, Mixture]]) -> "Blend":
        """Add up mixtures, given each with its share in every draw."""
        mixtures = [mixture for _, mixture in parts]
        return cls(
            np.hstack([share[:, None] * mixture.share for share, mixture in parts]),
            np.hstack([each.mean for each in mixtures]),
            np.hstack([each.width for each in mixtures]),
            min(each.low for each in mixtures),
            np.max([each.high for each in mixtures], axis=0),
            mixtures[0].unit,
            parts,
        )

    def __getitem__(self, draws: slice | NDArray[np.intp]) -> Mixture:
        return Blend.of([(share[draws], mixture[draws]) for share, mixture in self.parts])

    def density(self, x: ArrayLike) -> Floats:
        return self._summed(lambda mixture: mixture.density(x))

    def cumulative(self, x: ArrayLike) -> Floats:
        return self._summed(lambda mixture: mixture.cumulative(x))

    def hat_integrals(self, knots: Floats) -> Floats:
        return self._summed(lambda mixture: mixture.hat_integrals(knots))

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        products = [Product(share, {"x": mixture}) for share, mixture in self.parts]
        return Population(products).draw(size, rng)["x"]

    def _summed(self, curves: Callable[[Mixture], Floats]) -> Floats:
        return reduce(np.add, (share[:, None] * curves(mixture) for share, mixture in self.parts))
