"""CSV that spreadsheets, pandas and our own reader open, and in which text stays text."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping
from itertools import repeat
from typing import Any

# A column, unlike a comment line, carries the format past every reader without an option.
FORMAT_COLUMN = "psrdash_format"

# Spreadsheets run text that starts with one of =+-@, and readers skip a line that starts with #.
_NEEDS_GUARD = re.compile(r"['\s]*[=+\-@#＝＋－＠]")


def to_csv(columns: Mapping[str, Iterable[Any]], kind: str, version: int = 1) -> bytes:
    """Return equally long columns as a CSV file, with an empty cell for what is not finite."""
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow([*map(_guarded, columns), FORMAT_COLUMN])
    rows = zip(*(map(_cell, _plain(values)) for values in columns.values()), strict=True)
    writer.writerows(map(tuple.__add__, rows, repeat((f"{kind}/{version}",))))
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
