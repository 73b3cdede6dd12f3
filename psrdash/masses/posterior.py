"""The joint posterior of the pulsar mass, the companion mass and the inclination.

With Gaussian PK measurements y and an exact mass function, the density in (M, cos i) is

    exp(−χ²/2) × mc                    for a prior flat in the masses and cos i, and
    exp(−χ²/2) × √Σ det²(∂(ya, yb))    for a prior flat in the PK parameters,

where the sum runs over pairs of parameters, each in units of its error.
"""

import functools
import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import contourpy
import numpy as np

from psrdash.masses.measurement import Estimate
from psrdash.masses.mesh import Array, Mesh, masses_at
from psrdash.results import Result
from psrdash.values.specs import Choice
from psrdash.values.units import table_of

PRIOR = Choice(
    "Prior",
    "What is taken as equally likely before the measurements. The paper's table of masses uses "
    "the first, and population fits the second.",
    {"pk": "Flat in the PK values", "mass": "Flat in the masses"},
    flag="--prior",
)
QUANTITIES = ("mp", "mc", "incl_deg")
PERCENTILES = (16, 50, 84)
CONTOUR_PERCENTS = (50, 90)
SAMPLES = 2**15


@dataclass(frozen=True, eq=False)
class MassPosterior(Result):
    """Equally weighted samples, of which any leading slice is a fair sample too.

    Attributes:
        contours: for each percentage, the outline in (mp, mc) that encloses so much of the
            posterior, as an array of points in which a row of NaN separates two loops.
        quoted: the `PERCENTILES` of each of the `QUANTITIES`, found before any samples were
            dropped, so that a mass has the same digits wherever it is shown.
        left_out: the PK parameters that conflict with the rest, and take no part.
    """

    name: str
    prior: str
    mp: Array
    mc: Array
    cos_i: Array
    contours: Mapping[int, Array]
    quoted: Mapping[str, Array]
    left_out: tuple[str, ...] = ()

    @property
    def incl_deg(self) -> Array:
        """The inclination, from 0° to 90°: timing cannot tell i from 180° − i."""
        return np.degrees(np.arccos(self.cos_i))

    def percentiles(self, quantity: str) -> Array:
        """Return the 16th, 50th and 84th percentiles of "mp", "mc" or "incl_deg"."""
        return self.quoted[quantity]

    def estimate(self, quantity: str) -> Estimate:
        """Return a quantity's median and its 1σ errors."""
        return Estimate.between(*self.quoted[quantity].tolist())

    def to_table(self) -> Any:
        """Return the samples as an astropy table."""
        return table_of({name: getattr(self, name) for name in QUANTITIES})


def posterior_on(mesh: Mesh, prior: str) -> MassPosterior:
    """Return the posterior of a mesh's pulsar."""
    mp, mc, sin_i = masses_at(mesh.pulsar, mesh.tilt, mesh.log_total)
    # Per unit of the mesh's coordinates: dM d(cos i) = M sin²i d(ln M) du.
    prior_density = _pk_jacobian(mesh) if prior == "pk" else mc * (mp + mc) * sin_i**2
    density = prior_density * np.exp(-(mesh.chi2 - mesh.chi2.min()) / 2)

    tilt, log_total = _draw(mesh, density)
    mp, mc, _ = masses_at(mesh.pulsar, tilt, log_total)
    cos_i = -np.tanh(tilt)
    percentiles = map(_percentiles, (mp, mc, np.degrees(np.arccos(cos_i))))
    quoted = dict(zip(QUANTITIES, percentiles, strict=True))
    return MassPosterior(mesh.pulsar.name, prior, mp, mc, cos_i, _contours(mesh, density), quoted)


def _percentiles(samples: Array) -> Array:
    """Return what `np.percentile` does, in a quarter of its time."""
    ranks = np.array(PERCENTILES) / 100 * (len(samples) - 1)
    return np.interp(ranks, np.arange(len(samples)), np.sort(samples))


def _pk_jacobian(mesh: Mesh) -> Array:
    step = 1e-6
    here, tilted, heavier = (
        masses_at(mesh.pulsar, mesh.tilt - by_tilt, mesh.log_total + by_mass)
        for by_tilt, by_mass in [(0, 0), (step, 0), (0, step)]
    )
    gradients = []
    for each in mesh.pulsar.measurements:
        value, *moved = (mesh.pulsar.predict(each.parameter, *at) for at in (here, tilted, heavier))
        gradients.append([(other - value) / (step * each.estimate.error) for other in moved])
    pairs = itertools.combinations(gradients, 2)
    return np.sqrt(sum((a[0] * b[1] - a[1] * b[0]) ** 2 for a, b in pairs))


def _cell_weights(mesh: Mesh, density: Array) -> Array:
    """Return the share of the posterior in each cell, by the trapezium rule."""
    along_rows = (density[:, 1:] + density[:, :-1]) * np.diff(mesh.log_total, axis=1)
    weights = (along_rows[1:] + along_rows[:-1]) * np.diff(mesh.tilt, axis=0)
    return weights / weights.sum()


def _draw(mesh: Mesh, density: Array) -> tuple[Array, Array]:
    """Return mesh coordinates that follow the density, without random noise."""
    first, second, places = _even_points()

    cumulative = np.cumsum(np.append(0, _cell_weights(mesh, density)))
    rows, columns = density.shape[0] - 1, density.shape[1] - 1
    row_edges = cumulative[::columns]
    row, down = _locate(first, row_edges)
    within_row = row_edges[row] + second * np.diff(row_edges)[row]
    cell, across = _locate(within_row, cumulative)
    column = np.clip(cell - row * columns + across, 0, columns) / columns

    def at_row(values: Array) -> Array:
        return np.interp(row + down, np.arange(rows + 1), values)

    low, high = at_row(mesh.log_total[:, 0]), at_row(mesh.log_total[:, -1])
    return at_row(mesh.tilt[:, 0])[places], (low + column * (high - low))[places]


@functools.cache
def _even_points() -> tuple[Array, Array, np.ndarray]:
    """Return points of a square sorted by x, which speeds look-ups, and how to unsort them."""
    plastic = 1.324717957244746  # its powers spread any run of points evenly over a square
    x, y = (0.5 + np.arange(SAMPLES) / plastic ** np.array([[1], [2]])) % 1
    order = np.argsort(x)
    return x[order], y[order], np.argsort(order)


def _locate(values: Array, edges: Array) -> tuple[np.ndarray, Array]:
    """Return the interval in which each value lies, and how far through it."""
    position = np.interp(values, edges, np.arange(edges.size))
    index = np.minimum(position.astype(int), edges.size - 2)
    return index, position - index


def _contours(mesh: Mesh, density: Array) -> dict[int, Array]:
    mp, mc, _ = masses_at(mesh.pulsar, mesh.tilt, mesh.log_total)
    # dmp dmc = M mc cos i d(ln M) du. Its zero, edge-on, is replaced by the next row's value.
    cos_i = -np.tanh(np.minimum(mesh.tilt, mesh.tilt[-2]))
    in_plane = density / ((mp + mc) * mc * cos_i)

    cell_density = in_plane[1:, 1:] + in_plane[1:, :-1] + in_plane[:-1, 1:] + in_plane[:-1, :-1]
    densest_first = np.argsort(-cell_density, axis=None)
    enclosed = np.cumsum(_cell_weights(mesh, density).ravel()[densest_first])
    shares = np.array(CONTOUR_PERCENTS) / 100
    levels = np.interp(shares, enclosed, cell_density.ravel()[densest_first] / 4)

    # A border of zeros closes the loops that run into the prior's bounds.
    x, y = np.pad(mp, 1, mode="edge"), np.pad(mc, 1, mode="edge")
    tracer = contourpy.contour_generator(x, y, np.pad(in_plane, 1), line_type="ChunkCombinedNan")
    return {
        percent: np.asarray(tracer.lines(level)[0][0], dtype=float)
        for percent, level in zip(CONTOUR_PERCENTS, levels, strict=True)
    }
