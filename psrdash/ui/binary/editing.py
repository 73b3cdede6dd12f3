"""What else moves when one of a scenario's values is edited on the page."""

import math
from typing import Any

from psrdash.errors import InputError
from psrdash.forecast.cadence import with_years
from psrdash.forecast.system import axis_ls, with_mass_function
from psrdash.forecast.weighed import with_posterior_masses
from psrdash.io.scenario import read_constraints
from psrdash.values.scenario import DERIVED, Scenario
from psrdash.values.telescopes import TELESCOPES

TIED = tuple(DERIVED.options)
_WEIGHED_BY = ("measured", "pbdot_correction", "hold_mp", "pb_days", "a1_ls", "ecc")
_SPANS = ("uploaded_years", "planned_years")  # two ways to say when a campaign ends
# Beyond rounding, but far below what a box shows.
_SAME = 1e-9


def edited(scenario: Scenario, name: str, value: Any) -> Scenario:
    """Return the scenario after an edit, or raise an error that says why it cannot be made."""
    if name == "years":
        return with_years(scenario, value)
    if name in _SPANS:
        return scenario.changed(**dict.fromkeys(_SPANS) | {name: value})
    if name in TIED and scenario.knowledge.a1_ls is not None:
        return _with_tied_value(scenario, name, value)
    if name == "measured":
        changed = scenario.changed(constraints=read_constraints(value), a1_ls=axis_ls(scenario))
    else:
        changed = scenario.changed(**{name: value})
    if name == "telescope" and value in TELESCOPES:
        changed = changed.changed(**TELESCOPES[value].figures)
    elif name == "unknown_masses" and value:
        changed = changed.changed(a1_ls=axis_ls(scenario))
    elif name == "a1_ls" and None in (value, scenario.knowledge.a1_ls):
        # Whoever types the size of an orbit has measured that, and not the masses.
        changed = changed.changed(unknown_masses=value is not None)
    if name in _WEIGHED_BY and changed.knowledge.constraints and changed.knowledge.a1_ls:
        changed, _ = with_posterior_masses(changed)
    return agreeing(changed)


def agreeing(scenario: Scenario) -> Scenario:
    """Return the scenario with the masses that are used."""
    binary, _ = with_mass_function(scenario)
    moved = {
        name: getattr(binary, name)
        for name in TIED
        if not math.isclose(getattr(binary, name), getattr(scenario.binary, name), rel_tol=_SAME)
    }
    return scenario.changed(**moved)


def _with_tied_value(scenario: Scenario, name: str, value: float) -> Scenario:
    """Keep the edited value and one more, and take the third from the mass function."""
    unknown = scenario.knowledge.unknown_masses
    follower = "mc" if unknown else scenario.knowledge.derived
    if follower == name:
        follower = "incl_deg" if name == "mc" else "mc"
    wanted = scenario.changed(**{name: value}, derived=follower, unknown_masses=False)
    reached = agreeing(wanted)
    if with_mass_function(wanted)[1]:
        near = reached.binary
        raise InputError(
            f"The measured orbit does not allow this. The nearest that it allows is a pulsar of "
            f"{near.mp:.4g} M☉ with a companion of {near.mc:.4g} M☉ at {near.incl_deg:.3g}°."
        )
    return reached.changed(unknown_masses=unknown, derived="mc" if unknown else follower)
