"""`psrdash selection`: which fraction of binaries gets through a survey?"""

import argparse
from pathlib import Path

from psrdash.cli.options import add_flag, add_json_flag, output_file, overwritten
from psrdash.cli.survey_flags import add_survey_flags, survey_from
from psrdash.errors import InputError
from psrdash.selection.axes import AXES, FIELDS
from psrdash.selection.weights import WEIGHTING
from psrdash.values.method import METHOD, Method
from psrdash.values.specs import Number

_SYSTEMS = Number(
    "Systems",
    "",
    "Use only the catalog's first systems, for a quicker and rougher new simulation.",
    limits=(1000, 10**8),
    integer=True,
    flag="--systems",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's flags."""
    add_flag(parser, "method", METHOD, "published")
    add_json_flag(parser)
    add_survey_flags(parser)

    group = parser.add_argument_group("binaries")
    group.add_argument("--catalog", type=Path, metavar="FILE", help="Catalog to use.")
    add_flag(group, "systems", _SYSTEMS)
    add_flag(group, "weight", WEIGHTING, "paper")
    group.add_argument(
        "--fit", type=Path, metavar="FILE.nc", help="Weight by the population of this fit instead."
    )
    group.add_argument(
        "--only",
        metavar="NAME:LOW:HIGH",
        action="append",
        help=f"Keep a range of one of {', '.join(FIELDS)}, such as ps_s::0.03 for millisecond "
        "pulsars. May be repeated.",
    )
    group.add_argument(
        "--population",
        type=Path,
        metavar="FILE.csv",
        help="Your own binaries instead of the catalog; --out then gets each row's fate.",
    )

    group = parser.add_argument_group("files")
    group.add_argument(
        "--out",
        type=output_file(".nc", ".csv"),
        metavar="FILE",
        help="Write the selection function as .nc or .csv.",
    )
    group.add_argument(
        "--axes",
        nargs="+",
        choices=AXES,
        metavar="AXIS",
        help=f"One or two axes for --out, of {', '.join(AXES)} (default mp mc).",
    )
    group.add_argument(
        "--injections",
        type=output_file(".nc"),
        metavar="FILE.nc",
        help="Write the found injections.",
    )


def run(arguments: argparse.Namespace) -> int:
    """Print the fractions, write the files that were asked for, and return the exit status."""
    survey = survey_from(arguments)
    _refuse_conflicts(arguments)
    from psrdash.cli.selection.report import report_catalog, report_population

    report = report_population if arguments.population else report_catalog
    return report(arguments, survey, Method.named(arguments.method or "published"))


def _refuse_conflicts(arguments: argparse.Namespace) -> None:
    """Refuse what cannot work before any simulation is spent on it."""
    for_catalog = ("catalog", "systems", "weight", "fit", "only", "axes", "injections")
    unused = [f"--{name}" for name in for_catalog if getattr(arguments, name)]
    if arguments.population and unused:
        raise InputError(f"--population replaces the catalog. Leave out {', '.join(unused)}.")
    if arguments.weight and arguments.fit:
        raise InputError("--weight and --fit each choose the population. Give one of them.")
    if len(arguments.axes or ()) > 2:
        raise InputError(f"--axes takes one or two axes, not {len(arguments.axes)}.")
    if arguments.axes and not arguments.out:
        raise InputError("--axes chooses the bins of a file. Add --out FILE.nc or --out FILE.csv.")
    if arguments.population and arguments.out and arguments.out.suffix.lower() == ".nc":
        raise InputError("With --population, the name given to --out must end in .csv.")
    inputs = arguments.catalog, arguments.population, arguments.fit
    if path := overwritten(inputs, (arguments.out, arguments.injections)):
        raise InputError(f"{path} would be overwritten. Choose another name for the result.")
