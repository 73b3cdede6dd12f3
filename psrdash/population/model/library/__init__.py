"""The population models. Every named `Model` in a file of this package is one of them."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from pkgutil import iter_modules

import numpy as np
from numpy.typing import ArrayLike

from psrdash.errors import InputError
from psrdash.population.model.parts import Model
from psrdash.population.model.population import Population
from psrdash.values.specs import Choice, listed

PEAK_COUNTS = (1, 2, 3)


def _defined() -> Iterator[type[Model]]:
    for module in iter_modules(__path__):
        for each in vars(import_module(f"{__name__}.{module.name}")).values():
            if isinstance(each, type) and issubclass(each, Model) and "name" in vars(each):
                yield each


MODELS = {model.name: model for model in sorted(_defined(), key=lambda model: model.rank)}
USUAL_MODEL = next(iter(MODELS))
MODEL = Choice(
    "Model",
    " ".join(f"{model.label}: {model.summary}." for model in MODELS.values()),
    {name: model.label for name, model in MODELS.items()},
    flag="--model",
)
HYPERPARAMETERS = {
    each.name: each
    for model in MODELS.values()
    for block in model(max(PEAK_COUNTS)).blocks()
    for each in block
}


def model_named(name: str, peaks: int = 2) -> Model:
    """Return the model of this name, with so many peaks in the pulsar mass."""
    return MODELS[MODEL.check(name)](peaks)


def model_with(hyperparameters: Mapping[str, object]) -> Model:
    """Return the model that has just these hyperparameters."""
    for model in (kind(peaks) for kind in MODELS.values() for peaks in PEAK_COUNTS):
        if {each.name for block in model.blocks() for each in block} == set(hyperparameters):
            return model
    raise InputError(
        f"No model has just the hyperparameters {listed(list(hyperparameters))}. Give a value for "
        "each of a model's, which FitSettings(model=…).prior.names lists."
    )


def build_population(hyperparameters: Mapping[str, ArrayLike]) -> Population:
    """Return the population for a model's hyperparameters, each a number or one for each draw."""
    values = {name: np.array(each, dtype=float, ndmin=1) for name, each in hyperparameters.items()}
    return Population(model_with(values).products(values))
