"""The inputs that `check` and `plan` share: a par file, a table or a preset, and flags over it."""

import argparse
import re
from pathlib import Path
from typing import Any

from psrdash.cli.options import add_flag, add_flags, add_json_flag, given
from psrdash.values.binary import Binary
from psrdash.values.campaign import ENGINE, START, Campaign
from psrdash.values.motion import Motion
from psrdash.values.noise import Noise
from psrdash.values.presets import PRESETS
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
    # By default, argparse takes a value such as -1e-13 for a flag.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    origin = parser.add_mutually_exclusive_group()
    origin.add_argument(
        "par", nargs="?", type=Path, metavar="FILE.par", help="A par file. Flags override it."
    )
    origin.add_argument(
        "--table",
        type=Path,
        metavar="FILE.csv",
        help="A table of binaries, with columns named like the JSON's system. Flags override it.",
    )
    add_flag(origin, "preset", _PRESET)
    add_flag(parser, "start_mjd", START, "today")
    parser.add_argument(
        "--observations",
        type=Path,
        metavar="FILE.tim",
        help="Take the epochs, and any errors, from a tim file or a list of MJDs.",
    )
    parser.add_argument(
        "--measured",
        metavar="TEXT",
        help='Post-Keplerian values that narrow unknown masses down: "OMDOT 1.5 0.01; M2 0.3 0.1".',
    )
    add_flag(parser, "engine", ENGINE, "fast")
    add_json_flag(parser)
    for part, title in _GROUPS.items():
        add_flags(parser, part, title, skip={"start_mjd"})


def flag_values(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the scenario's values that were set by flag."""
    return {name: value for part in _GROUPS for name, value in given(arguments, part).items()}
