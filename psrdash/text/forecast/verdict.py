"""Whether a binary is found and its mass measured, over which inclinations, by which effect."""

import math

from psrdash.forecast import LINEAR_LIMIT
from psrdash.forecast.check import Forecast, Outcome
from psrdash.forecast.effects import DETECTION_SIGMAS, Significance
from psrdash.forecast.inclination import InclinationCurve, Spread
from psrdash.forecast.inputs import is_known
from psrdash.forecast.observing import effective_survey
from psrdash.forecast.realistic import has_plans, with_real_pulse
from psrdash.physics.radiometer import search_snr
from psrdash.text.forecast.brightness import range_sentence
from psrdash.text.forecast.masses import orbits
from psrdash.text.numbers import (
    chance_text,
    figures,
    hours_text,
    listed,
    percent,
    threshold_text,
    years_text,
)
from psrdash.values.scenario import CONSTRAINTS
from psrdash.values.survey import Survey
from psrdash.values.telescopes import TELESCOPES

_FAR = 0.1  # a relative difference between the methods that deserves a word
EFFECT_NAMES = {
    "periastron": "advance of periastron",
    "einstein": "Einstein delay",
    "decay": "orbital decay",
    "shapiro": "Shapiro delay",
}
_RELIED_ON = 1.2  # the growth of the error without an effect


def verdict(forecast: Forecast) -> str:
    """Return the outcome, and then its range if the TOA error follows from the flux."""
    return f"{_outcome_sentence(forecast)} {range_sentence(forecast)}".rstrip()


def _outcome_sentence(forecast: Forecast) -> str:
    """Return "Found (S/N 11.0), but the mass is not measured: ±26% after 9.9 years and …"."""
    if forecast.visible is False:
        telescope = TELESCOPES[forecast.scenario.campaign.telescope].name
        return f"{telescope} cannot see this pulsar, so it can neither find it nor weigh it."
    scenario, outcome = forecast.scenario, forecast.outcome
    survey = effective_survey(
        with_real_pulse(scenario) if forecast.method == "realistic" else scenario
    )
    is_open, mass = outcome.spread is not None, _mass_clause(forecast)
    if is_known(scenario):
        return f"The {mass}."
    found = _search_clause(outcome, survey)
    if not outcome.detected:
        is_unmeasured = not (is_open or outcome.measurable)
        nor = mass.replace("mass is not", "Nor would the mass be", 1)
        return f"{found}. {nor if is_unmeasured else f'If it is found, the {mass}'}."
    link = ". The" if is_open else ", and the" if outcome.measurable else ", but the"
    return f"{found}{link} {mass}."


def _mass_clause(forecast: Forecast) -> str:
    """Return "mass is measured: …", "mass is not measured: …" or "chance of a mass …"."""
    outcome, wanted = forecast.outcome, forecast.scenario.survey.mass_precision
    effort = f"{years_text(forecast.years)} and {hours_text(forecast.hours)}"
    is_in_hand = forecast.scenario.campaign.observations and not has_plans(forecast.scenario)
    effort = f"from the uploaded {effort}" if is_in_hand else f"after {effort}"
    error, threshold = f"±{percent(outcome.precision, wanted)}", threshold_text(wanted)
    if outcome.chance_measurable is not None and outcome.spread is not None:
        chance, spread = chance_text(outcome.chance_measurable), _spread_clause(outcome.spread)
        return f"chance of a mass within {threshold} is {chance} {effort}: {spread}"
    if outcome.measurable:
        return f"mass is measured: {error} (±{figures(outcome.sigma_mp)} M☉) {effort}"
    if outcome.precision <= LINEAR_LIMIT:
        reason = f"{error} {effort}, short of {threshold}"
    elif math.isfinite(outcome.precision):
        above = percent(max(LINEAR_LIMIT, wanted))
        reason = f"relativity leaves too faint a trace, and the error is over {above} {effort}"
    else:
        reason = f"the fit cannot tell the masses from the orbit {effort}"
    return f"mass is not measured: {reason}"


def disagreement(forecast: Forecast) -> str:
    """Return why the two methods differ, where they do by much."""
    published, refined, reasons = forecast.published, forecast.refined, []
    if published.detected != refined.detected or published.snr < (1 - _FAR) * refined.snr:
        reasons.append(
            f"The published method gives S/N {published.snr:.1f} and the refined one "
            f"{refined.snr:.1f}, because the published scan of templates misses the best one."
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


def over_inclination(curve: InclinationCurve) -> str:
    """Return the chance of a mass over the inclinations, and what weights them."""
    return (
        f"For {orbits(curve.allowed)}, the chance of a mass within "
        f"{threshold_text(curve.threshold)} is "
        f"{chance_text(curve.chance_measurable)}, and {_spread_clause(curve.spread)}."
    )


def _spread_clause(spread: Spread) -> str:
    """Return a clause on the error at the median, and on its range."""
    low, median, high = spread
    if low > LINEAR_LIMIT:
        return f"the error stays above {percent(LINEAR_LIMIT)} at most inclinations"
    if median > LINEAR_LIMIT:
        return f"the error is ±{percent(low)} or less at the best sixth of inclinations"
    if percent(low) == percent(high):
        return f"the error is ±{percent(median)}"
    upper = percent(high) if high <= LINEAR_LIMIT else f"over {percent(LINEAR_LIMIT)}"
    return f"the median error is ±{percent(median)} (68% interval {percent(low)} to {upper})"


def effects(significance: Significance) -> str:
    """Return the relativistic effects that timing shows, and those on which the mass rests."""
    sigmas = {name: significance.final[name].significance for name in significance.detected}
    seen = [f"the {CONSTRAINTS[name][0]} ({figures(each)}σ)" for name, each in sigmas.items()]
    found = listed(seen) or f"no relativistic effect at {DETECTION_SIGMAS:g}σ"
    relied_on = _relied_on(significance.reliance, significance.gives_a_mass)
    return f"After {years_text(significance.campaign_years)}, timing shows {found}. {relied_on}"


def _relied_on(reliance: dict[str, float], measured: bool) -> str:
    if not measured:
        return "A mass needs two parameters that are measured well."
    ranked = sorted(reliance, key=lambda name: -reliance[name])
    needed = [name for name in ranked if reliance[name] >= _RELIED_ON]
    if not needed:
        return "The mass depends on no single effect."
    kinematic = " Motion in the Galaxy mimics a decay, and must be known."
    growth = listed([figures(min(reliance[name], 1e6)) for name in needed])
    names = listed([f"the {EFFECT_NAMES[name]}" for name in needed])
    return (
        f"In a fit that assumes relativity, the mass rests on {names}: without "
        f"{'it' if len(needed) == 1 else 'each in turn'}, the error is {growth} times as large."
        f"{kinematic if 'decay' in needed else ''}"
    )
