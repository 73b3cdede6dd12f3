"""A schedule in words, as a table, and as the files that an observer takes away."""

import math
from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from typing import Any

from psrdash.forecast import LINEAR_LIMIT
from psrdash.forecast.cadence import past_and_planned_days
from psrdash.forecast.observing import planned_error_origin, planned_error_us, planned_length_s
from psrdash.forecast.realistic import applied_noise, with_real_pulse
from psrdash.forecast.schedule.placing import HOPELESS, ObservingSchedule, OrbitGain, Window
from psrdash.io.calendar import Event, to_icalendar
from psrdash.io.tables.writer import to_csv
from psrdash.text.forecast import brightness
from psrdash.text.forecast.basis import scenario_basis
from psrdash.text.numbers import counted, duration_text, figures, listed, percent
from psrdash.values.dates import date_of
from psrdash.values.telescopes import TELESCOPES

WINDOW_COLUMNS = ("Start (UTC)", "End (UTC)", "LST", "Orbital phase", "Lowest elevation")
ORBIT_COLUMNS = ("Inclination", "Masses (M☉)", "Error as scheduled (M☉)", "Spread evenly (M☉)")
PHASE_MEANING = "The orbital phase is at mid-session, and counts from superior conjunction."

_FEW_SESSIONS = 20
_SMALLEST_GAIN = 1.005
_ROUGH, _LOST = 0.01, 0.1  # errors of a conjunction, in orbits
_CAUSES = {
    "epoch": "its epoch (T0 or TASC) is rough",
    "period": "the error of its period has added up",
    "advance": "it has no ω̇",
    "decay": "it has no significant Ṗb",
}
_ORIGINS = {"given": "as given", "recent": "as in the latest sessions", "flux": "from the flux"}
_TYPICAL = {"jitter": "jitter", "red": "red noise", "dm": "DM noise"}


def sentence(placed: ObservingSchedule) -> str:
    """Return "50 sessions of 60 min at MeerKAT give the mass to ±0.02 M☉ (1.1%), …"."""
    sessions = f"{_sessions(placed)} at {_telescope(placed)}"
    if placed.sigma_mp >= HOPELESS:
        said = f"No mass follows from {sessions}, so they are spread evenly."
        if len(placed.windows) < _FEW_SESSIONS:
            said += " A fit needs some twenty: give more hours, shorter sessions or data in hand."
        return said
    gain = "No choice of phases beats an even spread."
    if placed.gain >= _SMALLEST_GAIN:
        gain = (
            f"Spread evenly, the same hours give ±{figures(placed.sigma_mp_uniform, 3)} M☉, "
            f"{figures(placed.gain, 3)} times as much."
        )
    typical = " at a typical inclination" if len(placed.orbits) > 1 else ""
    error = f"±{figures(placed.sigma_mp, 3)} M☉"
    if (precision := _precision(placed)) > LINEAR_LIMIT:
        return (
            f"The mass is not measured{typical} by {sessions}: its formal error is {error}. {gain}"
        )
    return f"With {sessions}, the mass is known to {error} ({percent(precision)}){typical}. {gain}"


def warnings(placed: ObservingSchedule) -> tuple[str, ...]:
    """Return where the schedule is not what was asked for, or cannot be trusted."""
    return (*_ephemeris_warnings(placed), *_budget_warnings(placed))


def notes(placed: ObservingSchedule) -> tuple[str, ...]:
    """Return the warnings, and then the assumptions and the caveats."""
    return (*warnings(placed), *assumptions(placed), *caveats(placed))


def assumptions(placed: ObservingSchedule) -> list[str]:
    """Return what the mass errors rest on."""
    scenario, assumed = placed.scenario, applied_noise(placed.scenario, plans=True).assumed
    said = [f"The method is realistic, with {_in_hand(placed)}. TOA error: {_toa_error(placed)}."]
    if planned_error_origin(scenario) == "flux":
        said += brightness.flux_notes(scenario)
    if typical := [words for name, words in _TYPICAL.items() if name in assumed]:
        said.append(f"Typical values are assumed for {listed(typical)}.")
    if len(placed.orbits) > 1:
        angles = [each.binary.incl_deg for each in placed.orbits]
        said.append(
            f"The masses are unknown. Each error is the geometric mean over {len(angles)} equally "
            f"likely orbits, with inclinations from {min(angles):.3g}° to {max(angles):.3g}°."
        )
    return said


def caveats(placed: ObservingSchedule) -> list[str]:
    """Return what a schedule leaves to the observer."""
    gap_days = max([0, *((b.start_utc - a.end_utc).days for a, b in pairwise(placed.windows))])
    said = ["The Sun, slewing, calibration and other people's time are not considered."]
    if gap_days:
        said.append(
            f"The longest gap is {counted(str(gap_days), 'day')}. The timing solution is "
            "taken to stay phase-connected."
        )
    return said


def basis(placed: ObservingSchedule) -> dict[str, str]:
    """Return what a schedule rests on, by title."""
    usual = scenario_basis(with_real_pulse(placed.scenario), "realistic")
    own = {
        "Timing": f"{_sessions(placed)} between {date_of(placed.start_mjd)} and "
        f"{date_of(placed.end_mjd)}, with {_in_hand(placed)}",
        "TOA error": _toa_error(placed),
    }
    return {title: words for title, words in (usual | own).items() if title != "Search"}


def window_cells(window: Window) -> list[str]:
    """Return a session under `WINDOW_COLUMNS`."""
    return [
        f"{window.start_utc:%Y-%m-%d %H:%M:%S}",
        f"{window.end_utc:%H:%M:%S}",
        f"{_clock(window.lst_start_hours)}–{_clock(window.lst_end_hours)}",
        f"{window.orbital_phase:.4f}",
        f"{window.lowest_elevation_deg:.1f}°",
    ]


def orbit_cells(orbit: OrbitGain) -> list[str]:
    """Return one of the possible orbits under `ORBIT_COLUMNS`."""
    binary, errors = orbit.binary, (orbit.sigma_mp, orbit.sigma_mp_uniform)
    return [
        f"{binary.incl_deg:.1f}°",
        f"{binary.mp:.3g} + {binary.mc:.3g}",
        *(figures(each, 3) if math.isfinite(each) else "none" for each in errors),
    ]


def window_values(window: Window) -> dict[str, Any]:
    """Return a session for a program, with ISO times."""
    return {
        name: f"{value:%Y-%m-%dT%H:%M:%S}" if isinstance(value, datetime) else value
        for name, value in vars(window).items()
    }


def as_csv(placed: ObservingSchedule) -> bytes:
    """Return the sessions as a CSV file."""
    rows = list(map(window_values, placed.windows))
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    about = basis(placed) | {"Result": sentence(placed), "Phase": PHASE_MEANING}
    return to_csv(columns, "schedule", about=about, caution=" ".join(_ephemeris_warnings(placed)))


def as_icalendar(placed: ObservingSchedule) -> bytes:
    """Return the sessions as an iCalendar file."""
    place = _telescope(placed)
    title = f"{placed.scenario.source.name or 'Pulsar timing'} at {place}"
    facts = "; ".join(f"{name}: {words}" for name, words in basis(placed).items())
    common = " ".join([*_ephemeris_warnings(placed), PHASE_MEANING, sentence(placed), f"{facts}."])

    def event(window: Window) -> Event:
        lst, phase, lowest = window_cells(window)[2:]
        own = f"LST {lst}, orbital phase {phase}, lowest elevation {lowest}."
        return Event(title, window.start_utc, window.end_utc, place, f"{own} {common}")

    return to_icalendar(map(event, placed.windows), "schedule")


def _ephemeris_warnings(placed: ObservingSchedule) -> Iterator[str]:
    source, error = placed.scenario.source, placed.phase_error
    if error > _ROUGH:
        cause = _CAUSES[max(placed.phase_errors, key=placed.phase_errors.__getitem__)]
        if None in (source.t0_err_days, source.pb_err_days):
            cause += " (a value without an error counts as good to its last digit)"
        harm = f"may put conjunction {percent(error)} of an orbit off"
        if error > _LOST:
            harm = "cannot give the orbital phase, so neither the phases nor the gain hold"
        yield (
            f"By {date_of(placed.end_mjd)} the ephemeris {harm}: {cause}. Use a newer par file, or "
            "schedule again after the first few sessions."
        )
    fitted = applied_noise(placed.scenario, plans=True).model.fitted
    if placed.scenario.motion.environment in {"spider", "main_sequence"} or "FB2" in fitted:
        yield "An orbit like this wanders from its ephemeris, and conjunction may be eclipsed."


def _budget_warnings(placed: ObservingSchedule) -> Iterator[str]:
    budget, name = placed.budget, _telescope(placed)
    if not TELESCOPES[placed.scenario.campaign.telescope].operating:
        yield f"{name} is not operating."
    if budget.start_mjd and budget.start_mjd < math.floor(placed.start_mjd) - 1:
        yield (
            f"Nothing can be planned from {date_of(budget.start_mjd)}, which is past, so the "
            f"schedule starts on {date_of(placed.start_mjd)}."
        )
    if placed.session_hours < min(budget.session_hours or 0.0, budget.hours) - 1 / 3600:
        yield f"{name} can follow this pulsar for only {_length(placed)} at a time."
    placed_hours = f"{figures(placed.hours, 3)} of the {budget.hours:g} hours"
    if budget.hours - placed.hours >= placed.session_hours:
        yield f"Only {placed_hours} fit while the pulsar is up. Choose a longer span."
    elif budget.hours > 1.01 * placed.hours:
        yield f"Whole sessions use {placed_hours}."


def _precision(placed: ObservingSchedule) -> float:
    log_mp = [math.log(each.binary.mp) for each in placed.orbits]
    return placed.sigma_mp / math.exp(sum(log_mp) / len(log_mp))


def _telescope(placed: ObservingSchedule) -> str:
    return TELESCOPES[placed.scenario.campaign.telescope].name


def _length(placed: ObservingSchedule) -> str:
    return duration_text(3600 * placed.session_hours)


def _sessions(placed: ObservingSchedule) -> str:
    return f"{counted(f'{len(placed.windows):,}', 'session')} of {_length(placed)}"


def _in_hand(placed: ObservingSchedule) -> str:
    campaign, count = placed.scenario.campaign, len(past_and_planned_days(placed.scenario)[0])
    kind = "uploaded TOA" if campaign.observations else "assumed epoch"
    since = f"{counted(f'{count:,}', kind)} since {date_of(campaign.first_mjd)}"
    return since if count else "no data in hand"


def _toa_error(placed: ObservingSchedule) -> str:
    scenario = with_real_pulse(placed.scenario)
    share = 3600 * placed.session_hours / planned_length_s(scenario)
    error_us, origin = planned_error_us(scenario) / math.sqrt(share), planned_error_origin(scenario)
    scaled = "" if origin == "flux" else f" for {duration_text(planned_length_s(scenario))}"
    return f"{figures(error_us)} µs in a session, {_ORIGINS[origin]}{scaled}"


def _clock(hours: float) -> str:
    return "{:02d}:{:02d}".format(*divmod(round(60 * hours) % 1440, 60))
