"""From `make run` on a new clone to the first chart: python -m benchmarks.first_run

The packages are fetched beforehand, so the download is left out.
"""

import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.measure import report
from benchmarks.release import RELEASE, ROOT, clone_of
from tests.browser.driver import App, Server, chromium

_BUILD_TOOLS = ("hatchling", "editables")


def first_run_s(browser: object, clone: Path, wheels: str) -> dict[str, float]:
    """Return the seconds until the port opens, and until each of three pages has its charts."""
    offline = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": wheels, "PYTHONPATH": ""}
    # `make` takes the flags as one word, and has to hand on Ctrl-C.
    make = ["setsid", "sh", "-c", 'exec make -C "$0" run ARGS="--no-browser $*"', str(clone)]
    start = time.perf_counter()
    server = Server(env=offline, command=make)
    try:
        server.wait_for("psrdash is at")
        seconds = {"port": time.perf_counter() - start}
        app = App(browser, server.url)
        for page in ("learn", "population", "selection"):
            app.open(f"?page={page}").page.locator("canvas").first.wait_for()
            seconds[page] = time.perf_counter() - start
        app.context.close()
        server.wait_for("Ready.")
        return seconds | {"kernels": time.perf_counter() - start}
    finally:
        os.killpg(server.process.pid, signal.SIGINT)
        server.stop()


def main() -> None:
    """Install and open the release, and then the last commit."""
    head = subprocess.check_output(["git", "-C", ROOT, "rev-parse", "HEAD"], text=True).strip()
    with tempfile.TemporaryDirectory() as wheels, chromium() as browser:
        fetch = [sys.executable, "-m", "pip", "wheel", "--quiet", "--wheel-dir", wheels]
        seconds = []
        for commit in (RELEASE, head):
            with clone_of(commit) as clone:
                subprocess.run([*fetch, clone, *_BUILD_TOOLS], check=True, capture_output=True)
                seconds.append(first_run_s(browser, clone, wheels))
    before, now = seconds
    ratio = now["learn"] / before["learn"]
    measured = f"{now['learn']:.0f} s, {ratio:.2f} of {RELEASE}'s {before['learn']:.0f} s"
    report("From make run to the first chart", measured, "0.5", ratio <= 0.5)
    for stage, words in {
        "port": "the port opens",
        "population": "then Population has its charts",
        "selection": "then Selection has",
        "kernels": "every kernel is ready",
    }.items():
        report(f"Until {words}", f"{now[stage]:.0f} s; {RELEASE}: {before[stage]:.0f} s")


if __name__ == "__main__":
    main()
