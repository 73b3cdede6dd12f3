"""The Pulsars page: the real systems, their mass–mass diagrams, and the visitor's own."""

from functools import partial
from pathlib import Path
from typing import Any

from markupsafe import Markup

from psrdash.datasets.posteriors import summarise
from psrdash.datasets.pulsars import real_pulsars
from psrdash.masses.posterior import PRIOR
from psrdash.ui.atnf import PulsarSearch
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.text import heading
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.pulsars.adding import Adding
from psrdash.ui.pulsars.one_pulsar import OnePulsar
from psrdash.ui.pulsars.overview import Overview
from psrdash.ui.pulsars.sample import VisitorSample
from psrdash.ui.pulsars.settings import PulsarsSettings
from psrdash.ui.pulsars.versions import Versions

SETTINGS = PulsarsSettings
_TABS = {"sample": Overview, "pulsar": OnePulsar, "add": Adding}


def build(visitor: Visitor) -> Any:
    """Return the page."""
    settings, sample = visitor.settings(PulsarsSettings), VisitorSample(visitor)
    introduction = Markup("Masses of real binaries, from their {}.").format(
        explained("post-Keplerian parameter", "post-Keplerian (PK) parameters")
    )
    tabs = {name: partial(tab, visitor, settings, sample) for name, tab in _TABS.items()}
    title = heading("What have we measured?", introduction)
    search = PulsarSearch(
        visitor, lambda known: settings.choose(known.pulsar.name, tab="pulsar"), lambda: sample.own
    )
    top = layout.grid(title, search, min_width_rem=28)
    return layout.stack(top, Versions(sample), layout.tabs(settings, "tab", tabs))


def warm_up(catalog_path: Path | None) -> None:
    """Load the real pulsars and their posteriors."""
    for prior in PRIOR.options:
        summarise(list(real_pulsars().values()), prior)
