"""Flags made from the parameters' own definitions."""

import argparse
import dataclasses
import os
from argparse import ArgumentTypeError
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from psrdash.errors import InputError
from psrdash.values.specs import Spec, Switch, specs

# Endings by which other programs choose how to open a file.
_FORMAT_SUFFIXES = {
    *(".csv", ".tsv", ".ecsv", ".xls", ".xlsx", ".ods", ".numbers", ".parquet", ".feather"),
    *(".nc", ".fits", ".vot", ".npy", ".npz", ".pkl", ".mat", ".json", ".xml", ".yaml", ".ics"),
    *(".par", ".tim", ".py", ".ipynb", ".tex", ".html", ".pdf", ".doc", ".docx"),
    *(".png", ".jpg", ".svg", ".zip", ".gz", ".bz2", ".xz"),
}
_HDF5_SUFFIXES = {".h5", ".hdf5"}  # true of a NetCDF file, and of nothing else that we write


def add_flag(parser: Any, name: str, spec: Spec, default: Any = None) -> None:
    """Add a flag whose value is checked against its specification. Left out, it is None."""

    def checked(text: str) -> Any:
        try:
            return spec.check(text)
        except InputError as error:
            raise ArgumentTypeError(str(error)) from None

    if isinstance(spec, Switch):
        on_or_off = argparse.BooleanOptionalAction  # so that a later flag can undo an earlier one
        parser.add_argument(spec.flag, dest=name, action=on_or_off, help=spec.help)
        return
    shown = f"{default:g}" if isinstance(default, float) else default
    shown = ",".join(shown) if isinstance(shown, tuple) else shown
    usual = "" if default is None else f"; default {shown}"
    text = f"{spec.help} ({spec.allowed}{usual})".replace("%", "%%")
    parser.add_argument(spec.flag, dest=name, type=checked, metavar="X", help=text)


def add_flags(
    parser: argparse.ArgumentParser, value_class: Any, title: str, skip: Collection[str] = ()
) -> None:
    """Add a group of flags, one for each field of a value class that has one."""
    group = parser.add_argument_group(title)
    defaults = {field.name: field.default for field in dataclasses.fields(value_class)}
    for name, spec in specs(value_class).items():
        if spec.flag and name not in skip:
            add_flag(group, name, spec, defaults[name])


def given(arguments: argparse.Namespace, value_class: Any) -> dict[str, Any]:
    """Return the fields of a value class that the user set by flag."""
    values = {name: getattr(arguments, name, None) for name in specs(value_class)}
    return {name: value for name, value in values.items() if value is not None}


def add_json_flag(parser: argparse.ArgumentParser) -> None:
    """Add `--json`."""
    parser.add_argument("--json", action="store_true", help="Print strict JSON and nothing else.")


def add_atnf_flag(parser: Any) -> None:
    """Add `--atnf`, whose value `present_atnf` takes."""
    parser.add_argument(
        "--atnf",
        type=Path,
        metavar="FILE",
        help="An ATNF catalogue (psrcat.db or its tarball), in place of the one that is kept.",
    )


def is_pulsar_name(source: Path) -> bool:
    """Tell a pulsar's name from a file's, whether or not that file exists."""
    return not (os.path.lexists(source) or source.suffix or len(source.parts) > 1)


def output_file(*suffixes: str) -> Callable[[str], Path]:
    """Return the type of a flag that names a file to write, checked before any work is spent.

    Among several suffixes the name must choose, unless it is a device's or a pipe's. With one,
    any name will do that does not promise another format.
    """
    foreign = _FORMAT_SUFFIXES if ".nc" in suffixes else _FORMAT_SUFFIXES | _HDF5_SUFFIXES

    def checked(text: str) -> Path:
        from psrdash.io.files import is_stream  # whose imports `--help` can do without

        path = Path(text)
        with _looking_up(path):
            if is_stream(path):
                return path
            _check_file(path)
        suffix, wanted = path.suffix.lower(), " or ".join(suffixes)
        if suffix not in suffixes and (len(suffixes) > 1 or suffix in foreign):
            wrong = f"This flag writes no {suffix} file. " if suffix else ""
            raise ArgumentTypeError(f"{wrong}The name must end in {wanted}.")
        return path

    return checked


def output_folder(text: str) -> Path:
    """Return a flag's folder, if it can be written into or made."""
    folder = Path(os.path.realpath(text))
    with _looking_up(folder):
        existing = next(each for each in (folder, *folder.parents) if each.exists())
    if not (existing.is_dir() and os.access(existing, os.W_OK)):
        raise ArgumentTypeError(
            f"Cannot write into {existing}. Choose a folder that you may write to."
        )
    return Path(text)


def _check_file(path: Path) -> None:
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise ArgumentTypeError(f"{path} is a folder. Give the name of a file.")
    if target.exists() and not os.access(target, os.W_OK):
        raise ArgumentTypeError(f"{path} is read-only. Choose another name.")
    output_folder(str(target.parent))


@contextmanager
def _looking_up(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:  # such as a name that is too long
        raise ArgumentTypeError(f"Cannot write to {path}: {error.strerror}.") from None


def overwritten(inputs: Iterable[Path | None], outputs: Iterable[Path | None]) -> Path | None:
    """Return the first output that names an input or an earlier output, if one does."""
    taken = {os.path.realpath(path) for path in inputs if path}
    for path in filter(None, outputs):
        if os.path.realpath(path) in taken and not (path.is_char_device() or path.is_fifo()):
            return path
        taken.add(os.path.realpath(path))
    return None
