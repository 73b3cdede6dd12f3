"""The selected systems as found injections, for other hierarchical-inference codes."""

from typing import Any

from psrdash.selection.catalog import Catalog
from psrdash.selection.rescale import verdicts
from psrdash.selection.weights import paper_density
from psrdash.values.method import PUBLISHED, Method
from psrdash.values.survey import PAPER_SURVEY, Survey

POPULATION_VARIABLES = ("mp", "mc", "ecc", "log10_pb", "log10_ps")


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
