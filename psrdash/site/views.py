"""What the site is made of: pages of views, each a layout whose slots its controls fill."""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from psrdash.site.parts import Part
from psrdash.ui.kit.controls import field_of
from psrdash.ui.kit.settings import Settings, as_text
from psrdash.values.specs import Choice, Spec

Slots = Mapping[str, Sequence[Part]]


@dataclass(frozen=True)
class Control:
    """A setting of a live page, held to some `stops`, among which is its default."""

    spec: Spec
    stops: Sequence[Any]
    default: Any

    def description(self) -> dict[str, Any]:
        """Return what the browser draws it from."""
        spec = self.spec
        if isinstance(spec, Choice):
            spec = replace(spec, options={stop: spec.options[stop] for stop in self.stops})
        opening = list(self.stops).index(self.default)
        return field_of(spec) | {"stops": list(self.stops), "opening": opening}


def controls_of(settings: type[Settings], stops: Mapping[str, Sequence[Any]]) -> dict[str, Control]:
    """Return controls for some of a page's settings."""
    declared = settings.declared()
    return {n: Control(declared[n].spec, stops[n], declared[n].default) for n in stops}


@dataclass(frozen=True)
class View:
    """A layout, and the function that fills its slots from the values of its controls."""

    html: str
    draw: Callable[..., Slots] = dict
    controls: Mapping[str, Control] = field(default_factory=dict)

    def combinations(self) -> Iterator[tuple[list[int], dict[str, Any]]]:
        """Yield every setting of the controls, as the numbers of their stops and as values."""
        for chosen in itertools.product(*(enumerate(c.stops) for c in self.controls.values())):
            values = {name: value for name, (_, value) in zip(self.controls, chosen, strict=True)}
            yield [number for number, _ in chosen], values


@dataclass(frozen=True)
class Page:
    """Views under tabs, which follow the live page's setting `place` and so take the same links.

    Attributes:
        ways: for each view that has them, the words and the goal of Back and Next.
    """

    views: Mapping[str, View]
    settings: type[Settings] = Settings
    place: str = "tab"
    ways: Mapping[str, Sequence[tuple[str, str]]] = field(default_factory=dict)

    def description(self) -> dict[str, Any]:
        """Return what the browser must know before it opens any of the views."""
        declared: Mapping[str, Any] = self.settings.declared()
        tabs = None
        if self.place in declared:
            spec = declared[self.place].spec
            tabs = {"label": spec.label, "options": [(k, spec.options[k]) for k in self.views]}
        return {
            "place": self.place,
            "opening": next(iter(self.views)),
            "tabs": tabs,
            "ways": self.ways,
            "defaults": {name: as_text(each.default) for name, each in declared.items()},
            "views": {
                key: {name: control.description() for name, control in view.controls.items()}
                for key, view in self.views.items()
            },
        }
