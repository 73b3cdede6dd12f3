"""A view of the selection function as the command, and as the Python, that repeat it."""

import math
from collections.abc import Sequence
from typing import Any

from psrdash.selection.marginals import Selection
from psrdash.selection.ranges import format_ranges
from psrdash.values.survey import PAPER_SURVEY, SURVEY_SPECS

_FIT_FILE = "your-fit.nc"  # stands for a weighting other than "paper" and "fitted"
_CATALOG_FILE = "your-catalog.nc"  # stands for the server's catalog, whose path stays private


def command_line(
    selection: Selection, weighting: str, axis_names: Sequence[str], *, own_catalog: bool = False
) -> str:
    """Return the command that writes this selection function."""
    flags = [f"{SURVEY_SPECS[name].flag} {value}" for name, value in _changes(selection).items()]
    if own_catalog:
        flags.append(f"--catalog {_CATALOG_FILE}")
    if selection.ranges:
        flags.append(f"--only {format_ranges(selection.ranges)}")
    if weighting != "paper":
        flags.append("--weight fitted" if weighting == "fitted" else f"--fit {_FIT_FILE}")
    words = ["psrdash selection", f"--method {selection.method.name}", *flags]
    return " ".join([*words, "--axes", *axis_names, "--out selection-function.nc"])


def python_snippet(
    selection: Selection, weighting: str, axis_names: Sequence[str], *, own_catalog: bool = False
) -> str:
    """Return a script that computes this selection function, and evaluates it for two binaries."""
    changes = ", ".join(f"{name}={value!r}" for name, value in _changes(selection).items())
    ranges = {
        name: tuple(end if math.isfinite(end) else None for end in ends)
        for name, ends in selection.ranges.items()
    }
    chosen = f"psrdash.Selection(catalog, survey, method{f', ranges={ranges}' if ranges else ''})"
    if weighting != "paper":
        population = "'fitted'" if weighting == "fitted" else f"psrdash.read_fit('{_FIT_FILE}')"
        chosen = f"psrdash.weighted({chosen}, {population})"
    catalog_file = repr(_CATALOG_FILE) if own_catalog else ""
    return f"""import psrdash

survey, method = psrdash.survey_with({changes}), psrdash.{selection.method.name.upper()}
catalog = psrdash.resimulate(psrdash.load_catalog({catalog_file}), survey, method)
selection = {chosen}
print(psrdash.selection_function(selection, {", ".join(map(repr, axis_names))}))

injections = psrdash.found_injections(catalog, survey, method)  # for gwpopulation

binaries = dict(mp=1.4, mc=[0.2, 1.3], pb_days=[20.0, 0.3], ecc=[1e-5, 0.2], ps_s=0.01)
angles = dict(incl_deg=60.0, omega_deg=45.0, phase=0.25)
print(psrdash.evaluate_selection(binaries | angles, survey, method).selected)
"""


def _changes(selection: Selection) -> dict[str, Any]:
    """Return how the survey differs from the paper's. A baseline alone would keep the cadence."""
    values, usual = selection.survey.settings(selection.method), PAPER_SURVEY.settings()
    changes = {name: value for name, value in values.items() if value != usual[name]}
    return changes | ({"epochs": values["epochs"]} if "years" in changes else {})
