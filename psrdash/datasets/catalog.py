"""The simulated binaries that ship with psrdash."""

from pathlib import Path

from psrdash.datasets.precomputed import shipped
from psrdash.io.netcdf.catalog import read_catalog
from psrdash.selection.catalog import Catalog

CATALOG_FILE = "catalog.nc"


def load_catalog(path: Path | str | None = None) -> Catalog:
    """Return a file's catalog, or the shipped one. It is read once, and is read-only."""
    if path is None:
        with shipped(CATALOG_FILE, "catalog") as shipped_path:
            return load_catalog(shipped_path)
    file = Path(path)
    return read_catalog(file, file.stat().st_mtime_ns if file.is_file() else None)
