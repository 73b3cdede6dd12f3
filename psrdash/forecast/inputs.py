"""What flags, or the cells of a table's row, mean for a scenario."""

import math
from collections.abc import Mapping
from typing import Any

from psrdash.errors import InputError
from psrdash.forecast.cadence import with_years
from psrdash.forecast.system import axis_ls, mass_function, with_mass_function
from psrdash.forecast.weighed import with_posterior_masses
from psrdash.values.campaign import UPLOADED_YEARS
from psrdash.values.scenario import Scenario
from psrdash.values.telescopes import TELESCOPE, TELESCOPES

_TIED = ("mc", "incl_deg", "mp")  # by the mass function, in the order in which they give way
_SAME_AXIS = 0.01  # relative, since typed masses are rounded
_WEIGHED_FROM = {"constraints", "pbdot_correction", "pb_days", "a1_ls", "ecc"}
# The values of a survey and a campaign that hold for one pulsar only.
OF_ONE_PULSAR = (
    *("flux_ujy", "duty", "sigma_toa_us", "jitter_us", "t_sky_k", "broadening_ms"),
    *("observations", "uploaded_years", "planned_years", "planned_per_year", "planned_toa_us"),
)


def is_real(scenario: Scenario) -> bool:
    """Tell whether a scenario is of one particular pulsar, and not a sketch."""
    return bool(scenario.source.name) or scenario.knowledge.a1_ls is not None


def is_known(scenario: Scenario) -> bool:
    """Tell whether the pulsar has been found already: it has a name, a par file or a tim file."""
    observations = scenario.campaign.observations
    has_file = scenario.noise.par_noise or (observations and observations.toas)
    return bool(scenario.source.name or has_file)


def without_pulsar(scenario: Scenario) -> Scenario:
    """Return how a scenario observes, without its pulsar or anything that belongs to it."""
    blank = Scenario()
    defaults = vars(blank.survey) | vars(blank.campaign)
    observing = Scenario(survey=scenario.survey, campaign=scenario.campaign)
    return observing.changed(**{name: defaults[name] for name in OF_ONE_PULSAR})


def overridden(scenario: Scenario, values: Mapping[str, Any]) -> Scenario:
    """Return the scenario with some values overridden.

    A telescope brings its figures, years without epochs keep the cadence, and beside a projected
    axis, whichever of the masses and the inclination is not given follows from it. If all
    three are given, they stand and the axis goes.
    """
    values = dict(values)
    if telescope := TELESCOPES.get(TELESCOPE.check(values.get("telescope", "custom"))):
        scenario = scenario.changed(**telescope.figures)
    if "phase" in values and "t0_mjd" not in values:
        values["t0_mjd"] = None
    if "omega_deg" in values:
        values.setdefault("omdot_deg_yr", 0.0)
    if "mp" in values:
        values.setdefault("hold_mp", True)
    scenario = _with_span(scenario, values)
    had_axis = scenario.knowledge.a1_ls is not None
    scenario = scenario.changed(**values)
    if scenario.knowledge.a1_ls is not None and values.keys() >= set(_TIED):
        return scenario.changed(a1_ls=None, unknown_masses=values.get("unknown_masses", False))
    if _is_to_be_weighed(scenario, values):
        return with_posterior_masses(scenario)[0]
    if scenario.knowledge.a1_ls is not None and values.keys() & {"a1_ls", *_TIED}:
        return _with_derived(scenario, values, had_axis)
    return scenario


def _is_to_be_weighed(scenario: Scenario, values: Mapping[str, Any]) -> bool:
    """Tell whether the values change what the masses follow from, and say nothing of them."""
    is_measured = scenario.knowledge.a1_ls and scenario.knowledge.constraints
    is_told = values.keys() & {*_TIED, "unknown_masses"}
    return bool(is_measured and values.keys() & _WEIGHED_FROM and not is_told)


def _with_span(scenario: Scenario, values: dict[str, Any]) -> Scenario:
    """Apply the span now, taking it out of the values, unless the epochs are given with it."""
    if values.get("observations", scenario.campaign.observations):
        if "years" in values:
            values["uploaded_years"] = UPLOADED_YEARS.check(values.pop("years"))
        return scenario
    if "years" not in values or "epochs" in values:
        return scenario
    return with_years(scenario, values.pop("years"))


def is_same_axis(measured: float, implied: float) -> bool:
    """Return whether a projected axis agrees with the one that typed masses imply."""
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
    remedy = "Change a value, or leave one out."
    if "mp" not in values and not was_weighed:
        remedy = (
            f"The pulsar's mass of {scenario.binary.mp:.4g} M☉ was only assumed: give it (mp) too, "
            "or the error of M2 so that it counts as measured."
        )
    raise InputError(
        "The masses and inclination given do not fit the orbit's mass function of "
        f"{mass_function(scenario):.4g} M☉. The nearest that do are a pulsar of {nearest.mp:.4g} "
        f"M☉ and a companion of {nearest.mc:.4g} M☉ at {nearest.incl_deg:.4g}°. {remedy}"
    )
