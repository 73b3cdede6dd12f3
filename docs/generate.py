"""Fill the reference pages' tables from the code's own definitions: python -m docs.generate"""

import argparse
import inspect
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from pathlib import Path
from textwrap import dedent
from typing import Any

import psrdash
from psrdash.cli.main import COMMANDS, build_parser
from psrdash.ui.kit.settings import as_text
from psrdash.ui.pages import PAGES, page_module

REFERENCE = Path(__file__).parent / "reference"
MARK = "<!-- Generated from the code below this line: python -m docs.generate -->"


def table(titles: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return a Markdown table."""
    lines = [titles, ["---"] * len(titles), *rows]
    return "\n".join("| " + " | ".join(c.replace("|", "\\|") for c in row) + " |" for row in lines)


# Each task, and the modules whose public names serve it. The first match counts.
TASKS = {
    "Describe a binary and a survey": r"values",
    "Choose among the known binaries": r"targets|atnf|toa_errors",
    "Forecast one binary": r"forecast|detection|timing|scenario|binar|\bpar\b|tim\b|companions",
    "Weigh real pulsars": r"masses|pulsars|posteriors",
    "Put a population through a survey": r"selection|catalog|weighting|populations",
    "Fit the population": r"population|fit|outlook|scrutiny",
    "Draw": r"plots|figures",
    "Everything else": r"",
}


def python_names() -> Iterable[str]:
    """Yield the core names in full, and then a table of all names for each task."""
    stub = Path(psrdash.__file__).with_suffix(".pyi").read_text(encoding="utf-8")
    tasks = {task: [] for task in TASKS}
    for module, name in re.findall(r"from \.(\S+) import \(?\s*(?:\w+ as )?([a-zA-Z]\w*)", stub):
        tasks[next(task for task, form in TASKS.items() if re.search(form, module))].append(name)
    yield "## The core"
    for name in filter(is_core, chain(*tasks.values())):
        value = getattr(psrdash, name)
        yield f"### {_describe(name, value)[0]}\n\n{_markdown(inspect.getdoc(value))}"
    for task, names in tasks.items():
        rows = [_describe(name, getattr(psrdash, name)) for name in names]
        yield f"## {task}\n\n" + table(["Name", "What it is"], rows)


def is_core(name: str) -> bool:
    """Tell whether a public name has a full docstring, with an example."""
    value = getattr(psrdash, name)
    return callable(value) and ">>> " in (value.__doc__ or "")


def _markdown(docstring: str) -> str:
    """Return a docstring with its arguments as a list, and its example as a block."""
    prose, _, example = docstring.partition("Example:\n")
    prose = re.sub(r"^(Args|Attributes|Returns|Raises):$", r"**\1**\n", prose, flags=re.MULTILINE)
    prose = re.sub(r"^    ([\w*]+(?:, \w+)*): ", r"- `\1`: ", prose, flags=re.MULTILINE)
    prose = re.sub(r"^    ", "", prose, flags=re.MULTILINE)
    return f"{prose}```pycon\n{dedent(example)}\n```"


def _describe(name: str, value: Any) -> tuple[str, str]:
    if isinstance(value, dict):
        return f"`{name}`", "By name: " + ", ".join(f"`{key}`" for key in value) + "."
    if not callable(value):
        return f"`{name}`", f"A ready `{type(value).__name__}`."
    summary = " ".join((inspect.getdoc(value) or "").partition("\n\n")[0].split())
    if inspect.isclass(value):
        return f"`{name}`", summary
    bare = inspect.Signature(
        [
            p.replace(annotation=p.empty, default=p.empty if p.default is p.empty else ...)
            for p in inspect.signature(value).parameters.values()
        ]
    )
    return f"`{name}{bare}`".replace("=Ellipsis", "=…"), summary


def command_flags() -> Iterable[str]:
    """Yield a table of flags for each command. Flags that an earlier one explains are listed."""
    commands = build_parser()._subparsers._group_actions[0].choices
    explained: dict[tuple[str, str], str] = {}
    for command, summary in COMMANDS.items():
        rows, repeated = [], defaultdict(list)
        for action in commands[command]._actions[1:]:
            row = _flag(action)
            first = explained.setdefault(row, command)
            (rows if first == command else repeated[first]).append(row)
        yield f"## psrdash {command}\n\n{summary}"
        if rows:
            yield table(["Argument", "Meaning"], rows)
        for first, flags in repeated.items():
            yield f"As in `{first}`: " + ", ".join(flag for flag, _ in flags) + "."


def _flag(action: argparse.Action) -> tuple[str, str]:
    name = action.option_strings[0] if action.option_strings else action.metavar or action.dest
    meaning, choices = (action.help or "").replace("%%", "%"), ", ".join(action.choices or ())
    return f"`{name}`", meaning if choices in meaning else f"{meaning} (one of {choices})"


def link_settings() -> Iterable[str]:
    """Yield a table of URL settings for each page."""
    for page, title in PAGES.items():
        settings = page_module(page).SETTINGS
        rows = [
            (f"`{name}`", getattr(s.spec, "title", s.label), s.spec.allowed, as_text(s.default))
            for name, s in settings.declared().items()
        ]
        yield f"## {title}: `page={page}`\n\n" + table(["Name", "Sets", "Takes", "Default"], rows)
        for names in settings.borrowed.values():
            yield "Shared with another page: " + ", ".join(f"`{name}`" for name in names) + "."


GENERATED: dict[str, Callable[[], Iterable[str]]] = {
    "python.md": python_names,
    "command-line.md": command_flags,
    "links.md": link_settings,
}


def up_to_date(file_name: str) -> str:
    """Return a page with its own introduction, and today's tables under it."""
    introduction = (REFERENCE / file_name).read_text(encoding="utf-8").partition(MARK)[0]
    return "\n\n".join([introduction.rstrip(), MARK, *GENERATED[file_name]()]) + "\n"


if __name__ == "__main__":
    for file_name in GENERATED:
        (REFERENCE / file_name).write_text(up_to_date(file_name), encoding="utf-8")
