"""Generalised least squares the slow and obvious way: one dense covariance of all the TOAs.

The orbit's derivatives come from the plain DDGR delay, and the Earth from astropy.
"""

import numpy as np
from astropy.coordinates import SkyCoord, get_body_barycentric
from astropy.time import Time
from scipy.linalg import block_diag, orth, solve_triangular

from tests.timing.referee import STEP, delay_s, parameters

YEAR_S = 365.25 * 86400


def white_covariance(segment):
    toas, noise = segment.toas, segment.instrument
    variance = toas.error_us**2
    for selector, equad in noise.equad_us:
        variance = variance + selector.mask(toas) * equad**2
    for selector, efac in noise.efac:
        variance = variance * np.where(selector.mask(toas), efac**2, 1)
    for selector, tneq in noise.tneq_us:
        variance = variance + selector.mask(toas) * tneq**2
    together = np.abs(toas.mjd[:, None] - toas.mjd) < 10 / 86400
    covariance = np.diag(variance)
    for selector, ecorr in noise.ecorr_us:
        covariance += together * np.outer(selector.mask(toas), selector.mask(toas)) * ecorr**2
    if noise.jitter_us:
        covariance += together * noise.jitter_us**2 / toas.flag_numbers("-tobs")
    return covariance / 1e12


def own_columns(segment):
    """Return a segment's offset, jumps, FD terms and DMX windows."""
    toas, noise = segment.toas, segment.instrument
    windows = [(day, day) for day in np.unique(toas.mjd)] if noise.dm_each_epoch else noise.dmx_mjd
    columns = [np.ones(len(toas)), *(jump.mask(toas) for jump in noise.jumps)]
    columns += [where.mask(toas) * np.log(toas.frequency_mhz / 1e3) ** n for where, n in noise.fd]
    columns += [((a <= toas.mjd) & (toas.mjd <= b)) / toas.frequency_mhz**2 for a, b in windows]
    return np.array(columns).T


def sigma_mp(binary, campaign, until_mjd=np.inf, floors=None):
    """Return σ(mp). Floors are the priors of an extra Ṗb and ẋ, which are added as noise."""
    segments, model = campaign.segments, campaign.model
    mjd = np.concatenate([each.toas.mjd for each in segments])
    frequency = np.concatenate([each.toas.frequency_mhz for each in segments])
    time = Time(mjd + 69.184 / 86400, format="mjd", scale="tt")
    earth = get_body_barycentric("earth", time, "builtin").xyz.to_value("lsec")
    sky = SkyCoord(*campaign.sky_deg, unit="deg")
    towards, east, north = (
        direction.cartesian.xyz.value @ earth
        for direction in (
            sky,
            SkyCoord(sky.ra.deg + 90, 0, unit="deg"),
            sky.directional_offset_by(0 * sky.ra, 90 * sky.ra.unit),
        )
    )
    t = (time.mjd - campaign.start_mjd) * 86400 + towards
    span, years = np.ptp(t), t / YEAR_S

    covariance = block_diag(*map(white_covariance, segments))
    for process in model.processes:
        scale = (1400 / frequency) ** process.chromatic_index
        scale = scale * np.concatenate([process.selector.mask(each.toas) for each in segments])
        for f in np.arange(1, process.modes + 1) / span:
            power = 100**process.log10_amplitude / (12 * np.pi**2) * YEAR_S**3
            power *= (f * YEAR_S) ** -process.gamma / span
            covariance += power * np.outer(scale, scale) * np.cos(2 * np.pi * f * (t[:, None] - t))

    optional = {
        **{"RAJ": east, "DECJ": north, "PMRA": east * years, "PMDEC": north * years},
        **{"PX": east**2 + north**2, "F2": years**3},
        **{"DM": frequency**-2.0, "DM1": years / frequency**2},
    }
    values = parameters(binary)
    orbit = [delay_s(t, *(values + 1j * STEP * step)).imag / STEP for step in np.eye(7)]
    t0, pb = values[:2]
    extra = {"pbdot": orbit[0] * (t - t0) ** 2 / (2 * pb), "xdot": orbit[2] * t}
    for name, width in (floors or {}).items():
        covariance += width**2 * np.outer(extra[name], extra[name])
    others = [years, years**2, *(optional[name] for name in model.fitted)]
    nuisance = np.column_stack([block_diag(*map(own_columns, segments)), *others])

    used = mjd <= until_mjd
    root = np.linalg.cholesky(covariance[np.ix_(used, used)])
    nuisance = solve_triangular(root, nuisance[used], lower=True)
    size = np.linalg.norm(nuisance, axis=0)
    basis = orth(nuisance[:, size > 0] / size[size > 0], rcond=1e-10)
    # With mp held still, M2 moves MTOT too. So mp's own column comes last.
    columns = np.column_stack([*orbit[:5], orbit[5] + orbit[6], orbit[5]])
    columns = solve_triangular(root, columns[used], lower=True)
    return 1 / abs(np.linalg.qr(np.column_stack([basis, columns]), "r")[-1, -1])
