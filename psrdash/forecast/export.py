"""A scenario as simulated par and tim files."""

import re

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
