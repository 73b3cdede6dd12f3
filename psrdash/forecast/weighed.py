"""A scenario's masses, from the posterior that `weigh` computes from its measured values."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from psrdash.errors import InputError
from psrdash.forecast.orientations import orientations
from psrdash.forecast.system import measured_pulsar, with_mass_function
from psrdash.masses.agreement import NEUTRON_STAR_MASSES
from psrdash.masses.measurement import Measurement
from psrdash.masses.mesh import Array, masses_at
from psrdash.pulsars.record import Pulsar
from psrdash.pulsars.weighing import Weighing, weigh
from psrdash.values.binary import Binary
from psrdash.values.scenario import Constraint, Scenario

# A value without an error is taken to be this good, which covers its rounding.
_STATED_PRECISION = 0.01
_NEIGHBOURS = 0.02  # the share of the samples that counts as having one pulsar mass


def constraints_of(pulsar: Pulsar) -> tuple[Constraint, ...]:
    """Return a pulsar's measurements as a scenario holds them."""
    return tuple(
        Constraint(each.parameter, each.value, each.err_plus, each.err_minus)
        for each in pulsar.measurements
    )


def weighing_of(scenario: Scenario) -> Weighing | None:
    """Return what `weigh` makes of a scenario's measured values, if it has any."""
    pulsar = measured_pulsar(scenario)
    return weigh(pulsar) if pulsar else None


def with_posterior_masses(
    scenario: Scenario, stated: Mapping[str, float] | None = None
) -> tuple[Scenario, Weighing | None]:
    """Return the scenario with the masses that its measured values give, and their weighing.

    Values that fix both masses give the posterior's median. Otherwise the masses stay unknown,
    and the binary is one that the values allow, with a pulsar as near 1.4 M☉ as is likely.

    Args:
        stated: PK values without errors, which count if the measured ones fix no masses. They
            give the masses that fit them best.
    """
    weighing, hold_mp = weighing_of(scenario), scenario.knowledge.hold_mp
    if stated and not (weighing and weighing.measured):
        completed = _with_stated(scenario, stated, weighing)
        if completed and not hold_mp:
            return _at_best_fit(scenario, completed), completed
        weighing = completed or weighing
    if weighing and weighing.posterior and weighing.measured and not hold_mp:
        samples = weighing.posterior
        return _at(scenario, _median(samples.mp), samples.mp, samples.cos_i, False), weighing

    scenario = scenario.changed(unknown_masses=True, derived="mc")
    if weighing and not hold_mp:
        scenario = scenario.changed(mp=Binary.mp, hold_mp=False)
    allowed = orientations(scenario.changed(weighting="flat"))
    if not allowed.narrowed_by:
        return scenario.changed(mc=with_mass_function(scenario)[0].mc), weighing
    likely = np.percentile(allowed.likely_mp, [16, 84], method="nearest")
    mp = float(np.clip(scenario.binary.mp, *likely))
    return _at(scenario, mp, allowed.likely_mp, allowed.likely_cos_i, True), weighing


def _median(samples: Array) -> float:
    """Return the median as one of the samples, which cannot fall between two solutions."""
    return float(np.percentile(samples, 50, method="nearest"))


def _at(scenario: Scenario, mp: float, masses: Array, cos_i: Array, unknown: bool) -> Scenario:
    """Return the scenario at a pulsar mass, and the median inclination of the samples near it."""
    below, through = np.mean(masses < mp), np.mean(masses <= mp)
    ranks = np.array([below - _NEIGHBOURS / 2, through + _NEIGHBOURS / 2]) * len(masses)
    first, last = np.clip(ranks.round().astype(int), 0, len(masses))
    nearby = cos_i[np.argsort(masses)[first:last]]
    chosen = _fitted_cos_i(scenario, nearby) if unknown else None
    return _placed(scenario, mp, _median(nearby) if chosen is None else chosen, unknown)


def _at_best_fit(scenario: Scenario, weighing: Weighing) -> Scenario:
    """Return the scenario at the masses that fit best, which errors that we made up do not move."""
    from scipy.optimize import least_squares

    pulsar, samples = weighing.used, weighing.posterior
    assert samples is not None

    def pulls(point: Array) -> list[Any]:
        masses = masses_at(pulsar, *point)
        return [each.pull(pulsar.predict(each.parameter, *masses)) for each in pulsar.measurements]

    start = -math.atanh(_median(samples.cos_i)), math.log(_median(samples.mp + samples.mc))
    tilt, log_total = least_squares(pulls, start).x
    mp, _, _ = masses_at(pulsar, tilt, log_total)
    return _placed(scenario, float(mp), abs(math.tanh(tilt)), False)


def _placed(scenario: Scenario, mp: float, cos_i: float, unknown: bool) -> Scenario:
    placed = scenario.changed(
        mp=mp,
        incl_deg=math.degrees(math.acos(cos_i)),
        derived="mc",
        unknown_masses=unknown,
        hold_mp=scenario.knowledge.hold_mp,
    )
    return placed.changed(mc=with_mass_function(placed)[0].mc)


def _fitted_cos_i(scenario: Scenario, allowed: Array) -> float | None:
    """Return the measured inclination, which a user expects to see assumed, if it is likely."""
    low, high = np.percentile(allowed, [5, 95])
    for each in scenario.knowledge.constraints:
        if each.name == "sini" and low <= (cos_i := math.sqrt(max(1 - each.value**2, 0))) <= high:
            return cos_i
    return None


def _with_stated(
    scenario: Scenario, stated: Mapping[str, float], without: Weighing | None
) -> Weighing | None:
    """Return the weighing with values that have no error, if they give a neutron star's mass."""
    added = filter(None, (_as_measured(name, value) for name, value in stated.items()))
    constraints = (*scenario.knowledge.constraints, *added)
    weighing = weighing_of(scenario.changed(constraints=constraints))
    if not (weighing and weighing.posterior and weighing.measured):
        return None
    if without and any(each.parameter in weighing.left_out for each in without.used.measurements):
        return None  # a measured value does not give way to one without an error
    lightest, heaviest = NEUTRON_STAR_MASSES
    return weighing if lightest < weighing.posterior.estimate("mp").value < heaviest else None


def _as_measured(name: str, value: float) -> Constraint | None:
    # What counts of a sine is its distance from 1.
    error = _STATED_PRECISION * (max(1 - value, 1e-7) if name == "sini" else abs(value))
    try:
        Measurement(name, value, error, error)
    except InputError:  # zero, or beyond any orbit
        return None
    return Constraint(name, value, error)
