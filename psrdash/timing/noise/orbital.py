"""The columns of a fit that depend on the orbit: the delay's derivative by each parameter."""

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from psrdash.errors import InputError
from psrdash.physics.constants import DAY_S, T_SUN_S, YEAR_S
from psrdash.physics.kepler import eccentric_anomaly, true_anomaly
from psrdash.physics.post_keplerian import orthometric_ratio
from psrdash.timing import orbit as by
from psrdash.timing.conjunction import mean_anomaly
from psrdash.timing.delay import ANGLES, BLOCK, partials
from psrdash.timing.noise.campaign import TimingCampaign
from psrdash.timing.noise.floors import MAS_RAD, floors_of
from psrdash.timing.noise.sky import earth_offsets_au
from psrdash.timing.orbit import Orbit

KEPLERIAN = ("ANOMALY", "MOTION", "AXIS", "ECC", "OMEGA")
_FB_TERMS = tuple(f"FB{order}" for order in range(2, 20))
_SIMPLE = {"GAMMA": by.EINSTEIN, "SINI": by.SHAPE, "DR": by.RADIAL, "DTHETA": by.ANGULAR}
PK_NAMES = (
    *("OMDOT", "GAMMA", "PBDOT", "M2", "SINI", "KIN", "KOM", "H3", "H4", "STIG"),
    *("XDOT", "EDOT", "EPS1DOT", "EPS2DOT", "DR", "DTHETA", *_FB_TERMS),
)


class OrbitalDelays:
    """One orbit's derivatives at a campaign's observations, in seconds per unit of a par file."""

    def __init__(self, orbit: Orbit, campaign: TimingCampaign, barycentric_mjd: NDArray) -> None:
        self.orbit, self.campaign, self.mjd = orbit, campaign, barycentric_mjd
        self.seconds = (barycentric_mjd - campaign.start_mjd) * DAY_S
        self.orientation = campaign.motion and campaign.motion.orientation
        self.partial = _partials(orbit, self.seconds)
        self.stig = orthometric_ratio(orbit.shape)
        self.cos_i = math.sqrt(1 - orbit.shape**2)
        if self.orientation:
            self.cos_i *= -1 if self.orientation.obtuse else 1
            self.partial[by.SHAPE] += self._kopeikin[0] / self.cos_i

    def relativistic(self, priors: Iterable[str]) -> NDArray:
        """Return a row for each of the named extras, the five Keplerian terms, MTOT and M2."""
        gradients = np.empty((by.FITTED, by.PARTIALS))
        by.exact_gradients(self.orbit, gradients)
        return np.vstack([*(self.delay(name, ()) for name in priors), gradients @ self.partial])

    def independent(self, names: tuple[str, ...]) -> NDArray:
        """Return a row for each of the five Keplerian terms and the named parameters."""
        return np.vstack([self.partial[: len(KEPLERIAN)], *(self.delay(n, names) for n in names)])

    def delay(self, name: str, fitted: tuple[str, ...]) -> NDArray:
        """Return the derivative by one parameter, with the other fitted ones held still."""
        orbit, partial = self.orbit, self.partial
        match name:
            case "OMDOT" | "XOMDOT":
                return partial[by.ADVANCE] * math.radians(1) / (orbit.motion * YEAR_S)
            case "PBDOT" | "XPBDOT":
                return partial[by.CHIRP] * -(orbit.motion**2) / (2 * math.pi)
            case "M2":
                return partial[by.RANGE] * T_SUN_S
            case "KIN":
                return partial[by.SHAPE] * self.cos_i * math.radians(1)
            case "KOM":
                return self._kopeikin[1] * math.radians(1)
            case "XDOT":
                return partial[by.AXIS] * self.seconds
            case "EDOT":
                return partial[by.ECC] * self.seconds
            case "EPS1DOT" | "EPS2DOT":
                angle = orbit.omega + (math.pi / 2 if name == "EPS2DOT" else 0.0)
                turning = (partial[by.OMEGA] - partial[by.ANOMALY]) / orbit.ecc
                along = math.sin(angle) * partial[by.ECC] + math.cos(angle) * turning
                return along * self.seconds
            case "H3" | "H4" | "STIG":
                return self._orthometric(name, fitted)
        if name in _FB_TERMS:
            power = int(name[2:]) + 1
            return partial[by.ANOMALY] * 2 * math.pi * self.seconds**power / math.factorial(power)
        return partial[_SIMPLE[name]]

    def value(self, name: str) -> float:
        """Return a parameter's value in general relativity."""
        orbit, h3 = self.orbit, self.orbit.range * self.stig**3
        advance = orbit.advance * orbit.motion
        values = {
            "OMDOT": math.degrees(advance) * YEAR_S,
            "GAMMA": orbit.einstein,
            "PBDOT": -2 * math.pi * orbit.chirp / orbit.motion**2,
            "M2": orbit.mc,
            "SINI": orbit.shape,
            "KIN": math.degrees(math.acos(self.cos_i)),
            "KOM": self.orientation.kom_deg if self.orientation else 0.0,
            "H3": h3,
            "H4": h3 * self.stig,
            "STIG": self.stig,
            "EPS1DOT": orbit.ecc * advance * math.cos(orbit.omega),
            "EPS2DOT": -orbit.ecc * advance * math.sin(orbit.omega),
            "DR": orbit.radial,
            "DTHETA": orbit.angular,
        }
        return float(values.get(name, 0.0))

    def _orthometric(self, name: str, fitted: tuple[str, ...]) -> NDArray:
        """Return a derivative in Freire and Wex's (2010) terms: r = h₃/ς³ and ς = h₄/h₃."""
        orbit, stig = self.orbit, self.stig
        h3, last = orbit.range * stig**3, self.campaign.model.harmonics
        if last is None or "STIG" in fitted:
            by_h3 = self.partial[by.RANGE] / stig**3
            by_stig = self.partial[by.SHAPE] * 2 * (1 - stig**2) / (1 + stig**2) ** 2
            by_stig -= 3 * h3 / stig * by_h3
        else:
            # The k-th harmonic is (4/k) h₃ ς^(k−3) cos kψ, at the angle ψ from conjunction.
            orders = np.arange(3, max(last, 4 if "H4" in fitted else 3) + 1)
            waves = np.cos(np.outer(orders, self._from_conjunction_rad()))
            sizes = 4 / orders * stig ** (orders - 3)
            by_h3, by_stig = sizes @ waves, h3 / stig * (sizes * (orders - 3)) @ waves
        if name == "H3":
            return by_h3 - stig / h3 * by_stig if "H4" in fitted else by_h3
        return by_stig / h3 if name == "H4" else by_stig

    def _from_conjunction_rad(self) -> NDArray:
        orbit = self.orbit
        eccentric = eccentric_anomaly(mean_anomaly(orbit, self.seconds), orbit.ecc)
        return orbit.omega + (1 + orbit.advance) * true_anomaly(eccentric, orbit.ecc) - np.pi / 2

    @cached_property
    def _kopeikin(self) -> tuple[NDArray, NDArray]:
        """The derivatives by i and by Ω of the delays of Kopeikin (1995, 1996), per radian.

        As the line of sight moves by p across the line of nodes and q along it, x changes by
        x p cot i and ω by q/sin i.
        """
        if not self.orientation:
            raise InputError("KOM can be fitted only if the orbit's orientation is given.")
        drift = np.outer(self.orientation.proper_motion_mas_yr, self.seconds / YEAR_S)
        earth = earth_offsets_au(self.mjd, self.campaign.sky_deg)[1:]
        east, north = MAS_RAD * (drift - self.orientation.parallax_mas * earth)
        node = math.radians(self.orientation.kom_deg)
        across = north * math.cos(node) - east * math.sin(node)
        along = east * math.cos(node) + north * math.sin(node)
        by_log_x, by_omega = self.orbit.axis * self.partial[by.AXIS], self.partial[by.OMEGA]
        sin_i, cos_i = self.orbit.shape, self.cos_i
        return (
            -(by_log_x * across + by_omega * along * cos_i) / sin_i**2,
            (by_omega * across - by_log_x * along * cos_i) / sin_i,
        )


def extra_priors(orbit: Orbit, campaign: TimingCampaign) -> dict[str, float]:
    """Return what a fit of the masses also frees, each with its prior's width or infinity."""
    motion, fitted = campaign.motion, campaign.model.fitted
    priors = floors_of(orbit, motion) if motion else {}
    free = [name for name in ("XOMDOT", "XPBDOT", "XDOT", "EDOT", *_FB_TERMS) if name in fitted]
    if fitted & {"EPS1DOT", "EPS2DOT"}:  # their other half is ω̇, which the masses set
        free.append("EDOT")
    if fitted.intersection(_FB_TERMS):  # an orbit that wanders so hides its decay
        free.append("XPBDOT")
    if motion and motion.orientation:
        free.append("KOM")
    return priors | dict.fromkeys(free, math.inf)


def measured_row(orbit: Orbit, campaign: TimingCampaign, priors: Iterable[str]) -> NDArray:
    """Return what an earlier measurement of ω̇ says of the parameters of `relativistic`."""
    masses = np.zeros(by.FITTED)
    omdot = math.degrees(orbit.advance * orbit.motion) * YEAR_S
    masses[by.MTOT] = 2 / 3 * omdot / (orbit.mp + orbit.mc)
    return np.append([name == "XOMDOT" for name in priors], masses) / campaign.omdot_error


def _partials(orbit: Orbit, seconds: NDArray) -> NDArray:
    out = np.zeros((by.PARTIALS, len(seconds)))
    if by.is_describable(orbit):
        angles, block = np.empty((ANGLES, BLOCK)), np.empty((by.PARTIALS, BLOCK))
        for first in range(0, len(seconds), BLOCK):
            times = seconds[first : first + BLOCK]
            partials(orbit, times, np.ones(len(times)), angles, block)
            out[:, first : first + BLOCK] = block[:, : len(times)]
    return out
