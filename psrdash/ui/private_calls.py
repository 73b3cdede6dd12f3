"""Every call into the private parts of Panel and Bokeh.

Each has a test in `tests/ui/test_private_calls.py` that fails once its reason has gone. Elsewhere
there is only `_esm`, the name under which Panel's guide has a component keep its script.
"""

from functools import cache
from typing import Any

from panel.custom import JSComponent
from panel.io import document


@cache
def mend_write_queue() -> None:
    """Mend a race in Panel 1.9 that strands the last redraw of a page on a busy server.

    A task that has written its messages clears the page's "writing" mark, even if more were queued
    meanwhile. The task for those then finds no mark, and leaves them unsent.
    """
    dispatch = document._dispatch_msgs

    async def dispatch_all(doc: Any) -> None:
        if doc in document._WRITE_MSGS:
            document._WRITE_BLOCK[doc] = True
        await dispatch(doc)

    document._dispatch_msgs = dispatch_all


def end_with_connection(context: Any) -> None:
    """End a session as soon as its connection closes, without waiting for it to come back."""
    context.session.request_expiration()


class MessagingComponent(JSComponent):
    """A component that sends messages."""

    def send(self, message: str) -> None:
        """Send a message to the browser. Panel's public `on_msg` has no counterpart."""
        self._send_msg(message)
