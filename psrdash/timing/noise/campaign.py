"""A timing campaign as a list of segments, each either observed or planned."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from psrdash.errors import InputError
from psrdash.values.motion import Motion
from psrdash.values.noise import Instrument, NoiseModel
from psrdash.values.toas import Toas

BARYCENTRE = "@"
MAX_SELECTIONS = 50_000_000
MOST_PLANNED_EPOCHS = 5000
# Gauss–Legendre nodes across the band. Four give the cost of fitting DM to 5% over 704–4032 MHz.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


@dataclass(frozen=True)
class Segment:
    """TOAs with their own white noise. A jump is fitted between differently named telescopes."""

    toas: Toas
    instrument: Instrument = field(default_factory=Instrument)
    telescope: str = ""

    def __post_init__(self) -> None:
        if not (self.toas.error_us > 0).all():
            raise InputError(
                "Some TOAs have no error. Give one for each, or a line such as “SIGMA 5” (in µs) "
                "at the top of the tim file."
            )
        if (groups := len(self.instrument.selectors)) * len(self.toas) > MAX_SELECTIONS:
            raise InputError(
                f"The noise model names {groups:,} groups among {len(self.toas):,} TOAs, and the "
                f"limit on their product is {MAX_SELECTIONS:,}. Average the TOAs first."
            )


@dataclass(frozen=True)
class TimingCampaign:
    """Everything that a realistic forecast needs besides the binary.

    Attributes:
        start_mjd: the barycentric date at which a binary's phase and ω hold.
        sky_deg: right ascension and declination.
        motion: None takes every change of the orbit to be relativistic.
        omdot_error: of an earlier measurement of ω̇ in °/yr, which counts towards the masses.
    """

    segments: tuple[Segment, ...]
    model: NoiseModel
    start_mjd: float
    sky_deg: tuple[float, float]
    motion: Motion | None = None
    omdot_error: float = np.inf

    def __post_init__(self) -> None:
        if not self.segments:
            raise InputError("A campaign needs TOAs or planned epochs.")


def planned_segment(
    mjd: ArrayLike,
    error_us: ArrayLike,
    band_mhz: tuple[float, float],
    *,
    telescope: str = "planned",
    epoch_s: float = 3600.0,
    jitter_us: float = 0.0,
    dm_each_epoch: bool = False,
    barycentric: bool = False,
) -> Segment:
    """Return epochs that lie ahead, as the sub-band TOAs that they would give.

    Args:
        error_us: the white error of a TOA from the whole band, for each epoch or for all.
        band_mhz: the band's edges. The signal-to-noise ratio is taken to be even across it.
        epoch_s: the length of an epoch, over which jitter averages down.
        jitter_us: the jitter in one second, such as `typical.jitter_us` gives.
        dm_each_epoch: fit a DM at every epoch, in place of leaning on the DM noise's spectrum.
        barycentric: the dates are at the barycentre, as those of conjunctions are, and not UTC.
    """
    dates, errors = np.broadcast_arrays(np.atleast_1d(mjd), np.asarray(error_us, float))
    low, high = band_mhz
    if not (0 < low <= high and np.isfinite(dates).all() and np.isfinite(errors).all()):
        raise InputError("Planned epochs need finite dates and errors, and a band above 0 MHz.")
    count = len(dates) * len(_NODES)
    toas = Toas(
        mjd=dates.repeat(len(_NODES)),
        error_us=np.outer(errors, (_WEIGHTS / 2) ** -0.5).ravel(),
        frequency_mhz=np.tile((low + high + _NODES * (high - low)) / 2, len(dates)),
        site=(BARYCENTRE if barycentric else "coe",) * count,
        name=("",) * count,
        flags=(f"-tobs {epoch_s}",) * count,
    )
    return Segment(toas, Instrument(jitter_us=jitter_us, dm_each_epoch=dm_each_epoch), telescope)


def thinned(planned: Segment) -> Segment:
    """Return a `planned_segment` of very many epochs as a random sample with the same weight."""
    epochs = len(planned.toas) // len(_NODES)
    if (share := MOST_PLANNED_EPOCHS / epochs) >= 1:
        return planned
    kept = np.random.default_rng(0).permutation(epochs) < MOST_PLANNED_EPOCHS
    toas, instrument = planned.toas.where(kept.repeat(len(_NODES))), planned.instrument
    return replace(
        planned,
        toas=replace(toas, error_us=toas.error_us * share**0.5),
        instrument=replace(instrument, jitter_us=instrument.jitter_us * share**0.5),
    )
