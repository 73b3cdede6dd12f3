"""The binary pulsars of one version of the ATNF Pulsar Catalogue."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from psrdash.pulsars.plausibility import Flag
from psrdash.pulsars.record import Pulsar
from psrdash.results import FromText, Result

CITATION = "Manchester, Hobbs, Teoh & Hobbs 2005, AJ 129, 1993"


@dataclass(frozen=True)
class Skipped:
    """A binary's record that cannot be used, and why."""

    name: str
    reason: str
    aliases: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class AtnfCatalogue(Result):
    """The binaries of the ATNF Pulsar Catalogue, as `load_atnf` reads them.

    Attributes:
        version: as the file states it, or "" if it does not.
        pulsars: each usable binary's `Pulsar`, by J name, without the values that are flagged.
        skipped: the other binaries, each with its `name` and `reason`.
        flags: by name, the values that physics contradicts. Each has a `sentence`.
        notes: by name, what else was changed or left out in reading a record.
        radio_quiet: the binaries whose pulses have been seen only at high energies.
        isolated: the names of each pulsar that has no orbit.
        credit: the version and the citation in a line, to show wherever the values are used.
    """

    version: str
    pulsars: Mapping[str, Pulsar] = field(repr=False)
    skipped: tuple[Skipped, ...] = field(default=(), repr=False)
    flags: Mapping[str, tuple[Flag, ...]] = field(default_factory=dict, repr=False)
    notes: Mapping[str, tuple[str, ...]] = field(default_factory=dict, repr=False)
    radio_quiet: frozenset[str] = field(default=frozenset(), repr=False)
    isolated: tuple[tuple[str, ...], ...] = field(default=(), repr=False)

    citation = CITATION
    credit = FromText("atnf:credit")
    sentence = FromText("atnf:summary")

    @property
    def title(self) -> str:
        """Its name with its version."""
        return f"ATNF Pulsar Catalogue {self.version or '(version not stated)'}"
