"""A scenario as the campaign that the realistic method fits: its segments and their noise."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from psrdash.forecast import observing
from psrdash.forecast.cadence import (
    conjunction_days,
    elapsed_years,
    past_and_planned_days,
    recent_sessions,
)
from psrdash.forecast.system import resolve
from psrdash.physics.constants import DAY_S, YEAR_S
from psrdash.timing.noise import typical
from psrdash.timing.noise.campaign import Segment, TimingCampaign, planned_segment, thinned
from psrdash.timing.noise.design import toa_weights
from psrdash.timing.orbit import orbit_of
from psrdash.values.binary import ORBITAL_PERIOD, Binary
from psrdash.values.noise import (
    ASTROMETRY,
    EVERY_TOA,
    REFERENCE_MHZ,
    Instrument,
    NoiseModel,
    ParNoise,
    PowerLaw,
)
from psrdash.values.pulse import spans_two_peaks, typical_duty
from psrdash.values.scenario import Scenario
from psrdash.values.survey import Survey
from psrdash.values.telescopes import TELESCOPES
from psrdash.values.toas import SAME_OBSERVATION_S, Toas

_ROOT_HOUR_S = 60.0
_FREE_OF_DM_MHZ = 1e6


@dataclass(frozen=True)
class AppliedNoise:
    """The noise that the realistic method uses.

    Attributes:
        instrument: of the uploaded TOAs.
        pulse_jitter_us: in an hour, of the epochs that have no white-noise model.
        assumed: those of "jitter", "jumps", "red", "dm" and "astrometry" that are only typical.
    """

    model: NoiseModel
    instrument: Instrument
    pulse_jitter_us: float | None
    assumed: tuple[str, ...]

    @property
    def red(self) -> PowerLaw | None:
        """The red noise, if there is any."""
        return next((each for each in self.model.processes if each.is_red), None)

    @property
    def dm(self) -> PowerLaw | None:
        """The DM noise, if there is any."""
        return next((each for each in self.model.processes if each.is_dm), None)


def timing_campaign(scenario: Scenario, planned_mjd: ArrayLike | None = None) -> TimingCampaign:
    """Return the data in hand and the planned sessions. It goes with the `aligned` binary.

    Args:
        planned_mjd: barycentric dates, to take the place of every epoch from today on.
    """
    scenario = with_real_pulse(scenario)
    first_mjd, (past, planned) = scenario.campaign.first_mjd, past_and_planned_days(scenario)
    if planned_mjd is None:
        extra = conjunction_days(scenario, aligned(scenario, resolve(scenario)))
        ahead, plans = first_mjd + np.append(planned, extra), bool(len(planned) + len(extra))
    else:
        ahead, plans = np.atleast_1d(planned_mjd), True
    noise = applied_noise(scenario, plans)
    segments = [_past_segment(scenario, noise, first_mjd + past)] if len(past) else []
    if len(ahead):
        segments.append(thinned(sessions_ahead(scenario, ahead)))
    sky_deg, earlier = observing.sky_deg(scenario), earlier_omdot_error(scenario)
    return TimingCampaign((*segments,), noise.model, first_mjd, sky_deg, scenario.motion, earlier)


def has_plans(scenario: Scenario) -> bool:
    """Return whether the campaign has any epoch to come that was not uploaded."""
    planned = past_and_planned_days(scenario)[1]
    return bool(len(planned) or len(conjunction_days(scenario, resolve(scenario))))


def earlier_omdot_error(scenario: Scenario) -> float:
    """Return the error of a measured ω̇ that waits for a second effect, or else infinity.

    Epochs that are uploaded or past may be the ones that gave it, and must not count twice.
    """
    is_fresh = not (scenario.campaign.observations or elapsed_years(scenario))
    errors = (max(each.errors) for each in scenario.knowledge.constraints if each.name == "omdot")
    return next(errors, math.inf) if is_fresh and scenario.knowledge.unknown_masses else math.inf


def sessions_ahead(scenario: Scenario, mjd: ArrayLike, barycentric: bool = True) -> Segment:
    """Return planned sessions on any dates, with the scenario's errors, band and jitter."""
    scenario = with_real_pulse(scenario)
    dates, toas = np.atleast_1d(mjd), timed_toas(scenario)
    if toas and _continues(scenario):
        error_us, band = _as_recently(scenario, toas)
        return planned_segment(dates, error_us, band, telescope="", barycentric=barycentric)
    segment = _epochs(scenario, dates, observing.planned_error_us(scenario), barycentric)
    return replace(segment, telescope="planned" if observing.changes_telescope(scenario) else "")


def applied_noise(scenario: Scenario, plans: bool) -> AppliedNoise:
    """Return the noise as it is set, else as in the par file, else as is typical.

    Args:
        plans: the campaign has planned sessions.
    """
    edits, toas = scenario.noise, timed_toas(scenario)
    par, ps_s = edits.par_noise or ParNoise(), scenario.binary.ps_s
    is_new = plans and not _continues(scenario)
    model, instrument, gaps = typical.completed(
        par.model,
        par.instrument if toas else Instrument(),
        toas,
        ps_s,
        dm_pc_cm3=edits.dm_pc_cm3,
        planning=is_new,
    )
    assumed, processes, jitter_us = set(gaps), list(model.processes), None
    if "jitter" in gaps:
        instrument = replace(instrument, jitter_us=_ROOT_HOUR_S * _pulse_jitter_us(scenario))
    if "jitter" in gaps or is_new or toas is None:
        jitter_us = _pulse_jitter_us(scenario)
        assumed.add("jitter")
    if floor_us := scenario.campaign.jitter_us:
        instrument = replace(instrument, ecorr_us=((EVERY_TOA, floor_us), *instrument.ecorr_us))
    if floor_us or edits.pulse_jitter_us is not None:
        assumed.discard("jitter")
    for name, usual, amplitude, gamma in (
        ("red", typical.red_noise(ps_s), edits.red_amplitude, edits.red_index),
        ("dm", typical.dm_noise(edits.dm_pc_cm3), edits.dm_amplitude, edits.dm_index),
    ):
        if amplitude is not None or gamma is not None:
            processes = _edited(processes, usual, amplitude, gamma)
        if amplitude is not None:
            assumed.discard(name)
    fitted = model.fitted
    if edits.known_astrometry:
        fitted -= ASTROMETRY
        assumed.discard("astrometry")
    model = replace(model, processes=tuple(processes), fitted=fitted)
    return AppliedNoise(model, instrument, jitter_us, tuple(sorted(assumed)))


def with_real_pulse(scenario: Scenario) -> Scenario:
    """Return the scenario with a typical pulse in place of the paper's, or of two peaks."""
    ps_s = scenario.binary.ps_s
    if scenario.survey.duty != Survey.duty and not spans_two_peaks(ps_s, scenario.width_ms):
        return scenario
    return scenario.changed(duty=typical_duty(ps_s))


def timed_toas(scenario: Scenario) -> Toas | None:
    """Return the uploaded TOAs, if they are used line by line with their own errors."""
    observations = scenario.campaign.observations
    has_errors = observing.uploaded_errors_us(scenario) is not None
    return observations.toas if observations and has_errors else None


def band_mhz(scenario: Scenario) -> tuple[float, float]:
    """Return the edges of the band. A very wide one starts at half of the centre frequency."""
    telescope, width = TELESCOPES.get(scenario.campaign.telescope), scenario.survey.bandwidth_mhz
    centre = scenario.campaign.frequency_mhz
    if centre is None:
        centre = telescope.centre_mhz if telescope else REFERENCE_MHZ
    low = max(centre - width / 2, centre / 2)
    return low, low + width


def ephemeris_advance(scenario: Scenario, binary: Binary) -> float:
    """Return k = ω̇/n as the orbital period presumes it: the ephemeris's, or else relativity's."""
    if scenario.source.t0_mjd is None:
        return orbit_of(binary).advance
    turns_per_s = scenario.source.omdot_deg_yr / 360 / YEAR_S
    return max(turns_per_s * binary.pb_days * DAY_S, 0.0)


def aligned(scenario: Scenario, binary: Binary) -> Binary:
    """Return the binary with the period that puts its conjunctions where the ephemeris has them.

    Without a fitted ω̇, a par file's period runs from node to node, and is shorter by 1 + k.
    """
    longer = (1 + orbit_of(binary).advance) / (1 + ephemeris_advance(scenario, binary))
    return replace(binary, pb_days=float(np.clip(binary.pb_days * longer, *ORBITAL_PERIOD.limits)))


def _continues(scenario: Scenario) -> bool:
    return observing.planned_error_origin(scenario) == "recent"


def _pulse_jitter_us(scenario: Scenario) -> float:
    """Return the jitter in an hour. A jitter floor that is given takes the typical one's place."""
    if (given_us := scenario.noise.pulse_jitter_us) is not None or scenario.campaign.jitter_us:
        return given_us or 0.0
    ps_s, duty = scenario.binary.ps_s, with_real_pulse(scenario).survey.duty
    return typical.jitter_us(ps_s, duty * ps_s) / _ROOT_HOUR_S


def _edited(
    processes: list[PowerLaw], usual: PowerLaw, amplitude: float | None, gamma: float | None
) -> list[PowerLaw]:
    kind = usual.is_red, usual.is_dm
    before = next((each for each in processes if (each.is_red, each.is_dm) == kind), usual)
    after = replace(
        before,
        log10_amplitude=before.log10_amplitude if amplitude is None else amplitude,
        gamma=before.gamma if gamma is None else gamma,
    )
    return [after, *(each for each in processes if each is not before)]


def _past_segment(scenario: Scenario, noise: AppliedNoise, mjd: NDArray) -> Segment:
    if (toas := timed_toas(scenario)) is None:
        errors_us = observing.past_errors_us(scenario, len(mjd))
        return thinned(_epochs(scenario, mjd, errors_us, scenario.campaign.observations is None))
    kept = toas.mjd <= mjd[-1] + SAME_OBSERVATION_S / DAY_S
    return Segment(toas if kept.all() else toas.where(kept), noise.instrument)


def _epochs(scenario: Scenario, mjd: NDArray, error_us: ArrayLike, barycentric: bool) -> Segment:
    return planned_segment(
        mjd,
        np.hypot(error_us, scenario.campaign.jitter_us),
        band_mhz(scenario),
        telescope="",
        epoch_s=scenario.survey.epoch_s,
        jitter_us=_ROOT_HOUR_S * _pulse_jitter_us(scenario),
        dm_each_epoch=scenario.noise.dm_each_epoch,
        barycentric=barycentric,
    )


def _as_recently(scenario: Scenario, toas: Toas) -> tuple[float, tuple[float, float]]:
    """Return the error and the band of a session that is as good as the recent ones on average.

    The error counts the white-noise model. If DMX is fitted it counts that too, and the session
    is then free of dispersion.
    """
    observations = scenario.campaign.observations
    assert observations is not None
    sessions, recent = observations.sessions.mjd, recent_sessions(observations)
    since_mjd = sessions[recent.start - 1 : recent.start + 1].mean() if recent.start else 0.0
    instrument = applied_noise(scenario, plans=False).instrument
    mjd, weights = toa_weights(Segment(toas, instrument))
    error_us = 1e6 * math.sqrt(len(sessions[recent]) / weights[mjd > since_mjd].sum())
    frequencies = np.minimum(toas.frequency_mhz[toas.mjd > since_mjd], _FREE_OF_DM_MHZ)
    if instrument.dmx_mjd:
        return error_us, (_FREE_OF_DM_MHZ, _FREE_OF_DM_MHZ)
    low, high = np.percentile(frequencies, [5, 95], method="nearest").tolist()
    return error_us, (low, high)
