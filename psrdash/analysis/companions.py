"""The companion masses of the fitted population, as a weight for an unknown inclination."""

from functools import partial

from numpy.typing import NDArray

from psrdash.forecast.orientations import CompanionDensity
from psrdash.values.scenario import Scenario


def fitted_companion_density(method: str = "refined") -> CompanionDensity:
    """Return the mean density of the ready fit with selection. It can be sent to a worker."""
    return partial(_density, method)


def density_for(scenario: Scenario) -> CompanionDensity | None:
    """Return the density that a scenario's weighting asks for, if any."""
    return fitted_companion_density() if scenario.knowledge.weighting == "population" else None


def _density(method: str, mc: NDArray) -> NDArray:
    from psrdash.datasets.ready_fits import (
        ready_fit,  # slow to import, and most forecasts do without
    )

    return ready_fit(method, True).density(mc=mc)
