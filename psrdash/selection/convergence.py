"""How the Monte Carlo error of a population's selected fraction ξ falls with the catalog's size.

This is the paper's Appendix D: the catalog is cut into chunks, catalogs of every size are
resampled from them, and their ξ is compared with the whole catalog's, for several populations.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from psrdash.errors import InputError
from psrdash.results import FromText, Result
from psrdash.selection.draw import Weights
from psrdash.selection.marginals import Selection
from psrdash.selection.packing import Floats
from psrdash.selection.rescale import chances
from psrdash.values.units import table_of

PAPER_SYSTEMS, PAPER_MEDIAN_ERROR = 10**7, 0.0069
_CHUNK = 2**13
_FEWEST_CHUNKS = 8
_BOOTSTRAPS = 400
_SIZES = 13  # four to a factor of ten, from one chunk to the paper's catalog


@dataclass(frozen=True)
class ErrorCurve(Result):
    """The 10th, 50th and 90th percentiles of |ξ_N − ξ|/ξ, and the smallest N_eff of the source."""

    systems: Floats
    low: Floats
    median: Floats
    high: Floats
    source_systems: int
    smallest_n_eff: float

    def median_at(self, systems: float) -> float:
        """Return the median error of a catalog of any size, from the line that falls as 1/√N."""
        return float(np.median(self.median * np.sqrt(self.systems / systems)))

    def to_table(self) -> Any:
        """Return a row for each size of catalog."""
        names = ("systems", "low", "median", "high")
        return table_of({name: getattr(self, name) for name in names})


@dataclass(frozen=True)
class CatalogConvergence(Result):
    """The errors of the whole catalog, and of its half that is drawn as the paper's is.

    Both run to the paper's 10⁷ systems. Beyond `source_systems`, chunks are used many times over.
    """

    mixture: ErrorCurve
    paper_draw: ErrorCurve
    populations: int

    sentence = FromText("selection:convergence_sentence")


def convergence(
    selection: Selection, populations: Iterable[Weights], seed: int = 0
) -> CatalogConvergence:
    """Return the errors of ξ over populations, each given by its `population_weights`."""
    catalog = selection.catalog
    selected = chances(catalog, selection.survey, selection.method).selected
    if catalog.size < 2 * _CHUNK * _FEWEST_CHUNKS:
        raise InputError(
            f"The convergence test needs at least {2 * _CHUNK * _FEWEST_CHUNKS:,} systems, "
            f"and this catalog has {catalog.size:,}."
        )
    mixture, paper_draw = [], []
    for weights in populations:
        terms = weights * selected
        mixture.append(_chunk_sums(terms))
        paper_draw.append(_chunk_sums(terms[::2] / catalog.weights[::2]))
    rng = np.random.default_rng(seed)
    ours, papers = (_bootstrap(np.array(sums), rng) for sums in (mixture, paper_draw))
    return CatalogConvergence(ours, papers, len(mixture))


def _chunk_sums(terms: Weights) -> Floats:
    chunks = terms[: terms.size - terms.size % _CHUNK].reshape(-1, _CHUNK)
    return np.array([chunks.sum(axis=1, dtype=float), (chunks**2).sum(axis=1, dtype=float)])


def _bootstrap(sums: Floats, rng: np.random.Generator) -> ErrorCurve:
    """Resample sums that are indexed by population, power and chunk."""
    totals, squares = sums[:, 0], sums[:, 1]
    if not (totals.size and (totals.sum(axis=1) > 0).all()):
        raise InputError("This survey selects none of the population, so ξ has no error to test.")
    chunks = totals.shape[1]
    counts = np.unique(np.geomspace(1, PAPER_SYSTEMS / _CHUNK, _SIZES).round().astype(int))
    evenly = np.full(chunks, 1 / chunks)
    picks = rng.multinomial(counts[:, None], evenly, (counts.size, _BOOTSTRAPS))
    errors = np.abs(picks / counts[:, None, None] @ totals.T / totals.mean(axis=1) - 1)
    low, median, high = np.percentile(errors, [10, 50, 90], axis=(1, 2))
    n_eff = float(np.min(totals.sum(axis=1) ** 2 / squares.sum(axis=1)))
    return ErrorCurve(counts * float(_CHUNK), low, median, high, chunks * _CHUNK, n_eff)
