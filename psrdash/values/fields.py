"""A scenario's fields by name: their specifications, their values, and those values as text."""

from typing import Any

from psrdash.values.dates import Date, date_of
from psrdash.values.scenario import Scenario
from psrdash.values.specs import Choice, Number, Switch, specs

# Every described field of a scenario's parts, by its name.
SPECS = {name: spec for part in vars(Scenario()).values() for name, spec in specs(part).items()}


def described_values(scenario: Scenario) -> dict[str, Any]:
    """Return the value of each described field of a scenario's parts."""
    return {name: getattr(part, name) for part in vars(scenario).values() for name in specs(part)}


def value_text(name: str, value: Any, digits: int = 4) -> str:
    """Return one of a scenario's values with its unit, as people read it."""
    spec = SPECS[name]
    if value is None or value == "":
        return "not set"
    if isinstance(spec, Date):
        return str(date_of(value)) if name != "t0_mjd" else f"MJD {value:.6f}"
    if isinstance(spec, Number):
        number = f"{value:,.0f}" if abs(value) >= 10**digits else f"{value:.{digits}g}"
        return f"{number} {spec.unit}".replace(" °", "°").strip()
    if isinstance(spec, Switch):
        return "yes" if value else "no"
    return spec.options[value] if isinstance(spec, Choice) else str(value)
