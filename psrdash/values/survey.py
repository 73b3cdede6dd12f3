"""The search that finds a pulsar and the timing that weighs it. The defaults are the paper's."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from psrdash.values.method import Method
from psrdash.values.realism import Realism
from psrdash.values.specs import Choice, Number, Validated, described, specs

MAX_EPOCHS = 100_000
PAPER_START_MJD = 55004.4475751
SEARCH_ORDERS = {"none": 1, "acceleration": 2, "jerk": 3}
ONE_BRIGHTNESS = ("flux_ujy", "duty", "epoch_s")  # what `Realism` takes the place of

FLUX = Number(
    "Flux density",
    "µJy",
    "How bright the pulsar is in the radio, averaged over a turn.",
    limits=(1e-3, 1e7),
    slider=(10.0, 1e4),
    log=True,
    flag="--flux",
)
DUTY_CYCLE = Number(
    "Duty cycle",
    "",
    "Width of the pulse as a fraction of the spin period.",
    limits=(1e-4, 1.0),
    slider=(0.01, 0.9),
    below_upper_limit=True,
    flag="--duty",
)
SEARCH_GAIN = Number(
    "Gain in the search",
    "K/Jy",
    "How strongly the telescope responds to a source while it searches.",
    limits=(1e-3, 1e3),
    slider=(0.1, 30.0),
    log=True,
    flag="--search-gain",
)
TIMING_GAIN = Number(
    "Gain in timing",
    "K/Jy",
    "How strongly the telescope responds when it points straight at a known pulsar.",
    limits=(1e-3, 1e3),
    slider=(0.1, 30.0),
    log=True,
    flag="--timing-gain",
)
BANDWIDTH = Number(
    "Bandwidth",
    "MHz",
    "Range of radio frequencies that is recorded.",
    limits=(0.1, 1e5),
    slider=(10.0, 4000.0),
    log=True,
    flag="--bandwidth",
)
POLARISATIONS = Number(
    "Polarisations",
    "",
    "Number of polarisations that are added together.",
    limits=(1, 2),
    integer=True,
    flag="--polarisations",
)
SYSTEM_TEMPERATURE = Number(
    "System temperature",
    "K",
    "Noise of the receiver and its surroundings, as a temperature.",
    limits=(1.0, 1e5),
    slider=(10.0, 200.0),
    flag="--t-sys",
)
INTEGRATION_TIME = Number(
    "Search integration time",
    "s",
    "Length of the observation in which the pulsar must be found.",
    limits=(1.0, 86400.0),
    slider=(10.0, 7200.0),
    log=True,
    flag="--t-int",
)
HARMONIC = Number(
    "Harmonic",
    "",
    "Multiple of the spin frequency at which the search looks for a peak.",
    limits=(1, 64),
    slider=(1, 16),
    integer=True,
    flag="--harmonic",
)
SEARCH = Choice(
    "Search type",
    "How much of the orbit's changing Doppler shift the search corrects.",
    {"none": "No correction", "acceleration": "Acceleration", "jerk": "Jerk"},
    flag="--search",
)
SNR_THRESHOLD = Number(
    "Detection threshold",
    "S/N",
    "Signal-to-noise ratio that a pulsar must reach to be found.",
    limits=(0.1, 1e4),
    slider=(3.0, 30.0),
    flag="--snr-threshold",
)
EPOCH_LENGTH = Number(
    "Epoch length",
    "s",
    "Telescope time of one timing observation, which gives one pulse arrival time (TOA).",
    limits=(1.0, 86400.0),
    slider=(60.0, 28800.0),
    log=True,
    flag="--epoch-length",
)
EPOCHS = Number(
    "Timing epochs",
    "",
    "Number of timing observations.",
    limits=(12, MAX_EPOCHS),
    slider=(20, 2000),
    log=True,
    integer=True,
    flag="--epochs",
)
BASELINE = Number(
    "Timing baseline",
    "years",
    "Time from the first timing observation to the last.",
    limits=(0.01, 100.0),
    slider=(0.5, 50.0),
    flag="--years",
)
MASS_PRECISION = Number(
    "Mass precision",
    "",
    "Fractional error below which the pulsar's mass counts as measured: 0.15 is 15%.",
    limits=(1e-6, 1.0),
    slider=(0.001, 0.3),
    log=True,
    flag="--precision",
    percent=True,
)


@dataclass(frozen=True)
class Survey(Validated):
    """How pulsars shine, how they are searched for, and how they are timed.

    The defaults are the Arecibo survey of Drummond, Chatziioannou & Fonseca. A pulsar is found if
    the radiometer equation, less what its orbit smears, gives `snr_threshold` in `t_int_s`. It is
    weighed if `epochs` sessions of `epoch_s`, over `years`, give its mass to `mass_precision`.
    For a population under `realistic`, `realism` replaces `flux_ujy`, `duty` and `epoch_s`.

    Example:
        >>> import astropy.units as u, psrdash
        >>> survey = psrdash.Survey(flux_ujy=0.5 * u.mJy, epoch_s=30 * u.min)
        >>> psrdash.TELESCOPES["meerkat"].apply(survey).bandwidth_mhz, survey.epoch_s
        (770.0, 1800.0)
    """

    flux_ujy: float = described(98.21, FLUX)
    duty: float = described(0.1979, DUTY_CYCLE)
    search_gain_k_jy: float = described(8.2, SEARCH_GAIN)
    timing_gain_k_jy: float = described(10.4, TIMING_GAIN)
    bandwidth_mhz: float = described(100.0, BANDWIDTH)
    polarisations: int = described(2, POLARISATIONS)
    t_sys_k: float = described(24.0, SYSTEM_TEMPERATURE)
    t_int_s: float = described(134.0, INTEGRATION_TIME)
    harmonic: int = described(2, HARMONIC)
    search: str = described("acceleration", SEARCH)
    snr_threshold: float = described(8.0, SNR_THRESHOLD)
    epoch_s: float = described(7200.0, EPOCH_LENGTH)
    epochs: int = described(500, EPOCHS)
    years: float = described(3619.4621 / 365.25, BASELINE)
    mass_precision: float = described(0.15, MASS_PRECISION)
    realism: Realism = field(default_factory=Realism)

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.realism, Mapping):  # as `dataclasses.asdict` leaves it
            object.__setattr__(self, "realism", Realism(**self.realism))

    def settings(self, method: Method | str | None = None) -> dict[str, Any]:
        """Return its own values and its realism's by name: all, or those that a method uses."""
        values = vars(self) | vars(self.realism)
        unused = unused_settings(method) if method else ()
        return {name: values[name] for name in SURVEY_SPECS if name not in unused}

    def changed(self, **values: Any) -> "Survey":
        """Return a copy with any of its `settings` changed."""
        realism = {name: values.pop(name) for name in specs(Realism) if name in values}
        values.setdefault("realism", replace(self.realism, **realism))
        return replace(self, **values)

    def under(self, method: Method | str) -> "Survey":
        """Return the survey with the defaults for whatever a method's selection ignores."""
        return PAPER_SURVEY.changed(**self.settings(method))

    @property
    def search_order(self) -> int:
        """Degree of the polynomial in time that the search removes from the pulse phase."""
        return SEARCH_ORDERS[self.search]


def unused_settings(method: Method | str) -> tuple[str, ...]:
    """Return the settings of a survey that play no part in a method's selection."""
    return ONE_BRIGHTNESS if Method.named(method).real_world else tuple(specs(Realism))


SURVEY_SPECS = specs(Survey) | specs(Realism)
PAPER_SURVEY = Survey()
