"""One process of the server: Bokeh's application, on connections that its caller supplies."""

import asyncio
import gc
import logging
import socket
import threading
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from bokeh.application.handlers import Handler
from bokeh.server.tornado import BokehTornado
from panel.io.application import build_applications
from panel.io.server import get_static_routes
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop
from tornado.websocket import WebSocketClosedError

from psrdash.ui.dashboard import dashboard
from psrdash.ui.server.site import Site, origin_patterns
from psrdash.ui.warming import warm_up_aside

_UNUSED_SESSION_MS = 120_000  # how long a browser may take to connect, or to come back
_TOKEN_LIFE_S = 7 * 86_400  # a page reconnects with the token that it was opened with
_SESSION_CHECK_MS = 2_000  # how soon a visitor who has left is noticed


class _Signature(Handler):
    """Adds to the token that a page is given, and that its websocket brings back."""

    def __init__(self, payload: dict[str, Any]) -> None:
        super().__init__()
        self._payload = payload

    def modify_document(self, doc: Any) -> None:
        pass

    def process_request(self, request: Any) -> dict[str, Any]:
        return self._payload


def serve(site: Site, catalog_path: Path | None, listeners: Sequence[socket.socket]) -> None:
    """Answer every visitor in this process, until it is interrupted."""

    async def run() -> None:
        start(site, catalog_path, partial(print, flush=True)).add_sockets(listeners)
        await asyncio.Event().wait()

    asyncio.run(run())


def start(
    site: Site, catalog_path: Path | None, say: Callable[[str], object], **token: Any
) -> HTTPServer:
    """Start the application on the running loop, and warm it while it already answers."""
    # BokehJS describes a part in full with its first message, which does no harm.
    warnings.filterwarnings("ignore", "reference already known")
    logging.getLogger("bokeh.server.views.ws").addFilter(_advise_our_flag)
    asyncio.get_running_loop().set_exception_handler(_log_unless_departed)
    pages = build_applications(lambda: dashboard(catalog_path), title="psrdash", location=False)
    pages["/"].add(_Signature(token))
    application = BokehTornado(
        pages,
        prefix=site.prefix,
        extra_websocket_origins=origin_patterns(site),
        extra_patterns=get_static_routes({}),
        use_index=False,
        session_token_expiration=_TOKEN_LIFE_S,
        unused_session_lifetime_milliseconds=_UNUSED_SESSION_MS,
        check_unused_sessions_milliseconds=_SESSION_CHECK_MS,
    )
    application.initialize(IOLoop.current())
    application.start()

    def warm() -> None:
        warm_up_aside(catalog_path, say)
        gc.freeze()  # Bokeh collects garbage after each visit, and need not search the libraries

    threading.Thread(target=warm, daemon=True).start()
    return HTTPServer(application)


def _log_unless_departed(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    """Log an error, unless it only says that a tab was closed in the middle of a redraw."""
    if not isinstance(context.get("exception"), WebSocketClosedError):
        loop.default_exception_handler(context)


def _advise_our_flag(record: logging.LogRecord) -> bool:
    """Reword Bokeh's refusal of a page, which names a flag of its own command."""
    if "--allow-websocket-origin" in str(record.msg) and isinstance(record.args, tuple):
        record.msg = "Refused a page at %s. If it is yours, add: --allow-origin %s"
        record.args = record.args[:2]
    return True
