"""What a URL cannot hold: a visitor's files, kept on named shelves and saved as one archive."""

import io
import json
import zipfile
from collections import defaultdict
from collections.abc import Callable, Mapping

from psrdash.errors import InputError, PsrdashError, StorageError
from psrdash.values.limits import MAX_UPLOAD_BYTES
from psrdash.version import __version__

FORMAT = "psrdash workspace"
FORMAT_VERSION = 1
MAX_WORKSPACE_FILES = 200
_MANIFEST = "workspace.json"
_MAX_MANIFEST_BYTES = 1_000_000
# A full workspace can still be uploaded.
MAX_WORKSPACE_BYTES = MAX_UPLOAD_BYTES - 2 * _MAX_MANIFEST_BYTES

# File contents by shelf, then by name. A shelf's name says what it holds, as in "kept fits".
Shelves = Mapping[str, Mapping[str, bytes]]


class Workspace:
    """Files in their own formats. Pages put them here, and follow a shelf to draw from it."""

    def __init__(self) -> None:
        self._shelves: dict[str, dict[str, bytes]] = {}
        self._followers: dict[str | None, list[Callable[[], object]]] = defaultdict(list)
        self._saved: Shelves = {}

    @property
    def shelves(self) -> Shelves:
        """The shelves that hold something."""
        return {shelf: files for shelf, files in self._shelves.items() if files}

    @property
    def unsaved(self) -> bool:
        """Whether closing the page would lose something."""
        return bool(self.shelves) and self.shelves != self._saved

    def files(self, shelf: str) -> Mapping[str, bytes]:
        """Return a shelf's files by name, oldest first."""
        return self._shelves.get(shelf, {})

    def put(self, shelf: str, name: str, content: bytes, *, alone: bool = False) -> None:
        """Keep a file, in place of one of the same name or, if `alone`, of the whole shelf."""
        self._replace({shelf: {**({} if alone else self.files(shelf)), name: content}})

    def remove(self, shelf: str, name: str | None = None) -> None:
        """Drop a file, or empty the shelf."""
        kept = {n: content for n, content in self.files(shelf).items() if name not in (None, n)}
        self._replace({shelf: kept})

    def merge(self, shelves: Shelves) -> None:
        """Add the files of a saved workspace to those that are here."""
        self._saved = shelves
        self._replace({shelf: {**self.files(shelf), **files} for shelf, files in shelves.items()})

    def mark_saved(self, shelves: Shelves) -> None:
        """Note that these files are now safe."""
        self._saved = shelves
        self._tell([None])

    def follow(self, shelf: str | None, callback: Callable[[], object]) -> None:
        """Call back whenever a shelf changes, or with None whenever anything does."""
        self._followers[shelf].append(callback)

    def _replace(self, changed: dict[str, dict[str, bytes]]) -> None:
        shelves = self._shelves | changed
        _check_room([len(content) for files in shelves.values() for content in files.values()])
        self._shelves = shelves
        self._tell([None, *changed])

    def _tell(self, shelves: list[str | None]) -> None:
        for shelf in shelves:
            for callback in list(self._followers[shelf]):
                callback()


def _check_room(sizes: list[int]) -> None:
    if len(sizes) > MAX_WORKSPACE_FILES or sum(sizes) > MAX_WORKSPACE_BYTES:
        raise InputError(
            f"A workspace holds up to {MAX_WORKSPACE_FILES} files and "
            f"{MAX_WORKSPACE_BYTES / 1e6:.0f} MB. Remove an upload or a kept fit first."
        )


def pack(shelves: Shelves, links: list[str]) -> bytes:
    """Return a zip archive of the files, and of the links that restore each page's settings."""
    archive_bytes = io.BytesIO()
    entries: list[dict[str, str]] = []
    with zipfile.ZipFile(archive_bytes, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for shelf, files in shelves.items():
            for name, content in files.items():
                # Users' names stay in the manifest: they never become paths.
                entries.append({"shelf": shelf, "name": name, "member": f"files/{len(entries)}"})
                archive.writestr(entries[-1]["member"], content)
        stamp = {"format": FORMAT, "format_version": FORMAT_VERSION, "psrdash_version": __version__}
        archive.writestr(_MANIFEST, json.dumps({**stamp, "links": links, "files": entries}))
    return archive_bytes.getvalue()


def unpack(content: bytes, name: str) -> tuple[Shelves, list[str]]:
    """Return the files and the links of an archive that `pack` made."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            manifest = _read_manifest(archive, name)
            _check_room([archive.getinfo(file["member"]).file_size for file in manifest["files"]])
            shelves: dict[str, dict[str, bytes]] = {}
            for file in manifest["files"]:
                shelf = shelves.setdefault(str(file["shelf"]), {})
                shelf[str(file["name"])] = _read_member(archive, file["member"])
            return shelves, [str(link) for link in manifest["links"]]
    except PsrdashError:
        raise
    except Exception as error:  # a damaged archive fails in many ways
        raise StorageError(
            f"{name} is damaged, or is not a psrdash workspace. "
            "Choose a file that “Save workspace” made."
        ) from error


def _read_member(archive: zipfile.ZipFile, member: str) -> bytes:
    with archive.open(member) as file:  # never unpack more than the size that was checked
        return file.read(archive.getinfo(member).file_size)


def _read_manifest(archive: zipfile.ZipFile, name: str) -> dict:
    with archive.open(_MANIFEST) as file:
        manifest = json.loads(file.read(_MAX_MANIFEST_BYTES))
    if manifest["format"] != FORMAT:
        raise ValueError(manifest["format"])
    if manifest["format_version"] > FORMAT_VERSION:
        raise StorageError(
            f"{name} has format version {manifest['format_version']}, and this psrdash reads up "
            f"to {FORMAT_VERSION}. Upgrade psrdash to open it."
        )
    return manifest
