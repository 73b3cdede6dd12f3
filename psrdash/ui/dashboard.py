"""One visitor's whole dashboard: its frame and buttons, and the page that its URL names."""

import secrets
from collections.abc import Mapping
from concurrent.futures import Future
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import jinja2
import panel as pn

from psrdash.jobs import lanes
from psrdash.plots.chart.palette import Colour
from psrdash.ui.kit.files import Reception
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.navigation import PLACES, Navigation
from psrdash.ui.pages import PAGES
from psrdash.ui.private_calls import end_with_connection, mend_write_queue
from psrdash.ui.workspace import added_pulsars, kept_fits, pins
from psrdash.ui.workspace.archive import pack, unpack
from psrdash.ui.workspace.browser_copy import BrowserCopy
from psrdash.ui.workspace.joining import Joined
from psrdash.values.limits import MAX_UPLOAD_BYTES
from psrdash.version import __version__

_SCRIPTS = (
    "element",
    "text",
    "controls",
    "table",
    "files",
    "search",
    "caption",
    "plot",
    "chart",
    "shell",
    "connection",
    "copy",
    "animation",
    "stage",
)
# The sections that each page draws on and its link does not hold. It holds a par file's values.
_UNLINKED = {
    "binary": ("observing epochs", "table of binaries", pins.SECTION),
    "selection": ("own population", kept_fits.SECTION),
    "pulsars": (added_pulsars.SECTION,),
    "population": (added_pulsars.SECTION, kept_fits.SECTION),
}


class Header:
    """Answers the buttons at the top of every page, and the browser's Back and Forward."""

    def __init__(self, visitor: Visitor, navigation: Navigation) -> None:
        self._visitor, self._navigation = visitor, navigation
        self._reception = Reception(MAX_UPLOAD_BYTES)
        visitor.window.on_message = self._answer
        visitor.window.update(limit=MAX_UPLOAD_BYTES, visit=secrets.token_hex(8))
        visitor.workspace.follow(None, self._describe_workspace)
        visitor.on_page_change.append(self._describe_workspace)
        visitor.history.follow(self._describe_history)

    def _answer(self, message: Mapping[str, Any]) -> None:
        match message:
            case {"link": str(link), "history": True}:
                self._navigation.follow_link(link, restore_defaults=True)
            case {"link": str(link)}:
                self._navigation.click(link)
            case {"appearance": dict(values)}:
                self._visitor.appearance.restore(values)
            case {"action": "reset"}:
                self._navigation.reset()
            case {"action": "undo" | "redo" as way}:
                self._visitor.history.go(way)
            case {"left": list(links)}:
                self._navigation.recall([str(link) for link in links])
            case {"action": "leave"} if document := pn.state.curdoc:
                end_with_connection(document.session_context)
            case {"action": "clear"}:
                self._clear()
            case {"action": "save"}:
                self._save()
            case {"offset": int()}:
                if file := self._reception.add(message):
                    self._load(*file)

    def _describe_workspace(self) -> None:
        files = self._visitor.workspace
        unlinked = [name for name in _UNLINKED.get(self._visitor.page, ()) if files.files(name)]
        self._visitor.window.update(
            sections=list(files.sections), unlinked=unlinked, unsaved=files.unsaved
        )

    def _describe_history(self) -> None:
        history = self._visitor.history
        words = {way: history.next_words(way) for way in ("undo", "redo")}
        self._visitor.window.update(step=history.latest, **words)

    def _clear(self) -> None:
        workspace = self._visitor.workspace
        if not workspace.sections:
            self._visitor.toast("None of your work is stored in this browser.", "good")
        with self._visitor.undoable("Cleared your work from this page and this browser."):
            workspace.update({section: {} for section in workspace.sections})

    def _save(self) -> None:
        sections, links = self._visitor.workspace.sections, self._navigation.links()

        def send(packing: Future[bytes]) -> None:
            self._visitor.window.download("psrdash-workspace.zip", packing.result())
            self._visitor.workspace.mark_saved(sections)

        self._visitor.in_lane(lanes.SLOW, lambda: pack(sections, links), send)

    def _load(self, name: str, content: bytes) -> None:
        visitor = self._visitor

        def adopt(joining: Future[Joined]) -> None:
            joined, workspace = joining.result(), visitor.workspace
            was_empty, latest = not workspace.sections, visitor.history.latest
            with visitor.undoable(" ".join([f"Loaded {name}.", *joined.notes]), PLACES):
                workspace.update(joined.sections)
                self._navigation.restore_links(joined.links)
            if was_empty:
                workspace.mark_saved(workspace.sections)
            if visitor.history.latest == latest:
                visitor.toast(f"Loaded {name}. You had all of it already.", "good")

        visitor.take_in(lambda: unpack(content, name), adopt)


def _asset(name: str) -> str:
    return (resources.files("psrdash.ui") / "assets" / name).read_text(encoding="utf-8")


@cache
def _frame() -> tuple[jinja2.Template, dict[str, Any]]:
    """Return the page's HTML template, and the variables that are the same for everyone."""
    variables = {
        "page_css": _asset("page.css"),
        "kit_css": _asset("kit.css"),
        "script": "\n".join(_asset(f"{name}.js") for name in _SCRIPTS),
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
    if (document := pn.state.curdoc) and document.session_context:
        # The frame reconnects by itself: Bokeh gives up after five tries, and has its own notices.
        document.config.update(
            reconnect_session=False, notify_connection_status=False, notifications=None
        )
        pn.state.on_session_destroyed(lambda _: visitor.leave())

    visitor.root.objects = [visitor.window, navigation.pages, BrowserCopy(visitor)]
    template, variables = _frame()
    frame = pn.Template(template)
    frame.add_panel("page", visitor.stage)
    for name, value in {**variables, "appearance": visitor.appearance.look}.items():
        frame.add_variable(name, value)
    return frame
