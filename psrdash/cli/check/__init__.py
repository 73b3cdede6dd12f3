"""`psrdash check`: will this binary be found, and its mass measured?"""

import argparse

from psrdash.cli.options import add_flag, output_file, overwritten
from psrdash.cli.scenario.flags import add_scenario_flags
from psrdash.errors import InputError
from psrdash.values.specs import Subset

_SHOW = Subset(
    "More results",
    "Also give the error against inclination, each relativistic effect, or the best search.",
    {"inclination": "Inclination", "effects": "Effects", "finding": "Finding it"},
    flag="--show",
)
_FILES = {
    "write_par": (".par", "Write the simulated DDGR model."),
    "write_tim": (".tim", "Write its noise-free TOAs, made by PINT. In tempo2, use -norescale."),
    "write_python": (".py", "Write Python that gives the same numbers."),
    "write_report": (".html", "Write a standalone HTML report."),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    add_scenario_flags(parser)
    more = parser.add_argument_group("more output")
    add_flag(more, "show", _SHOW)
    for name, (suffix, text) in _FILES.items():
        flag = f"--{name.replace('_', '-')}"
        more.add_argument(flag, type=output_file(suffix), metavar="FILE", help=text)
    more.add_argument(
        "--out", type=output_file(".csv"), metavar="FILE.csv", help="Save a table's verdicts."
    )


def run(arguments: argparse.Namespace) -> int:
    """Forecast one binary or a table of them."""
    from psrdash.cli.check import checking

    _protect_inputs(arguments)
    if not arguments.table:
        if arguments.out:
            raise InputError("--out saves the verdicts of a table. Give --table too.")
        return checking.run_one(arguments)
    if arguments.show or any(getattr(arguments, name) for name in _FILES):
        raise InputError("--show and the --write flags are for one binary. Leave out --table.")
    return checking.run_table(arguments)


def _protect_inputs(arguments: argparse.Namespace) -> None:
    inputs = arguments.par, arguments.table, arguments.observations
    if path := overwritten(inputs, [getattr(arguments, name) for name in (*_FILES, "out")]):
        raise InputError(f"{path} is named twice, and would be overwritten. Use another name.")
