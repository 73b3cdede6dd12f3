"""What flags, or the cells of a table's row, mean for a scenario."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from psrdash.errors import InputError
from psrdash.forecast.cadence import spacing_days, with_years
from psrdash.forecast.check import Forecast, check
from psrdash.forecast.orientations import CompanionDensity
from psrdash.forecast.system import axis_ls, mass_function, with_mass_function
from psrdash.text.numbers import listed
from psrdash.values.binary import Binary
from psrdash.values.campaign import UPLOADED_YEARS
from psrdash.values.scenario import Scenario
from psrdash.values.specs import specs
from psrdash.values.survey import BASELINE
from psrdash.values.telescopes import TELESCOPE, TELESCOPES

_TIED = ("mc", "incl_deg", "mp")  # by the mass function, in the order in which they give way
_SET_BY_UPLOAD = {"start_mjd": "start", "epochs": "number of epochs", "cadence": "cadence"}
_FOR_UNKNOWN_MASSES = {
    "max_mc": "largest companion mass",
    "weighting": "weighting",
    "constraints": "measured values",
    "pbdot_correction": "kinematic correction",
}
_SAME_AXIS = 0.01  # relative, since typed masses are rounded


def check_inputs(
    base: Scenario,
    values: Mapping[str, Any],
    density: CompanionDensity | None = None,
    engine: str = "fast",
) -> Forecast:
    """Check `with_inputs(base, values)`, with its notes first and the axis as it was given."""
    scenario, notes = with_inputs(base, values)
    forecast = check(scenario, density, engine)
    a1_ls = values.get("a1_ls", math.inf)
    a1_ls = a1_ls if _is_same_axis(a1_ls, forecast.a1_ls) else forecast.a1_ls
    return replace(forecast, a1_ls=a1_ls, notes=notes + forecast.notes)


def with_inputs(scenario: Scenario, values: Mapping[str, Any]) -> tuple[Scenario, tuple[str, ...]]:
    """Return the scenario with some values overridden, and notes on any that were left out.

    A telescope brings its figures, years without epochs keep the cadence, and beside a projected
    axis, whichever of the masses and the inclination is not given follows from it.
    """
    values = dict(values)
    if telescope := TELESCOPES.get(TELESCOPE.check(values.get("telescope", "custom"))):
        scenario = scenario.changed(**telescope.figures)
    if "phase" in values and "t0_mjd" not in values:
        values["t0_mjd"] = None
    if "omega_deg" in values:
        values.setdefault("omdot_deg_yr", 0.0)
    scenario, notes = _with_span(scenario, values)
    had_axis = scenario.knowledge.a1_ls is not None
    scenario = scenario.changed(**values)
    if scenario.knowledge.a1_ls is not None and values.keys() >= set(_TIED):
        scenario, dropped = _with_all_three(scenario, values)
        notes += dropped
    elif scenario.knowledge.a1_ls is not None and values.keys() & {"a1_ls", *_TIED}:
        scenario = _with_derived(scenario, values, had_axis)
    return scenario, notes + _without_effect(scenario, values)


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
    return (f"Assumed: {'; '.join(assumed).replace(' °', '°')}.",) * bool(assumed)


def _without_effect(scenario: Scenario, given: Collection[str]) -> tuple[str, ...]:
    """Name the given values that others have made idle."""
    notes = []
    for applies, reason, labels in (
        (scenario.campaign.observations, "The uploaded epochs are used", _SET_BY_UPLOAD),
        (not scenario.knowledge.unknown_masses, "The masses are known", _FOR_UNKNOWN_MASSES),
    ):
        if applies and (idle := [label for name, label in labels.items() if name in given]):
            notes.append(f"{reason}, so the verdict leaves out the {listed(idle)} given.")
    return tuple(notes)


def _with_span(scenario: Scenario, values: dict[str, Any]) -> tuple[Scenario, tuple[str, ...]]:
    """Apply the span now, taking it out of the values, unless the epochs are given with it."""
    if values.get("observations", scenario.campaign.observations):
        if "years" in values:
            values["uploaded_years"] = UPLOADED_YEARS.check(values.pop("years"))
        return scenario, ()
    if "years" not in values or "epochs" in values:
        return scenario, ()
    years = BASELINE.check(values.pop("years"))
    spanned = with_years(scenario, years)
    denser = spacing_days(spanned) < 0.99 * spacing_days(scenario)
    note = f"So short a campaign has too few epochs to fit, so {spanned.survey.epochs} are used."
    return spanned, (note,) * denser


def _with_all_three(
    scenario: Scenario, values: Mapping[str, Any]
) -> tuple[Scenario, tuple[str, ...]]:
    """Let the masses and the inclination stand, and say so if the axis contradicts them."""
    unknown = values.get("unknown_masses", False)
    free = scenario.changed(a1_ls=None, unknown_masses=unknown)
    measured, implied = axis_ls(scenario), axis_ls(free)
    if _is_same_axis(measured, implied):
        return free, ()
    return free, (
        f"The projected axis of {measured:.6g} light-seconds contradicts the masses and "
        f"inclination given, which imply {implied:.6g}. It is left out.",
    )


def _is_same_axis(measured: float, implied: float) -> bool:
    return math.isclose(measured, implied, rel_tol=_SAME_AXIS, abs_tol=1e-12)


def _with_derived(scenario: Scenario, values: Mapping[str, Any], had_axis: bool) -> Scenario:
    was_weighed = had_axis and not scenario.knowledge.unknown_masses
    if not values.keys() & {"mc", "incl_deg"}:
        unknown = values.get("unknown_masses", not was_weighed)
        return scenario.changed(derived="mc", unknown_masses=unknown)
    free = [name for name in _TIED if name not in values]
    for derived in free if was_weighed else free[:1]:  # an assumed pulsar mass stays as it is
        fitted = scenario.changed(derived=derived, unknown_masses=False)
        nearest, gave_way = with_mass_function(fitted)
        if not (gave_way and axis_ls(scenario)):
            unknown = values.get("unknown_masses")
            return fitted.changed(**vars(nearest), unknown_masses=True) if unknown else fitted
    raise InputError(
        "The masses and inclination given do not fit the orbit's mass function of "
        f"{mass_function(scenario):.4g} M☉. The nearest that do are a pulsar of {nearest.mp:.4g} "
        f"M☉ and a companion of {nearest.mc:.4g} M☉ at {nearest.incl_deg:.4g}°. Change a value, "
        "or leave one out."
    )
