"""The account of a par file: what was read, what had to be assumed, and what was ignored."""

from dataclasses import dataclass

from psrdash.forecast.observing import uses_radiometer
from psrdash.io.scenario import SPECS, described_values, value_text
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
        is_name = self.label.startswith(("TOA", "Shapiro", "Einstein"))
        return f"{self.label if is_name else self.label[0].lower() + self.label[1:]} {self.text}"


@dataclass(frozen=True)
class ParReading:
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

    @property
    def assumed(self) -> tuple[Finding, ...]:
        """What stands in for the values that the file does not give."""
        idle = {"start_mjd"} if self.scenario.campaign.observations else ()
        return tuple(
            _assumption(name, self.scenario) for name in self.left_open if name not in idle
        )

    @property
    def notes(self) -> tuple[str, ...]:
        """The whole account in sentences."""
        lists = {"Read": self.read, "Assumed": self.assumed, "Ignored": self.ignored}
        sentences = (f"{verb}: {'; '.join(map(str, of))}." for verb, of in lists.items() if of)
        return (*self.contradictions, *sentences)


def _assumption(name: str, scenario: Scenario) -> Finding:
    value, survey = described_values(scenario)[name], scenario.survey
    if name == "sigma_toa_us":
        origin = "from the flux" if uses_radiometer(scenario) else "from the uploaded epochs"
        text = origin if value is None else value_text(name, value)
        return Finding(name, "TOA error", text)
    if name == "telescope" and value == "custom":
        text = f"of {survey.timing_gain_k_jy:g} K/Jy and {survey.bandwidth_mhz:g} MHz"
        return Finding(name, SPECS[name].label, text)
    return Finding(name, SPECS[name].label, value_text(name, value))
