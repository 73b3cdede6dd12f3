"""The selection function as an xarray dataset, and as the files that users export."""

from typing import Any

import numpy as np
import xarray as xr

from psrdash.io.netcdf import container as netcdf
from psrdash.io.tables.writer import to_csv
from psrdash.selection.axes import AXES, BinnedAxis
from psrdash.selection.marginals import FRACTIONS, STATISTIC, Selection
from psrdash.selection.ranges import format_ranges
from psrdash.selection.weights import found_injections

SELECTION_FUNCTION = netcdf.FileKind("psrdash selection function", 1, required=("selected",))
INJECTIONS = netcdf.FileKind("psrdash injections", 1, required=("prior", "total_generated"))

_MEANINGS = {
    "selected": "fraction that is found and has its mass measured",
    "detected": "fraction that is found",
    "measurable": "fraction of the found whose mass is measured",
    "coherence": "mean coherence factor",
    "log10_mass_error": "log10 of the median fractional pulsar-mass error of the found",
}
_PLAIN_UNITS = {"M☉": "Msun", "°": "degree", "": "1"}


def selection_function(
    selection: Selection, *axis_names: str, statistics: tuple[str, ...] = (*STATISTIC.options,)
) -> xr.Dataset:
    """Return statistics and their Monte Carlo errors in the bins of up to two axes."""
    results = [selection.binned(name, *dict.fromkeys(axis_names)) for name in statistics]
    axes = results[0].axes
    dims = [axis.name for axis in axes]

    def variable(values: Any, long_name: str) -> xr.Variable:
        return xr.Variable(dims, values, {"long_name": long_name, "units": "1"})

    variables = {}
    for result in results:
        name = result.column
        variables[name] = variable(result.estimate.value, _MEANINGS[name])
        variables[f"{name}_error"] = variable(result.estimate.error, "its Monte Carlo error")
    effective = selection.fractions(*dims).selected.effective
    variables["effective_systems"] = variable(effective, "(sum of w)^2 / sum of w^2")
    coordinates = {name: one for axis in axes for name, one in _coordinates(axis).items()}
    return xr.Dataset(variables, coordinates, _provenance(selection))


def selection_netcdf(selection: Selection, *axis_names: str) -> bytes:
    """Return a NetCDF file of `selection_function`, with every marginal in a group of its own."""
    groups = {
        f"against_{name}": selection_function(selection, name, statistics=(*FRACTIONS,))
        for name in AXES
    }
    root = selection_function(selection, *axis_names)
    return netcdf.to_bytes(SELECTION_FUNCTION, {"/": root, **groups})


def selection_csv(selection: Selection, *axis_names: str) -> bytes:
    """Return a CSV file of `selection_function`, with a row for each bin."""
    dataset = selection_function(selection, *axis_names)
    names = [*dataset.coords, *dataset.data_vars]
    columns = xr.broadcast(*(dataset[name] for name in names))
    flat = (column.transpose(*dataset.dims).to_numpy().ravel() for column in columns)
    table = dict(zip(map(str, names), flat, strict=True))
    return to_csv(table, "selection function", about=dataset.attrs)


def injections_netcdf(selection: Selection) -> bytes:
    """Return a NetCDF file of `found_injections`, which ranges and weights do not change."""
    found = found_injections(selection.catalog, selection.survey, selection.method)
    total = xr.Variable((), found.pop("total_generated"), {"long_name": "systems drawn"})
    density = {"long_name": "draw density per unit of the other variables together", "units": "1"}
    variables = {
        name: xr.Variable("injection", values.astype(np.float32), _meaning(AXES[name]))
        for name, values in found.items()
        if name != "prior"
    } | {"prior": xr.Variable("injection", found["prior"].astype(np.float32), density)}
    everything = Selection(selection.catalog, selection.survey, selection.method)
    dataset = xr.Dataset(variables | {"total_generated": total}, attrs=_provenance(everything))
    return netcdf.to_bytes(INJECTIONS, {"/": dataset})


def _meaning(axis: BinnedAxis) -> dict[str, str]:
    label, unit = axis.quantity.label, _PLAIN_UNITS.get(axis.quantity.unit, axis.quantity.unit)
    if axis.log:
        return {"long_name": f"log10 of the {label.lower()}", "units": f"log10({unit})"}
    return {"long_name": label.lower(), "units": unit}


def _coordinates(axis: BinnedAxis) -> dict[str, xr.Variable]:
    parts = {"": axis.centres, "_low": axis.edges[:-1], "_high": axis.edges[1:]}
    return {
        axis.name + suffix: xr.Variable(axis.name, values, _meaning(axis))
        for suffix, values in parts.items()
    }


def _provenance(selection: Selection) -> dict[str, Any]:
    realistic = selection.method.real_world
    return selection.survey.settings(selection.method) | {
        "shares_of": "pulsars above the search's limiting flux" if realistic else "all systems",
        "method": selection.method.name,
        "seed": selection.catalog.recipe.seed,
        "systems": selection.catalog.size,
        "weighting": selection.weighting,
        "ranges": format_ranges(selection.ranges),
    }
