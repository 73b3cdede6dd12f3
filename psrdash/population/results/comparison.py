"""A fit among others, and how far the correction for selection moves each quantity.

What is compared is the population's mean (of the logarithm, for a period) or, for the two-peaked
eccentricity, the share below 0.01. A single hyperparameter would miss the mixture and the cut-offs.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from psrdash.population.fit import Fit
from psrdash.population.model.mixtures import NEARLY_CIRCULAR, Floats, Mixture
from psrdash.population.results.influence import Influence, leave_one_out
from psrdash.population.results.predictive import (
    InformedMasses,
    PredictiveCheck,
    informed_masses,
    predictive_check,
)
from psrdash.results import FromText, Result

WITH_SELECTION, WITHOUT_SELECTION = "With selection", "Without selection"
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


@dataclass(frozen=True, eq=False)
class FitComparison:
    """Fits by label. The first is the one that is examined."""

    fits: Mapping[str, Fit]

    @classmethod
    def of(
        cls, fit: Fit, uncorrected: Fit | None, others: Mapping[str, Fit], name: str = ""
    ) -> "FitComparison":
        """Label a fit and its companions. It needs a name only when there are others."""
        others = {label: each for label, each in others.items() if each not in (fit, uncorrected)}
        usual = WITH_SELECTION if fit.settings.selection else WITHOUT_SELECTION
        named = [(name if name and others else usual, fit)]
        if uncorrected:
            named.append((WITHOUT_SELECTION, uncorrected))
        fits: dict[str, Fit] = {}
        for label, each in (*named, *others.items()):
            fits[unused_name(f"{label} (what-if)" if each.what_if else label, fits)] = each
        return cls(fits)

    @property
    def fit(self) -> Fit:
        """The fit that is examined."""
        return next(iter(self.fits.values()))

    @property
    def uncorrected(self) -> Fit | None:
        """The same fit without the correction for selection, if it is among these."""
        return next((each for each in self.fits.values() if each.is_uncorrected(self.fit)), None)

    @cached_property
    def shifts(self) -> list[Shift]:
        """How far selection moves each quantity; empty without the uncorrected fit."""
        return shifts(self.fit, self.uncorrected) if self.uncorrected else []

    @cached_property
    def predictive_checks(self) -> dict[str, PredictiveCheck]:
        """Whether the examined fit could have made its pulsars, by quantity."""
        return {name: predictive_check(self.fit, name) for name in self.fit.prior.blocks}

    @cached_property
    def influence(self) -> Influence:
        """What leaving out each pulsar does to the examined fit."""
        return leave_one_out(self.fit)

    @cached_property
    def informed_masses(self) -> InformedMasses:
        """Each pulsar's mass, with the examined fit as its prior."""
        return informed_masses(self.fit)


def unused_name(name: str, taken: Mapping[str, object]) -> str:
    """Return a name, numbered if it is taken."""
    numbered = (f"{name} ({number})" for number in range(2, len(taken) + 2))
    return next(each for each in (name, *numbered) if each not in taken)
