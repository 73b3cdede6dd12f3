"""A neutron star of which only a mass is known, as the mass-only fit can take it."""

from dataclasses import dataclass

from psrdash.masses.measurement import Estimate
from psrdash.values.numerals import simplified
from psrdash.values.specs import Text

TECHNIQUE = Text("Technique", "How the mass was measured. Left blank, it is by radio timing.")
_RADIO_TIMING = {"", "timing", "pulsartiming", "shapiro", "shapirodelay", "pk"}


@dataclass(frozen=True)
class ReportedMass:
    """A name and a mass in M☉, without an orbit.

    Attributes:
        technique: any but radio timing, such as "optical" or "X-ray", gets no correction for the
            selection of radio surveys.
    """

    name: str
    mass: Estimate
    technique: str = ""

    @property
    def is_radio(self) -> bool:
        """Whether a radio survey had to find it, and radio timing to weigh it."""
        word = simplified(self.technique)
        return word in _RADIO_TIMING or word.startswith("radio")
