"""The URL and the settings, each kept in step with the other."""

from collections.abc import Collection
from functools import partial
from typing import Any
from urllib.parse import parse_qsl

from psrdash.ui.kit.layout import Views
from psrdash.ui.kit.settings import Settings
from psrdash.ui.kit.text import address
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.pages import LANDING_PAGE, PAGES, page_module
from psrdash.values.specs import quoted

_MAX_PROBLEMS_SHOWN = 5


class Navigation:
    """Opens the page that a link names, and writes every later change back to the URL."""

    def __init__(self, visitor: Visitor) -> None:
        self._visitor = visitor
        self._opened: set[str] = set()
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

    def reset(self) -> None:
        """Put the open page's settings back to their defaults."""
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

    def _link(self, page: str, **more: str) -> str:
        query: dict[str, str] = {}
        for settings, names in self._settings_of(page):
            query |= settings.to_query(names)
        return address(page, **query, **more)

    def _mirror(self) -> None:
        appearance = self._visitor.appearance
        self._visitor.window.update(
            page=self._visitor.page,
            link=self._link(self._visitor.page, **appearance.to_query()),
            theme=appearance.theme,
            present=appearance.present,
        )
