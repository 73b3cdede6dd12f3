"""The fits that a visitor keeps, as their workspace holds them."""

import hashlib
import re
from collections.abc import Mapping

from psrdash.errors import InputError
from psrdash.population.results.comparison import unused_name
from psrdash.ui.workspace.archive import Workspace

SECTION = "kept fits"
MAX_KEPT_FITS = 24
LONGEST_NAME = 50


def kept_files(workspace: Workspace) -> dict[str, bytes]:
    """Return each kept fit's file by the fit's name, oldest first."""
    files = workspace.files(SECTION)
    return {name: files[key] for name, key in _keys(files).items()}


def check_room(workspace: Workspace, more: int = 1) -> None:
    """Refuse to keep so many more fits, if that would be too many."""
    if len(workspace.files(SECTION)) + more > MAX_KEPT_FITS:
        raise InputError(
            f"You can keep {MAX_KEPT_FITS} fits at once. Remove some under “Your fits” first."
        )


def keep_fit(workspace: Workspace, name: str, content: bytes) -> str:
    """Keep a fit's file, and return the name that it got: no other fit is replaced."""
    name = unused_name(_tidy(name), kept_files(workspace))
    # With its content in the key, a saved workspace's "Fit 1" cannot overwrite today's.
    workspace.put(SECTION, f"{name}.{hashlib.sha256(content).hexdigest()[:8]}.nc", content)
    return name


def rename_fit(workspace: Workspace, old: str, new: str) -> str:
    """Give a kept fit another name, and return the name that it got."""
    files = kept_files(workspace)
    if old not in files or _tidy(new) == old:
        return old
    old_key = _keys(workspace.files(SECTION))[old]
    name = keep_fit(workspace, new, files[old])
    workspace.remove(SECTION, old_key)
    return name


def remove_fit(workspace: Workspace, name: str) -> None:
    """Drop the fit of this name, if there is one."""
    if key := _keys(workspace.files(SECTION)).get(name):
        workspace.remove(SECTION, key)


def next_name(workspace: Workspace) -> str:
    """Return "Fit 1", or the one after the highest number that is kept."""
    matches = (re.match(r"Fit (\d+)", name) for name in kept_files(workspace))
    return f"Fit {max((int(match[1]) for match in matches if match), default=0) + 1}"


def _keys(files: Mapping[str, bytes]) -> dict[str, str]:
    keys: dict[str, str] = {}
    for key in files:
        keys[unused_name(_tidy(key.rsplit(".", 2)[0], LONGEST_NAME + 10), keys)] = key
    return keys


def _tidy(name: str, longest: int = LONGEST_NAME) -> str:
    """Drop commas and colons, which a link uses between names and for the ready fits."""
    return " ".join(re.sub("[,:]", " ", name).split())[:longest].strip() or "Fit"
