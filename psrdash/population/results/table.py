"""The table of hyperparameters: several fits side by side, and the paper's values."""

from collections.abc import Mapping
from dataclasses import dataclass

from psrdash.masses.measurement import Estimate
from psrdash.population.fit import Fit
from psrdash.population.model.prior import HYPERPARAMETERS, Hyperparameter
from psrdash.population.results.paper import paper_hyperparameters


@dataclass(frozen=True)
class HyperparameterTable:
    """Medians with 68% intervals, by column and then by name. The priors are the first fit's."""

    parameters: tuple[Hyperparameter, ...]
    columns: dict[str, dict[str, Estimate]]


def hyperparameter_table(fits: Mapping[str, Fit]) -> HyperparameterTable:
    """Return a column for each labelled fit, then the paper's for the same models."""
    columns = {
        label: {name: Estimate.of_samples(fit.values(name)) for name in fit.prior.names}
        for label, fit in fits.items()
    }
    for settings in (fit.settings for fit in fits.values() if fit.settings.components == 2):
        model = ", mass only" if settings.model == "mass-only" else ""
        label = f"The paper{model}, {'with' if settings.selection else 'without'} selection"
        columns[label] = paper_hyperparameters(settings.model, settings.selection)
    used = {
        n: each for fit in reversed(list(fits.values())) for n, each in fit.prior.parameters.items()
    }
    return HyperparameterTable(tuple(used[n] for n in HYPERPARAMETERS if n in used), columns)
