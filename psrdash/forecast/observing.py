"""How well a campaign observes: its telescope on this pulsar, and the schedule that results."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from psrdash.forecast.cadence import (
    conjunction_days,
    elapsed_years,
    past_and_planned_days,
    recent_sessions,
)
from psrdash.forecast.system import resolve
from psrdash.physics.radiometer import toa_error_s
from psrdash.timing.ephemeris import PAPER_SKY_DEG
from psrdash.timing.schedule import Schedule
from psrdash.values.binary import Binary
from psrdash.values.scenario import Scenario
from psrdash.values.survey import SYSTEM_TEMPERATURE, Survey
from psrdash.values.telescopes import TELESCOPES

WASHED_OUT_DUTY = 1 - 1e-12  # a pulse that fills the whole turn


def is_visible(scenario: Scenario) -> bool | None:
    """Return whether the telescope can point at the pulsar, or None if either is not placed."""
    telescope, dec_deg = TELESCOPES.get(scenario.campaign.telescope), scenario.source.dec_deg
    if telescope is None or dec_deg is None:
        return None
    return telescope.tracking_hours(dec_deg) > 0


def is_out_of_sight(scenario: Scenario) -> bool:
    """Return whether the telescope is known not to see the pulsar, and so measures nothing."""
    return is_visible(scenario) is False


def effective_survey(scenario: Scenario) -> Survey:
    """Return the survey with the sky's temperature added, and the pulse broadened."""
    survey, campaign = scenario.survey, scenario.campaign
    if not (campaign.t_sky_k or campaign.broadening_ms):
        return survey
    duty = math.hypot(survey.duty, campaign.broadening_ms / 1e3 / scenario.binary.ps_s)
    t_sys_k = min(survey.t_sys_k + campaign.t_sky_k, SYSTEM_TEMPERATURE.limits[1])
    return replace(survey, duty=min(duty, WASHED_OUT_DUTY), t_sys_k=t_sys_k)


def uploaded_errors_us(scenario: Scenario) -> NDArray | None:
    """Return the uploaded epochs' errors in order of time, unless a measured one overrides them."""
    observations = scenario.campaign.observations
    if not (observations and observations.error_us) or scenario.campaign.sigma_toa_us:
        return None
    return observations.in_order[1]


def uses_radiometer(scenario: Scenario) -> bool:
    """Return whether the TOA error follows from the telescope and the pulsar's flux."""
    return scenario.campaign.sigma_toa_us is None and uploaded_errors_us(scenario) is None


def radiometer_error_us(scenario: Scenario) -> float:
    """Return the TOA error of one epoch that follows from the telescope and the pulsar's flux."""
    return 1e6 * toa_error_s(effective_survey(scenario), scenario.binary.ps_s)


def white_error_us(scenario: Scenario) -> float:
    """Return the TOA error without jitter; of unequal ones, that with their mean weight."""
    if (uploaded := uploaded_errors_us(scenario)) is not None:
        return _of_mean_weight(uploaded)
    return scenario.campaign.sigma_toa_us or radiometer_error_us(scenario)


def toa_error_us(scenario: Scenario) -> float:
    """Return the typical TOA error, with jitter."""
    campaign = scenario.campaign
    is_all_ahead = not (campaign.observations or elapsed_years(scenario))
    white_us = planned_error_us(scenario) if is_all_ahead else white_error_us(scenario)
    return math.hypot(white_us, campaign.jitter_us)


def changes_telescope(scenario: Scenario) -> bool:
    """Return whether planned sessions are at another telescope than the latest uploaded ones.

    Without a named telescope, a TOA error of their own says that they are.
    """
    campaign, observations = scenario.campaign, scenario.campaign.observations
    if observations is None:
        return False
    if telescope := TELESCOPES.get(campaign.telescope):
        sites = observations.sessions.site[recent_sessions(observations)]
        return set(telescope.sites).isdisjoint(sites)
    return campaign.planned_toa_us is not None


def planned_error_origin(scenario: Scenario) -> str:
    """Return whether planned sessions' TOA error is "given", as "recent" ones', or from "flux"."""
    if scenario.campaign.planned_toa_us or scenario.campaign.sigma_toa_us:
        return "given"
    return "flux" if uses_radiometer(scenario) or changes_telescope(scenario) else "recent"


def planned_error_us(scenario: Scenario) -> float:
    """Return the TOA error of each session from today on, without jitter."""
    campaign, observations = scenario.campaign, scenario.campaign.observations
    if observations and planned_error_origin(scenario) == "recent":
        return _of_mean_weight(observations.sessions.error_us[recent_sessions(observations)])
    return campaign.planned_toa_us or campaign.sigma_toa_us or radiometer_error_us(scenario)


def planned_length_s(scenario: Scenario) -> float:
    """Return the length of a planned session. One with the recent errors takes as long as those."""
    observations = scenario.campaign.observations
    if observations and planned_error_origin(scenario) == "recent":
        lengths_s = observations.sessions.length_s[recent_sessions(observations)]
        if np.isfinite(lengths_s).any():
            return float(np.nanmean(lengths_s))
    return scenario.survey.epoch_s


def sky_deg(scenario: Scenario) -> tuple[float, float]:
    """Return the right ascension and the declination, with the paper's for one that is unknown."""
    source = scenario.source
    return (
        PAPER_SKY_DEG[0] if source.ra_deg is None else source.ra_deg,
        PAPER_SKY_DEG[1] if source.dec_deg is None else source.dec_deg,
    )


def past_errors_us(scenario: Scenario, count: int) -> NDArray:
    """Return the white errors of the first epochs, which are uploaded or before today."""
    uploaded = uploaded_errors_us(scenario)
    return np.full(count, white_error_us(scenario)) if uploaded is None else uploaded[:count]


def schedule_of(scenario: Scenario, binary: Binary | None = None) -> Schedule:
    """Return the campaign's epochs and errors. `binary` saves resolving the scenario again."""
    campaign, (past, planned) = scenario.campaign, past_and_planned_days(scenario)
    ahead = np.append(planned, conjunction_days(scenario, binary or resolve(scenario)))
    errors_us = past_errors_us(scenario, len(past)), np.full(len(ahead), planned_error_us(scenario))
    return Schedule(
        np.append(past, ahead),
        np.hypot(np.concatenate(errors_us), campaign.jitter_us) / 1e6,
        campaign.first_mjd,
        sky_deg(scenario) if campaign.fit_astrometry else None,
    )


def session_count(scenario: Scenario, epochs: int) -> int:
    """Return in how many sessions the first so many epochs of the schedule are taken."""
    in_hand_s, planned = _sessions_among(scenario, epochs)
    return len(in_hand_s) + planned


def telescope_hours(scenario: Scenario, epochs: int) -> float:
    """Return the time on the telescope that the first so many epochs of the schedule take."""
    in_hand_s, planned = _sessions_among(scenario, epochs)
    return (float(in_hand_s.sum()) + planned * planned_length_s(scenario)) / 3600


def _sessions_among(scenario: Scenario, epochs: int) -> tuple[NDArray, int]:
    """Return the lengths of the uploaded sessions among so many epochs, and the number planned."""
    if (observations := scenario.campaign.observations) is None:
        return np.empty(0), epochs
    mjd, sessions = observations.in_order[0], observations.sessions
    next_mjd = mjd[epochs] if epochs < len(mjd) else math.inf
    lengths_s = sessions.lengths_s(otherwise=scenario.survey.epoch_s)
    return lengths_s[sessions.mjd < next_mjd], max(epochs - len(mjd), 0)


def _of_mean_weight(errors_us: NDArray) -> float:
    return float(np.mean(errors_us**-2.0) ** -0.5)
