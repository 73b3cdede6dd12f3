"""The noise in a pulsar's TOAs, and what a timing fit frees besides the orbit.

An `Instrument` belongs to one set of TOAs, and a `NoiseModel` to the pulsar, whoever observes it.
"""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from psrdash.values.motion import Motion
from psrdash.values.specs import Number, Switch, Validated, described
from psrdash.values.toas import Toas

REFERENCE_MHZ = 1400.0
DELAY_PER_DM_S = 1 / (2.41e-4 * REFERENCE_MHZ**2)  # of 1 pc/cm³, by the timing programs' constant
ASTROMETRY = frozenset({"RAJ", "DECJ", "PMRA", "PMDEC", "PX"})

AMPLITUDE = Number(
    "Noise amplitude",
    "",
    "log₁₀ of the power law's amplitude at one cycle a year and 1400 MHz, as a strain.",
    limits=(-30.0, -4.0),
    slider=(-17.0, -10.0),
)
SPECTRAL_INDEX = Number(
    "Spectral index",
    "",
    "γ of a power spectrum that falls as f^−γ.",
    limits=(-2.0, 12.0),
    slider=(0.0, 7.0),
)
MODES = Number(
    "Fourier modes",
    "",
    "How many harmonics of the data's span describe the noise.",
    limits=(1, 500),
    integer=True,
)
CHROMATIC_INDEX = Number(
    "Chromatic index",
    "",
    "The delay goes as the radio frequency to minus this power: 0 for red noise, 2 for DM noise.",
    limits=(-10.0, 15.0),
)


@dataclass(frozen=True)
class Selector:
    """The TOAs that a line of a par file applies to.

    Attributes:
        key: a flag such as "-f", or "TEL" or "NAME", which must match `value`; "MJD" or "FREQ",
            which must lie in `interval`; or nothing, for every TOA.
    """

    key: str = ""
    value: str = ""
    interval: tuple[float, float] = (0.0, 0.0)

    def __str__(self) -> str:
        return f"{self.key} {self.value or '{:g} {:g}'.format(*self.interval)}"

    def mask(self, toas: Toas) -> NDArray:
        """Return which TOAs are selected."""
        if self.key in {"MJD", "FREQ"}:
            values = toas.mjd if self.key == "MJD" else toas.frequency_mhz
            return (self.interval[0] <= values) & (values < self.interval[1])
        if self.key == "TEL":
            return np.array([site == self.value.lower() for site in toas.site])
        if self.key == "NAME":
            return np.array([self.value in name for name in toas.name])
        selected = np.full(len(toas), not self.key)
        if self.key:
            selected[toas.flagged(self.key).get(self.value, [])] = True
        return selected


EVERY_TOA = Selector()
Terms = tuple[tuple[Selector, float], ...]


@dataclass(frozen=True)
class Instrument:
    """The white noise of one set of TOAs, and the offsets that are fitted to it.

    A TOA's variance is EFAC² (σ² + EQUAD²) + TNEQ².

    Attributes:
        ecorr_us: noise that the sub-bands of one observation share.
        jitter_us: more of the same, for a one-second observation. It falls as √time.
        fd: the order n of each fitted profile-evolution term lnⁿ ν, and the TOAs that it is for.
        dmx_mjd: the first and last date of each window with a DM of its own.
        dm_each_epoch: every observation has a DM of its own.
        wideband: each TOA comes with a measured DM, whose error is in its flag `-pp_dme`.
    """

    efac: Terms = ()
    equad_us: Terms = ()
    tneq_us: Terms = ()
    ecorr_us: Terms = ()
    jitter_us: float = 0.0
    jumps: tuple[Selector, ...] = ()
    fd: tuple[tuple[Selector, int], ...] = ()
    dmx_mjd: tuple[tuple[float, float], ...] = ()
    dm_each_epoch: bool = False
    wideband: bool = False
    dm_efac: Terms = ()
    dm_equad: Terms = ()
    dm_jumps: tuple[Selector, ...] = ()

    @property
    def has_white_model(self) -> bool:
        """Whether anything is said about the TOAs' errors."""
        return bool(self.efac or self.equad_us or self.tneq_us or self.ecorr_us or self.jitter_us)

    @property
    def selectors(self) -> tuple[Selector, ...]:
        """Every distinct set of TOAs that a term names."""
        white = self.efac, self.equad_us, self.tneq_us, self.ecorr_us, self.dm_efac, self.dm_equad
        valued = (selector for terms in (*white, self.fd) for selector, _ in terms)
        return tuple(dict.fromkeys([*valued, *self.jumps, *self.dm_jumps]))

    def errors_us(self, toas: Toas) -> NDArray:
        """Return each TOA's error, without the noise that it shares with others."""
        scaled = scaled_errors(toas.error_us, self.efac, self.equad_us, toas)
        return np.hypot(scaled, in_quadrature(self.tneq_us, toas))


@dataclass(frozen=True)
class PowerLaw(Validated):
    """A Gaussian process with the spectrum A²/(12π²) (f yr)^−γ yr³, times (1400 MHz/ν)^χ.

    Attributes:
        span_days: the span whose harmonics `modes` counts, if not that of the whole campaign.
            A campaign of another length keeps the same highest frequency.
    """

    log10_amplitude: float = described(-15.0, AMPLITUDE)
    gamma: float = described(3.0, SPECTRAL_INDEX)
    chromatic_index: float = described(0.0, CHROMATIC_INDEX)
    modes: int = described(30, MODES)
    span_days: float | None = None
    selector: Selector = EVERY_TOA

    @property
    def is_red(self) -> bool:
        """Whether it is the same for every TOA and radio frequency."""
        return self.chromatic_index == 0 and self.selector == EVERY_TOA

    @property
    def is_dm(self) -> bool:
        """Whether it describes changes of the dispersion measure."""
        return self.chromatic_index == 2 and self.selector == EVERY_TOA


@dataclass(frozen=True)
class NoiseModel:
    """The pulsar's own noise, and the parameters that its timing model fits.

    Attributes:
        fitted: names as in a par file, with equatorial ones for all astrometry. An offset, F0, F1
            and the Keplerian orbit are always fitted.
        harmonics: the last harmonic of the Shapiro delay that H3 and H4 describe, or None for all.
    """

    processes: tuple[PowerLaw, ...] = ()
    fitted: frozenset[str] = frozenset()
    harmonics: int | None = None


@dataclass(frozen=True)
class ParNoise:
    """What a par file says about noise, fitted parameters and motion.

    Attributes:
        unmodelled: the noise terms and fitted parameters that a forecast leaves out.
        notes: conventions that had to be chosen, and values that were not used.
        keys: the lines that all this uses, by their names in upper case.
        text: the file, from which all this can be read again.
    """

    model: NoiseModel = field(default_factory=NoiseModel)
    instrument: Instrument = field(default_factory=Instrument)
    motion: Motion = field(default_factory=Motion)
    unmodelled: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    keys: frozenset[str] = field(default=frozenset(), repr=False, compare=False)
    text: str = field(default="", repr=False, compare=False)


def _of_process(spec: Number, label: str, flag: str) -> Number:
    blank = "Left blank, it is the par file's or a typical one."
    return replace(spec, label=label, help=f"{spec.help} {blank}", optional=True, flag=flag)


RED_AMPLITUDE = _of_process(AMPLITUDE, "Red noise amplitude", "--red-amplitude")
RED_INDEX = _of_process(SPECTRAL_INDEX, "Red noise index", "--red-index")
DM_AMPLITUDE = _of_process(AMPLITUDE, "DM noise amplitude", "--dm-amplitude")
DM_INDEX = _of_process(SPECTRAL_INDEX, "DM noise index", "--dm-index")
PULSE_JITTER = Number(
    "Pulse jitter in an hour",
    "µs",
    "It falls as the root of a session's length, and applies where the par file has no white-noise "
    "model. Left blank, it follows from the pulse's width.",
    limits=(0.0, 1e6),
    slider=(0.0, 20.0),
    optional=True,
    flag="--pulse-jitter",
)
DISPERSION_MEASURE = Number(
    "Dispersion measure",
    "pc/cm³",
    "Column of electrons towards the pulsar. Typical DM noise grows as its root.",
    limits=(0.0, 1e5),
    slider=(1.0, 1000.0),
    log=True,
    optional=True,
    flag="--dm",
)
DM_EACH_EPOCH = Switch(
    "Fit a DM at each epoch",
    "Give each planned session a DM of its own, as DMX does. In a narrow band that costs much.",
    flag="--dm-each-epoch",
)
KNOWN_ASTROMETRY = Switch(
    "Astrometry is known",
    "The realistic method fits position, proper motion and parallax, unless they are known.",
    flag="--known-astrometry",
)


@dataclass(frozen=True)
class Noise(Validated):
    """The noise of the realistic method: as set here, else the par file's, else typical.

    Attributes:
        par_noise: what `read_noise` finds in the pulsar's par file.
    """

    pulse_jitter_us: float | None = described(None, PULSE_JITTER)
    red_amplitude: float | None = described(None, RED_AMPLITUDE)
    red_index: float | None = described(None, RED_INDEX)
    dm_amplitude: float | None = described(None, DM_AMPLITUDE)
    dm_index: float | None = described(None, DM_INDEX)
    dm_pc_cm3: float | None = described(None, DISPERSION_MEASURE)
    dm_each_epoch: bool = described(False, DM_EACH_EPOCH)
    known_astrometry: bool = described(False, KNOWN_ASTROMETRY)
    par_noise: ParNoise | None = field(default=None, repr=False)


def in_quadrature(terms: Terms, toas: Toas) -> NDArray:
    """Return, for each TOA, the root of the summed squares of the terms that select it."""
    squares = np.zeros(len(toas))
    for selector, value in terms:
        squares[selector.mask(toas)] += value**2
    return np.sqrt(squares)


def scaled_errors(errors: NDArray, efac: Terms, equad: Terms, toas: Toas) -> NDArray:
    """Return EFAC √(σ² + EQUAD²), the order of tempo2's T2EFAC and T2EQUAD and of PINT."""
    scaled = np.hypot(errors, in_quadrature(equad, toas))
    for selector, factor in efac:
        scaled[selector.mask(toas)] *= factor
    return scaled
