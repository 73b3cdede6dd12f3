"""NetCDF files that say what they hold, and are checked before they are loaded."""

import math
import os
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import netCDF4
import xarray as xr

from psrdash.errors import PsrdashError, StorageError
from psrdash.io.files import replacing, write_bytes
from psrdash.values.limits import MAX_UNPACKED_BYTES
from psrdash.version import __version__

# netCDF4 crashes the process when two threads use it at once.
LIBRARY_LOCK = threading.RLock()

# A file's datasets by group name, "/" being the root.
Groups = Mapping[str, xr.Dataset]


@dataclass(frozen=True)
class FileKind:
    """One of our formats: its name, its current version, and the variables that it must hold."""

    name: str
    version: int
    required: tuple[str, ...] = ()

    @property
    def stamp(self) -> dict[str, str | int]:
        """The attributes by which a file of this kind is recognised."""
        return {"format": self.name, "format_version": self.version, "psrdash_version": __version__}


def write(path: Path, kind: FileKind, groups: Groups) -> None:
    """Write datasets atomically, compressed, and stamped with their format and version."""
    stamped = {**groups, "/": groups.get("/", xr.Dataset()).assign_attrs(kind.stamp)}
    tree = xr.DataTree.from_dict({name: _compressed(data) for name, data in stamped.items()})
    with replacing(path) as partial, writing():
        tree.to_netcdf(partial, engine="netcdf4")


@contextmanager
def writing() -> Iterator[None]:
    """Hold the library's lock, and report a full disk as the system does."""
    with LIBRARY_LOCK:
        try:
            yield
        except RuntimeError as error:
            raise OSError(f"the disk may be full ({error})") from error


def to_bytes(kind: FileKind, groups: Groups) -> bytes:
    """Return the content of the file that `write` makes, for a download."""
    with _scratch_file() as path:
        write(path, kind, groups)
        return path.read_bytes()


def read(path: Path, kind: FileKind, *, decode: bool = True) -> dict[str, xr.Dataset]:
    """Load a whole file and close it. Without `decode`, packed integers stay packed."""
    return _load(path, str(path), kind, decode, math.inf)


def from_bytes(content: bytes, name: str, kind: FileKind) -> dict[str, xr.Dataset]:
    """Load an uploaded file, unless it would unpack to more than the limit."""
    with _scratch_file() as path:
        write_bytes(path, content)
        return _load(path, name, kind, True, MAX_UNPACKED_BYTES)


@contextmanager
def _scratch_file() -> Iterator[Path]:
    try:
        folder = tempfile.TemporaryDirectory(prefix="psrdash-")
    except OSError as error:
        raise StorageError("The temporary folder is full or read-only. Free some space.") from error
    with folder:
        yield Path(folder.name) / "file.nc"


def _compressed(dataset: xr.Dataset) -> xr.Dataset:
    copy = dataset.copy()
    for variable in copy.data_vars.values():
        if variable.ndim and variable.dtype.kind in "iuf":
            variable.encoding.pop("contiguous", None)
            variable.encoding.update(zlib=True, complevel=4, shuffle=True)
    return copy


def _load(
    path: Path, name: str, kind: FileKind, decode: bool, max_bytes: float
) -> dict[str, xr.Dataset]:
    if not os.path.isfile(path):  # noqa: PTH113 - pathlib raises on a name that is too long
        raise StorageError(f"{name} is missing.")
    try:
        with LIBRARY_LOCK:
            # xarray loads coordinates on opening, so the size is checked without it.
            with netCDF4.Dataset(path) as header:
                _check_header(header, name, kind, max_bytes)
            with xr.open_datatree(path, engine="netcdf4", mask_and_scale=decode) as tree:
                return {node.relative_to(tree).replace(".", "/"): node.to_dataset().load()
                        for node in tree.subtree}  # fmt: skip
    except PsrdashError:
        raise
    except Exception as error:  # a damaged file fails in many ways, deep inside the library
        raise StorageError(f"{name} is damaged, cut short or not a NetCDF file.") from error


def _check_header(header: netCDF4.Dataset, name: str, kind: FileKind, max_bytes: float) -> None:
    found = getattr(header, "format", None) if "format" in header.ncattrs() else None
    if found != kind.name:
        other = f"a {found} file" if str(found).startswith("psrdash") else "not from psrdash"
        raise StorageError(f"{name} is {other}, and a {kind.name} file is needed here.")
    version = int(header.format_version)
    if version > kind.version:
        raise StorageError(
            f"{name} has format version {version}, and this psrdash reads up to "
            f"{kind.version}. Upgrade psrdash to open it."
        )
    sizes = dict(_variable_bytes(header))
    if missing := [variable for variable in kind.required if variable not in sizes]:
        raise StorageError(f"{name} is damaged: it lacks {', '.join(missing)}.")
    if sum(sizes.values()) > max_bytes:
        raise StorageError(
            f"{name} unpacks to {sum(sizes.values()) / 1e6:,.0f} MB, and the limit for an "
            f"upload is {max_bytes / 1e6:,.0f} MB. Open it from Python instead."
        )


def _variable_bytes(group: netCDF4.Dataset, prefix: str = "") -> Iterator[tuple[str, int]]:
    text_bytes = 64  # a Python string's own overhead
    for name, variable in group.variables.items():
        item_bytes = text_bytes if variable.dtype is str else variable.dtype.itemsize
        yield prefix + name, math.prod(variable.shape) * item_bytes
    for name, child in group.groups.items():
        yield from _variable_bytes(child, f"{prefix}{name}/")
