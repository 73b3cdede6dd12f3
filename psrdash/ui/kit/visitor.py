"""Everything that belongs to one open page, and to nobody else."""

import asyncio
from collections.abc import Callable, Collection
from concurrent.futures import Executor, Future
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import panel as pn
from bokeh.document import Document
from panel.io.state import set_curdoc

from psrdash.jobs import lanes
from psrdash.jobs.pool import Job, shared_pool
from psrdash.plots.chart.palette import Look
from psrdash.ui.kit.element import Box, Element
from psrdash.ui.kit.settings import Settings, setting
from psrdash.ui.kit.stage import Stage
from psrdash.ui.workspace.archive import Sections, Workspace
from psrdash.ui.workspace.history import History
from psrdash.ui.workspace.joining import Joined, join
from psrdash.values.specs import Choice, Switch

PageSettings = TypeVar("PageSettings", bound=Settings)
Shared = TypeVar("Shared")
_NOTICES_KEPT = 5


class Appearance(Settings):
    """How every page looks."""

    theme = setting("light", Choice("Theme", "Colours.", {"light": "Light", "dark": "Dark"}))
    present = setting(False, Switch("Presentation mode", "Large type, for a projector."))

    @property
    def look(self) -> Look:
        """How charts are drawn."""
        return Look(dark=self.theme == "dark", large=self.present)


class Visitor:
    """A visitor's settings and files, and the way back to their page from other threads.

    Attributes:
        catalog_path: the catalog that the server was started with, or None for the shipped one.
        page: the page that is open.
        touch: whether dragging should scroll the page rather than zoom a chart.
    """

    def __init__(self, catalog_path: Path | None = None, touch: bool = False) -> None:
        self.catalog_path = catalog_path
        self.touch = touch
        self.workspace = Workspace()
        self.appearance = Appearance()
        self.jobs: set[Job] = set()
        self.window = Element("shell")
        self.root = Box([self.window])
        self.stage = Stage(self.root)
        self.page = ""
        self.on_page_change: list[Callable[[], object]] = []
        self._settings: dict[type[Settings], Settings] = {}
        self._shared: dict[object, object] = {}
        self.history = History(self.workspace, self._settings.values)
        self._document: Document | None = pn.state.curdoc
        self._loop = asyncio.get_running_loop() if self._document else None
        self._tasks = 0
        self._notices: list[tuple[int, str, str]] = []

    def settings(self, settings_class: type[PageSettings]) -> PageSettings:
        """Return this visitor's settings for a page, whether or not they have opened it."""
        if settings_class not in self._settings:
            self._settings[settings_class] = settings_class()
        return cast(PageSettings, self._settings[settings_class])

    def one(self, kind: Callable[["Visitor"], Shared]) -> Shared:
        """Return the one object of a kind that this visitor's pages share."""
        if kind not in self._shared:
            self._shared[kind] = kind(self)
        return cast(Shared, self._shared[kind])

    def undoable(self, words: str, ignoring: Collection[str] = ()) -> AbstractContextManager[None]:
        """Return a block whose changes to files and settings are told in these words, with Undo."""
        return self.history.step(words, ignoring)

    def take_in(
        self,
        read: Callable[[], tuple[Sections, list[str]]],
        then: Callable[[Future[Joined]], object],
    ) -> None:
        """Read files and links in a thread, and call back with how they join the workspace."""
        current = self.workspace.sections

        def finish(joining: Future[Joined]) -> None:
            if self.workspace.sections == current:
                then(joining)
            else:  # a fit that ended meanwhile must not be lost
                self.take_in(read, then)

        self.in_lane(lanes.SLOW, lambda: join(current, *read()), finish)

    def toast(self, message: str, tone: str = "bad") -> None:
        """Show a "good", "note" or "bad" message in a corner of the window."""

        def post() -> None:
            # As content, not as an event, it reaches a page that is still being built.
            number = self._notices[-1][0] + 1 if self._notices else 1
            self._notices = [*self._notices[-_NOTICES_KEPT:], (number, message, tone)]
            self.window.update(notices=self._notices)

        self.later(post)

    def open_page(self, page: str) -> None:
        """Note which page is open, and let it draw what changed while it was not."""
        self.page = page
        for callback in self.on_page_change:
            callback()

    def later(self, callback: Callable[[], object]) -> None:
        """From any thread, have a callback change the page, unless the visitor has left."""
        # A document that is sending its changes can lose a callback that another thread adds.
        if self._loop is not None:
            with suppress(RuntimeError):  # the server is stopping
                self._loop.call_soon_threadsafe(self._schedule, callback)

    def in_lane(
        self, lane: Executor, work: Callable[[], Any], then: Callable[[Future[Any]], object]
    ) -> None:
        """Do work in a thread, then hand its future to a callback that may change the page."""

        def finish(future: Future[Any]) -> None:
            try:
                then(future)
            finally:
                self._count_tasks(-1)

        self._count_tasks(+1)
        future = lane.submit(lambda: None if self._document is None else work())
        future.add_done_callback(lambda done: self.later(lambda: finish(done)))

    def leave(self) -> None:
        """Cancel this visitor's jobs, and drop whatever is still to be drawn."""
        self._document = None
        for job in list(self.jobs):
            shared_pool().cancel(job)

    def _schedule(self, callback: Callable[[], object]) -> None:
        def redraw() -> None:
            with set_curdoc(self._document), self.stage.one_redraw():
                callback()

        if self._document is not None:
            self._document.add_next_tick_callback(redraw)

    def _count_tasks(self, change: int) -> None:
        self._tasks += change
        self.window.update(busy=self._tasks > 0)
