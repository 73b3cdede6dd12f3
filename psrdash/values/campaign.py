"""What a real timing campaign adds to a survey. The defaults add nothing."""

from dataclasses import dataclass

from psrdash.errors import InputError
from psrdash.values.dates import MJD_LIMITS, Date
from psrdash.values.specs import Choice, Number, Switch, Validated, described
from psrdash.values.survey import BASELINE, MASS_PRECISION, MAX_EPOCHS, PAPER_START_MJD
from psrdash.values.telescopes import TELESCOPE
from psrdash.values.units import in_unit

START = Date(
    "Start of timing",
    "MJD",
    "Date of the first timing observation, which may be in the past.",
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
    "Left blank, the uploaded epochs are used as they are. A longer time continues at their pace.",
    limits=BASELINE.limits,
    slider=BASELINE.slider,
    optional=True,
)
ENGINE = Choice(
    "Timing engine",
    "Where the published method's mass errors come from: our kernels, or a fit by PINT itself.",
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
    """The epochs of a tim file or an MJD list, with their errors if it gives them."""

    mjd: tuple[float, ...]
    error_us: tuple[float, ...] | None = None

    def __post_init__(self) -> None:
        for name, spec in (("mjd", _EPOCH), ("error_us", _EPOCH_ERROR)):
            object.__setattr__(self, name, in_unit(getattr(self, name), spec.unit, spec.label))
        if not 2 <= len(self.mjd) <= MAX_EPOCHS:
            raise InputError(f"There are {len(self.mjd):,} epochs. Give from 2 to {MAX_EPOCHS:,}.")
        if self.error_us is not None and len(self.error_us) != len(self.mjd):
            raise InputError("Give a TOA error for every epoch, or for none.")
        object.__setattr__(self, "mjd", tuple(map(_EPOCH.check, self.mjd)))
        if min(self.mjd) == max(self.mjd):
            raise InputError("All the epochs are at one instant. Give at least two dates.")
        if self.error_us is not None:
            object.__setattr__(self, "error_us", tuple(map(_EPOCH_ERROR.check, self.error_us)))


_EPOCH = Number("An epoch", "MJD", "", limits=MJD_LIMITS)
_EPOCH_ERROR = Number("A TOA error", "µs", "", limits=TOA_ERROR.limits)


@dataclass(frozen=True)
class Campaign(Validated):
    """When and how well one pulsar is timed.

    `telescope` only names whose limits of pointing apply: the survey holds the sensitivity.
    `observations` take the place of the start date and of the survey's epochs and years.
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

    @property
    def first_mjd(self) -> float:
        """The date at which the orbital phase holds, and from which years of timing count."""
        return min(self.observations.mjd) if self.observations else self.start_mjd
