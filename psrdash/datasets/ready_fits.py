"""The precomputed fits: the real pulsars under each method and model, and one mock universe."""

import functools
from dataclasses import replace

from psrdash.datasets.precomputed import shipped
from psrdash.errors import InputError
from psrdash.io.netcdf.fit import read_shipped_fit
from psrdash.population.fit import Fit
from psrdash.population.mock import MockFits, mock_universe
from psrdash.population.model.library import MODEL, MODELS, USUAL_MODEL
from psrdash.population.settings import SELECTION
from psrdash.values.method import METHOD, Method

MOCK = "mock"
READY_MODELS = [name for name, model in MODELS.items() if model.ready_ess]


def ready_fit(
    method: str | Method = "published", selection: bool = True, model: str = USUAL_MODEL
) -> Fit:
    """Return a precomputed fit of a model to the paper's pulsars, without sampling.

    It is what `run_fit` gives for an effective sample size of 8,000, or 1,000 for "families". With
    `published`, it reproduces the table of hyperparameters of Drummond, Chatziioannou & Fonseca.

    Args:
        method: "published", "refined" or "realistic", as a name or a `Method`.
        selection: whether the fit allows for the binaries that are missed or not weighed.
        model: "joint" for both masses, the orbits and the spins; "mass-only" for pulsar masses;
            "families" for circular and eccentric binaries apart.

    Returns:
        The fit, which is read once and is read-only.

    Example:
        >>> import psrdash
        >>> fit = psrdash.ready_fit("refined", model="mass-only")
        >>> len(fit.sample), fit.chain.convergence.converged
        (48, True)
    """
    if (model := MODEL.check(model)) not in READY_MODELS:
        raise InputError(
            f"The {model} model has no precomputed fit. Sample it with run_fit, or choose from "
            f"{', '.join(READY_MODELS)}."
        )
    return _ready_fit(METHOD.check(method), SELECTION.check(selection), model)


@functools.cache
def ready_mock() -> MockFits:
    """Return the mock universe of seed 0, with its shipped fits."""
    corrected, uncorrected = (_shipped_fit(file_name(MOCK, on)) for on in (True, False))
    return MockFits(mock_universe(), corrected, uncorrected)


def file_name(case: str, selection: bool, model: str = USUAL_MODEL) -> str:
    """Return the name of the file that holds the fit for a method, or for the mock universe."""
    words = (
        # Without selection the methods are all alike, and the first one's file serves them.
        case if selection or case == MOCK else "published",
        "" if model == USUAL_MODEL else model.replace("-", "_"),
        "with" if selection else "without",
    )
    return f"fit_{'_'.join(filter(None, words))}_selection.nc"


@functools.cache
def _ready_fit(method: str, selection: bool, model: str) -> Fit:
    fit = _shipped_fit(file_name(method, selection, model))
    return replace(fit, settings=replace(fit.settings, method=method))


@functools.cache
def _shipped_fit(name: str) -> Fit:
    with shipped(name, "fits") as path:
        fit = read_shipped_fit(path)
    fit.chain.values.flags.writeable = False
    return fit
