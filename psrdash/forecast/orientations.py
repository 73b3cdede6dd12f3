"""How likely each inclination is, at a measured mass function and an assumed pulsar mass.

A random orientation is flat in cos i. A population of companions with the density p(mc) gives

    p(cos i | f) ∝ p(mc) |∂mc/∂f| ∝ p(mc) / (3/mc − 2/M),

since f = (mc sin i)³/M². Measured post-Keplerian values multiply either by their likelihood.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from psrdash.forecast.system import folded_deg, largest_companion, mass_function, resolve
from psrdash.masses.parameters import PARAMETERS
from psrdash.physics import kepler
from psrdash.physics.constants import DAY_S
from psrdash.values.binary import SIMULATED_RANGES, Binary
from psrdash.values.scenario import Constraint, Scenario

CompanionDensity = Callable[[NDArray], NDArray]

_CELLS = 400
_ZOOMS = 3
_CONTRADICTION = 5.0**2  # in χ²
_NEGLIGIBLE = 40.0  # in χ² above the best
# Relative: what leading order, and the rounding of a mass function, leave open in a prediction.
_THEORY_ERROR = 1e-4
_SMALLEST_MASS_FUNCTION = 1e-40  # stands for that of a face-on orbit


@dataclass(frozen=True)
class Orientations:
    """A distribution of the inclination, from edge-on to the most nearly face-on allowed.

    Attributes:
        cumulative: the probability of an orbit more nearly edge-on than each `cos_i`.
        narrowed_by: the names of the measured values that were used.
        left_out: each value that fits no inclination, with the sharper ones that it was tried with.
        flat_because: why the population's weights were asked for and not used: it is "missing",
            it has no companion like the "typical" one, or none that the "measured" values need.
    """

    mp: float
    mass_function: float
    largest_mc: float
    cos_i: NDArray
    cumulative: NDArray
    by_population: bool
    narrowed_by: tuple[str, ...]
    left_out: tuple[tuple[Constraint, tuple[Constraint, ...]], ...]
    flat_because: str | None

    def preferred_deg(self, binary: Binary) -> float | None:
        """Return where measured values put the inclination, if they rule out the binary's own."""
        if not self.narrowed_by:
            return None
        _, sin_i = self.companions(self.places(np.array([0.001, 0.5, 0.999])))
        high, likeliest, low = np.degrees(np.arcsin(sin_i))
        return None if low <= folded_deg(binary) <= high else float(likeliest)

    def places(self, quantiles: NDArray) -> NDArray:
        """Return where these quantiles lie in the range of cos i, from 0 to 1."""
        span = self.cos_i[-1] - self.cos_i[0]
        if not span > 0:
            return quantiles
        return np.interp(quantiles, self.cumulative, (self.cos_i - self.cos_i[0]) / span)

    def companions(self, places: NDArray) -> tuple[NDArray, NDArray]:
        """Return the companion mass and sin i at these places in the range of cos i."""
        cos_i = self.cos_i[0] + places * (self.cos_i[-1] - self.cos_i[0])
        least = kepler.sin_inclination(self.mass_function, self.mp, self.largest_mc)
        sin_i = np.maximum(np.sqrt(1 - cos_i**2), min(least, 1.0))
        return kepler.companion_mass(self.mass_function, self.mp, sin_i), sin_i


def orientations(
    scenario: Scenario, density: CompanionDensity | None = None, binary: Binary | None = None
) -> Orientations:
    """Return the inclinations that a scenario allows. `binary` saves resolving it again."""
    binary, largest = binary or resolve(scenario), largest_companion(scenario)
    f = max(mass_function(scenario), _SMALLEST_MASS_FUNCTION)
    lowest_rad = math.asin(min(kepler.sin_inclination(f, binary.mp, largest), 1.0))
    grid = _Grid(binary, f, lowest_rad, math.pi / 2)
    (low, high), flat_because = SIMULATED_RANGES["mc"], None
    if scenario.knowledge.weighting != "population":
        density = None
    elif density is None:
        flat_because = "missing"
    elif not low <= typical_companion(f, binary.mp) <= high:
        density, flat_because = None, "typical"

    used: list[Constraint] = []
    left_out = []
    for constraint in _usable_constraints(scenario):
        if narrowed := grid.narrowed([*used, constraint]):
            grid, used = narrowed, [*used, constraint]
        else:
            left_out.append((constraint, tuple(used)))

    weights = grid.weights(used, density) if used or density else np.ones(1)
    if not weights.any():
        density, weights, flat_because = None, grid.weights(used, None), "measured"
    cumulative = np.append(0.0, np.cumsum(weights))
    return Orientations(
        mp=binary.mp,
        mass_function=f,
        largest_mc=largest,
        cos_i=np.cos(grid.edges(len(weights))),
        cumulative=cumulative / cumulative[-1],
        by_population=bool(density),
        narrowed_by=tuple(each.name for each in used),
        left_out=tuple(left_out),
        flat_because=flat_because,
    )


def typical_companion(f: float, mp: float) -> float:
    """Return the companion mass at 60°, the median of random orientations."""
    return kepler.companion_mass(f, mp, math.sin(math.pi / 3))


def contradictions(scenario: Scenario) -> list[Constraint]:
    """Return the measured values that fit no inclination."""
    return [constraint for constraint, _ in orientations(scenario).left_out]


@dataclass(frozen=True)
class _Grid:
    """Equal steps in inclination, from the highest down."""

    binary: Binary
    mass_function: float
    lowest_rad: float
    highest_rad: float

    def edges(self, cells: int = _CELLS) -> NDArray:
        return np.linspace(self.highest_rad, self.lowest_rad, cells + 1)

    def middles(self) -> tuple[NDArray, NDArray]:
        """Return the companion mass and sin i in each cell."""
        sin_i = np.sin(self.edges(2 * _CELLS)[1::2])
        return kepler.companion_mass(self.mass_function, self.binary.mp, sin_i), sin_i

    def misfit(self, constraints: Sequence[Constraint]) -> NDArray:
        mc, sin_i = self.middles()
        return sum((_chi_squared(each, self.binary, mc, sin_i) for each in constraints), 0 * mc)

    def narrowed(self, constraints: Sequence[Constraint]) -> "_Grid | None":
        """Return the grid zoomed in on what the values allow, or None if they allow nothing."""
        grid = self
        for _ in range(_ZOOMS):
            misfit, edges = grid.misfit(constraints), grid.edges()
            allowed = np.flatnonzero(misfit <= misfit.min() + _NEGLIGIBLE)
            ends = edges[np.clip([allowed[-1] + 2, allowed[0] - 1], 0, _CELLS)]
            grid = _Grid(self.binary, self.mass_function, *ends)
        return grid if misfit.min() < _CONTRADICTION + len(constraints) else None

    def weights(
        self, constraints: Sequence[Constraint], density: CompanionDensity | None
    ) -> NDArray:
        (mc, sin_i), misfit = self.middles(), self.misfit(constraints)
        weights = sin_i * np.exp((misfit.min() - misfit) / 2)
        if density:
            weights *= density(mc) / (3 / mc - 2 / (self.binary.mp + mc))
        return weights


def _usable_constraints(scenario: Scenario) -> list[Constraint]:
    """Return the constraints, the sharpest first. PBDOT counts only with its correction."""
    correction, usable = scenario.knowledge.pbdot_correction, []
    for each in scenario.knowledge.constraints:
        if each.name != "pbdot":
            usable.append(each)
        elif correction is not None:
            usable.append(Constraint(each.name, each.value - correction, each.error))
    return sorted(usable, key=lambda each: -abs(each.value) / each.error)


def _chi_squared(constraint: Constraint, binary: Binary, mc: NDArray, sin_i: NDArray) -> NDArray:
    """Return the squared miss, in errors, for these companions of the binary's pulsar."""

    def predicted(name: str) -> NDArray:
        if name == "mtot":
            return binary.mp + mc
        if name == "h4":
            return predicted("h3") * predicted("stig")
        return PARAMETERS[name].predict(binary.mp, mc, sin_i, binary.pb_days * DAY_S, binary.ecc)

    # The sine says all there is to say of the inclination, and is exact.
    slack = 0.0 if constraint.name == "sini" else _THEORY_ERROR * constraint.value
    with np.errstate(over="ignore"):
        pull = (predicted(constraint.name) - constraint.value) / np.hypot(constraint.error, slack)
    return np.clip(pull, -1e100, 1e100) ** 2
