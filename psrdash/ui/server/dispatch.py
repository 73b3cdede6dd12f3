"""Several processes behind one port, with no proxy.

This process accepts each connection, looks at its first request without taking it, and hands the
socket itself to a serving process, so no later byte passes through here. A page's token names the
process that holds its state, and the page's websocket goes there, after a lost connection too.
"""

import asyncio
import itertools
import multiprocessing
import re
import socket
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

from bokeh.util.token import get_token_payload
from tornado.iostream import IOStream
from tornado.netutil import add_accept_handler

from psrdash.errors import UnavailableError
from psrdash.jobs import pool
from psrdash.ui.server.site import Site
from psrdash.ui.warming import READY

_LONGEST_HEAD_BYTES = 1 << 16  # as Tornado allows
_SILENT_S = 60.0  # browsers open connections that they may never use
_LONGEST_PAUSE_S = 0.05
_TOKEN = re.compile(rb"^sec-websocket-protocol: *bokeh, *(\S+)", re.IGNORECASE | re.MULTILINE)
_STARTED = "started"


class Dispatcher:
    """Keeps the serving processes running, and shares the visitors among them."""

    def __init__(self, site: Site, catalog_path: Path | None, processes: int) -> None:
        self._site, self._catalog_path, self._processes = site, catalog_path, processes
        self._answering: dict[int, Connection] = {}
        self._ready = [asyncio.Event() for _ in range(processes)]
        # Apart, or the files of each page would bring the turn round to the same process.
        self._page_turns, self._file_turns = itertools.count(), itertools.count()

    async def run(self, listeners: Sequence[socket.socket]) -> None:
        """Serve until cancelled."""
        try:
            async with asyncio.TaskGroup() as tasks:
                for number in range(self._processes):
                    tasks.create_task(self._keep_running(number))

                def admit(connection: socket.socket, _: object) -> None:
                    tasks.create_task(self._admit(connection))

                for listener in listeners:
                    add_accept_handler(listener, admit)
                for ready in self._ready:
                    await ready.wait()
                print(READY, flush=True)
        except* UnavailableError as failures:
            raise failures.exceptions[0] from None

    async def _keep_running(self, number: int) -> None:
        if number:
            await self._ready[0].wait()  # the first compiles the kernels for all
        context = multiprocessing.get_context("spawn")
        while True:
            pipe, far_end = context.Pipe()
            settings = (self._site, self._catalog_path, number, self._processes)
            process = context.Process(target=_serve, args=(far_end, *settings))
            process.start()
            far_end.close()
            try:
                await self._listen_to(number, pipe)
            finally:
                process.kill()
                process.join()
            if not self._answering.pop(number, None):
                raise UnavailableError(
                    f"Process {number + 1} of {self._processes} stopped as it started, perhaps for "
                    "lack of memory. Give a smaller --processes."
                )
            print(f"Process {number + 1} stopped. Starting it again.", flush=True)

    async def _listen_to(self, number: int, pipe: Connection) -> None:
        with suppress(EOFError, OSError):
            while True:
                while not pipe.poll():
                    await asyncio.sleep(_LONGEST_PAUSE_S)
                words = pipe.recv()
                if words == _STARTED:
                    self._answering[number] = pipe
                elif words == READY:
                    self._ready[number].set()
                elif number == 0:  # the others would say the same
                    print(words, flush=True)

    async def _admit(self, connection: socket.socket) -> None:
        with connection, suppress(OSError):  # the visitor left, or the process has just stopped
            head = await asyncio.wait_for(_request_head(connection), _SILENT_S)
            while not self._answering:
                await asyncio.sleep(_LONGEST_PAUSE_S)
            self._pipe_for(head).send(connection)

    def _pipe_for(self, head: bytes) -> Connection:
        with suppress(Exception):  # no token, a damaged one, or its process is starting anew
            return self._answering[get_token_payload(_TOKEN.findall(head)[0].decode())["process"]]
        turns = self._file_turns if b"/static/" in head.partition(b"\n")[0] else self._page_turns
        return list(self._answering.values())[next(turns) % len(self._answering)]


async def _request_head(connection: socket.socket) -> bytes:
    """Return the headers of the first request, and leave them unread."""
    connection.setblocking(False)
    pause_s = 0.001
    while True:
        with suppress(BlockingIOError):
            head = connection.recv(_LONGEST_HEAD_BYTES, socket.MSG_PEEK)
            if b"\r\n\r\n" in head or len(head) in (0, _LONGEST_HEAD_BYTES):
                return head
        # Unread bytes keep a socket readable, so there is no event to wait for.
        await asyncio.sleep(pause_s)
        pause_s = min(1.5 * pause_s, _LONGEST_PAUSE_S)


def _serve(
    pipe: Connection, site: Site, catalog_path: Path | None, number: int, processes: int
) -> None:
    pool.follow_parent()
    pool.share_cores(processes)
    from psrdash.ui.server.process import start  # the dispatcher does without Panel

    async def run() -> None:
        server = start(site, catalog_path, pipe.send, process=number)
        pipe.send(_STARTED)
        loop = asyncio.get_running_loop()

        def answer(connection: socket.socket) -> None:
            with suppress(OSError):  # the visitor has left already
                server.handle_stream(IOStream(connection), connection.getpeername())

        def receive() -> None:
            with suppress(EOFError):
                while True:
                    loop.call_soon_threadsafe(answer, pipe.recv())

        await asyncio.to_thread(receive)

    asyncio.run(run())
