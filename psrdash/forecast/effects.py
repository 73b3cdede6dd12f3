"""Which relativistic effect gives the mass: its significance, its band of masses, its signal."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from psrdash.errors import InputError
from psrdash.forecast import LINEAR_LIMIT
from psrdash.forecast.cadence import span_years
from psrdash.forecast.observing import schedule_of, toa_error_us
from psrdash.forecast.system import axis_ls, resolve
from psrdash.forecast.timeline import Timeline
from psrdash.forecast.timing import Timing, timing_of
from psrdash.masses.measurement import Measurement
from psrdash.physics.constants import YEAR_DAYS
from psrdash.pulsars.record import PROJECTED_AXIS, Pulsar
from psrdash.results import FromText, Result
from psrdash.timing.conjunction import phase_from_conjunction
from psrdash.timing.orbit import orbit_of
from psrdash.timing.residuals import keplerian_residuals_s
from psrdash.timing.uncertainties import EFFECTS, MassErrors, PKForecast, covariance_root
from psrdash.values.method import REFINED, Method
from psrdash.values.scenario import Scenario
from psrdash.values.units import table_of

DETECTION_SIGMAS = 3.0


@dataclass(frozen=True)
class Significance(Result):
    """Each post-Keplerian parameter over its error, with all five fitted freely (the DD model).

    Attributes:
        final: the values and errors at the end of the campaign as it is set.
        reliance: for each effect, how many times larger the mass error is then without it.
        detected: the parameters that reach 3σ by then, the clearest first.
    """

    start_mjd: float
    years: NDArray
    by_parameter: dict[str, NDArray]
    final: dict[str, PKForecast]
    reliance: dict[str, float]
    campaign_years: float
    detected: tuple[str, ...]
    gives_a_mass: bool

    sentence = FromText("forecast.verdict:effects")

    def to_table(self) -> Any:
        """Return each parameter's significance by years of timing, as an astropy table."""
        return table_of({"years": self.years, **self.by_parameter})


@dataclass(frozen=True)
class MassPlane(Result):
    """The mass–mass diagram that the campaign would give.

    Attributes:
        pulsar: with the parameters that reach 1σ as its measurements.
        errors: of the fit that assumes general relativity.
    """

    pulsar: Pulsar
    mp: float
    mc: float
    errors: MassErrors

    def ellipse(self, points: int = 361) -> tuple[NDArray, NDArray]:
        """Return (mp, mc) on the 1σ outline, or nothing if the linear errors mean nothing."""
        errors = self.errors
        if not errors.sigma_mp <= LINEAR_LIMIT * self.mp:
            return np.empty(0), np.empty(0)
        angle = np.linspace(0, 2 * np.pi, points)
        root = covariance_root(errors.sigma_mc, errors.sigma_mtot, errors.cov_mtot_mc)
        d_mp, d_mc = root @ [np.cos(angle), np.sin(angle)]
        return self.mp + d_mp, self.mc + d_mc


def significance(scenario: Scenario, method: Method | str = REFINED) -> Significance:
    """Follow the five post-Keplerian parameters as the campaign goes on."""
    # PINT's inexact derivatives belong to the DDGR model alone.
    timeline = Timeline.of(scenario, replace(Method.named(method), exact_derivatives=True))
    timing = timeline.own
    binary, final, sigma_mp = timing.binary, timing.pk_errors(), timing.mass_errors.sigma_mp

    def sigmas(fit: Timing, days: NDArray) -> NDArray:
        return np.transpose([each.significance for each in fit.pk_error_history(days).values()])

    reliance = {}
    if math.isfinite(sigma_mp):
        reliance = {name: timing.mass_error_without(name) / sigma_mp for name in EFFECTS}
    ranked = sorted(final, key=lambda name: -final[name].significance)
    if signals(scenario).snr["shapiro"] < DETECTION_SIGMAS:
        ranked.remove("sini")  # the shape of an unseen delay is precise only on paper
    return Significance(
        start_mjd=scenario.campaign.first_mjd,
        years=timeline.years,
        by_parameter=dict(zip(final, timeline.curve(sigmas).T, strict=True)),
        final=final,
        reliance=reliance,
        campaign_years=span_years(scenario),
        detected=tuple(name for name in ranked if final[name].significance >= DETECTION_SIGMAS),
        gives_a_mass=sigma_mp <= LINEAR_LIMIT * binary.mp,
    )


def mass_plane(scenario: Scenario, method: Method | str = REFINED) -> MassPlane:
    """Return the bands and the error ellipse at the end of the campaign."""
    timing = timing_of(scenario, method)
    binary, measurements = timing.binary, []
    for name, each in timing.pk_errors().items():
        if each.significance >= 1:
            error = max(each.error, 1e-11 * abs(each.value))  # thinner cannot be drawn
            with suppress(InputError):  # beyond any real binary's value
                measurements.append(Measurement(name, each.value, error, error, "forecast"))
    a1_ls = max(axis_ls(scenario), PROJECTED_AXIS.limits[0])
    pulsar = Pulsar("this binary", binary.ps_s, binary.pb_days, a1_ls, binary.ecc, (*measurements,))
    return MassPlane(pulsar, binary.mp, binary.mc, timing.mass_errors)


@dataclass(frozen=True)
class Signals(Result):
    """The "shapiro", "einstein" and "periastron" residuals at each epoch.

    Attributes:
        phase: the fraction of an orbit since superior conjunction, from −½ to ½.
        snr: of each signal over all the epochs, if it were the only one.
    """

    years: NDArray
    phase: NDArray
    toa_error_us: float
    residual_us: dict[str, NDArray]
    rms_us: dict[str, float]
    snr: dict[str, float]

    def to_table(self) -> Any:
        """Return the residuals by epoch, as an astropy table."""
        residuals = {f"{name}_us": each for name, each in self.residual_us.items()}
        return table_of({"years": self.years, "phase": self.phase, **residuals})


def signals(scenario: Scenario) -> Signals:
    """Return what a fit of the spin and a Keplerian orbit would leave of each effect."""
    binary = resolve(scenario)
    schedule = schedule_of(scenario, binary)
    residuals = keplerian_residuals_s(binary, schedule).items()
    return Signals(
        years=schedule.days / YEAR_DAYS,
        phase=epoch_phases(scenario),
        toa_error_us=toa_error_us(scenario),
        residual_us={name: 1e6 * each for name, each in residuals},
        rms_us={name: 1e6 * float(np.sqrt(np.mean(each**2))) for name, each in residuals},
        snr={name: float(np.linalg.norm(each / schedule.toa_error_s)) for name, each in residuals},
    )


def epoch_phases(scenario: Scenario) -> NDArray:
    """Return each epoch's fraction of an orbit since superior conjunction, from −½ to ½."""
    return phase_from_conjunction(orbit_of(resolve(scenario)), schedule_of(scenario).seconds)
