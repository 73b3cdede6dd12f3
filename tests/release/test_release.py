"""A program that was written against a release keeps working. Each JSON file here records one."""

import json
from pathlib import Path

import pytest

import psrdash
from tests.release import surface

RELEASES = {
    path.stem: json.loads(path.read_text(encoding="utf-8"))
    for path in Path(__file__).parent.glob("*.json")
}


def recorded(section):
    return [
        pytest.param(name, entry, id=f"{commit}-{name}")
        for commit, release in RELEASES.items()
        for name, entry in release[section].items()
    ]


def breaks(old, new):
    """Return the parameters for whose sake a call of the old signature would fail or differ."""

    def by_position(parameters):
        return [p.partition("=")[0] for p in parameters if not p.startswith("*")]

    def defaults(parameters):
        return dict(p.lstrip("*").partition("=")[::2] for p in parameters if p[:2] != "**")

    before, after = defaults(old), defaults(new)
    places = by_position(new)
    moved = [name for at, name in enumerate(by_position(old)) if places[at : at + 1] != [name]]
    lost = [name for name in before if name not in after]
    changed = [name for name, was in before.items() if was and after.get(name, was) != was]
    required = [name for name, default in after.items() if not default and name not in before]
    return moved + lost + changed + required


@pytest.mark.parametrize(
    ("new", "broken"),
    [
        ("a, b=1, *c=…, *d=2", False),
        ("a, b=1, c=…", False),
        ("b=1, a, *c=…", True),
        ("a, b=2, *c=…", True),
        ("a, b, *c=…", True),
        ("a, b=1", True),
        ("a, b=1, *c=…, *d", True),
    ],
)
def test_the_guard_tells_a_break_from_an_addition(new, broken):
    assert bool(breaks(["a", "b=1", "*c=…"], new.split(", "))) == broken


def test_the_first_release_is_recorded():
    assert "fd2d192" in RELEASES


@pytest.mark.parametrize(("path", "members"), recorded("python"))
def test_names_keep_their_attributes_and_arguments(path, members):
    owners = {
        name: owner
        for owner in surface.classes_at(path)
        for name in (psrdash.__all__ if owner is psrdash else surface.attributes(owner))
    }
    assert [name for name in members if name not in owners] == []
    for name, old in members.items():
        if old is not None:
            new = surface.parameters(getattr(owners[name], name))
            assert breaks(old.split(", ") if old else [], new) == [], name


@pytest.mark.parametrize(("name", "keys"), recorded("keys"))
def test_presets_and_telescopes_keep_their_keys(name, keys):
    assert set(keys) <= set(getattr(psrdash, name))


@pytest.mark.parametrize(("command", "flags"), recorded("flags"))
def test_commands_keep_their_flags(command, flags):
    today = surface.flags()[command]
    assert set(flags) <= set(today)
    assert [flag for flag, choices in flags.items() if not set(choices) <= set(today[flag])] == []


@pytest.mark.parametrize(("command", "keys"), recorded("json"))
def test_commands_keep_their_json_keys(command, keys):
    assert set(keys) <= set(surface.json_keys(command))


@pytest.mark.parametrize(("page", "settings"), recorded("urls"))
def test_links_keep_their_settings_and_what_a_missing_one_means(page, settings):
    today = surface.url_settings(page)
    for name, (default, *others) in settings.items():
        meant = today[name].default
        if isinstance(meant, tuple) and meant == tuple(getattr(today[name].spec, "options", "?")):
            # "All of them" takes in the options that have been added since.
            assert set(today[name].spec.check(default)) <= set(meant), name
        else:
            assert today[name].spec.check(default) == meant, name
        for text in others:
            today[name].spec.check(text)
