"""A pulsar's spin and Keplerian orbit, from whichever of their forms is given."""

import math
from dataclasses import dataclass, replace

from psrdash.errors import InputError
from psrdash.io.record.given import Given
from psrdash.physics.constants import DAY_S
from psrdash.values.binary import ECCENTRICITY, ORBITAL_PERIOD, PROJECTED_AXIS, SPIN_PERIOD
from psrdash.values.specs import Number

_SAME_PERIOD = 1e-4  # relative: generous to rounding and to a period quoted at another epoch


@dataclass(frozen=True)
class Orbit:
    """The spin and the orbit, with None for what is not given.

    Attributes:
        t0_mjd: a time of periastron; `from_node` says that it follows from TASC, in which case
            the orbital period runs from node to node.
    """

    ps_s: float
    pb_days: float
    a1_ls: float
    ecc: float | None
    omega_deg: float | None
    t0_mjd: float | None
    from_node: bool


def lacking(given: Given) -> list[str]:
    """Name whichever of the spin period, the orbital period and the axis is not given."""
    needed = {
        "spin period (F0 or P0)": "f0_hz" in given or "ps_s" in given,
        "orbital period (PB or FB0)": "pb_days" in given or "fb0_hz" in given,
        "projected semi-major axis (A1)": "a1_ls" in given,
    }
    return [what for what, present in needed.items() if not present]


def read_orbit(given: Given) -> Orbit:
    """Return the spin and the orbit, or raise an error that names what cannot be used."""
    if missing := lacking(given):
        raise InputError(f"There is no {' and no '.join(missing)}. Fill in each.")
    ps_s = _period(given, "f0_hz", "ps_s", SPIN_PERIOD, unit_s=1.0)
    pb_days = _period(given, "fb0_hz", "pb_days", ORBITAL_PERIOD, unit_s=DAY_S)
    signed_ls = given.number("a1_ls") or 0.0
    a1_ls = given.checked("a1_ls", abs(signed_ls), PROJECTED_AXIS)
    orbit = Orbit(ps_s, pb_days, a1_ls, *_shape_and_epoch(given, pb_days))
    if signed_ls >= 0:
        return orbit
    given.notes.append(
        f"{given.where('a1_ls')} is negative. It is read as positive, with the orbit turned by "
        "180°, which gives the same delays."
    )
    return replace(orbit, omega_deg=((orbit.omega_deg or 0.0) + 180) % 360)


def _period(
    given: Given, frequency_key: str, period_key: str, quantity: Number, unit_s: float
) -> float:
    """Return a period from its frequency, which timing programs prefer, or else as given."""
    frequency_hz, period = given.number(frequency_key), given.number(period_key)
    if not frequency_hz:
        key = period_key if period is not None else frequency_key
        return given.checked(key, period or 0.0, quantity)
    from_frequency = given.checked(frequency_key, 1 / frequency_hz / unit_s, quantity)
    if period and not math.isclose(period, from_frequency, rel_tol=_SAME_PERIOD):
        given.notes.append(
            f"{given.where(period_key)} contradicts {given.where(frequency_key)}, which means "
            f"{from_frequency:.8g} {quantity.unit}, and is left out."
        )
    return from_frequency


def _shape_and_epoch(
    given: Given, pb_days: float
) -> tuple[float | None, float | None, float | None, bool]:
    """Return e, ω, a time of periastron, and whether that follows from the ascending node."""
    ecc, omega_deg = given.number("ecc"), given.number("omega_deg")
    t0_mjd, tasc_mjd = given.positive_or_none("t0_mjd"), given.positive_or_none("tasc_mjd")
    eps1, eps2 = given.number("eps1") or 0.0, given.number("eps2") or 0.0
    if eps1 or eps2:
        ecc, omega_deg = _from_laplace_lagrange(given, eps1, eps2, ecc, omega_deg)
    elif ecc is None and ("eps1" in given or "eps2" in given):
        ecc = 0.0
    elif ecc is not None and -0.01 < ecc < 0:  # a fit near e = 0 may cross it: the same ellipse
        ecc, omega_deg = -ecc, (omega_deg or 0.0) + 180
        t0_mjd = t0_mjd and t0_mjd + pb_days / 2
    if ecc is not None:
        ecc = given.checked("eps1" if eps1 else "eps2" if eps2 else "ecc", ecc, ECCENTRICITY)
    if omega_deg is not None:
        omega_deg %= 360
    if tasc_mjd is not None and (eps1 or eps2 or t0_mjd is None):
        return ecc, omega_deg or 0.0, tasc_mjd + pb_days * (omega_deg or 0.0) / 360, True
    return ecc, omega_deg, t0_mjd, False


def _from_laplace_lagrange(
    given: Given, eps1: float, eps2: float, ecc: float | None, omega_deg: float | None
) -> tuple[float, float]:
    """Return e and ω from ε₁ = e sin ω and ε₂ = e cos ω, naming an ECC or OM that differs."""
    length, angle_deg = math.hypot(eps1, eps2), math.degrees(math.atan2(eps1, eps2))
    differs = {
        "ecc": ecc and not math.isclose(ecc, length, rel_tol=0.1),
        "omega_deg": omega_deg and abs((omega_deg - angle_deg + 180) % 360 - 180) > 5,
    }
    for key in filter(differs.get, differs):
        given.notes.append(f"{given.where(key)} contradicts EPS1 and EPS2, and is left out.")
    return length, angle_deg
