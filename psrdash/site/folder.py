"""The folder that a site is written into, where it touches nothing that is not its own."""

import hashlib
import json
import re
import shutil
from collections.abc import Mapping
from pathlib import Path

from psrdash.errors import InputError, StorageError
from psrdash.io.files import write_bytes
from psrdash.version import __version__

FORMAT_VERSION = 1
MARKER = "psrdash-site.json"
INDEX = "index.html"
_DIGEST_LENGTH = 12
_FILES_FOLDER = re.compile(rf"psrdash-[0-9a-f]{{{_DIGEST_LENGTH}}}")


def claim(out: Path) -> None:
    """Mark a folder as a site's. It must be new, empty, or hold a site already."""
    try:
        if out.exists() and not out.is_dir():
            raise InputError(f"{out} is a file. Give a new or empty folder for the site.")
        if out.exists() and any(out.iterdir()):
            _check_marker(out)
    except OSError as error:
        raise StorageError(f"Cannot read {out}: {error.strerror}. Give another folder.") from error
    marker = {"format": "site", "version": FORMAT_VERSION, "psrdash": __version__}
    write_bytes(out / MARKER, json.dumps(marker).encode())


def _check_marker(out: Path) -> None:
    try:
        marker = json.loads((out / MARKER).read_bytes())
    except (FileNotFoundError, ValueError):
        marker = None
    match marker:
        case {"format": "site", "version": int(version)} if version <= FORMAT_VERSION:
            return
        case {"format": "site", "version": int()}:
            raise InputError(
                f"{out} holds a site from a newer psrdash. Upgrade, or give another folder."
            )
    raise InputError(
        f"{out} is not empty, and holds no site of psrdash's, so it is left as it is. "
        "Give a new or empty folder."
    )


def name_for(files: Mapping[str, bytes]) -> str:
    """Return a subfolder's name that follows its content, so no cache mixes two sites' files."""
    digest = hashlib.sha256()
    for name, content in files.items():
        digest.update(name.encode() + content)
    return f"psrdash-{digest.hexdigest()[:_DIGEST_LENGTH]}"


def publish(out: Path, index: bytes, subfolder: str, files: Mapping[str, bytes]) -> None:
    """Write a site into a claimed folder. The one before it works until this one is whole."""
    for name, content in files.items():
        write_bytes(out / subfolder / name, content)
    write_bytes(out / INDEX, index)
    for older in out.iterdir():
        if _FILES_FOLDER.fullmatch(older.name) and older.name != subfolder:
            shutil.rmtree(older, ignore_errors=True)  # what stays does no harm
