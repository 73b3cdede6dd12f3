"""Which pages the server lets connect."""

from unittest.mock import Mock

import pytest
from bokeh.server.util import check_allowlist
from bokeh.server.views import ws

from psrdash.errors import InputError
from psrdash.ui.server import process
from psrdash.ui.server.site import Site, origin_patterns


@pytest.mark.parametrize(
    ("given", "page", "is_allowed"),
    [
        ("https://Class.example.org/psrdash/", "class.example.org", True),
        ("class.example.org:443", "class.example.org", True),
        ("http://class.example.org:8080", "class.example.org:8080", True),
        ("http://class.example.org:8080", "class.example.org", False),
        ("class.example.org", "other.example.org", False),
        ("class.example.org", "localhost:8123", True),
        ("class.example.org", "[::1]:8123", True),
        ("class.example.org", "localhost.example.org:5006", False),
    ],
)
def test_an_origin_is_a_host_or_a_url_and_a_tunnel_needs_none(given, page, is_allowed):
    patterns = origin_patterns(Site(origins=[given]))
    assert check_allowlist(page, patterns) == is_allowed


@pytest.mark.parametrize("given", ["", "https://", "host:port", "host:99999", "a b", "[::"])
def test_an_origin_that_is_no_host_is_named(given):
    with pytest.raises(InputError, match="is not a host"):
        Site(origins=[given])


def test_a_refusal_advises_our_own_flag(caplog, monkeypatch):
    monkeypatch.setattr(ws.log, "filters", [process._advise_our_flag])
    monkeypatch.setattr(ws.log, "handlers", [caplog.handler])
    handler = Mock(**{"application.websocket_origins": {"localhost:*"}})
    assert not ws.WSHandler.check_origin(handler, "https://class.example.org")
    assert caplog.messages[0].endswith("add: --allow-origin class.example.org")
