"""A page's state: validated parameters that its controls edit and its URL mirrors."""

import dataclasses
from collections.abc import Callable, Collection, Mapping
from typing import Any, ClassVar, TypeVar

import param

from psrdash.errors import InputError
from psrdash.values.specs import Spec, specs

Value = TypeVar("Value")
SettingsClass = TypeVar("SettingsClass", bound=type["Settings"])


class Setting(param.Parameter):
    """A parameter that takes a value, or its text, only as its specification allows."""

    __slots__ = ["spec"]

    def __init__(self, default: Any, spec: Spec) -> None:
        super().__init__(default=default, label=spec.label, doc=spec.help, per_instance=False)
        self.spec = spec

    def __set__(self, settings: Any, value: Any) -> None:
        super().__set__(settings, self.spec.check(value))


def setting(default: Any, spec: Spec) -> Any:
    """Declare a setting on a `Settings` class."""
    return Setting(default, spec)


class Settings(param.Parameterized):
    """Base of each page's state. A setting's name is its name in the URL."""

    # Settings of other pages that this page uses, and that its URL therefore holds too.
    borrowed: ClassVar[Mapping[type["Settings"], Collection[str]]] = {}

    def __init__(self, **values: Any) -> None:
        super().__init__(**values)
        self.on_restore: list[Callable[[], object]] = []  # called even if no value changed

    def __getattr__(self, name: str) -> Any:
        # Tells type checkers that the settings made by `with_fields` exist.
        raise AttributeError(name)

    @classmethod
    def declared(cls) -> dict[str, Setting]:
        """Return the settings by name."""
        return {name: p for name, p in cls.param.objects(False).items() if isinstance(p, Setting)}

    def build(self, value_class: type[Value], **others: Any) -> Value:
        """Return a value object, taking each field that has a setting from that setting."""
        names = specs(value_class).keys() & self.declared().keys()
        return value_class(**{name: getattr(self, name) for name in names} | others)

    def take(self, *values: Any, **others: Any) -> None:
        """Copy the fields of value objects into the settings of their names, as one change."""
        fields = {f.name: getattr(v, f.name) for v in values for f in dataclasses.fields(v)}
        self.param.update({n: fields[n] for n in fields.keys() & self.declared().keys()} | others)

    def on_change(self, callback: Callable[[], object], names: Collection[str] = ()) -> None:
        """Call back once for each change to the named settings, or to any."""
        self.param.watch(lambda *events: callback(), list(names or self.declared()))

    def to_query(self, names: Collection[str] = ()) -> dict[str, str]:
        """Return, as text, the named settings or all of them, leaving out those at default."""
        return {
            name: as_text(getattr(self, name))
            for name, declared in self.declared().items()
            if (not names or name in names) and getattr(self, name) != declared.default
        }

    def restore(self, query: Mapping[str, str], names: Collection[str] = ()) -> list[str]:
        """Set the named settings, or all, to the query's values or else to their defaults.

        Each value is checked alone, so a bad one costs no other. Returns what was wrong.
        """
        values, problems = {}, []
        for name in names or self.declared():
            declared = self.declared()[name]
            values[name] = declared.default
            try:
                if name in query:
                    values[name] = declared.spec.check(query[name])
            except InputError as error:
                problems.append(f"The link's “{name}” was left at its default. {error}")
        self.param.update(values)
        for callback in self.on_restore:
            callback()
        return problems


def with_fields(*sources: Any) -> Callable[[SettingsClass], SettingsClass]:
    """Give a `Settings` class a setting for each described field of some value classes.

    A value object in place of its class gives its own values as the defaults.
    """

    def extend(cls: SettingsClass) -> SettingsClass:
        for source in sources:
            for name, spec in specs(source).items():
                if name not in vars(cls):
                    cls.param.add_parameter(name, Setting(getattr(source, name), spec))
        return cls

    return extend


def as_text(value: Any) -> str:
    """Return a setting's value as the text that its specification reads back exactly."""
    if isinstance(value, tuple):
        return ",".join(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    return "" if value is None else str(value)
