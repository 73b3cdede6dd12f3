"""What the Targets page's URL holds."""

from dataclasses import replace

from psrdash.pulsars.record import NAME
from psrdash.ui.kit.settings import Settings, setting, with_fields
from psrdash.values.programme import Programme, Request
from psrdash.values.specs import Choice

TAB = Choice(
    "View",
    "What to look at.",
    {
        "list": "Ranking",
        "hours": "Masses against hours",
        "own": "Your pulsars and TOA errors",
        "skipped": "Skipped",
        "export": "Export",
    },
)


@with_fields(Programme, Request)
class TargetsSettings(Settings):
    """A programme, a request, and the target that is picked; with none, that is the first."""

    tab = setting("list", TAB)
    pulsar = setting("", replace(NAME, label="Target", help="The target that is picked."))
