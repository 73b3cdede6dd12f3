"""How well a campaign observes: its telescope on this pulsar, and the schedule that results."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from psrdash.forecast.cadence import conjunction_days, regular_days
from psrdash.forecast.system import resolve
from psrdash.physics.radiometer import toa_error_s
from psrdash.timing.ephemeris import PAPER_SKY_DEG
from psrdash.timing.schedule import Schedule
from psrdash.timing.uncertainties import mass_errors
from psrdash.values.binary import Binary
from psrdash.values.method import REFINED, Method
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
    return np.array(observations.error_us)[np.argsort(observations.mjd, kind="stable")]


def uses_radiometer(scenario: Scenario) -> bool:
    """Return whether the TOA error follows from the telescope and the pulsar's flux."""
    return scenario.campaign.sigma_toa_us is None and uploaded_errors_us(scenario) is None


def white_error_us(scenario: Scenario) -> float:
    """Return the TOA error without jitter; of unequal ones, that with their mean weight."""
    if (uploaded := uploaded_errors_us(scenario)) is not None:
        return float(np.mean(uploaded**-2.0) ** -0.5)
    radiometer_us = 1e6 * toa_error_s(effective_survey(scenario), scenario.binary.ps_s)
    return scenario.campaign.sigma_toa_us or radiometer_us


def toa_error_us(scenario: Scenario) -> float:
    """Return the typical TOA error, with jitter."""
    return math.hypot(white_error_us(scenario), scenario.campaign.jitter_us)


def schedule_of(scenario: Scenario, binary: Binary | None = None) -> Schedule:
    """Return the campaign's epochs and errors. `binary` saves resolving the scenario again."""
    campaign, source = scenario.campaign, scenario.source
    regular, extra = regular_days(scenario), conjunction_days(scenario, binary or resolve(scenario))
    errors_us = np.full(len(regular) + len(extra), white_error_us(scenario))
    if (uploaded := uploaded_errors_us(scenario)) is not None:
        errors_us[: len(regular)] = np.resize(uploaded, len(regular))
    sky_deg = (
        PAPER_SKY_DEG[0] if source.ra_deg is None else source.ra_deg,
        PAPER_SKY_DEG[1] if source.dec_deg is None else source.dec_deg,
    )
    return Schedule(
        np.concatenate([regular, extra]),
        np.hypot(errors_us, campaign.jitter_us) / 1e6,
        campaign.first_mjd,
        sky_deg if campaign.fit_astrometry else None,
    )


def telescope_hours(scenario: Scenario, epochs: int) -> float:
    """Return the time on the telescope that so many epochs take."""
    return epochs * scenario.survey.epoch_s / 3600


def precision_of(scenario: Scenario, method: Method | str = REFINED) -> float:
    """Return σ(mp)/mp at the end of the campaign."""
    if is_out_of_sight(scenario):
        return math.inf
    binary = resolve(scenario)
    return mass_errors(binary, schedule_of(scenario, binary), method).sigma_mp / binary.mp
