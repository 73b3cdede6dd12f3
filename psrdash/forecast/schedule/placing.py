"""The schedule: which sessions to ask for, and what they gain over an even spread."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from psrdash.errors import InputError
from psrdash.forecast.inputs import overridden
from psrdash.forecast.orientations import CompanionDensity
from psrdash.forecast.schedule.ephemeris import Ephemeris, ephemeris_of, phase_errors
from psrdash.forecast.schedule.fitting import SessionFit, likely_binaries, narrowest_peak_rad
from psrdash.forecast.schedule.pieces import Cutter
from psrdash.forecast.schedule.sessions import Slots, slots_for
from psrdash.forecast.schedule.visibility import Pointing
from psrdash.physics.constants import DAY_S
from psrdash.results import FromText, Result
from psrdash.values.binary import Binary
from psrdash.values.budget import TimeBudget
from psrdash.values.dates import moment_of
from psrdash.values.scenario import Scenario
from psrdash.values.telescopes import TELESCOPES
from psrdash.values.units import table_of

HOPELESS = 1e4  # M☉: a fit with a larger error is too nearly singular to improve
_POOR_START = 30.0  # a search that gains so much began too far off to be exact, and is repeated


@dataclass(frozen=True)
class Window:
    """One session.

    Attributes:
        lst_start_hours, lst_end_hours: the local apparent sidereal time.
        orbital_phase: at its middle, in orbits since the pulsar was behind its companion.
    """

    start_utc: datetime
    end_utc: datetime
    lst_start_hours: float
    lst_end_hours: float
    orbital_phase: float
    lowest_elevation_deg: float


@dataclass(frozen=True)
class OrbitGain:
    """One orbit that the pulsar may have, and its mass error as scheduled and as spread evenly."""

    binary: Binary
    sigma_mp: float
    sigma_mp_uniform: float


@dataclass(frozen=True)
class ObservingSchedule(Result):
    """Sessions in order of time, and the error in M☉ of the pulsar's mass after them.

    Attributes:
        sigma_mp, sigma_mp_uniform: with the `windows`, and with the `uniform_windows`. Each is the
            geometric mean over the `orbits`, and infinite if the fit gives no mass.
        hours: those that are placed, which may be fewer than the budget's.
        start_mjd, end_mjd: the dates between which sessions could fall.
        phase_errors: how far off a conjunction may be at the end, in orbits, by its cause.
        orbits: one, or several equally likely ones if the masses are unknown.
    """

    sigma_mp: float
    sigma_mp_uniform: float
    hours: float
    session_hours: float
    start_mjd: float
    end_mjd: float
    windows: tuple[Window, ...] = field(repr=False)
    uniform_windows: tuple[Window, ...] = field(repr=False)
    orbits: tuple[OrbitGain, ...] = field(repr=False)
    phase_errors: dict[str, float] = field(repr=False)
    scenario: Scenario = field(repr=False)
    budget: TimeBudget = field(repr=False)

    sentence = FromText("forecast.schedule:sentence")
    warnings = FromText("forecast.schedule:warnings")
    notes = FromText("forecast.schedule:notes")
    csv = FromText("forecast.schedule:as_csv")
    icalendar = FromText("forecast.schedule:as_icalendar")

    @property
    def gain(self) -> float:
        """How many times smaller the error is than with an even spread; at least 1."""
        return self.sigma_mp_uniform / self.sigma_mp if self.sigma_mp < np.inf else 1.0

    @property
    def phase_error(self) -> float:
        """How far off a conjunction may be at the end, in orbits."""
        return float(np.linalg.norm(list(self.phase_errors.values())))

    def to_table(self) -> Any:
        """Return a row for each session, as an astropy table."""
        from astropy.time import Time

        columns = {n: [getattr(w, n) for w in self.windows] for n in vars(self.windows[0])}
        return table_of(columns | {name: Time(columns[name]) for name in ("start_utc", "end_utc")})


def schedule(
    scenario: Scenario,
    hours: float,
    telescope: str | None = None,
    *,
    start_mjd: float | None = None,
    years: float | None = None,
    session_hours: float | None = None,
    density: CompanionDensity | None = None,
) -> ObservingSchedule:
    """Place a budget of hours at the orbital phases that shrink the pulsar's mass error most.

    The errors are the realistic method's, with any data in hand. No session is in the past, and
    the pulsar is above the telescope's limit throughout each.

    Args:
        scenario: a pulsar with a position and an epoch of its orbit, as a par file gives them.
        hours: the time on the pulsar.
        telescope: a key of `TELESCOPES`, unless the scenario names one.
        start_mjd: the earliest date, also as text such as "2030-01-31"; by default now.
        years: the span after that; by default one, or three orbits if they take longer.
        session_hours: by default from ¼ to 2. It is cut to what the telescope can follow.
        density: of companion masses, per M☉, if inclinations are weighted by a population.

    Returns:
        The `windows` and the mass errors, with a `sentence`, `warnings` and `notes`. Its `csv` and
        `icalendar` are the bytes of those files.

    Example:
        >>> import astropy.units as u, psrdash
        >>> par = "RAJ 16:14:36.5\\nDECJ -22:30:31\\nF0 317.38\\nPB 8.68661942\\nA1 11.2912\\n"
        >>> pulsar = psrdash.scenario_from_par(par + "TASC 56327.015043").scenario
        >>> placed = psrdash.schedule(pulsar, 24 * u.hour, "meerkat")
        >>> len(placed.windows), placed.gain > 1
        (48, True)
    """
    budget = TimeBudget(hours, start_mjd, years, session_hours)
    if telescope is not None:
        scenario = overridden(scenario, {"telescope": telescope})
    if lacking := what_a_schedule_lacks(scenario):
        raise InputError(lacking)
    ephemeris = ephemeris_of(scenario)
    pointing = Pointing(TELESCOPES[scenario.campaign.telescope], ephemeris.sky_deg)
    slots = slots_for(scenario, budget, pointing)
    first_mjd, last_mjd = slots.first_s / DAY_S, slots.last_s / DAY_S
    middle_mjd = (first_mjd + last_mjd) / 2
    likely = likely_binaries(scenario, density)
    binaries = [ephemeris.in_step(each, middle_mjd) for each in likely]
    cutter = Cutter(ephemeris, narrowest_peak_rad(likely))
    fit = SessionFit(scenario, binaries, middle_mjd, cutter, slots.length_s)

    evens = [(each, fit.sigma_mp(slots.start_mjd[each])) for each in slots.evenly()]
    even, even_errors = best, errors = min(evens, key=lambda pair: _typical(pair[1]))
    may_improve = _typical(errors) < HOPELESS and slots.count < len(slots.start_s)
    while may_improve:
        found = _improved(best, slots, fit)
        found_errors = fit.sigma_mp(slots.start_mjd[found])
        if (gain := _typical(errors) / _typical(found_errors)) > 1:
            best, errors = found, found_errors
        may_improve = gain > _POOR_START
    return ObservingSchedule(
        sigma_mp=_typical(errors),
        sigma_mp_uniform=_typical(even_errors),
        hours=slots.count * slots.length_s / 3600,
        session_hours=slots.length_s / 3600,
        start_mjd=first_mjd,
        end_mjd=last_mjd,
        windows=_windows(best, slots, pointing, ephemeris),
        uniform_windows=_windows(even, slots, pointing, ephemeris),
        orbits=tuple(map(OrbitGain, likely, errors.tolist(), even_errors.tolist())),
        phase_errors=phase_errors(scenario, likely[len(likely) // 2], last_mjd),
        scenario=scenario,
        budget=budget,
    )


def what_a_schedule_lacks(scenario: Scenario) -> str:
    """Return what must be given before sessions can be placed, or "" if nothing."""
    source = scenario.source
    if source.ra_deg is None or source.dec_deg is None:
        return (
            "A schedule needs the pulsar's position, to know when it is up. Give RAJ and DECJ in "
            "its par file, or set its right ascension and declination (--ra, --dec)."
        )
    if source.t0_mjd is None:
        return (
            "A schedule needs an epoch of the orbit, to know its phase on a date. Give T0 or TASC "
            "in the pulsar's par file, or set its time of periastron (--t0)."
        )
    if scenario.campaign.telescope not in TELESCOPES:
        return (
            "A schedule needs a named telescope, to know when the pulsar is up. Choose one of "
            f"{', '.join(TELESCOPES)}."
        )
    return ""


def _typical(errors: NDArray) -> float:
    return float(np.exp(np.log(errors).mean()))


def _improved(chosen: NDArray, slots: Slots, fit: SessionFit) -> NDArray:
    pool = np.union1d(chosen, slots.worth_trying(fit.cutter))
    candidates = fit.candidates(slots.start_mjd[pool], np.isin(pool, chosen))
    candidates.improve()
    return pool[candidates.chosen]


def _windows(
    chosen: NDArray, slots: Slots, pointing: Pointing, ephemeris: Ephemeris
) -> tuple[Window, ...]:
    edges_s = slots.start_s[chosen], slots.start_s[chosen] + slots.length_s
    return tuple(
        map(
            Window,
            *(map(moment_of, each / DAY_S) for each in edges_s),
            *((pointing.sidereal_rad(each) * 12 / np.pi).tolist() for each in edges_s),
            ephemeris.phase(np.mean(edges_s, axis=0) / DAY_S).tolist(),
            pointing.lowest_elevation_deg(edges_s[0], slots.length_s).tolist(),
        )
    )
