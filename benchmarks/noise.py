"""The realistic `check`: against PINT's fit, behind a slider, and as the TOAs grow."""

import io
import time
import tracemalloc
from functools import partial

import numpy as np

from benchmarks.measure import best_seconds, fresh, report
from psrdash.analysis.par.scenario import scenario_from_par
from psrdash.forecast.check import check
from psrdash.io.tim import read_observations
from psrdash.timing.noise.pint_check import gls_errors
from psrdash.timing.orbit import orbit_of
from psrdash.timing.pint_engine import quiet_and_offline
from psrdash.values.binary import Binary
from psrdash.values.scenario import Scenario

BINARY = Binary(1.5, 0.25, 80.0, 1e-3, 12.327, 100.0, 0.0, 0.005)
START_MJD = 54000.0
RECEIVERS = {"low": np.linspace(720, 920, 25), "high": np.linspace(1150, 1750, 25)}
FLAGS = "-be GUPPI -bw 12.5 -tobs 1200 -tmplt a.sum.sm -gof 1.02 -nbin 2048 -nch 8 -snr 50.1"


def files(count: int) -> tuple[str, str]:
    """Return the par and tim files of 12 years, with two receivers and a DM for each session."""
    random = np.random.default_rng(next(fresh))
    days = np.linspace(START_MJD, START_MJD + 4383, count // 50)
    days += random.uniform(0, 0.5, len(days))
    tim = [
        f"a.ar {mhz:.3f} {day + hour / 24:.13f} {random.uniform(0.5, 3):.3f} coe -f {name} {FLAGS}"
        for day in days
        for hour, (name, channels) in enumerate(RECEIVERS.items())
        for mhz in channels
    ]
    par = [
        *("PSR SIM", "EPHEM builtin", "CLK TT(TAI)", "UNITS TDB", "PEPOCH 56000", "DM 0"),
        *("RAJ 19:00:00 1", "DECJ 10:00:00 1", "PMRA 1 1", "PMDEC 1 1", "PX 1 1", "F0 200 1"),
        *("F1 0 1", "BINARY DD", f"PB {BINARY.pb_days} 1", f"A1 {orbit_of(BINARY).axis} 1"),
        *("ECC 0.001 1", "OM 100 1", f"T0 {START_MJD} 1", "M2 0.25 1 0.005"),
        "SINI 0.984808 1 0.001",
        *("FD1 0 1", "FD2 0 1", "JUMP -f low 0 1", "TNREDAMP -13.5", "TNREDGAM 3", "TNREDC 30"),
        *(f"{key} -f {name} 1.1" for key in ("EFAC", "EQUAD", "ECORR") for name in RECEIVERS),
    ]
    for k, day in enumerate(days, start=1):
        par += [f"DMX_{k:04} 0 1", f"DMXR1_{k:04} {day - 0.1}", f"DMXR2_{k:04} {day + 0.1}"]
    return "\n".join(par), "\n".join(["FORMAT 1", *tim])


def read(par: bytes, tim: bytes) -> Scenario:
    return scenario_from_par(par).scenario.changed(observations=read_observations(tim)[0])


def answer(scenario: Scenario) -> float:
    """Return σ(M2), after all else that a verdict on the page needs."""
    forecast = check(scenario, method="realistic")
    assert " ".join([forecast.sentence, *forecast.notes])
    return float(forecast.pk_errors["m2"].error) if forecast.pk_errors else forecast.hours


def uploads(count: int) -> list[bytes]:
    return [text.encode() for text in files(count)]


def from_files(count: int, repeats: int) -> tuple[float, float, float]:
    """Return the seconds to read and to check files never seen before, and the peak bytes."""
    reading, checking = [], []
    for _ in range(repeats):
        contents, start = uploads(count), time.perf_counter()
        scenario, halfway = read(*contents), time.perf_counter()
        answer(scenario)
        reading.append(halfway - start)
        checking.append(time.perf_counter() - halfway)
    contents = uploads(count)
    tracemalloc.start()
    answer(read(*contents))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(reading), min(checking), peak


def against_pint(ours_s: float) -> None:
    par, tim = files(10_000)
    with quiet_and_offline():
        from pint.models import get_model
        from pint.toa import get_TOAs

        model = get_model(io.StringIO(par))
        toas = get_TOAs(io.StringIO(tim), ephem="builtin", include_bipm=False)
        start = time.perf_counter()
        theirs = gls_errors(model, toas)["M2"]
        pint_s = time.perf_counter() - start
    ratio, agreement = pint_s / ours_s, answer(read(par.encode(), tim.encode())) / theirs
    report("One step of PINT's `GLSFitter` on them", f"{pint_s:.1f} s")
    report("Our whole `check` against it", f"{ratio:,.0f}×", "100×", ratio >= 100)
    report("Our σ(M2) over PINT's", f"{agreement:.4f}", "within 5%", abs(agreement - 1) < 0.05)


def sliders() -> None:
    """Time the whole `check` after a slider that changes the campaign, so that nothing is kept."""
    in_hand = read(*uploads(10_000))
    planned = in_hand.changed(observations=None, par_noise=None, start_mjd=62000)
    goes_on = in_hand.changed(planned_years=10, planned_per_year=50, telescope="meerkat")

    def slide(scenario: Scenario) -> None:
        answer(scenario.changed(flux_ujy=300 + next(fresh)))

    for what, scenario, limit_s in (
        ("500 planned epochs", planned, 0.15),
        ("500 planned epochs after 10,000 TOAs", goes_on, 0.3),
    ):
        unknown = scenario.changed(unknown_masses=True, constraints=())
        for masses, each in (("known", scenario), ("unknown", unknown)):
            took_s = best_seconds(partial(slide, each))
            label = f"A slider: {what}, masses {masses}"
            report(label, f"{1e3 * took_s:.0f} ms", f"{1e3 * limit_s:.0f} ms", took_s < limit_s)


if __name__ == "__main__":
    (read_s, check_s, peak), larger = from_files(10_000, 5), from_files(100_000, 5)
    report("Reading 10,000 TOAs and their par file", f"{1e3 * read_s:.0f} ms")
    report("Checking them", f"{1e3 * check_s:.0f} ms")
    report(
        "From the upload to the verdict", f"{read_s + check_s:.2f} s", "2 s", read_s + check_s < 2
    )
    for what, growth in (
        ("Time", sum(larger[:2]) / (read_s + check_s)),
        ("Memory", larger[2] / peak),
    ):
        report(f"{what} at 100,000 TOAs", f"{growth:.1f}×", "10×", growth <= 10)
    sliders()
    against_pint(check_s)
