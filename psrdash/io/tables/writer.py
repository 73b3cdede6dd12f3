"""CSV that spreadsheets, pandas and our own reader open, and in which text stays text."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping
from itertools import chain, repeat
from typing import Any

# Columns, unlike comment lines, get past every reader without an option.
ABOUT_COLUMN = "psrdash_about"
CAUTION_COLUMN = "psrdash_caution"
FORMAT_COLUMN = "psrdash_format"
OWN_COLUMNS = (ABOUT_COLUMN, CAUTION_COLUMN, FORMAT_COLUMN)

# Not empty, or `DataFrame.dropna` would drop every row but the first.
_DITTO = "see first row"

# Spreadsheets run text that starts with one of =+-@, and readers skip a line that starts with #.
_NEEDS_GUARD = re.compile(r"['\s]*[=+\-@#＝＋－＠]")


def to_csv(
    columns: Mapping[str, Iterable[Any]],
    kind: str,
    version: int = 1,
    *,
    about: Mapping[str, object] | None = None,
    caution: str = "",
) -> bytes:
    """Return equally long columns as a CSV file, with an empty cell for what is not finite.

    `about` is what the table shows and rests on, such as its survey, method and filters: it is
    written once, in the first row. `caution` is a short reason not to trust the numbers: it is
    written in every row, so that no row is copied without it.
    """
    facts = "; ".join(f"{name}: {fact}" for name, fact in (about or {}).items() if fact != "")
    stamps = {ABOUT_COLUMN: facts, CAUTION_COLUMN: caution, FORMAT_COLUMN: f"{kind}/{version}"}
    first = {name: _guarded(" ".join(text.split())) for name, text in stamps.items() if text}
    later = tuple(_DITTO if name == ABOUT_COLUMN else text for name, text in first.items())
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow([*map(_guarded, columns), *first])
    rows = zip(*(map(_cell, _plain(values)) for values in columns.values()), strict=True)
    writer.writerows(map(tuple.__add__, rows, chain([tuple(first.values())], repeat(later))))
    text = file.getvalue()
    # Excel reads UTF-8 only after a byte-order mark.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def unguarded(cell: str) -> str:
    """Return a cell's text without the apostrophe that `to_csv` put before it."""
    return cell[1:] if cell.startswith("'") and _NEEDS_GUARD.match(cell) else cell


def _guarded(text: str) -> str:
    return f"'{text}" if _NEEDS_GUARD.match(text) else text


def _plain(values: Any) -> Iterable[Any]:
    return values.tolist() if hasattr(values, "tolist") else values


def _cell(value: Any) -> Any:
    value = _plain(value)
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int) else _guarded(str(value))
