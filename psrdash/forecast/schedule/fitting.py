"""The realistic fit of some sessions, for each of the orbits that a pulsar may have."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from psrdash.forecast.observing import planned_length_s
from psrdash.forecast.orientations import CompanionDensity, orientations
from psrdash.forecast.realistic import sessions_ahead, timing_campaign
from psrdash.forecast.system import resolve
from psrdash.physics.constants import DAY_S
from psrdash.timing.noise.campaign import TimingCampaign, lengthened
from psrdash.timing.noise.candidates import Candidates
from psrdash.timing.noise.errors import mass_error_grid
from psrdash.values.binary import Binary
from psrdash.values.scenario import Scenario
from psrdash.values.toas import SAME_OBSERVATION_S

_ORBITS = 7
_SHARPEST_RAD = 0.005  # the Shapiro peak of an orbit at 89.7°
_MOST_PIECES = 8000  # in all, unless the sessions are more
_MOST_PIECES_TRIED = 24  # of one session, while choosing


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


@dataclass(frozen=True)
class SessionFit:
    """Sessions of one length, each cut into pieces over which the orbit's delays change little.

    Attributes:
        binaries: as they are on the barycentric date `start_mjd`.
    """

    scenario: Scenario
    binaries: list[Binary]
    start_mjd: float
    length_s: int

    @property
    def sharpest_rad(self) -> float:
        """The half width of the narrowest Shapiro peak, which is about cos i."""
        cosines = (abs(math.cos(math.radians(each.incl_deg))) for each in self.binaries)
        return max(min(cosines), _SHARPEST_RAD)

    def sigma_mp(self, middle_mjd: NDArray) -> NDArray:
        """Return each binary's mass error, with the data in hand and sessions on these dates."""
        offsets = self._offsets_days(self._pieces(len(middle_mjd)))
        campaign = self._campaign(np.add.outer(middle_mjd, offsets).ravel(), len(offsets))
        return mass_error_grid(self.binaries, campaign)[:, 0, 0]

    def candidates(self, middle_mjd: NDArray, chosen: NDArray) -> Candidates:
        """Return possible sessions, in order of time, to be exchanged for the chosen ones."""
        # Other pieces than `sigma_mp` has: no choice gains there by putting one right on a peak.
        pieces = min(math.ceil(self._pieces(chosen.sum()) / 2), _MOST_PIECES_TRIED)
        campaign = self._campaign(middle_mjd, 1)
        return Candidates(self.binaries, campaign, chosen, self._offsets_days(pieces))

    def _pieces(self, sessions: int) -> int:
        """Return how many put two in the time that the pulsar takes, at its fastest, for a peak."""
        binary = self.binaries[0]
        fastest = math.sqrt((1 + binary.ecc) / (1 - binary.ecc) ** 3)
        peak_s = self.sharpest_rad / (2 * math.pi) * binary.pb_days * DAY_S / fastest
        most = min(self.length_s / (2 * SAME_OBSERVATION_S), max(_MOST_PIECES / sessions, 4))
        return math.ceil(min(2 * self.length_s / peak_s, most))

    def _offsets_days(self, pieces: int) -> NDArray:
        return ((np.arange(pieces) + 0.5) / pieces - 0.5) * self.length_s / DAY_S

    def _campaign(self, mjd: NDArray, pieces: int) -> TimingCampaign:
        in_hand = timing_campaign(self.scenario, mjd[:1])
        share = self.length_s / pieces / planned_length_s(self.scenario)
        ahead = lengthened(sessions_ahead(self.scenario, mjd, barycentric=False), share)
        return replace(in_hand, segments=(*in_hand.segments[:-1], ahead), start_mjd=self.start_mjd)
