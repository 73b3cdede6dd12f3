"""How a result reaches its words, which stand above the science in `psrdash.text`."""

from pkgutil import resolve_name
from typing import Any


class FromText(property):
    """An attribute that a function in `psrdash.text` makes from the result, when it is read.

    `sentence = FromText("forecast:verdict")` gives `psrdash.text.forecast.verdict(result)`. It is
    the one way up through the layers, and is for callers: the science never reads it.
    """

    def __init__(self, name: str) -> None:
        self.name = name

    @property
    def func(self) -> Any:
        """The function that writes it."""
        return resolve_name(f"psrdash.text.{self.name}")

    def __get__(self, result: Any, owner: type | None = None) -> Any:
        return self if result is None else self.func(result)


class Result:
    """Base of the results that show themselves in a notebook."""

    __slots__ = ()

    def _repr_html_(self) -> str:
        return resolve_name("psrdash.text.notebook:as_html")(self)
