"""Controls that are made from the settings' own definitions, and buttons."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from psrdash.errors import InputError
from psrdash.ui.kit.element import Element, Part
from psrdash.ui.kit.settings import Settings
from psrdash.values.dates import Date
from psrdash.values.specs import Choice, Number, Spec, Subset, Switch

_SEGMENTED_CHARACTERS = 32  # options that are longer together go into a drop-down list
_MOST_SEGMENTS = 4
_FEW_INTEGERS = 20  # a range this short gets a slider without asking for one


class Controls(Part):
    """A control for each named setting: a slider with a typed box, options, a switch or a text box.

    `names` is a list, or lists under the titles of folding sections, of which the first `opened`
    start open. A typed value may leave the slider's range; one outside the limits is refused with
    a message under its box. `on_edit(name, value)` replaces plain assignment, for settings that
    must move together; it is never called for changes that code or the URL makes. An `InputError`
    that it raises is shown under the control. `across` lays the controls out in columns. Names
    may also be those of `mirrors`: values that follow from the settings, and are not in the URL.
    """

    def __init__(
        self,
        settings: Settings,
        names: Sequence[str] | Mapping[str, Sequence[str]],
        *,
        opened: int = 1,
        across: bool = False,
        on_edit: Callable[[str, Any], object] | None = None,
        mirrors: Sequence[Settings] = (),
    ) -> None:
        sections = names if isinstance(names, Mapping) else {"": names}
        self._owners = {name: each for each in (*mirrors, settings) for name in each.declared()}
        self._on_edit = on_edit or (lambda name, value: setattr(settings, name, value))
        shown = [name for group in sections.values() for name in group]
        self._specs = {name: self._owners[name].declared()[name].spec for name in shown}
        self._fields = {name: field_of(spec) for name, spec in self._specs.items()}
        layout = [(title, list(group)) for title, group in sections.items()]
        super().__init__(
            Element("controls", self._edit, sections=layout, opened=opened, across=across)
        )
        self._values: dict[str, Any] = {}
        self._errors: dict[str, str] = {}
        self.view.update(fields=self._fields)
        for owner in (*mirrors, settings):
            if own := [name for name in shown if self._owners[name] is owner]:
                owner.on_change(self._refresh, own)
        settings.on_restore.append(self.clear_errors)
        self._refresh()

    def hide(self, names: Collection[str]) -> None:
        """Hide these controls, and show the others."""
        self.view.update(hidden=list(names))

    def disable(self, names: Collection[str]) -> None:
        """Grey out these controls, and enable the others."""
        self.view.update(disabled=list(names))

    def set_hints(self, hints: Mapping[str, str]) -> None:
        """Say, inside optional boxes that are empty, what stands in for their value."""
        self.view.update(hints=dict(hints))

    def set_options(self, name: str, options: Mapping[str, str]) -> None:
        """Offer a list of options, by value, for a setting whose choices change."""
        kind = "checks" if isinstance(self._specs[name], Subset) else "select"
        self._fields[name] |= {"type": kind, "options": list(options.items())}
        self.view.update(fields=self._fields)

    def set_label(self, name: str, words: str) -> None:
        """Put other words than its specification's beside a control."""
        self._fields[name]["label"] = words
        self.view.update(fields=self._fields)

    def clear_errors(self) -> None:
        """Put the settings' values back into the boxes whose entries were refused."""
        self._errors = {}
        self._refresh()

    def _refresh(self) -> None:
        """Show the values. A refused entry stays until it is mended, or its setting changes."""
        before, self._values = self._values, {n: getattr(self._owners[n], n) for n in self._specs}
        self._errors = {n: text for n, text in self._errors.items() if before[n] == self._values[n]}
        self.view.update(values=self._values, errors=self._errors)

    def _edit(self, message: Mapping[str, Any]) -> None:
        name = message["name"]
        try:
            self._on_edit(name, self._specs[name].check(message["value"]))
            self._errors.pop(name, None)
            self._refresh()
        except InputError as error:
            self._errors[name] = str(error)
            self.view.update(errors=self._errors)


def field_of(spec: Spec) -> dict[str, Any]:
    """Return what the browser draws a setting's control from."""
    field: dict[str, Any] = {"label": spec.label, "help": spec.help}
    match spec:
        case Date():
            return field | {"type": "date", "optional": spec.optional}
        case Number():
            few = spec.integer and spec.limits[1] - spec.limits[0] <= _FEW_INTEGERS
            slider = spec.slider or (spec.limits if few else None)
            scale = {"slider": slider, "log": spec.log, "integer": spec.integer}
            field |= {"type": "number", "label": spec.title, "optional": spec.optional}
            field["percent"] = spec.percent
            return field | scale
        case Choice():
            short = sum(map(len, spec.options.values())) <= _SEGMENTED_CHARACTERS
            kind = "segments" if short and len(spec.options) <= _MOST_SEGMENTS else "select"
            return field | {"type": kind, "options": list(spec.options.items())}
        case Subset():
            return field | {"type": "checks", "options": list(spec.options.items())}
        case Switch():
            return field | {"type": "switch"}
    return field | {"type": "text", "longest": spec.longest}


class Button(Part):
    """A button. An error that `on_click` raises is shown as a message."""

    def __init__(
        self, label: str, on_click: Callable[[], object], *, primary: bool = False, tip: str = ""
    ) -> None:
        content: dict[str, Any] = {"label": label, "primary": primary, "tip": tip}
        super().__init__(Element("button", lambda _: on_click(), inline=True, **content))

    def set_enabled(self, enabled: bool) -> None:
        """Let the button be pressed, or grey it out."""
        self.view.update(disabled=not enabled)

    def set_label(self, label: str) -> None:
        """Change the button's words."""
        self.view.update(label=label)
