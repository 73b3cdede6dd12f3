"""How fast a posterior is, and how soon the Pulsars page follows an edit."""

import statistics
import time
from dataclasses import replace
from functools import partial

import emcee
import numpy as np

from benchmarks.measure import best_seconds, fresh, report
from psrdash.datasets.pulsars import real_pulsars
from psrdash.masses.mesh import masses_at
from psrdash.masses.posterior import SAMPLES
from psrdash.pulsars.record import Pulsar
from psrdash.pulsars.weighing import weigh
from tests.browser.driver import App, chromium, serving

EDIT_TARGET_MS = 500
# Five PK values and an inferred one make B1913+16 the most work to draw.
EDITED = "?page=pulsars&tab=pulsar&pulsar=B1913%2B16"


def emcee_seconds(pulsar: Pulsar, effective_samples: int = 1000) -> float:
    """Return what emcee needs for so many samples, even when it starts inside the posterior."""
    start = weigh(pulsar, "mass").posterior
    assert start is not None
    walkers = np.column_stack([-np.arctanh(start.cos_i), np.log(start.mp + start.mc)])[:32]

    def log_density(points: np.ndarray) -> np.ndarray:
        mp, mc, sin_i = masses_at(pulsar, *points.T)
        pulls = [m.pull(pulsar.predict(m.parameter, mp, mc, sin_i)) for m in pulsar.measurements]
        return np.log(mc * (mp + mc) * sin_i**2) - np.square(pulls).sum(axis=0) / 2

    sampler = emcee.EnsembleSampler(len(walkers), 2, log_density, vectorize=True)
    began = time.perf_counter()
    sampler.run_mcmc(walkers, 2000)
    seconds = time.perf_counter() - began
    reached = len(walkers) * sampler.iteration / sampler.get_autocorr_time(quiet=True).max()
    return seconds * effective_samples / reached


def posteriors() -> None:
    def weigh_anew(pulsar: Pulsar) -> None:
        weigh(replace(pulsar, note=str(next(fresh))))

    seconds = {name: best_seconds(partial(weigh_anew, p), 2) for name, p in real_pulsars().items()}
    slowest = max(seconds, key=seconds.__getitem__)
    report(
        f"One posterior of {SAMPLES:,} samples, over the 48",
        f"median {1e3 * statistics.median(seconds.values()):.0f} ms, "
        f"at most {1e3 * seconds[slowest]:.0f} ms ({slowest})",
    )
    baseline = emcee_seconds(real_pulsars()["B1534+12"])
    report(
        "B1534+12, against emcee's 1,000 effective samples",
        f"{baseline / seconds['B1534+12']:.0f}× faster ({baseline:.2f} s)",
    )


def page() -> None:
    with serving() as server, chromium() as browser:
        app = App(browser, server.url).open(EDITED)
        edits = [{"value": f"0.0043{k:02} ± 4e-6"} for k in range(6)]
        switches = [{"checked": False}, {"checked": True}] * 3
        priors = [{"value": "mass"}, {"value": "pk"}] * 3
        changes = {
            "Edited PK value": ("gamma", "input", edits),
            "PK value switched off or on": ("used", "[value=gamma]", switches),
            "Changed prior": ("prior", "select", priors),
        }
        for change, (setting, selector, steps) in changes.items():
            waits = []
            for properties in steps:
                control = app.field(setting).locator(selector)
                waits.append(app.change_ms(control, properties, "Close-up"))
                app.settle()
            report(
                f"{change} to five redrawn charts, in Chromium",
                f"median {statistics.median(waits):.0f} ms, at most {max(waits):.0f} ms",
                f"{EDIT_TARGET_MS} ms",
                statistics.median(waits) < EDIT_TARGET_MS,
            )


def main() -> None:
    posteriors()
    page()


if __name__ == "__main__":
    main()
