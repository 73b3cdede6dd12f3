"""`psrdash targets`: which known binaries to time, and for how long each."""

import argparse
import sys
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from psrdash.analysis.targets.division import TargetList
from psrdash.analysis.targets.ranking import rank_targets
from psrdash.cli.options import (
    add_atnf_flag,
    add_flags,
    add_json_flag,
    given,
    output_file,
    overwritten,
)
from psrdash.cli.output import SOME_ROWS_FAILED, aligned, print_json, progress_bar
from psrdash.datasets.atnf import present_atnf
from psrdash.errors import InputError
from psrdash.io.files import write_bytes
from psrdash.io.tables.pulsars import merged, read_pulsars
from psrdash.io.tables.toa_errors import ToaErrors, read_toa_errors
from psrdash.pulsars.atnf import Skipped
from psrdash.pulsars.record import Pulsar
from psrdash.text.targets import tables, verdict
from psrdash.values.programme import Programme, Request

_WIDTH = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    add_flags(parser, Programme, "the programme")
    add_flags(parser, Request, "the hours, their goal and the filters")
    files = parser.add_argument_group("files")
    add_atnf_flag(files)
    files.add_argument(
        "--add",
        type=Path,
        nargs="+",
        action="extend",
        default=[],
        metavar="FILE",
        help="Par files or tables of your own pulsars, to join the list.",
    )
    files.add_argument(
        "--toa-errors",
        type=Path,
        metavar="FILE",
        help="A table of TOA errors measured at this telescope: name, sigma_toa_us and epoch_s.",
    )
    files.add_argument(
        "--out",
        type=output_file(".csv", ".tex", ".html"),
        action="append",
        default=[],
        metavar="FILE",
        help="Write the table as .csv or .tex, or a report as .html. May be repeated.",
    )
    parser.add_argument("--all", action="store_true", help="Print every binary, the skipped too.")
    add_json_flag(parser)


def run(arguments: argparse.Namespace) -> int:
    """Rank the binaries, divide the hours, and print or save the outcome."""
    if path := overwritten([arguments.atnf, arguments.toa_errors, *arguments.add], arguments.out):
        raise InputError(f"{path} is named twice, and would be overwritten. Use another name.")
    programme = Programme(**given(arguments, Programme))
    request = Request(**given(arguments, Request))
    atnf, (own, bad_rows) = present_atnf(arguments.atnf), _read_own(arguments.add)
    measured = read_toa_errors(arguments.toa_errors) if arguments.toa_errors else ToaErrors({})
    with progress_bar("Forecasting") as progress:
        found = rank_targets(
            **vars(programme),
            **vars(request),
            atnf=atnf,
            add=own,
            toa_errors_us=measured.hourly_us,
            progress=progress,
        )
    ranking = replace(found.ranking, notes=found.ranking.notes + measured.notes)
    found = replace(found, ranking=ranking, skipped=(*bad_rows, *found.skipped))
    for path in arguments.out:
        write_bytes(path, _file(found, path.suffix.lower()))
    if arguments.json:
        print_json(_as_json(found))
    else:
        print(_in_words(found, arguments.all))
    for row in bad_rows:
        print(f"psrdash: {row.name}: {row.reason}", file=sys.stderr)
    return SOME_ROWS_FAILED if bad_rows else 0


def _read_own(paths: Sequence[Path]) -> tuple[tuple[Pulsar, ...], list[Skipped]]:
    own: tuple[Pulsar, ...] = ()
    bad_rows = []
    for path in paths:
        reading = read_pulsars(path)
        own = merged(own, reading.pulsars)
        bad_rows += [
            Skipped(f"{path.name}, line {row.line}", row.error) for row in reading.problems
        ]
        for note in reading.notes:
            print(f"{path.name}: {note}", file=sys.stderr)
    return own, bad_rows


def _file(found: TargetList, suffix: str) -> bytes:
    if suffix == ".html":
        from psrdash.plots.targets.report import targets_report_html  # which is slow to import

        return targets_report_html(found).encode()
    return tables.targets_latex(found) if suffix == ".tex" else tables.targets_csv(found)


def _as_json(found: TargetList) -> dict[str, Any]:
    columns = found.columns()
    return {
        "targets": [
            dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
        ],
        "expected_masses": found.expected_masses,
        "sigma_masses": found.sigma_masses,
        "expected_if_noisier": found.expected_if_noisier,
        "expected_above": found.expected_above,
        "used_hours": found.used_hours,
        "skipped": [{"name": each.name, "reason": each.reason} for each in found.skipped],
        "curve": {"hours": found.curve_hours, "masses": found.curve_masses},
        "catalogue": found.ranking.credit or None,
        "basis": verdict.basis(found),
        "verdict": found.sentence,
        "notes": found.notes,
    }


def _in_words(found: TargetList, everything: bool) -> str:
    shown = found.targets if everything else tables.leading(found)
    table = aligned(tables.text_rows(found, shown)) if shown else []
    rest = (
        f"{len(found.targets) - len(shown):,} more binaries get no hours, and "
        f"{len(found.skipped):,} are skipped. --all lists them."
    )
    skipped = [f"Skipped {each.name}: {each.reason}" for each in found.skipped]
    remarks = [*tables.column_notes(found), *found.notes] if shown else found.notes
    blocks = [
        [textwrap.fill(found.sentence, _WIDTH)],
        table,
        skipped if everything else [rest],
        [textwrap.fill(each, _WIDTH, subsequent_indent="  ") for each in remarks],
    ]
    return "\n\n".join("\n".join(lines) for lines in blocks if lines)
