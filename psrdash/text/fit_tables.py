"""A fit's tables: the hyperparameters as CSV and as LaTeX, and the informed masses as CSV."""

import math
import unicodedata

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
    rows = [
        {
            "fit": label,
            "parameter": each.name,
            "meaning": each.label,
            "unit": each.unit,
            "percentile_16": estimate.value - estimate.minus,
            "median": estimate.value,
            "percentile_84": estimate.value + estimate.plus,
        }
        for label, column in table.columns.items()
        for each in table.parameters
        if (estimate := column.get(each.name))
    ]
    return to_csv({name: [row[name] for row in rows] for name in rows[0]}, _KIND, _VERSION)


def informed_csv(masses: InformedMasses) -> bytes:
    """Return each pulsar's mass in M☉, alone and as the population informs it."""
    columns = {
        f"mp_{kind}_{level}": values
        for kind, table in (("alone", masses.alone), ("informed", masses.informed))
        for level, values in zip(("16", "50", "84"), table.T, strict=True)
    }
    return to_csv({"name": masses.names, **columns}, "informed masses", _VERSION)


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
    value, minus, plus = (
        f"{x:.{decimals}f}" for x in (estimate.value, estimate.minus, estimate.plus)
    )
    return f"${value}^{{+{plus}}}_{{-{minus}}}$"


def _escaped(text: str) -> str:
    """Return a label as LaTeX text. Control characters, which could end its line, become spaces."""
    return "".join(
        " "
        if unicodedata.category(character)[0] in "CZ"
        else _LATEX_SPECIALS.get(character, character)
        for character in text
    )
