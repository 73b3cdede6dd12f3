"""Where a catalog's chunks run: on this machine's cores, or on a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

from psrdash.errors import UnavailableError
from psrdash.values.specs import quoted

_CONNECT_TIMEOUT_S = 20


@dataclass(frozen=True)
class Workers:
    """How to hand out a call, and how many calls can run at this moment."""

    submit: Callable[..., Future]
    count: Callable[[], int]


def usable_cores() -> int:
    """Return the number of cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    """Yield processes that end at once when the block does, or when this process is killed."""
    context = multiprocessing.get_context("spawn")
    lifeline, held_end = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(count, context, initializer=_follow, initargs=(lifeline,))

    def submit(*call: Any) -> Future:
        with _interrupts_held():  # a worker inherits this, so Ctrl-C cannot break its start
            return pool.submit(*call)

    try:
        yield Workers(submit, lambda: count)
    finally:
        held_end.close()
        pool.shutdown()
        lifeline.close()


def _follow(lifeline: Connection) -> None:
    def exit_when_cut() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=exit_when_cut, daemon=True).start()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    if not hasattr(signal, "pthread_sigmask"):  # Windows
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def dask_workers(address: str) -> Iterator[Workers]:
    """Yield the workers of a Dask scheduler, which itself reruns the work of any that dies."""
    try:
        from distributed import Client  # an optional extra
    except ImportError as error:
        raise UnavailableError(
            "--scheduler needs Dask. Install it with: pip install distributed"
        ) from error
    try:
        client = Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UnavailableError(
            f"No Dask scheduler answers at {quoted(address, 100)}. Start one with `dask "
            "scheduler`, and give the address that it prints, such as tcp://127.0.0.1:8786."
        ) from error
    with _silenced(logging.getLogger("distributed.client")), client:
        yield Workers(client.get_executor(pure=False).submit, lambda: _threads(client))


@contextmanager
def _silenced(logger: logging.Logger) -> Iterator[None]:
    """Keep Dask's traceback about a lost scheduler from burying our own message."""
    logger.disabled, before = True, logger.disabled
    try:
        yield
    finally:
        logger.disabled = before


def _threads(client: Any) -> int:
    try:
        return sum(client.nthreads().values())
    except (OSError, RuntimeError, AttributeError) as error:  # the last once the client has closed
        raise UnavailableError(
            "The Dask scheduler no longer answers. Finished chunks are kept: start it again, "
            "and run the same command to go on."
        ) from error
