"""`psrdash fit`: the population of binary pulsars, with and without selection."""

import argparse
import sys
from collections.abc import Iterable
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
from psrdash.cli.fit_report import report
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
from psrdash.cli.output import progress_bar
from psrdash.cli.survey_flags import add_survey_flags, survey_from
from psrdash.datasets.pulsars import find_among, with_own
from psrdash.errors import InputError
from psrdash.io.files import read_bytes
from psrdash.io.netcdf.fit import read_fit
from psrdash.io.tables.masses import has_masses_alone, read_masses
from psrdash.io.tables.pulsars import read_pulsars
from psrdash.population.fit import Fit, without_selection
from psrdash.population.model.prior import parse_bounds
from psrdash.population.results.bayes import bayes_factors
from psrdash.population.results.comparison import FitComparison, unused_name
from psrdash.population.settings import FitSettings
from psrdash.pulsars.record import Pulsar
from psrdash.pulsars.reported import ReportedMass
from psrdash.values.limits import MAX_UPLOAD_BYTES
from psrdash.values.specs import listed, specs
from psrdash.values.survey import PAPER_SURVEY, SURVEY_SPECS

_THIS_FIT = "This fit"
_DESCRIBING_A_FIT = (
    *specs(FitSettings),
    *SURVEY_SPECS,
    *("telescope", "cadence_days", "bounds", "catalog"),
    *("own_only", "types", "without", "only"),
)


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
    _add_files(
        group,
        "--add",
        "Add your own pulsars, from a par file or a CSV table. For the mass-only model, a "
        "name, a mass and maybe a technique are enough.",
    )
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
    _add_files(group, "--compare", "Set a stored fit beside this one, and give their Bayes factor.")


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
    shown = FitComparison.of(fit, _uncorrected(fit, others.values()), others, _THIS_FIT)
    bayes = bayes_factors({_THIS_FIT: fit, **others})
    report(shown, Scrutiny.of(shown, atnf, arguments), bayes, arguments)


def _compared_fits(paths: Iterable[Path]) -> dict[str, Fit]:
    fits: dict[str, Fit] = {}
    for path in dict.fromkeys(paths):
        name = unused_name(str(path).removesuffix(path.suffix), {_THIS_FIT: None, **fits})
        fits[name] = read_fit(path)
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
    own: tuple[Pulsar, ...] = ()
    masses: tuple[ReportedMass, ...] = ()
    for path in arguments.add:
        content = read_bytes(path, MAX_UPLOAD_BYTES)
        if has_masses_alone(content, path.name):
            more, notes = read_masses(content, path.name)
            masses += more
        else:
            own, notes = _with_file(own, content, path.name)
        for note in notes:
            print(f"{path.name}: {note}", file=sys.stderr)
    if arguments.own_only and not (own or masses):
        raise InputError("--own-only needs pulsars of your own. Give them with --add FILE.")
    return FitRequest(settings, survey, _pulsars(own, arguments), arguments.catalog, masses)


def _pulsars(own: tuple[Pulsar, ...], arguments: argparse.Namespace) -> tuple[Pulsar, ...]:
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


def _with_file(
    own: tuple[Pulsar, ...], content: bytes, name: str
) -> tuple[tuple[Pulsar, ...], tuple[str, ...]]:
    reading = read_pulsars(content, name)
    for problem in reading.problems:  # a fit that quietly lacks a row would be a wrong fit
        raise InputError(f"{name}, line {problem.line}: {problem.error}")
    addition = add_pulsars(own, reading.pulsars)
    unused = (
        f"{each.name} is not taken from this file, which would leave it without a mass. "
        "To drop the pulsar, use --without."
        for each in addition.held_back
    )
    return addition.own, (*reading.notes, *addition.notes, *unused)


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
    arguments.corner = settings.prior.corner(arguments.corner or settings.prior.usual_corner)
