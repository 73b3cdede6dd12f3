"""A spread of fluxes and duty cycles, which the realistic method gives to the pulsars.

Counts rise towards faint fluxes without end, N(>S) ∝ S^−α, so no share of *all* pulsars is found.
Shares are therefore of the pulsars within reach: those above S₀(δ), the flux at which the search
finds a pulsar of duty cycle δ that no orbit smears. In units of S₀, a binary is found above 1/γ²
and weighed above some b(δ), so its chances are

    found = γ^2α,    selected = ⟨max(1/γ², b(δ))^−α⟩,

where the mean is over the log-normal law of δ, weighted by the number within reach, S₀(δ)^−α.
A telescope's sensitivity cancels from both: it sets how many pulsars are within reach.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from psrdash.errors import InputError
from psrdash.physics.compiled import Values
from psrdash.physics.radiometer import search_snr, toa_error_s
from psrdash.selection.packing import CODES, Codes, Floats
from psrdash.values.realism import Realism
from psrdash.values.survey import EPOCH_LENGTH, PAPER_SURVEY, Survey

DUTY_LIMITS = (1e-3, 0.9)  # at which the log-normal law is cut off
_QUANTILES = (np.arange(CODES) + 0.5) / CODES
_NORMAL_NODES = np.linspace(-7, 7, 1401)


@dataclass(frozen=True)
class Brightness:
    """Each pulsar's duty cycle, and its flux in units of the limiting flux at that duty cycle."""

    excess: Values
    duty: Values

    @classmethod
    def drawn(cls, realism: Realism, flux_luck: Codes, duty_luck: Codes) -> "Brightness":
        """Return pulsars within reach, at the quantiles of both laws that `luck` gave them."""
        excess, duty = _quantiles(realism.flux_slope, realism.duty_median, realism.duty_spread_dex)
        return cls(excess.take(flux_luck), duty.take(duty_luck))

    def flux_ujy(self, survey: Survey) -> Values:
        """Return the flux densities."""
        return self.excess * limiting_flux_ujy(survey, self.duty)

    def snr(self, survey: Survey, coherence: Values) -> Values:
        """Return the S/N in the search."""
        return survey.snr_threshold * self.excess * coherence**2

    def toa_error_s(self, survey: Survey, ps_s: Values) -> Values:
        """Return the error of one epoch: the pulse width over its S/N, and the floor."""
        radiometer = self.duty * ps_s / (self.excess * _limiting_timing_snr(survey))
        return np.sqrt(radiometer**2 + (1e-6 * survey.realism.toa_floor_us) ** 2)


def luck(seed: int, stream: int, size: int) -> Codes:
    """Return a random quantile for each pulsar. The first ones do not depend on how many follow."""
    return np.random.default_rng([seed, stream, CODES]).integers(CODES, size=size, dtype=np.uint16)


def limiting_flux_ujy(survey: Survey, duty: Values) -> Values:
    """Return S₀, the faintest flux at which the search finds a pulsar that no orbit smears."""
    at_own_duty = survey.flux_ujy * survey.snr_threshold / search_snr(survey)
    return at_own_duty * _faintest(duty) / _faintest(survey.duty)


def flux_as_in_paper_ujy(survey: Survey) -> float:
    """Return the flux that is as far above a search's limit as the paper's flux is above its."""
    margin = search_snr(PAPER_SURVEY) / PAPER_SURVEY.snr_threshold
    return margin * limiting_flux_ujy(survey, survey.duty)


def relative_reach(survey: Survey, other: Survey = PAPER_SURVEY) -> float:
    """Return how many times as many pulsars as another a search reaches, in the same sky."""
    duty = survey.realism.duty_median
    depth = limiting_flux_ujy(other, duty) / limiting_flux_ujy(survey, duty)
    return float(depth**survey.realism.flux_slope)


def with_real_hours(survey: Survey) -> Survey:
    """Return the survey with its hours of timing shared between its epochs."""
    hours = survey.realism.timing_hours
    epoch_s = 3600 * hours / survey.epochs
    if not EPOCH_LENGTH.holds(epoch_s):
        raise InputError(
            f"{hours:,g} h over {survey.epochs:,} epochs gives each {epoch_s:,.2g} s, and an epoch "
            f"lasts {EPOCH_LENGTH.allowed}. Change the hours or the cadence."
        )
    return replace(survey, epoch_s=epoch_s)


def stage_chances(
    survey: Survey, coherence: Floats, ps_s: Floats, largest_toa_error_s: Floats
) -> tuple[Floats, Floats]:
    """Return the chances to be found and to be selected, given the TOA error that weighs each."""
    realism = survey.realism
    found = coherence ** (2 * realism.flux_slope)
    room = largest_toa_error_s**2 - (1e-6 * realism.toa_floor_us) ** 2
    # A pulsar that is only just found is weighed if its pulse is no wider than this.
    widest = np.sqrt(np.maximum(room, 0)) * _limiting_timing_snr(survey) / ps_s
    widest /= np.maximum(coherence**2, np.finfo(float).tiny ** 0.25)
    duties, shares = _duty_law(realism.flux_slope, realism.duty_median, realism.duty_spread_dex)
    # Of the pulsars with a wider pulse, the share (widest/δ)^α is bright enough to make up for it.
    narrower = np.append(0, shares.cumsum())
    wider = np.append((shares * duties**-realism.flux_slope)[::-1].cumsum()[::-1], 0)
    cut = np.searchsorted(duties, widest, "right")
    weighed = narrower[cut] + wider[cut] * np.minimum(widest, 1) ** realism.flux_slope
    return found, found * np.minimum(weighed, 1)


def _faintest(duty: Values) -> Values:
    """Return how the flux that gives some S/N grows with the duty cycle."""
    return (duty / (1 - duty)) ** 0.5


def _limiting_timing_snr(survey: Survey) -> float:
    """Return one epoch's S/N at the limiting flux, which is the same for every duty cycle."""
    timing_snr = survey.duty / toa_error_s(with_real_hours(survey), 1.0)
    return timing_snr * survey.snr_threshold / search_snr(survey)


def _duty_law(slope: float, median: float, spread_dex: float) -> tuple[Floats, Floats]:
    """Return rising duty cycles, and the share of the pulsars within reach that has each."""
    duties = median * 10 ** (spread_dex * _NORMAL_NODES)
    inside = (duties >= DUTY_LIMITS[0]) & (duties <= DUTY_LIMITS[1])
    shares = np.exp(-0.5 * _NORMAL_NODES[inside] ** 2) * _faintest(duties[inside]) ** -slope
    return duties[inside], shares / shares.sum()


@lru_cache(maxsize=4)
def _quantiles(slope: float, median: float, spread_dex: float) -> tuple[Values, Values]:
    duties, shares = _duty_law(slope, median, spread_dex)
    duty = np.interp(_QUANTILES, shares.cumsum() - shares / 2, duties)
    return (_QUANTILES ** (-1 / slope)).astype(np.float32), duty.astype(np.float32)
