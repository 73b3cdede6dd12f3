"""Opening the ATNF catalogue: python -m benchmarks.atnf [psrcat.db]

It is not shipped, so by default this takes the copy in ../shared, or else the user's.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import best_seconds, report
from psrdash.datasets.atnf import FOLDER_VARIABLE, load_atnf, path_in_use
from psrdash.datasets.known import look_up
from psrdash.io.atnf import read_abridged
from psrdash.values.limits import MAX_ATNF_BINARIES

_SHARED = Path(__file__).parents[2] / "shared" / "atnf" / "psrcat_2.7.0.db"
_OPEN = """
import sys, time
from psrdash.datasets.atnf import load_atnf
start = time.perf_counter()
load_atnf(sys.argv[1])
print(time.perf_counter() - start)
"""


def _first_and_later_s(path: Path, repeats: int) -> tuple[float, float]:
    """Time an opening with nothing cached, and then another, each in a new process."""
    pairs = []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as folder:
            command, env = (
                [sys.executable, "-c", _OPEN, path],
                os.environ | {FOLDER_VARIABLE: folder},
            )
            pairs.append([float(subprocess.check_output(command, env=env)) for _ in range(2)])
    first, later = map(min, zip(*pairs, strict=True))
    return first, later


def _at_the_limit(content: bytes) -> bytes:
    """Return the real binaries over and over, each time under new names."""
    records = read_abridged(content, "")[0].decode().split("@-\n")
    binaries = [record for record in records if "\nA1 " in record]
    repeated = (
        binaries[k % len(binaries)].replace("PSRJ J", f"PSRJ {k}J")
        for k in range(MAX_ATNF_BINARIES)
    )
    return "".join(f"{record}@-\n" for record in repeated).encode()


def catalogue_path() -> Path:
    """Return the copy that was named, or else the one in ../shared, or else the user's."""
    return Path(sys.argv[1]) if sys.argv[1:] else _SHARED if _SHARED.exists() else path_in_use()


def main() -> None:
    """Print a row for each opening."""
    path = catalogue_path()
    if not path.exists():
        report("Open the ATNF catalogue", "no copy: run psrdash atnf --download")
        return
    catalogue, (first, later) = load_atnf(path), _first_and_later_s(path, 3)
    words_s = best_seconds(lambda: [line.split() for line in path.read_text().splitlines()])
    ratio = f"{first / words_s:.0f}× splitting its lines into words"
    report(f"Open the {catalogue.title}", f"{first:.2f} s, {ratio}", "2 s", first < 2)
    report("Open it again, in a new process", f"{later:.3f} s", "0.2 s", later < 0.2)
    report("Look up a name", f"{1e3 * best_seconds(lambda: look_up('B1913+16', catalogue)):.0f} ms")
    with tempfile.TemporaryDirectory() as folder:
        largest = Path(folder) / "psrcat.db"
        largest.write_bytes(_at_the_limit(path.read_bytes()))
        first, later = _first_and_later_s(largest, 1)
    report(f"Open {MAX_ATNF_BINARIES:,} binaries, and again", f"{first:.0f} s, {later:.2f} s")


if __name__ == "__main__":
    main()
