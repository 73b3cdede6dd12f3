"""A table that sorts, and whose rows can be chosen by pointer or keyboard."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from markupsafe import Markup, escape

from psrdash.ui.kit.element import Element, Part

MAX_ROWS_SHOWN = 2500

# A cell is text, or text with the number by which it sorts. `Markup` is drawn as HTML.
Cell = str | tuple[str, float | None]


class TableView(Part):
    """Rows by key, under column titles. A title may be a `term`.

    `on_pick(key)` makes rows clickable, `on_check(keys)` gives each a tick box, and `on_press(key)`
    hears of a row's `button_cell`. Beyond `max_height_rem`, or the page's width, it scrolls.
    """

    def __init__(
        self,
        label: str,
        *,
        sortable: bool = True,
        max_height_rem: float = 28,
        on_pick: Callable[[str], object] | None = None,
        on_check: Callable[[list[str]], object] | None = None,
        on_press: Callable[[str], object] | None = None,
    ) -> None:
        def receive(message: Mapping[str, Any]) -> None:
            if on_pick and "pick" in message:
                on_pick(str(message["pick"]))
            elif on_press and "press" in message:
                on_press(str(message["press"]))
            elif on_check:
                self.set_checked([str(key) for key in message["check"]])
                on_check([str(key) for key in message["check"]])

        uses: dict[str, Any] = {"sorts": sortable, "picks": bool(on_pick), "checks": bool(on_check)}
        super().__init__(Element("table", receive, label=label, height=max_height_rem, **uses))
        self.show([], [])

    def show(
        self, columns: Sequence[str], rows: Mapping[str, Sequence[Cell]] | Sequence[Sequence[Cell]]
    ) -> None:
        """Replace the content. Rows that come without keys are numbered from 0."""
        keyed = list(rows.items() if isinstance(rows, Mapping) else enumerate(rows))
        self.view.update(
            columns=[str(escape(title)) for title in columns],
            rows=[(str(key), [_cell(c) for c in cells]) for key, cells in keyed[:MAX_ROWS_SHOWN]],
            total=len(keyed),
            stale=False,
        )

    def set_picked(self, key: str | None) -> None:
        """Highlight a row."""
        self.view.update(picked=key)

    def set_checked(self, keys: Collection[str]) -> None:
        """Tick these rows, and no others."""
        self.view.update(checked=list(keys))

    def set_stale(self, stale: bool) -> None:
        """Dim the table while it belongs to earlier settings."""
        self.view.update(stale=stale)


def button_cell(label: str, what: str) -> Markup:
    """Return a cell with a button, which a screen reader tells from the others by `what`."""
    return Markup('<button aria-label="{0}: {1}">{0}</button>').format(label, what)


def _cell(cell: Cell) -> list[Any]:
    if not isinstance(cell, tuple):
        return [str(escape(cell))]
    text, number = cell
    known = number is not None and math.isfinite(number)
    return [str(escape(text)), float(number or 0) if known else None]
