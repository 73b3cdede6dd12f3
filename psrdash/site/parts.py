"""Parts that fill a view's slots, as the content that the live kit's scripts draw; and layouts."""

import base64
import json
from typing import Any

import numpy as np
from markupsafe import Markup

from psrdash.io.files import safe_file_name
from psrdash.plots.chart.drawing import caption, drawing
from psrdash.plots.chart.model import Chart, ChartGrid
from psrdash.plots.chart.tabulation import chart_csv
from psrdash.ui.kit.table import TableView
from psrdash.ui.kit.text import Prose, Tone

Part = dict[str, Any]
_LEADING_BITS = np.uint64(0xFFFF_FFFF_F000_0000)  # a float's sign, its exponent, and 24 more


def text(words: str, tone: Tone = "plain", *, verdict: bool = False) -> Part:
    """Return a block of text."""
    return {"kind": "text", **json.loads(Prose(words, tone, verdict=verdict).view.content)}


def chart(figure: Chart | ChartGrid, height: int | str) -> Part:
    """Return a figure with its caption, its CSV file, and what a picture of it says it rests on."""
    return {
        "kind": "chart",
        "caption": caption(figure),
        "canvas": _coarsened(drawing(figure)) | {"height": height},
        "stem": safe_file_name(figure.title, ""),
        "csv": chart_csv(figure).decode(),
        "basis": [f"{name}: {words.removesuffix('.')}." for name, words in figure.basis.items()],
    }


def _coarsened(drawn: dict[str, Any]) -> dict[str, Any]:
    """Zero the bits beyond a drawn number's seventh digit, so that they pack into no room."""
    for layer in (layer for each in drawn["numbers"] for layer in each["layers"]):
        for name, column in layer["columns"].items():
            if isinstance(column, str):
                bits = np.frombuffer(base64.b64decode(column), "<u8") & _LEADING_BITS
                layer["columns"][name] = base64.b64encode(bits.tobytes()).decode()
    return drawn


def table(label: str, content: Any, *, height_rem: float = 60, links: Any = None) -> Part:
    """Return a table of columns and rows. With `links` by key, it sorts and its rows are links."""
    view = TableView(label, sortable=bool(links), max_height_rem=height_rem)
    view.show(*content)
    return {"kind": "table", **json.loads(view.view.content), "picks": bool(links), "links": links}


def download(words: str, file_name: str, content: bytes) -> Part:
    """Return a button that saves a text file."""
    return {"kind": "download", "label": f"↓ {words}", "name": file_name, "text": content.decode()}


def slot(name: str, arrangement: str = "stack", min_width_rem: float = 22) -> Markup:
    """Return the place for a list of parts: a "stack", a "row" or a "grid"."""
    return Markup('<div data-slot="{}" class="{}" style="--least: {}rem"></div>').format(
        name, arrangement, min_width_rem
    )


def box(arrangement: str, *items: str, min_width_rem: float = 22) -> Markup:
    """Return items as a "stack", a "grid", a "card", or a "sidebar" and what it stands beside."""
    return Markup('<div class="{}" style="--least: {}rem">{}</div>').format(
        arrangement, min_width_rem, Markup().join(items)
    )


def prose(words: str, tone: Tone = "plain") -> Markup:
    """Return text that no control changes."""
    return Markup('<div class="text {}">{}</div>').format(tone, words)


def needs_the_app(what: str) -> Markup:
    """Return the remark that something is left to the live app, with the way to it."""
    remark = Markup('{} in <a href="?page=app">the live app</a>.').format(what)
    return prose(remark, "muted")


CONTROLS = Markup("<div data-controls></div>")
