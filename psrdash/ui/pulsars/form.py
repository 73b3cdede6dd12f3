"""The form in which a visitor types a new pulsar."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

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
        """Keep a box's text even if it is refused, so that no pulsar is added without it."""
        if name == "title" and self.reference == DOUBLE_PULSAR.reference:
            self.reference = ""  # the example's, in a section that starts folded
        setattr(self, name, text)
        if text.strip():
            self._meaning(name, text)

    def fill_in_example(self) -> None:
        """Write the Double Pulsar into the boxes, and nothing else."""
        about = {name: getattr(DOUBLE_PULSAR, name) for name in ("system_type", "reference")}
        self.fill(DOUBLE_PULSAR, title=DOUBLE_PULSAR.name, mp_reported="", **about)

    def problems(self) -> list[str]:
        """Return what is wrong with each box, and which are missing."""
        given, problems = self._given(), []
        for name, text in given.items():
            try:
                self._meaning(name, text)
            except InputError as error:
                problems.append(str(error))
        if missing := [self.declared()[name].spec.label for name in _REQUIRED if name not in given]:
            problems.append(f"Fill in what is missing: {', '.join(missing)}.")
        return problems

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
        boxes = Controls(self._typed, _SECTIONS, opened=2, across=True, on_edit=self._typed.type_in)
        buttons = layout.row(
            Button("Add and weigh", self._submit, primary=True),
            Button("Fill in the Double Pulsar", self._typed.fill_in_example),
            Button("Clear", self._clear),
        )
        title = heading("Type one in", level=2)
        super().__init__(layout.card(title, boxes, self._problems, buttons))
        self._typed.on_change(lambda: self._problems.show(""))

    def _submit(self) -> None:
        if problems := self._typed.problems():
            self._problems.show(bullets(problems) if problems[1:] else problems[0])
            return
        try:
            self._add(self._typed.pulsar())
        except InputError as error:
            self._problems.show(str(error))
        else:
            self._clear()

    def _clear(self) -> None:
        self._typed.restore({})
        self._problems.show("")
