"""What a real timing campaign adds to a survey. The defaults add nothing."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from psrdash.errors import InputError
from psrdash.values.dates import MJD_LIMITS, Date, today_mjd
from psrdash.values.specs import Choice, Number, Switch, Validated, described
from psrdash.values.survey import BASELINE, MASS_PRECISION, PAPER_START_MJD
from psrdash.values.telescopes import TELESCOPE
from psrdash.values.toas import MAX_TOAS, Sessions, Toas
from psrdash.values.units import in_unit

START = Date(
    "Start of timing",
    "MJD",
    "Date of the first timing observation, which may be in the past. After uploaded epochs, it is "
    "that of the first planned session, and today at the earliest.",
    limits=MJD_LIMITS,
    flag="--start",
)
TOA_ERROR = Number(
    "Measured TOA error",
    "µs",
    "Error of one epoch's pulse arrival time (TOA). Left blank, it follows from the telescope.",
    limits=(1e-4, 1e7),
    slider=(0.1, 1000.0),
    log=True,
    optional=True,
    flag="--sigma-toa",
)
JITTER = Number(
    "Jitter floor",
    "µs",
    "Scatter of each arrival time that no telescope removes, added in quadrature.",
    limits=(0.0, 1e7),
    slider=(0.0, 20.0),
    flag="--jitter",
)
SKY_TEMPERATURE = Number(
    "Sky temperature",
    "K",
    "Glow of the Galaxy behind the pulsar, added to the system temperature.",
    limits=(0.0, 5e4),
    slider=(0.0, 100.0),
    flag="--t-sky",
)
BROADENING = Number(
    "Pulse broadening",
    "ms",
    "Smearing of the pulse by scattering and dispersion, added in quadrature to its width.",
    limits=(0.0, 1e5),
    slider=(0.0, 5.0),
    flag="--broadening",
)
FIT_ASTROMETRY = Switch(
    "Fit astrometry",
    "Also fit position, proper motion and parallax, which costs precision in short campaigns "
    "and in orbits of about a year.",
    flag="--fit-astrometry",
)
CADENCE = Choice(
    "Cadence",
    "Whether the epochs are equally spaced, or each falls at random within its slot.",
    {"uniform": "Uniform", "irregular": "Irregular"},
    flag="--cadence",
)
CONJUNCTION_EPOCHS = Number(
    "Extra epochs at conjunction",
    "per year",
    "Observations made as the pulsar passes behind its companion, where the Shapiro delay peaks.",
    limits=(0, 1000),
    slider=(0, 50),
    integer=True,
    flag="--conjunction-epochs",
)
UPLOADED_YEARS = Number(
    "Years of timing with the uploaded epochs",
    "years",
    "Left blank, the uploaded epochs are used as they are. A longer time adds planned sessions.",
    limits=BASELINE.limits,
    slider=BASELINE.slider,
    optional=True,
)
PLANNED_YEARS = replace(
    UPLOADED_YEARS,
    label="Years of planned sessions",
    help="For how long new sessions follow the uploaded epochs, from today or a later start.",
    flag="--planned-years",
)
PLANNED_PACE = Number(
    "Planned sessions",
    "per year",
    "How often to observe after the uploaded epochs. Left blank, it is as often as lately.",
    limits=(0.1, 10_000.0),
    slider=(2.0, 365.0),
    log=True,
    optional=True,
    flag="--planned-per-year",
)
PLANNED_TOA_ERROR = replace(
    TOA_ERROR,
    label="TOA error from today on",
    help="Error of each session still to come. Left blank, it is that of the latest uploaded "
    "sessions, or follows from the flux at another telescope.",
    flag="--planned-sigma-toa",
)
FREQUENCY = Number(
    "Centre frequency",
    "MHz",
    "Middle of the band, for DM noise. Left blank, it is the telescope's, or 1400 MHz.",
    limits=(10.0, 1e5),
    slider=(300.0, 5000.0),
    log=True,
    optional=True,
    flag="--frequency",
)
TODAY = Date(
    "Today",
    "MJD",
    "Plan as if it were this date. Nothing is planned before it.",
    limits=MJD_LIMITS,
    optional=True,
    flag="--today",
)
ENGINE = Choice(
    "Timing engine",
    "Whether PINT itself gives the published mass errors, and checks those of the method shown.",
    {"fast": "Compiled kernels", "pint": "PINT"},
    flag="--engine",
)
TARGET = Number(
    "Target error",
    "",
    "A fractional error in the pulsar's mass to plan for: 0.02 is 2%.",
    limits=MASS_PRECISION.limits,
    slider=MASS_PRECISION.slider,
    log=True,
    optional=True,
    flag="--target",
    percent=True,
)
DEADLINE = Date(
    "Wanted by",
    "MJD",
    "Date by which the target is to be reached. Left blank, it is the end of the campaign.",
    limits=MJD_LIMITS,
    optional=True,
    flag="--by",
)


@dataclass(frozen=True)
class Observations:
    """The epochs of a tim file or an MJD list, with their errors if it gives them.

    Attributes:
        toas: a tim file's own lines, to which a par file's noise model applies.
        path: of the file that they were read from, if it is known.
    """

    mjd: tuple[float, ...]
    error_us: tuple[float, ...] | None = None
    toas: Toas | None = field(default=None, repr=False)
    path: str = field(default="", repr=False, compare=False)

    def __post_init__(self) -> None:
        for name, spec in (("mjd", _EPOCH), ("error_us", _EPOCH_ERROR)):
            object.__setattr__(self, name, in_unit(getattr(self, name), spec.unit, spec.label))
        if not 2 <= len(self.mjd) <= MAX_TOAS:
            raise InputError(f"There are {len(self.mjd):,} epochs. Give from 2 to {MAX_TOAS:,}.")
        if self.error_us is not None and len(self.error_us) != len(self.mjd):
            raise InputError("Give a TOA error for every epoch, or for none.")
        object.__setattr__(self, "mjd", tuple(map(_EPOCH.check, self.mjd)))
        if min(self.mjd) == max(self.mjd):
            raise InputError("All the epochs are at one instant. Give at least two dates.")
        if self.error_us is not None:
            object.__setattr__(self, "error_us", tuple(map(_EPOCH_ERROR.check, self.error_us)))

    @cached_property
    def in_order(self) -> tuple[NDArray, NDArray]:
        """The dates in rising order, and their errors or NaN."""
        order = np.argsort(self.mjd, kind="stable")
        return np.array(self.mjd)[order], np.array(self.error_us or len(order) * [np.nan])[order]

    @cached_property
    def sessions(self) -> Sessions:
        """The epochs, grouped into unbroken stays of a telescope."""
        mjd, error_us = self.in_order
        blank = ("",) * len(mjd)
        return (self.toas or Toas(mjd, error_us, mjd + np.inf, blank, blank, blank)).sessions


_EPOCH = Number("An epoch", "MJD", "", limits=MJD_LIMITS)
_EPOCH_ERROR = Number("A TOA error", "µs", "", limits=TOA_ERROR.limits)


@dataclass(frozen=True)
class Campaign(Validated):
    """When and how well one pulsar is timed.

    `telescope` only names whose limits of pointing apply: the survey holds the sensitivity.
    `observations` are data in hand, and take the place of the survey's epochs and years. Planned
    sessions follow them for `planned_years`, or until `uploaded_years` after the first epoch.
    """

    start_mjd: float = described(PAPER_START_MJD, START)
    telescope: str = described("custom", TELESCOPE)
    sigma_toa_us: float | None = described(None, TOA_ERROR)
    jitter_us: float = described(0.0, JITTER)
    t_sky_k: float = described(0.0, SKY_TEMPERATURE)
    broadening_ms: float = described(0.0, BROADENING)
    fit_astrometry: bool = described(False, FIT_ASTROMETRY)
    cadence: str = described("uniform", CADENCE)
    conjunction_epochs: int = described(0, CONJUNCTION_EPOCHS)
    uploaded_years: float | None = described(None, UPLOADED_YEARS)
    observations: Observations | None = None
    planned_years: float | None = described(None, PLANNED_YEARS)
    planned_per_year: float | None = described(None, PLANNED_PACE)
    planned_toa_us: float | None = described(None, PLANNED_TOA_ERROR)
    frequency_mhz: float | None = described(None, FREQUENCY)
    today_mjd: float | None = described(None, TODAY)

    @property
    def first_mjd(self) -> float:
        """The date at which the orbital phase holds, and from which years of timing count."""
        return float(self.observations.in_order[0][0]) if self.observations else self.start_mjd

    @property
    def now_mjd(self) -> float:
        """The date before which nothing can be planned."""
        return self.today_mjd or today_mjd()
