"""Time and memory of `psrdash precompute`, against one PINT fit per system.

By default two small catalogs are built and the full one is extrapolated. `--full` builds
10⁶ and 10⁷ systems, which takes minutes; `--out DIR` keeps the larger catalog.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from benchmarks.measure import best_seconds, report
from psrdash.jobs.executors import usable_cores
from psrdash.physics.constants import DAY_S
from psrdash.selection.catalog import Recipe
from psrdash.selection.evaluate import coherences, unit_errors
from psrdash.selection.simulate import simulate
from psrdash.values.method import METHODS

FULL = 10**7
RECIPE = Recipe(search="acceleration")


@dataclass(frozen=True)
class Run:
    """What one build cost, over the command and all of its workers."""

    systems: int
    wall_s: float
    cpu_s: float
    peak_gb: float


def build(systems: int, folder: Path) -> Run:
    """Run the command, adding up the memory of its processes four times a second."""
    words = ["precompute", "--only", "catalog", "--search", RECIPE.search, "--out", str(folder)]
    command = [sys.executable, "-m", "psrdash", *words, "--systems", str(systems)]
    before, peak_bytes = os.times(), 0
    with psutil.Popen(command, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak_bytes = max(peak_bytes, sum(each.memory_info().rss for each in family))
            time.sleep(0.25)
    if process.returncode:
        raise SystemExit(f"{' '.join(command)} failed")
    _, _, user_s, system_s, wall_s = (b - a for a, b in zip(before, os.times(), strict=True))
    run = Run(systems, wall_s, user_s + system_s, peak_bytes / 1e9)
    cost = f"{run.wall_s:.0f} s, {run.cpu_s:.0f} CPU s, {run.peak_gb:.2f} GB"
    report(f"Catalog of {systems:,} on {usable_cores()} cores", cost)
    return run


def report_stages() -> float:
    """Report where the time of one system goes, and return the whole in seconds."""
    size = 2**13
    orbits, survey = simulate(RECIPE, 0, size).orbits(), RECIPE.survey
    stages = {
        f"γ₂, {name}": lambda method=method: coherences(orbits, survey, [2], [method])
        for name, method in METHODS.items()
    }
    stages["mass error, both methods"] = lambda: unit_errors(orbits, survey)
    stages["in all"] = lambda: simulate(RECIPE, 0, size)
    for stage, work in stages.items():
        seconds = best_seconds(work, repeats=2) / size
        report(f"One system: {stage}", f"{seconds * 1e6:.1f} µs")
    return seconds


def main() -> None:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--full", action="store_true")
    parser.add_argument("--out", type=Path)
    arguments = parser.parse_args()

    fast_s = report_stages()
    pint_s = best_seconds(lambda: simulate(Recipe(engine="pint"), 0, 2), repeats=1) / 2
    report(
        "Against PINT",
        f"{pint_s / fast_s:,.0f}× ({pint_s * FULL / DAY_S:.0f} CPU days for 10⁷ with PINT)",
    )
    with tempfile.TemporaryDirectory() as scratch:
        sizes = (FULL // 10, FULL) if arguments.full else (2**18, 2**20)
        small, large = (build(size, arguments.out or Path(scratch)) for size in sizes)

    per_system_s = (large.wall_s - small.wall_s) / (large.systems - small.systems)
    minutes = (large.wall_s + per_system_s * (FULL - large.systems)) / 60
    title = "10⁷ systems" if arguments.full else "10⁷ systems, extrapolated"
    report(title, f"{minutes:.1f} min", "10 min", minutes <= 10)
    report("Peak memory", f"{large.peak_gb:.2f} GB", "2 GB", large.peak_gb <= 2)
    slowdown = (large.cpu_s / large.systems) / (small.cpu_s / small.systems)
    report("CPU time per system, larger over smaller", f"{slowdown:.2f}", "1.15", slowdown <= 1.15)
    growth = large.peak_gb / small.peak_gb
    report("Memory, larger over smaller", f"{growth:.2f}", "1.15", growth <= 1.15)


if __name__ == "__main__":
    main()
