"""When each post-Keplerian parameter reaches 3σ and 5σ."""

import datetime
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from psrdash.forecast.observing import is_out_of_sight
from psrdash.forecast.timeline import Timeline
from psrdash.forecast.timing import Timing
from psrdash.physics.constants import YEAR_DAYS
from psrdash.results import Result
from psrdash.timing.orbit import SMALLEST_ECC
from psrdash.values.dates import date_of
from psrdash.values.method import Method
from psrdash.values.scenario import Scenario

SIGMAS = (3, 5)
PARAMETERS = ("omdot", "gamma", "pbdot", "h3", "m2", "sini")
_ORTHOMETRIC = ("OMDOT", "GAMMA", "PBDOT", "H3", "STIG")


@dataclass(frozen=True)
class Detection(Result):
    """When a parameter is so many errors from zero, with None if not within the plan's horizon."""

    parameter: str
    sigmas: int
    years: float | None = None
    date: datetime.date | None = None


def detections(scenario: Scenario, method: Method | str) -> tuple[Detection, ...]:
    """Date each of `PARAMETERS`, with five PK parameters fitted freely.

    The shape of a delay that is not seen is precise only on paper, so sin i waits for h₃.
    """
    timeline = Timeline.of(scenario, replace(Method.named(method), exact_derivatives=True))
    curves = timeline.curve(_fractional_errors)
    never = {"omdot", "gamma"} if timeline.own.binary.ecc < SMALLEST_ECC else set()
    if is_out_of_sight(scenario):
        never = set(PARAMETERS)

    def dated(column: int, sigmas: int) -> Detection:
        found, curve = Detection(PARAMETERS[column], sigmas), curves[:, column]
        if found.parameter in never or not curve[-1] < 1 / sigmas:
            return found
        days, _ = timeline.first_below(
            1 / sigmas, curve, lambda timing, days: _fractional_errors(timing, days)[:, column]
        )
        date = date_of(scenario.campaign.first_mjd + days)
        return replace(found, years=days / YEAR_DAYS, date=date)

    return tuple(dated(column, sigmas) for column in range(len(PARAMETERS)) for sigmas in SIGMAS)


def _fractional_errors(timing: Timing, days: NDArray) -> NDArray:
    history = timing.pk_error_history(days)
    history["h3"] = timing.fitted_history(_ORTHOMETRIC, days)["h3"]
    errors = {name: pk.error / abs(pk.value) for name, pk in history.items()}
    errors["sini"] = np.maximum(errors["sini"], errors["h3"])
    return np.transpose([errors[name] for name in PARAMETERS])
