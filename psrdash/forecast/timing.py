"""One scenario's timing fit under one method. Every forecast takes its errors from here."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from psrdash.forecast.cadence import ROUNDING_DAYS
from psrdash.forecast.observing import is_out_of_sight, schedule_of, sky_deg, toa_error_us
from psrdash.forecast.realistic import aligned, ephemeris_advance, timing_campaign, with_real_pulse
from psrdash.forecast.system import resolve
from psrdash.physics.constants import DAY_S
from psrdash.timing import pint_engine, uncertainties
from psrdash.timing.noise import budget, errors, pint_check
from psrdash.timing.noise.campaign import BARYCENTRE, Segment, TimingCampaign
from psrdash.timing.noise.design import design_of
from psrdash.timing.orbit import Orbit, relativistic_orbit
from psrdash.timing.schedule import Schedule
from psrdash.timing.uncertainties import MassErrors, PKForecast
from psrdash.values.binary import Binary
from psrdash.values.method import REFINED, Method
from psrdash.values.noise import ASTROMETRY, NoiseModel
from psrdash.values.scenario import Scenario
from psrdash.values.toas import SAME_OBSERVATION_S, Toas

Companions = tuple[NDArray, NDArray]  # masses, and sines of the inclination


@dataclass(frozen=True, eq=False)
class Timing(ABC):
    """The errors that a campaign gives. Dates are in days since its start, and rise.

    Attributes:
        binary: the scenario's own, resolved.
    """

    scenario: Scenario
    binary: Binary
    method: Method

    @cached_property
    def schedule(self) -> Schedule:
        """The epochs, with their white errors."""
        return schedule_of(self.scenario, self.binary)

    @cached_property
    def mass_errors(self) -> MassErrors:
        """The errors at the end of the campaign."""
        return MassErrors(*self.mass_error_grid(self.binary)[0, 0].tolist())

    @property
    def precision(self) -> float:
        """σ(mp)/mp at the end of the campaign."""
        return self.mass_errors.sigma_mp / self.binary.mp

    @property
    @abstractmethod
    def campaign(self) -> TimingCampaign:
        """The same fit, as the noise engine takes it."""

    @property
    @abstractmethod
    def toa_error_us(self) -> float:
        """The typical error of an epoch; with data in hand, of those."""

    @abstractmethod
    def mass_error_grid(
        self, binary: Binary, until_days: ArrayLike = math.inf, companions: Companions | None = None
    ) -> NDArray:
        """Return out[companion, date] = the fields of `MassErrors`, for other masses too."""

    @abstractmethod
    def mass_error_without(self, effect: str) -> float:
        """Return σ(mp) if one of `uncertainties.EFFECTS` said nothing of the masses."""

    @abstractmethod
    def pk_error_history(self, until_days: ArrayLike) -> dict[str, PKForecast]:
        """Return omdot, gamma, pbdot, m2 and sini, fitted freely, with an error for each date."""

    def pk_errors(self) -> dict[str, PKForecast]:
        """Return `pk_error_history` at the end of the campaign."""
        history = self.pk_error_history(math.inf)
        return {name: PKForecast(pk.value, float(pk.error[0])) for name, pk in history.items()}

    def fitted_history(
        self, names: Sequence[str] | None, until_days: ArrayLike
    ) -> dict[str, PKForecast]:
        """Return the errors of any PK parameters, or by default of those that the par file fits."""
        until_mjd = self._mjd(until_days)
        return errors.pk_error_history(self.fitted_binary, self.campaign, until_mjd, names)

    def floors(self) -> tuple[budget.Floor, ...]:
        """Return what limits ω̇, Ṗb and ẋ besides noise, the costliest first."""
        return ()

    def pint_mass_errors(self) -> MassErrors:
        """Return `mass_errors` from PINT's own derivatives and noise bases, in a few seconds."""
        return pint_check.pint_mass_errors(self.fitted_binary, self.campaign)

    @property
    def fitted_binary(self) -> Binary:
        """The binary that goes with `campaign`."""
        return self.binary

    def _mjd(self, days: ArrayLike) -> NDArray:
        """Return dates that take in every sub-band of their epochs."""
        return self.scenario.campaign.first_mjd + np.asarray(days) + SAME_OBSERVATION_S / DAY_S


class WhiteTiming(Timing):
    """The paper's fit: white noise, and an orbit that only relativity changes."""

    @cached_property
    def campaign(self) -> TimingCampaign:
        """The epochs as barycentric TOAs that are free of dispersion."""
        schedule, count = self.schedule, len(self.schedule)
        mjd, error_us = schedule.start_mjd + schedule.days, 1e6 * schedule.toa_error_s
        toas = Toas(mjd, error_us, mjd + np.inf, (BARYCENTRE,) * count, *2 * [("",) * count])
        model = NoiseModel(fitted=ASTROMETRY if schedule.sky_deg else frozenset())
        return TimingCampaign((Segment(toas),), model, schedule.start_mjd, sky_deg(self.scenario))

    @property
    def toa_error_us(self) -> float:
        """As given, uploaded or from the flux, with any jitter floor."""
        return toa_error_us(self.scenario)

    def mass_error_grid(
        self, binary: Binary, until_days: ArrayLike = math.inf, companions: Companions | None = None
    ) -> NDArray:
        """Return the errors of the compiled DDGR fit."""
        counts = self._counts(until_days)
        grid = uncertainties.mass_error_grid(binary, self.schedule, counts, companions)
        return grid[uncertainties.row_of(self.method)]

    def mass_error_without(self, effect: str) -> float:
        """Return σ(mp) without an effect, by exact derivatives."""
        return uncertainties.mass_error_without(self.binary, self.schedule, effect)

    def pk_error_history(self, until_days: ArrayLike) -> dict[str, PKForecast]:
        """Return the errors of the compiled DD fit."""
        return uncertainties.pk_error_history(self.binary, self.schedule, self._counts(until_days))

    def pint_mass_errors(self) -> MassErrors:
        """Return PINT's errors. The published method's are those of its DDGR model."""
        if self.method.exact_derivatives:
            return super().pint_mass_errors()
        return pint_engine.pint_mass_errors(self.binary, self.schedule)

    def _counts(self, until_days: ArrayLike) -> NDArray:
        return np.searchsorted(self.schedule.days, np.atleast_1d(until_days) + ROUNDING_DAYS)


class RealTiming(Timing):
    """The fit of a real campaign: its noise, its other parameters, and the binary's motion."""

    @cached_property
    def campaign(self) -> TimingCampaign:
        """The data in hand, and then the planned sessions."""
        return timing_campaign(self.scenario)

    @property
    def toa_error_us(self) -> float:
        """With the white-noise model and the jitter."""
        design, observations = design_of(self.campaign), self.scenario.campaign.observations
        is_counted = design.segment == 0 if observations else design.segment >= 0
        epochs = min(len(self.schedule), len(observations.mjd) if observations else math.inf)
        return 1e6 * math.sqrt(epochs) / float(np.linalg.norm(design.response[is_counted, 0]))

    def mass_error_grid(
        self, binary: Binary, until_days: ArrayLike = math.inf, companions: Companions | None = None
    ) -> NDArray:
        """Return the errors of the generalised fit."""
        orbits = self.orbits(binary, companions)
        return errors.orbit_error_grid(orbits, self.campaign, self._mjd(until_days))

    def orbits(self, binary: Binary, companions: Companions | None = None) -> list[Orbit]:
        """Return the binary's orbit with each companion. They all share their conjunctions."""
        advance = ephemeris_advance(self.scenario, self.binary)

        def orbit(mc: float, sin_i: float) -> Orbit:
            before, after = (binary.mp, mc, sin_i, binary.ecc), (binary.omega_deg, binary.phase)
            own = relativistic_orbit(*before, binary.pb_days, *after).advance
            return relativistic_orbit(*before, binary.pb_days * (1 + own) / (1 + advance), *after)

        masses, sines = companions or ([binary.mc], [math.sin(math.radians(binary.incl_deg))])
        return list(map(orbit, masses, sines))

    def mass_error_without(self, effect: str) -> float:
        """Return σ(mp) with an effect's parameters free."""
        return budget.mass_error_without(self.fitted_binary, self.campaign, effect)

    def pk_error_history(self, until_days: ArrayLike) -> dict[str, PKForecast]:
        """Return the errors of the generalised DD or DDK fit."""
        history = self.fitted_history(errors.DD_NAMES, until_days)
        return {name: pk for name, pk in history.items() if name.upper() in errors.DD_NAMES}

    def floors(self) -> tuple[budget.Floor, ...]:
        """Return the non-relativistic terms of the fit."""
        return budget.floors(self.fitted_binary, self.campaign)

    @cached_property
    def fitted_binary(self) -> Binary:
        """The binary with its conjunctions where the ephemeris has them."""
        return aligned(self.scenario, self.binary)


def timing_of(
    scenario: Scenario, method: Method | str = REFINED, binary: Binary | None = None
) -> Timing:
    """Return a scenario's fit under a method. `binary` saves resolving the scenario again."""
    method = Method.named(method)
    if method.real_world:
        return RealTiming(with_real_pulse(scenario), binary or resolve(scenario), method)
    return WhiteTiming(scenario, binary or resolve(scenario), method)


def precision_of(scenario: Scenario, method: Method | str = REFINED) -> float:
    """Return σ(mp)/mp at the end of the campaign."""
    return math.inf if is_out_of_sight(scenario) else timing_of(scenario, method).precision
