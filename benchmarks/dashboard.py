"""One visitor in Chromium, and the command line: python -m benchmarks.dashboard"""

import json
import subprocess
import sys
import time
from dataclasses import dataclass

import holoviews as hv
import numpy as np
import psutil
from bokeh.document import Document

from benchmarks.measure import best_seconds, report
from psrdash.plots.chart.drawing import drawing
from psrdash.plots.chart.model import Axis, Chart, Line
from psrdash.ui.pages import PAGES
from tests.browser.driver import App, chromium, serving


@dataclass(frozen=True)
class Slider:
    """A page's slider, a range of its values, and the chart that follows it."""

    link: str
    name: str
    span: tuple[float, float]
    chart: str


SLIDERS = (
    Slider("?page=binary", "ecc", (0.05, 0.8), "Mass error against years of timing"),
    Slider("?page=selection", "flux_ujy", (80.0, 400.0), "The funnel"),
    Slider("?page=learn&step=search", "t_int_s", (100.0, 900.0), "The peak that the search"),
)


def first_paint(browser: object, url: str, page: str) -> None:
    """Time a new visitor, whose browser has nothing cached."""
    app, start = App(browser, url), time.perf_counter()
    app.page.goto(f"{url}?page={page}", wait_until="commit")
    app.page.locator("h1").first.wait_for()
    words_s = time.perf_counter() - start
    app.settle()
    measured = f"{words_s:.1f} s; every chart {time.perf_counter() - start:.1f} s"
    report(f"First paint, {PAGES[page]}", measured, "3 s", words_s < 3)
    app.context.close()


def redraw(app: App, slider: Slider) -> None:
    """Time from a slider's event to the frame after its chart has changed."""
    app.open(slider.link)
    times_ms = []
    for fraction in np.linspace(0.3, 0.7, 21):
        times_ms.append(app.redraw_ms(slider.name, fraction, slider.chart))
        app.settle()
    median, slow = np.percentile(times_ms, [50, 90])
    measured = f"median {median:.0f} ms; 90% within {slow:.0f} ms"
    report(f"Slider to redraw, {slider.link}", measured, "150 ms", median < 150)


def against_holoviews() -> None:
    """Time the server's part in redrawing five curves, by our route and through HoloViews."""
    x, rng = np.linspace(0, 1, 200), np.random.default_rng(0)

    def chart() -> Chart:
        return Chart("", "", Axis("x"), Axis("y"), [Line(x, y) for y in rng.random((5, x.size))])

    pipe = hv.streams.Pipe(rng.random((5, x.size)))
    theirs = hv.DynamicMap(
        lambda data: hv.Overlay([hv.Curve((x, y)) for y in data]), streams=[pipe]
    )
    plot = hv.renderer("bokeh").get_plot(theirs, doc=Document())
    ours_s = best_seconds(lambda: json.dumps(drawing(chart())), 20)
    theirs_s = best_seconds(lambda: pipe.send(rng.random((5, x.size))), 20)
    plot.cleanup()
    measured = f"{1e3 * ours_s:.1f} ms, {theirs_s / ours_s:.0f}× faster than a DynamicMap"
    report("Redraw of five curves on the server", measured)


def command_line() -> None:
    """Time `psrdash check`, beside the import of numba alone."""

    def seconds(*words: str) -> float:
        command = [sys.executable, *words]
        return best_seconds(lambda: subprocess.run(command, check=True, capture_output=True), 3)

    check_s, numba_s = seconds("-m", "psrdash", "check"), seconds("-c", "import numba")
    measured = f"{check_s:.2f} s, {check_s / numba_s:.1f}× importing numba"
    report("psrdash check", measured, "2 s", check_s < 2)


def main() -> None:
    """Run everything against a warm server."""
    command_line()
    against_holoviews()
    with serving() as server, chromium() as browser:
        for page in PAGES:
            first_paint(browser, server.url, page)
        app = App(browser, server.url)
        for slider in SLIDERS:
            redraw(app, slider)
        memory_gb = psutil.Process(server.process.pid).memory_info().rss / 1e9
        report("Server after one visitor's walk", f"{memory_gb:.2f} GB", "1 GB", memory_gb < 1)


if __name__ == "__main__":
    main()
