"""Work that a page waits for: answers that follow the controls, and long jobs."""

import functools
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import CancelledError, Future
from typing import Any, Generic, Protocol, TypeVar

from psrdash.jobs import lanes
from psrdash.jobs.pool import Job, Status, shared_pool
from psrdash.ui.kit.element import Element, Part, explain
from psrdash.ui.kit.settings import Settings
from psrdash.ui.kit.text import Prose
from psrdash.ui.kit.visitor import Visitor

Result = TypeVar("Result")


class Dimmable(Protocol):
    """Something that can show that it belongs to earlier settings."""

    def set_stale(self, stale: bool) -> None: ...


class Live(Generic[Result]):
    """Keeps part of a page up to date, computing in a thread and skipping all but the latest.

    `prepare` reads the settings, on the event loop, and returns the work to do on those values
    (build the charts there too), or None while there is nothing to do, as on a hidden tab. `show`
    then changes the page. Work of more than about 50 ms is `slow`, always or when a function says
    so: it has a lane of its own, and its `views` are dimmed until they are shown again. After an
    error they stay dimmed, and its message goes to `problem`, or else to a corner of the window.
    """

    def __init__(
        self,
        visitor: Visitor,
        prepare: Callable[[], Callable[[], Result] | None],
        show: Callable[[Result], object],
        *,
        slow: bool | Callable[[], bool] = False,
        views: Sequence[Dimmable] = (),
        problem: Prose | None = None,
    ) -> None:
        self._visitor, self._prepare, self._show = visitor, prepare, show
        self._slow, self._views, self._problem = slow, views, problem
        self._running = self._wanted = False
        self._page = visitor.page
        visitor.on_page_change.append(self._catch_up)

    def follow(self, settings: Settings, names: Collection[str] = ()) -> "Live[Result]":
        """Refresh now, and whenever the named settings, or any, change."""
        settings.on_change(self.refresh, names)
        self.refresh()
        return self

    def refresh(self) -> None:
        """Compute again, as soon as the page is open and the computation under way has ended."""
        self._wanted = True
        if self._running or self._visitor.page != self._page:
            return
        self._wanted = False
        try:
            work = self._prepare()
            slow = work is not None and (self._slow() if callable(self._slow) else self._slow)
        except Exception as error:
            self._fail(error)
            return
        if work is not None:
            self._running = True
            if slow:
                self._dim()
            self._visitor.in_lane(lanes.SLOW if slow else lanes.QUICK, work, self._finish)

    def stop_if_overtaken(self, *_: Any) -> None:
        """Serve as the work's `progress`, and end it once the settings have moved on."""
        if self._wanted:
            raise CancelledError

    def _finish(self, future: Future[Result]) -> None:
        try:
            result = future.result()
            if self._problem:
                self._problem.show("")
            self._show(result)
        except Exception as error:
            if not self._wanted:
                self._fail(error)
        self._running = False
        self._catch_up()

    def _catch_up(self) -> None:
        if self._wanted:
            self.refresh()

    def _fail(self, error: Exception) -> None:
        self._dim()
        if self._problem:
            self._problem.show(explain(error), "bad")
        else:
            self._visitor.toast(explain(error))

    def _dim(self) -> None:
        for view in self._views:
            view.set_stale(True)


class JobBar(Part):
    """Runs one long job at a time in the worker pool, and shows its place, progress and Cancel."""

    def __init__(self, visitor: Visitor, title: str) -> None:
        super().__init__(Element("job", lambda _: self._cancel_by_hand(), title=title, stage=""))
        self._visitor = visitor
        self._job: Job | None = None
        self._on_end: Callable[[], object] | None = None

    @property
    def running(self) -> bool:
        """Whether a job is waiting or running."""
        return self._job is not None

    def start(
        self,
        work: Callable[..., Result],
        *arguments: Any,
        on_result: Callable[[Result], object],
        on_preview: Callable[[Any], object] | None = None,
        on_end: Callable[[], object] | None = None,
    ) -> None:
        """Queue `work(*arguments, progress=...)`, a top-level function, in place of any other.

        `on_end` is called however the job ends, unless code cancels or replaces it.
        """

        def follow(status: Status) -> None:
            if job is not self._job:
                return
            if status.finished:
                self._end(status)
            else:
                self._draw(status)
            if status.stage == "done":
                on_result(status.value)
            elif status.stage == "running" and status.value is not None and on_preview:
                on_preview(status.value)

        self.cancel()
        job = Job(
            functools.partial(work, *arguments),
            owner=id(self._visitor),
            notify=lambda status: self._visitor.later(lambda: follow(status)),
        )
        self._job, self._on_end = job, on_end
        self._visitor.jobs.add(job)
        self._draw(Status("running", message="Starting"))
        try:
            shared_pool().submit(job)
        except Exception as error:
            self._end(Status("failed", value=error))

    def cancel(self) -> None:
        """Stop the job, if there is one, and hide the bar."""
        if self._job is not None:
            shared_pool().cancel(self._job)
            self._visitor.jobs.discard(self._job)
        self._job = None
        self.view.update(stage="")

    def _cancel_by_hand(self) -> None:
        if self._job is not None:
            self._end(Status("cancelled"))

    def _end(self, status: Status) -> None:
        self.cancel()
        self._draw(status)
        if self._on_end:
            self._on_end()

    def _draw(self, status: Status) -> None:
        words = {
            "waiting": f"Waiting for a free worker: number {status.place} in the queue",
            "cancelled": "Cancelled.",
        }
        failed = status.stage == "failed"
        message = explain(status.value) if failed else words.get(status.stage, status.message)
        self.view.update(stage=status.stage, fraction=float(status.fraction), message=message)
