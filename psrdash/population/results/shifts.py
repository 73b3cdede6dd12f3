"""How far the correction for selection moves each quantity.

What is compared is the population's mean (of the logarithm, for a period) or, for the two-peaked
eccentricity, the share below 0.01. A single hyperparameter would miss the mixture and the cut-offs.
"""

from dataclasses import dataclass

import numpy as np

from psrdash.population.fit import Fit
from psrdash.population.model.mixtures import Floats, Mixture
from psrdash.results import FromText, Result

NEARLY_CIRCULAR = 0.01
_DRAWS = 4000


@dataclass(frozen=True)
class Shift(Result):
    """A quantity's statistic before and after the correction, and the change in corrected σ."""

    quantity: str
    sigmas: float
    before: float
    after: float

    sentence = FromText("fit:shift_sentence")


def shifts(corrected: Fit, uncorrected: Fit) -> list[Shift]:
    """Return how far allowing for selection moves each quantity that both fits have."""
    after, before = corrected.population(_DRAWS), uncorrected.population(_DRAWS)
    return [_shift(name, after[name], before[name]) for name in after if name in before]


def _shift(quantity: str, after: Mixture, before: Mixture) -> Shift:
    low, new, high = np.percentile(_statistic(quantity, after), [16, 50, 84]).tolist()
    old = float(np.median(_statistic(quantity, before)))
    return Shift(quantity, (new - old) / max((high - low) / 2, 1e-9), old, new)


def _statistic(quantity: str, mixture: Mixture) -> Floats:
    return mixture.cumulative([NEARLY_CIRCULAR])[:, 0] if quantity == "ecc" else mixture.average()
