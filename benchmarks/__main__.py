"""Run benchmarks one after another, each in a new process: python -m benchmarks [NAME ...]"""

import subprocess
import sys

# The others take longer or measure no speed, and run only when they are named.
USUAL = [
    "coherence",
    "timing",
    "noise",
    "readers",
    "atnf",
    "targets",
    "selection",
    "masses",
    "population",
    "dashboard",
    "classroom",
    "site",
]

if __name__ == "__main__":
    for name in sys.argv[1:] or USUAL:
        print(f"\n| {name} | Measured | Target | |\n|---|---|---|---|", flush=True)
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
