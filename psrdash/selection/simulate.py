"""Filling a catalog's columns: from nothing, or again for another survey."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from psrdash.errors import InputError
from psrdash.physics.radiometer import toa_error_s
from psrdash.progress import Progress, silent
from psrdash.selection.catalog import MAX_SYSTEMS, Catalog, Recipe
from psrdash.selection.draw import draw_coordinates
from psrdash.selection.evaluate import blocks, coherences, unit_errors
from psrdash.selection.packing import (
    COHERENCE,
    COORDINATES,
    UNIT_ERROR,
    Codes,
    Floats,
    coherence_column,
    error_column,
)
from psrdash.selection.rescale import missing_columns, simulation_key
from psrdash.timing.schedule import survey_schedule
from psrdash.values.binary import Binary
from psrdash.values.method import PUBLISHED, REFINED, Method
from psrdash.values.survey import Survey

# The first rows of some of a catalog's columns, by name.
Columns = Mapping[str, Codes]
NOT_BEGUN = np.empty(0, np.uint16)


def simulate(recipe: Recipe, start: int, stop: int) -> Catalog:
    """Return rows [start, stop) of a recipe's catalog, the same however it is cut into chunks."""
    if not 0 <= start < stop <= MAX_SYSTEMS:
        raise InputError(
            f"Rows {start:,} to {stop:,} cannot be simulated. "
            f"A catalog has from 1 to {MAX_SYSTEMS:,} systems."
        )
    codes = draw_coordinates(recipe.seed, start, stop)
    drawn = Catalog(recipe, codes)
    orbits, methods = drawn.orbits(), (PUBLISHED, REFINED)
    factors = coherences(orbits, recipe.survey, recipe.orders, methods)
    for method, by_order in zip(methods, factors, strict=True):
        for order, gammas in zip(recipe.orders, by_order, strict=True):
            codes[coherence_column(order, method.optimal_templates)] = COHERENCE.pack(gammas)
    published, refined = unit_errors(orbits, recipe.survey)
    if recipe.engine == "pint":
        binaries = map(drawn.binary, range(drawn.size))
        published = np.array([_pint_unit_error(binary, recipe.survey) for binary in binaries])
    codes[error_column(exact_derivatives=False)] = _pack_errors(published)
    codes[error_column(exact_derivatives=True)] = _pack_errors(refined)
    return Catalog(recipe, codes)


def resimulate(
    catalog: Catalog, survey: Survey, method: Method | str, progress: Progress = silent
) -> Catalog:
    """Return the same systems, able to answer for this survey and method.

    Only what rescaling cannot reach is simulated, which is at most two columns.
    """
    method = Method.named(method)
    columns: Columns = dict.fromkeys(missing_columns(catalog, survey, method), NOT_BEGUN)
    if not columns:
        return catalog
    for longer in growing_columns(catalog, survey, method, columns):
        columns, done = longer, rows_in(longer)
        progress(done / catalog.size, f"{done:,} of {catalog.size:,} systems")
    return with_columns(catalog, survey, method, columns)


def growing_columns(
    catalog: Catalog, survey: Survey, method: Method, begun: Columns
) -> Iterator[Columns]:
    """Simulate the rest of some columns, yielding all that is known several times a second."""
    columns = {name: np.resize(codes, catalog.size) for name, codes in begun.items()}
    for rows in blocks(rows_in(begun), catalog.size):
        for name, codes in columns.items():
            if rows.stop > len(begun[name]):
                codes[rows] = _simulate_rows(catalog, rows, name, survey, method)
        yield {name: codes[: max(rows.stop, len(begun[name]))] for name, codes in columns.items()}


def rows_in(columns: Columns) -> int:
    """Return the number of systems for which all the columns are known."""
    return min(map(len, columns.values()))


def _simulate_rows(
    catalog: Catalog, rows: slice, column: str, survey: Survey, method: Method
) -> Codes:
    orbits = catalog.orbits(rows)
    if column == error_column(method.exact_derivatives):
        return _pack_errors(unit_errors(orbits, survey)[method.exact_derivatives])
    return COHERENCE.pack(coherences(orbits, survey, [survey.search_order], [method])[0, 0])


def with_columns(catalog: Catalog, survey: Survey, method: Method, columns: Columns) -> Catalog:
    """Return the catalog for this survey and method alone, as long as its shortest new column."""
    head = catalog.head(rows_in(columns))
    available = {**head.codes, **{name: codes[: head.size] for name, codes in columns.items()}}
    codes = {name: available[name] for name in (*COORDINATES, *simulation_key(survey, method))}
    return Catalog(replace(catalog.recipe, survey=survey), codes, catalog.whole or catalog)


def _pack_errors(errors: Floats) -> Codes:
    return UNIT_ERROR.pack(np.log10(errors))


def _pint_unit_error(binary: Binary, survey: Survey) -> float:
    from psrdash.timing.pint_engine import pint_mass_errors  # importing PINT takes seconds

    try:
        errors = pint_mass_errors(binary, survey_schedule(survey, binary.ps_s))
    except InputError:  # a system that PINT cannot fit has no measured mass
        return math.inf
    return errors.sigma_mp / toa_error_s(survey, binary.ps_s)
