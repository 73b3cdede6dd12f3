"""Where the dashboard is served: its port, its URL, and the hosts whose pages may connect."""

import errno
import re
import socket
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import urlsplit

from tornado.netutil import bind_sockets

from psrdash.errors import InputError, UnavailableError
from psrdash.values.specs import quoted

_EVERY_INTERFACE = {"0.0.0.0", "::", ""}
_THIS_MACHINE = ("localhost:*", "127.0.0.1:*", "[::1]:*")  # a tunnel may end on any port


@dataclass(frozen=True)
class Site:
    """Where the dashboard is served, and from which other host names it may be opened."""

    address: str = "127.0.0.1"
    port: int = 5006
    prefix: str = ""
    origins: Sequence[str] = ()

    def __post_init__(self) -> None:
        origin_patterns(self)  # a wrong one is refused before the port opens

    @property
    def url(self) -> str:
        """What to open on this machine."""
        host = "localhost" if self.address in _EVERY_INTERFACE | {"127.0.0.1"} else self.address
        return f"http://{_with_port(host, self.port)}/{self.prefix.strip('/')}".rstrip("/") + "/"


def listen(site: Site) -> list[socket.socket]:
    """Open the port. Visitors queue there until something accepts them."""
    try:
        # Beyond Tornado's usual 128, a crowd would time out.
        listeners = bind_sockets(site.port, site.address, backlog=socket.SOMAXCONN)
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
    for listener in listeners:
        # A redraw is several frames, and Nagle's algorithm would hold each back for 40 ms.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listeners


def origin_patterns(site: Site) -> list[str]:
    """Return the hosts whose pages may connect: the server's own names, and any that were given."""
    if site.address in _EVERY_INTERFACE and not site.origins:
        return ["*"]  # a class reaches a laptop under names that it cannot know
    hosts = {socket.gethostname().lower(), site.address} - _EVERY_INTERFACE
    own = (_with_port(host, site.port) for host in hosts)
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
    return _with_port(host, 80 if port is None or port == 443 else port)


def _with_port(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
