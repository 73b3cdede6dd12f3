"""One visitor's whole dashboard: its frame and buttons, and the page that its URL names."""

from collections.abc import Collection, Mapping
from concurrent.futures import Future
from contextlib import nullcontext
from functools import cache, partial
from importlib import resources
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode

import jinja2
import panel as pn

from psrdash.jobs import lanes
from psrdash.plots.chart.palette import Colour
from psrdash.ui.kit.files import Reception
from psrdash.ui.kit.layout import Views
from psrdash.ui.kit.settings import Settings
from psrdash.ui.kit.text import address
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.pages import LANDING_PAGE, PAGES, page_module
from psrdash.ui.private_calls import end_with_connection, mend_write_queue
from psrdash.ui.workspace.archive import pack, unpack
from psrdash.ui.workspace.joining import Joined
from psrdash.values.limits import MAX_UPLOAD_BYTES
from psrdash.values.specs import quoted
from psrdash.version import __version__

_MAX_PROBLEMS_SHOWN = 5
_PLACES = {"tab", "step", "figure"}  # settings that only say where on a page one is


class Navigation:
    """Opens the page that a link names, and writes every later change back to the URL."""

    def __init__(self, visitor: Visitor) -> None:
        self._visitor = visitor
        self._opened: set[str] = set()
        self._as_linked: dict[str, dict[str, str]] = {}  # the choices that the last click made
        self.pages = Views({page: partial(self._build, page) for page in PAGES})
        visitor.page = LANDING_PAGE
        visitor.appearance.on_change(self._mirror)

    def follow_link(self, link: str, *, restore_defaults: bool = False) -> None:
        """Open a link's page under its settings. A link with none finds the page as it was left."""
        query = dict(parse_qsl(link.removeprefix("?"), keep_blank_values=True))
        page, problems = query.pop("page", LANDING_PAGE).casefold(), []
        if page not in PAGES:
            problems.append(f"There is no page {quoted(page)}. The pages are {', '.join(PAGES)}.")
            page, query = LANDING_PAGE, {}
        appearance = self._visitor.appearance
        if looks := {name: query.pop(name) for name in appearance.declared() if name in query}:
            problems += appearance.restore(looks, looks)
        self._visitor.open_page(page)  # first, since restoring a tab builds it
        if query or restore_defaults:
            problems += self._restore(page, query)
        self.pages.open(page)
        self._mirror()
        for problem in problems[:_MAX_PROBLEMS_SHOWN]:
            self._visitor.toast(problem, "warning")

    def click(self, link: str) -> None:
        """Follow one of our own links, and lose none of the visitor's choices without a word.

        A link to a tab keeps them all. Any other replaces its page's own, and says so; those that
        the page borrows from another, such as the survey, stay.
        """
        query = dict(parse_qsl(link.removeprefix("?"), keep_blank_values=True))
        page = query.pop("page", LANDING_PAGE)
        if page not in PAGES:
            self.follow_link(link)
            return
        before = self._choices(page)
        if query.keys() <= _PLACES:
            self.follow_link(address(page, **self._query(page) | query))
            return
        own = page_module(page).SETTINGS.declared()
        borrowed = {name: text for name, text in before.items() if name not in own}
        chosen = before.items() - (borrowed | query).items() - self._as_linked.get(page, {}).items()
        words = f"The link replaced your settings on {PAGES[page]}."
        with self._visitor.undoable(words, _PLACES) if chosen else nullcontext():
            self.follow_link(address(page, **borrowed | query))
        self._as_linked[page] = self._choices(page)

    def reset(self) -> None:
        """Put the open page's settings back to their defaults."""
        with self._visitor.undoable(f"Reset the settings of {PAGES[self._visitor.page]}."):
            self._restore(self._visitor.page, {})

    def links(self) -> list[str]:
        """Return the links that restore every page that was opened, the open one last."""
        last = self._visitor.page
        return [self._link(page) for page in [*sorted(self._opened - {last}), last]]

    def restore_links(self, links: list[str]) -> None:
        """Restore what `links` returned."""
        for link in links[-len(PAGES) :]:
            self.follow_link(link, restore_defaults=True)

    def _build(self, page: str) -> Any:
        view = page_module(page).build(self._visitor)
        self._opened.add(page)
        for settings, names in self._settings_of(page):
            settings.on_change(self._mirror, names)
        return view

    def _settings_of(self, page: str) -> list[tuple[Settings, Collection[str]]]:
        own = page_module(page).SETTINGS
        sources = {**own.borrowed, own: own.declared()}
        return [(self._visitor.settings(cls), names) for cls, names in sources.items() if names]

    def _restore(self, page: str, query: dict[str, str]) -> list[str]:
        sources = self._settings_of(page)
        problems = [text for settings, names in sources for text in settings.restore(query, names)]
        unknown = [name for name in query if not any(name in names for _, names in sources)]
        return problems + [
            f"The link's {quoted(name)} is no setting of this page, and was ignored."
            for name in unknown
        ]

    def _choices(self, page: str) -> dict[str, str]:
        return {name: text for name, text in self._query(page).items() if name not in _PLACES}

    def _link(self, page: str, **more: str) -> str:
        return address(page, **self._query(page), **more)

    def _query(self, page: str) -> dict[str, str]:
        query: dict[str, str] = {}
        for settings, names in self._settings_of(page):
            query |= settings.to_query(names)
        return query

    def _mirror(self) -> None:
        appearance = self._visitor.appearance
        self._visitor.window.update(
            page=self._visitor.page,
            link=self._link(self._visitor.page, **appearance.to_query()),
            theme=appearance.theme,
            present=appearance.present,
        )


_SCRIPTS = ("element", "text", "controls", "table", "files", "caption", "shell")


class Header:
    """Answers the buttons at the top of every page, and the browser's Back and Forward."""

    def __init__(self, visitor: Visitor, navigation: Navigation) -> None:
        self._visitor, self._navigation = visitor, navigation
        self._reception = Reception(MAX_UPLOAD_BYTES)
        visitor.window.on_message = self._answer
        visitor.window.update(limit=MAX_UPLOAD_BYTES)
        visitor.workspace.follow(None, self._describe_workspace)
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
            case {"action": "save"}:
                self._save()
            case {"offset": int()}:
                if file := self._reception.add(message):
                    self._load(*file)

    def _describe_workspace(self) -> None:
        files = self._visitor.workspace
        self._visitor.window.update(sections=list(files.sections), unsaved=files.unsaved)

    def _describe_history(self) -> None:
        history = self._visitor.history
        words = {way: history.next_words(way) for way in ("undo", "redo")}
        self._visitor.window.update(step=history.latest, **words)

    def _save(self) -> None:
        sections, links = self._visitor.workspace.sections, self._navigation.links()

        def send(packing: Future[bytes]) -> None:
            self._visitor.window.download("psrdash-workspace.zip", packing.result())
            self._visitor.workspace.mark_saved(sections)

        self._visitor.in_lane(lanes.SLOW, lambda: pack(sections, links), send)

    def _load(self, name: str, content: bytes) -> None:
        def adopt(joining: Future[Joined]) -> None:
            joined, was_empty = joining.result(), not self._visitor.workspace.sections
            words, before = (
                " ".join([f"Loaded {name}.", *joined.notes]),
                self._visitor.history.latest,
            )
            with self._visitor.undoable(words, _PLACES):
                self._visitor.workspace.update(joined.sections)
                self._navigation.restore_links(joined.links)
            if was_empty:
                self._visitor.workspace.mark_saved(self._visitor.workspace.sections)
            if self._visitor.history.latest == before:
                self._visitor.toast(f"Loaded {name}. You had all of it already.", "good")

        self._visitor.take_in(lambda: unpack(content, name), adopt)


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
    pn.state.onload(visitor.loaded)
    if context := pn.state.curdoc and pn.state.curdoc.session_context:
        end_with_connection(context)
        pn.state.on_session_destroyed(lambda _: visitor.leave())

    template, variables = _frame()
    frame = pn.Template(template)
    frame.add_panel("page", navigation.pages.view)
    frame.add_panel("shell", visitor.window)
    for name, value in {**variables, "appearance": visitor.appearance.look}.items():
        frame.add_variable(name, value)
    return frame
