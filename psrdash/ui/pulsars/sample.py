"""One visitor's sample: the real pulsars, and those that they have added."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future

from psrdash.datasets.pulsars import with_own
from psrdash.errors import InputError
from psrdash.io.tables.pulsars import merged
from psrdash.jobs import lanes
from psrdash.pulsars.record import Pulsar
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.workspace.added_pulsars import SECTION, keep_added, read_added


class VisitorSample:
    """Keeps the added pulsars in step with the workspace's section, and tells the tabs of changes.

    Attributes:
        own: the added pulsars.
        pulsars: all of them, by name.
    """

    def __init__(self, visitor: Visitor) -> None:
        self._visitor, self._workspace = visitor, visitor.workspace
        self._followers: list[Callable[[], object]] = []
        self._writing = False
        self._adopt({}, ())
        self._workspace.follow(SECTION, self._read)
        self._read()

    @property
    def ready(self) -> bool:
        """Whether the section has been read."""
        return self._section == self._workspace.files(SECTION)

    def follow(self, callback: Callable[[], object]) -> None:
        """Call back whenever the sample changes."""
        self._followers.append(callback)

    def add(self, pulsars: Sequence[Pulsar]) -> None:
        """Add pulsars, each in the place of any other of its name."""
        self._keep(merged(self.own, pulsars))

    def remove(self, names: Sequence[str]) -> None:
        """Remove some of the added pulsars."""
        unwanted = set(names)
        self._keep(tuple(each for each in self.own if each.name not in unwanted))

    def _keep(self, own: tuple[Pulsar, ...]) -> None:
        if not self.ready:
            raise InputError("The workspace's pulsars are still being read. Try again in a moment.")
        self._writing = True
        try:
            keep_added(self._workspace, own)
        finally:
            self._writing = False
        self._adopt(self._workspace.files(SECTION), own)

    def _read(self) -> None:
        section = self._workspace.files(SECTION)

        def finish(reading: Future[tuple[Pulsar, ...]]) -> None:
            if section == self._workspace.files(SECTION):
                self._adopt(section, self.own if reading.exception() else reading.result())
            reading.result()  # shows why a damaged file was passed over

        if not (self._writing or self.ready):
            self._visitor.in_lane(lanes.SLOW, lambda: read_added(section), finish)

    def _adopt(self, section: Mapping[str, bytes], own: tuple[Pulsar, ...]) -> None:
        self._section, self.own, self.pulsars = section, own, with_own(own)
        for callback in self._followers:
            callback()
