"""Where in its orbit a real pulsar will be, by its own ephemeris, and how well that is known."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from psrdash.physics.constants import DAY_S, YEAR_DAYS
from psrdash.physics.kepler import eccentric_anomaly, true_anomaly
from psrdash.timing.noise.sky import to_barycentre_days
from psrdash.timing.orbit import orbit_of
from psrdash.values.binary import Binary
from psrdash.values.scenario import Scenario

_TURN = 2 * math.pi


@dataclass(frozen=True)
class Ephemeris:
    """An orbit's elements at a time of periastron, and their rates. Methods take dates in UTC."""

    sky_deg: tuple[float, float]
    t0_mjd: float
    pb_days: float
    ecc: float
    omega_deg: float
    omdot_deg_yr: float
    pbdot: float

    def phase(self, mjd: NDArray) -> NDArray:
        """Return the fraction of an orbit since superior conjunction, from 0 to 1."""
        orbits = self._orbits(mjd + to_barycentre_days(mjd, self.sky_deg))
        true = self._true_anomaly(orbits)
        # ω advances with the true anomaly, so take it at the conjunction that is the nearest.
        turns = np.rint((self._latitude(true) - _TURN / 4) / _TURN)
        true = (_TURN * (turns + 1 / 4) - math.radians(self.omega_deg)) / (1 + self._advance)
        eccentric = true_anomaly(true, -self.ecc)  # the sign of e reverses the conversion
        return (orbits - (eccentric - self.ecc * np.sin(eccentric)) / _TURN) % 1

    def from_conjunction_rad(self, mjd: NDArray) -> NDArray:
        """Return the angle that the pulsar has gone round since a conjunction, with whole turns."""
        orbits = self._orbits(mjd + to_barycentre_days(mjd, self.sky_deg))
        return self._latitude(self._true_anomaly(orbits)) - _TURN / 4

    def in_step(self, binary: Binary, barycentric_mjd: float) -> Binary:
        """Return a binary at a date, with the period that keeps its conjunctions on ours.

        Its masses set its own ω̇, which need not be the one that our period goes with.
        """
        orbits = self._orbits(barycentric_mjd)
        pb_days = self.pb_days + self.pbdot * (barycentric_mjd - self.t0_mjd)
        return replace(
            binary,
            pb_days=pb_days * (1 + orbit_of(binary).advance) / (1 + self._advance),
            phase=orbits % 1,
            omega_deg=(self.omega_deg + 360 * self._advance * math.floor(orbits)) % 360,
        )

    @property
    def _advance(self) -> float:
        return self.omdot_deg_yr / 360 * self.pb_days / YEAR_DAYS

    def _orbits(self, barycentric_mjd: Any) -> Any:
        orbits = (barycentric_mjd - self.t0_mjd) / self.pb_days
        return orbits - self.pbdot / 2 * orbits**2

    def _true_anomaly(self, orbits: NDArray) -> NDArray:
        return true_anomaly(eccentric_anomaly(_TURN * orbits, self.ecc), self.ecc)

    def _latitude(self, true: NDArray) -> NDArray:
        return math.radians(self.omega_deg) + (1 + self._advance) * true


def ephemeris_of(scenario: Scenario) -> Ephemeris:
    """Return the ephemeris of a scenario that has a position and an epoch of its orbit."""
    source, binary = scenario.source, scenario.binary
    assert source.ra_deg is not None
    assert source.dec_deg is not None
    assert source.t0_mjd is not None
    return Ephemeris(
        (source.ra_deg, source.dec_deg),
        source.t0_mjd,
        binary.pb_days,
        binary.ecc,
        binary.omega_deg,
        source.omdot_deg_yr,
        _measured_pbdot(scenario) or 0.0,
    )


def phase_errors(scenario: Scenario, binary: Binary, mjd: float) -> dict[str, float]:
    """Return what each cause adds to the error of a conjunction near a date, in orbits.

    An epoch or a period without an error is taken to be good to its last digit. An ω̇ or a Ṗb that
    the ephemeris lacks is taken to be the size that relativity gives `binary`.
    """
    source, pb_days, orbit = scenario.source, scenario.binary.pb_days, orbit_of(binary)
    ephemeris = ephemeris_of(scenario)
    orbits = abs(mjd - ephemeris.t0_mjd) / pb_days
    errors = {
        "epoch": (source.t0_err_days or _last_digit(ephemeris.t0_mjd)) / pb_days,
        "period": (source.pb_err_days or _last_digit(pb_days)) / pb_days * orbits,
    }
    if not ephemeris.omdot_deg_yr:  # a fitted period takes up all of it but a part 2e
        errors["advance"] = orbit.advance * orbits * min(2 * binary.ecc, 1.0)
    if not ephemeris.pbdot:
        errors["decay"] = orbit.chirp * (orbits * pb_days * DAY_S) ** 2 / 2 / _TURN
    return errors


def _measured_pbdot(scenario: Scenario) -> float | None:
    """Return Ṗb if it is significant: the error of one that is not would grow as time squared."""
    fitted = (each for each in scenario.knowledge.constraints if each.name == "pbdot")
    return next((each.value for each in fitted if abs(each.value) > 3 * each.error), None)


def _last_digit(number: float) -> float:
    return 10.0 ** int(Decimal(repr(float(number))).as_tuple().exponent) / 2
