"""`psrdash masses`: masses and inclinations from post-Keplerian parameters."""

import argparse
import sys
from pathlib import Path
from typing import Any

from psrdash.cli.options import add_atnf_flag, add_flag, add_json_flag, is_pulsar_name
from psrdash.cli.output import SOME_ROWS_FAILED, aligned, print_json
from psrdash.datasets.atnf import present_atnf
from psrdash.datasets.known import look_up
from psrdash.datasets.pulsars import (
    NO_POSTERIOR,
    paper_masses,
    real_pulsars,
    why_no_posterior,
    why_unlike_the_paper,
)
from psrdash.io.files import read_bytes
from psrdash.io.tables.pulsars import Reading, read_pulsars
from psrdash.masses.measurement import PROVENANCE, Measurement
from psrdash.masses.parameters import PARAMETER, PARAMETERS
from psrdash.masses.posterior import PRIOR, QUANTITIES
from psrdash.pulsars.record import Pulsar
from psrdash.pulsars.weighing import Weighing, cutting_bound, weigh
from psrdash.text.atnf import ours_not_theirs
from psrdash.text.masses import CUT_OFF_FOOTNOTE
from psrdash.values.limits import MAX_UPLOAD_BYTES

_OBSERVED_DECAY = (
    "PBDOT is left out, since an observed value includes the system's motion. If it is purely "
    "relativistic, add --use-pbdot."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument(
        "source",
        nargs="?",
        metavar="NAME|FILE",
        help="A pulsar's B or J name, a par file, or a CSV table of pulsars. "
        "Left out: the paper's 46 that have a posterior.",
    )
    add_flag(parser, "prior", PRIOR, "pk")
    parser.add_argument(
        "--without",
        action="append",
        default=[],
        metavar="PK",
        help=f"Leave a PK parameter out ({PARAMETER.allowed}). May be repeated.",
    )
    parser.add_argument(
        "--use-pbdot",
        action="store_true",
        help="Take a file's PBDOT as purely relativistic. Otherwise it is left out.",
    )
    add_atnf_flag(parser)
    add_json_flag(parser)


def run(arguments: argparse.Namespace) -> int:
    """Weigh the pulsars and print the outcome."""
    left_out = {PARAMETER.check(name) for name in arguments.without}
    reading = _read(arguments)
    weighings = [weigh(each.without(left_out), arguments.prior or "pk") for each in reading.pulsars]
    if arguments.json:
        failed = [{"line": each.line, "error": each.error} for each in reading.problems]
        print_json([_as_json(each, reading.notes) for each in weighings] + failed)
    else:
        print(_in_full(weighings[0]) if len(weighings) == 1 else _table(weighings))
        for note in reading.notes:
            print(f"Note: {note}")
        for problem in reading.problems:
            print(f"psrdash: line {problem.line}: {problem.error}", file=sys.stderr)
    return SOME_ROWS_FAILED if reading.problems else 0


def _read(arguments: argparse.Namespace) -> Reading:
    if arguments.source is None:
        return Reading(tuple(p for name, p in real_pulsars().items() if name not in NO_POSTERIOR))
    path, use_pbdot = Path(arguments.source), arguments.use_pbdot
    if arguments.source and not is_pulsar_name(path):
        return read_pulsars(read_bytes(path, MAX_UPLOAD_BYTES), path.name, use_pbdot=use_pbdot)
    known = look_up(arguments.source, present_atnf(arguments.atnf))
    if known.ours:
        reason = why_no_posterior(known.ours)
        notes = (reason, ours_not_theirs(known.ours, known.atnf) if known.atnf else "")
        return Reading((known.ours,), notes=tuple(filter(None, notes)))
    pulsar, decay = known.pulsar, known.pulsar.pbdot_observed
    if decay and use_pbdot:
        measured = Measurement("pbdot", decay.value, decay.minus, decay.plus, "published")
        return Reading((pulsar.with_measurement(measured),), notes=known.notes)
    return Reading((pulsar,), notes=(*known.notes, _OBSERVED_DECAY) if decay else known.notes)


def _as_json(weighing: Weighing, notes: tuple[str, ...]) -> dict[str, Any]:
    posterior = weighing.posterior if weighing.measured else None
    return {
        "name": weighing.pulsar.name,
        **{name: posterior and posterior.percentiles(name) for name in QUANTITIES},
        "tension_sigma": weighing.tension and weighing.tension.sigma,
        "provenance": {each.parameter: each.provenance for each in weighing.pulsar.measurements},
        "left_out": weighing.left_out,
        "verdict": weighing.verdict,
        "notes": notes,
    }


def _table(weighings: list[Weighing]) -> str:
    rows = [["Pulsar", "Pulsar mass (M☉)", "Companion mass (M☉)", "Inclination (°)", "From"]]
    cut_off = False
    for each in weighings:
        pulsar = each.pulsar
        if each.posterior and each.measured:
            cells = [str(each.posterior.estimate(name)) for name in QUANTITIES]
            if cutting_bound(each.posterior.estimate("mp")):
                cells[0], cut_off = f"{cells[0]} †", True
        else:
            cells = [each.shortfall, "", ""]
        names = (measurement.parameter for measurement in each.used.measurements)
        used = (f"{name}*" if name in pulsar.inferred else name for name in names)
        conflict = [f"(conflicting: {' '.join(each.left_out)})"] if each.left_out else []
        rows.append([pulsar.name, *cells, " ".join([*used, *conflict])])
    lines = aligned(rows)
    if any(each.pulsar.inferred for each in weighings):
        lines += ["", f"* Inferred. {PROVENANCE.help}"]
    if cut_off:
        lines += ["", CUT_OFF_FOOTNOTE]
    return "\n".join(lines)


def _in_full(weighing: Weighing) -> str:
    pulsar = weighing.pulsar
    lines = [f"{pulsar.name}: {weighing.verdict}", weighing.test_of_relativity]
    for each in pulsar.measurements:
        source = ", ".join(filter(None, [PROVENANCE.options[each.provenance], each.reference]))
        lines.append(f"  {PARAMETERS[each.parameter].label}: {each.words} ({source})")
    if pulsar.inferred:
        lines.append(PROVENANCE.help)
    return "\n".join(filter(None, lines + _for_comparison(pulsar)))


def _for_comparison(pulsar: Pulsar) -> list[str]:
    lines = []
    if pulsar.mp_reported:
        source = f" ({pulsar.reference})" if pulsar.reference else ""
        lines.append(f"Discovery paper: {pulsar.mp_reported} M☉{source}")
    if paper := paper_masses().get(pulsar.name):
        lines.append(f"Drummond et al.: {paper.mp} M☉")
        lines.append(why_unlike_the_paper(pulsar))
    return lines
