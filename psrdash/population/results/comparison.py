"""A fit among others: the one that ignores selection, and any that are laid over it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from psrdash.population.fit import Fit
from psrdash.population.results.shifts import Shift, headline, shifts
from psrdash.population.results.verdict import circular_peak_too_wide, survey_changes

WITH_SELECTION, WITHOUT_SELECTION = "With selection", "Without selection"
_NO_TWIN = "To see how far the correction moves this fit, press Repeat under “Your fits”."
_SENSITIVITY = (
    "The shift in eccentricity is a sensitivity, not the truth: real orbits are rounder than the "
    "model's circular peak."
)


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
        named += [(WITHOUT_SELECTION, uncorrected)] if uncorrected else []
        fits: dict[str, Fit] = {}
        for label, each in (*named, *others.items()):
            fits[unused_name(label + " (what-if)" * each.what_if, fits)] = each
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

    @property
    def headline(self) -> str:
        """What the correction does, in a sentence."""
        if not self.fit.settings.selection:
            return "This fit ignores selection: it describes the pulsars that have been weighed."
        sentences = [f"What-if ({survey_changes(self.fit.survey)})."] if self.fit.what_if else []
        if not self.uncorrected:
            return " ".join([*sentences, _NO_TWIN])
        sentences.append(headline(self.shifts))
        for kind, fit in ("with", self.fit), ("without", self.uncorrected):
            if not fit.chain.convergence.converged:
                sentences.append(f"The fit {kind} selection has not converged, so these are rough.")
        if self.fit.settings.method == "refined" and circular_peak_too_wide(self.fit):
            sentences.append(_SENSITIVITY)
        return " ".join(sentences)


def unused_name(name: str, taken: Mapping[str, object]) -> str:
    """Return a name, numbered if it is taken."""
    numbered = (f"{name} ({number})" for number in range(2, len(taken) + 2))
    return next(each for each in (name, *numbered) if each not in taken)
