"""A search carried out on a simulated signal, by Fourier transforms.

The harmonic that the survey looks for is mixed down to near zero frequency, multiplied by each
template of a bank, and transformed. No coherence kernel is used, so the peak is a check on γ.
"""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import legendre
from scipy import fft

from psrdash.detection.track import orbit_track
from psrdash.errors import InputError
from psrdash.physics.constants import DAY_S
from psrdash.results import Result
from psrdash.values.binary import ORBITAL_PHASE, Binary
from psrdash.values.survey import Survey
from psrdash.values.units import table_of

_SAMPLES = 512
# Zeros after the signal interpolate between Fourier bins, so that no peak falls between two.
_PADDING = 8
_LARGEST_STEP_TURNS = 0.4  # between samples: at half a turn, the signal would alias
# The bank's offsets from the polynomial that fits the phase, as Legendre coefficients in turns.
_OFFSETS = {
    1: [()],
    2: [(offset,) for offset in np.linspace(-1.5, 1.5, 61)],
    3: list(itertools.product(np.linspace(-0.16, 0.16, 9), repeat=2)),
}


@dataclass(frozen=True)
class Spectrum(Result):
    """Fourier amplitudes about the mean frequency, as shares of the peak of a lone pulsar.

    Attributes:
        amplitude: after the best template of the survey's search. Its peak is γ.
        alone: of the same pulsar, if it had no orbit.
    """

    offset_hz: np.ndarray
    amplitude: np.ndarray
    alone: np.ndarray

    def to_table(self) -> Any:
        """Return both amplitudes by frequency, as an astropy table."""
        return table_of(vars(self))


def search_spectrum(binary: Binary, survey: Survey, phase: float) -> Spectrum:
    """Return the spectrum that a search finds, if it starts so many orbits after periastron.

    The bank surrounds the best-fitting polynomial, and may miss the best template of a signal
    that stays badly smeared.
    """
    x = (2 * np.arange(_SAMPLES) + 1) / _SAMPLES - 1  # the integration, from −1 to 1
    time_s = ORBITAL_PHASE.check(phase) * binary.pb_days * DAY_S + survey.t_int_s * (x + 1) / 2
    turns = -survey.harmonic * orbit_track(binary, time_s).delay_s / binary.ps_s
    left = turns - legendre.legval(x, legendre.legfit(x, turns, survey.search_order))
    if np.abs(np.diff(left)).max() > _LARGEST_STEP_TURNS:
        raise InputError(
            f"The orbit smears the signal over more than the {_SAMPLES} Fourier bins that are "
            "simulated. Choose a shorter integration time."
        )
    polynomials = legendre.legvander(x, survey.search_order).T[2:]
    trials = _amplitudes(left - np.array(_OFFSETS[survey.search_order]) @ polynomials)
    offset_hz = fft.fftshift(fft.fftfreq(_PADDING * _SAMPLES, survey.t_int_s / _SAMPLES))
    best = trials[trials.max(axis=1).argmax()]
    return Spectrum(offset_hz, fft.fftshift(best), fft.fftshift(_amplitudes(np.zeros(_SAMPLES))))


def _amplitudes(turns: np.ndarray) -> np.ndarray:
    signal = np.exp(2j * math.pi * turns).astype(np.complex64)
    return np.abs(fft.fft(signal, _PADDING * _SAMPLES)) / _SAMPLES
