"""The realistic forecast: against PINT's fit, behind a slider, and as the TOAs grow."""

import io
import itertools
import time
import tracemalloc
from dataclasses import replace

import numpy as np

from benchmarks.measure import best_seconds, report
from psrdash.io.par.noise import read_noise
from psrdash.io.toas import read_toas
from psrdash.timing.noise import typical
from psrdash.timing.noise.campaign import Segment, TimingCampaign, planned_segment
from psrdash.timing.noise.errors import mass_error_grid, pk_errors
from psrdash.timing.noise.pint_check import gls_errors
from psrdash.timing.orbit import orbit_of
from psrdash.timing.pint_engine import quiet_and_offline
from psrdash.values.binary import Binary
from psrdash.values.motion import Motion
from psrdash.values.noise import Instrument, NoiseModel

BINARY = Binary(1.5, 0.25, 80.0, 1e-3, 12.327, 100.0, 0.0, 0.005)
START_MJD, SKY_DEG, BAND_MHZ = 54000.0, (285.0, 10.0), (900.0, 1670.0)
RECEIVERS = {"low": np.linspace(720, 920, 25), "high": np.linspace(1150, 1750, 25)}
FLAGS = "-be GUPPI -bw 12.5 -tobs 1200 -tmplt a.sum.sm -gof 1.02 -nbin 2048 -nch 8 -snr 50.1"
_fresh = itertools.count()  # a change that defeats the caches


def files(count: int) -> tuple[str, str]:
    """Return the par and tim files of 12 years, with two receivers and a DM for each session."""
    random = np.random.default_rng(next(_fresh))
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
        *("ECC 0.001 1", "OM 100 1", f"T0 {START_MJD} 1", "M2 0.25 1", "SINI 0.984808 1"),
        *("FD1 0 1", "FD2 0 1", "JUMP -f low 0 1", "TNREDAMP -13.5", "TNREDGAM 3", "TNREDC 30"),
        *(f"{key} -f {name} 1.1" for key in ("EFAC", "EQUAD", "ECORR") for name in RECEIVERS),
    ]
    for k, day in enumerate(days, start=1):
        par += [f"DMX_{k:04} 0 1", f"DMXR1_{k:04} {day - 0.1}", f"DMXR2_{k:04} {day + 0.1}"]
    return "\n".join(par), "\n".join(["FORMAT 1", *tim])


def read(par: str, tim: str) -> TimingCampaign:
    noise, (toas, _) = read_noise(par), read_toas(tim)
    return TimingCampaign((Segment(toas, noise.instrument),), noise.model, START_MJD, SKY_DEG)


def forecast(campaign: TimingCampaign) -> float:
    return float(pk_errors(BINARY, campaign)["m2"].error)


def from_files(count: int) -> tuple[float, float, float]:
    """Return the seconds to read and to fit files never seen before, and the peak bytes."""
    reading, fitting = [], []
    for _ in range(4):
        texts, start = files(count), time.perf_counter()
        campaign, halfway = read(*texts), time.perf_counter()
        forecast(campaign)
        reading.append(halfway - start)
        fitting.append(time.perf_counter() - halfway)
    texts = files(count)
    tracemalloc.start()
    forecast(read(*texts))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(reading), min(fitting), peak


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
    ratio, agreement = pint_s / ours_s, forecast(read(par, tim)) / theirs
    report("One step of PINT's `GLSFitter` on them", f"{pint_s:.1f} s")
    report("Our fit against it", f"{ratio:,.0f}×", "100×", ratio >= 100)
    report("Our σ(M2) over PINT's", f"{agreement:.4f}", "within 5%", abs(agreement - 1) < 0.05)


def sliders() -> None:
    """Time a new campaign of 500 planned epochs, with the error at 100 dates."""
    in_hand, days = read(*files(10_000)), np.linspace(61000, 64650, 500)
    toas, instrument = in_hand.segments[0].toas, in_hand.segments[0].instrument
    nothing = typical.completed(NoiseModel(), Instrument(), None, BINARY.ps_s)[0]
    ahead = typical.completed(in_hand.model, instrument, toas, BINARY.ps_s, planning=True)[0]
    tilted = [replace(BINARY, incl_deg=angle) for angle in np.linspace(20, 89, 32)]

    def campaign(before: tuple[Segment, ...], model: NoiseModel) -> TimingCampaign:
        planned = planned_segment(days, 0.5 + 1e-6 * next(_fresh), BAND_MHZ, jitter_us=8.0)
        return TimingCampaign((*before, planned), model, START_MJD, SKY_DEG, Motion())

    for what, before, model, limit_s in (
        ("A planned campaign", (), nothing, 0.15),
        ("The same after 10,000 TOAs", in_hand.segments, ahead, 0.3),
    ):
        for count, binaries in (("one binary", [BINARY]), ("32 inclinations", tilted)):
            took_s = best_seconds(
                lambda b=binaries, s=before, m=model: mass_error_grid(b, campaign(s, m), days[::5])
            )
            label = f"{what}: {count} at 100 dates"
            report(label, f"{1e3 * took_s:.0f} ms", f"{1e3 * limit_s:.0f} ms", took_s < limit_s)


if __name__ == "__main__":
    (read_s, fit_s, peak), larger = from_files(10_000), from_files(100_000)
    report("Reading 10,000 TOAs and their model", f"{1e3 * read_s:.0f} ms")
    report("Fitting them", f"{1e3 * fit_s:.0f} ms")
    report("Both", f"{read_s + fit_s:.2f} s", "2 s", read_s + fit_s < 2)
    for what, growth in (
        ("Time", sum(larger[:2]) / (read_s + fit_s)),
        ("Memory", larger[2] / peak),
    ):
        report(f"{what} at 100,000 TOAs", f"{growth:.1f}×", "10×", growth <= 10)
    sliders()
    against_pint(fit_s)
