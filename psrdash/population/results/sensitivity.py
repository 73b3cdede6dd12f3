"""How the shifts that a correction makes depend on the brightness and the hours that it assumes.

Another selection changes only ξ in the likelihood, so the draws of a fit serve for it with the
weights (ξ_old/ξ_new)^N. Where those leave too few effective draws, the fit is sampled again, and
then serves its own neighbours.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from psrdash.population.fit import Fit, repeat_fit
from psrdash.population.model.efficiency import SelectionTable
from psrdash.population.model.mixtures import Floats
from psrdash.progress import Progress, silent
from psrdash.results import FromText, Result
from psrdash.values.units import table_of, unit_of_name

FEWEST_EFFECTIVE_DRAWS = 400  # which gives a shift to about 0.07σ, and 5% of itself
_DRAWS = 6000


@dataclass(frozen=True)
class Trial:
    """The shifts, in σ by quantity, with one setting of the survey at one value.

    Attributes:
        source: "fit" for the fit itself, and else "reweighted" or "refitted".
        effective_draws: the effective sample size behind the shifts.
    """

    setting: str
    value: float
    method: str
    sigmas: Mapping[str, float]
    source: str
    effective_draws: float
    converged: bool = True


@dataclass(frozen=True)
class Sensitivity(Result):
    """A fit's shifts over a range of fluxes, of hours and of slopes of the source counts."""

    trials: tuple[Trial, ...] = field(repr=False)

    sentence = FromText("scrutiny:sensitivity_sentence")
    notes = FromText("scrutiny:sensitivity_notes")

    @property
    def quantities(self) -> tuple[str, ...]:
        """The quantities that the fit describes."""
        return tuple(self.trials[0].sigmas)

    @property
    def by_setting(self) -> dict[str, list[Trial]]:
        """The trials of each setting that is varied, from its lowest value up."""
        ordered = sorted(self.trials, key=lambda trial: trial.value)
        settings = dict.fromkeys(trial.setting for trial in self.trials)
        return {name: [each for each in ordered if each.setting == name] for name in settings}

    def to_table(self) -> Any:
        """Return a row for each trial: the setting, how it was reached, and each shift in σ."""
        trials = [trial for each in self.by_setting.values() for trial in each]
        names = "setting", "value", "method", "source", "effective_draws", "converged"
        columns = {name: [getattr(trial, name) for trial in trials] for name in names}
        columns["unit"] = [unit_of_name(trial.setting) for trial in trials]
        shifts = {f"{q}_shift": [trial.sigmas[q] for trial in trials] for q in self.quantities}
        return table_of(columns | shifts)


class Reweighter:
    """Gives a fit's posterior under other selections, from the chains that it has by then."""

    def __init__(self, fit: Fit) -> None:
        self._fit = fit
        self._anchors = [_Anchor(fit)]

    def under(self, table: SelectionTable, progress: Progress = silent) -> tuple[Fit, str, float]:
        """Return the fit for a selection, whether "reweighted" or "refitted", and its ESS."""
        for anchor in reversed(self._anchors):
            weights = anchor.weights(table)
            effective = anchor.effective_draws / (weights.size * (weights @ weights))
            if effective >= FEWEST_EFFECTIVE_DRAWS:
                return anchor.resampled(weights), "reweighted", float(effective)
        assert self._fit.correction is not None
        settings = replace(self._fit.settings, ess=2 * FEWEST_EFFECTIVE_DRAWS)
        correction = replace(self._fit.correction, table=table)
        refit = repeat_fit(replace(self._fit, settings=settings, correction=correction), progress)
        self._anchors.append(_Anchor(refit))
        return refit, "refitted", self._anchors[-1].effective_draws


class _Anchor:
    """Some draws of a fit, with the ξ that each was sampled under."""

    def __init__(self, fit: Fit) -> None:
        assert fit.table is not None
        self._fit, self._draws = fit, fit.chain.draws(_DRAWS)
        self._population = fit.prior.population(self._draws)
        self._log_efficiency = np.log(fit.table.efficiency(self._population))
        self._pulsars = fit.sample.surveyed
        self.effective_draws = min(float(fit.chain.convergence.ess.min()), len(self._draws))

    def weights(self, table: SelectionTable) -> Floats:
        logs = self._pulsars * (self._log_efficiency - np.log(table.efficiency(self._population)))
        weights = np.exp(logs - logs.max())
        return weights / weights.sum()

    def resampled(self, weights: Floats) -> Fit:
        """Return the fit with evenly weighted draws, which serve for summaries alone."""
        rows = np.searchsorted(weights.cumsum(), (np.arange(weights.size) + 0.5) / weights.size)
        return replace(self._fit, chain=replace(self._fit.chain, values=self._draws[rows, None]))
