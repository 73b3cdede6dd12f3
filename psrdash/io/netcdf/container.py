"""NetCDF files that say what they hold, and are checked before they are loaded."""

import hashlib
import math
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections import deque
from collections.abc import Generator, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import xarray as xr

from psrdash.errors import PsrdashError, StorageError, UnavailableError
from psrdash.io.files import replacing, write_bytes
from psrdash.io.netcdf import unpacking
from psrdash.io.netcdf.unpacking import DAMAGED, RefusedError
from psrdash.values.limits import MAX_UNPACKED_BYTES
from psrdash.version import __version__

# netCDF4 crashes the process when two threads use it at once.
LIBRARY_LOCK = threading.RLock()

# A file's datasets by group name, "/" being the root.
Groups = Mapping[str, xr.Dataset]

# Processor time decides, so that a busy machine calls no sound file damaged. A fit takes 0.1 s.
_CPU_S = 2.0
_BYTES_PER_CPU_S = 10_000_000
_CLOCK_PER_CPU = 30  # the clock ends a reader that waits instead of spinning
_MOST_COMPRESSION = 10  # lets a large catalog, which hardly compresses, past the limit on size

# A page opens a workspace's files again and again, and one that hangs should cost its time once.
_fatal_uploads: deque[bytes] = deque(maxlen=1000)


class _ReaderDiedError(RefusedError):
    """The reading process crashed, or ran out of time."""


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


def read(
    path: Path, kind: FileKind, *, decode: bool = True, shipped: bool = False
) -> dict[str, xr.Dataset]:
    """Load a whole file and close it. Without `decode`, packed integers stay packed.

    Only a `shipped` file is read in this process, and without limits on time and memory.
    """
    if not os.path.isfile(path):  # noqa: PTH113 - pathlib raises on a name that is too long
        raise StorageError(f"{path} is missing.")
    if shipped:
        with LIBRARY_LOCK, closing(unpacking.pieces(str(path), math.inf, decode)) as pieces:
            return _load(pieces, str(path), kind, decode)
    max_bytes = max(MAX_UNPACKED_BYTES, _MOST_COMPRESSION * path.stat().st_size)
    with closing(_pieces_from_afar(path, max_bytes, decode)) as pieces:
        return _load(pieces, str(path), kind, decode)


def from_bytes(content: bytes, name: str, kind: FileKind) -> dict[str, xr.Dataset]:
    """Load an uploaded file. This waits for another process, so keep it off the event loop."""
    digest = hashlib.sha256(content).digest()
    if digest in _fatal_uploads:
        raise StorageError(f"{name} {DAMAGED}")
    with _scratch_file() as path:
        write_bytes(path, content)
        try:
            with closing(_pieces_from_afar(path, MAX_UNPACKED_BYTES, True)) as pieces:
                return _load(pieces, name, kind, True)
        except StorageError as error:
            if isinstance(error.__cause__, _ReaderDiedError):
                _fatal_uploads.append(digest)
            raise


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


def _load(pieces: Iterator[Any], name: str, kind: FileKind, decode: bool) -> dict[str, xr.Dataset]:
    try:
        outline = next(pieces)
        _check_outline(outline, name, kind)
        groups = {}
        for group, (attributes, variables) in outline.items():
            raw = {key: (dims, next(pieces), about) for key, (dims, about) in variables.items()}
            groups[group] = xr.decode_cf(
                xr.Dataset(raw, attrs=attributes),
                mask_and_scale=decode,
                decode_times=False,
                decode_timedelta=False,
            ).load()
        return groups
    except PsrdashError:
        raise
    except RefusedError as refusal:
        raise StorageError(f"{name} {refusal}") from refusal
    except Exception as error:  # xarray has many ways to reject what an edited file says
        raise StorageError(f"{name} {DAMAGED}") from error


def _check_outline(outline: unpacking.Outline, name: str, kind: FileKind) -> None:
    stamp, _ = outline["/"]
    if (found := str(stamp.get("format"))) != kind.name:
        other = f"a {found[:40]} file" if found.startswith("psrdash") else "not from psrdash"
        raise StorageError(f"{name} is {other}, and a {kind.name} file is needed here.")
    version = int(stamp["format_version"])
    if version > kind.version:
        raise StorageError(
            f"{name} has format version {version}, and this psrdash reads up to "
            f"{kind.version}. Upgrade psrdash to open it."
        )
    present = {f"{group}/{key}".lstrip("/") for group, (_, keys) in outline.items() for key in keys}
    if missing := [variable for variable in kind.required if variable not in present]:
        raise StorageError(f"{name} is damaged: it lacks {', '.join(missing)}.")


def _pieces_from_afar(path: Path, max_bytes: int, decode: bool) -> Generator[Any, None, None]:
    """Yield `unpacking.pieces` as another process reads them. Closing the generator kills it."""
    cpu_s = _CPU_S + path.stat().st_size / _BYTES_PER_CPU_S
    with _unpacking_process(_CLOCK_PER_CPU * cpu_s) as process:
        with process.stdin:
            pickle.dump((str(path), max_bytes, decode, cpu_s), process.stdin)
        try:
            while not isinstance(piece := pickle.load(process.stdout), str):
                yield piece
        except (EOFError, pickle.UnpicklingError) as error:
            raise _ReaderDiedError(DAMAGED) from error
        raise RefusedError(piece)


@contextmanager
def _unpacking_process(seconds: float) -> Iterator[Any]:
    try:
        process = subprocess.Popen(
            [sys.executable, "-P", unpacking.__file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # each thread would reserve memory
        )
    except OSError as error:
        raise UnavailableError(
            f"Cannot start the process that reads NetCDF files: {error.strerror}. Try again."
        ) from error
    clock = threading.Timer(seconds, process.kill)
    clock.daemon = True
    with process:
        try:
            clock.start()
            yield process
        finally:
            clock.cancel()
            process.kill()
