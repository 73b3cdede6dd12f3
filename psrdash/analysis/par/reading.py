"""The account of a par file: what was read, what had to be assumed, and what was ignored."""

from dataclasses import dataclass

from psrdash.results import FromText, Result
from psrdash.values.scenario import Scenario

# What a par file may leave open, the weightiest first.
ASSUMABLE = (
    *("mp", "incl_deg", "mc", "flux_ujy", "duty", "telescope", "sigma_toa_us", "start_mjd"),
    *("ecc", "omega_deg", "phase"),
)


@dataclass(frozen=True)
class Finding:
    """One value that was read or assumed: its name in the scenario or the file, and its words."""

    name: str
    label: str
    text: str

    def __str__(self) -> str:
        is_name = self.label.startswith(("TOA", "Shapiro", "Einstein", "DM"))
        return f"{self.label if is_name else self.label[0].lower() + self.label[1:]} {self.text}"


@dataclass(frozen=True)
class ParReading(Result):
    """The scenario that a par file gives, and how each part of it came about.

    Attributes:
        left_open: the names of the scenario's values that the file does not give.
        contradictions: the file's values that cannot be true, and what became of them.
    """

    scenario: Scenario
    read: tuple[Finding, ...]
    left_open: tuple[str, ...]
    ignored: tuple[str, ...]
    contradictions: tuple[str, ...]

    assumed = FromText("par:assumed")
    notes = FromText("par:notes")
