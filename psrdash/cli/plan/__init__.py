"""`psrdash plan`: when will this binary's mass reach a given precision, and what would it take?"""

import argparse

from psrdash.cli.options import add_flag
from psrdash.cli.scenario.flags import add_scenario_flags
from psrdash.values.campaign import DEADLINE, TARGET


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    goal = parser.add_argument_group("the goal")
    add_flag(goal, "target", TARGET)
    add_flag(goal, "by_mjd", DEADLINE)
    add_scenario_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    """Plan for one binary or a table of them."""
    from psrdash.cli.plan import planning

    return planning.run_table(arguments) if arguments.table else planning.run_one(arguments)
