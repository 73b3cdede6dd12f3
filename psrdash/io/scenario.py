"""A scenario as named pieces of text, for links and for files."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from psrdash.errors import InputError, StorageError
from psrdash.io.numbers import to_number
from psrdash.io.par.noise import read_noise
from psrdash.io.tim import read_observations
from psrdash.io.toas import tim_text
from psrdash.values.campaign import Observations
from psrdash.values.fields import SPECS, described_values
from psrdash.values.scenario import CONSTRAINTS, Constraint, Scenario
from psrdash.values.specs import Text, quoted
from psrdash.version import __version__

FORMAT = "psrdash scenario"
FORMAT_VERSION = 2


def constraints_text(constraints: Iterable[Constraint]) -> str:
    """Return measured values as "OMDOT 1.5 0.01; M2 0.3 +0.03 -0.02"."""
    return "; ".join(f"{c.name.upper()} {float(c.value)!r} {_errors_text(c)}" for c in constraints)


def _errors_text(constraint: Constraint) -> str:
    below, above = map(float, constraint.errors)
    return repr(above) if below == above else f"+{above!r} -{below!r}"


def read_constraints(text: str) -> tuple[Constraint, ...]:
    """Return the measured values that `constraints_text` wrote, or that a user typed."""
    found: dict[str, Constraint] = {}
    for phrase in filter(str.strip, text.split(";")):
        key, *words = phrase.replace("±", " ").replace("+/-", " ").split() or [""]
        name, numbers = key.lower(), [n for n in map(to_number, words) if n is not None]
        is_uneven = [word[0] for word in words[1:]] == ["+", "-"]
        is_whole = len(words) == len(numbers) == (3 if is_uneven else 2)
        if name not in CONSTRAINTS or not is_whole or name in found:
            raise InputError(
                f"{quoted(phrase.strip())} is not a measured value. Give a name, a value and its "
                f"error, once for any of {', '.join(CONSTRAINTS).upper()}, with semicolons between."
            )
        found[name] = Constraint(name, numbers[0], numbers[1], abs(numbers[-1]))
    return tuple(found.values())


class MeasuredValues(Text):
    """Post-Keplerian values with their errors, as one line of text."""

    def check(self, value: Any) -> str:
        """Return the text in its standard form."""
        return constraints_text(read_constraints(super().check(value)))


def scenario_to_json(scenario: Scenario) -> bytes:
    """Return a file that holds a whole scenario, with any uploaded epochs and noise model."""
    observations, noise = scenario.campaign.observations, scenario.noise.par_noise
    document = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "psrdash_version": __version__,
        "values": described_values(scenario),
        "constraints": constraints_text(scenario.knowledge.constraints),
        "observations": observations and _observations_json(observations),
        "par": noise and noise.text,
    }
    return json.dumps(document, indent=1).encode()


def _observations_json(observations: Observations) -> dict[str, Any]:
    if observations.toas:
        return {"tim": tim_text(observations.toas)}
    return {"mjd": observations.mjd, "error_us": observations.error_us}


def scenario_from_json(content: bytes, name: str = "The file") -> Scenario:
    """Return the scenario that `scenario_to_json` saved."""
    try:
        document = json.loads(content)
        if document["format"] == FORMAT and document["format_version"] <= FORMAT_VERSION:
            return _scenario(document)
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        raise StorageError(f"{name} is damaged, or is not a psrdash scenario.") from error
    raise StorageError(
        f"{name} is not a scenario of format version {FORMAT_VERSION} or earlier. "
        "Upgrade psrdash to open it."
    )


def _scenario(document: Mapping[str, Any]) -> Scenario:
    epochs, par = document["observations"], document.get("par")
    noise = None if par is None else read_noise(par.encode())  # as bytes, it is never a path
    return Scenario().changed(
        **{name: value for name, value in document["values"].items() if name in SPECS},
        constraints=read_constraints(document["constraints"]),
        observations=epochs and _observations(epochs),
        par_noise=noise,
        orientation=noise and noise.motion.orientation,
    )


def _observations(epochs: Mapping[str, Any]) -> Observations:
    if "tim" in epochs:
        return read_observations(epochs["tim"].encode())[0]  # as bytes, it is never a path
    return Observations(epochs["mjd"], epochs["error_us"])
