"""Flags or a row's cells applied to a scenario, with notes on what was assumed or left out."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from psrdash.analysis.par.scenario import with_record
from psrdash.forecast.cadence import spacing_days
from psrdash.forecast.check import Forecast, check
from psrdash.forecast.inputs import is_same_axis, overridden
from psrdash.forecast.orientations import CompanionDensity
from psrdash.forecast.realistic import has_plans
from psrdash.forecast.system import axis_ls
from psrdash.masses.parameters import PARAMETERS
from psrdash.text.numbers import listed
from psrdash.timing.schedule import cadence_of
from psrdash.values.binary import Binary
from psrdash.values.scenario import MEASURED_AXIS, Scenario
from psrdash.values.specs import specs

_DENSER = 0.99  # of the spacing: beyond the rounding to whole epochs
_SET_BY_UPLOAD = {"epochs": "number of epochs"}
_FOR_PLANNED = {
    "start_mjd": "start",
    "cadence": "cadence",
    "planned_per_year": "pace",
    "planned_toa_us": "planned TOA error",
}
_AFTER_UPLOAD = {"planned_years": "years of planned sessions", "planned_per_year": "pace"}
_FOR_UNKNOWN_MASSES = {
    "max_mc": "largest companion mass",
    "weighting": "weighting",
}
_FOR_WEIGHING = {"constraints": "measured values", "pbdot_correction": "kinematic correction"}


def with_inputs(scenario: Scenario, values: Mapping[str, Any]) -> tuple[Scenario, tuple[str, ...]]:
    """Return the scenario with some values overridden, and notes on any that were left out.

    A telescope brings its figures, years without epochs keep the cadence, and beside a projected
    axis, whichever of the masses and the inclination is not given follows from it. An orbital
    period with an axis describes a pulsar as a par file does, whose other keys may stand with them.
    """
    scenario, others, notes = with_record(scenario, values)
    changed = overridden(scenario, others)
    return changed, (*notes, *_notes(scenario, others, changed))


def check_inputs(
    base: Scenario,
    values: Mapping[str, Any],
    density: CompanionDensity | None = None,
    engine: str = "fast",
    method: str | None = None,
) -> Forecast:
    """Check `with_inputs(base, values)`, with its notes first and the axis as it was given."""
    scenario, notes = with_inputs(base, values)
    forecast = check(scenario, density, engine, method)
    a1_ls = _axis_given(values)
    if a1_ls is None or not is_same_axis(a1_ls, forecast.a1_ls):
        a1_ls = forecast.a1_ls
    return replace(forecast, a1_ls=a1_ls, input_notes=notes)


def _axis_given(values: Mapping[str, Any]) -> float | None:
    axis = values.get("a1_ls")
    return MEASURED_AXIS.check(abs(axis) if isinstance(axis, float) else axis)


def assumptions(scenario: Scenario, given: Collection[str]) -> tuple[str, ...]:
    """Return a note on the binary's values that were left at their defaults, if any were."""
    knowledge = scenario.knowledge
    is_weighed = bool(PARAMETERS.keys() & set(given)) and not knowledge.unknown_masses
    follows = {
        **dict.fromkeys(("mp", "mc", "incl_deg"), is_weighed),
        knowledge.derived: knowledge.a1_ls is not None,
        "omega_deg": "eps1" in given,
        "phase": scenario.source.t0_mjd is not None,
    }
    assumed = [
        f"{spec.label.lower()} {getattr(scenario.binary, name):g} {spec.unit}".rstrip()
        for name, spec in specs(Binary).items()
        if name not in given and not follows.get(name)
    ]
    return (f"Assumed: {'; '.join(assumed).replace(' °', '°')}.",) if assumed else ()


def _notes(before: Scenario, given: Mapping[str, Any], after: Scenario) -> Iterator[str]:
    keeps_cadence = "years" in given and "epochs" not in given and not after.campaign.observations
    if keeps_cadence and spacing_days(after) < _DENSER * cadence_of(before.survey):
        yield f"So short a campaign has too few epochs to fit, so {after.survey.epochs} are used."
    measured = MEASURED_AXIS.check(given.get("a1_ls", before.knowledge.a1_ls))
    if measured is not None and not is_same_axis(measured, implied := axis_ls(after)):
        yield (
            f"The projected axis of {measured:.6g} light-seconds contradicts the masses and "
            f"inclination given, which imply {implied:.6g}. It is left out."
        )
    is_weighed = after.knowledge.a1_ls and not given.keys() & {"mp", "mc", "incl_deg"}
    is_told = not (is_weighed or after.knowledge.unknown_masses)
    uploaded = after.campaign.observations
    for applies, reason, labels in (
        (uploaded, "The uploaded epochs are used", _SET_BY_UPLOAD),
        (uploaded and not has_plans(after), "No years of sessions are planned", _FOR_PLANNED),
        (not uploaded, "No epochs are uploaded", _AFTER_UPLOAD),
        (not after.knowledge.unknown_masses, "The masses are known", _FOR_UNKNOWN_MASSES),
        (is_told, "The masses are known", _FOR_WEIGHING),
    ):
        if applies and (idle := [label for name, label in labels.items() if name in given]):
            yield f"{reason}, so the verdict leaves out the {listed(idle)} given."
