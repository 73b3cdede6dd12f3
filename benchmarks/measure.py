"""Timing and reporting that every benchmark shares."""

import itertools
import time
from collections.abc import Callable

fresh = itertools.count()  # a change that defeats the caches


def best_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """Return the shortest of several runs, after one that warms caches and kernels."""
    work()
    durations = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        durations.append(time.perf_counter() - start)
    return min(durations)


def report(what: str, measured: str, target: str = "", met: bool | None = None) -> None:
    """Print one row of a Markdown table."""
    verdict = {True: "met", False: "MISSED", None: ""}[None if met is None else bool(met)]
    print(f"| {what} | {measured} | {target} | {verdict} |", flush=True)
