"""A population-synthesis table coming in, and going back out with each row's fate."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from psrdash.errors import InputError
from psrdash.io.files import loaded
from psrdash.io.tables.binaries import BINARY_COLUMNS, in_usual_forms
from psrdash.io.tables.frames import TableSource
from psrdash.io.tables.reader import MAX_TABLE_BYTES, Column, RowProblem, read_table
from psrdash.io.tables.writer import to_csv
from psrdash.selection.evaluate import Evaluation
from psrdash.selection.synthetic import SyntheticPopulation, complete_orbits
from psrdash.values.binary import Binary
from psrdash.values.limits import MAX_TABLE_ROWS
from psrdash.values.specs import Number, specs

WEIGHT = Number("Weight", "", "How many real binaries the row stands for.", limits=(0.0, 1e100))

_REQUIRED = ("mp", "mc", "pb_days")
_SAME_HERE = {"mc": ("m2",), "incl_deg": ("kin",)}  # nothing is measured of a synthetic binary
# Only what `evaluate_selection` uses, so that any other column is named as unused.
_USED = ("name", *specs(Binary), "f0_hz", "fb0_hz", "eps1", "eps2", "flux_ujy")
_COLUMNS = (
    *(
        replace(each, required=name in _REQUIRED, aliases=each.aliases + _SAME_HERE.get(name, ()))
        for name, each in BINARY_COLUMNS.items()
        if name in _USED
    ),
    Column("weight", WEIGHT, ("weights", "mixture_weight")),
)
_PROBLEMS_NAMED = 5


def read_population(
    content: TableSource, name: str = "The table", seed: int = 0, max_rows: int = MAX_TABLE_ROWS
) -> SyntheticPopulation:
    """Read a table of binaries. It needs mp, mc and pb_days; its notes say what is assumed."""
    content, name = loaded(content, name, MAX_TABLE_BYTES)
    table = in_usual_forms(read_table(content, _COLUMNS, name, max_rows=max_rows))
    problems = _describe(table.problems)
    if not len(table):
        raise InputError(f"{name} has no usable row. {' '.join(problems)}")
    size = len(table)
    weights = table.columns.get("weight", np.ones(size))
    if np.isnan(weights).any():
        line = table.lines[np.isnan(weights)][0]
        raise InputError(f"Line {line} of {name} has no weight. Give every row one, or none.")
    if not weights.any():
        raise InputError(f"Every weight in {name} is 0. Give at least one row a positive weight.")
    orbits, assumed = complete_orbits(table.columns, seed)
    names = {"name": table.columns["name"]} if "name" in table.columns else {}
    return SyntheticPopulation(
        orbits,
        weights,
        table.columns.get("flux_ujy", np.broadcast_to(np.nan, size)),
        {"line": table.lines, **names},
        (*problems, *assumed, *table.notes),
        len(table.problems),
    )


def population_csv(
    population: SyntheticPopulation, evaluation: Evaluation, about: Mapping[str, str] | None = None
) -> bytes:
    """Return each row with the values that were used for it and its fate, under some `about`."""
    inputs = {"weight": population.weights, "flux_ujy": population.flux_ujy}
    results = ("coherence", "snr", "sigma_mp", "detected", "measurable", "selected")
    columns = {name: getattr(evaluation, name) for name in results} | evaluation.realistic_columns
    ours = {**population.labels, **population.orbits, **inputs, **columns}
    return to_csv(ours, "population", about=about)


def _describe(problems: tuple[RowProblem, ...]) -> list[str]:
    notes = [f"Line {one.line} is left out: {one.error}" for one in problems[:_PROBLEMS_NAMED]]
    if len(problems) > _PROBLEMS_NAMED:
        notes.append(f"In all, {len(problems):,} rows are left out.")
    return notes
