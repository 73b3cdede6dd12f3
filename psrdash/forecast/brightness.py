"""How far a forecast may be off because its TOA error follows from a flux density."""

from dataclasses import dataclass

import numpy as np

from psrdash.forecast.cadence import past_and_planned_days
from psrdash.forecast.inclination import likely_precisions, odds
from psrdash.forecast.observing import planned_error_origin, radiometer_error_us, uses_radiometer
from psrdash.forecast.orientations import Orientations
from psrdash.forecast.realistic import with_real_pulse
from psrdash.forecast.timing import timing_of
from psrdash.values.binary import Binary
from psrdash.values.method import REALISTIC
from psrdash.values.pulse import TOA_ERROR_RANGE
from psrdash.values.scenario import Scenario
from psrdash.values.survey import FLUX


@dataclass(frozen=True)
class FluxRange:
    """The realistic forecast at either end of the 68% range of a TOA error from flux, low to high.

    Attributes:
        sigma_toa_us: of one epoch, without jitter.
        chance_measurable: over the inclinations, if the masses are unknown.
    """

    sigma_toa_us: tuple[float, ...]
    sigma_mp: tuple[float, ...]
    precision: tuple[float, ...]
    chance_measurable: tuple[float, ...] | None


def rests_on_flux(scenario: Scenario) -> bool:
    """Return whether any epoch's TOA error follows from the flux."""
    past, planned = past_and_planned_days(scenario)
    if len(past) and uses_radiometer(scenario):
        return True
    return bool(len(planned)) and planned_error_origin(scenario) == "flux"


def flux_range(scenario: Scenario, binary: Binary, allowed: Orientations | None) -> FluxRange:
    """Fit again with the smallest and the largest TOA error that the flux is likely to give."""
    fluxes_ujy = np.clip(scenario.survey.flux_ujy / np.array(TOA_ERROR_RANGE), *FLUX.limits)
    ends = [with_real_pulse(scenario).changed(flux_ujy=each) for each in fluxes_ujy]
    fits, chances = [timing_of(each, REALISTIC, binary) for each in ends], None
    if allowed:
        threshold = scenario.survey.mass_precision
        chances = tuple(odds(likely_precisions(fit, allowed)[0], threshold)[0] for fit in fits)
    return FluxRange(
        sigma_toa_us=tuple(map(radiometer_error_us, ends)),
        sigma_mp=tuple(fit.mass_errors.sigma_mp for fit in fits),
        precision=tuple(fit.precision for fit in fits),
        chance_measurable=chances and chances[::-1],
    )
