"""The readers at their limits, against pandas on the same tidy files."""

import io

import numpy as np
import pandas as pd

from benchmarks.measure import best_seconds, report
from psrdash.analysis.par.scenario import scenario_from_par
from psrdash.io.tables.binaries import read_binaries
from psrdash.io.tim import read_observations
from psrdash.values.limits import MAX_PAR_BYTES

ROWS = 100_000


def _table() -> bytes:
    columns = ["mp", "mc", "incl_deg", "ecc", "pb_days", "ps_s"]
    frame = pd.DataFrame(np.random.default_rng(0).uniform(0.2, 0.9, (ROWS, 6)), columns=columns)
    return frame.assign(name=[f"J{row}" for row in range(ROWS)]).to_csv(index=False).encode()


def _tim() -> bytes:
    lines = (f"a.ar 1400.0 {55000 + row / 25:.13f} 1.5 ao -fe L-wide\n" for row in range(ROWS))
    return "".join(["FORMAT 1\n", *lines]).encode()


def _against_pandas(what: str, ours: float, theirs: float) -> None:
    report(what, f"{ours:.2f} s, {ours / theirs:.0f}× pandas, which checks nothing")


def main() -> None:
    """Print a row for each reader."""
    table, tim = _table(), _tim()
    _against_pandas(
        f"Read a table of {ROWS:,} binaries",
        best_seconds(lambda: read_binaries(table), 2),
        best_seconds(lambda: pd.read_csv(io.BytesIO(table)), 2),
    )
    _against_pandas(
        f"Read a tim file of {ROWS:,} TOAs",
        best_seconds(lambda: read_observations(tim), 2),
        best_seconds(lambda: pd.read_csv(io.BytesIO(tim), sep=" ", skiprows=1), 2),
    )
    lines = (f"DMX_{k:05} 1.25D-04 1 3.5D-05\n" for k in range(MAX_PAR_BYTES // 31))
    par = "".join(["F0 200\nPB 10\nA1 8\n", *lines])
    report("Read a par file of 1 MB", f"{best_seconds(lambda: scenario_from_par(par), 2):.2f} s")


if __name__ == "__main__":
    main()
