"""The bridge to the browser: one light Panel component behind every part of the kit.

A page has dozens of controls, and thirty visitors may open it at once. An `Element` is a single
Bokeh model that draws native HTML (see `assets/`), however many controls it holds.
"""

import base64
import json
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

import panel as pn
import param

from psrdash.errors import PsrdashError
from psrdash.ui.private_calls import LightComponent

_UNEXPECTED = (
    "Something went wrong inside psrdash. Your settings are kept, and the server's log has the "
    "details."
)


def explain(error: BaseException) -> str:
    """Return what to tell a visitor about an error. One that we did not foresee is logged."""
    if isinstance(error, PsrdashError):
        return str(error)
    logging.getLogger("psrdash").error("Unexpected error", exc_info=error)
    return _UNEXPECTED


@contextmanager
def one_redraw(tell: Callable[[str], None]) -> Iterator[None]:
    """Send the block's changes to the browser in one message, and any error to `tell`."""
    with pn.io.hold():
        try:
            yield
        except Exception as error:
            tell(explain(error))


class Element(LightComponent):
    """Something that the script of the same `kind` draws from JSON, and that sends messages back.

    The browser sends one message at a time, and only the latest of those that pile up meanwhile.
    """

    kind = param.String()
    content = param.String("{}")
    received = param.Integer()

    _esm: ClassVar[str] = "export const render = (view) => window.psrdash.mount(view)"

    def __init__(
        self,
        kind: str,
        on_message: Callable[[Any], object] | None = None,
        *,
        inline: bool = False,
        **content: Any,
    ) -> None:
        self._content = content
        self.on_message = on_message
        sizing_mode = None if inline else "stretch_width"
        super().__init__(kind=kind, content=json.dumps(content), margin=0, sizing_mode=sizing_mode)
        self.on_msg(self._receive)

    def update(self, **content: Any) -> None:
        """Change some of what is drawn."""
        self._content.update(content)
        self.content = json.dumps(self._content)

    def toast(self, message: str, tone: str = "bad") -> None:
        """Show a message in a corner of the window. Only a "good" one goes by itself."""
        self.send({"toast": message, "tone": tone})

    def download(self, file_name: str, content: bytes) -> None:
        """Have the browser save a file."""
        self.send({"download": file_name, "base64": base64.b64encode(content).decode()})

    def _receive(self, event: Any) -> None:
        with one_redraw(self.toast):
            self.received += 1
            if self.on_message:
                self.on_message(event.data)


class Part:
    """Base of the kit's parts: a Python face for a Panel object, to be placed in a layout."""

    def __init__(self, view: Any) -> None:
        self.view = view

    def __panel__(self) -> Any:
        return self.view

    def set_visible(self, visible: bool) -> None:
        """Show or hide this part."""
        self.view.visible = visible
