"""The same forecast from PINT itself: `WLSFitter` on simulated, noise-free TOAs, offline.

PINT only ever sees models that psrdash wrote, and is imported only when it is needed.
"""

import importlib
import io
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from psrdash.errors import InputError, UnavailableError
from psrdash.timing.ephemeris import par_text
from psrdash.timing.orbit import is_describable, orbit_of
from psrdash.timing.schedule import Schedule
from psrdash.timing.uncertainties import MassErrors
from psrdash.values.binary import Binary

MAX_PINT_EPOCHS = 20_000

_SINGULAR = MassErrors(math.inf, math.inf, math.inf, math.inf)
_STILL_WORKS = "Only that check and the simulated tim file need PINT."


def has_extended_precision() -> bool:
    """Return whether long doubles resolve nanoseconds in a date, by PINT's own criterion."""
    return bool(np.finfo(np.longdouble).eps < 2e-19)


def require_pint() -> None:
    """Raise an error that says why, unless PINT can run here."""
    if not has_extended_precision():
        raise UnavailableError(
            "The PINT check is unavailable: PINT needs extended-precision numbers, which this "
            f"machine lacks, as Apple silicon and Windows do. {_STILL_WORKS}"
        )
    try:
        package = importlib.import_module("pint")
    except ImportError as error:
        raise UnavailableError(
            f"The PINT check is unavailable: PINT cannot be imported ({error}). "
            f"Install it with: pip install --force-reinstall pint-pulsar. {_STILL_WORKS}"
        ) from error
    # Uninstalling the units library afterwards leaves a package with nothing in it.
    if hasattr(package, "UnitRegistry") or not hasattr(package, "__version__"):
        raise UnavailableError(
            "The PINT check is unavailable: the units library `pint` has taken the place of the "
            "timing package `pint-pulsar`, which imports under the same name. Uninstall both and "
            f"install pint-pulsar again, or give psrdash an environment of its own. {_STILL_WORKS}"
        )


@contextmanager
def quiet_and_offline() -> Iterator[None]:
    """Run PINT without its log, its warnings or any download."""
    require_pint()
    from astropy.utils import data, iers
    from loguru import logger

    logger.disable("pint")
    try:
        with (
            iers.conf.set_temp("auto_download", False),
            data.conf.set_temp("allow_internet", False),
            warnings.catch_warnings(action="ignore"),
        ):
            yield
    finally:
        logger.enable("pint")


def offline_model(par: str) -> Any:
    """Return PINT's model of one of our par files, with the ephemeris that needs no download."""
    from pint.models import get_model

    return get_model(io.StringIO(par), EPHEM="builtin")


def simulate(par: str, schedule: Schedule) -> tuple[Any, Any]:
    """Return PINT's model of one of our par files, and TOAs that follow it exactly."""
    from astropy import units
    from pint.simulation import make_fake_toas_fromMJDs

    model = offline_model(par)
    mjd = (np.longdouble(schedule.start_mjd) + schedule.days) * units.day
    errors = schedule.toa_error_s * units.s
    return model, make_fake_toas_fromMJDs(mjd, model, obs=_site(schedule), error=errors)


def fitted_covariance(model: Any, toas: Any, names: list[str]) -> np.ndarray | None:
    """Return `WLSFitter`'s covariance of some parameters, or None if the fit is degenerate."""
    from pint.exceptions import DegeneracyWarning
    from pint.fitter import WLSFitter

    fitter = WLSFitter(toas, model)
    # PINT drops a degenerate direction, and would then report errors that are too small. It
    # stores the covariance before it steps, and a step in a loose parameter may be unphysical.
    with warnings.catch_warnings(), suppress(ValueError, DegeneracyWarning):
        warnings.simplefilter("error", DegeneracyWarning)
        fitter.fit_toas()
    covariance = getattr(fitter, "parameter_covariance_matrix", None)
    if covariance is None:
        return None
    places = [covariance.get_label_names(axis=0).index(name) for name in names]
    return np.asarray(covariance.matrix, float)[np.ix_(places, places)]


def pint_mass_errors(binary: Binary, schedule: Schedule) -> MassErrors:
    """Return the errors of PINT's DDGR fit; infinite if PINT cannot simulate or fit the binary."""
    _check_size(schedule)
    with quiet_and_offline(), suppress(ValueError):
        if is_describable(orbit_of(binary)):
            return fitted_mass_errors(*simulate(par_text(binary, schedule), schedule))
    return _SINGULAR


def fitted_mass_errors(model: Any, toas: Any) -> MassErrors:
    """Return the errors of `WLSFitter`'s masses; infinite if the fit is degenerate."""
    covariance = fitted_covariance(model, toas, ["MTOT", "M2"])
    if covariance is None or not np.isfinite(covariance).all():
        return _SINGULAR
    (total, shared), (_, companion) = covariance.tolist()
    sigma_mp = math.sqrt(max(total + companion - 2 * shared, 0.0)) or math.inf
    return MassErrors(sigma_mp, math.sqrt(companion), math.sqrt(total), shared)


def simulated_tim_lines(par: str, schedule: Schedule) -> list[str]:
    """Return one line of a tim file, in tempo2's format, for each noise-free TOA."""
    _check_size(schedule)
    with quiet_and_offline():
        from pint.pulsar_mjd import time_to_mjd_string

        try:
            _, toas = simulate(par, schedule)
        except ValueError as error:
            raise InputError(
                "PINT cannot simulate this orbit: it is too tight or too eccentric for the "
                "timing model. Choose a wider orbit or a shorter campaign."
            ) from error
        dates = [time_to_mjd_string(time) for time in toas.table["mjd"]]
    return [
        f"psrdash 1400.0 {date} {error * 1e6:.6g} {_site(schedule)}"
        for date, error in zip(dates, schedule.toa_error_s, strict=True)
    ]


def _site(schedule: Schedule) -> str:
    """The barycentre, unless the Earth's motion is needed for astrometry: then its centre."""
    return "coe" if schedule.sky_deg else "@"


def _check_size(schedule: Schedule) -> None:
    if len(schedule) > MAX_PINT_EPOCHS:
        raise InputError(
            f"The campaign has {len(schedule):,} epochs, and the limit for PINT is "
            f"{MAX_PINT_EPOCHS:,}. Use fewer epochs with a smaller TOA error."
        )
