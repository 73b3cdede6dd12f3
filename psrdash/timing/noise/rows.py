"""A segment's TOAs, whitened and compressed to a few rows for each observation.

Within one observation, a delay that changes with time can only follow a few shapes across the
band: flat, ν⁻², and that of any other noise process. So its sub-bands are projected onto an
orthonormal basis of those shapes, flat first. ECORR then only scales the first row, by
(1 + ECORR² Σσ⁻²)^(−1/2). What is projected away still bears on FD terms and on jumps within the
band, and is kept as a few more rows. Nothing is lost.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from psrdash.errors import InputError
from psrdash.timing.noise.campaign import BARYCENTRE, Segment
from psrdash.values.noise import (
    DELAY_PER_DM_S,
    EVERY_TOA,
    REFERENCE_MHZ,
    Selector,
    in_quadrature,
    scaled_errors,
)
from psrdash.values.toas import TIM_JUMP_FLAG, Toas

Shape = tuple[float, Selector]  # a chromatic index, and the TOAs that have the delay
FLAT: Shape = (0.0, EVERY_TOA)
DISPERSIVE: Shape = (2.0, EVERY_TOA)
NO_WINDOW = -1
MAX_OFFSETS = 2000
MAX_OFFSETS_OF_A_TOA = 30

_USUAL_DURATION_S = 1800.0
_DISTINCT = 1e-7  # a shape with less than this part of its own adds no row
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Rows:
    """Equations with independent noise of unit variance.

    Attributes:
        mjd, at_barycentre: of each observation.
        observation: the one that each row belongs to.
        response: of each row, to a delay of one second in each shape.
        offsets: of each row, to each jump and FD term.
        window: the DMX window of each row.
    """

    mjd: NDArray
    at_barycentre: NDArray
    observation: NDArray
    response: NDArray
    offsets: sparse.csr_array
    window: NDArray


@lru_cache(maxsize=4)
def rows_of(segment: Segment, shapes: tuple[Shape, ...]) -> Rows:
    """Return a segment's rows, for shapes that begin with `FLAT` and `DISPERSIVE`."""
    toas = segment.toas
    observation, shared_s = observations(segment)
    firsts = np.unique(observation, return_index=True)[1]
    # Every TOA is a measurement, and so is the DM that comes with a wideband one.
    with_dm, dm_errors_s = _dm_measurements(segment)
    weights = 1 / np.append(segment.instrument.errors_us(toas) / 1e6, dm_errors_s)
    group = np.append(observation, observation[with_dm])
    profiles = weights * np.array(
        [np.append(_profile(s, toas), np.full(len(with_dm), s == DISPERSIVE)) for s in shapes]
    )
    offsets = _offsets(segment, with_dm, weights)

    basis, of_row = _orthonormal_basis(profiles, group)
    response = basis @ profiles.T
    scale = np.ones(len(of_row))
    scale[: len(firsts)] = 1 / np.hypot(1, shared_s[firsts] * response[: len(firsts), 0])
    projected = _projected(offsets, basis, scale)
    extra = projected.shape[0] - len(of_row)

    mjd = toas.mjd[firsts]
    return Rows(
        mjd=mjd,
        at_barycentre=np.array([toas.site[k] in {BARYCENTRE, "bat"} for k in firsts.tolist()]),
        observation=np.append(of_row, np.full(extra, mjd.argmin())),
        response=np.vstack([scale[:, None] * response, np.zeros((extra, len(shapes)))]),
        offsets=projected,
        window=np.append(dmx_windows(segment, mjd)[of_row], np.full(extra, NO_WINDOW)),
    )


def observations(segment: Segment) -> tuple[NDArray, NDArray]:
    """Return the observation that each TOA is of, and the noise in seconds that it shares."""
    toas, instrument = segment.toas, segment.instrument
    shared_us, backend = in_quadrature(instrument.ecorr_us, toas), np.zeros(len(toas), int)
    for number, (selector, _) in enumerate(instrument.ecorr_us, start=1):
        backend[selector.mask(toas)] = number
    if instrument.jitter_us:
        duration_s = np.nan_to_num(toas.duration_s, nan=_USUAL_DURATION_S)
        shared_us = np.hypot(shared_us, instrument.jitter_us / np.sqrt(duration_s))
    return toas.observation_number(backend), shared_us / 1e6


def jumps_of(segment: Segment) -> tuple[Selector, ...]:
    """Return the jumps of a segment's model, and those of its tim file."""
    in_file = (Selector(TIM_JUMP_FLAG, number) for number in segment.toas.flagged(TIM_JUMP_FLAG))
    jumps = (*segment.instrument.jumps, *in_file)
    if len(jumps) > MAX_OFFSETS:
        raise InputError(f"There are {len(jumps):,} jumps, and the limit is {MAX_OFFSETS:,}.")
    return jumps


def dmx_windows(segment: Segment, mjd: NDArray) -> NDArray:
    """Return the number of the DMX window that each observation lies in."""
    if segment.instrument.dm_each_epoch:
        return np.arange(len(mjd))
    if not segment.instrument.dmx_mjd:
        return np.full(len(mjd), NO_WINDOW)
    first, last = np.array(sorted(segment.instrument.dmx_mjd)).T
    latest = np.searchsorted(first, mjd, side="right") - 1
    return np.where((latest >= 0) & (mjd <= last[latest]), latest, NO_WINDOW)


def _profile(shape: Shape, toas: Toas) -> NDArray:
    chromatic_index, selector = shape
    ratio = REFERENCE_MHZ / toas.frequency_mhz
    unless_infinite = np.full(len(toas), float(chromatic_index == 0))
    return selector.mask(toas) * np.power(ratio, chromatic_index, unless_infinite, where=ratio > 0)


def _dm_measurements(segment: Segment) -> tuple[NDArray, NDArray]:
    """Return the TOAs that come with a DM, and its error as a delay at 1400 MHz."""
    toas, instrument = segment.toas, segment.instrument
    if not instrument.wideband:
        return np.empty(0, int), np.empty(0)
    stated = toas.flag_numbers("-pp_dme")
    errors = scaled_errors(stated, instrument.dm_efac, instrument.dm_equad, toas)
    places = np.flatnonzero(np.isfinite(errors))
    return places, errors[places] * DELAY_PER_DM_S


def _offsets(segment: Segment, with_dm: NDArray, weights: NDArray) -> sparse.csc_array:
    """Return the whitened columns that do not change with time."""
    toas, instrument = segment.toas, segment.instrument
    jumps = jumps_of(segment)
    selectors = (*jumps, *instrument.dm_jumps, *(selector for selector, _ in instrument.fd))
    if np.max(sum(each.mask(toas).astype(int) for each in selectors)) > MAX_OFFSETS_OF_A_TOA:
        raise InputError(
            f"One TOA has more than the limit of {MAX_OFFSETS_OF_A_TOA} jumps and FD terms."
        )
    places = [np.flatnonzero(jump.mask(toas)) for jump in jumps]
    places += [len(toas) + np.flatnonzero(jump.mask(toas)[with_dm]) for jump in instrument.dm_jumps]
    values = [weights[each] for each in places]
    for selector, order in instrument.fd:
        places.append(np.flatnonzero(selector.mask(toas) & np.isfinite(toas.frequency_mhz)))
        values.append(weights[places[-1]] * np.log(toas.frequency_mhz[places[-1]] / 1e3) ** order)
    starts = np.cumsum([0, *map(len, places)])
    entries = np.concatenate([np.empty(0), *values]), np.concatenate([starts[:0], *places]), starts
    return sparse.csc_array(entries, shape=(len(weights), len(places)))


def _orthonormal_basis(profiles: NDArray, group: NDArray) -> tuple[sparse.csr_array, NDArray]:
    """Return Gram–Schmidt vectors of every group at once, one to a row, and each row's group."""
    vectors: list[NDArray] = []
    rows, groups, count = [], [], 0
    for profile in profiles:
        own = profile.copy()
        for earlier in 2 * vectors:  # a second pass removes what rounding left
            own -= earlier * np.bincount(group, earlier * own)[group]
        length = np.sqrt(np.bincount(group, own**2))
        distinct = length > _DISTINCT * np.sqrt(np.bincount(group, profile**2))
        vectors.append(own / np.where(distinct, length, np.inf)[group])
        rows.append(np.where(distinct, count + np.cumsum(distinct) - 1, -1)[group])
        groups.append(np.flatnonzero(distinct))
        count += len(groups[-1])
    used = np.array(rows) >= 0
    entries = np.array(vectors)[used], (np.array(rows)[used], np.nonzero(used)[1])
    return sparse.csr_array(entries, shape=(count, len(group))), np.concatenate(groups)


def _projected(
    offsets: sparse.csc_array, basis: sparse.csr_array, scale: NDArray
) -> sparse.csr_array:
    """Return the offsets in the basis's scaled rows, and below those their `_remainder`."""
    if not offsets.shape[1]:  # as for any planned segment, which this makes twice as quick
        return sparse.csr_array((len(scale), 0))
    projected = basis @ offsets
    rest = sparse.csr_array(_remainder(offsets, projected))
    return sparse.vstack([sparse.diags_array(scale) @ projected, rest])


def _remainder(offsets: sparse.csc_array, projected: sparse.csr_array) -> NDArray:
    """Return rows that hold what the projection loses about the offsets."""
    whole = (offsets.T @ offsets).toarray()
    size = np.sqrt(np.diag(whole))
    size[size == 0] = 1.0
    lost = (whole - (projected.T @ projected).toarray()) / np.outer(size, size)
    values, vectors = np.linalg.eigh(lost)
    real = values > _ROUNDING
    return np.sqrt(values[real])[:, None] * vectors.T[real] * size
