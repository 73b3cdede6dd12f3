"""Words on a page. A plain string is always shown as text; only `Markup` is trusted as HTML."""

from collections.abc import Iterable, Mapping
from typing import Literal
from urllib.parse import urlencode

from markdown_it import MarkdownIt
from markupsafe import Markup, escape

from psrdash.ui.kit.element import Element, Part
from psrdash.ui.kit.settings import as_text

Tone = Literal["plain", "muted", "lead", "note", "good", "warning", "bad"]
_MARKDOWN = MarkdownIt("commonmark", {"html": True}).enable("table")


class Prose(Part):
    """A block of text, hidden while it is empty.

    The last four tones draw a box with a sign; a `verdict` is a large one, which screen readers
    announce. `lines` reserves height, so that what follows does not jump as the words change.
    """

    def __init__(
        self, text: str = "", tone: Tone = "plain", *, verdict: bool = False, lines: int = 0
    ) -> None:
        super().__init__(Element("text", verdict=verdict, lines=lines))
        self.show(text, tone)

    def show(self, text: str, tone: Tone | None = None) -> None:
        """Replace the words, and maybe the tone."""
        self.view.update(html=str(escape(text)), stale=False, **({"tone": tone} if tone else {}))

    def set_stale(self, stale: bool) -> None:
        """Dim the words while they belong to earlier settings."""
        self.view.update(stale=stale)


def markdown(template: str, **values: object) -> Markup:
    """Return our own Markdown as HTML, then fill its `{fields}`. Values are escaped, not parsed."""
    html = Markup(_MARKDOWN.render(template))
    return html.format(**values) if values else html


def heading(title: str, introduction: str = "", level: int = 1) -> Prose:
    """Return a heading, and a line under it that says what follows."""
    line = Markup('<p class="introduction">{}</p>').format(introduction) if introduction else ""
    return Prose(Markup("<h{0}>{1}</h{0}>{2}").format(level, title, line))


def term(word: str, meaning: str) -> Markup:
    """Return a word that shows its one-line meaning under the pointer, a finger or the keyboard."""
    return Markup('<dfn tabindex="0" data-tip="{1}" aria-description="{1}">{0}</dfn>').format(
        word, meaning
    )


def address(page: str, **settings: object) -> str:
    """Return the relative URL of a page under some settings."""
    query = {"page": page} | {name: as_text(value) for name, value in settings.items()}
    return "?" + urlencode(query, safe=",:")


def link(words: str, url: str, *, button: bool = False) -> Markup:
    """Return a link. One to an `address` opens without a reload, so the workspace stays."""
    return Markup('<a href="{}" class="{}">{}</a>').format(url, "button" if button else "", words)


def bullets(items: Iterable[str]) -> Markup:
    """Return a list of the items that are not empty, or nothing when there are none."""
    lines = Markup().join(Markup("<li>{}</li>").format(item) for item in items if item)
    return Markup("<ul>{}</ul>").format(lines) if lines else lines


def figures(*tiles: tuple[str, str, str]) -> Markup:
    """Return a row of headline figures, each from its label, its value and a small remark."""
    tile = Markup("<div><dt>{}</dt><dd>{}</dd><dd class='remark'>{}</dd></div>")
    return Markup("<dl class='figures'>{}</dl>").format(
        Markup().join(tile.format(*words) for words in tiles)
    )


def unbroken(words: str) -> str:
    """Return words that stay on one line."""
    return words.replace(" ", "\N{NO-BREAK SPACE}")


def code(source: str) -> Markup:
    """Return a block of code."""
    return Markup('<pre tabindex="0"><code>{}</code></pre>').format(source)


def folded(summary: str, content: str, *, opened: bool = False) -> Markup:
    """Return content that stays folded away until it is wanted, unless it starts `opened`."""
    state = " open" if opened else ""
    return Markup("<details{}><summary>{}</summary>{}</details>").format(state, summary, content)


def fine_print(gist: str, sections: Mapping[str, Iterable[str]]) -> Markup:
    """Return one line that opens to what a result rests on: remarks, under their headings.

    The line names the headings that have remarks, then gives as much of `gist` as fits.
    """
    lists = {title: listed for title, items in sections.items() if (listed := bullets(items))}
    if not lists:
        return Markup()
    content = Markup().join(Markup("<h3>{}</h3>{}").format(*pair) for pair in lists.items())
    line = Markup("<summary><b>{}</b> {}</summary>").format(" · ".join(lists), gist)
    return Markup('<details class="fine-print">{}{}</details>').format(line, content)
