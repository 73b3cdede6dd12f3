"""The catalog's weights for another population, and its found injections for other codes."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from psrdash.errors import InputError
from psrdash.selection.catalog import Catalog, code_values
from psrdash.selection.draw import Weights, product_of_tables
from psrdash.selection.packing import RANGES, Floats
from psrdash.selection.rescale import verdicts
from psrdash.values.binary import SIMULATED_RANGES
from psrdash.values.method import PUBLISHED, Method
from psrdash.values.specs import Choice
from psrdash.values.survey import PAPER_SURVEY, Survey
from psrdash.values.units import in_unit

WEIGHTING = Choice(
    "Population",
    "Which binaries the survey is tried on: all kinds evenly, or the kinds that really exist. "
    "A fit or a table of your own can take their place.",
    {"paper": "Uniform (the paper)", "fitted": "Fitted to the real pulsars"},
    flag="--weight",
)
POPULATION_VARIABLES = ("mp", "mc", "ecc", "log10_pb", "log10_ps")

# One probability density per variable; a variable that is left out keeps the paper's.
Densities = Mapping[str, Callable[[Floats], Floats]]
_DENSITY_UNITS = {"mp": "1/solMass", "mc": "1/solMass", "omega_deg": "1/deg"}

# The variables in which the paper's distribution is uniform, and their ranges.
UNIFORM_RANGES = {name: limits for name, limits in RANGES.items() if name != "log10_ecc"} | {
    "ecc": SIMULATED_RANGES["ecc"]
}


def paper_density(variables: tuple[str, ...]) -> float:
    """Return the paper's density in these variables, which is the same everywhere in range."""
    if unknown := [name for name in variables if name not in UNIFORM_RANGES]:
        raise InputError(
            f"There is no density in {', '.join(unknown)}. Use {', '.join(UNIFORM_RANGES)}."
        )
    return 1 / float(np.prod([np.ptp(UNIFORM_RANGES[name]) for name in variables]))


def population_weights(catalog: Catalog, densities: Densities) -> Weights:
    """Return a population's density over the density of the draw, for each system.

    The population's selected fraction ξ is the mean of these weights times the verdicts.
    """
    tables = {}
    for name, density in densities.items():
        uniform = paper_density((name,))
        (column, values), unit = code_values(name), _DENSITY_UNITS.get(name, "")
        tables[column] = in_unit(density(values), unit, f"The density of {name}") / uniform
    return product_of_tables(catalog.codes, tables) * catalog.weights


def found_injections(
    catalog: Catalog,
    survey: Survey = PAPER_SURVEY,
    method: Method | str = PUBLISHED,
    variables: tuple[str, ...] = POPULATION_VARIABLES,
) -> dict[str, Any]:
    """Return the `data` that gwpopulation's `ResamplingVT` takes.

    It holds each of `variables` for the systems that are found and measured, their draw density
    `prior` per unit of those variables, and `total_generated`. The variables that are left out
    follow the paper's distribution: Σ p(θ|Λ)/prior / total_generated is the selected fraction.
    """
    density = paper_density(variables)
    found = verdicts(catalog, survey, Method.named(method)).selected
    return {name: catalog.values(name, found) for name in variables} | {
        "prior": density / catalog.weights[found].astype(float),
        "total_generated": catalog.size,
    }
