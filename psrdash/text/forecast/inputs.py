"""Flags or a row's cells applied to a scenario, with notes on what was assumed or left out."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from psrdash.forecast.cadence import spacing_days
from psrdash.forecast.check import Forecast, check
from psrdash.forecast.inputs import is_same_axis, overridden
from psrdash.forecast.orientations import CompanionDensity
from psrdash.forecast.system import axis_ls
from psrdash.text.numbers import listed
from psrdash.timing.schedule import cadence_of
from psrdash.values.binary import Binary
from psrdash.values.scenario import MEASURED_AXIS, Scenario
from psrdash.values.specs import specs

_DENSER = 0.99  # of the spacing: beyond the rounding to whole epochs
_SET_BY_UPLOAD = {"start_mjd": "start", "epochs": "number of epochs", "cadence": "cadence"}
_FOR_UNKNOWN_MASSES = {
    "max_mc": "largest companion mass",
    "weighting": "weighting",
    "constraints": "measured values",
    "pbdot_correction": "kinematic correction",
}


def with_inputs(scenario: Scenario, values: Mapping[str, Any]) -> tuple[Scenario, tuple[str, ...]]:
    """Return the scenario with some values overridden, and notes on any that were left out.

    A telescope brings its figures, years without epochs keep the cadence, and beside a projected
    axis, whichever of the masses and the inclination is not given follows from it.
    """
    changed = overridden(scenario, values)
    return changed, tuple(_notes(scenario, values, changed))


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
    a1_ls = MEASURED_AXIS.check(values.get("a1_ls"))
    if a1_ls is None or not is_same_axis(a1_ls, forecast.a1_ls):
        a1_ls = forecast.a1_ls
    return replace(forecast, a1_ls=a1_ls, input_notes=notes)


def assumptions(scenario: Scenario, given: Collection[str]) -> tuple[str, ...]:
    """Return a note on the binary's values that were left at their defaults, if any were."""
    follows = {
        scenario.knowledge.derived: scenario.knowledge.a1_ls is not None,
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
    for applies, reason, labels in (
        (after.campaign.observations, "The uploaded epochs are used", _SET_BY_UPLOAD),
        (not after.knowledge.unknown_masses, "The masses are known", _FOR_UNKNOWN_MASSES),
    ):
        if applies and (idle := [label for name, label in labels.items() if name in given]):
            yield f"{reason}, so the verdict leaves out the {listed(idle)} given."
