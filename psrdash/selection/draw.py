"""Where a catalog's systems lie, and what each one weighs.

The paper's distribution p puts almost nothing at the real pulsars' e ~ 10⁻⁵. So only the even rows
follow p. The odd rows take turns between r, which is shaped like the real population, and c, which
is p with a log-uniform eccentricity. Each is a product over the coordinates, drawn by its own
scrambled Sobol sequence. A system then stands for

    w = p / (p/2 + r/4 + c/4)

systems of the paper's. All three are defined as probabilities of the 16-bit codes, so w is exact.
Weights are not stored: a change to r or c needs a new version of the catalog's format.
"""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from psrdash.selection.packing import CODES, COORDINATES, Codes, Floats

Weights = NDArray[np.float32]


def _bell(values: Floats, centre: float, width: float) -> Floats:
    return np.exp(-0.5 * ((values - centre) / width) ** 2)


def _mixture(*parts: tuple[float, Floats]) -> Floats:
    return np.sum([share * shape / shape.sum() for share, shape in parts], axis=0)


@cache
def _paper_chances() -> dict[str, Floats]:
    """Return each code's probability under p, which is uniform in e and not in its logarithm."""
    chances = {name: np.full(CODES, 1 / CODES) for name in COORDINATES}
    return chances | {"log10_ecc": _mixture((1.0, 10 ** COORDINATES["log10_ecc"].values))}


@dataclass(frozen=True)
class _Component:
    """Rows first, first + stride, ..., and their codes' probabilities where these differ from p."""

    first: int
    stride: int
    chances: dict[str, Floats]


@cache
def _components() -> tuple[_Component, ...]:
    mp, mc, log10_ecc, log10_pb, log10_ps = (
        COORDINATES[name].values for name in ("mp", "mc", "log10_ecc", "log10_pb", "log10_ps")
    )
    ecc, flat = 10**log10_ecc, np.ones(CODES)
    # The fitted circular peak, the paper's first eccentricity bin, and the eccentric systems.
    circular, first_bin, eccentric = (
        ecc * _bell(ecc, 0.0, width) for width in (0.0013, 0.02, 0.45)
    )
    realistic = {
        "mp": _mixture((0.55, _bell(mp, 1.34, 0.06)), (0.4, _bell(mp, 1.7, 0.26)), (0.05, flat)),
        "mc": _mixture((0.5, _bell(mc, 0.24, 0.11)), (0.45, _bell(mc, 1.15, 0.26)), (0.05, flat)),
        "log10_ecc": _mixture((0.1, flat), (0.4, circular), (0.25, first_bin), (0.25, eccentric)),
        "log10_pb": _mixture((1.0, _bell(log10_pb, 0.7, 1.0))),
        "log10_ps": _mixture((1.0, _bell(log10_ps, -1.9, 1.1))),
    }
    log_uniform = {"log10_ecc": _mixture((1.0, flat))}
    return _Component(0, 2, {}), _Component(1, 4, realistic), _Component(3, 4, log_uniform)


def _sobol_points(seed: int, sequence: int, start: int, stop: int) -> Floats:
    from scipy.stats import qmc  # slow to import, and reading a catalog never needs it

    sampler = qmc.Sobol(len(COORDINATES), rng=np.random.default_rng([seed, sequence]))
    if start:
        sampler.fast_forward(start)
    with warnings.catch_warnings():
        # A chunk need not be a power of two long: only the whole catalog's balance matters.
        warnings.filterwarnings("ignore", "The balance properties")
        return sampler.random(stop - start)


def draw_coordinates(seed: int, start: int, stop: int) -> dict[str, Codes]:
    """Return the packed coordinates of rows [start, stop), which depend on no other row."""
    codes = {name: np.empty(stop - start, np.uint16) for name in COORDINATES}
    for sequence, part in enumerate(_components()):
        first, last = (len(range(part.first, row, part.stride)) for row in (start, stop))
        rows = slice((part.first - start) % part.stride, None, part.stride)
        points = _sobol_points(seed, sequence, first, last)
        chances = _paper_chances() | part.chances
        for name, quantiles in zip(COORDINATES, points.T, strict=True):
            codes[name][rows] = np.searchsorted(np.cumsum(chances[name])[:-1], quantiles, "right")
    return codes


def product_of_tables(codes: Mapping[str, Codes], tables: Mapping[str, Floats]) -> Weights:
    """Return, for each system, the product of the tables' entries at its codes."""
    product = np.ones(len(codes["mp"]), np.float32)
    for name, table in tables.items():
        product *= table.astype(np.float32)[codes[name]]
    return product


def paper_weights(codes: Mapping[str, Codes]) -> Weights:
    """Return the paper's density over the density of the draw, whose mean is 1."""
    paper = _paper_chances()
    density = np.zeros(len(codes["mp"]), np.float32)
    for part in _components():
        ratios = {name: chances / paper[name] for name, chances in part.chances.items()}
        density += product_of_tables(codes, ratios) / part.stride
    return np.reciprocal(density)
