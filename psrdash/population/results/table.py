"""The table of hyperparameters: several fits side by side, and the paper's values."""

from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from psrdash.masses.measurement import Estimate
from psrdash.population.fit import Fit
from psrdash.population.model.prior import HYPERPARAMETERS, Hyperparameter
from psrdash.results import Result
from psrdash.values.units import table_of

# Medians with the distances to the ends of their 68% intervals, without selection and then with it.
# Model-transcribed from the table of hyperparameters of Drummond, Chatziioannou & Fonseca, and from
# their appendix on the reported masses.
_REPORTED = {
    "joint": {
        "mu_p_1": ((1.343, 0.014, 0.015), (1.340, 0.014, 0.015)),
        "mu_p_2": ((1.68, 0.08, 0.10), (1.67, 0.09, 0.09)),
        "sigma_p_1": ((0.049, 0.011, 0.015), (0.047, 0.010, 0.014)),
        "sigma_p_2": ((0.22, 0.05, 0.09), (0.22, 0.05, 0.09)),
        "f_p": ((0.61, 0.11, 0.10), (0.62, 0.10, 0.09)),
        "mpop": ((2.33, 0.27, 0.38), (2.32, 0.27, 0.39)),
        "mu_c_1": ((0.243, 0.030, 0.023), (0.238, 0.040, 0.023)),
        "mu_c_2": ((1.16, 0.05, 0.05), (1.15, 0.05, 0.04)),
        "sigma_c_1": ((0.087, 0.030, 0.042), (0.092, 0.031, 0.042)),
        "sigma_c_2": ((0.219, 0.036, 0.051), (0.218, 0.036, 0.050)),
        "f_c": ((0.43, 0.07, 0.07), (0.48, 0.07, 0.07)),
        "sigma_e0": ((0.001034, 0.000025, 0.000059), (0.001035, 0.000026, 0.000058)),
        "mu_e_2": ((0.13, 0.08, 0.12), (0.09, 0.06, 0.09)),
        "sigma_e_2": ((0.40, 0.05, 0.03), (0.39, 0.05, 0.04)),
        "f_e0": ((0.50, 0.07, 0.07), (0.65, 0.07, 0.07)),
        "mu_log10_pb": ((0.42, 0.13, 0.12), (0.91, 0.19, 0.26)),
        "sigma_log10_pb": ((0.86, 0.09, 0.10), (0.96, 0.12, 0.17)),
        "mu_log10_ps": ((-2.16, 0.24, 0.15), (-1.40, 0.32, 0.63)),
        "sigma_log10_ps": ((0.72, 0.11, 0.18), (1.12, 0.32, 0.54)),
    },
    "mass-only": {"mpop": ((2.31, 0.27, 0.41), (2.32, 0.28, 0.39))},
}


def paper_hyperparameters(model: str = "joint", selection: bool = True) -> dict[str, Estimate]:
    """Return what the paper reports for its two-component model, by hyperparameter."""
    return {name: Estimate(*both[selection]) for name, both in _REPORTED[model].items()}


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
            }
            for label, column in self.columns.items()
            for each in self.parameters
            if (estimate := column.get(each.name))
        ]
        return {name: [row[name] for row in rows] for name in rows[0]}

    def to_table(self) -> Any:
        """Return the long form as astropy's table. Each row names its own unit."""
        return table_of(self.as_columns())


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
    # Where fits share a hyperparameter, the first one's prior is shown.
    used = ChainMap(*(fit.prior.parameters for fit in fits.values()))
    return HyperparameterTable(tuple(used[n] for n in HYPERPARAMETERS if n in used), columns, fits)
