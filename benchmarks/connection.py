"""A visitor without a browser: a real Bokeh websocket that says what the page's script says."""

import asyncio
import json
import re
import time
from collections.abc import Callable, Iterator
from typing import Any

from bokeh.core.serialization import Serializer
from bokeh.protocol import Protocol
from bokeh.protocol.receiver import Receiver
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

PATIENCE_S = 600.0
_PATIENT = {"connect_timeout": PATIENCE_S, "request_timeout": PATIENCE_S}


class Connection:
    """One visit. `parts` holds the kind and the content of each part of the page."""

    def __init__(self) -> None:
        self.parts: dict[int, dict[str, Any]] = {}
        self._stage = ""
        self._failures: list[str] = []
        self._changed = asyncio.Event()
        self._closed = False

    async def open(self, url: str, link: str = "") -> "Connection":
        """Fetch the page, connect, and wait until its charts have been sent."""
        page = await AsyncHTTPClient(max_clients=1000).fetch(url + link, **_PATIENT)
        token = re.findall(r'"token":"([^"]+)"', page.body.decode())[0]
        request = HTTPRequest(url.replace("http", "ws", 1) + "ws", **_PATIENT)
        self._socket = await websocket_connect(request, subprotocols=["bokeh", token])
        self._socket.protocol.set_nodelay(True)
        self._listener = asyncio.create_task(self._listen())
        await self._changed.wait()  # the server speaks first
        await self._write("PULL-DOC-REQ", {})
        await self.until(lambda: bool(self._stage))
        await self._send_event("document_ready", [])
        await self._post({"hello": True})
        await self.until(lambda: bool(self.parts) and not self.find("shell").get("busy"))
        return self

    async def follow(self, link: str) -> None:
        """Follow a link within the app, and wait until the page has been sent."""
        shell = self.find("shell")
        await self.tell(shell, {"link": link, "history": False})
        await self.until(lambda: f"page={shell['page']}" in link and not shell.get("busy"))

    def errors(self) -> list[str]:
        """Return the messages and the failed jobs that the visitor has been shown."""
        notices = [text for _, text, tone in self.find("shell").get("notices", []) if tone == "bad"]
        failed = [part["message"] for part in self.parts.values() if part.get("stage") == "failed"]
        return self._failures + notices + failed

    async def close(self) -> None:
        """Leave, as by closing the tab."""
        await self.tell(self.find("shell"), {"action": "leave"})
        self._socket.close()
        await self._listener

    def find(self, kind: str, holding: str = "") -> dict[str, Any]:
        """Return the newest part of a kind whose content holds some words."""
        found = [p for p in self.parts.values() if p["kind"] == kind and holding in json.dumps(p)]
        return found[-1]

    async def tell(self, part: dict[str, Any], message: Any) -> None:
        """Send a part the message that its script would."""
        await self._post({"to": part["number"], "message": message})

    async def slide(self, name: str, value: float, chart_title: str) -> float:
        """Move a slider, and return the seconds until that chart's new numbers have arrived."""
        chart = self.find("caption", chart_title)
        version, start = chart["version"], time.perf_counter()
        await self.tell(self.find("controls", f'"{name}"'), {"name": name, "value": value})
        await self.until(lambda: chart["version"] > version)
        return time.perf_counter() - start

    async def until(self, condition: Callable[[], bool]) -> None:
        """Wait for the page to reach a state."""
        async with asyncio.timeout(PATIENCE_S):
            while not condition():
                if self._closed:
                    raise ConnectionError("The server closed the connection.")
                self._changed.clear()
                await self._changed.wait()

    async def _post(self, message: dict[str, Any]) -> None:
        entries = [["model", {"id": self._stage}], ["data", Serializer().encode(message)]]
        await self._send_event("data_event", entries)

    async def _send_event(self, name: str, entries: list[Any]) -> None:
        data = {"type": "event", "name": name, "values": {"type": "map", "entries": entries}}
        event = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": data}
        await self._write("PATCH-DOC", {"events": [event]})

    async def _write(self, message_type: str, content: dict[str, Any]) -> None:
        header = {"msgid": str(time.monotonic_ns()), "msgtype": message_type}
        frames = (header, {}, content)
        await asyncio.gather(*[self._socket.write_message(json.dumps(frame)) for frame in frames])

    async def _listen(self) -> None:
        receiver = Receiver(Protocol())
        while (frame := await self._socket.read_message()) is not None:
            if message := await receiver.consume(frame):
                self._apply(message.content)
                self._changed.set()
        self._closed = True
        self._changed.set()

    def _apply(self, content: dict[str, Any]) -> None:
        for node in _dictionaries(content):
            if node.get("name", "").endswith("ReactiveESM") and "attributes" in node:
                self._stage = node["id"]
            elif node.get("type") == "map" and "data" in (entries := dict(node.get("entries", []))):
                self._patch(json.loads(entries["data"]))

    def _patch(self, patch: dict[str, Any]) -> None:
        self._failures += patch["failures"]
        for number in patch["gone"]:
            del self.parts[number]
        for change in patch["changes"]:
            number, kind, *_ = change["host"]
            self.parts.setdefault(number, {"number": number, "kind": kind}).update(change)


def _dictionaries(node: Any) -> Iterator[dict[str, Any]]:
    if isinstance(node, dict):
        yield node
    for child in node.values() if isinstance(node, dict) else node:
        if isinstance(child, dict | list):
            yield from _dictionaries(child)
