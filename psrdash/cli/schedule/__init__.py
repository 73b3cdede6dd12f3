"""`psrdash schedule`: when should a budget of hours be spent, to weigh this pulsar best?"""

import argparse

from psrdash.cli.options import add_flag, output_file
from psrdash.cli.scenario.flags import add_pulsar_flags
from psrdash.values.budget import FIRST_DAY, HOURS, SESSION, SPAN

# What a schedule decides for itself, and the search, which it does not need.
_NOT_FLAGS = {
    *("start_mjd", "years", "epochs", "cadence", "conjunction_epochs", "fit_astrometry", "phase"),
    *("planned_years", "planned_per_year", "mass_precision"),
    *("search", "search_gain_k_jy", "t_int_s", "harmonic", "snr_threshold"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    budget = parser.add_argument_group("the budget")
    add_flag(budget, "hours", HOURS)
    add_flag(budget, "first_mjd", FIRST_DAY)
    add_flag(budget, "span_years", SPAN)
    add_flag(budget, "session_hours", SESSION)
    parser.add_argument(
        "--out",
        type=output_file(".csv", ".ics"),
        metavar="FILE",
        help="Write the sessions as CSV or as iCalendar, by the name's ending: .csv or .ics.",
    )
    add_pulsar_flags(parser, skip=_NOT_FLAGS)


def run(arguments: argparse.Namespace) -> int:
    """Schedule one pulsar."""
    from psrdash.cli.schedule import scheduling

    return scheduling.run(arguments)
