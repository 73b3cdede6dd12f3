"""Flags made from the parameters' own definitions."""

import argparse
import dataclasses
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from psrdash.errors import InputError
from psrdash.values.specs import Spec, Switch, specs


def add_flag(parser: Any, name: str, spec: Spec, default: Any = None) -> None:
    """Add a flag whose value is checked against its specification. Left out, it is None."""

    def checked(text: str) -> Any:
        try:
            return spec.check(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    if isinstance(spec, Switch):
        parser.add_argument(spec.flag, dest=name, action="store_true", default=None, help=spec.help)
        return
    shown = f"{default:g}" if isinstance(default, float) else default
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


def overwritten(inputs: Iterable[Path | None], outputs: Iterable[Path | None]) -> Path | None:
    """Return the first output that names an input or an earlier output, if one does."""
    taken = {path.resolve() for path in inputs if path}
    for path in filter(None, outputs):
        if path.resolve() in taken:
            return path
        taken.add(path.resolve())
    return None
