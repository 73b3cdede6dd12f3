"""The pulsars that a visitor has added, as their workspace keeps them."""

import hashlib
from collections.abc import Mapping, Sequence

from psrdash.io.tables.pulsars import merged, read_sample, sample_csv
from psrdash.pulsars.record import Pulsar
from psrdash.ui.workspace.archive import Workspace

SECTION = "added pulsars"


def read_added(files: Mapping[str, bytes]) -> tuple[Pulsar, ...]:
    """Return the pulsars in `workspace.files(SECTION)`. Of two with one name, the later counts."""
    tables = (read_sample(content, "The workspace's pulsars") for content in files.values())
    return merged((), (pulsar for table in tables for pulsar in table))


def keep_added(workspace: Workspace, pulsars: Sequence[Pulsar]) -> None:
    """Make these the visitor's own pulsars."""
    if not pulsars:
        workspace.remove(SECTION)
        return
    content = sample_csv(pulsars)
    # Named by content, so that loading a saved workspace adds to these and overwrites none.
    name = f"pulsars-{hashlib.sha256(content).hexdigest()[:12]}.csv"
    workspace.put(SECTION, name, content, alone=True)
