"""What `psrdash fit` prints and writes about a finished fit."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from psrdash.cli.output import aligned, print_json, progress_bar
from psrdash.errors import InputError
from psrdash.io.files import safe_file_name, write_bytes
from psrdash.io.netcdf.fit import write_fit
from psrdash.population.fit import Fit
from psrdash.population.results.comparison import FitComparison
from psrdash.population.results.influence import leave_one_out
from psrdash.population.results.predictive import informed_masses, predictive_check
from psrdash.population.results.table import hyperparameter_table
from psrdash.population.results.verdict import pressing_parameters, summary_of_inputs, verdict_of
from psrdash.population.settings import FitSettings
from psrdash.text.fit_tables import informed_csv, table_csv, table_latex

_TABLE_WRITERS = {".csv": table_csv, ".tex": table_latex}
_MOST_INFLUENTIAL = 10
_USUAL_CORNER = ("mu_p_1", "sigma_p_1", "mpop")


def add_arguments(group: argparse._ArgumentGroup) -> None:
    """Add the flags that ask for more than the usual report."""
    group.add_argument("--out", type=Path, metavar="FILE", help="Write the fit as NetCDF.")
    group.add_argument(
        "--table",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="Write the table of hyperparameters as .csv or .tex. May be repeated.",
    )
    group.add_argument(
        "--masses",
        type=Path,
        metavar="FILE.csv",
        help="Write each pulsar's mass, alone and as the population informs it.",
    )
    group.add_argument(
        "--influence", metavar="PARAMETER", help="List the pulsars that move this parameter most."
    )
    group.add_argument("--plots", type=Path, metavar="DIR", help="Draw every chart into a folder.")
    group.add_argument(
        "--corner", nargs="+", metavar="PARAMETER", help="Parameters of the corner plot in --plots."
    )


def check_arguments(arguments: argparse.Namespace, settings: FitSettings) -> None:
    """Refuse a request that cannot be met, before time is spent on the fit."""
    for path in arguments.table:
        if path.suffix.lower() not in _TABLE_WRITERS:
            raise InputError(f"The name given to --table must end in .csv or .tex: {path}.")
    if arguments.corner and not arguments.plots:
        raise InputError("--corner chooses the parameters of one of the charts. Add --plots DIR.")
    if arguments.influence is not None:
        arguments.influence = settings.prior.parameter_named(arguments.influence).name
    arguments.corner = settings.prior.corner(arguments.corner or _USUAL_CORNER)


def report(shown: FitComparison, arguments: argparse.Namespace) -> None:
    """Print the outcome, and then write the files: a full disk loses no result."""
    leaders = _leaders(shown.fit, arguments.influence) if arguments.influence else []
    if arguments.json:
        print_json(_as_json(shown) | ({"influence": leaders} if leaders else {}))
    else:
        print(_as_text(shown), *_influence_lines(arguments.influence, leaders), sep="\n")
    if arguments.out:
        write_fit(arguments.out, shown.fit)
    for path in arguments.table:
        write_bytes(path, _TABLE_WRITERS[path.suffix.lower()](hyperparameter_table(shown.fits)))
    if arguments.masses:
        write_bytes(arguments.masses, informed_csv(informed_masses(shown.fit)))
    if arguments.plots:
        _draw(shown, arguments.plots, arguments.influence or "mpop", arguments.corner)


def _as_json(shown: FitComparison) -> dict[str, Any]:
    fit, state = shown.fit, shown.fit.chain.convergence
    return {
        "parameters": fit.percentiles(),
        "ess_min": state.ess.min(),
        "converged": state.converged,
        "n_eff_min": fit.correction and fit.correction.n_eff_min,
        "seconds": fit.seconds,
        "tau_max": state.tau.max(),
        "stuck_walkers": state.stuck,
        "pressing": pressing_parameters(fit),
        "pulsars": fit.sample.names,
        "what_if": fit.what_if,
        "shift_sigma": {shift.quantity: shift.sigmas for shift in shown.shifts},
        "predictive_p": {name: predictive_check(fit, name).p_value for name in fit.prior.blocks},
        "verdict": verdict_of(fit).sentences,
    }


def _as_text(shown: FitComparison) -> str:
    table = hyperparameter_table(shown.fits)
    rows = [["Parameter", *table.columns]] + [
        [each.name, *(str(column.get(each.name, "")) for column in table.columns.values())]
        for each in table.parameters
    ]
    paragraphs = (
        [summary_of_inputs(shown.fit) + ". Medians with 68% intervals:"],
        aligned(rows),
        [shown.headline, *(f"  {shift.sentence}" for shift in shown.shifts)],
        verdict_of(shown.fit).sentences,
    )
    return "\n\n".join("\n".join(lines) for lines in paragraphs)


def _leaders(fit: Fit, name: str) -> list[dict[str, Any]]:
    influence = leave_one_out(fit)
    return [
        {
            "pulsar": influence.names[i],
            "shift_sigma": influence.shifts[name][i],
            "pareto_k": influence.pareto_shape[i],
            "reliable": influence.reliable[i],
        }
        for i in influence.leaders(name, _MOST_INFLUENTIAL)
    ]


def _influence_lines(name: str, leaders: list[dict[str, Any]]) -> list[str]:
    caution = {True: "", False: "unreliable: refit with --without"}
    rows = [
        ["", each["pulsar"], f"{each['shift_sigma']:+.2f}σ", caution[bool(each["reliable"])]]
        for each in leaders
    ]
    return [f"\nLeaving out one pulsar moves {name} by:", *aligned(rows)] if rows else []


def _draw(shown: FitComparison, folder: Path, parameter: str, corner: Sequence[str]) -> None:
    from psrdash.plots.chart.printing import to_image  # HoloViews takes a second to import
    from psrdash.plots.population.views import all_charts

    charts = all_charts(shown, parameter, corner)
    with progress_bar("Drawing") as progress:
        for done, (name, chart) in enumerate(charts.items()):
            progress(done / len(charts), name)
            write_bytes(folder / safe_file_name(name.lower(), ".png"), to_image(chart, "png"))
