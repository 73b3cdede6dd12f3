"""What psrdash offers to programs: Python names, flags, JSON keys and URL settings.

To record a release, check it out and run `python -m tests.release.surface > COMMIT.json`.
"""

import contextlib
import inspect
import io
import json
import re
import tempfile
import typing
from collections import deque
from pathlib import Path

import psrdash
from psrdash.cli.main import build_parser, main
from psrdash.ui.kit.settings import as_text
from psrdash.ui.kit.visitor import Appearance
from psrdash.ui.pages import PAGES, page_module

TABLES = {
    "binaries.csv": "name,pb_days,ecc,mp,mc,incl_deg,ps_s\nA,10,0.3,1.4,1,70,0.01\n",
    "bad.csv": "name,pb_days,ecc\nA,10,0.3\nB,-1,0\n",
}
JSON_COMMANDS = [
    "check --preset b1534 --show inclination,effects,finding --a1 3.7294",
    "check --pb 10 --ecc 0.1 --a1 10 --unknown-masses",
    "check --table bad.csv",
    "plan --preset j1614 --target 0.02",
    "plan --table binaries.csv",
    "masses B1534+12",
    "selection",
    "selection --population binaries.csv",
    "fit --model mass-only --max-steps 60",
]


def classes_in(hint):
    """Return our classes that a type hint mentions."""
    if inspect.isclass(hint) and hint.__module__.startswith("psrdash"):
        containers = vars(hint).get("__orig_bases__", ())  # a dict of ours leads to its values
        return [hint, *(found for base in containers for found in classes_in(base))]
    return [found for part in typing.get_args(hint) for found in classes_in(part)]


def attributes(cls):
    """Return a class's public fields, properties and methods."""
    names = set()
    for base in cls.__mro__:
        if base.__module__.startswith("psrdash"):
            names |= {*vars(base), *inspect.get_annotations(base)}
            with contextlib.suppress(OSError, TypeError):
                names |= set(re.findall(r"self\.(\w+)[^=(\n]* = ", inspect.getsource(base)))
    return sorted(name for name in names if not name.startswith("_"))


def _leads_to(owner, name):
    """Return the classes that one gets from an attribute, or from calling it."""
    value = getattr(owner, name, None)
    value = getattr(value, "fget", None) or getattr(value, "func", value)
    if inspect.isfunction(value) or inspect.ismethod(value):
        return classes_in(typing.get_type_hints(value).get("return"))
    if inspect.isclass(owner):
        return classes_in(typing.get_type_hints(owner).get(name))
    examples = value.values() if isinstance(value, dict) else [value]
    return [c for each in examples for c in classes_in(each) or classes_in(type(each))]


def classes_at(path):
    """Return the classes at the end of a path such as `check.refined`, whatever their names."""
    owners = [psrdash]
    for name in filter(None, path.split(".")):
        owners = [found for owner in owners for found in _leads_to(owner, name)]
    return owners


def parameters(function):
    """Return a callable's parameters: `*name` is by keyword alone, `name=…` has a default."""
    written = []
    for name, parameter in inspect.signature(function).parameters.items():
        mark = {"KEYWORD_ONLY": "*", "VAR_KEYWORD": "**", "VAR_POSITIONAL": "..."}
        default = parameter.default
        plain = repr(default) if isinstance(default, int | float | str) else "…"
        tail = "" if default is parameter.empty else f"={plain}"
        written.append(mark.get(parameter.kind.name, "") + name + tail)
    return written


def _members(owner, names):
    def called(value):
        if inspect.isclass(value):
            return not issubclass(value, Exception)
        return inspect.isfunction(value) or inspect.ismethod(value)

    values = {name: getattr(owner, name, None) for name in names}
    return {name: ", ".join(parameters(v)) if called(v) else None for name, v in values.items()}


def python_names():
    """Return the members of the package and of every class that can be reached from it."""
    record = {"": _members(psrdash, psrdash.__all__)}
    queue, seen = deque(psrdash.__all__), set()
    while queue:
        path = queue.popleft()
        for cls in set(classes_at(path)) - seen:
            seen.add(cls)
            record.setdefault(path, {}).update(_members(cls, attributes(cls)))
            queue += [f"{path}.{name}" for name in attributes(cls)]
    return {path: members for path, members in record.items() if members}


def flags():
    """Return each command's flags and positional arguments, with the choices that they list."""
    commands = build_parser()._subparsers._group_actions[0].choices
    return {
        command: {
            name: sorted(action.choices or ())
            for action in parser._actions
            for name in action.option_strings or ["(positional)"]
        }
        for command, parser in commands.items()
    }


def key_paths(value, path=""):
    """Return the path of every key in a JSON value."""
    if isinstance(value, list):
        return {found for item in value for found in key_paths(item, f"{path}[]")}
    if not isinstance(value, dict):
        return set()
    paths = {f"{path}.{key}": item for key, item in value.items()}
    return {*paths, *(found for path, item in paths.items() for found in key_paths(item, path))}


def json_keys(command):
    """Return the keys that a command prints with `--json`."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, text in TABLES.items():
            Path(name).write_text(text)
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            main([*command.split(), "--json"])
    return sorted(key_paths(json.loads(printed.getvalue())))


def url_settings(page):
    """Return the settings that a page's URL may hold."""
    own = page_module(page).SETTINGS
    sources = {**own.borrowed, own: own.declared(), Appearance: Appearance.declared()}
    return {name: cls.declared()[name] for cls, names in sources.items() for name in names}


def url_values(page):
    """Return each URL setting's default, followed by its other options or its limits."""

    def examples(spec):
        limits = getattr(spec, "limits", ())[: 1 if getattr(spec, "below_upper_limit", 0) else 2]
        return [*getattr(spec, "options", ()), *map(as_text, limits)]

    return {name: [as_text(s.default), *examples(s.spec)] for name, s in url_settings(page).items()}


def record():
    """Return the whole surface."""
    return {
        "python": python_names(),
        "keys": {name: list(getattr(psrdash, name)) for name in ("PRESETS", "TELESCOPES")},
        "flags": flags(),
        "json": {command: json_keys(command) for command in JSON_COMMANDS},
        "urls": {page: url_values(page) for page in PAGES},
    }


if __name__ == "__main__":
    indented = json.dumps(record(), indent=1, ensure_ascii=False)
    print(re.sub(r"\n {4,}|\n {3}(?=[]}])", " ", indented))
