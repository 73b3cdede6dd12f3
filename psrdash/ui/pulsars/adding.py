"""The tab on which a visitor adds pulsars, by form or by file, and saves them."""

from dataclasses import replace
from typing import Any

from markupsafe import Markup

from psrdash.datasets.pulsars import DOUBLE_PULSAR, real_pulsars
from psrdash.errors import InputError
from psrdash.io.estimates import estimate_text, read_estimate, read_measurement
from psrdash.io.tables.pulsars import Reading, read_pulsars, reported_mass, sample_csv
from psrdash.masses.measurement import NOTE, REFERENCE
from psrdash.masses.parameters import PARAMETERS
from psrdash.population.model.sample import MAX_PULSARS
from psrdash.pulsars import record as described
from psrdash.pulsars.names import name_key
from psrdash.pulsars.record import Pulsar
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.controls import Button, Controls
from psrdash.ui.kit.element import Part
from psrdash.ui.kit.files import Upload, download_button
from psrdash.ui.kit.settings import setting
from psrdash.ui.kit.table import TableView
from psrdash.ui.kit.text import Prose, address, bullets, heading, link, markdown
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.pulsars.sample import VisitorSample
from psrdash.ui.pulsars.settings import NUMBERS, PulsarBoxes, PulsarsSettings
from psrdash.ui.pulsars.tables import own_table
from psrdash.values.specs import Switch, Text, specs

_MOST_REMARKS = 12
_SECTIONS = {
    "Pulsar and orbit": ["title", "system_type", *NUMBERS],
    "PK values, as 1.35 ± 0.05 or 1.35(5); two give the masses": list(PARAMETERS),
    "For comparison": ["mp_reported", "reference"],
}


class _Form(PulsarBoxes):
    """A new pulsar, as typed so far."""

    title = setting("", described.NAME)
    system_type = setting("unknown", described.SYSTEM_TYPE)
    mp_reported = setting("", Text("Reported pulsar mass (M☉)", "With its error, if there is one."))
    reference = setting("", REFERENCE)
    use_pbdot = setting(
        False,
        Switch(
            "A par file's PBDOT is purely relativistic",
            "An observed PBDOT includes the system's motion in the Galaxy, so it is left out "
            "unless this is ticked before the file is chosen.",
        ),
    )

    def understood(self, name: str, text: str) -> Any:
        """Return what the text in a box means, or raise an error that says what is wrong."""
        if name in PARAMETERS:
            return replace(read_measurement(name, text), reference=self.reference)
        if name == "mp_reported":
            return reported_mass("mp", read_estimate(text, "The reported pulsar mass"))
        return specs(Pulsar)[name].check(text) if name in NUMBERS else text

    def pulsar(self) -> Pulsar:
        """Return the pulsar in the form."""
        boxes = [name for names in _SECTIONS.values() for name in names]
        given = {n: self.understood(n, text) for n in boxes if (text := getattr(self, n).strip())}
        if missing := [n for n in ("title", *NUMBERS) if n not in given]:
            labels = ", ".join(self.declared()[name].spec.label for name in missing)
            raise InputError(f"Fill in what is missing: {labels}.")
        measurements = tuple(given.pop(name) for name in PARAMETERS if name in given)
        return Pulsar(given.pop("title"), measurements=measurements, **given)

    def show(self, pulsar: Pulsar) -> None:
        """Write a pulsar into the form."""
        self.fill(
            pulsar,
            title=pulsar.name,
            system_type=pulsar.system_type,
            mp_reported=estimate_text(pulsar.mp_reported) if pulsar.mp_reported else "",
            reference=pulsar.reference,
        )


class Adding(Part):
    """The form, the upload and the list of added pulsars."""

    def __init__(self, visitor: Visitor, settings: PulsarsSettings, sample: VisitorSample) -> None:
        self._visitor, self._settings, self._sample = visitor, settings, sample
        self._form, self._checked = _Form(), list[str]()
        self._refusal, self._remarks, self._count = Prose(tone="bad"), Prose(), Prose()
        self._table = TableView("Your pulsars", on_pick=self._open, on_check=self._check)
        self._remove = Button("Remove ticked", lambda: sample.remove(self._checked))
        self._save = download_button(
            visitor,
            "Your sample (CSV)",
            lambda: ("my pulsars.csv", sample_csv(sample.own)),
            tip="One file, which loads again here and in psrdash masses.",
        )
        listed = layout.card(
            heading("Your sample", level=2),
            self._count,
            self._table,
            layout.row(self._save, self._remove),
        )
        files = layout.stack(self._upload_card(), listed)
        super().__init__(layout.grid(self._form_card(), files, min_width_rem=28))
        sample.follow(self._list)
        self._list()

    def _form_card(self) -> Any:
        buttons = layout.row(
            Button("Add and weigh", self._add_typed, primary=True),
            Button("Fill in the Double Pulsar", lambda: self._form.show(DOUBLE_PULSAR)),
            Button("Clear", lambda: self._form.restore({})),
        )
        boxes = Controls(self._form, _SECTIONS, opened=2, across=True, on_edit=self._typed)
        return layout.card(heading("Type one in", level=2), boxes, self._refusal, buttons)

    def _upload_card(self) -> Any:
        def read(content: bytes, name: str) -> Reading:
            return read_pulsars(content, name, use_pbdot=self._form.use_pbdot)

        example = [real_pulsars()[name] for name in ("B1534+12", "J1802-2124")]
        words = markdown(
            "A {par} with fitted PK values, or a table with a pulsar to a row (up to {most}).",
            par=explained("par file"),
            most=f"{MAX_PULSARS:,}",
        )
        return layout.card(
            heading("Or bring a file", level=2),
            Prose(words),
            Controls(self._form, ["use_pbdot"]),
            Upload(self._visitor, "Par file or table of pulsars", read, self._add_read, paste=True),
            self._remarks,
            layout.row(
                download_button(
                    self._visitor, "Example table", lambda: ("pulsars.csv", sample_csv(example))
                )
            ),
        )

    def _typed(self, name: str, text: str) -> None:
        # Kept even if it is refused, so that the pulsar cannot be added without it.
        setattr(self._form, name, text)
        self._refusal.show("")
        if text.strip():
            self._form.understood(name, text)

    def _add_typed(self) -> None:
        try:
            self._add_one(self._form.pulsar())
        except InputError as error:
            self._refusal.show(str(error))

    def _add_one(self, pulsar: Pulsar) -> None:
        known = {name_key(name) for name in self._sample.pulsars}
        self._sample.add([pulsar])
        words = f"Added {pulsar.name} to your sample."
        if name_key(pulsar.name) in known:
            words += " It takes the place of the one of that name."
        self._visitor.toast(words, "good")
        self._open(pulsar.name)

    def _add_read(self, name: str, content: bytes, reading: Reading) -> None:
        remarks = [f"Line {each.line}: {each.error}" for each in reading.problems]
        remarks += reading.notes
        if len(remarks) > _MOST_REMARKS:
            remarks[_MOST_REMARKS:] = [f"And {len(remarks) - _MOST_REMARKS:,} more."]
        if len(reading.pulsars) == 1 and not reading.problems:
            self._add_one(_annotated(reading.pulsars[0], reading.notes))
        else:
            self._sample.add(reading.pulsars)
        counts = f"Pulsars added from {name}: {len(reading.pulsars):,}."
        if reading.problems:
            counts += f" Rows left out: {len(reading.problems):,}."
        tone: Any = "warning" if reading.problems else "good"
        self._remarks.show(Markup("<p>{}</p>{}").format(counts, bullets(remarks)), tone)

    def _open(self, name: str) -> None:
        self._settings.choose(name, tab="pulsar")

    def _check(self, names: list[str]) -> None:
        self._checked = names
        self._table.set_checked(names)
        self._remove.set_enabled(bool(names))

    def _list(self) -> None:
        own = self._sample.own
        self._table.show(*own_table(own))
        self._check([])
        self._save.set_enabled(bool(own))
        words = markdown(
            "Click one to open it, or {fit}.",
            fit=link("fit the population with them", address("population")),
        )
        self._count.show(words if own else "Empty so far. What you add is seen by nobody else.")


def _annotated(pulsar: Pulsar, notes: tuple[str, ...]) -> Pulsar:
    """Keep what was said of a file with its pulsar, to be shown under the inputs."""
    return replace(pulsar, note=" ".join([pulsar.note, *notes]).strip()[: NOTE.longest])
