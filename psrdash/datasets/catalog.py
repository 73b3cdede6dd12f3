"""The simulated binaries that ship with psrdash."""

from pathlib import Path

from psrdash.datasets.precomputed import shipped
from psrdash.io.netcdf.catalog import read_catalog
from psrdash.selection.catalog import Catalog

CATALOG_FILE = "catalog.nc"


def load_catalog(path: Path | str | None = None) -> Catalog:
    """Return the simulated binaries from which every selection function is computed.

    Each has its masses, orbit and spin, and its coherence factors and mass error under each
    method. A file is read once, and its catalog is read-only.

    Args:
        path: a file that `psrdash precompute` or `build_catalog` wrote; by default the shipped one.

    Returns:
        The catalog, to pass to the functions that select from it.

    Example:
        >>> import psrdash
        >>> psrdash.load_catalog() is psrdash.load_catalog()
        True
    """
    if path is None:
        with shipped(CATALOG_FILE, "catalog") as shipped_path:
            return read_catalog(shipped_path, _modified_ns(shipped_path), shipped=True)
    return read_catalog(Path(path), _modified_ns(Path(path)))


def _modified_ns(file: Path) -> int | None:
    return file.stat().st_mtime_ns if file.is_file() else None
