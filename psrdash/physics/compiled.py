"""How formulas and kernels are compiled, and kept on disk."""

import hashlib
import inspect
import logging
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# A float or an array of floats, real or complex: a formula returns what it is given.
Values = Any

# Reordering sums lets loops vectorise. Infinities and NaN keep their meaning.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": _FAST_MATH}
_COMPILING = "psrdash: compiling kernels, once after an install. That can take half a minute."
_kernels: set[Any] = set()
_may_compile = ContextVar("may_compile", default=True)


def formula(function: Function) -> Function:
    """Leave a function plain Python, and let kernels call it too."""
    return register_jitable(error_model="numpy")(function)


def kernel(function: Function) -> Function:
    """Compile a function on first use, cache it on disk, and release the GIL while it runs.

    It may call the kernels and formulas of its own package, and those of `physics`.
    """
    compiled: Any = numba.njit(function, **_OPTIONS)
    _kernels.add(compiled)
    with suppress(RuntimeError):  # no folder is writable, so every start compiles
        compiled._cache = _KernelCache(function)
    return cast(Function, compiled)


class NotCachedError(BaseException):
    """A kernel would have to be compiled. Like an interruption, it passes `except Exception`."""


@contextmanager
def cached_only() -> Iterator[None]:
    """Have this thread raise `NotCachedError` where it would compile."""
    token = _may_compile.set(False)
    try:
        yield
    finally:
        _may_compile.reset(token)


class _Announcer(event.Listener):
    """Says why nothing happens, when a process first compiles."""

    has_spoken = False

    def on_start(self, compiling: event.Event) -> None:
        if compiling.data["dispatcher"] not in _kernels:  # the user's own, or numba's
            return
        if not _may_compile.get():
            raise NotCachedError
        if not self.has_spoken:
            self.has_spoken = True
            logging.getLogger("psrdash").warning(_COMPILING)

    def on_end(self, _: event.Event) -> None:
        pass


event.register("numba:compile", _Announcer())


class _KernelCache(FunctionCache):
    """Numba's cache, which misses a change to a called file and fails on a damaged or full disk.

    Numba has no public way to mend these, so `pyproject.toml` bounds it to the versions tested.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        packages = (Path(inspect.getfile(function)).parent, Path(__file__).parent)
        self._cache_file._source_stamp = tuple(map(_fingerprint, packages))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            super().save_overload(sig, data)


@cache
def _fingerprint(package: Path) -> str:
    return hashlib.sha256(b"".join(map(Path.read_bytes, sorted(package.glob("*.py"))))).hexdigest()
