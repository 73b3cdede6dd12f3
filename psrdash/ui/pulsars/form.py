"""The form in which a visitor types a new pulsar."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from markupsafe import Markup

from psrdash.datasets.pulsars import DOUBLE_PULSAR
from psrdash.errors import InputError
from psrdash.io.estimates import read_estimate, read_measurement
from psrdash.io.tables.pulsars import reported_mass
from psrdash.masses.measurement import REFERENCE
from psrdash.masses.parameters import PARAMETERS
from psrdash.pulsars import record
from psrdash.pulsars.record import Pulsar
from psrdash.ui.kit import layout
from psrdash.ui.kit.controls import Button, Controls
from psrdash.ui.kit.element import Part
from psrdash.ui.kit.settings import setting
from psrdash.ui.kit.text import Prose, bullets, heading
from psrdash.ui.pulsars.settings import NUMBERS, PulsarBoxes
from psrdash.values.specs import Text, specs

_REQUIRED = ("title", *NUMBERS)
_SECTIONS = {
    "Pulsar and orbit": ["title", "system_type", *NUMBERS],
    "PK values, as 1.35 ± 0.05, 1.35(5) or 2.07(1) ms; two give the masses": list(PARAMETERS),
    "For comparison, and for mass-only fits": ["mp_reported", "reference"],
}
_REPORTED = Text(
    "Reported pulsar mass (M☉)",
    "With its error. A mass-only fit takes it in place of the mass that the PK values give.",
)


class TypedPulsar(PulsarBoxes):
    """A new pulsar, as typed so far."""

    title = setting("", record.NAME)
    system_type = setting("unknown", record.SYSTEM_TYPE)
    mp_reported = setting("", _REPORTED)
    reference = setting("", REFERENCE)

    def type_in(self, name: str, text: str) -> None:
        """Keep a box's text even if it is wrong, so that the pulsar is never added without it."""
        if name == "title" and self.reference == DOUBLE_PULSAR.reference:
            self.reference = ""  # the example's, in a section that starts folded
        setattr(self, name, text)

    def fill_in_example(self) -> None:
        """Write the Double Pulsar into the boxes, and nothing else."""
        about = {name: getattr(DOUBLE_PULSAR, name) for name in ("system_type", "reference")}
        self.fill(DOUBLE_PULSAR, title=DOUBLE_PULSAR.name, mp_reported="", **about)

    def refusals(self) -> dict[str, str]:
        """Return what is wrong with each box that cannot be read."""
        refused = {}
        for name, text in self._given().items():
            try:
                self._meaning(name, text)
            except InputError as error:
                refused[name] = str(error)
        return refused

    def problems(self) -> list[str]:
        """Return all that keeps the boxes from making a pulsar."""
        missing = [self.declared()[n].spec.label for n in _REQUIRED if n not in self._given()]
        gaps = [f"Fill in what is missing: {', '.join(missing)}."] if missing else []
        return [*self.refusals().values(), *gaps]

    def pulsar(self) -> Pulsar:
        """Return the pulsar in the boxes, once they have no `problems`."""
        given = {name: self._meaning(name, text) for name, text in self._given().items()}
        measurements = tuple(given.pop(name) for name in PARAMETERS if name in given)
        return Pulsar(given.pop("title"), measurements=measurements, **given)

    def _given(self) -> dict[str, str]:
        boxes = (name for names in _SECTIONS.values() for name in names)
        return {name: text for name in boxes if (text := getattr(self, name).strip())}

    def _meaning(self, name: str, text: str) -> Any:
        if name in PARAMETERS:
            return replace(read_measurement(name, text), reference=self.reference)
        if name == "mp_reported":
            return reported_mass("mp", read_estimate(text, "The reported pulsar mass"))
        return specs(Pulsar)[name].check(text) if name in NUMBERS else text


class Form(Part):
    """The boxes and their buttons. Once a pulsar is added, nothing of it stays for the next."""

    def __init__(self, add: Callable[[Pulsar], object]) -> None:
        self._add, self._typed, self._problems = add, TypedPulsar(), Prose(tone="bad")
        self._just_added = False
        boxes = Controls(self._typed, _SECTIONS, opened=2, across=True, on_edit=self._edit)
        buttons = layout.row(
            Button("Add and weigh", self._submit, primary=True),
            Button("Fill in the Double Pulsar", self._typed.fill_in_example),
            Button("Clear", self._clear),
        )
        title = heading("Type one in", level=2)
        super().__init__(layout.card(title, boxes, self._problems, buttons))
        self._typed.on_change(self._changed)

    def _changed(self) -> None:
        self._just_added = False
        self._problems.show("")

    def _edit(self, name: str, text: str) -> None:
        self._typed.type_in(name, text)
        refusals = self._typed.refusals()
        here = refusals.pop(name, None)
        self._list(list(refusals.values()))
        if here:
            raise InputError(here)

    def _submit(self) -> None:
        if self._just_added:  # the second half of a double click
            self._just_added = False
            return
        if problems := self._typed.problems():
            self._list(problems)
            return
        try:
            self._add(self._typed.pulsar())
        except InputError as error:
            self._list([str(error)])
        else:
            self._clear()
            self._just_added = True

    def _clear(self) -> None:
        self._typed.restore({})
        self._problems.show("")

    def _list(self, problems: list[str]) -> None:
        self._problems.show(bullets(problems) if problems[1:] else Markup().join(problems))
