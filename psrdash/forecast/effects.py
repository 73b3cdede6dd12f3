"""Which relativistic effect gives the mass: each one's significance, and its band of masses."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from psrdash.errors import InputError
from psrdash.forecast.cadence import span_years
from psrdash.forecast.observing import schedule_of
from psrdash.forecast.signals import signals
from psrdash.forecast.system import axis_ls, resolve
from psrdash.forecast.timeline import Timeline
from psrdash.masses.measurement import Measurement
from psrdash.pulsars.record import PROJECTED_AXIS, Pulsar
from psrdash.text.numbers import LINEAR_LIMIT, figures, listed, years_text
from psrdash.timing.uncertainties import (
    EFFECTS,
    MassErrors,
    PKForecast,
    covariance_root,
    mass_error_without,
    mass_errors,
    pk_error_history,
    pk_errors,
)
from psrdash.values.method import REFINED, Method
from psrdash.values.scenario import CONSTRAINTS, Scenario

DETECTION_SIGMAS = 3.0
EFFECT_NAMES = {
    "periastron": "advance of periastron",
    "einstein": "Einstein delay",
    "decay": "orbital decay",
    "shapiro": "Shapiro delay",
}
_RELIED_ON = 1.2  # the growth of the error without an effect


@dataclass(frozen=True)
class Significance:
    """Each post-Keplerian parameter over its error, with all five fitted freely (the DD model).

    Attributes:
        final: the values and errors at the end of the campaign as it is set.
        reliance: for each effect, how many times larger the mass error is then without it.
    """

    start_mjd: float
    years: NDArray
    by_parameter: dict[str, NDArray]
    final: dict[str, PKForecast]
    reliance: dict[str, float]
    campaign_years: float
    sentence: str


@dataclass(frozen=True)
class MassPlane:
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


def significance(scenario: Scenario) -> Significance:
    """Follow the five post-Keplerian parameters as the campaign goes on."""
    timeline = Timeline.of(scenario)
    binary, schedule = timeline.binary, schedule_of(scenario, timeline.binary)
    history = pk_error_history(binary, timeline.schedule, timeline.counts[timeline.shown])
    final, sigma_mp = pk_errors(binary, schedule), mass_errors(binary, schedule).sigma_mp
    reliance = {}
    if math.isfinite(sigma_mp):
        reliance = {name: mass_error_without(binary, schedule, name) / sigma_mp for name in EFFECTS}
    measured = sigma_mp <= LINEAR_LIMIT * binary.mp
    detected = _detected(final, signals(scenario).snr["shapiro"], span_years(scenario))
    return Significance(
        start_mjd=schedule.start_mjd,
        years=timeline.years[timeline.shown],
        by_parameter={name: each.significance for name, each in history.items()},
        final=final,
        reliance=reliance,
        campaign_years=span_years(scenario),
        sentence=f"{detected} {_relied_on(reliance, measured)}",
    )


def mass_plane(scenario: Scenario, method: Method = REFINED) -> MassPlane:
    """Return the bands and the error ellipse at the end of the campaign."""
    binary = resolve(scenario)
    schedule, measurements = schedule_of(scenario, binary), []
    for name, each in pk_errors(binary, schedule).items():
        if each.significance >= 1:
            error = max(each.error, 1e-11 * abs(each.value))  # thinner cannot be drawn
            with suppress(InputError):  # beyond any real binary's value
                measurements.append(Measurement(name, each.value, error, error, "forecast"))
    a1_ls = max(axis_ls(scenario), PROJECTED_AXIS.limits[0])
    pulsar = Pulsar("this binary", binary.ps_s, binary.pb_days, a1_ls, binary.ecc, (*measurements,))
    return MassPlane(pulsar, binary.mp, binary.mc, mass_errors(binary, schedule, method))


def _detected(final: dict[str, PKForecast], shapiro_snr: float, years: float) -> str:
    ranked = sorted(final, key=lambda name: -final[name].significance)
    if shapiro_snr < DETECTION_SIGMAS:  # the shape of an unseen delay is precise only on paper
        ranked.remove("sini")
    seen = [
        f"the {CONSTRAINTS[name][0]} ({figures(final[name].significance)}σ)"
        for name in ranked
        if final[name].significance >= DETECTION_SIGMAS
    ]
    found = listed(seen) or f"no relativistic effect at {DETECTION_SIGMAS:g}σ"
    return f"After {years_text(years)}, timing shows {found}."


def _relied_on(reliance: dict[str, float], measured: bool) -> str:
    if not measured:
        return "A mass needs two parameters that are measured well."
    ranked = sorted(reliance, key=lambda name: -reliance[name])
    needed = [name for name in ranked if reliance[name] >= _RELIED_ON]
    if not needed:
        return "The mass depends on no single effect."
    kinematic = " Motion in the Galaxy mimics a decay, and must be known." * ("decay" in needed)
    growth = listed([figures(min(reliance[name], 1e6)) for name in needed])
    effects = listed([f"the {EFFECT_NAMES[name]}" for name in needed])
    return (
        f"In a fit that assumes relativity, the mass rests on {effects}: without "
        f"{'it' if len(needed) == 1 else 'each in turn'}, the error is {growth} times as large."
        f"{kinematic}"
    )
