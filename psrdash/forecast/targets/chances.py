"""One binary's chance of a mass against the length of its epochs, by the realistic method."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from psrdash.forecast.averaging import likely_errors
from psrdash.forecast.orientations import orientations
from psrdash.forecast.targets.lengths import ShorterEpochs
from psrdash.forecast.timing import Companions, RealTiming, timing_of
from psrdash.timing.noise.budget import EFFECT_PARAMETERS
from psrdash.timing.noise.design import new_design
from psrdash.timing.noise.orbital import OrbitalDelays, extra_priors, measured_row
from psrdash.timing.orbit import FITTED, Orbit
from psrdash.values.scenario import Scenario

_NEEDED = 1.3  # a mass rests on an effect if its error is this many times larger without it
_PINNED = 1e-60  # the width of a prior that lets nothing change


class Chances:
    """What `check` would say of a planned scenario, with its epochs cut to each of some shares.

    Attributes:
        allowed: the equally likely orbits, or None if the masses are known.
    """

    def __init__(self, scenario: Scenario, shares: NDArray) -> None:
        timing = timing_of(scenario, "realistic")
        assert isinstance(timing, RealTiming)
        self._timing, campaign = timing, timing.campaign
        self._design = new_design(campaign.segments, campaign.model, campaign.sky_deg)
        self._fit = ShorterEpochs(self._design, shares)
        is_unknown = scenario.knowledge.unknown_masses
        self.allowed = orientations(scenario, None, timing.binary) if is_unknown else None

    @property
    def toa_error_us(self) -> float:
        """The error of a TOA from a whole epoch, with jitter."""
        epochs = len(self._design.barycentric_mjd)
        return 1e6 * math.sqrt(epochs) / float(np.linalg.norm(self._design.response[:, 0]))

    @cached_property
    def precisions(self) -> NDArray:
        """σ(mp)/mp by [share, equally likely orbit]. Known masses have one orbit."""
        if self.allowed is None:
            return self._precisions(self._timing.binary.mp, None)
        return likely_errors(self.allowed, self._precisions)

    @cached_property
    def measured(self) -> NDArray:
        """Whether each of the `precisions` counts as a mass."""
        return self.precisions < self._timing.scenario.survey.mass_precision

    def effects(self, share: int) -> tuple[str, ...]:
        """Return what the mass rests on, in the median orbit of those that are measured.

        Args:
            share: the place of the first share to look at. Longer epochs follow if it gives none.
        """
        if not (later := np.flatnonzero(self.measured[share:].any(axis=1))).size:
            return ()
        share += later[0]
        orbit = self._median_orbit(share)
        every = {name: _PINNED for names in EFFECT_PARAMETERS.values() for name in names}
        priors = every | extra_priors(orbit, self._timing.campaign)
        freed = [priors | dict.fromkeys(names, math.inf) for names in EFFECT_PARAMETERS.values()]
        whole, *without = self._sigma_mp([orbit] * (1 + len(freed)), [priors, *freed])[share]
        least = min(_NEEDED * whole, max(without))
        return tuple(
            e for e, sigma in zip(EFFECT_PARAMETERS, without, strict=True) if sigma >= least
        )

    def _median_orbit(self, share: int) -> Orbit:
        binary, allowed = self._timing.binary, self.allowed
        if allowed is None:
            return self._timing.orbits(binary)[0]
        by_precision = np.argsort(self.precisions[share])
        median = by_precision[[self.measured[share].sum() // 2]]
        mp = float(allowed.likely_mp[median[0]])
        companions = allowed.companions(mp, allowed.likely_cos_i[median])
        return self._timing.orbits(replace(binary, mp=mp), companions)[0]

    def _precisions(self, mp: float, companions: Companions | None) -> NDArray:
        orbits = self._timing.orbits(replace(self._timing.binary, mp=mp), companions)
        return self._sigma_mp(orbits, [extra_priors(o, self._timing.campaign) for o in orbits]) / mp

    def _sigma_mp(self, orbits: Sequence[Orbit], priors: Sequence[dict[str, float]]) -> NDArray:
        campaign, mjd = self._timing.campaign, self._design.barycentric_mjd
        delays = [
            OrbitalDelays(orbit, campaign, mjd).relativistic(extras)
            for orbit, extras in zip(orbits, priors, strict=True)
        ]
        widths = [[*extras.values(), *FITTED * [np.inf]] for extras in priors]
        known = [measured_row(o, campaign, p) for o, p in zip(orbits, priors, strict=True)]
        return self._fit.sigma_mp(np.array(delays), np.array(widths), np.array(known))
