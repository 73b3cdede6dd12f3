"""What each binary could give a programme, for any share of its hours."""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from psrdash.analysis.par.scenario import scenario_of
from psrdash.analysis.targets.candidates import Candidate, Candidates
from psrdash.analysis.targets.heavy import MASS_EDGES
from psrdash.errors import InputError
from psrdash.forecast.orientations import Orientations
from psrdash.forecast.targets.chances import Chances
from psrdash.forecast.weighed import weighing_of
from psrdash.masses.measurement import Estimate
from psrdash.progress import PacedProgress, Progress, silent
from psrdash.pulsars.atnf import Skipped
from psrdash.pulsars.record import ASSUMED, Pulsar
from psrdash.values.programme import EPOCH_MINUTES, TRIAL_MINUTES, Programme
from psrdash.values.pulse import spans_two_peaks
from psrdash.values.scenario import Scenario
from psrdash.values.telescopes import TELESCOPES

EVEN_CHANCE = 0.5
NOISIER = 2  # times the TOA error, in the check of how much a division rests on it
_SHORTER_MINUTES = (EPOCH_MINUTES[0] / NOISIER**2, 2, 3)  # epochs that stand for noisier ones
_DISTURBED = {"spider", "main_sequence"}


@dataclass(frozen=True, eq=False)
class Prospect:
    """One binary's forecast under a programme.

    Attributes:
        chances: of a mass, for each of `EPOCH_MINUTES` for which the pulsar is up.
        chances_if_noisier: the same with TOA errors `NOISIER` times as large, interpolated.
        masses: for each of those, how many of the measured orbits lie in each bin of `MASS_EDGES`;
            or None if nothing is known of the pulsar's mass.
        effects: those that the mass would rest on, at the trial hours or the first that give one.
        hourly_sigma_toa_us: as it was measured, or else as it follows from the flux.
        assumed: those of "flux", "width", "distance", "e" and "position" that it needs and lacks.
        mass: as reported, or as its PK values give it, if they do.
        barred: why it gets no hours, if it is "weighed", a "spider" or "main_sequence".
    """

    pulsar: Pulsar
    scenario: Scenario = field(repr=False)
    chances: NDArray
    chances_if_noisier: NDArray = field(repr=False)
    masses: NDArray | None = field(repr=False)
    effects: tuple[str, ...]
    hourly_sigma_toa_us: float
    toa_error_measured: bool
    assumed: tuple[str, ...]
    mass: Estimate | None
    barred: str

    @property
    def name(self) -> str:
        """The pulsar's name."""
        return self.pulsar.name

    @property
    def longest_minutes(self) -> int:
        """The longest epoch for which the pulsar is up."""
        return EPOCH_MINUTES[len(self.chances) - 1]

    @property
    def trial_minutes(self) -> int:
        """The epoch at which it is compared with the others."""
        return min(TRIAL_MINUTES, self.longest_minutes)

    @property
    def trial_chance(self) -> float:
        """The chance with those epochs."""
        return float(self.chances[EPOCH_MINUTES.index(self.trial_minutes)])

    @property
    def needed_hours(self) -> float:
        """The fewest hours that give it an even chance, which are infinite if none do."""
        enough = np.flatnonzero(self.chances >= EVEN_CHANCE)
        return self.hours_of(EPOCH_MINUTES[enough[0]]) if len(enough) else math.inf

    def hours_of(self, epoch_minutes: float) -> float:
        """Return the telescope time of all its epochs, at some length."""
        return self.scenario.survey.epochs * epoch_minutes / 60

    def scenario_for(self, epoch_minutes: float) -> Scenario:
        """Return the scenario with epochs of some length."""
        measured_us = self.hourly_sigma_toa_us if self.toa_error_measured else None
        return _with_epochs(self.scenario, epoch_minutes, measured_us)


Outcome = Prospect | Skipped


@dataclass(frozen=True, eq=False)
class Ranking:
    """The forecasts of a programme, before any hours are divided.

    Attributes:
        credit: the catalogue's version and citation, if one is used.
        notes: on inputs that were not used.
    """

    programme: Programme
    prospects: tuple[Prospect, ...]
    skipped: tuple[Skipped, ...]
    credit: str = ""
    notes: tuple[str, ...] = ()


def ranking_of(
    candidates: Candidates, programme: Programme, outcomes: Sequence[Outcome]
) -> Ranking:
    """Return the candidates' outcomes, sorted into forecasts and reasons for none."""
    prospects = tuple(each for each in outcomes if isinstance(each, Prospect))
    skipped = (*(each for each in outcomes if isinstance(each, Skipped)), *candidates.skipped)
    return Ranking(programme, prospects, skipped, candidates.credit, candidates.notes)


def forecast_all(
    candidates: Sequence[Candidate], programme: Programme, progress: Progress = silent
) -> list[Outcome]:
    """Return each candidate's forecast, or why it has none."""
    base, paced, outcomes = _base_scenario(programme), PacedProgress(progress), list[Outcome]()
    for done, candidate in enumerate(candidates):
        paced(done / len(candidates), f"{done:,} of {len(candidates):,}")
        try:
            outcomes.append(_prospect(candidate, base))
        except InputError as error:
            outcomes.append(Skipped(candidate.pulsar.name, str(error)))
    return outcomes


def _base_scenario(programme: Programme) -> Scenario:
    return Scenario().changed(
        **TELESCOPES[programme.telescope].figures,
        telescope=programme.telescope,
        start_mjd=programme.first_mjd,
        years=programme.years,
        epochs=programme.epochs,
        cadence="irregular",  # an even one would alias with some of so many orbits
        mass_precision=programme.mass_precision,
    )


def _prospect(candidate: Candidate, base: Scenario) -> Prospect:
    pulsar, measured_us = candidate.pulsar, candidate.hourly_sigma_toa_us
    minutes = np.array(_SHORTER_MINUTES + _possible_minutes(pulsar, base.campaign.telescope))
    possible = slice(len(_SHORTER_MINUTES), None)
    scenario = scenario_of(pulsar, base).scenario
    mass = pulsar.mp_reported or _weighed_mass(scenario)
    barred = scenario.motion.environment if scenario.motion.environment in _DISTURBED else ""
    if mass and mass.error < scenario.survey.mass_precision * mass.value:
        barred = "weighed"
    elif scenario.knowledge.constraints:  # a loose mass leaves the orbit to be averaged over
        scenario = scenario.changed(unknown_masses=True)
    chances = Chances(_with_epochs(scenario, minutes[-1], measured_us), minutes / minutes[-1])
    curve, log_minutes = chances.measured.mean(axis=1), np.log(minutes)
    return Prospect(
        pulsar=pulsar,
        scenario=scenario,
        chances=curve[possible],
        chances_if_noisier=np.interp(np.log(minutes[possible] / NOISIER**2), log_minutes, curve),
        masses=_measured_masses(chances.allowed, chances.measured[possible]),
        effects=chances.effects(int(np.count_nonzero(minutes <= TRIAL_MINUTES)) - 1),
        hourly_sigma_toa_us=measured_us or chances.toa_error_us * math.sqrt(minutes[-1] / 60),
        toa_error_measured=measured_us is not None,
        assumed=_assumed(candidate),
        mass=mass,
        barred=barred,
    )


def _possible_minutes(pulsar: Pulsar, key: str) -> tuple[int, ...]:
    if pulsar.dec_deg is None:
        return EPOCH_MINUTES
    telescope = TELESCOPES[key]
    up_minutes = 60 * telescope.tracking_hours(pulsar.dec_deg)
    if up_minutes < EPOCH_MINUTES[0]:
        sight = f"up for under {EPOCH_MINUTES[0]} min a day" if up_minutes else "never up"
        raise InputError(
            f"At declination {pulsar.dec_deg:.1f}°, it is {sight} at {telescope.name}."
        )
    return EPOCH_MINUTES[: bisect.bisect(EPOCH_MINUTES, up_minutes)]


def _with_epochs(scenario: Scenario, minutes: float, hourly_us: float | None) -> Scenario:
    if hourly_us is None:
        return scenario.changed(epoch_s=60 * minutes)
    error_us = hourly_us * math.sqrt(60 / minutes)  # which holds its jitter already
    return scenario.changed(epoch_s=60 * minutes, sigma_toa_us=error_us, pulse_jitter_us=0.0)


def _weighed_mass(scenario: Scenario) -> Estimate | None:
    weighing = weighing_of(scenario)
    if weighing and weighing.posterior and weighing.measured:
        return weighing.posterior.estimate("mp")
    return None


def _measured_masses(allowed: Orientations | None, measured: NDArray) -> NDArray | None:
    if not (allowed and allowed.mp_is_free):
        return None
    bins = np.digitize(allowed.likely_mp, MASS_EDGES[1:-1])
    counts = [np.bincount(bins[row], minlength=len(MASS_EDGES) - 1) for row in measured]
    return np.array(counts, np.int16)


def _assumed(candidate: Candidate) -> tuple[str, ...]:
    pulsar, needs_pulse = candidate.pulsar, candidate.hourly_sigma_toa_us is None
    has_width = pulsar.width_s and not spans_two_peaks(pulsar.ps_s, 1e3 * pulsar.width_s)
    lacks = {
        "flux": needs_pulse and not pulsar.flux_ujy,
        "width": needs_pulse and not has_width,
        "distance": not pulsar.distance_kpc,
        "e": pulsar.sources.get("ecc") == ASSUMED,
        "position": pulsar.dec_deg is None,
    }
    return tuple(name for name, is_lacking in lacks.items() if is_lacking)
