"""A fit's tables: the hyperparameters as CSV and as LaTeX, and the informed masses as CSV."""

import re
import unicodedata

from psrdash.io.tables.writer import to_csv
from psrdash.masses.measurement import Estimate
from psrdash.population.fit import Fit, LowerLimit
from psrdash.population.model.library import HYPERPARAMETERS
from psrdash.population.model.parts import Hyperparameter
from psrdash.population.results.predictive import InformedMasses
from psrdash.population.results.table import HyperparameterTable
from psrdash.text.fit import cautions, what_was_fitted
from psrdash.text.latex import latex_text

_KIND, _VERSION = "hyperparameters", 2
_INFORMED_VERSION = 1
_LATEX_VERSION = 2
_SHOWS = "medians with 68% credible intervals, or a 95% lower limit where the prior cuts one off"
_ESTIMATE = re.compile(r"\(?(\S+) (?:± |\+)([\d.]+)(?: −([\d.]+))?(?:\) × 10(.+))?")


def table_csv(table: HyperparameterTable) -> bytes:
    """Return one row for each hyperparameter of each column."""
    about = [f"{label} is of {what_was_fitted(fit)}" for label, fit in table.fits.items()]
    return to_csv(
        table.as_columns(),
        _KIND,
        _VERSION,
        about={"shows": _SHOWS, "fits": ". ".join(about)},
        caution=" ".join(cautions(table.fits)),
    )


def informed_csv(masses: InformedMasses, fit: Fit) -> bytes:
    """Return each pulsar's mass in M☉, alone and as the population of a fit informs it."""
    shows = "percentiles of each mass in solar masses, alone and with the population as its prior"
    return to_csv(
        {"name": masses.names, **masses.as_columns()},
        "informed masses",
        _INFORMED_VERSION,
        about={"shows": shows, "fit": what_was_fitted(fit)},
        caution=" ".join(cautions({"The fit": fit})),
    )


def table_latex(table: HyperparameterTable) -> bytes:
    """Return a `tabular` that needs no package, with a last row for each doubtful fit."""
    heading = ["Hyperparameter", "", "Prior", *map(latex_text, table.columns)]
    rows = [
        [
            latex_text(each.title),
            f"${each.latex}$",
            _prior(each),
            *(_interval(column.get(each.name)) for column in table.columns.values()),
        ]
        for each in table.parameters
    ]
    lines = [
        f"% psrdash {_KIND}/{_LATEX_VERSION}: {_SHOWS}",
        *(
            f"% {latex_text(f'{label}: {what_was_fitted(fit)}')}"
            for label, fit in table.fits.items()
        ),
        r"\begin{tabular}{lll" + "c" * len(table.columns) + "}",
        r"\hline",
        " & ".join(heading) + r" \\",
        r"\hline",
        *(" & ".join(row) + r" \\" for row in rows),
        r"\hline",
        *(
            rf"\multicolumn{{{len(heading)}}}{{l}}{{\textbf{{{latex_text(caution)}}}}} \\"
            for caution in cautions(table.fits)
        ),
        r"\end{tabular}",
    ]
    return "\n".join([*lines, ""]).encode()


def _prior(parameter: Hyperparameter) -> str:
    low, high = map(_bound, parameter.bounds)
    if parameter.above:
        earlier = HYPERPARAMETERS[parameter.above].latex
        low = earlier if parameter.bounds[0] <= parameter.limits[0] else rf"\max({earlier}, {low})"
    return rf"$\mathcal{{U}}({low},\,{high})$"


def _bound(value: float) -> str:
    digits, _, power = f"{value:.4g}".partition("e")
    return rf"{digits}\times10^{{{int(power)}}}" if power else digits


def _interval(estimate: Estimate | None) -> str:
    """Return an estimate in the digits that the page and the command line show."""
    if isinstance(estimate, LowerLimit):
        return "$>$" + latex_text(str(estimate).removeprefix(">"))
    if not (estimate and (parts := _ESTIMATE.fullmatch(str(estimate)))):
        return "--"
    value, plus, minus, power = parts.groups()
    text = f"{value}^{{+{plus}}}_{{-{minus or plus}}}"
    if power:
        text = rf"({text})\times10^{{{unicodedata.normalize('NFKC', power)}}}"
    return f"${text}$".replace("−", "-")
