"""The verdicts on many binaries, by column."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from psrdash.results import Result
from psrdash.values.units import table_of


@dataclass(frozen=True)
class VerdictTable(Result):
    """The good rows' values and verdicts by column, and the line and fault of each bad one."""

    columns: dict[str, np.ndarray]
    problems: tuple[tuple[int, str], ...]

    def to_table(self) -> Any:
        """Return the good rows as an astropy table."""
        return table_of(self.columns)
