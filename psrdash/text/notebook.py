"""A result as a notebook shows it: its sentence, its notes, and its table or its numbers."""

import dataclasses
from html import escape
from numbers import Real
from typing import Any

from psrdash.values.units import unit_of_name

_ROWS_SHOWN = 30


def as_html(result: Any) -> str:
    """Return a result as HTML, in which a user's text stays text."""
    sentences = [getattr(result, "sentence", ""), *getattr(result, "notes", ())]
    paragraphs = "".join(f"<p>{escape(str(text))}</p>" for text in sentences if text)
    body = _table(result) if hasattr(result, "to_table") else _numbers(result)
    return f"<div><b>{type(result).__name__}</b>{paragraphs}{body}</div>"


def _table(result: Any) -> str:
    table = result.to_table()
    for column in table.itercols():
        if column.dtype.kind == "f":
            column.info.format = ".7g"
    return "\n".join(table.pformat(max_lines=_ROWS_SHOWN, max_width=-1, html=True))


def _numbers(result: Any) -> str:
    fields = dataclasses.fields(result) if dataclasses.is_dataclass(result) else ()
    values = {field.name: getattr(result, field.name) for field in fields}
    rows = (
        f"<tr><th>{name}</th><td>{escape(str(value))}</td><td>{unit_of_name(name)}</td></tr>"
        for name, value in values.items()
        if isinstance(value, Real | str)
    )
    return f"<table>{''.join(rows)}</table>"
