"""A scenario to take away: as simulated par and tim files, and as Python."""

import dataclasses
import re
import textwrap
from typing import Any

from psrdash.forecast.observing import schedule_of
from psrdash.forecast.system import resolve
from psrdash.timing.ephemeris import par_text
from psrdash.timing.pint_engine import simulated_tim_lines
from psrdash.values.scenario import Scenario
from psrdash.version import __version__

FORMAT_VERSION = 1
_STAMP = f"Simulated by psrdash {__version__}, format version {FORMAT_VERSION}."


def simulated_par(scenario: Scenario) -> str:
    """Return the DDGR model that is forecast, with its fitted parameters flagged."""
    name = re.sub(r"[^A-Za-z0-9+.-]+", "_", scenario.source.name.replace("−", "-")).strip("_")
    return f"# {_STAMP}\n{par_text(resolve(scenario), schedule_of(scenario), name or 'SIM')}"


def simulated_tim(scenario: Scenario) -> str:
    """Return noise-free TOAs of `simulated_par`, which PINT makes in a few seconds."""
    lines = simulated_tim_lines(simulated_par(scenario), schedule_of(scenario))
    return "\n".join(["FORMAT 1", f"C {_STAMP} The TOAs carry no noise.", *lines, ""])


def snippet(scenario: Scenario) -> str:
    """Return Python that gives this scenario's verdict and plan."""
    weighted = scenario.knowledge.weighting == "population"
    density = ", density=psrdash.fitted_companion_density()" * weighted
    return (
        f"import psrdash\n\nscenario = {_source(scenario)}\n"
        f"forecast = psrdash.check(scenario{density})\n"
        "print(forecast.sentence)\n"
        "print(forecast.refined)\n"
        f"for target in psrdash.plan(scenario{density}).targets:\n"
        "    print(target.sentence)\n"
    )


def _source(value: Any) -> str:
    """Return an expression for a value, leaving out the fields that are at their default."""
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
    default = field.default_factory() if callable(field.default_factory) else field.default
    return bool(getattr(value, field.name) != default)


def _lines(items: list[str]) -> str:
    return "\n" + textwrap.indent("".join(f"{item},\n" for item in items), "    ")
