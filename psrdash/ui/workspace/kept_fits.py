"""The fits that a visitor keeps, as their workspace holds them.

A fit's twin, the same fit without selection, is the file that follows it and is named after it.
"""

import hashlib
import re

from psrdash.errors import InputError
from psrdash.population.results.comparison import unused_name
from psrdash.ui.workspace.archive import Files, Workspace

SECTION = "kept fits"
MAX_KEPT_FITS = 24
LONGEST_NAME = 50

# By each fit's name: its file, then its twin's if it has one.
_Fits = dict[str, tuple[bytes, ...]]


def kept_files(workspace: Workspace) -> dict[str, bytes]:
    """Return each kept fit's file by the fit's name, oldest first."""
    return _by_name(_read(workspace.files(SECTION)))


def twin_name(name: str) -> str:
    """Return what a fit's twin is called."""
    return f"{name} without selection"


def check_room(workspace: Workspace, more: int = 1) -> None:
    """Refuse to keep so many more fits, if that would be too many."""
    _check_count(len(workspace.files(SECTION)) + more)


def keep_fit(workspace: Workspace, name: str, content: bytes) -> str:
    """Keep a fit's file, and return the name that it got: no other fit is replaced."""
    fits = _read(workspace.files(SECTION))
    name = _unused(_tidy(name), fits)
    _write(workspace, fits | {name: (content,)})
    return name


def keep_twin(workspace: Workspace, of: bytes, twin: bytes) -> None:
    """Keep a twin with the fit that has this file, whatever that is called by now."""
    fits = _read(workspace.files(SECTION))
    _write(workspace, {name: (of, twin) if old == (of,) else old for name, old in fits.items()})


def rename_fit(workspace: Workspace, old: str, new: str) -> str:
    """Give a kept fit and its twin another name, and return the name that the fit got."""
    fits = _singled_out(_read(workspace.files(SECTION)), old)
    if old not in fits or _tidy(new) == old:
        return old
    new = _unused(_tidy(new), {name: files for name, files in fits.items() if name != old})
    _write(workspace, {new if name == old else name: files for name, files in fits.items()})
    return new


def remove_fit(workspace: Workspace, name: str) -> list[str]:
    """Drop a fit and its twin, and return the names that are gone."""
    fits = _singled_out(_read(workspace.files(SECTION)), name)
    if name not in fits:
        return []
    gone = list(_by_name({name: fits.pop(name)}))
    _write(workspace, fits)
    return gone


def next_name(workspace: Workspace) -> str:
    """Return "Fit 1", or the one after the highest number that is kept."""
    matches = (re.match(r"Fit (\d+)", name) for name in kept_files(workspace))
    return f"Fit {max((int(match[1]) for match in matches if match), default=0) + 1}"


def joined(current: Files, loaded: Files) -> tuple[Files, dict[str, str]]:
    """Return the section with a saved workspace's fits added, and what those are now called."""
    fits = _read(current)
    names: dict[str, str] = {}
    for name, files in _read(loaded).items():
        here = (other for other, kept in fits.items() if kept[0] == files[0])
        new = next(here, None) or _unused(name, fits)
        fits[new] = max(fits.get(new, ()), files, key=len)
        names |= {name: new, twin_name(name): twin_name(new)} if files[1:] else {name: new}
    return _files(fits), names


def _read(files: Files) -> _Fits:
    fits: _Fits = {}
    name = awaited = ""
    for key, content in files.items():
        stored = key.rsplit(".", 2)[0]
        if stored == awaited and name:
            fits[name] += (content,)
            awaited = ""
        else:
            name = _unused(_tidy(stored, 2 * LONGEST_NAME), fits)
            fits[name], awaited = (content,), twin_name(stored)
    return fits


def _write(workspace: Workspace, fits: _Fits) -> None:
    workspace.replace(SECTION, _files(fits))


def _files(fits: _Fits) -> Files:
    files = _by_name(fits)
    _check_count(len(files))
    # With its content in the key, one "Fit 1" is never taken for another.
    return {f"{n}.{hashlib.sha256(file).hexdigest()[:8]}.nc": file for n, file in files.items()}


def _by_name(fits: _Fits) -> dict[str, bytes]:
    named: dict[str, bytes] = {}
    for name, files in fits.items():
        named |= zip((name, twin_name(name)), files, strict=False)
    return named


def _singled_out(fits: _Fits, name: str) -> _Fits:
    """Return the fits with the named one standing alone, if it is a twin."""
    split: _Fits = {}
    for other, files in fits.items():
        if files[1:] and twin_name(other) == name:
            split |= {other: files[:1], name: files[1:]}
        else:
            split[other] = files
    return split


def _unused(name: str, fits: _Fits) -> str:
    """Return a name that no fit or twin has, and that leaves its own twin's free too."""
    taken = [*fits, *map(twin_name, fits), *(n.removesuffix(twin_name("")) for n in fits)]
    return unused_name(name, dict.fromkeys(taken))


def _check_count(count: int) -> None:
    if count > MAX_KEPT_FITS:
        raise InputError(
            f"That would make {count} fits, counting those without selection, and you can keep "
            f"{MAX_KEPT_FITS} fits at once. Remove some under “Your fits” first."
        )


def _tidy(name: str, longest: int = LONGEST_NAME) -> str:
    """Drop commas and colons, which a link uses between names and for the precomputed fits."""
    return " ".join(re.sub("[,:]", " ", name).split())[:longest].strip() or "Fit"
