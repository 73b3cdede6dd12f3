"""Noise to assume where a par file gives none."""

import math
from dataclasses import replace

import numpy as np

from psrdash.physics.constants import YEAR_DAYS
from psrdash.values.noise import ASTROMETRY, Instrument, NoiseModel, PowerLaw, Selector
from psrdash.values.pulse import typical_duty
from psrdash.values.toas import Toas

JITTER_PER_WIDTH = 0.3  # of one pulse, in W50
_SPAN_DAYS = 10 * YEAR_DAYS  # so 30 modes reach three cycles a year

# Medians of the millisecond pulsars in the third data release of the Parkes Pulsar Timing Array.
DM_NOISE = PowerLaw(-13.5, 2.5, chromatic_index=2.0, span_days=_SPAN_DAYS)
_USUAL_DM_PC_CM3 = 20.0  # about the median of those pulsars
# By the longest spin period in seconds. Only the first spectrum is from that release. The others
# are orders of magnitude.
_RED_NOISE = (
    (0.01, PowerLaw(-15.1, 3.2, span_days=_SPAN_DAYS)),
    (0.1, PowerLaw(-13.5, 4.0, span_days=_SPAN_DAYS)),
    (math.inf, PowerLaw(-11.5, 4.0, span_days=_SPAN_DAYS)),
)


def red_noise(ps_s: float) -> PowerLaw:
    """Return the red noise of a typical pulsar of this spin period."""
    return next(noise for longest_s, noise in _RED_NOISE if ps_s < longest_s)


def dm_noise(dm_pc_cm3: float | None = None) -> PowerLaw:
    """Return typical DM noise, which grows as √DM (Backer et al. 1993, ApJ 404, 636)."""
    growth = math.log10(max(dm_pc_cm3 or _USUAL_DM_PC_CM3, 1.0) / _USUAL_DM_PC_CM3) / 2
    return replace(DM_NOISE, log10_amplitude=DM_NOISE.log10_amplitude + growth)


def jitter_us(ps_s: float, width_s: float | None = None) -> float:
    """Return the jitter in one second, 0.3 W50/√(pulses), with a typical W50 if none is given."""
    return 1e6 * JITTER_PER_WIDTH * (width_s or typical_duty(ps_s) * ps_s) * math.sqrt(ps_s)


def completed(
    model: NoiseModel,
    instrument: Instrument,
    toas: Toas | None,
    ps_s: float,
    *,
    dm_pc_cm3: float | None = None,
    planning: bool = False,
) -> tuple[NoiseModel, Instrument, tuple[str, ...]]:
    """Fill the gaps in a par file's model, and name what was assumed.

    A file with a white-noise model and no red noise is taken to have looked for it and found none.

    Args:
        toas: the TOAs in hand, which the instrument is for.
        planning: epochs will follow, which the file's DMX windows cannot cover.

    Returns:
        The model, the instrument, and some of "jitter", "jumps", "red", "dm" and "astrometry".
    """
    assumed = []
    has_model = instrument.has_white_model or bool(model.processes)
    processes, fitted = list(model.processes), set(model.fitted)
    if toas is not None:
        span_days = float(np.ptp(toas.mjd)) or None
        processes = [replace(each, span_days=span_days) for each in processes]
        if not instrument.has_white_model:
            instrument = replace(instrument, jitter_us=jitter_us(ps_s))
            assumed.append("jitter")
        if not (has_model or instrument.jumps) and len(sites := sorted(set(toas.site))) > 1:
            instrument = replace(instrument, jumps=tuple(Selector("TEL", s) for s in sites[1:]))
            assumed.append("jumps")
    if not has_model:
        processes.append(red_noise(ps_s))
        assumed.append("red")
    looks_ahead = planning or toas is None
    follows_dm = bool(instrument.dmx_mjd) or (has_model and "DM1" in fitted)
    if not any(each.is_dm for each in processes) and (looks_ahead or not follows_dm):
        processes.append(dm_noise(dm_pc_cm3))
        fitted |= {"DM", "DM1", "DM2"}
        assumed.append("dm")
    if not fitted >= ASTROMETRY and (looks_ahead or not (has_model and fitted & ASTROMETRY)):
        fitted |= ASTROMETRY
        assumed.append("astrometry")
    model = replace(model, processes=tuple(processes), fitted=frozenset(fitted))
    return model, instrument, tuple(assumed)


def unmatched(instrument: Instrument, toas: Toas) -> tuple[str, ...]:
    """Name the selectors that match no TOA: a sign that a par and a tim file are no pair."""
    return tuple(str(each) for each in instrument.selectors if not each.mask(toas).any())
