"""One visitor's whole dashboard: the frame, its buttons, and the page inside it."""

from collections.abc import Mapping
from concurrent.futures import Future
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any, cast
from urllib.parse import urlencode

import jinja2
import panel as pn

from psrdash.jobs import lanes
from psrdash.plots.chart.palette import Colour
from psrdash.ui.kit.files import Reception
from psrdash.ui.kit.panel_queue import mend_write_queue
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.navigation import Navigation
from psrdash.ui.pages import PAGES
from psrdash.ui.workspace import archive as workspace
from psrdash.values.limits import MAX_UPLOAD_BYTES
from psrdash.version import __version__

_SCRIPTS = (
    "element.js",
    "text.js",
    "controls.js",
    "table.js",
    "files.js",
    "caption.js",
    "shell.js",
)


class Header:
    """Answers the buttons at the top of every page, and the browser's Back and Forward."""

    def __init__(self, visitor: Visitor, navigation: Navigation) -> None:
        self._visitor, self._navigation = visitor, navigation
        self._reception = Reception(MAX_UPLOAD_BYTES)
        visitor.window.on_message = self._answer
        visitor.window.update(limit=MAX_UPLOAD_BYTES)
        visitor.workspace.follow(None, self._describe_workspace)

    def _answer(self, message: Mapping[str, Any]) -> None:
        match message:
            case {"link": str(link), "history": bool(history)}:
                self._navigation.follow_link(link, restore_defaults=history)
            case {"appearance": dict(values)}:
                self._visitor.appearance.restore(values)
            case {"action": "reset"}:
                self._navigation.reset()
            case {"action": "save"}:
                self._save()
            case {"offset": int()}:
                if file := self._reception.add(message):
                    self._load(*file)

    def _describe_workspace(self) -> None:
        files = self._visitor.workspace
        self._visitor.window.update(shelves=list(files.shelves), unsaved=files.unsaved)

    def _save(self) -> None:
        shelves, links = self._visitor.workspace.shelves, self._navigation.links()

        def send(packing: Future[bytes]) -> None:
            self._visitor.window.download("psrdash-workspace.zip", packing.result())
            self._visitor.workspace.mark_saved(shelves)

        self._visitor.in_lane(lanes.SLOW, lambda: workspace.pack(shelves, links), send)

    def _load(self, name: str, content: bytes) -> None:
        def adopt(unpacking: Future[tuple[workspace.Shelves, list[str]]]) -> None:
            shelves, links = unpacking.result()
            self._visitor.workspace.merge(shelves)
            self._navigation.restore_links(links)
            self._visitor.toast(f"Loaded {name}.", "good")

        self._visitor.in_lane(lanes.SLOW, lambda: workspace.unpack(content, name), adopt)


def _asset(name: str) -> str:
    return (resources.files("psrdash.ui") / "assets" / name).read_text(encoding="utf-8")


@cache
def _frame() -> tuple[jinja2.Template, dict[str, Any]]:
    """Return the page's HTML template, and the variables that are the same for everyone."""
    variables = {
        "page_css": _asset("page.css"),
        "kit_css": _asset("kit.css"),
        "script": "\n".join(map(_asset, _SCRIPTS)),
        "colours": list(Colour),
        "pages": PAGES,
        "version": __version__,
    }
    return pn.io.resources.parse_template(_asset("frame.html")), variables


def dashboard(catalog_path: Path | None = None) -> pn.Template:
    """Build the dashboard for the visitor who is arriving, at the page that their URL names."""
    pn.extension()
    mend_write_queue()
    visitor = Visitor(catalog_path, touch="Mobi" in pn.state.headers.get("User-Agent", ""))
    navigation = Navigation(visitor)
    Header(visitor, navigation)
    query = {name: values[-1] for name, values in pn.state.session_args.items()}
    navigation.follow_link(
        urlencode({n: v for n, v in query.items() if not n.startswith("bokeh-")})
    )
    pn.state.onload(visitor.loaded)
    if context := cast(Any, pn.state.curdoc and pn.state.curdoc.session_context):
        # Once its browser has connected, a session ends as soon as that has gone.
        pn.state.onload(lambda: context.session.request_expiration())
        pn.state.on_session_destroyed(lambda _: visitor.leave())

    template, variables = _frame()
    frame = pn.Template(template)
    frame.add_panel("page", navigation.pages.view)
    frame.add_panel("shell", visitor.window)
    for name, value in {**variables, "appearance": visitor.appearance.look}.items():
        frame.add_variable(name, value)
    return frame
