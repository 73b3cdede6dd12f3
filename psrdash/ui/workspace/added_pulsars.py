"""The pulsars that a visitor has added, as their workspace keeps them."""

import hashlib
from dataclasses import dataclass

from psrdash.io.tables.pulsars import merged, read_sample, sample_csv
from psrdash.pulsars.identity import Register
from psrdash.pulsars.record import Pulsar
from psrdash.ui.workspace.archive import Files

SECTION = "added pulsars"
_WAITING = "waiting"


@dataclass(frozen=True)
class AddedPulsars:
    """A visitor's own pulsars.

    Attributes:
        own: those that count.
        waiting: other versions of pulsars of the sample, until the visitor chooses between them.
    """

    own: tuple[Pulsar, ...] = ()
    waiting: tuple[Pulsar, ...] = ()

    @classmethod
    def read(cls, files: Files) -> "AddedPulsars":
        """Read the section. A pulsar of a loaded workspace waits if another version is here."""
        own: tuple[Pulsar, ...] = ()
        waiting: tuple[Pulsar, ...] = ()
        for name, content in files.items():
            table, here = read_sample(content, "The workspace's pulsars"), Register(own)
            if name.startswith(_WAITING):
                waiting = merged(waiting, table)
            else:
                waiting = merged(waiting, [p for p in table if here.match(p) not in (None, p)])
                own = merged(own, [p for p in table if not here.match(p)])
        return cls(own, waiting)

    def files(self) -> dict[str, bytes]:
        """Return the section. Files are named by content, so loading a workspace replaces none."""
        tables = {"pulsars": self.own, _WAITING: self.waiting}
        contents = {kind: sample_csv(pulsars) for kind, pulsars in tables.items() if pulsars}
        return {f"{kind}-{_tag(content)}.csv": content for kind, content in contents.items()}


def joined(current: Files, loaded: Files) -> tuple[Files, dict[str, str]]:
    """Return the section with a saved workspace's pulsars added. Each keeps its name."""
    return AddedPulsars.read({**current, **loaded}).files() if current else loaded, {}


def _tag(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]
