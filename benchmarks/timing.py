"""The mass error against PINT, and the forecasts that an observer waits for."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import psrdash
from benchmarks.measure import best_seconds, report
from psrdash.timing.pint_engine import pint_mass_errors
from psrdash.timing.schedule import survey_schedule
from psrdash.timing.uncertainties import mass_errors

BINARIES = [psrdash.PRESETS[key].scenario.binary for key in ("eccentric", "b1534", "j1614")]
UNKNOWN = psrdash.Scenario().changed(a1_ls=11.29, pb_days=8.69, ecc=0.01, unknown_masses=True)
TABLE_ROWS = 10_000


def against_pint() -> float:
    """Report one call for one binary, and return the seconds of one fit by PINT."""
    schedule = survey_schedule(psrdash.Survey(), 0.005)
    pint_s = best_seconds(lambda: [pint_mass_errors(b, schedule) for b in BINARIES], 1)
    pint_s /= len(BINARIES)
    many = 300 * BINARIES
    ours_s = best_seconds(lambda: [mass_errors(b, schedule, psrdash.PUBLISHED) for b in many])
    ours_s /= len(many)
    report("Mass error of one binary by PINT", f"{pint_s:.2f} s")
    ratio = pint_s / ours_s
    report(
        "The same by `mass_errors`",
        f"{1e6 * ours_s:.0f} µs, {ratio:,.0f}×",
        "30,000×",
        ratio >= 3e4,
    )
    return pint_s


def whole_plan() -> None:
    """Compute all that the planner's tabs show, with the masses unknown."""
    psrdash.over_inclination(UNKNOWN)
    psrdash.plan(UNKNOWN)
    psrdash.needs(UNKNOWN, 0.05)
    psrdash.what_would_help(UNKNOWN)
    psrdash.significance(UNKNOWN)


def forecasts(pint_s: float) -> None:
    """Report each, also as a share of one fit by PINT."""
    for what, work in {
        "One verdict": lambda: psrdash.check(psrdash.Scenario()).sentence,
        "One verdict, masses unknown": lambda: psrdash.check(UNKNOWN).sentence,
        "Average over inclination, with its curve": lambda: psrdash.over_inclination(UNKNOWN),
        "That with the 50-year plan, needs, advice and effects": whole_plan,
    }.items():
        seconds = best_seconds(work)
        measured = f"{1e3 * seconds:.1f} ms, 1/{pint_s / seconds:,.0f} of a PINT fit"
        report(what, measured, "1 s", seconds < 1)


def run_check(*words: str) -> None:
    """Run the command in a new process."""
    command = [sys.executable, "-m", "psrdash", "check", "--json", *words]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def table_text(masses_known: bool) -> str:
    """Return binaries from the whole of the paper's ranges."""
    rng = np.random.default_rng(0)
    pb_days = 10 ** rng.uniform(-3, 3, TABLE_ROWS)
    columns = {
        "pb_days": pb_days,
        "a1_ls": pb_days ** (2 / 3) * rng.uniform(0.5, 6, TABLE_ROWS),
        "ecc": rng.uniform(0, 0.9, TABLE_ROWS),
        "omega_deg": rng.uniform(0, 360, TABLE_ROWS),
        "ps_s": 10 ** rng.uniform(-3, np.log10(5), TABLE_ROWS),
    }
    if masses_known:
        columns["incl_deg"] = rng.uniform(30, 90, TABLE_ROWS)
    rows = zip(*columns.values(), strict=True)
    return "\n".join(",".join(map(str, row)) for row in [columns, *rows])


def command_line() -> None:
    """Report a cold start, and long tables."""
    seconds = best_seconds(run_check, 3)
    report("`psrdash check`, from a new process", f"{seconds:.2f} s", "2 s", seconds < 2)
    with tempfile.TemporaryDirectory() as folder:
        for known, words in ((True, "known"), (False, "unknown")):
            path = Path(folder, "binaries.csv")
            path.write_text(table_text(known))
            start = time.perf_counter()
            run_check("--table", str(path))
            seconds = time.perf_counter() - start
            what = f"`check --table` of {TABLE_ROWS:,} rows, masses {words}"
            report(what, f"{seconds:.1f} s", "30 s", seconds < 30)


def main() -> None:
    forecasts(against_pint())
    command_line()


if __name__ == "__main__":
    main()
