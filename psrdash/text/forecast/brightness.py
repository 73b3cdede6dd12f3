"""The pulse's width, and the range of a TOA error that follows from the flux, in words."""

from collections.abc import Iterator

from psrdash.forecast import LINEAR_LIMIT
from psrdash.forecast.brightness import rests_on_flux
from psrdash.forecast.check import Forecast
from psrdash.forecast.realistic import with_real_pulse
from psrdash.text.numbers import chance_text, figures, percent
from psrdash.values.pulse import TOA_ERROR_RANGE
from psrdash.values.scenario import Scenario
from psrdash.values.survey import Survey

RANGE_MEANING = (
    f"Real TOA errors are {TOA_ERROR_RANGE[0]:g} to {TOA_ERROR_RANGE[1]:g} times those that follow "
    "from the flux, for about 68% of millisecond pulsars. Give a measured one if you have it."
)


def range_sentence(forecast: Forecast) -> str:
    """Return what the verdict may be instead, or nothing if that would change no word of it."""
    if forecast.method != "realistic" or (ends := forecast.flux_range) is None:
        return ""
    if ends.chance_measurable:
        low, high = map(chance_text, ends.chance_measurable)
    else:
        low, high = (
            f"±{percent(each)}" if each <= LINEAR_LIMIT else f"over {percent(LINEAR_LIMIT)}"
            for each in ends.precision
        )
    what = "chance" if ends.chance_measurable else "error"
    return "" if low == high else f"With TOA errors from flux, the {what} may be {low} to {high}."


def notes(forecast: Forecast) -> Iterator[str]:
    """Yield what the realistic method takes for the pulse, and what its range means."""
    if forecast.method == "realistic" and rests_on_flux(forecast.scenario):
        yield from flux_notes(forecast.scenario)


def flux_notes(scenario: Scenario) -> Iterator[str]:
    """Yield the width that stands in for a missing or unusable one, and then `RANGE_MEANING`."""
    duty, real = scenario.survey.duty, with_real_pulse(scenario)
    typical = f"a W50 of {figures(real.width_ms)} ms is assumed, as is typical of this spin period"
    if duty == Survey.duty:
        yield f"No pulse width is given, so {typical}."
    elif duty != real.survey.duty:
        yield f"A width of {percent(duty)} of the period most likely spans two peaks, so {typical}."
    yield RANGE_MEANING
