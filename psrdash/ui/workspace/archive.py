"""What a URL cannot hold: a visitor's files, kept in named sections and saved as one archive."""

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
_SECTION_KEY = "shelf"  # as format 1 spells it
_MAX_MANIFEST_BYTES = 1_000_000
# A full workspace can still be uploaded.
MAX_WORKSPACE_BYTES = MAX_UPLOAD_BYTES - 2 * _MAX_MANIFEST_BYTES

Files = Mapping[str, bytes]  # by name
Sections = Mapping[str, Files]  # by a name that says what each holds, as in "kept fits"


class Workspace:
    """Files in their own formats. Pages put them here, and follow a section to draw from it."""

    def __init__(self) -> None:
        self._sections: dict[str, Files] = {}
        self._followers: dict[str | None, list[Callable[[], object]]] = defaultdict(list)
        self._saved: Sections = {}

    @property
    def sections(self) -> Sections:
        """The sections that hold something."""
        return {section: files for section, files in self._sections.items() if files}

    @property
    def unsaved(self) -> bool:
        """Whether there are files that no saved workspace holds."""
        return bool(self.sections) and self.sections != self._saved

    def files(self, section: str) -> Files:
        """Return a section's files by name, oldest first."""
        return self._sections.get(section, {})

    def put(self, section: str, name: str, content: bytes, *, alone: bool = False) -> None:
        """Keep a file, in place of one of the same name or, if `alone`, of the whole section."""
        self.replace(section, {**({} if alone else self.files(section)), name: content})

    def remove(self, section: str, name: str | None = None) -> None:
        """Drop a file, or empty the section."""
        kept = {n: content for n, content in self.files(section).items() if name not in (None, n)}
        self.replace(section, kept)

    def replace(self, section: str, files: Files) -> None:
        """Make these, in their order, the files of a section."""
        self.update({section: files})

    def update(self, changed: Sections) -> None:
        """Replace some sections: all of them, or none if they do not fit."""
        sections = self._sections | {section: dict(files) for section, files in changed.items()}
        _check_room([len(content) for files in sections.values() for content in files.values()])
        self._sections = sections
        self._tell([None, *changed])

    def mark_saved(self, sections: Sections) -> None:
        """Note that these files are now safe."""
        self._saved = sections
        self._tell([None])

    def follow(self, section: str | None, callback: Callable[[], object]) -> None:
        """Call back whenever a section changes, or with None whenever anything does."""
        self._followers[section].append(callback)

    def _tell(self, sections: list[str | None]) -> None:
        for section in sections:
            for callback in list(self._followers[section]):
                callback()


def _check_room(sizes: list[int]) -> None:
    if len(sizes) > MAX_WORKSPACE_FILES or sum(sizes) > MAX_WORKSPACE_BYTES:
        raise InputError(
            f"A workspace holds up to {MAX_WORKSPACE_FILES} files and "
            f"{MAX_WORKSPACE_BYTES / 1e6:.0f} MB. Remove an upload or a kept fit first."
        )


def pack(sections: Sections, links: list[str]) -> bytes:
    """Return a zip archive of the files, and of the links that restore each page's settings."""
    archive_bytes = io.BytesIO()
    entries: list[dict[str, str]] = []
    with zipfile.ZipFile(archive_bytes, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for section, files in sections.items():
            for name, content in files.items():
                # Users' names stay in the manifest: they never become paths.
                member = f"files/{len(entries)}"
                entries.append({_SECTION_KEY: section, "name": name, "member": member})
                archive.writestr(member, content)
        stamp = {"format": FORMAT, "format_version": FORMAT_VERSION, "psrdash_version": __version__}
        archive.writestr(_MANIFEST, json.dumps({**stamp, "links": links, "files": entries}))
    return archive_bytes.getvalue()


def unpack(content: bytes, name: str) -> tuple[Sections, list[str]]:
    """Return the files and the links of an archive that `pack` made."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            manifest = _read_manifest(archive, name)
            _check_room([archive.getinfo(file["member"]).file_size for file in manifest["files"]])
            sections: dict[str, dict[str, bytes]] = {}
            for file in manifest["files"]:
                section = sections.setdefault(str(file[_SECTION_KEY]), {})
                section[str(file["name"])] = _read_member(archive, file["member"])
            return sections, [str(link) for link in manifest["links"]]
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
