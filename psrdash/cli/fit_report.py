"""What `psrdash fit` prints and writes."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from psrdash.cli.fit_scrutiny import Scrutiny
from psrdash.cli.output import aligned, print_json, progress_bar
from psrdash.io.files import safe_file_name, write_bytes
from psrdash.io.netcdf.fit import write_fit
from psrdash.population.model.library import HYPERPARAMETERS
from psrdash.population.model.library.paper import MAXIMUM_MASS
from psrdash.population.results.bayes import BayesTable
from psrdash.population.results.comparison import FitComparison
from psrdash.population.results.influence import MOST_INFLUENTIAL, Influence
from psrdash.population.results.table import hyperparameter_table
from psrdash.population.results.verdict import pressing_parameters, verdict_of
from psrdash.text.fit import comparison_headline, summary_of_inputs
from psrdash.text.fit_comparison import HEADINGS, bayes_rows
from psrdash.text.fit_tables import informed_csv, table_csv, table_latex


def report(
    shown: FitComparison, tests: Scrutiny, bayes: BayesTable, arguments: argparse.Namespace
) -> None:
    """Print the outcome, and then write the files: a full disk loses no result."""
    leaders = _leaders(shown.influence, arguments.influence) if arguments.influence else []
    if arguments.json:
        results = _as_json(shown) | _bayes_json(bayes) | tests.as_json()
        print_json(results | ({"influence": leaders} if leaders else {}))
    else:
        influence = _influence_lines(arguments.influence, leaders)
        print(_as_text(shown), *tests.lines(), *_bayes_lines(bayes), *influence, sep="\n")
    if arguments.out:
        write_fit(arguments.out, shown.fit)
    for path in arguments.table:
        table_file = table_latex if path.suffix.lower() == ".tex" else table_csv
        write_bytes(path, table_file(hyperparameter_table(shown.fits)))
    if arguments.masses:
        write_bytes(arguments.masses, informed_csv(shown.informed_masses, shown.fit))
    if arguments.plots:
        _draw(tests, arguments.plots, arguments.influence or MAXIMUM_MASS.name, arguments.corner)


def _as_json(shown: FitComparison) -> dict[str, Any]:
    fit, state = shown.fit, shown.fit.chain.convergence
    return {
        "parameters": fit.percentiles(),
        "lower_limits": fit.lower_limits,
        "ln_evidence": fit.ln_evidence,
        "ln_evidence_error": fit.ln_evidence_error,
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
        "predictive_p": {name: check.p_value for name, check in shown.predictive_checks.items()},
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
        [comparison_headline(shown), *(f"  {shift.sentence}" for shift in shown.shifts)],
        verdict_of(shown.fit).sentences,
    )
    return "\n\n".join("\n".join(lines) for lines in paragraphs)


def _bayes_json(table: BayesTable) -> dict[str, Any]:
    columns = table.as_columns()
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    return {"bayes_factors": rows, "not_compared": table.refused}


def _bayes_lines(table: BayesTable) -> list[str]:
    rows = aligned([list(HEADINGS), *bayes_rows(table)]) if table.factors else []
    return ["", *rows, *table.notes] if len(table.fits) > 1 else []


def _leaders(influence: Influence, name: str) -> list[dict[str, Any]]:
    return [
        {
            "pulsar": influence.names[i],
            "shift_sigma": influence.shifts[name][i],
            "pareto_k": influence.pareto_shape[i],
            "reliable": influence.reliable[i],
        }
        for i in influence.leaders(name, MOST_INFLUENTIAL)
    ]


def _influence_lines(name: str, leaders: list[dict[str, Any]]) -> list[str]:
    caution = {True: "", False: "unreliable: refit with --without"}
    rows = [
        ["", each["pulsar"], f"{each['shift_sigma']:+.2f}σ", caution[bool(each["reliable"])]]
        for each in leaders
    ]
    return (
        [f"\nLeaving out one pulsar moves {HYPERPARAMETERS[name].words} by:", *aligned(rows)]
        if rows
        else []
    )


def _draw(tests: Scrutiny, folder: Path, parameter: str, corner: Sequence[str]) -> None:
    from psrdash.plots.chart.printing import to_image  # HoloViews takes a second to import
    from psrdash.plots.population.views import all_charts

    charts = all_charts(tests.shown, parameter, corner) | tests.charts()
    with progress_bar("Drawing") as progress:
        for done, (name, chart) in enumerate(charts.items()):
            progress(done / len(charts), name)
            write_bytes(folder / safe_file_name(name.lower(), ".png"), to_image(chart, "png"))
