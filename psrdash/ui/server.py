"""Serve the dashboard: open the port, then warm the kernels, until Ctrl-C."""

import asyncio
import errno
import gc
import logging
import re
import socket
import threading
import warnings
import webbrowser
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import panel as pn
from tornado.websocket import WebSocketClosedError

from psrdash.errors import InputError, UnavailableError
from psrdash.ui.dashboard import dashboard
from psrdash.ui.pages import warm_up
from psrdash.ui.private_calls import allow_origins, tune_listeners
from psrdash.values.specs import quoted

_UNUSED_SESSION_MS = 120_000  # how long a browser may take to connect, or to come back
_TOKEN_LIFE_S = 7 * 86_400  # a page reconnects with the token that it was opened with
_SESSION_CHECK_MS = 2_000  # how soon a visitor who has left is noticed
_EVERY_INTERFACE = {"0.0.0.0", "::", ""}
_THIS_MACHINE = ("localhost:*", "127.0.0.1:*", "[::1]:*")  # a tunnel may end on any port


@dataclass(frozen=True)
class Site:
    """Where the dashboard is served, and from which other host names it may be opened."""

    address: str = "127.0.0.1"
    port: int = 5006
    prefix: str = ""
    origins: Sequence[str] = ()


def serve(site: Site, catalog_path: Path | None = None, *, open_browser: bool = False) -> None:
    """Run the server until the process is interrupted."""
    # BokehJS describes a part in full with its first message, which does no harm.
    warnings.filterwarnings("ignore", "reference already known")
    logging.getLogger("bokeh.server.views.ws").addFilter(_advise_our_flag)
    loop = asyncio.new_event_loop()
    loop.set_exception_handler(_log_unless_departed)
    loop.run_until_complete(_start(site, catalog_path, open_browser))
    loop.run_forever()  # Panel stops it on Ctrl-C


async def _start(site: Site, catalog_path: Path | None, open_browser: bool) -> None:
    origins = origin_patterns(site)
    server = _listen(site, catalog_path)
    allow_origins(server, origins)
    server.start()
    tune_listeners(server)
    host = "localhost" if site.address in _EVERY_INTERFACE | {"127.0.0.1"} else site.address
    url = f"http://{f'[{host}]' if ':' in host else host}:{server.port}{server.prefix}/"
    print(f"psrdash is at {url} (Ctrl-C stops it).", flush=True)
    print(
        "Warming the kernels; the very first start compiles them, for a minute or two.", flush=True
    )

    def warm() -> None:
        for problem in warm_up(catalog_path):
            print(problem, flush=True)
        gc.freeze()  # Bokeh collects garbage after each visit, and need not search the libraries
        print("Ready.", flush=True)

    threading.Thread(target=warm, daemon=True).start()
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()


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


def _listen(site: Site, catalog_path: Path | None) -> Any:
    try:
        return pn.io.server.get_server(
            {"/": lambda: dashboard(catalog_path)},
            title="psrdash",
            address=site.address,
            port=site.port,
            prefix=site.prefix,
            location=False,
            use_index=False,
            session_token_expiration=_TOKEN_LIFE_S,
            unused_session_lifetime_milliseconds=_UNUSED_SESSION_MS,
            check_unused_sessions_milliseconds=_SESSION_CHECK_MS,
        )
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise UnavailableError(
                f"Port {site.port} is in use, perhaps by another psrdash. "
                f"Stop that, or choose another port: psrdash serve --port {site.port + 1}"
            ) from error
        raise UnavailableError(
            f"Cannot listen on {site.address}, port {site.port}: {error.strerror}. "
            "Give an address of this machine and a port above 1023."
        ) from error


def origin_patterns(site: Site) -> list[str]:
    """Return the hosts whose pages may connect: the server's own names, and any that were given."""
    if site.address in _EVERY_INTERFACE and not site.origins:
        return ["*"]  # a class reaches a laptop under names that it cannot know
    hosts = {socket.gethostname().lower(), site.address} - _EVERY_INTERFACE
    own = (f"[{host}]:{site.port}" if ":" in host else f"{host}:{site.port}" for host in hosts)
    return [*_THIS_MACHINE, *own, *map(_origin_pattern, site.origins)]


def _origin_pattern(origin: str) -> str:
    """Return a host, or the host of a URL, as Bokeh compares it with a page's."""
    if origin == "*":
        return origin
    try:
        url = urlsplit(origin if "://" in origin else f"//{origin}")
        host, port = url.hostname or "", url.port
    except ValueError:
        host, port = "", None
    if not re.fullmatch(r"[\w.*:-]+", host):
        raise InputError(
            f"--allow-origin {quoted(origin)} is not a host. Give it as it stands in the visitors' "
            "address bar, such as class.example.org or https://class.example.org:8443."
        )
    # Browsers leave out the ports of HTTP and HTTPS, and Bokeh then takes either for 80.
    return f"{f'[{host}]' if ':' in host else host}:{80 if port in (None, 443) else port}"
