"""When a pulsar is timed, how well, and what is fitted besides its orbit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from psrdash.errors import InputError
from psrdash.physics.constants import DAY_S, YEAR_DAYS
from psrdash.physics.kepler import eccentric_anomaly, true_anomaly
from psrdash.physics.radiometer import toa_error_s
from psrdash.values.survey import PAPER_START_MJD, Survey

# The Earth's mean orbit at J2000. Only the shapes of its yearly delays matter to the other
# parameters' errors, so a Keplerian Earth will do.
_J2000_MJD = 51544.5
_EARTH_ECC = 0.01671
_MEAN_ANOMALY_RAD = np.radians(357.529)
_PERIHELION_RAD = np.radians(102.937)
_ORBIT_DAYS = 365.25636
_OBLIQUITY_RAD = np.radians(23.439)


@dataclass(frozen=True, eq=False, init=False)
class Schedule:
    """Epochs in rising order, with the error of each arrival time.

    Attributes:
        days: since `start_mjd`, the date at which a binary's phase holds.
        sky_deg: the right ascension and declination, if astrometry is fitted.
    """

    days: NDArray
    toa_error_s: NDArray
    start_mjd: float
    sky_deg: tuple[float, float] | None

    def __init__(
        self,
        days: ArrayLike,
        toa_error_s: ArrayLike,
        start_mjd: float = PAPER_START_MJD,
        sky_deg: tuple[float, float] | None = None,
    ) -> None:
        days, errors = np.broadcast_arrays(np.asarray(days, float), np.asarray(toa_error_s, float))
        if days.ndim != 1 or not (days.size and np.isfinite(days).all() and (errors > 0).all()):
            raise InputError("A schedule needs a list of finite epochs, and positive TOA errors.")
        order = np.argsort(days, kind="stable")
        vars(self).update(
            days=days[order], toa_error_s=errors[order], start_mjd=start_mjd, sky_deg=sky_deg
        )

    def __len__(self) -> int:
        return len(self.days)

    @cached_property
    def seconds(self) -> NDArray:
        """The epochs in seconds since the start."""
        return self.days * DAY_S

    @cached_property
    def nuisance(self) -> NDArray:
        """The weighted delays of the offset, F0, F1 and any astrometry, one to a row."""
        years = self.days / YEAR_DAYS
        terms = [np.ones_like(years), years, years**2]
        if self.sky_deg is not None:
            terms += astrometric_terms(self.start_mjd + self.days, *self.sky_deg)
        return np.array(terms) / self.toa_error_s


def uniform_days(epochs: int, years: float) -> NDArray:
    """Return equally spaced epochs, the first at zero and the last after so many years."""
    return np.linspace(0.0, years * YEAR_DAYS, epochs)


def cadence_of(survey: Survey) -> float:
    """Return the days from one of a survey's timing epochs to the next."""
    return survey.years * YEAR_DAYS / (survey.epochs - 1)


def survey_schedule(survey: Survey, ps_s: float) -> Schedule:
    """Return the paper's kind of schedule: equally spaced, with the radiometer's TOA error."""
    return Schedule(uniform_days(survey.epochs, survey.years), toa_error_s(survey, ps_s))


def earth_position_au(mjd: NDArray) -> NDArray:
    """Return the Earth's two ecliptic coordinates about the Sun."""
    mean = _MEAN_ANOMALY_RAD + 2 * np.pi * (mjd - _J2000_MJD) / _ORBIT_DAYS
    eccentric = eccentric_anomaly(mean, _EARTH_ECC)
    longitude = _PERIHELION_RAD + true_anomaly(eccentric, _EARTH_ECC)
    return (1 - _EARTH_ECC * np.cos(eccentric)) * np.array([np.cos(longitude), np.sin(longitude)])


def astrometric_terms(mjd: NDArray, ra_deg: float, dec_deg: float) -> list[NDArray]:
    """Return delays that span two offsets in position, two proper motions and the parallax."""
    x, y = earth_position_au(mjd)
    ra, dec = np.radians([ra_deg, dec_deg])
    along_y = np.cos(dec) * np.sin(ra) * np.cos(_OBLIQUITY_RAD)
    along_y += np.sin(dec) * np.sin(_OBLIQUITY_RAD)
    towards_pulsar = x * np.cos(dec) * np.cos(ra) + y * along_y
    years = (mjd - mjd[0]) / YEAR_DAYS
    return [x, y, x * years, y * years, x**2 + y**2 - towards_pulsar**2]
