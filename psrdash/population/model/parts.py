"""What a model is made of: hyperparameters, the peaks that they shape, and the `Model` itself."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from psrdash.population.model.mixtures import AXES, MASSES, Floats, Mixture
from psrdash.population.model.population import Product

Values = Mapping[str, Floats]  # each hyperparameter's value in each draw
Range = tuple[float, float]

SHARE = (0.0, 1.0)
_PRESSING_DENSITY = 0.25  # at the bound, as a share of the peak


@dataclass(frozen=True)
class Hyperparameter:
    """A number that shapes one quantity's distribution. Its `bounds` may move within `limits`.

    Attributes:
        name: how flags, links and files call it. Prose takes its `words` or its `symbol`.
        above: the name of a hyperparameter that it always exceeds.
        family: the part of the population that it describes, if not all of it.
    """

    name: str
    quantity: str
    meaning: str
    symbol: str
    latex: str
    unit: str
    bounds: Range
    limits: Range
    above: str | None = None
    family: str = ""

    @property
    def label(self) -> str:
        """Its meaning in words."""
        subject = AXES[self.quantity].label
        if self.family:
            subject = f"{self.family.capitalize()} family, {subject.lower()}"
        return f"{subject}: {self.meaning}"

    @property
    def title(self) -> str:
        """The label with its unit, as on an axis."""
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def words(self) -> str:
        """Its meaning within a sentence, as in "the first width of the pulsar mass"."""
        subject = AXES[self.quantity].label.lower()
        among = f" in the {self.family} family" if self.family else ""
        return f"the {self.meaning} of the {subject}{among}"

    def pressed_bounds(self, draws: Floats) -> str:
        """Return which bound cuts off a posterior: "lower", "upper", "both", or nothing."""
        draws, window = np.sort(draws), draws.std() / 3
        densest = np.max(np.searchsorted(draws, draws + window) - np.arange(len(draws)))
        at_bounds = np.sum(np.abs(draws[:, None] - self.bounds) < window, axis=0)
        lower, upper = at_bounds > _PRESSING_DENSITY * densest
        return "both" if lower and upper else "lower" if lower else "upper" if upper else ""


@dataclass(frozen=True)
class Peaks:
    """One quantity's mixture, as the hyperparameters that shape it.

    Attributes:
        means: where there are fewer of these than of widths, the first peak stands at zero.
        fractions: each peak's share of what the earlier ones left. The last takes the rest.
        cutoff: the top of the range, if that is fitted.
        span: the range, if that is only part of the quantity's.
        kind: whether the peaks are Gaussian in the quantity or in its logarithm.
    """

    means: tuple[Hyperparameter, ...]
    widths: tuple[Hyperparameter, ...]
    fractions: tuple[Hyperparameter, ...] = ()
    cutoff: Hyperparameter | None = None
    span: Range | None = None
    kind: type[Mixture] = Mixture

    @property
    def quantity(self) -> str:
        """Whose distribution it is."""
        return self.widths[0].quantity

    @property
    def parameters(self) -> tuple[Hyperparameter, ...]:
        """Every hyperparameter, in the order of tables and files."""
        fixed, cutoff = len(self.widths) - len(self.means), [self.cutoff] if self.cutoff else []
        return (*self.widths[:fixed], *self.means, *self.widths[fixed:], *self.fractions, *cutoff)

    def first(self, count: int) -> "Peaks":
        """Return the mixture of the first so many peaks."""
        means, widths, fractions = self.means[:count], self.widths[:count], self.fractions
        return replace(self, means=means, widths=widths, fractions=fractions[: count - 1])

    def of_family(self, family: str, tag: str) -> "Peaks":
        """Return the same mixture with hyperparameters of its own. The cut-off stays common."""

        def own(each: Hyperparameter) -> Hyperparameter:
            return replace(
                each,
                name=f"{each.name}_{tag}",
                symbol=f"{each.symbol} {tag}.",
                latex=rf"{each.latex}^\mathrm{{{tag}}}",
                above=each.above and f"{each.above}_{tag}",
                family=family,
            )

        means, widths, fractions = (
            tuple(map(own, group)) for group in (self.means, self.widths, self.fractions)
        )
        return replace(self, means=means, widths=widths, fractions=fractions)

    def mixture(self, values: Values) -> Mixture:
        """Return the distribution under each draw."""
        axis, draws, count = AXES[self.quantity], len(values[self.widths[0].name]), len(self.widths)
        low, top = self.span or (axis.low, axis.high)
        high = np.array(values[self.cutoff.name]) if self.cutoff else np.full(draws, top)
        share, mean, width = np.ones((draws, count)), *np.zeros((2, draws, count))
        for k, each in enumerate(self.widths):
            width[:, k] = values[each.name]
        for k, each in enumerate(self.means, count - len(self.means)):
            mean[:, k] = values[each.name]
        for k, each in enumerate(self.fractions):
            share[:, k + 1] = share[:, k] * (1 - values[each.name])
            share[:, k] *= values[each.name]
        unit = "M☉" if self.quantity in MASSES else ""
        return self.kind(share, mean, width, low, high, unit).within_reach()


class Model:
    """A family of populations with its prior. Each subclass in `library` is offered everywhere.

    A subclass gives its `laws`. If they are not independent, it also says how they make `products`.

    Attributes:
        name: how flags, links and files call it.
        label, summary: its name on a page, and a clause on what it assumes.
        rank: its place in a list of models.
        has_orbits: whether it fits companions, orbits and spins, or else the reported masses alone.
        ready_ess: the effective sample size of its precomputed fits; 0 if it has none.
        reported: the paper's medians and errors for two peaks, without selection and then with it.
        peaks: how many Gaussians make up the pulsar mass.
    """

    name: ClassVar[str]
    label: ClassVar[str]
    summary: ClassVar[str]
    rank: ClassVar[int]
    has_orbits: ClassVar[bool] = True
    ready_ess: ClassVar[int] = 0
    reported: ClassVar[Mapping[str, Any]] = {}

    def __init__(self, peaks: int = 2) -> None:
        self.peaks = peaks
        self.laws = self.make_laws()

    def make_laws(self) -> list[Peaks]:
        """Return every mixture that the model is made of."""
        raise NotImplementedError

    def blocks(self) -> list[tuple[Hyperparameter, ...]]:
        """Return the hyperparameters in groups, which may overlap, for the sampler to move."""
        return [law.parameters for law in self.laws]

    def products(self, values: Values) -> list[Product]:
        """Return the terms of the population's density."""
        return [Product.whole({law.quantity: law.mixture(values) for law in self.laws})]
