"""The account of a par file in words."""

from psrdash.analysis.par.named import NamedReading
from psrdash.analysis.par.reading import Finding, ParReading
from psrdash.forecast.observing import uses_radiometer
from psrdash.forecast.realistic import with_real_pulse
from psrdash.values.fields import SPECS, described_values, value_text
from psrdash.values.scenario import Scenario
from psrdash.values.survey import Survey


def assumed(reading: ParReading) -> tuple[Finding, ...]:
    """Return what stands in for the values that the file does not give."""
    idle = {"start_mjd"} if reading.scenario.campaign.observations else ()
    return tuple(_assumption(n, reading.scenario) for n in reading.left_open if n not in idle)


def notes(reading: ParReading) -> tuple[str, ...]:
    """Return the whole account in sentences."""
    lists = {"Read": reading.read, "Assumed": assumed(reading), "Ignored": reading.ignored}
    sentences = (f"{verb}: {'; '.join(map(str, of))}." for verb, of in lists.items() if of)
    return (*reading.contradictions, *sentences)


def notes_of_named(reading: NamedReading) -> tuple[str, ...]:
    """Return the sources of a named pulsar's values, and then the account of them."""
    return (*reading.known.notes, *notes(reading))


def _assumption(name: str, scenario: Scenario) -> Finding:
    value, survey = described_values(scenario)[name], scenario.survey
    if name == "sigma_toa_us":
        origin = "from the flux" if uses_radiometer(scenario) else "from the uploaded epochs"
        text = origin if value is None else value_text(name, value)
        return Finding(name, "TOA error", text)
    if name == "duty" and value == Survey.duty:
        typical = with_real_pulse(scenario).survey.duty
        text = f"{value:g}, or a typical {typical:g} under the realistic method"
        return Finding(name, SPECS[name].label, text)
    if name == "telescope" and value == "custom":
        text = f"of {survey.timing_gain_k_jy:g} K/Jy and {survey.bandwidth_mhz:g} MHz"
        return Finding(name, SPECS[name].label, text)
    return Finding(name, SPECS[name].label, value_text(name, value))
