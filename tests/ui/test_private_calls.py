"""Why each private call is needed. When a test of a reason fails, delete the call and its tests."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import pytest
from bokeh.application import Application
from bokeh.document import Document
from bokeh.server.contexts import ApplicationContext
from panel.custom import JSComponent
from panel.io import document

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
