"""The ATNF catalogue that a visitor works with, and the box in which they name a pulsar.

The server only reads the copy that its owner gave it. Nothing here can make it fetch one.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import param
from markupsafe import Markup

from psrdash.datasets.atnf import served_atnf
from psrdash.datasets.known import KnownPulsar, known_pulsars, look_up
from psrdash.errors import InputError
from psrdash.io.atnf import read_abridged
from psrdash.pulsars.atnf import AtnfCatalogue
from psrdash.pulsars.names import begun_by
from psrdash.pulsars.record import NAME, Pulsar
from psrdash.text.atnf import flagged_rows, in_brief, skipped_rows
from psrdash.ui.kit import layout
from psrdash.ui.kit.controls import Button
from psrdash.ui.kit.element import Element, Part
from psrdash.ui.kit.files import Upload
from psrdash.ui.kit.tasks import JobBar
from psrdash.ui.kit.text import Prose, bullets, folded
from psrdash.ui.kit.visitor import Visitor
from psrdash.values.specs import listed

SECTION = "ATNF catalogue"
_MOST_SUGGESTIONS = 8
_MOST_LISTED = 200
_HOW_TO_GET = Markup(
    "Only psrdash's own pulsars can be named. For every known binary, run <code>psrdash atnf "
    "--download</code> where psrdash runs and reload this page, or bring your own copy."
)


class VisitorAtnf(param.Parameterized):
    """The visitor's own upload or else the server's copy. Watch `catalogue`, which may be None."""

    catalogue = param.Parameter()

    def __init__(self, visitor: Visitor) -> None:
        super().__init__(catalogue=served_atnf())
        self.job = JobBar(visitor, "Reading your ATNF catalogue")
        self._visitor, self._workspace = visitor, visitor.workspace
        self._read: dict[bytes, AtnfCatalogue] = {}
        self._workspace.follow(SECTION, self._follow_workspace)
        self._follow_workspace()

    @property
    def is_own(self) -> bool:
        """Whether the visitor has brought a catalogue."""
        return bool(self._workspace.files(SECTION))

    def follow(self, callback: Callable[[], object]) -> None:
        """Call back whenever another catalogue takes this one's place."""
        self.param.watch(lambda _: callback(), "catalogue")

    def take(self, name: str, content: bytes) -> None:
        """Read an upload in a worker, and keep what is used of it with the visitor's other work."""

        def keep(result: tuple[bytes, AtnfCatalogue]) -> None:
            abridged, catalogue = result
            self._read = {abridged: catalogue}
            with self._visitor.undoable(f"Using your {catalogue.title}."):
                self._workspace.put(SECTION, name, abridged, alone=True)

        self.job.start(read_abridged, content, name, on_result=keep)

    def remove(self) -> None:
        """Go back to the server's copy, or to none."""
        with self._visitor.undoable("Removed your ATNF catalogue."):
            self._workspace.remove(SECTION)

    def _follow_workspace(self) -> None:
        name, content = next(iter(self._workspace.files(SECTION).items()), ("", b""))

        def adopt(result: tuple[bytes, AtnfCatalogue]) -> None:
            self._read = {content: result[1]}
            self.catalogue = result[1]

        self.job.cancel()
        if content in self._read:
            self.catalogue = self._read[content]
        elif content:
            self.job.start(read_abridged, content, name, on_result=adopt)
        else:
            self.catalogue = served_atnf()


def atnf_of(visitor: Visitor) -> VisitorAtnf:
    """Return the visitor's catalogue, which all their pages share."""
    return visitor.one(VisitorAtnf)


class AtnfLine(Part):
    """A line that names the catalogue in use, and opens to its citation, faults and upload."""

    def __init__(self, visitor: Visitor) -> None:
        self._visitor, self._atnf = visitor, atnf_of(visitor)
        self._about = Prose(tone="muted")
        self._remove = Button("Remove your copy", self._atnf.remove)
        self._fold = layout.Fold("", self._build)
        super().__init__(layout.stack(self._fold, self._atnf.job, gap_rem=0.25))
        self._atnf.follow(self._describe)
        visitor.workspace.follow(SECTION, self._describe)
        self._describe()

    def _build(self) -> Any:
        def use(name: str, content: bytes, _: object) -> None:
            self._atnf.take(name, content)
            self._visitor.later(upload.clear)  # the job's bar tells how it goes

        upload = Upload(self._visitor, "psrcat.db or its tarball", lambda *_: None, use)
        return layout.stack(self._about, upload, layout.row(self._remove), gap_rem=0.5)

    def _describe(self) -> None:
        catalogue = self._atnf.catalogue
        self._fold.set_title(catalogue.title if catalogue else "Add the ATNF catalogue")
        self._about.show(_about(catalogue, self._atnf.is_own) if catalogue else _HOW_TO_GET)
        self._remove.set_visible(self._atnf.is_own)


class PulsarSearch(Part):
    """A box that suggests names as they are typed, above the `AtnfLine` unless it is left out.

    `on_pick` is given the pulsar, and may raise an `InputError` to be shown under the box. Those
    that `own` returns are found too, and come first.
    """

    def __init__(
        self,
        visitor: Visitor,
        on_pick: Callable[[KnownPulsar], object],
        own: Callable[[], Iterable[Pulsar]] = tuple,
        *,
        with_source: bool = True,
    ) -> None:
        self._atnf, self._on_pick, self._own = atnf_of(visitor), on_pick, own
        self._box = Element("search", self._answer, label="Find a pulsar", longest=NAME.longest)
        source = [AtnfLine(visitor)] if with_source else []
        super().__init__(layout.stack(self._box, *source, gap_rem=0.25))
        self._atnf.follow(lambda: self._box.update(problem=""))

    def _answer(self, message: Mapping[str, Any]) -> None:
        match message:
            case {"typed": str(typed)}:
                found = self._suggestions(typed[: NAME.longest])
                self._box.update(typed=typed, suggestions=found, problem="")
            case {"pick": str(name)}:
                try:
                    self._on_pick(look_up(name[: NAME.longest], self._atnf.catalogue, self._own()))
                    self._box.update(problem="")
                    self._box.send({"reply": "found"})
                except InputError as error:
                    self._box.update(problem=str(error))
                    self._box.send({"reply": ""})

    def _suggestions(self, typed: str) -> list[tuple[str, str]]:
        pulsars = {name: each.pulsar for name, each in known_pulsars(self._atnf.catalogue).items()}
        pulsars |= {each.name: each for each in self._own()}
        names = sorted(begun_by(typed, {name: each.names for name, each in pulsars.items()}))
        found = [(name, in_brief(pulsars[name])) for name in names[:_MOST_SUGGESTIONS]]
        if more := len(names) - len(found):
            found.append(("", f"and {more:,} more: type on"))
        return found


def _about(catalogue: AtnfCatalogue, is_own: bool) -> Markup:
    whose = "It is your own copy, which no other visitor sees." if is_own else ""
    words = Markup("<p>{} {}</p>").format(catalogue.sentence, whose)
    for title, rows in (("Flagged", flagged_rows(catalogue)), ("Skipped", skipped_rows(catalogue))):
        lines = [Markup("<b>{}.</b> {}").format(*row) for row in rows[:_MOST_LISTED]]
        if rows[_MOST_LISTED:]:
            lines.append(Markup("And {}.").format(listed([row[0] for row in rows[_MOST_LISTED:]])))
        if rows:
            words += folded(f"{title}: {len(rows):,}", bullets(lines))
    return words
