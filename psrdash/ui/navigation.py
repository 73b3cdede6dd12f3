"""From links to pages and their settings, and back."""

from collections.abc import Collection
from contextlib import nullcontext
from functools import partial
from typing import Any
from urllib.parse import parse_qsl

from psrdash.ui.kit.layout import Views
from psrdash.ui.kit.settings import Settings
from psrdash.ui.kit.text import address
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.pages import LANDING_PAGE, PAGES, page_module
from psrdash.ui.warming import compiling
from psrdash.values.specs import quoted

_MAX_PROBLEMS_SHOWN = 5
_COMPILING = (
    "This is the first start, and psrdash is still compiling its kernels. "
    "A chart that needs one can take half a minute, this once."
)
PLACES = {"tab", "step", "figure"}  # settings that only say where on a page one is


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
        query = _query_of(link)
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
        query = _query_of(link)
        page = query.pop("page", LANDING_PAGE)
        if page not in PAGES:
            self.follow_link(link)
            return
        before = self._choices(page)
        if query.keys() <= PLACES:
            self.follow_link(address(page, **self._query(page) | query))
            return
        own = page_module(page).SETTINGS.declared()
        borrowed = {name: text for name, text in before.items() if name not in own}
        chosen = before.items() - (borrowed | query).items() - self._as_linked.get(page, {}).items()
        words = f"The link replaced your settings on {PAGES[page]}."
        with self._visitor.undoable(words, PLACES) if chosen else nullcontext():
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

    def recall(self, links: list[str]) -> None:
        """Put back how the other pages were left before a reload. The open page's link wins."""
        in_use = {
            (each, name) for each, names in self._settings_of(self._visitor.page) for name in names
        }
        for link in links[-len(PAGES) :]:
            query = _query_of(link)
            if (page := query.pop("page", "")) not in PAGES:
                continue
            self._opened.add(page)
            for settings, names in self._settings_of(page):
                if others := [name for name in names if (settings, name) not in in_use]:
                    settings.restore(query, others)

    def _build(self, page: str) -> Any:
        if compiling.is_set() and page != LANDING_PAGE:
            self._visitor.toast(_COMPILING, "note")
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
        return {name: text for name, text in self._query(page).items() if name not in PLACES}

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


def _query_of(link: str) -> dict[str, str]:
    return dict(parse_qsl(link.removeprefix("?"), keep_blank_values=True))
