"""One visitor's sample: the real pulsars, and those that they have added."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace

from psrdash.analysis.own_pulsars import Addition, add_pulsars
from psrdash.datasets.known import KnownPulsar, look_up
from psrdash.datasets.pulsars import with_own
from psrdash.errors import InputError
from psrdash.io.tables.pulsars import merged
from psrdash.jobs import lanes
from psrdash.population.results.comparison import unused_name
from psrdash.pulsars.identity import edited
from psrdash.pulsars.record import NAME, Pulsar
from psrdash.ui.atnf import atnf_of
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.pulsars.settings import PulsarsSettings
from psrdash.ui.workspace.added_pulsars import SECTION, AddedPulsars
from psrdash.values.specs import listed

_MOST_NAMED = 3
_ROOM_FOR_A_NUMBER = len(" (99)")


class VisitorSample:
    """Keeps the added pulsars in step with the workspace's section, and tells the tabs of changes.

    Attributes:
        own: the added pulsars.
        waiting: other versions of some pulsars, about which the visitor is being asked.
        pulsars: all that count, by name.
    """

    def __init__(self, visitor: Visitor) -> None:
        self._visitor, self._workspace = visitor, visitor.workspace
        self._settings = visitor.settings(PulsarsSettings)
        self._followers: list[Callable[[], object]] = []
        self._atnf = atnf_of(visitor)
        self._writing = False
        self._adopt({}, AddedPulsars())
        self._workspace.follow(SECTION, self._read)
        self._read()

    @property
    def ready(self) -> bool:
        """Whether the section has been read."""
        return self._section == self._workspace.files(SECTION)

    @property
    def chosen(self) -> Pulsar | None:
        """The pulsar that the settings name, before their edits, if there is one."""
        with suppress(InputError):  # the tab of one pulsar says why
            return self.named().pulsar
        return None

    def named(self) -> KnownPulsar:
        """Return the pulsar that the settings name: the sample's, or else another known one."""
        name = self._settings.pulsar
        if name in self.pulsars:
            return KnownPulsar(self.pulsars[name])
        known = look_up(name, self._atnf.catalogue, self.pulsars.values())
        return KnownPulsar(known.ours) if known.ours else known

    def follow(self, callback: Callable[[], object]) -> None:
        """Call back whenever the sample changes, or the ATNF catalogue beside it."""
        self._followers.append(callback)
        self._atnf.follow(callback)

    def add(self, pulsars: Sequence[Pulsar], *, show: bool = False) -> Addition:
        """Add or update pulsars, and maybe show the first. One that would lose its mass waits."""
        addition = add_pulsars(self.own, pulsars)
        words = f"Added {_names(pulsars)} to your sample."
        if addition.held_back:
            words = f"Read another version of {_names(addition.held_back)}."
        elif len(pulsars) == 1 and addition.notes:
            words = " ".join(addition.notes)
        with self._visitor.undoable(words):
            self._keep(addition.own, merged(self.waiting, addition.held_back))
            if show and not addition.held_back:
                self._settings.choose(pulsars[0].name, tab="pulsar")
        return addition

    def keep_edited(self, original: Pulsar, changed: Pulsar) -> None:
        """Put an edited pulsar in the place of the original, without what the edits outdate."""
        kept, words = edited(original, changed), f"Kept your version of {original.name}."
        if original.mp_reported and not kept.mp_reported:
            words += f" Its reported mass of {original.mp_reported} M☉ no longer counts."
        with self._visitor.undoable(words):
            self._keep(merged(self.own, [kept]), self.waiting)
            self._settings.choose(kept.name)

    def remove(self, names: Sequence[str]) -> None:
        """Remove some of the added pulsars."""
        unwanted = set(names)
        with self._visitor.undoable(f"Removed {listed(names, _MOST_NAMED)}."):
            self._keep(tuple(each for each in self.own if each.name not in unwanted), self.waiting)

    def use_waiting(self) -> None:
        """Put the waiting versions in the place of those in use."""
        with self._visitor.undoable(f"Took the new version of {_names(self.waiting)}."):
            self._keep(merged(self.own, self.waiting), ())

    def keep_both(self) -> None:
        """Add the waiting versions as other pulsars, under numbered names."""
        others = []
        for each in self.waiting:
            stem = each.name[: NAME.longest - _ROOM_FOR_A_NUMBER]
            name = unused_name(stem, self.pulsars | {stem: each})
            others.append(replace(each, name=name, aliases=()))
        with self._visitor.undoable(f"Added {_names(others)} to your sample."):
            self._keep(merged(self.own, others), ())

    def discard_waiting(self) -> None:
        """Stay with the versions in use."""
        with self._visitor.undoable(f"Dropped the new version of {_names(self.waiting)}."):
            self._keep(self.own, ())

    def _keep(self, own: tuple[Pulsar, ...], waiting: tuple[Pulsar, ...]) -> None:
        if not self.ready:
            raise InputError("The workspace's pulsars are still being read. Try again in a moment.")
        added, chosen = AddedPulsars(own, waiting), self._chosen_of_sample()
        self._writing = True
        try:
            self._workspace.replace(SECTION, added.files())
        finally:
            self._writing = False
        self._adopt(self._workspace.files(SECTION), added)
        now = self._chosen_of_sample()
        if chosen and now != chosen:  # the edits were made to the version that has gone
            self._settings.choose(now.name if now else PulsarsSettings.pulsar)

    def _chosen_of_sample(self) -> Pulsar | None:
        chosen = self.chosen
        return chosen if chosen and chosen.name in self.pulsars else None

    def _read(self) -> None:
        section = self._workspace.files(SECTION)

        def finish(reading: Future[AddedPulsars]) -> None:
            if section == self._workspace.files(SECTION):
                as_before = AddedPulsars(self.own, self.waiting)
                self._adopt(section, as_before if reading.exception() else reading.result())
            reading.result()  # shows why a damaged file was passed over

        if not (self._writing or self.ready):
            self._visitor.in_lane(lanes.SLOW, lambda: AddedPulsars.read(section), finish)

    def _adopt(self, section: Mapping[str, bytes], added: AddedPulsars) -> None:
        self._section, self.own, self.waiting = section, added.own, added.waiting
        self.pulsars = with_own(added.own)
        for callback in self._followers:
            callback()


def _names(pulsars: Sequence[Pulsar]) -> str:
    return listed([each.name for each in pulsars], _MOST_NAMED)
