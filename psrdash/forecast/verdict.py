"""What one method finds for one binary, and the sentence that says so."""

import math
from dataclasses import dataclass

from psrdash.forecast.inclination import Spread, spread_text
from psrdash.physics.radiometer import search_snr
from psrdash.text.numbers import (
    LINEAR_LIMIT,
    chance_text,
    figures,
    hours_text,
    percent,
    threshold_text,
    years_text,
)
from psrdash.values.survey import Survey

_FAR = 0.1  # a relative difference between the methods that deserves a word


@dataclass(frozen=True)
class Outcome:
    """The search and the timing under one method. Mass errors are in M☉, and infinite if none.

    Attributes:
        precision: σ(mp)/mp.
        measurable: whether that is below the threshold, found or not.
        chance_measurable, spread: over the inclinations, if the masses are unknown.
    """

    gamma1: float
    gamma2: float
    gamma3: float
    snr: float
    detected: bool
    sigma_toa_us: float
    sigma_mp: float
    sigma_mc: float
    sigma_mtot: float
    precision: float
    measurable: bool
    chance_measurable: float | None = None
    spread: Spread | None = None


def verdict(outcome: Outcome, survey: Survey, years: float, hours: float) -> str:
    """Return "Found (S/N 11.0), but the mass is not measured: ±26% after 9.9 years and …"."""
    effort = f"after {years_text(years)} and {hours_text(hours)}"
    found, threshold = _search_clause(outcome, survey), threshold_text(survey.mass_precision)
    error = f"±{percent(outcome.precision, survey.mass_precision)}"
    if outcome.chance_measurable is not None and outcome.spread is not None:
        return (
            f"{found}. {'The' if outcome.detected else 'If it is found, the'} chance of a mass "
            f"within {threshold} is {chance_text(outcome.chance_measurable)} {effort}: "
            f"{spread_text(outcome.spread)}."
        )
    if outcome.measurable:
        lead = ", and the mass is" if outcome.detected else ". If it is found, the mass is"
        return f"{found}{lead} measured: {error} (±{figures(outcome.sigma_mp)} M☉) {effort}."
    lead = ", but the mass is not" if outcome.detected else ". Nor would the mass be"
    if outcome.precision <= LINEAR_LIMIT:
        reason = f"{error} {effort}, short of {threshold}"
    elif math.isfinite(outcome.precision):
        above = percent(max(LINEAR_LIMIT, survey.mass_precision))
        reason = f"relativity leaves too faint a trace, and the error is over {above} {effort}"
    else:
        reason = f"the fit cannot tell the masses from the orbit {effort}"
    return f"{found}{lead} measured: {reason}."


def disagreement(published: Outcome, refined: Outcome) -> str:
    """Return why the two methods differ, where they do by much."""
    reasons = []
    if published.detected != refined.detected or published.snr < (1 - _FAR) * refined.snr:
        reasons.append(
            f"The published method gives S/N {published.snr:.1f}, because its scan of templates "
            "misses the best one."
        )
    ratio = published.sigma_mp / refined.sigma_mp
    if 0 < ratio < math.inf and not 1 / (1 + _FAR) < ratio < 1 + _FAR:
        factor = f"{figures(max(ratio, 1 / ratio))} times {'larger' if ratio > 1 else 'smaller'}"
        reasons.append(
            f"PINT and the published method give a mass error {factor}, because PINT leaves out "
            "how the companion's mass moves the orbital phase through the orbit's decay."
        )
    return " ".join(reasons)


def _search_clause(outcome: Outcome, survey: Survey) -> str:
    if outcome.detected:
        return f"Found (S/N {outcome.snr:,.1f})"
    bright_enough = search_snr(survey) >= survey.snr_threshold
    reason = "its orbit smears the signal" if bright_enough else "it is too faint"
    snr = math.floor(10 * outcome.snr) / 10  # never rounded up to the threshold
    return f"Not found (S/N {snr:,.1f}, below {survey.snr_threshold:g}): {reason}"
