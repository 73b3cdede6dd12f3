"""A timing programme that chooses among many binaries: how it observes, and what it asks for."""

from dataclasses import dataclass, replace

from psrdash.values.campaign import START, TOA_ERROR
from psrdash.values.dates import today_mjd
from psrdash.values.specs import Choice, Number, Subset, Validated, described
from psrdash.values.survey import BASELINE, EPOCHS, MASS_PRECISION, Survey
from psrdash.values.telescopes import TELESCOPE, TELESCOPES

MAX_TARGETS = 20_000
# The lengths of an epoch among which a target's share is chosen, in minutes.
EPOCH_MINUTES = (
    *(5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50),
    *(60, 75, 90, 120, 150, 180, 240, 300, 360, 480),
)
TRIAL_MINUTES = 30  # the epoch at which targets are compared on equal terms

NAMED_TELESCOPE = replace(TELESCOPE, options={key: each.name for key, each in TELESCOPES.items()})
YEARS = replace(BASELINE, label="Baseline", limits=(1.0, 30.0), slider=(1.0, 10.0))
CADENCE = Number(
    "Epochs a year",
    "",
    "How often each chosen pulsar is observed. Its hours set how long each epoch is.",
    limits=(EPOCHS.limits[0], 365),
    slider=(12, 100),
    log=True,
    integer=True,
    flag="--epochs-per-year",
)
HOURS = Number(
    "Total time",
    "h",
    "Hours on source over the whole programme, for all pulsars together.",
    limits=(0.1, 50_000.0),
    slider=(10.0, 5000.0),
    log=True,
    flag="--hours",
)
ABOVE = Number(
    "Only masses above",
    "M☉",
    "Divide the hours for the most heavy pulsars. Left blank, every new mass counts.",
    limits=(1.0, 2.5),
    optional=True,
    flag="--above",
)
COMPANIONS = Subset(
    "Companions",
    "The kinds of companion to keep.",
    {
        "wd": "White dwarf",
        "ns": "Neutron star",
        "massive": "Massive white dwarf or neutron star",
        "ms": "Main-sequence star",
        "ul": "Ultralight or spider",
        "unknown": "Unknown",
    },
    flag="--companions",
)
PLACE = Choice(
    "Globular clusters",
    "Keep the binaries of the field, those of globular clusters, or both.",
    {"all": "All", "field": "Field", "cluster": "Clusters"},
    flag="--place",
)
WEIGHED = Choice(
    "Has a mass already",
    "Keep the binaries whose mass is known to the mass precision, the others, or both. Those with "
    "a mass get no hours.",
    {"all": "All", "no": "No", "yes": "Yes"},
    flag="--weighed",
)
HOURLY_TOA_ERROR = replace(
    TOA_ERROR,
    label="Measured TOA error in 1 h",
    help="Error of a TOA from one hour at this telescope. Left blank, it follows from the flux.",
    slider=None,
)


@dataclass(frozen=True)
class Programme(Validated):
    """How every target would be observed, whatever hours it gets."""

    telescope: str = described("meerkat", NAMED_TELESCOPE)
    years: float = described(3.0, YEARS)
    epochs_per_year: int = described(20, CADENCE)
    mass_precision: float = described(Survey.mass_precision, MASS_PRECISION)
    start_mjd: float | None = described(None, replace(START, optional=True))

    @property
    def first_mjd(self) -> float:
        """The date of the first epoch, which is today unless one is given."""
        return self.start_mjd or today_mjd()

    @property
    def epochs(self) -> int:
        """The number of times that each chosen pulsar is observed."""
        return round(self.years * self.epochs_per_year)

    def hours(self, epoch_minutes: float) -> float:
        """Return the telescope time of one pulsar whose epochs are this long."""
        return self.epochs * epoch_minutes / 60


@dataclass(frozen=True)
class Request(Validated):
    """The hours to divide, what they are to gain, and which binaries are listed."""

    hours: float = described(500.0, HOURS)
    above_mp: float | None = described(None, ABOVE)
    companions: tuple[str, ...] = described(tuple(COMPANIONS.options), COMPANIONS)
    place: str = described("all", PLACE)
    weighed: str = described("all", WEIGHED)
