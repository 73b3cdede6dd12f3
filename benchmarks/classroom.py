"""A class on one server: python -m benchmarks.classroom [arrival|class|visits|crowd]"""

import asyncio
import random
import subprocess
import sys
import time
from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import numpy as np
import psutil

from benchmarks.connection import Connection
from benchmarks.dashboard import SLIDERS, Slider
from benchmarks.measure import report
from benchmarks.release import RELEASE, ROOT, clone_of
from psrdash.jobs.executors import usable_cores
from tests.browser.driver import Server, serving

CLASS_SIZE, FITTERS, LESSON_S, PAUSE_S = 30, 5, 60.0, (2.0, 5.0)
VISITS = CROWD = 300
FORGOTTEN_S = 8.0  # long enough for the server to notice who has left
# Run in each tree, since each has the `Connection` that speaks to its own pages.
_ARRIVAL = """
import asyncio, sys, time
from benchmarks.connection import Connection
from tests.browser.driver import serving

async def arrive(url):
    start = time.perf_counter()
    await asyncio.gather(*(Connection().open(url, link) for link in sys.argv[1:]))
    print(time.perf_counter() - start)

with serving() as server:
    asyncio.run(arrive(server.url))
"""


def memory_gb(server: Server) -> float:
    """Return the resident memory of the server and its workers."""
    parent, total = psutil.Process(server.process.pid), 0
    for process in [parent, *parent.children(recursive=True)]:
        with suppress(psutil.NoSuchProcess):
            total += process.memory_info().rss
    return total / 1e9


@contextmanager
def peak_memory_gb(server: Server) -> Iterator[list[float]]:
    """Yield a list whose one number follows the largest memory so far."""
    peak = [0.0]

    async def watch() -> None:
        while True:
            peak[0] = max(peak[0], memory_gb(server))
            await asyncio.sleep(0.5)

    watcher = asyncio.create_task(watch())
    yield peak
    watcher.cancel()


async def play(visitor: Connection, slider: Slider, seconds: float, seed: int) -> list[float]:
    """Move a slider every few seconds, and return how long each answer took."""
    rng, end, answers = random.Random(seed), time.monotonic() + seconds, []
    while time.monotonic() < end:
        await asyncio.sleep(rng.uniform(*PAUSE_S))
        answers.append(await visitor.slide(slider.name, rng.uniform(*slider.span), slider.chart))
    return answers


async def start_fit(visitor: Connection, seed: int) -> float:
    """Start a fit, go on to a page with a slider, and return when it was started."""
    start = time.perf_counter()
    await visitor.follow(f"?page=population&seed={seed}")
    await visitor.tell(visitor.find("button", "Run fit"), True)
    await visitor.follow(SLIDERS[seed % len(SLIDERS)].link)
    return start


async def kept_after(visitor: Connection, start: float) -> float:
    """Return the seconds from a start until a fit has been kept."""
    await visitor.until(lambda: "kept fits" in visitor.find("shell").get("sections", []))
    return time.perf_counter() - start


async def lesson(server: Server, size: int, fitters: int, title: str, judged: bool) -> None:
    """Have everyone open a link at once and then play, while some run fits."""
    sliders = [SLIDERS[seat % len(SLIDERS)] for seat in range(size)]
    with peak_memory_gb(server) as peak:
        start = time.perf_counter()
        visitors = await asyncio.gather(*(Connection().open(server.url, s.link) for s in sliders))
        report(f"{title}: until all have their charts", f"{time.perf_counter() - start:.1f} s")
        fits = [
            asyncio.create_task(kept_after(visitor, await start_fit(visitor, seat)))
            for seat, visitor in enumerate(visitors[:fitters])
        ]
        seats = enumerate(zip(visitors, sliders, strict=True))
        played = await asyncio.gather(*(play(*seat, LESSON_S, seed) for seed, seat in seats))
        fit_s = await asyncio.gather(*fits)
    answers = np.concatenate(played)
    median, slow = np.percentile(answers, [50, 95])
    errors = sum(len(visitor.errors()) for visitor in visitors) + server.log.count("Traceback")
    rows = [
        (f"{answers.size} answers, median and 95%", f"{median:.2f}, {slow:.2f} s", "1 s", slow < 1),
        ("errors", str(errors), "0", errors == 0),
        ("peak memory, workers included", f"{peak[0]:.2f} GB", "3 GB", peak[0] < 3),
    ]
    for what, measured, *target in rows:
        report(f"{title}: {what}", measured, *(target if judged else ()))
    if fit_s:
        report(
            f"{title}: first and last of {fitters} fits", f"{min(fit_s):.0f}, {max(fit_s):.0f} s"
        )
    await asyncio.gather(*(visitor.close() for visitor in visitors))


async def a_class(server: Server) -> None:
    """Thirty students, against one alone on the same server."""
    answers = []
    for slider in SLIDERS:
        visitor = await Connection().open(server.url, slider.link)
        values = np.linspace(*slider.span, 7).tolist()
        answers += [await visitor.slide(slider.name, value, slider.chart) for value in values]
        await visitor.close()
    report("One visitor: median answer", f"{np.median(answers):.3f} s")
    await lesson(server, CLASS_SIZE, FITTERS, f"{CLASS_SIZE} at once", judged=True)


async def visits(server: Server) -> None:
    """Visitors who come and go, one at a time."""
    memory = {}
    for count in range(1, VISITS + 1):
        slider = SLIDERS[count % len(SLIDERS)]
        visitor = await Connection().open(server.url, slider.link)
        await visitor.slide(slider.name, random.Random(count).uniform(*slider.span), slider.chart)
        await visitor.close()
        if count in {CLASS_SIZE, VISITS}:
            await asyncio.sleep(FORGOTTEN_S)
            memory[count] = memory_gb(server)
    early, late = memory.values()
    measured = f"{early:.3f}, {late:.3f} GB ({late / early - 1:+.1%})"
    report(f"Memory after {CLASS_SIZE} and {VISITS} visits", measured, "+10%", late < 1.1 * early)


def crowd() -> None:
    """Ten classes, on one process and on one for each core."""
    for processes in sorted({1, usable_cores()}):
        title = f"{CROWD} at once, --processes {processes}"
        with serving("--processes", processes) as server:
            asyncio.run(lesson(server, CROWD, 0, title, judged=False))


def arrival() -> None:
    """Thirty open their links at once, here and on the release, turn and turn about."""
    links = [SLIDERS[seat % len(SLIDERS)].link for seat in range(CLASS_SIZE)]

    def seconds(tree: Path) -> float:
        command = [sys.executable, "-c", _ARRIVAL, *links]
        return float(subprocess.check_output(command, cwd=tree))

    with clone_of(RELEASE) as release:
        before, now = np.median([(seconds(release), seconds(ROOT)) for _ in range(3)], axis=0)
    measured = f"{now:.1f} s, {before / now:.1f}× faster than {RELEASE} ({before:.1f} s)"
    report(f"Until the last of {CLASS_SIZE} has their charts", measured, "3×", before >= 3 * now)


def on_a_new_server(trial: Callable[[Server], Coroutine[None, None, None]]) -> None:
    """Run a trial."""
    with serving() as server:
        asyncio.run(trial(server))


TRIALS = {
    "arrival": arrival,
    "class": partial(on_a_new_server, a_class),
    "visits": partial(on_a_new_server, visits),
    "crowd": crowd,
}


def main() -> None:
    """Run the trials that are named, or all."""
    for name in sys.argv[1:] or TRIALS:
        TRIALS[name]()


if __name__ == "__main__":
    main()
