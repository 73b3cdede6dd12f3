"""What the realistic method puts in the place of a survey's one flux, duty cycle and epoch."""

from dataclasses import dataclass

from psrdash.values.specs import Number, Validated, described

FLUX_SLOPE = Number(
    "Source-count slope",
    "",
    "α in N(>S) ∝ S^−α: 1 for pulsars that fill a disc, and 1.5 for a sphere.",
    limits=(0.3, 3.0),
    slider=(0.5, 2.0),
    flag="--flux-slope",
)
DUTY_MEDIAN = Number(
    "Median duty cycle",
    "",
    "Median of the log-normal law of pulse width over spin period.",
    limits=(0.005, 0.5),
    slider=(0.02, 0.3),
    log=True,
    flag="--duty-median",
)
DUTY_SPREAD = Number(
    "Duty spread",
    "dex",
    "Standard deviation of the duty cycle's logarithm.",
    limits=(0.0, 1.0),
    slider=(0.0, 0.6),
    flag="--duty-spread",
)
TIMING_HOURS = Number(
    "Timing per pulsar",
    "h",
    "Telescope time over the whole baseline, shared evenly between the epochs.",
    limits=(1.0, 10_000.0),
    slider=(10.0, 2000.0),
    log=True,
    flag="--hours",
)
TOA_FLOOR = Number(
    "TOA error floor",
    "µs",
    "Error of each epoch that no brightness removes, added in quadrature.",
    limits=(0.0, 1000.0),
    slider=(0.0, 2.0),
    flag="--toa-floor",
)


@dataclass(frozen=True)
class Realism(Validated):
    """How pulsars differ in brightness, and how long each is timed, under `realistic`.

    The duty cycles are those of the binaries in the ATNF Pulsar Catalogue. The hours are the
    paper's 9.9 years at 9 h a year, the median of ten binaries in the NANOGrav 12.5-year data set
    (Alam et al. 2021). The other methods ignore all of this.

    Example:
        >>> import astropy.units as u, psrdash
        >>> survey = psrdash.survey_with(flux_slope=1.5, timing_hours=2 * u.day)
        >>> survey.realism == psrdash.Realism(flux_slope=1.5, timing_hours=48)
        True
    """

    flux_slope: float = described(1.0, FLUX_SLOPE)
    duty_median: float = described(0.07, DUTY_MEDIAN)
    duty_spread_dex: float = described(0.35, DUTY_SPREAD)
    timing_hours: float = described(90.0, TIMING_HOURS)
    toa_floor_us: float = described(0.1, TOA_FLOOR)
