"""Ranking the ATNF catalogue, dividing hours, and a schedule: python -m benchmarks.targets"""

import time
from functools import partial

from benchmarks.atnf import catalogue_path
from benchmarks.measure import best_seconds, report
from psrdash.analysis.par.named import scenario_from_name
from psrdash.analysis.targets.ranking import rank_targets
from psrdash.datasets.atnf import load_atnf
from psrdash.forecast.check import check
from psrdash.forecast.schedule.placing import schedule
from psrdash.plots.targets.charts import masses_chart


def ranking() -> None:
    if not (path := catalogue_path()).exists():
        report("Rank the ATNF catalogue", "no copy: run psrdash atnf --download")
        return
    atnf = load_atnf(path)
    rank_targets("meerkat", 500, pulsars=list(atnf.pulsars.values())[:20])
    for telescope in ("meerkat", "fast"):
        start = time.perf_counter()
        found = rank_targets(telescope, 500, atnf=atnf)
        took_s, count = time.perf_counter() - start, len(found.targets)
        some, start = found.targets[::10], time.perf_counter()
        for each in some:
            check(each.scenario, method="realistic")
        checks_s = (time.perf_counter() - start) * count / len(some)
        measured = f"{took_s:.1f} s, {took_s / checks_s:.1f}× one `check` of each"
        report(f"Rank {count} binaries for {telescope}", measured, "10 s", took_s < 10)
    for hours in (500, 5000):
        took_s = best_seconds(lambda hours=hours: masses_chart(found.divided(hours=hours)))
        report(f"Divide {hours:,} h anew", f"{1e3 * took_s:.0f} ms", "300 ms", took_s < 0.3)


def schedules() -> None:
    known = scenario_from_name("J1614-2230").scenario.changed(t0_mjd=60000.0)  # any epoch will do
    unknown = known.changed(constraints=(), unknown_masses=True)
    for masses, scenario in ("known", known), ("unknown", unknown):
        took_s = best_seconds(partial(schedule, scenario, 50, "meerkat"), 2)
        report(f"Schedule 50 h, masses {masses}", f"{took_s:.2f} s", "3 s", took_s < 3)


if __name__ == "__main__":
    ranking()
    schedules()
