"""Files from and to a visitor's browser. No path on the server is ever named."""

import base64
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from typing import Any

from psrdash.errors import InputError
from psrdash.io.files import safe_file_name
from psrdash.jobs import lanes
from psrdash.ui.kit.controls import Button
from psrdash.ui.kit.element import Element, Part, explain
from psrdash.ui.kit.visitor import Visitor
from psrdash.values.limits import MAX_UPLOAD_BYTES

_LONGEST_NAME = 120


class Reception:
    """Joins the pieces in which a file arrives, each far below the websocket's own limit."""

    def __init__(self, max_bytes: int) -> None:
        self._max_bytes = max_bytes
        self._content = bytearray()

    def add(self, piece: Mapping[str, Any], earlier_bytes: int = 0) -> tuple[str, bytes] | None:
        """Return the file's name and content once its last piece is in."""
        name = str(piece["name"])[:_LONGEST_NAME]
        del self._content[max(piece["offset"], 0) :]
        self._content += base64.b64decode(piece["base64"])
        size = max(piece["size"], len(self._content))
        if (total := earlier_bytes + size) > self._max_bytes:
            self._content.clear()
            what = f"{name} with the files before it" if earlier_bytes else name
            raise InputError(
                f"{what} is {total / 1e6:,.1f} MB, and the limit here is "
                f"{self._max_bytes / 1e6:g} MB. Check that it is the right file, or split it."
            )
        if len(self._content) < size:
            return None
        content, self._content = bytes(self._content), bytearray()
        return name, content


class Upload(Part):
    """A place to drop, choose or, with `paste`, type a file.

    `read(content, name)` runs in a thread, then `use(name, content, result)` changes the page.
    An error from either is shown under the box, and leaves everything else as it was. Files that
    are given together go to `join`, which returns the content of one file for them all, and its
    result.
    """

    def __init__(
        self,
        visitor: Visitor,
        label: str,
        read: Callable[[bytes, str], Any],
        use: Callable[[str, bytes, Any], object],
        *,
        max_bytes: int = MAX_UPLOAD_BYTES,
        paste: bool = False,
        join: Callable[[Mapping[str, bytes]], tuple[bytes, Any]] | None = None,
    ) -> None:
        takes: dict[str, Any] = {"limit": max_bytes, "paste": paste, "several": bool(join)}
        super().__init__(Element("upload", self._receive, label=label, **takes))
        self._visitor, self._read, self._use, self._join = visitor, read, use, join
        self._together: dict[str, bytes] = {}
        self._reception = Reception(max_bytes)
        visitor.history.follow(self.clear)

    def clear(self) -> None:
        """Forget the last file's message. A removal, a Reset or an undo does so by itself."""
        self.view.update(status="", failed=False)

    def _receive(self, piece: Mapping[str, Any]) -> None:
        try:
            files = self._gather(piece)
        except InputError as error:
            self._together = {}
            self.view.update(status=str(error), failed=True)
            return
        if not files:
            return
        (name, content), *others = files.items()
        if others:
            name = f"{name} and {len(others)} more"

        def read() -> tuple[bytes, Any]:
            return (
                self._join(files) if self._join and others else (content, self._read(content, name))
            )

        def finish(reading: Future[tuple[bytes, Any]]) -> None:
            try:
                self._use(name, *reading.result())
                self.view.update(status=f"Read {name}.", failed=False)
            except Exception as error:
                self.view.update(status=explain(error), failed=True)

        self.view.update(status=f"Reading {name}…", failed=False)
        self._visitor.in_lane(lanes.SLOW, read, finish)

    def _gather(self, piece: Mapping[str, Any]) -> dict[str, bytes]:
        """Return the files that were given together, once all of them are in."""
        place, count = piece.get("place", 0), piece.get("count", 1)
        if place == 0:
            self._together = {}
        elif place != len(self._together):  # an earlier one was refused, and its message stays
            return {}
        self.view.update(status="Receiving…", failed=False)
        if file := self._reception.add(piece, sum(map(len, self._together.values()))):
            name, content = file
            if name in self._together:
                raise InputError(f"Two files are called {name}. Rename one.")
            self._together[name] = content
        if len(self._together) < count:
            return {}
        files, self._together = self._together, {}
        return files


def send_file(visitor: Visitor, make: Callable[[], tuple[str, bytes | str]]) -> None:
    """Make a file's name and content in a thread, and have the visitor's browser save it."""

    def save(making: Future[tuple[str, bytes | str]]) -> None:
        name, content = making.result()
        stem, dot, suffix = name.rpartition(".")
        data = content.encode() if isinstance(content, str) else content
        visitor.window.download(safe_file_name(stem, dot + suffix), data)

    visitor.in_lane(lanes.SLOW, make, save)


def download_button(
    visitor: Visitor, label: str, make: Callable[[], tuple[str, bytes | str]], tip: str = ""
) -> Button:
    """Return a button that saves the file whose name and content `make` returns, in a thread."""
    return Button(f"↓ {label}", lambda: send_file(visitor, make), tip=tip)
