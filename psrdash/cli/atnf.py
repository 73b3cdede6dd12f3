"""`psrdash atnf`: get the ATNF Pulsar Catalogue, and say what the copy in use holds."""

import argparse
from pathlib import Path
from typing import Any

from psrdash.cli.options import add_atnf_flag, add_json_flag
from psrdash.cli.output import aligned, print_json, progress_bar
from psrdash.datasets.atnf import DOWNLOAD_URL, download_atnf, keep_atnf, path_in_use, present_atnf
from psrdash.errors import InputError
from psrdash.io.files import read_bytes
from psrdash.pulsars.atnf import AtnfCatalogue
from psrdash.text.atnf import flagged_rows, skipped_rows
from psrdash.values.limits import MAX_UPLOAD_BYTES

_NONE = """There is no ATNF catalogue yet, so only psrdash's own pulsars can be named. Get it with
  psrdash atnf --download      from CSIRO
  psrdash atnf --use FILE      from your own psrcat.db or psrcat_pkg.tar.gz"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's flags."""
    source = parser.add_mutually_exclusive_group()
    source.add_argument(
        "--download", action="store_true", help="Fetch the latest version, and keep it."
    )
    source.add_argument(
        "--use", type=Path, metavar="FILE", help="Keep a copy of this psrcat.db or tarball."
    )
    add_atnf_flag(source)
    parser.add_argument("--url", help=f"With --download, a mirror in place of {DOWNLOAD_URL}")
    add_json_flag(parser)


def run(arguments: argparse.Namespace) -> None:
    """Get a catalogue if asked to, and describe the one in use."""
    if arguments.url is not None and not arguments.download:
        raise InputError("--url says where to download from. Give --download too.")
    if arguments.download:
        with progress_bar("Downloading") as progress:
            download_atnf(arguments.url, progress)
    elif arguments.use:
        keep_atnf(read_bytes(arguments.use, MAX_UPLOAD_BYTES), str(arguments.use))
    catalogue, path = present_atnf(arguments.atnf), arguments.atnf or path_in_use()
    if arguments.json:
        print_json(_as_json(catalogue, path) if catalogue else {"version": None, "path": None})
    else:
        print(_in_words(catalogue, path) if catalogue else _NONE)


def _in_words(catalogue: AtnfCatalogue, path: Path) -> str:
    lines = [catalogue.sentence, f"File: {path}"]
    for title, rows in (("Flagged", flagged_rows(catalogue)), ("Skipped", skipped_rows(catalogue))):
        if rows:
            lines += ["", f"{title}:", *(f"  {line}" for line in aligned(rows))]
    return "\n".join(lines)


def _as_json(catalogue: AtnfCatalogue, path: Path) -> dict[str, Any]:
    lists = {"flagged": flagged_rows(catalogue), "skipped": skipped_rows(catalogue)}
    return {
        "version": catalogue.version,
        "path": str(path),
        "citation": catalogue.citation,
        "binaries": len(catalogue.pulsars),
        **{key: [{"name": n, "reason": why} for n, why in rows] for key, rows in lists.items()},
    }
