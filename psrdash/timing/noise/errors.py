"""What a campaign with real noise measures: masses under relativity, or free PK parameters."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from psrdash.errors import InputError
from psrdash.timing.noise.campaign import TimingCampaign
from psrdash.timing.noise.design import Design, design_of
from psrdash.timing.noise.orbital import (
    KEPLERIAN,
    PK_NAMES,
    OrbitalDelays,
    extra_priors,
    measured_row,
)
from psrdash.timing.orbit import FITTED, Orbit, orbit_of
from psrdash.timing.uncertainties import MassErrors, PKForecast
from psrdash.values.binary import Binary

DD_NAMES = ("OMDOT", "GAMMA", "PBDOT", "M2", "SINI")
RESOLUTION = 1e-14  # a signal this small a part of its whole column is rounding error

_ENTRIES_AT_ONCE = 2_000_000
_ORBITS_AT_ONCE = 16  # their part of the filter stays in cache


def mass_errors(binary: Binary, campaign: TimingCampaign) -> MassErrors:
    """Return the errors of the masses at the end of a campaign, assuming general relativity."""
    return MassErrors(*mass_error_grid([binary], campaign)[0, 0].tolist())


def mass_error_grid(
    binaries: Sequence[Binary], campaign: TimingCampaign, until_mjd: ArrayLike = math.inf
) -> NDArray:
    """Return out[binary, date] = the fields of `MassErrors`, if timing stops on each date."""
    return orbit_error_grid([orbit_of(binary) for binary in binaries], campaign, until_mjd)


def orbit_error_grid(
    orbits: Sequence[Orbit], campaign: TimingCampaign, until_mjd: ArrayLike = math.inf
) -> NDArray:
    """Return `mass_error_grid` for orbits."""
    design = design_of(campaign)
    at_once = min(max(_ENTRIES_AT_ONCE // (10 * len(design.mjd)), 1), _ORBITS_AT_ONCE)
    parts = [orbits[first : first + at_once] for first in range(0, len(orbits), at_once)]
    return np.concatenate(
        [
            fit_masses(part, [extra_priors(o, campaign) for o in part], campaign, design, until_mjd)
            for part in parts
        ]
    )


def pk_errors(
    binary: Binary, campaign: TimingCampaign, names: Iterable[str] | None = None
) -> dict[str, PKForecast]:
    """Return the value and error of PK parameters that are fitted freely, by lower-case name.

    The errors are those of the measurement, before anything non-relativistic is taken off.

    Args:
        names: from `orbital.PK_NAMES`, fitted together. By default they are those that the
            campaign's model fits, or else `DD_NAMES`. Units are seconds, M☉, degrees and °/yr.
    """
    history = pk_error_history(binary, campaign, math.inf, names)
    return {name: PKForecast(pk.value, float(pk.error[0])) for name, pk in history.items()}


def pk_error_history(
    binary: Binary,
    campaign: TimingCampaign,
    until_mjd: ArrayLike,
    names: Iterable[str] | None = None,
) -> dict[str, PKForecast]:
    """Return `pk_errors` with an array of errors, one for each date on which timing might stop."""
    chosen, design = pk_names(campaign, names), design_of(campaign)
    orbital = OrbitalDelays(orbit_of(binary), campaign, design.barycentric_mjd)
    widths = np.full((1, len(KEPLERIAN) + len(chosen)), np.inf)
    delays, known = orbital.independent(chosen)[None], np.zeros_like(widths)
    roots = _covariance_roots(delays, widths, known, design, until_mjd)
    sigma = np.linalg.norm(roots[0, :, len(KEPLERIAN) :], axis=-1)
    sigma[np.isnan(sigma)] = np.inf
    return {
        name.lower(): PKForecast(orbital.value(name), sigma[:, place])
        for place, name in enumerate(chosen)
    }


def pk_names(campaign: TimingCampaign, names: Iterable[str] | None = None) -> tuple[str, ...]:
    """Return the PK parameters to fit, with KOM whenever the orbit has an orientation."""
    fitted = campaign.model.fitted
    if names is None:
        chosen = set() if "MTOT" in fitted else set(fitted.intersection(PK_NAMES))
        # A file may carry errors for two forms of the Shapiro delay, one derived from the other.
        chosen -= {"M2", "SINI"} if "H3" in chosen else set()
        chosen -= {"SINI"} if "KIN" in chosen else set()
        chosen -= {"H4"} if "STIG" in chosen else set()
        chosen = chosen or set(DD_NAMES)
    else:
        chosen = {name.upper() for name in names}
    if unknown := sorted(chosen.difference(PK_NAMES)):
        raise InputError(f"{unknown[0]} cannot be fitted. Choose from {', '.join(PK_NAMES)}.")
    chosen.discard("KOM")
    if campaign.motion and campaign.motion.orientation:
        chosen.add("KOM")
    return tuple(name for name in PK_NAMES if name in chosen)


def fit_masses(
    orbits: Sequence[Orbit],
    priors: Sequence[dict[str, float]],
    campaign: TimingCampaign,
    design: Design,
    until_mjd: ArrayLike = math.inf,
) -> NDArray:
    """Return `mass_error_grid` for orbits with given priors, which name the same parameters."""
    delays = np.array(
        [
            OrbitalDelays(orbit, campaign, design.barycentric_mjd).relativistic(extras)
            for orbit, extras in zip(orbits, priors, strict=True)
        ]
    )
    widths = np.array([[*extras.values(), *FITTED * [np.inf]] for extras in priors])
    known = np.array([measured_row(o, campaign, p) for o, p in zip(orbits, priors, strict=True)])
    roots = _covariance_roots(delays, widths, known, design, until_mjd, last=2)
    total, companion = roots[..., 0, :], roots[..., 1, :]
    sigmas = [np.linalg.norm(each, axis=-1) for each in (total - companion, companion, total)]
    out = np.stack([*sigmas, (total * companion).sum(axis=-1)], axis=-1)
    out[np.isnan(out).any(axis=-1)] = np.inf
    return out


def triangle_of(columns: NDArray) -> NDArray:
    """Return R of the factorisation QR, for one matrix or a stack of them."""
    return np.asarray(np.linalg.qr(columns, "r"))


def _covariance_roots(
    delays: NDArray,
    widths: NDArray,
    known: NDArray,
    design: Design,
    until_mjd: ArrayLike,
    last: int = 0,
) -> NDArray:
    """Return L[orbit, date], with L Lᵀ the covariance of the last parameters, or of all.

    The delays are indexed [orbit, parameter, observation]. What is not measured has a row of NaN.
    `known` is one more equation for each orbit, from before the campaign.
    """
    orbits, size, _ = delays.shape
    scale = np.abs(delays).max(axis=-1)
    scale[scale == 0] = 1.0
    columns = design.innovations((delays / scale[..., None]).reshape(orbits * size, -1).T)
    columns = columns.reshape(-1, orbits, size).swapaxes(0, 1)
    faintest = RESOLUTION * np.linalg.norm(design.response[:, 0])
    triangle = np.maximum(1 / (widths * scale), faintest)[..., None] * np.eye(size)
    triangle = np.concatenate([triangle, (known / scale)[:, None]], axis=1)

    counts = np.searchsorted(design.mjd, np.atleast_1d(until_mjd), side="right")
    stops, of_date = np.unique(counts, return_inverse=True)
    triangles = []
    for first, stop in zip([0, *stops[:-1]], stops, strict=True):
        triangle = triangle_of(np.concatenate([triangle, columns[:, first:stop]], axis=1))
        triangles.append(triangle[:, -last:, -last:])
    roots = np.linalg.inv(np.stack(triangles, axis=1))[:, of_date]
    roots[np.linalg.norm(roots, axis=-1) * faintest > 0.1] = np.nan
    return roots / scale[:, None, -last:, None]
