"""A fit's tables: the hyperparameters as CSV and as LaTeX, and the informed masses as CSV."""

import math
import unicodedata
from dataclasses import astuple

from psrdash.io.tables.writer import to_csv
from psrdash.masses.measurement import Estimate
from psrdash.population.model.prior import HYPERPARAMETERS, Hyperparameter
from psrdash.population.results.predictive import InformedMasses
from psrdash.population.results.table import HyperparameterTable

_KIND, _VERSION = "hyperparameters", 1
_LATEX_UNITS = {"M☉": r"$M_\odot$", "log₁₀ days": r"$\log_{10}$ days", "log₁₀ s": r"$\log_{10}$ s"}
_LATEX_SPECIALS = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


def table_csv(table: HyperparameterTable) -> bytes:
    """Return one row for each hyperparameter of each column."""
    return to_csv(table.as_columns(), _KIND, _VERSION)


def informed_csv(masses: InformedMasses) -> bytes:
    """Return each pulsar's mass in M☉, alone and as the population informs it."""
    return to_csv({"name": masses.names, **masses.as_columns()}, "informed masses", _VERSION)


def table_latex(table: HyperparameterTable) -> bytes:
    """Return a `tabular` that needs no package."""
    heading = ["Hyperparameter", "", "Prior", *map(_escaped, table.columns)]
    rows = [
        [
            each.label + (f" ({_LATEX_UNITS.get(each.unit, each.unit)})" if each.unit else ""),
            f"${each.latex}$",
            _prior(each),
            *(_interval(column.get(each.name)) for column in table.columns.values()),
        ]
        for each in table.parameters
    ]
    lines = [
        f"% psrdash {_KIND}/{_VERSION}: medians with 68% credible intervals",
        r"\begin{tabular}{lll" + "c" * len(table.columns) + "}",
        r"\hline",
        " & ".join(heading) + r" \\",
        r"\hline",
        *(" & ".join(row) + r" \\" for row in rows),
        r"\hline",
        r"\end{tabular}",
    ]
    return "\n".join([*lines, ""]).encode()


def _prior(parameter: Hyperparameter) -> str:
    low, high = (f"{bound:.4g}" for bound in parameter.bounds)
    if parameter.above:
        earlier = HYPERPARAMETERS[parameter.above].latex
        low = earlier if parameter.bounds[0] <= parameter.limits[0] else rf"\max({earlier}, {low})"
    return rf"$\mathcal{{U}}({low},\,{high})$"


def _interval(estimate: Estimate | None) -> str:
    if estimate is None:
        return "--"
    decimals = max(0, 1 - math.floor(math.log10(min(estimate.minus, estimate.plus) or 1.0)))
    value, minus, plus = (f"{x:.{decimals}f}" for x in astuple(estimate))
    return f"${value}^{{+{plus}}}_{{-{minus}}}$"


def _escaped(text: str) -> str:
    """Return a label as LaTeX text. Control characters, which could end its line, become spaces."""
    spaced = (" " if unicodedata.category(each)[0] in "CZ" else each for each in text)
    return "".join(_LATEX_SPECIALS.get(each, each) for each in spaced)
