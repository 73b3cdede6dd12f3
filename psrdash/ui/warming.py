"""Loading every page's data and kernels, without holding up the first visitor."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from psrdash.errors import UnavailableError
from psrdash.jobs.pool import Worker
from psrdash.physics.compiled import NotCachedError, cached_only
from psrdash.progress import Progress, silent
from psrdash.ui.pages import warm_up

READY = "Ready."
compiling = threading.Event()


def warm_up_aside(catalog_path: Path | None, say: Callable[[str], object]) -> None:
    """Warm this process up, leaving it to another to compile what the cache lacks.

    Numba compiles one kernel at a time and holds the interpreter meanwhile, so here a page that
    needs only a small one would wait behind the largest.
    """
    try:
        with cached_only():
            problems = warm_up(catalog_path)
    except NotCachedError:
        say("Compiling the kernels, once, for about a minute. The pages open meanwhile.")
        _compile_in_a_worker(catalog_path)
        problems = warm_up(catalog_path)
    for words in (*problems, READY):
        say(words)


def _compile_in_a_worker(catalog_path: Path | None) -> None:
    worker = Worker()
    compiling.set()
    with suppress(UnavailableError):  # then this process compiles them after all
        worker.run(partial(_compile, catalog_path), silent, cancelled=lambda: False)
    compiling.clear()
    worker.stop()


def _compile(catalog_path: Path | None, progress: Progress) -> None:
    logging.disable()  # the server meets the same problems, and names them
    warm_up(catalog_path)
