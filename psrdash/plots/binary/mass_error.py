"""One binary's mass error: against time, against inclination, and under each change of plan."""

from collections.abc import Iterable, Mapping
from itertools import cycle

import numpy as np
from numpy.typing import NDArray

from psrdash.forecast import LINEAR_LIMIT
from psrdash.forecast.budget import NoiseBudget
from psrdash.forecast.inclination import InclinationCurve
from psrdash.forecast.plan import Plan
from psrdash.physics.constants import YEAR_DAYS
from psrdash.plots.chart.model import (
    Axis,
    Band,
    Bars,
    Chart,
    Dash,
    Labels,
    Layer,
    Line,
    Points,
    Rule,
)
from psrdash.plots.chart.palette import SERIES, Colour
from psrdash.text.forecast.noise import TERM_NAMES, cost_rows
from psrdash.text.numbers import figures, percent, threshold_text
from psrdash.values.binary import COMPANION_MASS, INCLINATION
from psrdash.values.dates import date_of

DASHES: tuple[Dash, ...] = ("solid", "dashed", "dotted", "dashdot")
_ERROR_LABEL = "Error in the pulsar's mass"
_NOT_MEASURED = f"Not measured: above {percent(LINEAR_LIMIT)}"
_MASS_LABELS = 4  # as many as fit on a phone


def years_axis(start_mjd: float, horizon_years: float) -> Axis:
    """Return the axis of a campaign's years."""
    return Axis(f"Years of timing from {date_of(start_mjd)}", limits=(0.0, horizon_years))


def campaign_end(years: float) -> Rule:
    """Return the mark at the end of the campaign as it is set."""
    return Rule(x=years, dash="dotted", label="End of the campaign", colour=Colour.GREY)


def plan_chart(plan: Plan) -> Chart:
    """Return the error against years of timing, with the date at which it passes each target."""
    nothing = np.empty(0)
    low, median, high = (nothing,) * 3 if plan.spread is None else plan.spread
    spread_years = plan.years[: len(median)]
    targets = [each.precision for each in plan.targets]
    reached = [each for each in plan.targets if each.years is not None]
    when, level = [each.years or 0.0 for each in reached], [each.precision for each in reached]
    dates = [str(each.date) for each in reached]
    details = {
        "Date": [str(date_of(plan.start_mjd + years * YEAR_DAYS)) for years in plan.years],
    }
    own = "Forecast" if plan.spread is None else "At the assumed inclination"
    layers = [
        _not_measured(0.0, plan.horizon_years),
        Band(spread_years, low, high, label="Two inclinations in three"),
        Line(spread_years, median, "dashed", 1.5, label="Median inclination"),
        Rule(y=targets, width=1.0, label="Targets"),
        campaign_end(plan.campaign_years),
        Line(plan.years, plan.precision, width=2.5, label=own, details=details),
        Points(
            when,
            level,
            size=10,
            label="Target reached",
            colour=Colour.MEASURABLE,
            legend=False,
            details={"Date": dates, "Telescope hours": [each.hours for each in reached]},
        ),
        Labels(
            when,
            level,
            [f"  {threshold_text(p)}: {date}  " for p, date in zip(level, dates, strict=True)],
            baseline="bottom",
        ),
    ]
    return Chart(
        "Mass error against years of timing",
        "The error falls as epochs add up and the orbit turns; each dot is the date from which it "
        "stays below a target.",
        years_axis(
            plan.start_mjd, 1.12 * plan.horizon_years if _late(plan) else plan.horizon_years
        ),
        _error_axis([plan.precision, low], targets),
        layers,
    )


def compared_plans_chart(plans: Mapping[str, Plan]) -> Chart:
    """Return the errors of several scenarios, by label, against years of timing."""
    horizon = max((plan.horizon_years for plan in plans.values()), default=50.0)
    targets = sorted({each.precision for plan in plans.values() for each in plan.targets})
    layers: list[Layer] = [_not_measured(0.0, horizon), Rule(y=targets, width=1.0, label="Targets")]
    for (label, plan), colour, dash in zip(plans.items(), cycle(SERIES), cycle(DASHES)):
        is_unseen = any(each.out_of_sight for each in plan.targets)
        words = f"{label} (cannot see it)" if is_unseen else label
        layers.append(Line(plan.years, plan.precision, dash, label=words, colour=colour))
    return Chart(
        "Scenarios side by side",
        "The lower a curve, the sooner that scenario gives the mass.",
        Axis("Years of timing", limits=(0.0, horizon)),
        _error_axis([plan.precision for plan in plans.values()], targets),
        layers,
    )


def inclination_chart(curve: InclinationCurve) -> Chart:
    """Return the error against inclination, with the companion's mass along the axis."""
    x, y = _inclination_axis(curve), _error_axis([curve.precision], [curve.threshold], room=3.0)
    left, bottom = x.limits[0] or 0.0, y.limits[0] or 0.0
    marks = left + (90 - left) * (np.arange(_MASS_LABELS) + 0.5) / _MASS_LABELS
    marks = marks[marks >= curve.incl_deg[0]]
    masses = np.exp(np.interp(marks, curve.incl_deg, np.log(curve.mc)))
    assumed = np.interp(curve.assumed_incl_deg, curve.incl_deg, curve.precision, left=np.nan)
    layers = [
        _not_measured(left, 90.0),
        Rule(y=curve.threshold, label=f"Threshold, {threshold_text(curve.threshold)}"),
        Line(
            curve.incl_deg,
            curve.precision,
            width=2.5,
            label="Forecast",
            details={COMPANION_MASS.title: curve.mc},
        ),
        Points(curve.assumed_incl_deg, assumed, "diamond", 12, label="As set", colour=Colour.INK),
        Labels(marks, 1.08 * bottom, [f"{figures(mc)} M☉" for mc in masses], "center", "bottom"),
    ]
    return Chart(
        "Mass error against inclination",
        "The mass function ties each inclination to the companion mass written above the axis; "
        "the mass is measured where the curve is below the threshold.",
        x,
        y,
        layers,
    )


def inclination_weight_chart(curve: InclinationCurve) -> Chart:
    """Return how likely each inclination is, and the part in which the mass is measured."""
    measured = np.where(curve.precision < curve.threshold, curve.weight, 0.0)
    details = {COMPANION_MASS.title: curve.mc}
    return Chart(
        "How likely each inclination is",
        "The shaded share of the area is the chance that the mass is measured.",
        _inclination_axis(curve),
        Axis("Probability (per degree)", limits=(0.0, None)),
        [
            Band(
                curve.incl_deg,
                0.0,
                measured,
                label="Mass measured",
                colour=Colour.MEASURABLE,
                opacity=0.4,
            ),
            Line(curve.incl_deg, curve.weight, label="Probability", details=details),
        ],
    )


def budget_chart(budget: NoiseBudget) -> Chart:
    """Return the error of the pulsar's mass as each kind of noise is added, from the top down."""
    names = [TERM_NAMES[each.term] for each in budget.costs]
    errors = np.array([each.sigma_mp for each in budget.costs]) / budget.mp
    rows, threshold = np.arange(len(names), 0.0, -1), budget.scenario.survey.mass_precision
    shown = errors[np.isfinite(errors)] if np.isfinite(errors[0]) else np.array([threshold])
    left, right = shown.min() / 2, shown.max() * 2.5
    ends = np.minimum(errors, right)
    starts = np.append(left, ends[:-1])
    factors = [f" {factor}" for *_, factor in cost_rows(budget)]
    return Chart(
        "Noise budget",
        budget.sentence,
        Axis(_ERROR_LABEL, log=True, percent=True, limits=(left, right)),
        Axis("", limits=(0.5, rows[0] + 0.5), ticks=dict(zip(rows.tolist(), names, strict=True))),
        [
            Bars(left, starts, rows - 0.35, rows + 0.35, opacity=0.25, tabulated=False),
            Bars(starts, ends, rows - 0.35, rows + 0.35, tabulated=False),
            Points(errors, rows, size=4, details={"Added": names}, tabulated=("x",)),
            Labels(ends, rows, factors),
        ],
    )


def _late(plan: Plan) -> bool:
    """Return whether a date would be written beyond the right edge."""
    return any((each.years or 0.0) > 0.8 * plan.horizon_years for each in plan.targets)


def _inclination_axis(curve: InclinationCurve) -> Axis:
    left = min(10 * np.floor(curve.incl_deg[0] / 10), 80.0)
    return Axis(INCLINATION.title, limits=(float(left), 90.0))


def _not_measured(left: float, right: float) -> Band:
    ends = [left, 2 * right]
    return Band(ends, LINEAR_LIMIT, np.inf, label=_NOT_MEASURED, colour=Colour.GREY, opacity=0.12)


def _error_axis(curves: Iterable[NDArray], targets: Iterable[float], room: float = 1.5) -> Axis:
    """Return whole decades that show the targets and every curve's best, and so seldom move."""
    best = np.array([curve.min(initial=np.inf) for curve in curves] + [*targets, LINEAR_LIMIT])
    best = best[np.isfinite(best)]
    bottom, top = np.floor(np.log10(best.min() / room)), np.ceil(np.log10(3 * best.max()))
    return Axis(_ERROR_LABEL, log=True, percent=True, limits=(10**bottom, 10**top))
