"""One uploaded file, kept in a section of the workspace together with what was read from it."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Generic, TypeVar

from psrdash.jobs import lanes
from psrdash.ui.kit.visitor import Visitor

Reading = TypeVar("Reading")


class KeptFile(Generic[Reading]):
    """Reads the section's newest file whenever it changes, as when a workspace is loaded."""

    def __init__(
        self, visitor: Visitor, section: str, read: Callable[[bytes, str], Reading]
    ) -> None:
        self.name = ""
        self.reading: Reading | None = None
        self._visitor, self._section, self._read = visitor, section, read
        self.content: bytes | None = None
        self._followers: list[Callable[[], object]] = []
        visitor.workspace.follow(section, self._follow_section)
        self._follow_section()

    def follow(self, callback: Callable[[], object]) -> None:
        """Call back whenever the reading changes."""
        self._followers.append(callback)

    def keep(self, name: str, content: bytes, reading: Reading) -> None:
        """Put a file that has been read already in the section, in place of any other."""
        before, self.content = self.content, content
        try:
            self._visitor.workspace.put(self._section, name, content, alone=True)
        except Exception:  # the workspace is full, and the older file stays
            self.content = before
            raise
        self._adopt(name, reading)

    def remove(self) -> None:
        """Empty the section."""
        self._visitor.workspace.remove(self._section)

    def _follow_section(self) -> None:
        files = list(self._visitor.workspace.files(self._section).items())
        name, content = files[-1] if files else ("", None)
        if content is self.content:
            return
        self.content = content
        if content is None:
            self._adopt("", None)
            return

        def finish(reading: Future[Reading]) -> None:
            if content is not self.content:
                return
            if reading.exception():  # the older file has gone all the same
                self._adopt("", None)
            self._adopt(name, reading.result())

        self._visitor.in_lane(lanes.SLOW, lambda: self._read(content, name), finish)

    def _adopt(self, name: str, reading: Reading | None) -> None:
        self.name, self.reading = name, reading
        for callback in self._followers:
            callback()
