"""One quantity's distribution: a mixture of Gaussians, in the quantity or in its logarithm.

    p(x) = Σ_k f_k N_[low, high](x | μ_k, σ_k)

Each component is truncated and normalised on its own (Drummond, Chatziioannou & Fonseca). A
`Mixture` holds many values of the hyperparameters at once, one per walker or draw.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from psrdash.physics.compiled import kernel
from psrdash.values import binary
from psrdash.values.binary import SIMULATED_RANGES
from psrdash.values.specs import Number
from psrdash.values.units import in_unit

Floats = NDArray[np.float64]

# A component centred further than this beyond its cut-off would underflow. Moved back to here,
# it is the same spike at the cut-off.
_FURTHEST_SIGMAS_ABOVE = 25.0
_FURTHEST_SIGMAS_BELOW = 5.0  # sooner, as the share in range is then a difference from 1


@dataclass(frozen=True)
class Dimension:
    """One quantity of the model, and the range outside which the model has no pulsars."""

    spec: Number
    low: float
    high: float

    @property
    def label(self) -> str:
        """The quantity's name in words."""
        return self.spec.label

    def holds(self, x: Floats) -> NDArray[np.bool_]:
        """Return whether each value lies in the range."""
        return (x >= self.low) & (x <= self.high)


AXES = {
    "mp": Dimension(binary.PULSAR_MASS, *SIMULATED_RANGES["mp"]),
    "mc": Dimension(binary.COMPANION_MASS, *SIMULATED_RANGES["mc"]),
    "ecc": Dimension(binary.ECCENTRICITY, *SIMULATED_RANGES["ecc"]),
    "log10_pb": Dimension(binary.ORBITAL_PERIOD, *map(math.log10, SIMULATED_RANGES["pb_days"])),
    "log10_ps": Dimension(binary.SPIN_PERIOD, *map(math.log10, SIMULATED_RANGES["ps_s"])),
}
MASSES = ("mp", "mc")
NEARLY_CIRCULAR = 0.01


@dataclass(frozen=True)
class Mixture:
    """One quantity's distribution. `high` has shape (draws,), the rest (draws, components)."""

    share: Floats
    mean: Floats
    width: Floats
    low: float
    high: Floats
    unit: str = ""

    def __len__(self) -> int:
        return len(self.high)

    def __getitem__(self, draws: slice | NDArray[np.intp]) -> "Mixture":
        chosen = {name: getattr(self, name)[draws] for name in ("share", "mean", "width", "high")}
        return replace(self, **chosen)

    @property
    def arrays(self) -> tuple[Floats, Floats, Floats, float, Floats]:
        """The fields, as kernels take them."""
        return self.share, self.mean, self.width, self.low, self.high

    @cached_property
    def key(self) -> tuple[object, ...]:
        """What is equal for two mixtures just when they are the same."""
        return (
            type(self),
            self.low,
            *(a.tobytes() for a in (self.share, self.mean, self.width, self.high)),
        )

    def within_reach(self) -> "Mixture":
        """Return it with no component so far outside the range that its share in it is lost."""
        lowest = self.low - _FURTHEST_SIGMAS_BELOW * self.width
        highest = self.high[:, None] + _FURTHEST_SIGMAS_ABOVE * self.width
        return replace(self, mean=np.minimum(np.maximum(self.mean, lowest), highest))

    def between(self, low: float, high: float) -> tuple[Floats, "Mixture"]:
        """Return the share that lies in part of the range, and the distribution of that share."""
        inside = self.share * _shares_inside(self.mean, self.width, low, np.full(len(self), high))
        inside /= _shares_inside(self.mean, self.width, self.low, self.high)
        inside += np.finfo(float).tiny
        total = inside.sum(axis=1)
        part = replace(self, share=inside / total[:, None], low=low, high=np.full(len(self), high))
        return total, part.within_reach()

    def density(self, x: ArrayLike) -> Floats:
        """Return p(x), with shape (draws, points)."""
        return _density(*self.arrays, self._plain(x))

    def cumulative(self, x: ArrayLike) -> Floats:
        """Return the share below x, with shape (draws, points)."""
        return _cumulative(*self.arrays, self._plain(x), integral=False)

    def shares_between(self, edges: Floats) -> Floats:
        """Return the share between each two neighbouring edges, with shape (draws, bins)."""
        below = self.cumulative(edges)
        return np.maximum(below[:, 1:] - below[:, :-1], 0.0)

    def hat_integrals(self, knots: Floats) -> Floats:
        """Return ∫ p(x) h_j(x) dx for the hat function h_j on each knot, in closed form.

        By parts, it is the mean of the cumulative to the knot's right less that to its left.
        """
        knots = self._plain(knots)
        return _steps_of_slope(self._cumulative_integral(knots), knots)

    def average(self) -> Floats:
        """Return each draw's mean value."""
        ends = np.array([self.low, self.high.max()])
        return self.hat_integrals(ends) @ ends

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        """Return random values from the first draw's distribution."""
        from scipy.stats import truncnorm  # takes half a second to import

        component = rng.choice(self.share.shape[1], size, p=self.share[0])
        mean, width = self.mean[0, component], self.width[0, component]
        ends = (self.low - mean) / width, (self.high[0] - mean) / width
        return truncnorm.rvs(*ends, mean, width, random_state=rng)

    def _cumulative_integral(self, x: Floats) -> Floats:
        return _cumulative(*self.arrays, x, integral=True)

    def _plain(self, x: ArrayLike) -> Floats:
        return np.asarray(in_unit(x, self.unit, "The value"), dtype=float)


@kernel
def _normal_density(z: float) -> float:
    return math.exp(-0.5 * z * z) / math.sqrt(2 * math.pi)


@kernel
def _normal_cumulative(z: float) -> float:
    return 0.5 * math.erfc(-z / math.sqrt(2))


@kernel
def _normal_cumulative_integral(z: float) -> float:
    return z * _normal_cumulative(z) + _normal_density(z)


@kernel
def _truncation(mean: float, width: float, low: float, high: float) -> tuple[float, float]:
    """Return the shares of a Gaussian below the range and inside it."""
    below = _normal_cumulative((low - mean) / width)
    return below, _normal_cumulative((high - mean) / width) - below


@kernel
def _shares_inside(mean: Floats, width: Floats, low: float, high: Floats) -> Floats:
    """Return each Gaussian's share in a range, from the tail that keeps its digits."""
    shares = np.empty_like(mean)
    for draw in range(len(high)):
        for k in range(mean.shape[1]):
            mu, sigma = mean[draw, k], width[draw, k]
            if mu < low:
                shares[draw, k] = _truncation(-mu, sigma, -high[draw], -low)[1]
            else:
                shares[draw, k] = _truncation(mu, sigma, low, high[draw])[1]
    return shares


@kernel
def _density(
    share: Floats, mean: Floats, width: Floats, low: float, high: Floats, x: Floats
) -> Floats:
    total = np.zeros((len(high), len(x)))
    for draw in range(len(high)):
        for k in range(share.shape[1]):
            mu, sigma = mean[draw, k], width[draw, k]
            scale = share[draw, k] / (sigma * _truncation(mu, sigma, low, high[draw])[1])
            for i in range(len(x)):
                if low <= x[i] <= high[draw]:
                    total[draw, i] += scale * _normal_density((x[i] - mu) / sigma)
    return total


@kernel
def _cumulative(
    share: Floats, mean: Floats, width: Floats, low: float, high: Floats, x: Floats, integral: bool
) -> Floats:
    """Return the cumulative or, with `integral`, an antiderivative of it."""
    total = np.zeros((len(high), len(x)))
    for draw in range(len(high)):
        for k in range(share.shape[1]):
            mu, sigma = mean[draw, k], width[draw, k]
            below, inside = _truncation(mu, sigma, low, high[draw])
            for i in range(len(x)):
                if integral:
                    end = min(max(x[i], low), high[draw])
                    area = sigma * _normal_cumulative_integral((end - mu) / sigma) - below * end
                    total[draw, i] += share[draw, k] * (area / inside + max(x[i] - end, 0.0))
                else:
                    z = (min(max(x[i], low), high[draw]) - mu) / sigma
                    total[draw, i] += share[draw, k] * (_normal_cumulative(z) - below) / inside
    return total


@kernel
def _steps_of_slope(curves: Floats, knots: Floats) -> Floats:
    """Return how much each curve's slope rises at each knot, from 0 before them to 1 after."""
    steps = np.empty_like(curves)
    for draw, curve in enumerate(curves):
        before = 0.0
        for j in range(len(knots) - 1):
            after = (curve[j + 1] - curve[j]) / (knots[j + 1] - knots[j])
            steps[draw, j], before = max(after - before, 0.0), after
        steps[draw, -1] = max(1.0 - before, 0.0)
    return steps
