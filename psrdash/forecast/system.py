"""The binary that a scenario describes: true to its mass function, and at the start of timing."""

import math
from dataclasses import replace
from functools import lru_cache

from psrdash.errors import InputError
from psrdash.masses.measurement import SMALLEST_RELATIVE_ERROR, Measurement
from psrdash.physics import kepler
from psrdash.physics.constants import DAY_S, YEAR_DAYS
from psrdash.pulsars.record import Pulsar
from psrdash.values.binary import COMPANION_MASS, PULSAR_MASS, SIMULATED_RANGES, Binary
from psrdash.values.scenario import Scenario

_LIGHTEST, _HEAVIEST = COMPANION_MASS.limits
_ROUNDING = 1e-9


def resolve(scenario: Scenario) -> Binary:
    """Return the binary that is forecast."""
    return _carried_forward(scenario, with_mass_function(scenario)[0])


def axis_ls(scenario: Scenario) -> float:
    """Return the projected axis: as measured, or else as the masses imply."""
    if scenario.knowledge.a1_ls is not None:
        return scenario.knowledge.a1_ls
    binary = scenario.binary
    return kepler.projected_axis_ls(binary.mp, binary.mc, _sin_i(binary), binary.pb_days * DAY_S)


def mass_function(scenario: Scenario) -> float:
    """Return the mass function in M☉."""
    return kepler.mass_function(axis_ls(scenario), scenario.binary.pb_days * DAY_S)


def measured_pulsar(scenario: Scenario) -> Pulsar | None:
    """Return the orbit with its measured values, if any. PBDOT counts only with its correction."""
    binary, correction = scenario.binary, scenario.knowledge.pbdot_correction
    measurements = []
    for each in scenario.knowledge.constraints:
        value = each.value
        if each.name == "pbdot":
            if correction is None:
                continue
            value -= correction
        below, above = (max(error, SMALLEST_RELATIVE_ERROR * abs(value)) for error in each.errors)
        measurements.append(Measurement(each.name, value, below, above))
    if not measurements:
        return None
    orbit = binary.pb_days, axis_ls(scenario), binary.ecc
    # The masses depend on neither a name nor a spin, so a change of those weighs nothing anew.
    return Pulsar("this pulsar", Binary.ps_s, *orbit, tuple(measurements))


def lightest_companion(scenario: Scenario, mp: float) -> float:
    """Return the companion mass if the orbit is edge-on."""
    f = mass_function(scenario)
    return float(kepler.companion_mass(f, mp, 1.0)) if f else 0.0


def largest_companion(scenario: Scenario) -> float:
    """Return the heaviest companion that an average over inclination allows."""
    lightest = lightest_companion(scenario, with_mass_function(scenario)[0].mp)
    usual = min(max(SIMULATED_RANGES["mc"][1], 2 * lightest), _HEAVIEST)
    return max(scenario.knowledge.max_mc or usual, lightest)


def with_mass_function(scenario: Scenario) -> tuple[Binary, bool]:
    """Return the binary with its derived value, and whether another had to give way as well."""
    binary, knowledge = scenario.binary, scenario.knowledge
    if knowledge.a1_ls is None:
        return binary, False
    derived = "mc" if knowledge.unknown_masses else knowledge.derived
    return _fitted(binary, mass_function(scenario), derived)


@lru_cache(maxsize=32)  # every part of one forecast asks again
def _fitted(binary: Binary, f: float, derived: str) -> tuple[Binary, bool]:
    if f == 0:
        return replace(binary, incl_deg=0.0), True
    if solved := _solved(binary, f, derived):
        return solved, False
    return _nearest_possible(binary, f, derived), True


def _solved(binary: Binary, f: float, derived: str) -> Binary | None:
    """Return the binary with one value from the mass function, unless that is out of range."""
    sin_i = _sin_i(binary)
    if derived == "incl_deg":
        sin_i = kepler.sin_inclination(f, binary.mp, binary.mc)
        angle = math.degrees(math.asin(min(sin_i, 1.0)))
        angle = 180 - angle if binary.incl_deg > 90 else angle
        return replace(binary, incl_deg=angle) if sin_i <= 1 + _ROUNDING else None
    if derived == "mp":
        mp = float(kepler.pulsar_mass(f, binary.mc, sin_i))
        low, high = PULSAR_MASS.limits
        return replace(binary, mp=mp) if low <= mp <= high else None
    if sin_i < kepler.sin_inclination(f, binary.mp, _HEAVIEST):
        return None
    mc = min(float(kepler.companion_mass(f, binary.mp, sin_i)), _HEAVIEST)
    return replace(binary, mc=mc) if mc >= _LIGHTEST else None


def _nearest_possible(binary: Binary, f: float, derived: str) -> Binary:
    """Hold the derived value at the end of its range, and let the next one follow instead."""
    if derived == "mp":
        too_light = kepler.pulsar_mass(f, binary.mc, _sin_i(binary)) < binary.mp
        binary = replace(binary, mp=PULSAR_MASS.limits[0 if too_light else 1])
    elif derived == "incl_deg":
        binary = replace(binary, incl_deg=90.0)
    too_face_on = _sin_i(binary) < kepler.sin_inclination(f, binary.mp, _HEAVIEST)
    at_limit = replace(binary, mc=_HEAVIEST if too_face_on else _LIGHTEST)
    if nearest := _solved(binary, f, "mc") or _solved(at_limit, f, "incl_deg"):
        return nearest
    raise InputError(
        f"The orbit's mass function is {f:.4g} M☉, which needs a companion above {_HEAVIEST:g} M☉. "
        "Check that its period is in days and its projected axis in light-seconds."
    )


def _carried_forward(scenario: Scenario, binary: Binary) -> Binary:
    source = scenario.source
    if source.t0_mjd is None:
        return binary
    days = scenario.campaign.first_mjd - source.t0_mjd
    omega_deg = binary.omega_deg + source.omdot_deg_yr * days / YEAR_DAYS
    return replace(binary, phase=days / binary.pb_days % 1, omega_deg=omega_deg % 360)


def folded_deg(binary: Binary) -> float:
    """Return the inclination below 90° that timing cannot tell from the binary's."""
    return min(binary.incl_deg, 180 - binary.incl_deg)


def _sin_i(binary: Binary) -> float:
    return math.sin(math.radians(folded_deg(binary)))
