"""The hyperparameters and their prior. Names and default bounds are the paper's.

Each is uniform between its bounds, except that a mixture's later mean is uniform between the
earlier mean and its own upper bound. That is not a flat prior restricted to μ₁ < μ₂.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from psrdash.errors import InputError
from psrdash.population.model.mixtures import AXES, Floats, Population, build_population
from psrdash.values.specs import Number, quoted

Bounds = Mapping[str, tuple[float, float]]
MAX_CORNER_PARAMETERS = 6


@dataclass(frozen=True)
class Hyperparameter:
    """A number that shapes one quantity's distribution. Its `bounds` may move within `limits`."""

    name: str
    quantity: str
    meaning: str
    latex: str
    unit: str
    bounds: tuple[float, float]
    limits: tuple[float, float]
    above: str | None = None

    @property
    def label(self) -> str:
        """Its meaning in words."""
        return f"{AXES[self.quantity].label}: {self.meaning}"

    @property
    def title(self) -> str:
        """The label with its unit, as on an axis."""
        return f"{self.label} ({self.unit})" if self.unit else self.label


_MP, _MC, _ECC, _PB, _PS = ((axis.low, axis.high) for axis in AXES.values())
_SHARE = (0.0, 1.0)
_MASS_WIDTH = (0.02, 2.0)  # two steps of the grid on which the likelihood integrates
_ECC_WIDTH = (1e-6, 2.0)
_PERIOD_WIDTH = (0.02, 10.0)

# fmt: off
_TABLE = (
    ("mu_p_1", "mp", "first peak", r"\mu_{1,m_p}", "M☉", (1.0, 2.2), _MP),
    ("mu_p_2", "mp", "second peak", r"\mu_{2,m_p}", "M☉", (1.0, 2.8), _MP, "mu_p_1"),
    ("mu_p_3", "mp", "third peak", r"\mu_{3,m_p}", "M☉", (1.0, 2.8), _MP, "mu_p_2"),
    ("sigma_p_1", "mp", "first width", r"\sigma_{1,m_p}", "M☉", (0.03, 0.45), _MASS_WIDTH),
    ("sigma_p_2", "mp", "second width", r"\sigma_{2,m_p}", "M☉", (0.03, 0.45), _MASS_WIDTH),
    ("sigma_p_3", "mp", "third width", r"\sigma_{3,m_p}", "M☉", (0.03, 0.45), _MASS_WIDTH),
    ("f_p", "mp", "share in first peak", "f_{m_p}", "", _SHARE, _SHARE),
    ("f_p_2", "mp", "share of the rest in second", "f_{2,m_p}", "", _SHARE, _SHARE),
    ("mpop", "mp", "upper cut-off", r"M_\mathrm{pop}", "M☉", (1.8, 2.9), (1.2, _MP[1])),
    ("mu_c_1", "mc", "first peak", r"\mu_{1,m_c}", "M☉", (0.1, 1.3), _MC),
    ("mu_c_2", "mc", "second peak", r"\mu_{2,m_c}", "M☉", (0.1, 2.4), _MC, "mu_c_1"),
    ("sigma_c_1", "mc", "first width", r"\sigma_{1,m_c}", "M☉", (0.02, 0.6), _MASS_WIDTH),
    ("sigma_c_2", "mc", "second width", r"\sigma_{2,m_c}", "M☉", (0.02, 0.6), _MASS_WIDTH),
    ("f_c", "mc", "share in first peak", "f_{m_c}", "", _SHARE, _SHARE),
    ("sigma_e0", "ecc", "circular width", r"\sigma_{1,e}", "", (0.001, 0.35), _ECC_WIDTH),
    ("mu_e_2", "ecc", "eccentric peak", r"\mu_{2,e}", "", (0.01, 0.9), _ECC),
    ("sigma_e_2", "ecc", "eccentric width", r"\sigma_{2,e}", "", (0.003, 0.45), _ECC_WIDTH),
    ("f_e0", "ecc", "circular share", "f_e", "", _SHARE, _SHARE),
    ("mu_log10_pb", "log10_pb", "peak", r"\mu_{P_b}", "log₁₀ days", _PB, _PB),
    ("sigma_log10_pb", "log10_pb", "width", r"\sigma_{P_b}", "dex", (0.05, 3.0), _PERIOD_WIDTH),
    ("mu_log10_ps", "log10_ps", "peak", r"\mu_{P_s}", "log₁₀ s", _PS, _PS),
    ("sigma_log10_ps", "log10_ps", "width", r"\sigma_{P_s}", "dex", (0.05, 2.0), _PERIOD_WIDTH),
)
# fmt: on
HYPERPARAMETERS = {row[0]: Hyperparameter(*row) for row in _TABLE}  # type: ignore[arg-type]

_THIRD_COMPONENT = {"mu_p_3", "sigma_p_3", "f_p_2"}
_UNUSED = {1: {"mu_p_2", "sigma_p_2", "f_p"} | _THIRD_COMPONENT, 2: _THIRD_COMPONENT, 3: set()}


class Prior:
    """The hyperparameters of one model, and the map to them from the unit cube."""

    def __init__(
        self, model: str = "joint", components: int = 2, bounds: Bounds | None = None
    ) -> None:
        chosen = checked_bounds(bounds or {})
        self.parameters = {
            name: replace(parameter, bounds=chosen.get(name, parameter.bounds))
            for name, parameter in HYPERPARAMETERS.items()
            if name not in _UNUSED[components] and (model == "joint" or parameter.quantity == "mp")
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
        blocks: dict[str, list[int]] = {}
        for column, parameter in enumerate(self.parameters.values()):
            blocks.setdefault(parameter.quantity, []).append(column)
        return blocks

    def parameter_named(self, name: str) -> Hyperparameter:
        """Return this model's hyperparameter of a name, in any letter case."""
        if found := self.parameters.get(hyperparameter_named(name).name):
            return found
        raise InputError(f"This model has no {quoted(name)}. It has {', '.join(self.names)}.")

    def name_or_usual(self, name: str) -> str:
        """Return a name if this model has it, or else the one that every model has."""
        return name if name in self.parameters else "mpop"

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
        return build_population(dict(zip(self.names, values.T, strict=True)))

    def draw(self, rng: np.random.Generator) -> dict[str, float]:
        """Return one random set of hyperparameters."""
        values = self.transform(rng.random(len(self.names)))
        return dict(zip(self.names, values.tolist(), strict=True))


def hyperparameter_named(name: str) -> Hyperparameter:
    """Return the hyperparameter of this name, in any letter case."""
    if found := HYPERPARAMETERS.get(str(name).strip().casefold()):
        return found
    known = ", ".join(HYPERPARAMETERS)
    raise InputError(f"{quoted(name)} is not a hyperparameter. Choose from {known}.")


def checked_bounds(bounds: Mapping[str, tuple[object, object]]) -> dict[str, tuple[float, float]]:
    """Return those bounds that differ from the paper's, or raise an error that names a bad one."""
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
