"""One pulsar, what is known of it, and how it will be observed."""

import math
from dataclasses import dataclass, field, replace

from psrdash.errors import InputError
from psrdash.values.binary import COMPANION_MASS, PROJECTED_AXIS, PULSAR_MASS, SPIN_PERIOD, Binary
from psrdash.values.campaign import Campaign
from psrdash.values.dates import Date
from psrdash.values.motion import Motion
from psrdash.values.noise import Noise
from psrdash.values.pulse import WIDTH, exact_duty
from psrdash.values.specs import Choice, Number, Switch, Text, Validated, described
from psrdash.values.survey import Survey
from psrdash.values.units import in_unit

NAME = Text("Name", "What the pulsar is called.", flag="--name")
RIGHT_ASCENSION = Number(
    "Right ascension",
    "°",
    "East–west position on the sky, needed only to fit astrometry.",
    limits=(0.0, 360.0),
    optional=True,
    flag="--ra",
)
DECLINATION = Number(
    "Declination",
    "°",
    "North–south position on the sky, which decides whether a telescope can see the pulsar.",
    limits=(-90.0, 90.0),
    optional=True,
    flag="--dec",
)
PERIASTRON_EPOCH = Date(
    "Time of periastron",
    "MJD",
    "A date of closest approach. If given, it sets the orbital phase at the start of timing.",
    limits=(0.0, 200_000.0),
    optional=True,
    flag="--t0",
)
PERIASTRON_DRIFT = Number(
    "Advance of periastron in the ephemeris",
    "°/yr",
    "Carries the longitude of periastron from the time of periastron to the start of timing.",
    limits=(-1e7, 1e7),
)
EPOCH_ERROR = Number(
    "Error of the orbit's epoch",
    "days",
    "How well the ephemeris dates a conjunction, near its own epoch.",
    limits=(0.0, 1e5),
    optional=True,
)
PERIOD_ERROR = replace(
    EPOCH_ERROR,
    label="Error of the orbital period",
    help="How well the ephemeris gives the time from one conjunction to the next.",
)
MEASURED_AXIS = replace(PROJECTED_AXIS, optional=True)
DERIVED = Choice(
    "Follows from the mass function",
    "The measured orbit ties both masses and the inclination together: two of them fix the third.",
    {"mc": "Companion mass", "incl_deg": "Inclination", "mp": "Pulsar mass"},
)
UNKNOWN = Switch(
    "Masses unknown",
    "Average the forecast over every inclination that the measured orbit allows.",
    flag="--unknown-masses",
)
HOLD_PULSAR_MASS = Switch(
    "Hold the pulsar mass",
    "Keep the pulsar mass as it is set. Otherwise measured values are averaged over it too.",
    flag="--hold-mp",
)
LARGEST_COMPANION = Number(
    "Largest companion mass",
    "M☉",
    "Orbits so face-on that they need a heavier companion are left out. Left blank, it is "
    "2.4 M☉ or twice the lightest possible companion, whichever is more.",
    limits=COMPANION_MASS.limits,
    slider=(0.1, 10.0),
    log=True,
    optional=True,
    flag="--max-mc",
)
WEIGHTING = Choice(
    "Weight of each inclination",
    "Take every orientation as equally likely, or favour the companion masses that are common.",
    {"flat": "Random orientation", "population": "Fitted population"},
    flag="--weighting",
)

# The post-Keplerian values that can narrow the masses down: words, and the unit of a par file.
CONSTRAINTS = {
    "omdot": ("advance of periastron", "°/yr"),
    "gamma": ("Einstein delay", "s"),
    "pbdot": ("orbital decay", ""),
    "m2": ("Shapiro range", "M☉"),
    "sini": ("Shapiro shape", ""),
    "h3": ("Shapiro amplitude h₃", "s"),
    "h4": ("Shapiro amplitude h₄", "s"),
    "stig": ("Shapiro ratio ς", ""),
    "mtot": ("total mass", "M☉"),
}
PBDOT_CORRECTION = Number(
    "Kinematic part of the orbital decay",
    "s/s",
    "The part of the observed change in orbital period that is due to motion in the Galaxy. "
    "Left blank, the observed change is not used.",
    limits=(-1e-3, 1e-3),
    optional=True,
    flag="--pbdot-correction",
)


@dataclass(frozen=True)
class Constraint:
    """A fitted post-Keplerian value with its 1σ error, named and in units as in `CONSTRAINTS`.

    Where the error differs below and above, `error` is the one above.
    """

    name: str
    value: float
    error: float
    error_below: float | None = None

    def __post_init__(self) -> None:
        if self.name not in CONSTRAINTS:
            raise InputError(f"A constraint must be one of {', '.join(CONSTRAINTS)}.")
        words, unit = CONSTRAINTS[self.name]
        if self.error_below is None:
            object.__setattr__(self, "error_below", self.error)
        for name in ("value", "error", "error_below"):
            object.__setattr__(self, name, in_unit(getattr(self, name), unit, f"The {words}"))
        if not (math.isfinite(self.value) and all(0 < each < math.inf for each in self.errors)):
            raise InputError(f"{self.name.upper()} needs a finite value and a positive error.")

    @property
    def errors(self) -> tuple[float, float]:
        """The errors below and above."""
        return self.error if self.error_below is None else self.error_below, self.error


@dataclass(frozen=True)
class Source(Validated):
    """Which pulsar it is, where it is on the sky, and when its orbit passed periastron."""

    name: str = described("", NAME)
    ra_deg: float | None = described(None, RIGHT_ASCENSION)
    dec_deg: float | None = described(None, DECLINATION)
    t0_mjd: float | None = described(None, PERIASTRON_EPOCH)
    omdot_deg_yr: float = described(0.0, PERIASTRON_DRIFT)
    t0_err_days: float | None = described(None, EPOCH_ERROR)
    pb_err_days: float | None = described(None, PERIOD_ERROR)


@dataclass(frozen=True)
class Knowledge(Validated):
    """What has been measured of the masses. Without `a1_ls`, the binary stands as it is given."""

    a1_ls: float | None = described(None, MEASURED_AXIS)
    derived: str = described("mc", DERIVED)
    unknown_masses: bool = described(False, UNKNOWN)
    max_mc: float | None = described(None, LARGEST_COMPANION)
    weighting: str = described("flat", WEIGHTING)
    pbdot_correction: float | None = described(None, PBDOT_CORRECTION)
    constraints: tuple[Constraint, ...] = ()
    hold_mp: bool = described(False, HOLD_PULSAR_MASS)


@dataclass(frozen=True)
class Scenario:
    """Everything that a forecast needs: one pulsar, what is known of it, and how it is observed.

    Attributes:
        binary: as it was typed or assumed. A forecast makes it agree with the measured mass
            function, and carries it to the start of the campaign.
        survey, campaign: the sensitivity and the cadence, and what a real campaign adds to them.
        source: the name and the position.
        knowledge: the measured orbit, and any post-Keplerian values.
        noise, motion: what the realistic method adds: timing noise, and whatever else than
            relativity changes the orbit.

    Example:
        >>> import astropy.units as u, psrdash
        >>> scenario = psrdash.Scenario().changed(ecc=0.1, years=60 * u.day)
        >>> scenario.binary.ecc, round(scenario.survey.years, 3)
        (0.1, 0.164)
    """

    binary: Binary = field(default_factory=Binary)
    survey: Survey = field(default_factory=Survey)
    campaign: Campaign = field(default_factory=Campaign)
    source: Source = field(default_factory=Source)
    knowledge: Knowledge = field(default_factory=Knowledge)
    noise: Noise = field(default_factory=Noise)
    motion: Motion = field(default_factory=Motion)

    @property
    def width_ms(self) -> float:
        """The width of the pulse that the duty cycle means."""
        return 1e3 * self.survey.duty * self.binary.ps_s

    def changed(self, **values: object) -> "Scenario":
        """Return a copy with fields of any of its parts changed: `changed(ecc=0.1, years=5)`.

        A new pulsar mass beside measured values holds, unless `hold_mp` is given too. `width_ms`,
        the pulse's W50, sets the duty cycle; None takes it back to the default.
        """
        if "width_ms" in values:
            ps_s = SPIN_PERIOD.check(values.get("ps_s", self.binary.ps_s))
            if width_ms := WIDTH.check(values.pop("width_ms")):
                values["duty"] = exact_duty(ps_s, width_ms)
            values.setdefault("duty", Survey.duty)
        has_new_mp = "mp" in values and PULSAR_MASS.check(values["mp"]) != self.binary.mp
        if has_new_mp and values.get("constraints", self.knowledge.constraints):
            values.setdefault("hold_mp", True)
        parts = {}
        for name, part in vars(self).items():
            own = {key: values.pop(key) for key in vars(part) if key in values}
            parts[name] = replace(part, **own) if own else part
        if values:
            raise InputError(f"A scenario has no {', '.join(values)}.")
        return Scenario(**parts)
