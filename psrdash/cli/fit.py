"""`psrdash fit`: the population of binary pulsars, with and without selection."""

import argparse
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from psrdash.analysis.fitting import (
    TYPES,
    FitRequest,
    chosen_pulsars,
    ready_uncorrected,
    sample_anew,
)
from psrdash.analysis.own_pulsars import add_pulsars
from psrdash.cli.fit_scrutiny import Scrutiny, add_scrutiny_flags, catalogue_for
from psrdash.cli.options import (
    add_flag,
    add_flags,
    add_json_flag,
    given,
    output_file,
    output_folder,
    overwritten,
)
from psrdash.cli.output import aligned, print_json, progress_bar
from psrdash.cli.survey_flags import add_survey_flags, survey_from
from psrdash.datasets.pulsars import find_among, with_own
from psrdash.errors import InputError
from psrdash.io.files import read_bytes, safe_file_name, write_bytes
from psrdash.io.netcdf.fit import read_fit, write_fit
from psrdash.io.tables.pulsars import read_pulsars
from psrdash.population.fit import Fit, without_selection
from psrdash.population.model.prior import parse_bounds
from psrdash.population.results.comparison import FitComparison, unused_name
from psrdash.population.results.influence import MOST_INFLUENTIAL, Influence
from psrdash.population.results.table import hyperparameter_table
from psrdash.population.results.verdict import pressing_parameters, verdict_of
from psrdash.population.settings import FitSettings
from psrdash.pulsars.record import Pulsar
from psrdash.text.fit import comparison_headline, summary_of_inputs
from psrdash.text.fit_tables import informed_csv, table_csv, table_latex
from psrdash.values.limits import MAX_UPLOAD_BYTES
from psrdash.values.specs import listed, specs
from psrdash.values.survey import PAPER_SURVEY, SURVEY_SPECS

_DESCRIBING_A_FIT = (
    *specs(FitSettings),
    *SURVEY_SPECS,
    *("telescope", "cadence_days", "bounds", "catalog"),
    *("own_only", "types", "without", "only"),
)
_USUAL_CORNER = ("mu_p_1", "sigma_p_1", "mpop")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's flags."""
    add_json_flag(parser)
    parser.add_argument(
        "--no-selection",
        dest="selection",
        action="store_false",
        default=None,
        help="Ignore selection: describe the pulsars that have been weighed.",
    )
    parser.add_argument(
        "--bounds",
        action="append",
        metavar="NAME=LOW:HIGH",
        help="Bounds of a hyperparameter's prior, such as mpop=2:2.9. May be repeated.",
    )
    _add_file(parser, "--catalog", "Catalog to use.")
    add_flags(parser, FitSettings, "model and sampler")
    _add_pulsar_flags(parser.add_argument_group("pulsars (default: the paper's)"))
    _add_stored_fit_flags(parser.add_argument_group("stored fits"))
    _add_result_flags(parser.add_argument_group("results"))
    add_survey_flags(parser)


def _add_pulsar_flags(group: argparse._ArgumentGroup) -> None:
    _add_files(group, "--add", "Add your own pulsars, from a par file or a CSV table.")
    group.add_argument(
        "--own-only", action="store_true", default=None, help="Fit the added pulsars alone."
    )
    add_flag(group, "types", TYPES)
    for flag, words in ("--without", "Leave these pulsars out."), ("--only", "Fit these alone."):
        group.add_argument(flag, nargs="+", action="extend", metavar="NAME", help=words)


def _add_stored_fit_flags(group: argparse._ArgumentGroup) -> None:
    either = group.add_mutually_exclusive_group()
    _add_file(either, "--repeat", "Sample a stored fit again.")
    _add_file(either, "--load", "Report on one as it is.")
    _add_files(group, "--compare", "Set a stored fit beside this one in tables and plots.")


def _add_result_flags(group: argparse._ArgumentGroup) -> None:
    _add_file(group, "--out", "Write the fit as NetCDF.", type=output_file(".nc"))
    table = "Write the table of hyperparameters as .csv or .tex."
    _add_files(group, "--table", table, type=output_file(".csv", ".tex"))
    informed = "Write each pulsar's mass, alone and as the population informs it."
    _add_file(group, "--masses", informed, metavar="FILE.csv", type=output_file(".csv"))
    group.add_argument(
        "--influence", metavar="PARAMETER", help="List the pulsars that move this parameter most."
    )
    add_scrutiny_flags(group)
    group.add_argument(
        "--plots", type=output_folder, metavar="DIR", help="Draw every chart into a folder."
    )
    group.add_argument(
        "--corner", nargs="+", metavar="PARAMETER", help="Parameters of the corner plot in --plots."
    )


def _add_file(group: Any, flag: str, words: str, metavar: str = "FILE", **options: Any) -> None:
    group.add_argument(flag, metavar=metavar, help=words, **{"type": Path} | options)


def _add_files(group: Any, flag: str, words: str, **options: Any) -> None:
    _add_file(group, flag, f"{words} May be repeated.", action="append", default=[], **options)


def run(arguments: argparse.Namespace) -> None:
    """Fit, print the outcome, and write the files that were asked for."""
    source = _stored_fit(arguments) or _request(arguments)
    others = _compared_fits(arguments.compare)
    _check_results_wanted(arguments, source.settings)
    _check_outputs(arguments)
    atnf = catalogue_for(arguments, source.settings)

    if isinstance(source, Fit) and arguments.load:
        fit = source
    else:
        with progress_bar("Fitting") as progress:
            fit = sample_anew(source, progress)
    shown = FitComparison.of(fit, _uncorrected(fit, others.values()), others, "This fit")
    _report(shown, Scrutiny.of(shown, atnf, arguments.sensitivity), arguments)


def _compared_fits(paths: Iterable[Path]) -> dict[str, Fit]:
    fits: dict[str, Fit] = {}
    for path in dict.fromkeys(paths):
        fits[unused_name(str(path).removesuffix(path.suffix), fits)] = read_fit(path)
    return fits


def _uncorrected(fit: Fit, known: Iterable[Fit]) -> Fit | None:
    found = next((each for each in known if each.is_uncorrected(fit)), ready_uncorrected(fit))
    if found or not fit.settings.selection:
        return found
    with progress_bar("Without selection") as progress:
        return without_selection(fit, progress)


def _stored_fit(arguments: argparse.Namespace) -> Fit | None:
    if not (path := arguments.repeat or arguments.load):
        return None
    if arguments.add or any(getattr(arguments, name) is not None for name in _DESCRIBING_A_FIT):
        raise InputError(
            "A stored fit holds its own pulsars, survey, model and seed. Leave out the flags that "
            "set those, or leave out --repeat and --load."
        )
    return read_fit(path)


def _request(arguments: argparse.Namespace) -> FitRequest:
    bounds = parse_bounds(",".join(arguments.bounds or ()))
    settings = FitSettings(**given(arguments, FitSettings), bounds=bounds)
    for name in bounds:
        settings.prior.parameter_named(name)
    survey = survey_from(arguments)
    if not settings.selection and (survey != PAPER_SURVEY or arguments.catalog):
        print("Note: with --no-selection, survey and catalog play no part.", file=sys.stderr)
    return FitRequest(settings, survey, _pulsars(arguments), arguments.catalog)


def _pulsars(arguments: argparse.Namespace) -> tuple[Pulsar, ...]:
    own: tuple[Pulsar, ...] = ()
    for path in arguments.add:
        own = _with_file(own, path)
    if arguments.own_only and not own:
        raise InputError("--own-only needs pulsars of your own. Give them with --add FILE.")
    known = {pulsar.name: pulsar for pulsar in own} if arguments.own_only else with_own(own)
    only, without = (
        {find_among(name, known).name for name in names or ()}
        for names in (arguments.only, arguments.without)
    )
    wanted = [pulsar for name, pulsar in known.items() if name in only or not only]
    types = TYPES.options if arguments.types is None else arguments.types
    chosen = chosen_pulsars(wanted, types, without)
    if dropped := sorted(only - {pulsar.name for pulsar in chosen}):
        raise InputError(
            f"--only asks for {listed(dropped)}, which --types or --without leaves out. "
            "Change one of those flags."
        )
    return chosen


def _with_file(own: tuple[Pulsar, ...], path: Path) -> tuple[Pulsar, ...]:
    reading = read_pulsars(read_bytes(path, MAX_UPLOAD_BYTES), path.name)
    for problem in reading.problems:  # a fit that quietly lacks a row would be a wrong fit
        raise InputError(f"{path.name}, line {problem.line}: {problem.error}")
    addition = add_pulsars(own, reading.pulsars)
    unused = (
        f"{each.name} is not taken from this file, which would leave it without a mass. "
        "To drop the pulsar, use --without."
        for each in addition.held_back
    )
    for note in (*reading.notes, *addition.notes, *unused):
        print(f"{path.name}: {note}", file=sys.stderr)
    return addition.own


def _check_outputs(arguments: argparse.Namespace) -> None:
    """Refuse, before any sampling, a result that would replace an input."""
    inputs = [arguments.catalog, arguments.repeat, arguments.load, *arguments.compare]
    outputs = arguments.out, arguments.masses, *arguments.table
    if path := overwritten([*inputs, *arguments.add], outputs):
        raise InputError(f"{path} would be overwritten. Choose another name for the result.")


def _check_results_wanted(arguments: argparse.Namespace, settings: FitSettings) -> None:
    """Refuse a request that cannot be met, before time is spent on the fit."""
    if arguments.corner and not arguments.plots:
        raise InputError("--corner chooses the parameters of one of the charts. Add --plots DIR.")
    if arguments.influence is not None:
        arguments.influence = settings.prior.parameter_named(arguments.influence).name
    arguments.corner = settings.prior.corner(arguments.corner or _USUAL_CORNER)


def _report(shown: FitComparison, tests: Scrutiny, arguments: argparse.Namespace) -> None:
    """Print the outcome, and then write the files: a full disk loses no result."""
    leaders = _leaders(shown.influence, arguments.influence) if arguments.influence else []
    if arguments.json:
        print_json(_as_json(shown) | tests.as_json() | ({"influence": leaders} if leaders else {}))
    else:
        influence = _influence_lines(arguments.influence, leaders)
        print(_as_text(shown), *tests.lines(), *influence, sep="\n")
    if arguments.out:
        write_fit(arguments.out, shown.fit)
    for path in arguments.table:
        table_file = table_latex if path.suffix.lower() == ".tex" else table_csv
        write_bytes(path, table_file(hyperparameter_table(shown.fits)))
    if arguments.masses:
        write_bytes(arguments.masses, informed_csv(shown.informed_masses, shown.fit))
    if arguments.plots:
        _draw(tests, arguments.plots, arguments.influence or "mpop", arguments.corner)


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
    return [f"\nLeaving out one pulsar moves {name} by:", *aligned(rows)] if rows else []


def _draw(tests: Scrutiny, folder: Path, parameter: str, corner: Sequence[str]) -> None:
    from psrdash.plots.chart.printing import to_image  # HoloViews takes a second to import
    from psrdash.plots.population.views import all_charts

    charts = all_charts(tests.shown, parameter, corner) | tests.charts()
    with progress_bar("Drawing") as progress:
        for done, (name, chart) in enumerate(charts.items()):
            progress(done / len(charts), name)
            write_bytes(folder / safe_file_name(name.lower(), ".png"), to_image(chart, "png"))
