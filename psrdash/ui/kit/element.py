"""What a page is made of: a tree of light elements, which scripts in `assets/` draw as HTML.

A page has dozens of parts, and thirty visitors may open it at once. As Panel components they would
take the event loop half a second for each visitor, so one `Stage` carries them all.
"""

import base64
import itertools
import json
import logging
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from psrdash.errors import PsrdashError

_UNEXPECTED = (
    "Something went wrong inside psrdash. Your settings are kept, and the server's log has the "
    "details."
)
_NUMBERS = itertools.count(1)


def explain(error: BaseException) -> str:
    """Return what to tell a visitor about an error. One that we did not foresee is logged."""
    if isinstance(error, PsrdashError):
        return str(error)
    logging.getLogger("psrdash").error("Unexpected error", exc_info=error)
    return _UNEXPECTED


class Element:
    """Something that the script of the same `kind` draws from JSON, and that sends messages back.

    The browser sends one message at a time, and only the latest of those that pile up meanwhile.

    Attributes:
        encoded: the JSON of each item of the content.
        outgoing: the messages that the browser has yet to be sent.
    """

    def __init__(
        self,
        kind: str,
        on_message: Callable[[Any], object] | None = None,
        *,
        inline: bool = False,
        **content: Any,
    ) -> None:
        self.number, self.kind, self.inline = next(_NUMBERS), kind, inline
        self.on_message = on_message
        self.visible = True
        self.encoded: dict[str, str] = {}
        self.outgoing: list[dict[str, str]] = []
        self.update(**content)

    @property
    def content(self) -> str:
        """All that is drawn, as JSON."""
        return json_object(self.encoded)

    def update(self, **content: Any) -> None:
        """Change some of what is drawn."""
        self.encoded |= {name: json.dumps(value) for name, value in content.items()}

    def send(self, message: dict[str, str]) -> None:
        """Send the script a message with the next redraw."""
        self.outgoing.append(message)

    def download(self, file_name: str, content: bytes) -> None:
        """Have the browser save a file."""
        self.send({"download": file_name, "base64": base64.b64encode(content).decode()})

    def walk(self) -> Iterator["Element"]:
        """Yield this element and all within it, each before those that it holds."""
        yield self


class Part:
    """Base of the kit's parts: a Python face for an element, to be placed in a layout."""

    def __init__(self, view: Any) -> None:
        self.view = view

    def set_visible(self, visible: bool) -> None:
        """Show or hide this part."""
        self.view.visible = visible


class Box(Element):
    """Elements or parts in a column, unless a style sheet for the box's `:host` says otherwise."""

    def __init__(self, items: Iterable[Any], css: str = "") -> None:
        super().__init__("box", css=css)
        self.objects = list(items)

    @property
    def objects(self) -> list[Any]:
        """The elements within. Assign a list to change them."""
        return list(self._objects)

    @objects.setter
    def objects(self, items: Iterable[Any]) -> None:
        self._objects = [element_of(item) for item in items]
        self.update(children=[each.number for each in self._objects])

    def add_css(self, css: str) -> None:
        """Add rules to the style sheet."""
        self.update(css=f"{json.loads(self.encoded['css'])} {css}")

    def walk(self) -> Iterator[Element]:
        yield self
        for each in self._objects:
            yield from each.walk()


def element_of(item: Element | Part) -> Element:
    """Return an element, or the one that shows a part."""
    return element_of(item.view) if isinstance(item, Part) else item


def json_object(encoded: dict[str, str]) -> str:
    """Return the JSON of an object whose values are JSON already."""
    return "{" + ", ".join(f'"{name}": {text}' for name, text in encoded.items()) + "}"
