"""The table of hyperparameters: several fits side by side, and the paper's values."""

from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from psrdash.masses.measurement import Estimate
from psrdash.population.fit import Fit, LowerLimit
from psrdash.population.model.library import HYPERPARAMETERS, USUAL_MODEL, model_named
from psrdash.population.model.parts import Hyperparameter
from psrdash.results import Result
from psrdash.values.units import table_of


def paper_hyperparameters(model: str = USUAL_MODEL, selection: bool = True) -> dict[str, Estimate]:
    """Return what the paper reports for a model with two peaks, by hyperparameter."""
    return {name: Estimate(*both[selection]) for name, both in model_named(model).reported.items()}


@dataclass(frozen=True)
class HyperparameterTable(Result):
    """Medians with 68% intervals, by column and then by name. The priors are the first fit's."""

    parameters: tuple[Hyperparameter, ...]
    columns: dict[str, dict[str, Estimate]]
    fits: Mapping[str, Fit] = field(default_factory=dict, repr=False, compare=False)

    def as_columns(self) -> dict[str, list]:
        """Return the table in long form, with an entry for each hyperparameter of each fit."""
        rows = [
            {
                "fit": label,
                "parameter": each.name,
                "meaning": each.label,
                "unit": each.unit,
                "percentile_16": estimate.value - estimate.minus,
                "median": estimate.value,
                "percentile_84": estimate.value + estimate.plus,
                "lower_limit_95": estimate.limit if isinstance(estimate, LowerLimit) else None,
            }
            for label, column in self.columns.items()
            for each in self.parameters
            if (estimate := column.get(each.name))
        ]
        return {name: [row[name] for row in rows] for name in rows[0]}

    def to_table(self) -> Any:
        """Return the long form as astropy's table. Each row names its own unit."""
        columns = self.as_columns()
        limits = np.ma.masked_invalid(np.array(columns["lower_limit_95"], dtype=float))
        return table_of(columns | {"lower_limit_95": limits})


def hyperparameter_table(fits: Mapping[str, Fit]) -> HyperparameterTable:
    """Return a column for each labelled fit, then the paper's for the same models."""
    columns = {
        label: {name: fit.estimate(name) for name in fit.prior.names} for label, fit in fits.items()
    }
    for fit in fits.values():
        model, selection = fit.prior.model, fit.settings.selection
        if model.reported and model.peaks == 2:
            which = "" if model.name == USUAL_MODEL else f", {model.label.lower()}"
            label = f"The paper{which}, {'with' if selection else 'without'} selection"
            columns[label] = paper_hyperparameters(model.name, selection)
    # Where fits share a hyperparameter, the first one's prior is shown.
    used = ChainMap(*(fit.prior.parameters for fit in fits.values()))
    return HyperparameterTable(tuple(used[n] for n in HYPERPARAMETERS if n in used), columns, fits)
