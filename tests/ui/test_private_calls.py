"""Why each private call is needed. When a test of a reason fails, delete the call and its tests."""

import asyncio
import inspect
import socket
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import pytest
from bokeh.application import Application
from bokeh.document import Document
from bokeh.server.contexts import ApplicationContext
from bokeh.server.util import check_allowlist, create_hosts_allowlist
from bokeh.server.views.ws import WSHandler
from panel.custom import JSComponent
from panel.io import document
from panel.io.server import get_server
from tornado.netutil import bind_sockets

from psrdash.ui import private_calls

PANELS_DISPATCH = document._dispatch_msgs


def run(coroutine):
    with ThreadPoolExecutor() as thread:  # Playwright may own this thread's event loop
        return thread.submit(asyncio.run, coroutine).result()


def test_panel_strands_a_redraw_that_is_queued_while_another_is_written(monkeypatch):
    async def two_redraws():
        page, connection, sent, written = Document(), Mock(), [], asyncio.Future()
        connection.protocol.create = lambda kind, events: events[0]
        monkeypatch.setattr(
            document, "dispatch_django", lambda _, msg: sent.append(msg) or [written]
        )
        document.schedule_write_events(page, [connection], ["first"])
        await asyncio.sleep(0)
        written.set_result(None)
        document.schedule_write_events(page, [connection], ["second"])
        for _ in range(5):
            await asyncio.sleep(0)
        return sent

    monkeypatch.setattr(document, "_dispatch_msgs", PANELS_DISPATCH)
    assert run(two_redraws()) == ["first"]
    private_calls.mend_write_queue.__wrapped__()
    assert run(two_redraws()) == ["first", "second"]


def test_bokeh_leaves_nagles_algorithm_on():
    async def no_delay_before_and_after():
        server = get_server({"/": lambda: ""}, address="127.0.0.1", port=0)
        (listener,) = server._http._sockets.values()
        before = listener.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
        private_calls.tune_listeners(server)
        after = listener.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
        server.unlisten()
        return bool(before), bool(after)

    assert run(no_delay_before_and_after()) == (False, True)
    assert "nodelay" not in inspect.getsource(WSHandler).lower()


def test_bokeh_matches_any_port_of_a_host_but_refuses_to_be_told_so():
    assert check_allowlist("localhost:8000", ["localhost:*"])
    with pytest.raises(ValueError, match="Invalid port"):
        create_hosts_allowlist(["localhost:*"], 5006)


def test_tornado_lets_fewer_wait_than_a_crowd_of_300():
    assert inspect.signature(bind_sockets).parameters["backlog"].default < 300


@pytest.mark.parametrize(("ended", "sessions_left"), [(False, 1), (True, 0)])
def test_bokeh_waits_as_long_for_a_visitor_who_left_as_for_one_to_come(ended, sessions_left):
    async def visit():
        application, browser = ApplicationContext(Application()), Mock()
        session = await application.create_session_if_needed("visitor")
        session.subscribe(browser)
        if ended:
            private_calls.end_with_connection(session.document.session_context)
        session.unsubscribe(browser)
        await application._cleanup_sessions(120_000)
        return len(application.sessions)

    assert run(visit()) == sessions_left


def test_panel_has_no_public_way_to_send_a_message():
    assert [name for name in dir(JSComponent) if name.startswith("send")] == []
