"""The copy of a workspace that its visitor's browser keeps, and hands back on their next visit.

The browser (`assets/copy.js`) stores one record for each section. It is told which records there
should be, and asks only for the files that it lacks. Two tabs that change the same section leave
two records, which are joined when they come back.
"""

import base64
import hashlib
import json
from collections.abc import Mapping
from concurrent.futures import Future
from typing import Any

from psrdash.errors import InputError, StorageError
from psrdash.ui.kit.element import Element, Part, explain
from psrdash.ui.kit.files import Reception
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.workspace.archive import MAX_WORKSPACE_BYTES, Files, Sections
from psrdash.ui.workspace.joining import Joined

RECORD_VERSION = 1
_PIECE_BYTES = 1_000_000


class DamagedRecord(StorageError):
    """A record whose files are not those that were stored."""


class BrowserCopy(Part):
    """Describes the workspace to the browser, sends it files, and takes its records back in."""

    def __init__(self, visitor: Visitor) -> None:
        content: dict[str, Any] = {"version": RECORD_VERSION, "limit": MAX_WORKSPACE_BYTES}
        super().__init__(Element("copy", self._answer, records={}, **content))
        self._visitor = visitor
        self._reception = Reception(MAX_WORKSPACE_BYTES)
        self._digests: dict[bytes, str] = {}
        visitor.workspace.follow(None, self._describe)

    def _describe(self) -> None:
        sections = self._visitor.workspace.sections
        contents = (content for files in sections.values() for content in files.values())
        self._digests = {each: self._digests.get(each) or _digest(each) for each in contents}
        records = (record_of(section, files, self._digests) for section, files in sections.items())
        self.view.update(records={_name_of(record): record for record in records})

    def _answer(self, message: Mapping[str, Any]) -> None:
        match message:
            case {"digest": str(digest), "offset": int(offset)}:
                content = next((c for c, known in self._digests.items() if known == digest), b"")
                piece = content[offset : offset + _PIECE_BYTES]
                self.view.send({"reply": base64.b64encode(piece).decode()})
            case {"record": record}:
                try:
                    file = self._reception.add(message)
                except InputError:  # no workspace of ours was ever so large
                    file = "", b""
                if file:
                    self._take_back(record, *file)

    def _take_back(self, record: Any, name: str, content: bytes) -> None:
        """Reply "taken", "damaged", or "left" for a sound record that there is no room for."""

        def adopt(joining: Future[Joined]) -> None:
            try:
                joined = joining.result()
                self._visitor.workspace.update(joined.sections)
            except DamagedRecord:
                outcome, notes = "damaged", []
            except Exception as error:
                words = "Some work stays stored in this browser, to come back at a later reload."
                outcome, notes = "left", [f"{words} {explain(error)}"]
            else:
                outcome, notes = "taken", [f"Another tab's work is back. {n}" for n in joined.notes]
            self.view.send({"reply": outcome})
            for note in notes:
                self._visitor.toast(note, "warning")

        self._visitor.take_in(lambda: (read_record(record, name, content), []), adopt)


def record_of(section: str, files: Files, digests: Mapping[bytes, str]) -> dict[str, Any]:
    """Return what the browser stores of a section, beside its files' contents."""
    listed = [[name, len(content), digests[content]] for name, content in files.items()]
    return {"section": section, "files": listed}


def read_record(record: Any, name: str, content: bytes) -> Sections:
    """Return a record's section from its files end to end, if all still hashes to its name."""
    try:
        files, start = {}, 0
        for file_name, size, _ in record["files"]:
            files[str(file_name)], start = content[start : start + abs(size)], start + abs(size)
        section = str(record["section"])
    except (KeyError, TypeError, ValueError) as error:
        raise DamagedRecord(name) from error
    if _name_of(record_of(section, files, {c: _digest(c) for c in files.values()})) != name:
        raise DamagedRecord(name)
    return {section: files}


def _name_of(record: Mapping[str, Any]) -> str:
    return _digest(json.dumps(record).encode())


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
