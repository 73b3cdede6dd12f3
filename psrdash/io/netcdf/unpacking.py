"""A NetCDF file as plain arrays, measured before they are read.

The NetCDF library can spin for ever on a damaged file, crash, or fill the memory. So `container`
runs this file as a program, which sends what it reads down a pipe and which the system ends at its
limits. To start quickly, it imports neither xarray nor the rest of psrdash.
"""

import math
import pickle
import sys
import time
from collections.abc import Generator, Iterator
from typing import Any

import netCDF4
import numpy as np

DAMAGED = "is damaged, cut short or not a NetCDF file."

# Far beyond what our files have.
_MOST_PARTS = 1000
_MOST_OUTLINE_BYTES = 2_000_000
_MOST_ATTRIBUTE_VALUES = 10  # xarray passes over a variable once for each of its missing values
_FLOAT_BYTES = 8
_STRING_BYTES = 64  # a Python string's own overhead
_CHARACTER_BYTES = 4  # in NumPy's strings, each of which is as long as the longest
_INTERPRETER_BYTES = 300_000_000

Attributes = dict[str, Any]
# By group: its attributes, and the dimensions and attributes of each variable.
Outline = dict[str, tuple[Attributes, dict[str, tuple[tuple[str, ...], Attributes]]]]


class RefusedError(Exception):
    """Why a file is not read, in words that follow its name."""


def pieces(path: str, max_bytes: float, decode: bool) -> Generator[Any, None, None]:
    """Yield a file's `Outline`, and then the values of each variable in the outline's order."""
    try:
        with netCDF4.Dataset(path) as file:
            file.set_auto_maskandscale(False)
            file.set_auto_chartostring(False)
            groups = list(_groups(file))
            variables = [each for group in groups for each in group.variables.values()]
            outline = _outline(groups)
            _check_modest(outline)
            yield outline
            size = sum(_unpacked_bytes(variable, decode) for variable in variables)
            _check_size(size, max_bytes)
            for variable in variables:
                values = np.asarray(variable[...], object if variable.dtype is str else None)
                if variable.dtype is str:  # whose lengths no header gives
                    size += values.size * max(map(len, values.flat), default=0) * _CHARACTER_BYTES
                    _check_size(size, max_bytes)
                yield values
    except RefusedError:
        raise
    except Exception as error:  # a damaged file fails in many ways, deep inside the library
        raise RefusedError(DAMAGED) from error


def _groups(group: netCDF4.Dataset) -> Iterator[netCDF4.Dataset]:
    yield group
    for child in group.groups.values():
        yield from _groups(child)


def _outline(groups: list[netCDF4.Dataset]) -> Outline:
    def attributes(owner: Any) -> Attributes:
        return {name: owner.getncattr(name) for name in owner.ncattrs()}

    return {
        group.path.removeprefix("/") or "/": (
            attributes(group),
            {name: (each.dimensions, attributes(each)) for name, each in group.variables.items()},
        )
        for group in groups
    }


def _check_modest(outline: Outline) -> None:
    variables = [about for _, members in outline.values() for _, about in members.values()]
    longest = max((np.size(value) for about in variables for value in about.values()), default=0)
    if (
        len(outline) + len(variables) > _MOST_PARTS
        or longest > _MOST_ATTRIBUTE_VALUES
        or len(pickle.dumps(outline)) > _MOST_OUTLINE_BYTES
    ):
        raise RefusedError("has far more variables or attributes than psrdash writes.")


def _unpacked_bytes(variable: netCDF4.Variable, decode: bool) -> int:
    """Return the memory that a variable takes in use, whatever it is packed to."""
    if variable.dtype is str or variable.dtype.kind == "S":
        value_bytes = _STRING_BYTES
    elif not isinstance(variable.datatype, np.dtype):
        raise RefusedError("holds a type of data that psrdash never writes.")
    else:  # a scale factor, a fill value or any arithmetic makes floats of the smallest integers
        value_bytes = _FLOAT_BYTES if decode else variable.dtype.itemsize
    # A chunk is unpacked whole, even one that is larger than its variable.
    chunk = variable.chunking()
    chunk_values = math.prod(chunk) if isinstance(chunk, list) else 0
    return max(math.prod(variable.shape), chunk_values) * value_bytes


def _check_size(size: int, max_bytes: float) -> None:
    if size > max_bytes:
        raise RefusedError(
            f"unpacks to {size / 1e6:,.0f} MB, and the limit is {max_bytes / 1e6:,.0f} MB. "
            "Check that it is the file that psrdash wrote."
        )


def _limit_this_process(max_bytes: int, cpu_s: float) -> None:
    if sys.platform == "win32":  # which has only the parent's clock
        return
    import resource

    for kind, wanted in (
        (resource.RLIMIT_CORE, 0),
        (resource.RLIMIT_CPU, math.ceil(time.process_time() + cpu_s)),
        (resource.RLIMIT_DATA, _INTERPRETER_BYTES + 2 * max_bytes),
    ):
        present, _ = resource.getrlimit(kind)
        limit = wanted if present == resource.RLIM_INFINITY else min(wanted, present)
        resource.setrlimit(kind, (limit, limit))


def _send_pieces(path: str, max_bytes: int, decode: bool, cpu_s: float) -> None:
    """Write each piece to standard output, or in its place the reason for a refusal."""
    _limit_this_process(max_bytes, cpu_s)
    pipe = sys.stdout.buffer
    try:
        for piece in pieces(path, max_bytes, decode):
            pickle.dump(piece, pipe, protocol=5)
            pipe.flush()
    except RefusedError as refusal:
        pickle.dump(str(refusal), pipe)


if __name__ == "__main__":
    _send_pieces(*pickle.load(sys.stdin.buffer))
