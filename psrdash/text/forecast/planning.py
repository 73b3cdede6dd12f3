"""When a target is reached."""

from psrdash.forecast import LINEAR_LIMIT
from psrdash.forecast.plan import Milestone, Plan, Years
from psrdash.text.numbers import (
    assumed_text,
    hours_text,
    percent,
    threshold_text,
    years_text,
)


def first_target(plan: Plan) -> str:
    """Return the sentence of the first target, after the plan's lead."""
    return f"{lead(plan)} {milestone(plan.targets[0])}".lstrip() if plan.targets else ""


def lead(plan: Plan) -> str:
    """Name any assumed inclination; if it is ruled out, first give the answer that counts."""
    if plan.assumed_incl_deg is None or not plan.targets:
        return ""
    assumed, first = f"At {assumed_text(plan.assumed_incl_deg)}", plan.targets[0]
    if (likeliest := plan.preferred_incl_deg) is None:
        return f"{assumed}:"
    when = f"takes about {years_text(first.even_years)}" if first.even_years else "is out of reach"
    return (
        f"The measured values put the inclination near {likeliest:.3g}°, where an error of "
        f"{threshold_text(first.precision)} {when}. {assumed}, which they rule out:"
    )


def milestone(step: Milestone) -> str:
    """Return when the error falls below a target, or how far from it the error stays."""
    target, chances = threshold_text(step.precision), _chances(step.years_by_chance)
    if step.out_of_sight:
        return f"An error of {target} is out of reach: the telescope cannot see the pulsar."
    if step.years is None or step.mjd is None or step.hours is None:
        horizon_years, best = step.at_horizon
        then = f"±{percent(best, step.precision)}" if best <= LINEAR_LIMIT else "not measured"
        return (
            f"An error of {target} is out of reach: after {years_text(horizon_years)} the mass is "
            f"still {then}.{chances}"
        )
    when = f"{'since' if step.is_past else 'from'} {step.date}"
    proviso = ", if the pulsar's position is known" if step.needs_position else ""
    return (
        f"The error is below {target} {when}, after {years_text(step.years)} and "
        f"{hours_text(step.hours)}{proviso}.{chances}"
    )


def _chances(by_chance: tuple[Years, ...] | None) -> str:
    odds = zip(("16%", "50%", "84%"), by_chance or (), strict=False)
    clauses = [f"{words} after {years_text(years)}" for words, years in odds if years]
    return (
        f" Over the possible inclinations, the chance is {', '.join(clauses)}." if clauses else ""
    )
