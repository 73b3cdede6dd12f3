"""The realistic fit of some sessions, for each of the orbits that a pulsar may have."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from psrdash.forecast.observing import planned_length_s
from psrdash.forecast.orientations import CompanionDensity, orientations
from psrdash.forecast.realistic import sessions_ahead, timing_campaign
from psrdash.forecast.schedule.pieces import Cutter
from psrdash.forecast.system import resolve
from psrdash.physics.constants import DAY_S
from psrdash.timing.noise.campaign import TimingCampaign
from psrdash.timing.noise.candidates import Candidates
from psrdash.timing.noise.errors import mass_error_grid
from psrdash.values.binary import Binary
from psrdash.values.scenario import Scenario

_ORBITS = 7
_NARROWEST_RAD = 0.002  # the Shapiro peak of an orbit at 89.9°
_MOST_PIECES = 12_000  # of a schedule
_MOST_PIECES_TRIED = 100_000  # of all the possible sessions


def likely_binaries(scenario: Scenario, density: CompanionDensity | None) -> list[Binary]:
    """Return the scenario's binary or, if its masses are unknown, a few equally likely ones."""
    binary = resolve(scenario)
    if not scenario.knowledge.unknown_masses:
        return [binary]
    allowed = orientations(scenario, density, binary)
    ranked = np.argsort(allowed.likely_cos_i)
    picked = ranked[((np.arange(_ORBITS) + 0.5) / _ORBITS * len(ranked)).astype(int)]
    masses = allowed.likely_mp[picked]
    companions, sines = allowed.companions(masses, allowed.likely_cos_i[picked])
    return [
        replace(binary, mp=mp, mc=mc, incl_deg=math.degrees(math.asin(sin_i)))
        for mp, mc, sin_i in zip(masses, companions, sines, strict=True)
    ]


def narrowest_peak_rad(binaries: list[Binary]) -> float:
    """Return the half width of the narrowest Shapiro peak."""
    cosines = (abs(math.cos(math.radians(each.incl_deg))) for each in binaries)
    return max(min(cosines), _NARROWEST_RAD)


@dataclass(frozen=True)
class SessionFit:
    """Sessions of one length, which are given by their starts in UTC.

    Attributes:
        binaries: as they are on the barycentric date `start_mjd`.
    """

    scenario: Scenario
    binaries: list[Binary]
    start_mjd: float
    cutter: Cutter
    length_s: int

    def sigma_mp(self, start_mjd: NDArray) -> NDArray:
        """Return each binary's mass error, with the data in hand and a TOA from every piece."""
        days = self.length_s / DAY_S
        needed = 2 * self.cutter.needed(start_mjd, days) + 2  # finer than the choice was made with
        counts = np.ceil(needed * min(_MOST_PIECES / needed.sum(), 1)).astype(int)
        mjd, shares = self.cutter.cut(start_mjd, days, counts)
        return mass_error_grid(self.binaries, self._campaign(mjd, shares))[:, 0, 0]

    def candidates(self, start_mjd: NDArray, chosen: NDArray) -> Candidates:
        """Return possible sessions, in order of time, to be exchanged for the chosen ones."""
        days, sessions = self.length_s / DAY_S, len(start_mjd)
        needed = self.cutter.needed(start_mjd, days).max()
        count = math.ceil(min(needed, _MOST_PIECES_TRIED / sessions))
        pieces = self.cutter.cut(start_mjd, days, np.full(sessions, count))
        mjd, shares = (each.reshape(sessions, count) for each in pieces)
        middle_mjd = start_mjd + days / 2
        campaign = self._campaign(middle_mjd, np.ones(sessions))
        return Candidates(self.binaries, campaign, chosen, mjd - middle_mjd[:, None], shares)

    def _campaign(self, mjd: NDArray, shares: NDArray) -> TimingCampaign:
        """Return the data in hand, and then epochs that each last a share of a session."""
        in_hand = timing_campaign(self.scenario, mjd[:1])
        usual = sessions_ahead(self.scenario, mjd, barycentric=False)
        epoch = np.arange(len(mjd)).repeat(len(usual.toas) // len(mjd))
        lengths_s = self.length_s * shares[epoch]
        toas = replace(
            usual.toas,
            error_us=usual.toas.error_us * np.sqrt(planned_length_s(self.scenario) / lengths_s),
            site=tuple(map(str, epoch.tolist())),  # or epochs seconds apart would count as one
            flags=tuple(f"-tobs {each:.4g}" for each in lengths_s.tolist()),
        )
        segments = (*in_hand.segments[:-1], replace(usual, toas=toas))
        return replace(in_hand, segments=segments, start_mjd=self.start_mjd)
