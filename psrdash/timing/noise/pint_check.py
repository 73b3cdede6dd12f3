"""The realistic forecast from PINT, offline, on a model that psrdash writes.

PINT moves the TOAs to the barycentre, and makes every derivative and noise basis itself. It is
given the TOA errors with EFAC and EQUAD already applied.
"""

import io
import math
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from psrdash.errors import InputError, UnavailableError
from psrdash.physics import post_keplerian
from psrdash.physics.constants import DAY_S, YEAR_S
from psrdash.timing.noise.campaign import BARYCENTRE, Segment, TimingCampaign
from psrdash.timing.noise.design import mode_count
from psrdash.timing.noise.errors import DD_NAMES, pk_names, triangle_of
from psrdash.timing.noise.orbital import OrbitalDelays, extra_priors
from psrdash.timing.noise.rows import NO_WINDOW, dmx_windows, jumps_of, observations
from psrdash.timing.noise.sky import to_barycentre_days
from psrdash.timing.orbit import Orbit, is_describable, orbit_of
from psrdash.timing.pint_engine import quiet_and_offline
from psrdash.timing.uncertainties import MassErrors
from psrdash.values.binary import Binary
from psrdash.values.noise import EVERY_TOA

MAX_PINT_TOAS = 20_000

_KEPLERIAN = ("PB", "A1", "ECC", "OM", "T0")
_PINT_NAMES = {"XDOT": "A1DOT", "XOMDOT": "OMDOT", "XPBDOT": "PBDOT"}
_PROCESS_PREFIXES = {0.0: "TNRED", 2.0: "TNDM"}
_MARGIN_DAYS = 1e-5  # about a second


def pint_pk_errors(
    binary: Binary, campaign: TimingCampaign, names: Iterable[str] | None = None
) -> dict[str, float]:
    """Return the errors of `errors.pk_errors` from one step of `GLSFitter`, in DD or DDK."""
    chosen = pk_names(campaign, names)
    free = [_pint_name(name, campaign) for name in chosen]
    with quiet_and_offline():
        model, toas = _model_and_toas(binary, campaign, free)
        sigma = gls_errors(model, toas)
    errors = {name.lower(): sigma[theirs] for name, theirs in zip(chosen, free, strict=True)}
    if "sini" in errors and "KIN" in free:
        errors["sini"] = math.radians(errors["sini"]) * abs(math.cos(math.radians(binary.incl_deg)))
    return errors


def pint_mass_errors(binary: Binary, campaign: TimingCampaign) -> MassErrors:
    """Return the errors of `errors.mass_errors` from the matrices that `GLSFitter` would solve.

    PINT's DDGR model has neither priors nor Kopeikin's terms. So its DD or DDK derivatives are
    tied to the masses here, by leading-order relativity.
    """
    orbit = orbit_of(binary)
    if not is_describable(orbit):
        return MassErrors(math.inf, math.inf, math.inf, math.inf)
    priors = {_pint_name(n, campaign): w for n, w in extra_priors(orbit, campaign).items()}
    tied = [_pint_name(name, campaign) for name in DD_NAMES]
    with quiet_and_offline():
        model, toas = _model_and_toas(binary, campaign, [*tied, *priors])
        matrix, names, _ = model.full_designmatrix(toas)
        weights = np.asarray(model.full_basis_weight(toas), float) ** -0.5
        errors_s = model.scaled_toa_uncertainty(toas).to_value("s")
    matrix = np.asarray(matrix, float) / errors_s[:, None]
    earlier = [(name == "OMDOT") / campaign.omdot_error for name in names]
    matrix = np.vstack([matrix, np.pad(earlier, (0, matrix.shape[1] - len(names)))])
    masses = matrix[:, [names.index(name) for name in tied]] @ _by_masses(orbit, campaign)
    for name, width in priors.items():
        weights[names.index(name)] = 1 / width
    kept = np.ones(len(weights), bool)
    kept[[names.index(name) for name in tied if name not in priors]] = False
    columns = np.hstack([matrix[:, kept], masses])
    size = np.linalg.norm(columns, axis=0)
    size[size == 0] = 1.0
    prior_rows = np.diag(np.maximum(np.append(weights[kept], [0, 0]) / size, 1e-13))
    triangle = triangle_of(np.vstack([prior_rows, columns / size]))
    mp, mc = np.linalg.inv(triangle[-2:, -2:]) / size[-2:, None]
    sigma_mp, sigma_mc, sigma_mtot = np.linalg.norm([mp, mc, mp + mc], axis=1).tolist()
    return MassErrors(sigma_mp, sigma_mc, sigma_mtot, float((mp + mc) @ mc))


def gls_errors(model: Any, toas: Any) -> dict[str, float]:
    """Return the error of each free parameter after one step of PINT's `GLSFitter`."""
    from pint.fitter import GLSFitter

    fitter = GLSFitter(toas, model)
    # The covariance is stored before the step, which may be unphysical: these TOAs fit no model.
    with suppress(ValueError):
        fitter.fit_toas(maxiter=1)
    covariance = getattr(fitter, "parameter_covariance_matrix", None)
    if covariance is None:
        return dict.fromkeys(model.free_params, math.inf)
    sigma = np.sqrt(np.diag(np.asarray(covariance.matrix, float)))
    sigma[np.isnan(sigma)] = np.inf
    return dict(zip(covariance.get_label_names(axis=0), sigma.tolist(), strict=False))


def _pint_name(name: str, campaign: TimingCampaign) -> str:
    is_ddk = bool(campaign.motion and campaign.motion.orientation)
    if name == "SINI" and is_ddk:
        return "KIN"
    if name in {*DD_NAMES, *_PINT_NAMES, "EDOT"} or (is_ddk and name in {"KIN", "KOM"}):
        return _PINT_NAMES.get(name, name)
    raise _unavailable(name)


def _unavailable(what: str) -> UnavailableError:
    return UnavailableError(f"The PINT check is unavailable for a timing model with {what}.")


def _by_masses(orbit: Orbit, campaign: TimingCampaign) -> np.ndarray:
    """Return the derivatives of `DD_NAMES` by mp and mc, by a complex step."""
    step, pb_s, ecc = 1e-30, 2 * math.pi / orbit.motion, orbit.ecc
    mp, mc = np.array([[orbit.mp], [orbit.mc]]) + 1j * step * np.eye(2)
    sin_i = orbit.shape * ((mp + mc) / (orbit.mp + orbit.mc)) ** (2 / 3) * orbit.mc / mc
    if campaign.motion and (orientation := campaign.motion.orientation):
        cos_i = math.sqrt(1 - orbit.shape**2) * (-1 if orientation.obtuse else 1)
        sin_i = sin_i / math.radians(cos_i)  # it then changes as KIN does, in degrees
    values = [
        post_keplerian.periastron_advance(mp + mc, pb_s, ecc) * math.degrees(YEAR_S),
        post_keplerian.einstein_delay_s(mp, mc, pb_s, ecc),
        post_keplerian.orbital_decay(mp, mc, pb_s, ecc),
        mc,
        sin_i,
    ]
    return np.imag(values) / step


def _model_and_toas(binary: Binary, campaign: TimingCampaign, free: list[str]) -> tuple[Any, Any]:
    from astropy import units
    from pint.models import get_model
    from pint.toa import get_TOAs_array

    count = sum(len(segment.toas) for segment in campaign.segments)
    if count > MAX_PINT_TOAS:
        raise InputError(
            f"The campaign has {count:,} TOAs, and the limit for PINT is {MAX_PINT_TOAS:,}. "
            "Use fewer epochs with a smaller TOA error."
        )
    parts = [_Written(each, number, campaign) for number, each in enumerate(campaign.segments)]
    mjd = np.concatenate([part.mjd for part in parts])
    lines = [*_pulsar_lines(binary, campaign, mjd), *_orbit_lines(binary, campaign, free)]
    lines += [line for part in parts for line in part.lines]
    telescopes = sorted({part.telescope for part in parts})
    lines += [f"JUMP -telescope {number} 0 1" for number in telescopes[1:]]
    windows = [window for part in parts for window in part.windows]
    for number, (first, last) in enumerate(windows, start=1):
        lines += [f"DMX_{number:04} 0 1", f"DMXR1_{number:04} {first}", f"DMXR2_{number:04} {last}"]
    model = get_model(io.StringIO("\n".join(lines)))
    toas = get_TOAs_array(
        mjd,
        "coe",
        errors=np.concatenate([part.errors_us for part in parts]) * units.us,
        freqs=np.concatenate([each.toas.frequency_mhz for each in campaign.segments]) * units.MHz,
        flags=[flags for part in parts for flags in part.flags],
        ephem="builtin",
        include_bipm=False,
    )
    return model, toas


class _Written:
    """A segment as geocentric TOAs, with flags and par-file lines of our own making."""

    def __init__(self, segment: Segment, number: int, campaign: TimingCampaign) -> None:
        toas, instrument = segment.toas, segment.instrument
        if instrument.wideband:
            raise _unavailable("wideband DM measurements")
        observation, shared_s = observations(segment)
        _, firsts, sizes = np.unique(observation, return_index=True, return_counts=True)
        dates = toas.mjd[firsts]
        at_barycentre = np.isin(np.array(toas.site)[firsts], [BARYCENTRE, "bat"])
        geocentric = dates - at_barycentre * to_barycentre_days(dates, campaign.sky_deg)
        self.mjd = geocentric[observation]
        self.telescope = [each.telescope for each in campaign.segments].index(segment.telescope)
        self.flags = [{"telescope": str(self.telescope)} for _ in range(len(toas))]
        self.lines: list[str] = []
        self._number = number

        # PINT gives no ECORR to a TOA that is alone in its observation.
        shared_us, alone = 1e6 * shared_s[firsts][observation], sizes[observation] == 1
        self.errors_us = np.hypot(instrument.errors_us(toas), alone * shared_us)
        rounded = np.array([float(f"{each:.2g}") for each in ~alone * shared_us])
        for value in np.unique(rounded[rounded > 0]):
            self._add("ECORR", rounded == value, str(value))
        for jump in jumps_of(segment):
            self._add("JUMP", jump.mask(toas), "0 1")
        for selector, order in instrument.fd:
            self._add(f"FD{order}JUMP", selector.mask(toas), "0 1")
        window = dmx_windows(segment, dates)
        inside = [geocentric[window == k] for k in np.unique(window[window != NO_WINDOW])]
        self.windows = [(each.min() - _MARGIN_DAYS, each.max() + _MARGIN_DAYS) for each in inside]

    def _add(self, key: str, mask: np.ndarray, value: str) -> None:
        if mask.any():
            flag = f"term{self._number}_{len(self.lines)}"
            self.lines.append(f"{key} -{flag} yes {value}")
            for place in np.flatnonzero(mask):
                self.flags[place][flag] = "yes"


def _pulsar_lines(binary: Binary, campaign: TimingCampaign, mjd: np.ndarray) -> list[str]:
    from astropy.coordinates import Angle

    fitted, orientation = campaign.model.fitted, campaign.motion and campaign.motion.orientation
    if "NE_SW" in fitted:
        raise _unavailable("a fitted solar wind")
    east, north = orientation.proper_motion_mas_yr if orientation else (0.0, 0.0)
    ra, dec = Angle(list(campaign.sky_deg), "deg")
    position, motion = bool(fitted & {"RAJ", "DECJ"}), bool(fitted & {"PMRA", "PMDEC"})
    lines = [
        *("PSR SIM", "EPHEM builtin", "CLOCK TT(TAI)", "UNITS TDB"),
        *(f"{key} {mjd.mean():.0f}" for key in ("PEPOCH", "POSEPOCH", "DMEPOCH")),
        f"RAJ {ra.to_string('hourangle', sep=':')} {position:d}",
        f"DECJ {dec.to_string(sep=':')} {position:d}",
        *(f"PMRA {east} {motion:d}", f"PMDEC {north} {motion:d}"),
        f"PX {(orientation and orientation.parallax_mas) or 1e-6} {'PX' in fitted:d}",
        *(f"F0 {1 / binary.ps_s} 1", "F1 0 1", f"DM 0 {'DM' in fitted:d}"),
    ]
    for prefix, lowest in (("F", 2), ("DM", 1)):
        highest = max((k for k in range(20) if f"{prefix}{k}" in fitted), default=0)
        names = (f"{prefix}{k}" for k in range(lowest, highest + 1))
        lines += [f"{name} 1e-60 {name in fitted:d}" for name in names]  # PINT drops a zero
    prefixes = dict(_PROCESS_PREFIXES)
    for process in campaign.model.processes:
        prefix = prefixes.pop(process.chromatic_index, "")
        if not prefix or process.selector != EVERY_TOA:
            raise _unavailable("noise processes besides one red and one of DM")
        lines += [
            f"{prefix}AMP {process.log10_amplitude}",
            f"{prefix}GAM {process.gamma}",
            f"{prefix}C {mode_count(process, float(np.ptp(mjd)))}",
        ]
    return lines


def _orbit_lines(binary: Binary, campaign: TimingCampaign, free: list[str]) -> list[str]:
    orbit = orbit_of(binary)
    orbital = OrbitalDelays(orbit, campaign, np.array([campaign.start_mjd]))
    shape = ("KIN", "KOM") if orbital.orientation else ("SINI",)
    values = {
        "PB": binary.pb_days,
        "A1": orbit.axis,
        "ECC": orbit.ecc,
        "OM": binary.omega_deg % 360,
        "T0": campaign.start_mjd - orbit.since_periastron / DAY_S,
        **{name: orbital.value(name) for name in ("OMDOT", "GAMMA", "PBDOT", "M2", *shape)},
        **{"A1DOT": 0.0, "EDOT": 0.0},
    }
    return [
        f"BINARY {'DDK' if orbital.orientation else 'DD'}",
        *(f"{key} {value!r} {key in (*_KEPLERIAN, *free):d}" for key, value in values.items()),
    ]
