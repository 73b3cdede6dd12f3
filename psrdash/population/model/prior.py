"""The prior of a model's hyperparameters.

Each is uniform between its bounds, except that a mixture's later mean is uniform between the
earlier mean and its own upper bound. That is not a flat prior restricted to μ₁ < μ₂.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import cached_property

import numpy as np

from psrdash.errors import InputError
from psrdash.population.model.library import HYPERPARAMETERS, USUAL_MODEL, model_named
from psrdash.population.model.library.paper import MAXIMUM_MASS
from psrdash.population.model.mixtures import AXES, Floats
from psrdash.population.model.parts import Hyperparameter
from psrdash.population.model.population import Population, Product
from psrdash.values.specs import Number, quoted

Bounds = Mapping[str, tuple[float, float]]
MAX_CORNER_PARAMETERS = 6


class Prior:
    """The hyperparameters of one model, and the map to them from the unit cube."""

    def __init__(
        self, model: str = USUAL_MODEL, components: int = 2, bounds: Bounds | None = None
    ) -> None:
        chosen = checked_bounds(bounds or {})
        self.model = model_named(model, components)
        self.parameters = {
            each.name: replace(each, bounds=chosen.get(each.name, each.bounds))
            for block in self.model.blocks()
            for each in block
        }
        self.names = list(self.parameters)
        self._bounds = np.transpose([parameter.bounds for parameter in self.parameters.values()])
        self._ordered = [
            (column, self.names.index(parameter.above))
            for column, parameter in enumerate(self.parameters.values())
            if parameter.above
        ]
        for parameter in self.parameters.values():
            if parameter.above and parameter.bounds[1] < self.parameters[parameter.above].bounds[1]:
                raise InputError(
                    f"{parameter.name} always lies above {parameter.above}, so its upper bound "
                    f"cannot be the lower of the two. Raise it, or lower that of {parameter.above}."
                )

    @cached_property
    def blocks(self) -> dict[str, list[int]]:
        """The columns that belong to each quantity."""
        blocks: dict[str, list[int]] = {quantity: [] for quantity in AXES}
        for column, parameter in enumerate(self.parameters.values()):
            blocks[parameter.quantity].append(column)
        return {quantity: columns for quantity, columns in blocks.items() if columns}

    def columns(self, parameters: Sequence[Hyperparameter]) -> list[int]:
        """Return where some hyperparameters stand among `names`."""
        return [self.names.index(each.name) for each in parameters]

    def parameter_named(self, name: str) -> Hyperparameter:
        """Return this model's hyperparameter of a name, in any letter case."""
        if found := self.parameters.get(hyperparameter_named(name).name):
            return found
        raise InputError(f"This model has no {quoted(name)}. It has {', '.join(self.names)}.")

    def name_or_usual(self, name: str) -> str:
        """Return a name if this model has it, or else the one that every model has."""
        return name if name in self.parameters else MAXIMUM_MASS.name

    @property
    def usual_corner(self) -> list[str]:
        """The first peak of the pulsar mass, its width, and the maximum."""
        law = next(law for law in self.model.laws if law.quantity == "mp")
        return [law.means[0].name, law.widths[0].name, MAXIMUM_MASS.name]

    def corner(self, names: Sequence[str]) -> list[str]:
        """Return the names for a corner plot, once they are this model's and not too many."""
        chosen = list(dict.fromkeys(self.parameter_named(name).name for name in names))
        if not 1 <= len(chosen) <= MAX_CORNER_PARAMETERS:
            raise InputError(
                f"A corner plot takes from 1 to {MAX_CORNER_PARAMETERS} parameters, "
                f"and {len(chosen)} are chosen."
            )
        return chosen

    def transform(self, unit: Floats) -> Floats:
        """Return the hyperparameters at points (..., parameter) of the unit cube."""
        low, high = self._bounds
        values = low + unit * (high - low)
        for column, earlier in self._ordered:
            start = np.maximum(low[column], values[..., earlier])
            values[..., column] = start + unit[..., column] * (high[column] - start)
        return values

    def spans(self, values: Floats) -> Floats:
        """Return the length of the range over which each of these values is uniform."""
        low, high = self._bounds
        spans = np.broadcast_to(high - low, values.shape).copy()
        for column, earlier in self._ordered:
            spans[..., column] = high[column] - np.maximum(low[column], values[..., earlier])
        return spans

    def to_unit_cube(self, values: Floats) -> Floats:
        """Undo `transform`. Values that the prior rules out fall outside the cube."""
        return 1 - (self._bounds[1] - values) / self.spans(values)

    def population(self, values: Floats) -> Population:
        """Return the distributions for hyperparameters of shape (draw, parameter)."""
        return Population(self.products(values))

    def products(self, values: Floats) -> list[Product]:
        """Return that population's terms alone, which is quicker."""
        return self.model.products(dict(zip(self.names, values.T, strict=True)))

    def draw(self, rng: np.random.Generator) -> dict[str, float]:
        """Return one random set of hyperparameters."""
        values = self.transform(rng.random(len(self.names)))
        return dict(zip(self.names, values.tolist(), strict=True))


def hyperparameter_named(name: str) -> Hyperparameter:
    """Return the hyperparameter of this name, in any letter case."""
    if found := HYPERPARAMETERS.get(str(name).strip().casefold()):
        return found
    known = ", ".join(get_close_matches(str(name).casefold(), HYPERPARAMETERS, 8, cutoff=0))
    raise InputError(f"{quoted(name)} is not a hyperparameter. The nearest are {known}.")


def checked_bounds(bounds: Mapping[str, tuple[object, object]]) -> dict[str, tuple[float, float]]:
    """Return those bounds that differ from the usual, or raise an error that names a bad one."""
    checked = {}
    for typed, ends in bounds.items():
        parameter = hyperparameter_named(typed)
        name = parameter.name
        end = Number(f"A bound of {name}", parameter.unit, "", parameter.limits)
        low, high = map(end.check, ends)
        # Fit files hold 32 bits, in which the draws of a narrower prior would be all alike.
        if low >= high or math.isclose(low, high, rel_tol=1e-4, abs_tol=1e-9):
            remedy = "Put the first below the second" if low >= high else "Set them further apart"
            raise InputError(f"The bounds of {name} are {low:g} and {high:g}. {remedy}.")
        if (low, high) != parameter.bounds:
            checked[name] = (low, high)
    return checked


def parse_bounds(text: str) -> dict[str, tuple[float, float]]:
    """Return the bounds in text such as "mpop=2:2.9, f_p=0.2:1"."""
    bounds = {}
    for entry in filter(None, map(str.strip, re.split("[,;]", text))):
        if not (match := re.fullmatch(r"(\w+)\s*=([^:]+):([^:]+)", entry)):
            raise InputError(
                f"The prior bound {quoted(entry)} must be written NAME=LOW:HIGH, as in mpop=2:2.9."
            )
        bounds[match[1]] = (match[2], match[3])
    return checked_bounds(bounds)


def format_bounds(bounds: Bounds) -> str:
    """Return the text that `parse_bounds` reads."""
    return ",".join(f"{name}={low!r}:{high!r}" for name, (low, high) in bounds.items())
