"""Arrangements that fit any width, from a phone to a projector."""

from collections.abc import Callable, Mapping
from typing import Any

from psrdash.ui.kit.element import Box, Element, Part, element_of, explain
from psrdash.ui.kit.settings import Settings
from psrdash.ui.kit.text import Prose

_NARROW = "@media (max-width: 899px)"


def _box(items: tuple[Any, ...], css: str, more: str = "") -> Box:
    return Box(items, f":host {{ {css} }} {more}")


def stack(*items: Any, gap_rem: float = 0.75) -> Box:
    """Return items one under another."""
    return _box(items, f"gap: {gap_rem}rem")


def row(*items: Any) -> Box:
    """Return buttons and other small items side by side, wrapping when they must."""
    css = "flex-flow: row wrap; gap: 0.5rem"
    return _box(items, css, ":host > * { align-self: center; max-width: 100%; }")


def title_row(title: Any, *buttons: Any) -> Box:
    """Return a heading with buttons at its far end."""
    box = row(title, *buttons)
    box.add_css(":host > :first-child { flex: 1 1 12rem; }")
    return box


def grid(*items: Any, min_width_rem: float = 22) -> Box:
    """Return items in as many equal columns as fit."""
    columns = f"repeat(auto-fit, minmax(min(100%, {min_width_rem}rem), 1fr))"
    css = f"display: grid; grid-template-columns: {columns}; gap: 0.75rem"
    return _box(items, css)


def card(*items: Any) -> Box:
    """Return items on a raised ground."""
    ground = "background: var(--card); border: 1px solid var(--line); border-radius: 10px"
    return _box(items, f"{ground}; padding: 0.75rem; gap: 0.5rem")


def with_sidebar(controls: Any, results: Any, width_rem: float = 19, *, folds: bool = True) -> Box:
    """Return controls beside the results. A phone puts them above, folded if it `folds`."""
    sticky = "position: sticky; top: 3.75rem; max-height: calc(100vh - 4.5rem); overflow-y: auto"
    folded = '[data-open="false"] ~ * { display: none !important; }'
    place = "max-height: 50vh" if folds else "max-height: none"
    sidebar = _box(
        (Element("drawer"), controls) if folds else (controls,),
        f"{sticky}; align-self: start; scrollbar-width: thin",
        f"{_NARROW} {{ :host {{ position: static; {place}; }} {folded} }}",
    )
    columns = f"{width_rem}rem minmax(0, 1fr)"
    return _box(
        (sidebar, results),
        f"display: grid; grid-template-columns: {columns}; gap: 0.5rem 1rem",
        f"{_NARROW} {{ :host {{ grid-template-columns: minmax(0, 1fr); }} }}",
    )


class Views(Part):
    """Shows one of several views, building each when it is first wanted."""

    def __init__(self, builders: Mapping[str, Callable[[], Any]]) -> None:
        super().__init__(stack())
        self._builders = builders
        self._built: dict[str, Any] = {}

    def open(self, key: str) -> None:
        """Show a view, or why it cannot be built; that is tried again the next time."""
        try:
            if key not in self._built:
                self._built[key] = element_of(self._builders[key]())
            shown = self._built[key]
        except Exception as error:
            shown = Prose(explain(error), "bad").view
        if self.view.objects != [shown]:
            self.view.objects = [shown]


def tabs(settings: Settings, name: str, builders: Mapping[str, Callable[[], Any]]) -> Box:
    """Return tabs that follow a `Choice` setting, with a builder for each of its options."""
    spec: Any = settings.declared()[name].spec
    bar = Element(
        "tabs",
        lambda key: setattr(settings, name, key),
        label=spec.label,
        options=list(spec.options.items()),
    )
    views = Views(builders)

    def follow() -> None:
        bar.update(chosen=getattr(settings, name))
        views.open(getattr(settings, name))

    settings.on_change(follow, [name])
    follow()
    return stack(bar, views)


class Fold(Part):
    """A heading that opens to show content, which is built when it is first opened."""

    def __init__(self, title: str, build: Callable[[], Any], *, opened: bool = False) -> None:
        self._heading = Element("fold", lambda wanted: self.set_open(bool(wanted)), title=title)
        self._content = Views({"open": build})
        super().__init__(stack(self._heading, self._content, gap_rem=0.25))
        self.set_open(opened)

    def set_title(self, title: str) -> None:
        """Change the heading."""
        self._heading.update(title=title)

    def set_open(self, opened: bool) -> None:
        """Open or close the fold."""
        self.opened = opened
        self._heading.update(open=opened)
        if opened:
            self._content.open("open")
        self._content.set_visible(opened)
