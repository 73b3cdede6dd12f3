"""The tab on which a visitor adds pulsars, by form or by file, and saves them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from markupsafe import Markup

from psrdash.analysis.own_pulsars import example_pulsars
from psrdash.io.tables.pulsars import Reading, read_pulsars, sample_csv
from psrdash.masses.measurement import NOTE
from psrdash.population.model.sample import MAX_PULSARS
from psrdash.pulsars.record import Pulsar
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.controls import Button, Controls
from psrdash.ui.kit.element import Part
from psrdash.ui.kit.files import Upload, download_button
from psrdash.ui.kit.settings import Settings, setting
from psrdash.ui.kit.table import TableView
from psrdash.ui.kit.text import Prose, Tone, address, bullets, heading, link, markdown
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.pulsars.form import Form
from psrdash.ui.pulsars.sample import VisitorSample
from psrdash.ui.pulsars.settings import PulsarsSettings
from psrdash.ui.pulsars.tables import own_table
from psrdash.values.specs import Switch

_MOST_REMARKS = 12
_UPLOAD = "Par file or table of pulsars"


class _FileOptions(Settings):
    use_pbdot = setting(
        False,
        Switch(
            "A par file's PBDOT is purely relativistic",
            "An observed PBDOT includes the system's motion in the Galaxy, so it is left out "
            "unless this is ticked before the file is chosen. It holds for that one file.",
        ),
    )


class Adding(Part):
    """The form, the upload and the list of added pulsars."""

    def __init__(self, visitor: Visitor, settings: PulsarsSettings, sample: VisitorSample) -> None:
        self._visitor, self._settings, self._sample = visitor, settings, sample
        self._options, self._checked = _FileOptions(), list[str]()
        self._remarks, self._count = Prose(), Prose()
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
        form = Form(lambda pulsar: sample.add([pulsar], show=True))
        super().__init__(layout.grid(form, files, min_width_rem=28))
        sample.follow(self._list)
        self._list()

    def _upload_card(self) -> Any:
        words = markdown(
            "A {par} with fitted PK values, or a table with a pulsar to a row (up to {most}).",
            par=explained("par file"),
            most=f"{MAX_PULSARS:,}",
        )
        example = download_button(
            self._visitor, "Example table", lambda: ("pulsars.csv", sample_csv(example_pulsars()))
        )
        return layout.card(
            heading("Or bring a file", level=2),
            Prose(words),
            Controls(self._options, ["use_pbdot"]),
            Upload(self._visitor, _UPLOAD, self._read, self._add_read, paste=True),
            self._remarks,
            layout.row(example),
        )

    def _read(self, content: bytes, name: str) -> Reading:
        return read_pulsars(content, name, use_pbdot=self._options.use_pbdot)

    def _add_read(self, name: str, content: bytes, reading: Reading) -> None:
        if len(reading.pulsars) == 1 and not reading.problems:
            addition = self._sample.add([_annotated(reading.pulsars[0], reading.notes)], show=True)
        else:
            addition = self._sample.add(reading.pulsars)
        self._options.use_pbdot = False  # it was said of this file
        remarks = [f"Line {each.line}: {each.error}" for each in reading.problems]
        remarks += [*addition.notes, *reading.notes]
        if len(remarks) > _MOST_REMARKS:
            remarks[_MOST_REMARKS:] = [f"And {len(remarks) - _MOST_REMARKS:,} more."]
        counts = f"Pulsars read from {name}: {len(reading.pulsars):,}."
        if reading.problems:
            counts += f" Rows left out: {len(reading.problems):,}."
        if addition.held_back:
            counts += f" Waiting for your answer above: {len(addition.held_back):,}."
        tone: Tone = "warning" if reading.problems or addition.held_back else "good"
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
        self._remarks.show("")  # they were about the sample before this change
        words = markdown(
            "Click one to open it, or {fit}.",
            fit=link("fit the population with them", address("population")),
        )
        self._count.show(words if own else "Empty so far. What you add is seen by nobody else.")


def _annotated(pulsar: Pulsar, notes: Sequence[str]) -> Pulsar:
    """Keep what was said of a file with its pulsar, to be shown under the inputs."""
    return replace(pulsar, note=" ".join([pulsar.note, *notes]).strip()[: NOTE.longest])
