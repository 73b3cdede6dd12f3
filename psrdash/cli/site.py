"""`psrdash site`: the tour, the lesson, the figures, the pulsars and the fits as a static site."""

import argparse
from pathlib import Path

from psrdash.cli.output import progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="DIR",
        help="A new or empty folder, or one that holds an earlier site.",
    )


def run(arguments: argparse.Namespace) -> None:
    """Write the site, and say where it starts."""
    from psrdash.site.build import build_site

    with progress_bar("Building") as progress:
        index = build_site(arguments.out, progress)
    print(f"Open {index} in a browser, or put its whole folder on any web host.")
