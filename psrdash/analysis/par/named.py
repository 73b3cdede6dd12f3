"""From a pulsar's name to the scenario of a forecast."""

from dataclasses import dataclass

from psrdash.analysis.par.reading import ParReading
from psrdash.analysis.par.scenario import scenario_of
from psrdash.datasets.atnf import AtnfSource, present_atnf
from psrdash.datasets.known import KnownPulsar, look_up
from psrdash.results import FromText
from psrdash.values.campaign import Campaign
from psrdash.values.dates import today_mjd
from psrdash.values.scenario import Scenario


@dataclass(frozen=True)
class NamedReading(ParReading):
    """The account of a named pulsar, whose `notes` begin with where its values come from."""

    known: KnownPulsar

    notes = FromText("par:notes_of_named")


def scenario_from_name(
    name: str, atnf: AtnfSource = None, base: Scenario | None = None
) -> NamedReading:
    """Turn a known binary into a scenario to forecast, by default with timing that starts today.

    Args:
        name: its B or J name, with or without "PSR", or a beginning that fits no other.
        atnf: an ATNF catalogue or its path; by default the user's copy. Our own pulsars need none.
        base: the scenario whose survey and campaign are used; by default the paper's.

    Returns:
        What `scenario_from_par` does, with the sources of the values first in its `notes`.

    Example:
        >>> import psrdash
        >>> round(psrdash.scenario_from_name("psr 1913+16").scenario.binary.mp, 2)
        1.44
    """
    return scenario_of_known(look_up(name, present_atnf(atnf)), base or Scenario())


def scenario_of_known(known: KnownPulsar, base: Scenario) -> NamedReading:
    """Return the scenario in which a known binary is observed as in `base`."""
    if base.campaign.start_mjd == Campaign.start_mjd and not base.campaign.observations:
        base = base.changed(start_mjd=today_mjd())
    reading = scenario_of(known.pulsar, base)
    return NamedReading(**vars(reading), known=known)
