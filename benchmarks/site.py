"""The static site: the time to build it, its size, and what its first screen loads."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.measure import report
from tests.browser.driver import chromium
from tests.browser.static import Site, hosting


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        index, start = Path(folder) / "index.html", time.perf_counter()
        command = [sys.executable, "-m", "psrdash", "site", "--out", folder]
        subprocess.run(command, check=True, capture_output=True)
        seconds = time.perf_counter() - start
        report("Build, with kernels compiled", f"{seconds:.0f} s", "300 s", seconds < 300)
        sizes = [path.stat().st_size for path in index.parent.rglob("*") if path.is_file()]
        size_mb = sum(sizes) / 1e6
        report("Size", f"{size_mb:.1f} MB in {len(sizes)} files", "30 MB", size_mb < 30)

        with hosting(folder) as url, chromium() as browser:
            site, start = Site(browser, url), time.perf_counter()
            site.open().page.locator(".bk-Plot").first.wait_for()
            report("First chart, over loopback", f"{time.perf_counter() - start:.2f} s")
            first_mb = site.bytes_loaded(index) / 1e6
            report("First screen, uncompressed", f"{first_mb:.2f} MB", "2 MB", first_mb < 2)
            site.open("?page=learn&step=search")
            steps = [site.redraw_ms("t_int_s", at / 10, "The peak") for at in range(4, 11)]
            report("A slider's step, median", f"{sorted(steps)[len(steps) // 2]:.0f} ms")


if __name__ == "__main__":
    main()
