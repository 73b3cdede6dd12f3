"""An example of a population table, drawn from the precomputed fit."""

from functools import cache

import numpy as np

from psrdash.datasets.ready_fits import ready_fit
from psrdash.io.tables.writer import to_csv
from psrdash.population.mock import draw_binaries

EXAMPLE_NAME = "example-population.csv"
_ROWS = 5000
_COLUMNS = ("mp", "mc", "pb_days", "ecc", "ps_s", "incl_deg", "omega_deg", "phase")


@cache
def example_table() -> bytes:
    """Return a CSV file of binaries from one posterior draw of the fit with selection."""
    binaries = draw_binaries(ready_fit().population(1), _ROWS, np.random.default_rng(0))
    rounded = {name: [float(f"{value:.6g}") for value in binaries[name]] for name in _COLUMNS}
    return to_csv(rounded, "population")
