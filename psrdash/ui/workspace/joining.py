"""How files from elsewhere join a visitor's own: from a saved workspace, the browser or an undo."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from urllib.parse import parse_qsl, urlencode

from psrdash.ui.workspace import added_pulsars, kept_fits, pins
from psrdash.ui.workspace.archive import Files, Sections

NewNames = Mapping[str, str]  # by the names under which things arrived


@dataclass(frozen=True)
class Rule:
    """How a section keeps both its own items and those that arrive.

    Attributes:
        join: takes both sections, and returns the joined one and what the arrivals are now
            called. It raises an `InputError` past the section's limit.
        named_in: the settings whose values name its items, each with what precedes a name.
    """

    join: Callable[[Files, Files], tuple[Files, NewNames]]
    named_in: Mapping[str, str]


# Any other section holds one upload, and the one that arrives takes its place.
RULES = {
    added_pulsars.SECTION: Rule(added_pulsars.joined, {}),
    kept_fits.SECTION: Rule(kept_fits.joined, {"fit": "", "overlay": "", "weight": "fit:"}),
    pins.SECTION: Rule(lambda own, new: (pins.joined(own, new), {}), {}),
}


@dataclass(frozen=True)
class Joined:
    """The sections that change, the links to the same items under their new names, and remarks."""

    sections: Sections
    links: list[str]
    notes: list[str]


def join(current: Sections, arriving: Sections, links: Sequence[str] = ()) -> Joined:
    """Return what becomes of a workspace when some files, and the links that name them, arrive."""
    sections, notes = dict(arriving), []
    for section, files in arriving.items():
        own = current.get(section, {})
        if rule := RULES.get(section):
            sections[section], names = rule.join(own, files)
            links = [_renamed(link, names, rule.named_in) for link in links]
            if changed := [f"“{old}” is now “{new}”" for old, new in names.items() if old != new]:
                notes.append(f"Since you had the same name, its {_some(changed)}.")
        elif own and own != files:
            notes.append(f"It replaced your {section}, {_some(list(own))}.")
    return Joined(sections, list(links), notes)


def _renamed(link: str, names: NewNames, named_in: Mapping[str, str]) -> str:
    query = dict(parse_qsl(link.removeprefix("?"), keep_blank_values=True))
    for setting in query.keys() & named_in.keys():
        new = {named_in[setting] + old: named_in[setting] + name for old, name in names.items()}
        query[setting] = ",".join(new.get(name, name) for name in query[setting].split(","))
    return "?" + urlencode(query, safe=",:")


def _some(phrases: list[str], most: int = 3) -> str:
    more = f", and {len(phrases) - most} more" if len(phrases) > most else ""
    return ", ".join(phrases[:most]) + more
