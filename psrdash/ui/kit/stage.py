"""The one Panel component of a page, which keeps the browser's elements in step with ours."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

from psrdash.ui.kit.element import Element, explain, json_object
from psrdash.ui.private_calls import MessagingComponent


class Stage(MessagingComponent):
    """Sends the browser (`assets/stage.js`) what has changed in a tree, and hands on its messages.

    Nothing is sent until the browser says hello, as it does again after a lost connection. It is
    then sent everything, so no change can fall into a gap.
    """

    _esm: ClassVar[str] = "export const render = (view) => window.psrdash.mount(view)"

    def __init__(self, root: Element) -> None:
        super().__init__(margin=0, sizing_mode="stretch_width")
        self._root = root
        self._sent: dict[int, dict[str, str]] | None = None
        self._failures: list[str] = []
        self.on_msg(self._receive)

    @contextmanager
    def one_redraw(self, answering: int | None = None) -> Iterator[None]:
        """Send the block's changes in one message, with what to say of any error in it."""
        try:
            yield
        except Exception as error:
            self._failures.append(explain(error))
        if self._sent is not None:
            self._send_changes(self._sent, answering)

    def _receive(self, event: Any) -> None:
        match event.data:
            case {"hello": True}:
                with self.one_redraw():
                    self._sent = {}
            case {"to": int(number), "message": message}:
                with self.one_redraw(number):
                    element = next((e for e in self._root.walk() if e.number == number), None)
                    if element and element.on_message:
                        element.on_message(message)

    def _send_changes(self, sent: dict[int, dict[str, str]], answering: int | None) -> None:
        changes, messages, now = [], [], {}
        for element in self._root.walk():
            host = json.dumps([element.number, element.kind, element.inline, element.visible])
            state = now[element.number] = {"host": host, **element.encoded}
            before = sent.get(element.number, {})
            if changed := {name: text for name, text in state.items() if before.get(name) != text}:
                changes.append(json_object({**changed, "host": host}))
            messages += [(element.number, message) for message in element.outgoing]
            element.outgoing.clear()
        patch = {
            "gone": list(sent.keys() - now.keys()),
            "messages": messages,
            "failures": self._failures,
            "answering": answering,
        }
        self._sent, self._failures = now, []
        if changes or any(patch.values()):
            encoded = {name: json.dumps(value) for name, value in patch.items()}
            self.send(json_object({"changes": f"[{', '.join(changes)}]", **encoded}))
