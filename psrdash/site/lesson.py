"""The lesson, from the manual's page; and the page that says how to start the live app."""

import re
from collections.abc import Collection
from pathlib import Path

from markupsafe import Markup

import psrdash
from psrdash.site.parts import box, prose
from psrdash.site.views import Page, View
from psrdash.ui.kit.text import folded, markdown

LIVE_APP = "http://localhost:5006/"
_LINK_TO_THE_APP = re.compile(
    rf'<a href="{re.escape(LIVE_APP)}(\?page=(\w+)[^"]*)">(.*?)</a>', re.S
)
_HOW_TO_START = f"""
# This needs the live app

This site holds views that were computed beforehand. Your own binary, survey, pulsars and fits are
computed as you ask, by psrdash on your own machine. It needs Python 3.11 or later.

1. Get psrdash's source, from whoever gave you this site.
2. In its folder, run `make run`. Where it is already installed, run `psrdash serve`.
3. <a data-live href="{LIVE_APP}">Open this view there</a>, at `{LIVE_APP}`.

Without it, you can [take the tour](?page=learn), and see [the pulsars](?page=pulsars),
[the fits](?page=population) and [the paper's figures](?page=figures).
"""


def lesson_page(pages: Collection[str]) -> Page:
    """Return the lesson with its answers folded away, and its links led into the site's `pages`."""

    def relink(found: re.Match[str]) -> str:
        query, page, words = found.groups()
        remark = "" if page in pages else " (needs the live app)"
        # In a tab of its own, a view starts from its defaults, and the exercise stays in sight.
        return f'<a data-beside="{query}" target="psrdash-view">{words}</a>{remark}'

    exercises, answers = (
        Markup(_LINK_TO_THE_APP.sub(relink, str(markdown(part))))
        for part in _lesson().split("## Answers")
    )
    return _article(exercises + folded("Show the answers", answers))


def app_page() -> Page:
    """Return the page that stands in for those that the site lacks."""
    return _article(markdown(_HOW_TO_START))


def _article(html: Markup) -> Page:
    return Page({"text": View(box("card article", prose(html)))})


def _lesson() -> str:
    """Read the wheel's copy of the page, or else the checkout's."""
    package = Path(psrdash.__file__).parent
    docs = package / "docs" if (package / "docs").is_dir() else package.parent / "docs"
    return (docs / "lesson.md").read_text("utf-8")
