"""Another survey, described by how it differs from one that is known."""

from typing import Any

from psrdash.errors import InputError
from psrdash.physics.constants import YEAR_DAYS
from psrdash.timing.schedule import cadence_of
from psrdash.values.specs import Number
from psrdash.values.survey import BASELINE, EPOCHS, PAPER_SURVEY, SURVEY_SPECS, Survey
from psrdash.values.telescopes import TELESCOPE, TELESCOPES

CADENCE = Number(
    "Cadence",
    "days",
    "Time from one timing observation to the next.",
    limits=(1e-3, 3000.0),
    slider=(1.0, 100.0),
    log=True,
    flag="--cadence-days",
)


def survey_with(
    base: Survey = PAPER_SURVEY,
    *,
    telescope: str = "custom",
    cadence_days: float | None = None,
    **changes: Any,
) -> Survey:
    """Return a survey with another telescope, and then with other values of any of its fields.

    Args:
        base: the survey to start from; by default, the paper's.
        telescope: a name in `TELESCOPES`, which sets the gains, temperature and bandwidth.
        cadence_days: the time between timing observations; by default, the base's.
        **changes: fields of `Survey` or of `Realism`, as quantities or in their names' units.

    Returns:
        The new survey. Unless `epochs` is given, it is baseline / cadence + 1.

    Example:
        >>> import astropy.units as u, psrdash
        >>> survey = psrdash.survey_with(t_int_s=5 * u.min, years=5, cadence_days=2 * u.week)
        >>> survey.t_int_s, survey.epochs
        (300.0, 131)
    """
    if unknown := [name for name in changes if name not in SURVEY_SPECS]:
        raise InputError(f"A survey has no {unknown[0]}. It has {', '.join(SURVEY_SPECS)}.")
    if "epochs" not in changes:
        years = BASELINE.check(changes.get("years", base.years))
        cadence = cadence_of(base) if cadence_days is None else CADENCE.check(cadence_days)
        changes["epochs"] = _epochs(years, cadence)
    elif cadence_days is not None:
        raise InputError("Give the cadence or the number of epochs: each fixes the other.")
    dish = TELESCOPES.get(TELESCOPE.check(telescope))
    return (dish.apply(base) if dish else base).changed(**changes)


def _epochs(years: float, cadence_days: float) -> int:
    epochs = round(years * YEAR_DAYS / cadence_days) + 1
    fewest, most = EPOCHS.limits
    if not fewest <= epochs <= most:
        raise InputError(
            f"A cadence of {cadence_days:.4g} days over {years:.4g} years gives {epochs:,} epochs, "
            f"and timing takes from {fewest:,} to {most:,}. Change the cadence or the baseline."
        )
    return epochs
