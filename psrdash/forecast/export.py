"""A scenario as simulated par and tim files."""

import re

from psrdash.forecast.observing import schedule_of
from psrdash.forecast.system import resolve
from psrdash.timing.ephemeris import PAPER_SKY_DEG, par_text
from psrdash.timing.pint_engine import simulated_tim_lines
from psrdash.values.scenario import Scenario
from psrdash.version import __version__

FORMAT_VERSION = 1
_STAMP = f"Simulated by psrdash {__version__}, format version {FORMAT_VERSION}."
_HOW_TO_FIT = (
    "The TOAs carry no noise, so keep tempo2 from scaling its errors by the reduced chi-square:",
    "  tempo2 -f FILE.par FILE.tim -norescale",
    "In PINT: get_model_and_toas(par, tim, ephem='builtin'), which downloads no ephemeris.",
)
_EPHEMERIS_CAUTION = (
    "The TOAs are geocentric, and follow PINT's built-in ephemeris. DE405 leaves residuals",
    "of some microseconds, which move the fitted values but not their errors.",
)


def simulated_par(scenario: Scenario) -> str:
    """Return the DDGR model that is forecast, with its fitted parameters flagged."""
    name = re.sub(r"[^A-Za-z0-9+.-]+", "_", scenario.source.name.replace("−", "-")).strip("_")
    source, remarks = scenario.source, _remarks(scenario)
    own = {"RAJ": source.ra_deg, "DECJ": source.dec_deg}
    ra_deg, dec_deg = (
        paper if angle is None else angle
        for angle, paper in zip(own.values(), PAPER_SKY_DEG, strict=True)
    )
    if unknown := [key for key, angle in own.items() if angle is None]:
        remarks.append(f"Not given, and so a placeholder: {' and '.join(unknown)}.")
    model = par_text(resolve(scenario), schedule_of(scenario), name or "SIM", (ra_deg, dec_deg))
    return f"# {_STAMP}\n{model}" + "".join(f"# {remark}\n" for remark in remarks)


def simulated_tim(scenario: Scenario) -> str:
    """Return noise-free TOAs of `simulated_par`, which PINT makes in a few seconds."""
    lines = simulated_tim_lines(simulated_par(scenario), schedule_of(scenario))
    comments = [f"C {remark}" for remark in (_STAMP, *_remarks(scenario))]
    return "\n".join(["FORMAT 1", *comments, "MODE 1", *lines, ""])


def _remarks(scenario: Scenario) -> list[str]:
    if scenario.campaign.fit_astrometry:
        return [*_HOW_TO_FIT, *_EPHEMERIS_CAUTION]
    return [*_HOW_TO_FIT]
