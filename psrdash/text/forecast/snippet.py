"""A scenario as Python that gives its forecast."""

import dataclasses
import textwrap
from typing import Any

from psrdash.forecast.check import leading_method
from psrdash.io.toas import tim_text
from psrdash.values.campaign import Observations
from psrdash.values.noise import ParNoise
from psrdash.values.scenario import Scenario

_MOST_LISTED_TOAS = 200  # more are read from their file


def snippet(scenario: Scenario, method: str | None = None) -> str:
    """Return Python that gives this scenario's verdict and plan."""
    weighted = scenario.knowledge.weighting == "population"
    density = ", density=psrdash.fitted_companion_density()" if weighted else ""
    method = method or leading_method(scenario)
    arguments = f'scenario{density}, method="{method}"'
    return (
        f"import psrdash\n\nscenario = {_source(scenario)}\n"
        f"forecast = psrdash.check({arguments})\n"
        "print(forecast.sentence)\n"
        f"print(forecast.{method})\n"
        f"for target in psrdash.plan({arguments}).targets:\n"
        "    print(target.sentence)\n"
    )


def _source(value: Any) -> str:
    """Return an expression for a value, leaving out the fields that are at their default."""
    if isinstance(value, ParNoise):
        return f"psrdash.read_noise({_text(value.text)})"
    if isinstance(value, Observations) and value.toas:
        is_long = value.path and len(value.toas) > _MOST_LISTED_TOAS
        file = repr(value.path) if is_long else _text(tim_text(value.toas))
        return f"psrdash.read_observations({file})[0]"
    if dataclasses.is_dataclass(value):
        arguments = [
            f"{field.name}={_source(getattr(value, field.name))}"
            for field in dataclasses.fields(value)
            if _is_shown(value, field)
        ]
        return f"psrdash.{type(value).__name__}({_lines(arguments)})"
    if isinstance(value, tuple) and dataclasses.is_dataclass(value[0]):
        return f"({_lines([_source(item) for item in value])})"
    if isinstance(value, tuple):
        return f"({_lines([textwrap.fill(', '.join(map(_source, value)), 80)])})"
    return repr(float(value) if isinstance(value, float) else value)


def _is_shown(value: Any, field: dataclasses.Field) -> bool:
    """Show the whole binary, and elsewhere what differs from the default."""
    if field.name == "binary" or field.name in vars(Scenario().binary):
        return True
    if not field.compare:
        return False
    default = field.default_factory() if callable(field.default_factory) else field.default
    return bool(getattr(value, field.name) != default)


def _text(text: str) -> str:
    """Return a file as one literal, a line at a time."""
    lines = [repr(line) for line in text.splitlines(keepends=True)] or ["''"]
    return "\n" + textwrap.indent("\n".join(lines), "    ") + "\n"


def _lines(items: list[str]) -> str:
    return "\n" + textwrap.indent("".join(f"{item},\n" for item in items), "    ")
