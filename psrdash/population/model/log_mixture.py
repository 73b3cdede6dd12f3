"""Eccentricity as Gaussians in log₁₀ e, which can describe the roundest orbits.

Timing seldom resolves an eccentricity below 10⁻⁶, and a file may give 0 or a limit for one. So the
whole share below that is spread evenly from 0 up to it: any such value counts as "below 10⁻⁶".
Everything is per unit e, as for a plain `Mixture`, so that the evidences of the two compare.
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from psrdash.population.model.mixtures import Floats, Mixture

UNRESOLVED_ECC = 1e-6
_LN_10 = math.log(10)
_FURTHEST_SIGMAS = 5.0


class LogMixture(Mixture):
    """A mixture whose `mean` and `width` are those of log₁₀ x. Its range is in x, and is fixed."""

    def within_reach(self) -> Mixture:
        reach = _FURTHEST_SIGMAS * self.width
        lowest = math.log10(self.low) - reach if self.low else -np.inf
        return replace(self, mean=np.clip(self.mean, lowest, math.log10(self.high[0]) + reach))

    def density(self, x: ArrayLike) -> Floats:
        x = self._plain(x)
        resolved = self._resolved(x)
        bells = np.exp(-0.5 * self._z(resolved) ** 2) / self.width[..., None]
        density = self._summed(bells) / (math.sqrt(2 * math.pi) * _LN_10 * resolved)
        density = np.where(x < UNRESOLVED_ECC, self._unresolved / UNRESOLVED_ECC, density)
        return density * ((x >= self.low) & (x <= self.high[0]))

    def cumulative(self, x: ArrayLike) -> Floats:
        x = self._plain(x)
        below = self._summed(ndtr(self._z(self._resolved(x))) - self._cut_below)
        return below * np.clip(x / UNRESOLVED_ECC, 0, 1)

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        k = rng.choice(self.share.shape[1], size, p=self.share[0])
        z = ndtri(self._cut_below[0, k, 0] + rng.random(size) * self._inside[0, k])
        x = 10 ** (self.mean[0, k] + self.width[0, k] * z)
        return np.where(x < UNRESOLVED_ECC, rng.uniform(0, UNRESOLVED_ECC, size), x)

    def _cumulative_integral(self, x: Floats) -> Floats:
        """For a log-normal law, ∫ Φ(z) dx = x Φ(z) − exp(μ + σ²/2) Φ(z − σ), in natural logs."""
        ends = self._resolved(x)
        z, mean, width = (
            self._z(ends),
            _LN_10 * self.mean[..., None],
            _LN_10 * self.width[..., None],
        )
        areas = ends * (ndtr(z) - self._cut_below) - np.exp(mean + width**2 / 2) * ndtr(z - width)
        ramp = self._unresolved * np.minimum(x, UNRESOLVED_ECC) ** 2 / (2 * UNRESOLVED_ECC)
        return ramp + self._summed(areas) + np.maximum(x - self.high[0], 0)

    @cached_property
    def _cut_below(self) -> Floats:
        return ndtr(self._z(np.array([self.low]))) if self.low else np.zeros((*self.mean.shape, 1))

    @cached_property
    def _inside(self) -> Floats:
        return (ndtr(self._z(self.high[:1])) - self._cut_below)[..., 0]

    @cached_property
    def _unresolved(self) -> Floats:
        return self.cumulative([UNRESOLVED_ECC])

    def _resolved(self, x: Floats) -> Floats:
        return np.clip(x, max(self.low, UNRESOLVED_ECC), self.high[0])

    def _z(self, x: Floats) -> Floats:
        return (np.log10(x) - self.mean[..., None]) / self.width[..., None]

    def _summed(self, terms: Floats) -> Floats:
        """Add up terms of shape (draw, component, point), each normalised on the range."""
        return np.einsum("dk,dkn->dn", self.share / self._inside, terms)
