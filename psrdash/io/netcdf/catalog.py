"""The catalog's file: packed columns that plain `xarray.open_dataset` unpacks and explains."""

from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from psrdash.errors import InputError, StorageError
from psrdash.io.files import replacing
from psrdash.io.netcdf import container as netcdf
from psrdash.selection.catalog import SEARCH_SETTINGS, TIMING_SETTINGS, Catalog, Recipe
from psrdash.selection.packing import COORDINATES, packing_of
from psrdash.values.specs import specs
from psrdash.values.survey import Survey

CATALOG = netcdf.FileKind("psrdash catalog", version=1, required=tuple(COORDINATES))

_STORAGE_CHUNK = 2**18
_SUMMARY = (
    "Simulated binary pulsars. Even rows follow the distribution of Drummond, Chatziioannou & "
    "Fonseca, and odd rows one closer to the real population; psrdash.load_catalog(path).weights "
    "weighs them to the former. gamma1, gamma2 and gamma3 are for searches without correction, "
    "with acceleration and with jerk. A log10_sigma_mp of 18 stands for no constraint."
)


def write_catalog(path: Path, recipe: Recipe, size: int, chunks: Iterable[Catalog]) -> None:
    """Write consecutive chunks as one catalog, atomically, holding one chunk at a time."""
    with replacing(path) as partial:
        with netcdf.writing():
            file = netCDF4.Dataset(partial, "w")
        try:
            with netcdf.writing():
                _lay_out(file, recipe, size)
            written = 0
            for chunk in chunks:
                with netcdf.writing():
                    for name in recipe.columns:
                        file[name][written : written + chunk.size] = chunk.codes[name]
                written += chunk.size
            if written != size:
                raise StorageError(f"{path} was not written: {written:,} of {size:,} systems came.")
        finally:
            with netcdf.writing():
                file.close()


def _lay_out(file: netCDF4.Dataset, recipe: Recipe, size: int) -> None:
    settings = {f"catalog_{name}": getattr(recipe, name) for name in specs(Recipe)}
    methods = {"method": "published and refined", "summary": _SUMMARY}
    file.setncatts(CATALOG.stamp | methods | settings | recipe.survey.settings("published"))
    file.createDimension("system", size)
    storage: dict[str, Any] = {"compression": "zlib", "shuffle": True, "fill_value": False}
    for name in recipe.columns:
        variable = file.createVariable(
            name, "u2", ("system",), chunksizes=(min(size, _STORAGE_CHUNK),), **storage
        )
        variable.set_var_chunk_cache(size=4 * _STORAGE_CHUNK)  # two chunks, not 16 MB a column
        variable.setncatts(_attributes(name))
        variable.set_auto_maskandscale(False)


def _attributes(column: str) -> dict[str, Any]:
    packing = packing_of(column)
    meaning = {"long_name": packing.long_name, "units": packing.units}
    return meaning | {"add_offset": packing.first, "scale_factor": packing.step}


@lru_cache(maxsize=2)
def read_catalog(path: Path, modified_ns: int | None, shipped: bool = False) -> Catalog:
    """Read a file; its time of change is an argument so that a rebuilt file is read anew."""
    dataset = netcdf.read(path, CATALOG, decode=False, shipped=shipped)["/"]
    try:
        simulated = {name: dataset.attrs[name] for name in SEARCH_SETTINGS + TIMING_SETTINGS}
        settings = {name: dataset.attrs[f"catalog_{name}"] for name in specs(Recipe)}
        recipe = Recipe(Survey(**simulated), **settings)
    except (KeyError, InputError) as error:
        raise StorageError(f"{path} is damaged: it does not say how it was simulated.") from error
    if wrong := [name for name in recipe.columns if not _is_packed(dataset, name)]:
        raise StorageError(f"{path} is damaged: {', '.join(wrong)} is missing or was rewritten.")
    codes = {name: dataset[name].to_numpy() for name in recipe.columns}
    for column in codes.values():
        column.flags.writeable = False
    return Catalog(recipe, codes)


def _is_packed(dataset: xr.Dataset, name: str) -> bool:
    column = dataset.get(name)
    if column is None or column.dtype != np.uint16 or column.dims != ("system",):
        return False
    stored = [column.attrs.get(key, np.nan) for key in ("add_offset", "scale_factor")]
    return column.size > 0 and np.allclose(stored, [packing_of(name).first, packing_of(name).step])
