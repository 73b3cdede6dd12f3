"""Parse the arguments, run a command, and turn our errors into a message and an exit status."""

import argparse
import atexit
import errno
import gc
import importlib
import os
import sys
from collections.abc import Sequence
from typing import NoReturn, TextIO

from psrdash.errors import PsrdashError
from psrdash.version import __version__

COMMANDS = {
    "serve": "Open the dashboard (the default).",
    "check": "Will this binary be found, and its mass measured?",
    "plan": "When will this binary's mass reach a given precision?",
    "schedule": "When should a budget of hours be spent, to weigh this pulsar best?",
    "targets": "Which known binaries should a telescope time, and for how many hours each?",
    "masses": "Masses and inclinations of real pulsars, or of your own.",
    "atnf": "Get the ATNF Pulsar Catalogue, or see what your copy holds.",
    "selection": "Which fraction of binaries gets through a survey?",
    "fit": "Fit the population of binary pulsars.",
    "precompute": "Rebuild the catalog, the posteriors and the precomputed fits.",
    "figures": "Draw our versions of the paper's figures.",
    "site": "Write the tour, the figures, the pulsars and the fits as a static site.",
}
BAD_INPUT = 2
INTERRUPTED = 130
_NO_ROOM = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Name the fault, without a screenful of usage above it."""
        self.exit(BAD_INPUT, f"psrdash: {message}\nSee: {self.prog} --help\n")


def build_parser(commands: Sequence[str] = tuple(COMMANDS)) -> argparse.ArgumentParser:
    """Return the parser, importing only the named commands so that each starts quickly."""
    parser = _Parser(
        prog="psrdash", description="Which binary pulsars end up with a measured mass?"
    )
    parser.add_argument("--version", action="version", version=f"psrdash {__version__}")
    subparsers = parser.add_subparsers(title="commands", dest="command", required=True)
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(
            name, help=summary, description=summary, allow_abbrev=False
        )
        if name in commands:
            module = importlib.import_module(f"psrdash.cli.{name}")
            module.add_arguments(subparser)
            subparser.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in {"-h", "--help", "--version"}):
        words.insert(0, "serve")
    _never_fail_on_symbols()
    # Our matrices are small: threads of their own would only spin on the cores that we need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    atexit.register(gc.freeze)  # sweeping up numba's objects would take a fifth of a `check`
    try:
        return _run(words)
    except PsrdashError as error:
        return _fail(str(error))
    except BrokenPipeError:  # the reader, such as `head`, has all that it wants
        _discard(sys.stdout)
        return 0
    except (KeyboardInterrupt, Exception) as error:
        if _is_interruption(error):
            return _fail("interrupted.", INTERRUPTED)
        if not (isinstance(error, OSError) and error.errno in _NO_ROOM):
            raise
        _discard(sys.stdout)
        return _fail(f"The output is cut short: {error.strerror}. Free some space on that disk.")


def _run(words: Sequence[str]) -> int:
    try:
        arguments = build_parser(words[:1]).parse_args(words)
        return arguments.run(arguments) or 0
    finally:
        print(end="", flush=True)  # or a full disk would show only as Python exits


def _is_interruption(error: BaseException | None) -> bool:
    """Ctrl-C in a compiled kernel, or in an import, comes out wrapped in another error."""
    if error is None:
        return False
    return isinstance(error, KeyboardInterrupt) or _is_interruption(error.__context__)


def _fail(message: str, status: int = BAD_INPUT) -> int:
    try:
        print(f"psrdash: {message}", file=sys.stderr, flush=True)
    except OSError:  # on the same full disk: the status must say it
        _discard(sys.stderr)
    return status


def _discard(stream: TextIO) -> None:
    """Drop what a stream still holds, which Python would try to write again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _never_fail_on_symbols() -> None:
    """Let a terminal that lacks ☉ or γ print a question mark instead."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
