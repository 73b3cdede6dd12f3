"""`psrdash precompute`: rebuild the catalog, the pulsars' posteriors and the precomputed fits."""

import argparse
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from psrdash.analysis.ready_fits import build_ready_fits
from psrdash.cli.options import add_flag, add_flags, given
from psrdash.cli.output import progress_bar
from psrdash.datasets import precomputed
from psrdash.datasets.catalog import CATALOG_FILE
from psrdash.datasets.posteriors import build_posteriors
from psrdash.errors import InputError
from psrdash.jobs.catalog import CHUNK_SIZE, SHIPPED_SYSTEMS, SYSTEMS, WORKERS, build_catalog
from psrdash.selection.catalog import SEARCH_SETTINGS, TIMING_SETTINGS, Recipe
from psrdash.values.specs import specs
from psrdash.values.survey import Survey

PARTS = {"catalog": "Catalog", "masses": "Pulsar masses", "fits": "Precomputed fits"}
_SIMULATED = SEARCH_SETTINGS + TIMING_SETTINGS
_WHERE = ("workers", "chunk_size", "scheduler")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's flags."""
    parser.add_argument("--only", choices=PARTS, help="Rebuild this part alone.")
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="Folder to write to (default: the one that psrdash reads its shipped files from).",
    )
    add_flag(parser, "systems", SYSTEMS, SHIPPED_SYSTEMS)
    add_flags(parser, Recipe, "what the catalog holds")
    rescalable = set(specs(Survey)) - set(_SIMULATED)
    add_flags(parser, Survey, "the survey that it is simulated for", skip=rescalable)
    where = parser.add_argument_group("where it is simulated")
    add_flag(where, "workers", WORKERS)
    add_flag(where, "chunk_size", CHUNK_SIZE)
    where.add_argument("--scheduler", metavar="ADDRESS", help="Use this Dask scheduler's workers.")


def run(arguments: argparse.Namespace) -> None:
    """Build each part in turn; the fits use the other two."""
    folder = (arguments.out or precomputed.folder()).expanduser()
    settings = {name: value for name in _SIMULATED if (value := getattr(arguments, name))}
    _refuse_idle_flags(arguments)
    if settings and not (arguments.only == "catalog" and arguments.out):
        raise InputError(
            "The shipped files are for the paper's survey. To simulate another, add "
            "--only catalog --out DIR, and then use --catalog DIR/catalog.nc."
        )
    recipe = Recipe(Survey(**settings), **given(arguments, Recipe))
    where = {name: getattr(arguments, name) for name in _WHERE}
    systems = arguments.systems or SHIPPED_SYSTEMS
    builders: dict[str, Callable[..., object]] = {
        "catalog": partial(build_catalog, folder / CATALOG_FILE, systems, recipe, **where),
        "masses": partial(build_posteriors, folder),
        "fits": partial(build_ready_fits, folder),
    }
    for part in [arguments.only] if arguments.only else PARTS:
        with progress_bar(PARTS[part]) as progress:
            builders[part](progress=progress)
    print(f"Written to {folder}.", file=sys.stderr)


def _refuse_idle_flags(arguments: argparse.Namespace) -> None:
    """Refuse a flag that would be ignored, rather than let a long run disappoint."""
    if arguments.scheduler and arguments.workers:
        raise InputError("With --scheduler the cluster has the workers: leave out --workers.")
    if arguments.only in {"masses", "fits"}:
        for name in ("systems", *specs(Recipe), *_WHERE):
            if getattr(arguments, name) is not None:
                flag = "--" + name.replace("_", "-")
                raise InputError(f"{flag} is for the catalog, which --only {arguments.only} skips.")
