"""`psrdash fit`: the population of binary pulsars, with and without selection."""

import argparse
import os
import sys
from collections.abc import Iterable
from pathlib import Path

from psrdash.analysis.fitting import TYPES, FitRequest, chosen_pulsars, ready_uncorrected, run_fit
from psrdash.cli.fit import report as fit_report
from psrdash.cli.options import add_flag, add_flags, add_json_flag, given, overwritten
from psrdash.cli.output import progress_bar
from psrdash.cli.survey_flags import add_survey_flags, survey_from
from psrdash.datasets.pulsars import find_pulsar, with_own
from psrdash.errors import InputError
from psrdash.io.files import read_bytes
from psrdash.io.netcdf.fit import read_fit
from psrdash.io.tables.pulsars import merged, read_pulsars
from psrdash.population.fit import Fit, repeat_fit, without_selection
from psrdash.population.model.prior import parse_bounds
from psrdash.population.results.comparison import FitComparison, unused_name
from psrdash.population.settings import FitSettings
from psrdash.pulsars.record import Pulsar
from psrdash.text.numbers import listed
from psrdash.values.limits import MAX_UPLOAD_BYTES
from psrdash.values.specs import specs
from psrdash.values.survey import PAPER_SURVEY, Survey

_DESCRIBING_A_FIT = (
    *specs(FitSettings),
    *specs(Survey),
    *("telescope", "cadence_days", "bounds", "catalog"),
    *("add", "own_only", "types", "without", "only"),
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
    parser.add_argument("--catalog", type=Path, metavar="FILE", help="Catalog to use.")
    add_flags(parser, FitSettings, "model and sampler")
    _add_pulsar_flags(parser.add_argument_group("pulsars (default: the paper's)"))
    _add_stored_fit_flags(parser.add_argument_group("stored fits"))
    fit_report.add_arguments(parser.add_argument_group("results"))
    add_survey_flags(parser)


def _add_pulsar_flags(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--add",
        type=Path,
        action="append",
        metavar="FILE",
        help="Add your own pulsars, from a par file or a CSV table. May be repeated.",
    )
    group.add_argument(
        "--own-only", action="store_true", default=None, help="Fit the added pulsars alone."
    )
    add_flag(group, "types", TYPES)
    for flag, words in ("--without", "Leave these pulsars out."), ("--only", "Fit these alone."):
        group.add_argument(flag, nargs="+", action="extend", metavar="NAME", help=words)


def _add_stored_fit_flags(group: argparse._ArgumentGroup) -> None:
    either = group.add_mutually_exclusive_group()
    either.add_argument("--repeat", type=Path, metavar="FILE", help="Sample a stored fit again.")
    either.add_argument("--load", type=Path, metavar="FILE", help="Report on one as it is.")
    group.add_argument(
        "--compare",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="Set a stored fit beside this one in tables and plots. May be repeated.",
    )


def run(arguments: argparse.Namespace) -> None:
    """Fit, print the outcome, and write the files that were asked for."""
    source = _stored_fit(arguments) or _request(arguments)
    others = _compared_fits(arguments.compare)
    fit_report.check_arguments(arguments, source.settings)
    try:
        _check_outputs(arguments)
    except OSError as error:  # such as a name that is too long to look up
        raise InputError(f"Cannot write to {error.filename}: {error.strerror}.") from error

    fit = source if isinstance(source, Fit) and arguments.load else _sampled(source)
    shown = FitComparison.of(fit, _uncorrected(fit, others.values()), others, "This fit")
    fit_report.report(shown, arguments)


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


def _sampled(source: FitRequest | Fit) -> Fit:
    with progress_bar("Fitting") as progress:
        return (
            repeat_fit(source, progress) if isinstance(source, Fit) else run_fit(source, progress)
        )


def _stored_fit(arguments: argparse.Namespace) -> Fit | None:
    if not (path := arguments.repeat or arguments.load):
        return None
    if any(getattr(arguments, name) is not None for name in _DESCRIBING_A_FIT):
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
    for path in arguments.add or ():
        own = merged(own, _read_own(path))
    if arguments.own_only and not own:
        raise InputError("--own-only needs pulsars of your own. Give them with --add FILE.")
    known = {pulsar.name: pulsar for pulsar in own} if arguments.own_only else with_own(own)
    only, without = (
        {find_pulsar(name, known).name for name in names or ()}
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


def _read_own(path: Path) -> tuple[Pulsar, ...]:
    reading = read_pulsars(read_bytes(path, MAX_UPLOAD_BYTES), path.name)
    for problem in reading.problems:  # a fit that quietly lacks a row would be a wrong fit
        raise InputError(f"{path.name}, line {problem.line}: {problem.error}")
    for note in reading.notes:
        print(f"{path.name}: {note}", file=sys.stderr)
    return reading.pulsars


def _check_outputs(arguments: argparse.Namespace) -> None:
    """Refuse, before any sampling, a result that would replace an input or cannot be written."""
    inputs = [arguments.catalog, arguments.repeat, arguments.load, *arguments.compare]
    outputs = arguments.out, arguments.masses, *arguments.table
    if path := overwritten([*inputs, *(arguments.add or ())], outputs):
        raise InputError(f"{path} would be overwritten. Choose another name for the result.")
    for path in filter(None, outputs):
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give the name of a file.")
        _check_folder(path.parent)
    if arguments.plots:
        _check_folder(arguments.plots)


def _check_folder(folder: Path) -> None:
    existing = next(each for each in (folder.resolve(), *folder.resolve().parents) if each.exists())
    if not (existing.is_dir() and os.access(existing, os.W_OK)):
        raise InputError(f"Cannot write into {existing}. Choose a folder that you may write to.")
