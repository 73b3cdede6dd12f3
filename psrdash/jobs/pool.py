"""A bounded queue of long jobs, shared fairly among visitors, and the processes that run them."""

import logging
import math
import multiprocessing
import os
import signal
import threading
from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cache
from multiprocessing.connection import Connection
from typing import Any, Literal

from psrdash.errors import PsrdashError, UnavailableError
from psrdash.jobs.executors import usable_cores
from psrdash.progress import Progress

MAX_WAITING_JOBS = 40
MAX_JOBS_PER_VISITOR = 4
MAX_WORKERS = 4
_IDLE_S = 60.0  # an idle worker then exits, to give its memory back
_POLL_S = 0.1
_PATIENCE_POLLS = 15  # a cancelled job that has not stopped by then is killed
_NICENESS = 10  # a tenth of a busy core: sliders come first, and yet a fit ends
_CANCEL = "cancel"
_servers = 1


@dataclass(frozen=True)
class Status:
    """Where a job stands. `value` is a preview while it runs, then its result or its error."""

    stage: Literal["waiting", "running", "done", "failed", "cancelled"]
    place: int = 0
    fraction: float = 0.0
    message: str = ""
    value: Any = None

    @property
    def finished(self) -> bool:
        """Whether this is the job's last status."""
        return self.stage not in {"waiting", "running"}


@dataclass(eq=False)
class Job:
    """Work that takes `progress`, whose it is, and whom to tell, from any thread, how it goes."""

    work: Callable[..., Any]
    owner: Hashable
    notify: Callable[[Status], None]
    cancelled: bool = False


class CancelledError(Exception):
    """The job was stopped before it finished."""


class Worker:
    """A low-priority process that starts when first needed, and reports on its job over a pipe."""

    def __init__(self) -> None:
        self._process: Any = None

    def run(
        self, work: Callable[..., Any], progress: Progress, cancelled: Callable[[], bool]
    ) -> Any:
        """Return `work(progress=...)` as computed in the process, or raise what it raised."""
        try:
            self._start()
            self._pipe.send(work)
            return self._await_result(progress, cancelled)
        except (EOFError, OSError) as error:
            self.stop()
            raise UnavailableError(
                "The process that ran this job stopped, perhaps for lack of memory. "
                "Nothing else is lost: start the job again."
            ) from error

    def stop(self) -> None:
        """End the process and give its memory back."""
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            process.join()

    def _start(self) -> None:
        if self._process is not None and self._process.is_alive():
            return
        # Forking a server that has threads can deadlock, and macOS and Windows cannot fork.
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        process = context.Process(target=_serve_jobs, args=(far_end,), daemon=True)
        process.start()
        far_end.close()
        self._process = process
        if hasattr(os, "setpriority"):
            os.setpriority(os.PRIO_PROCESS, process.pid or 0, max(_NICENESS, os.nice(0)))

    def _await_result(self, progress: Progress, cancelled: Callable[[], bool]) -> Any:
        polls_since_cancel = 0
        while polls_since_cancel < _PATIENCE_POLLS:
            if cancelled():
                if polls_since_cancel == 0:
                    self._pipe.send(_CANCEL)
                polls_since_cancel += 1
            if not self._pipe.poll(_POLL_S):
                continue
            kind, content = self._pipe.recv()
            if kind == "result":
                return content
            if kind == "error":
                raise content
            progress(*content)
        self.stop()
        raise CancelledError


class Pool:
    """Runs jobs in worker processes. Nobody's second job passes somebody else's first."""

    def __init__(self, workers: int, max_waiting: int = MAX_WAITING_JOBS) -> None:
        self._max_waiting = max_waiting
        self._waiting: list[Job] = []
        self._running: list[Job] = []
        self._changed = threading.Condition()
        self._closed = False
        self._workers = [Worker() for _ in range(workers)]
        self._idle = list(self._workers)
        for worker in self._workers:
            threading.Thread(target=self._drive, args=(worker,), daemon=True).start()

    def submit(self, job: Job) -> None:
        """Queue a job, or say at once that there is no room."""
        with self._changed:
            live = [other for other in self._waiting + self._running if not other.cancelled]
            if sum(other.owner == job.owner for other in live) >= MAX_JOBS_PER_VISITOR:
                raise UnavailableError(
                    f"You already have {MAX_JOBS_PER_VISITOR} jobs under way. "
                    "Wait for one to finish, or cancel one."
                )
            if len(self._waiting) >= self._max_waiting:
                raise UnavailableError(
                    f"The server's queue is full ({self._max_waiting} jobs are waiting). "
                    "Try again in a minute."
                )
            self._waiting.append(job)
            self._announce_places()

    def cancel(self, job: Job) -> None:
        """Take a job out of the queue, or stop it."""
        with self._changed:
            job.cancelled = True
            if job in self._waiting:
                self._waiting.remove(job)
                job.notify(Status("cancelled"))
                self._announce_places()

    def close(self) -> None:
        """End every worker."""
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        for worker in self._workers:
            worker.stop()

    def _fair_order(self) -> list[Job]:
        jobs_ahead = Counter(job.owner for job in self._running)
        rounds = {}
        for job in self._waiting:
            rounds[job] = jobs_ahead[job.owner]
            jobs_ahead[job.owner] += 1
        return sorted(self._waiting, key=rounds.__getitem__)

    def _announce_places(self) -> None:
        for place, job in enumerate(self._fair_order()[len(self._idle) :], start=1):
            job.notify(Status("waiting", place=place))
        self._changed.notify_all()

    def _next_job(self, worker: Worker) -> Job | None:
        # The worker that was busy last goes first: it has its imports and its data loaded.
        def my_turn() -> bool:
            return self._closed or (bool(self._waiting) and self._idle[-1] is worker)

        with self._changed:
            while not self._changed.wait_for(my_turn, _IDLE_S):
                worker.stop()
            if self._closed:
                return None
            job = self._fair_order()[0]
            self._waiting.remove(job)
            self._running.append(job)
            self._idle.remove(worker)
            self._announce_places()
            return job

    def _drive(self, worker: Worker) -> None:
        while job := self._next_job(worker):
            outcome = _run(job, worker)
            with self._changed:
                self._running.remove(job)
                self._idle.append(worker)
            job.notify(outcome)
            del job, outcome  # or an idle thread would keep a departed visitor alive


def _run(job: Job, worker: Worker) -> Status:
    def progress(fraction: float, message: str = "", preview: object = None) -> None:
        job.notify(Status("running", fraction=fraction, message=message, value=preview))

    progress(0.0, "Starting")
    try:
        return Status("done", value=worker.run(job.work, progress, lambda: job.cancelled))
    except CancelledError:
        return Status("cancelled")
    except Exception as error:
        return Status("failed", value=error)


@cache
def shared_pool() -> Pool:
    """Return this process's pool: a worker for each of its cores, up to the limit."""
    return Pool(min(math.ceil(usable_cores() / _servers), MAX_WORKERS))


def share_cores(servers: int) -> None:
    """Leave this process its share of the cores, as one of so many that serve."""
    global _servers
    _servers = servers


def follow_parent() -> None:
    """Leave Ctrl-C to the process that started this one, and end when that ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _serve_jobs(pipe: Connection) -> None:
    follow_parent()

    def progress(fraction: float, message: str = "", preview: object = None) -> None:
        if pipe.poll():
            raise CancelledError
        pipe.send(("progress", (fraction, message, preview)))

    while True:
        try:
            work = pipe.recv()
        except EOFError:
            return
        if work == _CANCEL:
            continue
        try:
            pipe.send(("result", work(progress=progress)))
        except (PsrdashError, CancelledError) as error:
            pipe.send(("error", error))
        except Exception as error:
            logging.getLogger(__name__).exception("A job failed")
            pipe.send(("error", RuntimeError(repr(error))))  # the original may not unpickle


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
