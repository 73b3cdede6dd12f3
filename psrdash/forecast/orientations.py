"""Which masses and inclinations a measured orbit allows, and how likely each is.

With measured post-Keplerian values, they are those of the posterior that `weigh` computes. With
none, the pulsar's mass is assumed, and a random orientation is flat in cos i. A population of
companions with the density p(mc) gives instead

    p(cos i | f) ∝ p(mc) |∂mc/∂f| ∝ p(mc) / (3/mc − 2/M),

since f = (mc sin i)³/M². That is p(mc) times the posterior's prior that is flat in the masses.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from psrdash.forecast.system import (
    folded_deg,
    largest_companion,
    mass_function,
    measured_pulsar,
    resolve,
)
from psrdash.masses.posterior import MassPosterior
from psrdash.physics import kepler
from psrdash.pulsars.weighing import Weighing, weigh, weigh_companion
from psrdash.values.binary import SIMULATED_RANGES, Binary
from psrdash.values.scenario import Scenario

CompanionDensity = Callable[[NDArray], NDArray]

ORBITS = 1000  # equally likely ones, that stand for all that are allowed
_FEWEST_ORBITS = 200  # of a posterior's samples: a cut that leaves fewer contradicts the values
_QUANTILES = (np.arange(ORBITS) + 0.5) / ORBITS
_CELLS = 400
_SAMPLED_CELLS = 40
_SMALLEST_MASS_FUNCTION = 1e-40  # stands for that of a face-on orbit


@dataclass(frozen=True)
class Orientations:
    """The orbits that are allowed, from edge-on to the most nearly face-on.

    Attributes:
        mp: the scenario's pulsar mass, which is that of every orbit unless `mp_is_free`.
        largest_mc: the heaviest companion, which measured values may raise.
        cumulative: the probability of an orbit more nearly edge-on than each `cos_i`.
        likely_mp, likely_cos_i: equally likely orbits.
        narrowed_by: the names of the measured values that were used.
        weighing: of the measured values, at the pulsar's mass if that is held.
        flat_because: why the population's weights were asked for and not used: it is "missing",
            it has no companion like the "typical" one, or none that the "measured" values need.
    """

    mp: float
    mass_function: float
    largest_mc: float
    cos_i: NDArray
    cumulative: NDArray
    likely_mp: NDArray
    likely_cos_i: NDArray
    by_population: bool
    flat_because: str | None = None
    narrowed_by: tuple[str, ...] = ()
    weighing: Weighing | None = None

    @property
    def mp_is_free(self) -> bool:
        """Whether the orbits differ in the pulsar's mass too."""
        return bool(np.ptp(self.likely_mp))

    def preferred_deg(self, binary: Binary) -> float | None:
        """Return where measured values put the inclination, if they rule out the binary's own."""
        if not self.narrowed_by:
            return None
        cos_i = np.interp([0.001, 0.5, 0.999], self.cumulative, self.cos_i)
        high, likeliest, low = np.degrees(np.arccos(cos_i))
        return None if low <= folded_deg(binary) <= high else float(likeliest)

    def companions(self, mp: float | NDArray, cos_i: NDArray) -> tuple[NDArray, NDArray]:
        """Return the companion mass and sin i that the mass function gives these orbits."""
        least = kepler.sin_inclination(self.mass_function, self.likely_mp.min(), self.largest_mc)
        sin_i = np.maximum(np.sqrt(1 - cos_i**2), min(least, 1.0))  # cos i rounds to 1 face-on
        return kepler.companion_mass(self.mass_function, mp, sin_i), sin_i

    def typical_mp(self, cos_i: NDArray) -> NDArray:
        """Return the median pulsar mass at each inclination."""
        groups = np.array_split(np.argsort(self.likely_cos_i), _SAMPLED_CELLS // 2)
        along, mp = (
            [np.median(values[group]) for group in groups]
            for values in (self.likely_cos_i, self.likely_mp)
        )
        return np.interp(cos_i, along, mp)


def orientations(
    scenario: Scenario, density: CompanionDensity | None = None, binary: Binary | None = None
) -> Orientations:
    """Return the orbits that a scenario allows. `binary` saves resolving it again."""
    mp, largest = (binary or resolve(scenario)).mp, largest_companion(scenario)
    f = max(mass_function(scenario), _SMALLEST_MASS_FUNCTION)
    (low, high), flat_because = SIMULATED_RANGES["mc"], None
    if scenario.knowledge.weighting != "population":
        density = None
    elif density is None:
        flat_because = "missing"
    elif not low <= typical_companion(f, mp) <= high:
        density, flat_because = None, "typical"

    sketch = _from_orbit_alone(f, mp, largest, density)
    if density and not sketch.by_population:
        density, flat_because = None, "measured"
    sketch = replace(sketch, flat_because=flat_because)
    if (pulsar := measured_pulsar(scenario)) is None:
        return sketch
    is_held = scenario.knowledge.hold_mp
    weighing = weigh_companion(pulsar, mp) if is_held else weigh(pulsar)
    sketch = replace(sketch, weighing=weighing)
    if weighing.posterior is None:
        return sketch

    if density:
        flat_in_masses = weighing.posterior if is_held else weigh(pulsar, "mass").posterior
        assert flat_in_masses is not None
        kept = _thinned(density(flat_in_masses.mc) * (flat_in_masses.mc <= largest))
        if len(kept) >= _FEWEST_ORBITS:
            return _from_samples(sketch, flat_in_masses, kept, is_held)
        sketch = replace(sketch, by_population=False, flat_because="measured")
    samples = weighing.posterior
    weights = 1 / _companions_per_orbit(mp, samples.mc) if is_held else np.ones_like(samples.mc)
    kept = _thinned(weights * (samples.mc <= largest))
    if len(kept) < _FEWEST_ORBITS:
        kept = _thinned(weights)
    return _from_samples(sketch, samples, kept, is_held)


def typical_companion(f: float, mp: float) -> float:
    """Return the companion mass at 60°, the median of random orientations."""
    return kepler.companion_mass(f, mp, math.sin(math.pi / 3))


def _companions_per_orbit(mp: float, mc: NDArray) -> NDArray:
    """Return ∂mc/∂ln f, by which a prior flat in the masses differs from one flat in cos i."""
    return 1 / (3 / mc - 2 / (mp + mc))


def _from_orbit_alone(
    f: float, mp: float, largest_mc: float, density: CompanionDensity | None
) -> Orientations:
    lowest_rad = math.asin(min(kepler.sin_inclination(f, mp, largest_mc), 1.0))
    edges, weights = np.array([math.pi / 2, lowest_rad]), np.ones(1)
    if density:
        steps = np.linspace(math.pi / 2, lowest_rad, 2 * _CELLS + 1)
        sin_i = np.sin(steps[1::2])
        mc = kepler.companion_mass(f, mp, sin_i)
        weighted = sin_i * density(mc) * _companions_per_orbit(mp, mc)
        if weighted.any():
            edges, weights = steps[::2], weighted
    cos_i, cumulative = np.cos(edges), np.append(0.0, np.cumsum(weights)) / weights.sum()
    likely = np.full(ORBITS, mp), np.interp(_QUANTILES, cumulative, cos_i)
    return Orientations(mp, f, largest_mc, cos_i, cumulative, *likely, len(weights) > 1)


def _thinned(weights: NDArray) -> NDArray:
    """Return the indices of samples, each kept in proportion to its weight, without noise."""
    evenly_spread = np.arange(len(weights)) * math.sqrt(2) % 1
    return np.flatnonzero(weights > weights.max() * evenly_spread)


def _from_samples(
    sketch: Orientations, samples: MassPosterior, kept: NDArray, is_held: bool
) -> Orientations:
    assert sketch.weighing is not None
    likely, cos_i = kept[:ORBITS], np.sort(samples.cos_i[kept])
    edges = np.cos(np.linspace(np.arccos(cos_i[0]), np.arccos(cos_i[-1]), _SAMPLED_CELLS + 1))
    counts = np.r_[0, np.searchsorted(cos_i, edges[1:-1]), len(cos_i)]
    return replace(
        sketch,
        largest_mc=max(sketch.largest_mc, float(samples.mc[kept].max())),
        cos_i=edges,
        cumulative=counts / len(cos_i),
        likely_mp=np.full(len(likely), sketch.mp) if is_held else samples.mp[likely],
        likely_cos_i=samples.cos_i[likely],
        narrowed_by=tuple(each.parameter for each in sketch.weighing.used.constraining),
    )
