"""The inputs that `check` and `plan` share: a par file, a table or a preset, and flags over it."""

import argparse
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

from psrdash.cli.options import add_atnf_flag, add_flag, add_flags, add_json_flag, given
from psrdash.errors import InputError
from psrdash.values.binary import Binary
from psrdash.values.campaign import ENGINE, START, Campaign
from psrdash.values.method import METHOD
from psrdash.values.motion import Motion
from psrdash.values.noise import Noise
from psrdash.values.presets import PRESETS
from psrdash.values.pulse import WIDTH
from psrdash.values.scenario import Knowledge, Source
from psrdash.values.specs import Choice
from psrdash.values.survey import Survey

_PRESET = Choice(
    "Preset",
    "Start from a famous binary.",
    {key: preset.title for key, preset in PRESETS.items()},
    flag="--preset",
)
_GROUPS = {
    Binary: "the binary",
    Knowledge: "what is measured of it",
    Source: "the source",
    Survey: "the search and the timing",
    Campaign: "the campaign",
    Noise: "the realistic method's noise",
    Motion: "what is not relativity, in the realistic method",
}


def add_scenario_flags(parser: argparse.ArgumentParser) -> None:
    """Add every input."""
    origin = add_pulsar_flags(parser, skip={"start_mjd"})
    origin.add_argument(
        "--table",
        type=Path,
        metavar="FILE.csv",
        help="A table of binaries, with columns named like the JSON's system. Flags override it.",
    )
    add_flag(parser, "start_mjd", START, "today")
    add_flag(parser, "method", METHOD, "realistic for a name or a file, else refined")
    add_flag(parser, "engine", ENGINE, "fast")


def add_pulsar_flags(parser: argparse.ArgumentParser, skip: Collection[str]) -> Any:
    """Add the inputs of one pulsar, and return the group of those that say which it is."""
    # By default, argparse takes a value such as -1e-13 for a flag.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    origin = parser.add_mutually_exclusive_group()
    origin.add_argument(
        "par",
        nargs="?",
        type=Path,
        metavar="NAME|FILE.par",
        help="A pulsar's B or J name, or a par file. Flags override it.",
    )
    add_flag(origin, "preset", _PRESET)
    parser.add_argument(
        "--observations",
        type=Path,
        metavar="FILE.tim",
        help="The data in hand: a tim file or a list of MJDs. --planned-years continues them.",
    )
    parser.add_argument(
        "--measured",
        metavar="TEXT",
        help='Post-Keplerian values that narrow unknown masses down: "OMDOT 1.5 0.01; M2 0.3 0.1".',
    )
    add_atnf_flag(parser)
    add_flag(parser, "width_ms", WIDTH)
    add_json_flag(parser)
    for part, title in _GROUPS.items():
        add_flags(parser, part, title, skip)
    return origin


def flag_values(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the scenario's values that were set by flag."""
    values = {name: value for part in _GROUPS for name, value in given(arguments, part).items()}
    if arguments.width_ms is None:
        return values
    if "duty" in values:
        raise InputError("--width and --duty both set the pulse's width. Give one of them.")
    return values | {"width_ms": arguments.width_ms}
