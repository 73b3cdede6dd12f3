"""Building a catalog of any size in chunks, so that memory stays flat and no kill loses much."""

from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from psrdash.errors import PsrdashError, UnavailableError
from psrdash.io.netcdf.checkpoints import Checkpoints
from psrdash.jobs.executors import Workers, dask_workers, local_workers, usable_cores
from psrdash.progress import Progress, silent
from psrdash.selection.catalog import MAX_SYSTEMS, Catalog, Recipe
from psrdash.selection.simulate import simulate
from psrdash.values.specs import Number
from psrdash.version import __version__

SHIPPED_SYSTEMS = 2**20
SYSTEMS = Number(
    "Systems",
    "",
    "Number of binaries in the catalog.",
    limits=(1, MAX_SYSTEMS),
    integer=True,
    flag="--systems",
)
WORKERS = Number(
    "Workers",
    "",
    "Number of processes on this machine; one per core unless given.",
    limits=(1, 1024),
    integer=True,
    optional=True,
    flag="--workers",
)
CHUNK_SIZE = Number(
    "Chunk size",
    "",
    "Systems that a worker simulates at a time. It does not change the result.",
    limits=(1, 2**20),
    integer=True,
    optional=True,
    flag="--chunk-size",
)

# A few seconds of work with our kernels, and about a minute with PINT.
_CHUNK_SIZES = {"fast": 2**14, "pint": 32}
_MIN_CHUNKS = 16


def build_catalog(
    path: Path | str,
    systems: int = SHIPPED_SYSTEMS,
    recipe: Recipe | None = None,
    *,
    workers: int | None = None,
    chunk_size: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> None:
    """Simulate a catalog and write it to `path`, going on from any earlier run that was stopped.

    The chunks run in local processes, or on the Dask scheduler at this address. Processes start
    by `spawn`, so a script must call this under `if __name__ == "__main__":`.
    """
    systems, recipe = SYSTEMS.check(systems), recipe or Recipe()
    processes = WORKERS.check(workers) or usable_cores()
    usual_size = int(np.clip(systems // _MIN_CHUNKS, 1, _CHUNK_SIZES[recipe.engine]))
    chunk_size = CHUNK_SIZE.check(chunk_size) or usual_size
    if recipe.engine == "pint" and not scheduler:
        from psrdash.timing.pint_engine import require_pint

        require_pint()

    checkpoints = Checkpoints(Path(path), recipe)
    if gaps := checkpoints.missing(systems):
        done = systems - sum(map(len, gaps))
        resumed = f", resumed from {done:,}" if done else ""
        chunks = (gap[i : i + chunk_size] for gap in gaps for i in range(0, len(gap), chunk_size))
        # Workers that each compiled the kernels could round differently, so they find them cached.
        simulate(replace(recipe, engine="fast"), 0, 1)
        with dask_workers(scheduler) if scheduler else local_workers(processes) as pool:
            for count, finished in _simulated(pool, recipe, chunks):
                for rows, chunk in finished:
                    checkpoints.save(rows, chunk)
                    done += len(rows)
                crew = f"workers: {count}" if count else "waiting for workers"
                progress(done / systems, f"{done:,} of {systems:,} systems{resumed}, {crew}")
    progress(1.0, "writing the file")
    checkpoints.assemble(systems)


def _simulated(
    pool: Workers, recipe: Recipe, chunks: Iterator[range]
) -> Iterator[tuple[int, list[tuple[range, Catalog]]]]:
    """Yield, at least once a second, the number of workers and the chunks that have finished."""
    running: dict[Future, range] = {}
    try:
        while True:
            count = pool.count()
            # One chunk in hand and one waiting keeps each worker busy, and memory flat.
            for rows in islice(chunks, max(2 * max(count, 1) - len(running), 0)):
                running[pool.submit(_simulate_chunk, recipe, rows, __version__)] = rows
            if not running:
                return
            finished = wait(running, timeout=1.0, return_when=FIRST_COMPLETED).done
            yield count, [(running.pop(future), future.result()) for future in finished]
    except PsrdashError:
        raise
    except (BrokenExecutor, CancelledError) as error:
        raise UnavailableError(
            "A worker or the scheduler stopped, perhaps for lack of memory. "
            "Finished chunks are kept: run the same command again to go on."
        ) from error
    except Exception as error:  # such as a cluster's worker that lacks a package
        raise UnavailableError(
            f"A worker failed with {type(error).__name__}: {error}. Finished chunks are kept: "
            f"check that every worker has psrdash {__version__}, and run the same command again."
        ) from error


def _simulate_chunk(recipe: Recipe, rows: range, version: str) -> Catalog:
    if version != __version__:
        raise UnavailableError(
            f"A worker has psrdash {__version__} and this machine has {version}, "
            "so their chunks may differ. Install the same version on both."
        )
    return simulate(recipe, rows.start, rows.stop)
