"""The columns of a fit that do not depend on the orbit, for a whole campaign in order of time.

Each is scaled so that its coefficient has a unit Gaussian prior. A Fourier mode of a noise process
is scaled by the root of its power. A free parameter gets a prior 10¹⁰ times wider than its error,
which changes nothing, except that the degenerate columns of real files need no special care.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from psrdash.errors import InputError
from psrdash.physics.constants import YEAR_DAYS, YEAR_S
from psrdash.timing.noise.campaign import Segment, TimingCampaign
from psrdash.timing.noise.rotations import find_rotations, fit_windows, innovate
from psrdash.timing.noise.rows import DISPERSIVE, FLAT, NO_WINDOW, Shape, rows_of
from psrdash.timing.noise.sky import solar_wind_shape, to_barycentre_days
from psrdash.timing.schedule import astrometric_terms
from psrdash.values.noise import NoiseModel, PowerLaw

MAX_ENTRIES = 40_000_000  # rows × columns, at 8 bytes each
MAX_COLUMNS = 3000

_FREE = 1e10
_NEGLIGIBLE = 0.03  # a mode with this signal-to-noise ratio changes no error by 0.05%
_FEWEST_MODES, _MOST_ADDED_MODES = 5, 60
_HIGHEST_DERIVATIVE = 19


@dataclass(frozen=True, eq=False)
class Design:
    """A campaign's rows, from which the DMX windows have been fitted out.

    Attributes:
        barycentric_mjd: of each observation.
        observation, segment, mjd: of each row. `mjd` rises, and is as the TOAs give it.
        response: of each row to a delay of one second, `FLAT` first and then `DISPERSIVE`.
    """

    barycentric_mjd: NDArray
    observation: NDArray
    segment: NDArray
    mjd: NDArray
    response: NDArray
    window: NDArray
    offsets: sparse.csr_array
    telescope: NDArray
    shapes: tuple[Shape, ...]
    model: NoiseModel
    sky_deg: tuple[float, float]

    def whitened(self, delays: NDArray) -> NDArray:
        """Return the rows of delays[observation, column] that are the same at all frequencies."""
        return self._without_windows(self.response[:, :1] * delays[self.observation])

    def innovations(self, delays: NDArray) -> NDArray:
        """Return `whitened` net of everything else that is fitted, using earlier rows only."""
        columns = self.whitened(delays)
        innovate(self._rotations, columns)
        return columns

    def nuisance(self) -> NDArray:
        """Return out[row, column] for everything but the orbit, with unit priors."""
        span_days = max(float(np.ptp(self.barycentric_mjd)), 1.0)
        terms = list(self._free_terms(span_days))
        width = len(terms) + self.offsets.shape[1] + self.telescope.max() + 1
        width += sum(2 * mode_count(each, span_days) for each in self.model.processes)
        if width > MAX_COLUMNS or width * len(self.mjd) > MAX_ENTRIES:
            raise InputError(
                f"The fit has {len(self.mjd):,} equations and {width:,} noise terms and offsets. "
                f"The limits are {MAX_COLUMNS:,} terms, and {MAX_ENTRIES:,} for their product. "
                "Average the TOAs in time, or use fewer Fourier modes and jumps."
            )
        free = np.column_stack(
            [
                *(self._rows(delay[:, None], shape) for delay, shape in terms),
                *(self.response[:, 0] * (self.telescope == k) for k in np.unique(self.telescope)),
                self.offsets.toarray(),
            ]
        )
        size = np.linalg.norm(free, axis=0)
        blocks = [free[:, size > 0] * (_FREE / size[size > 0])]
        for process in self.model.processes:
            delays = _fourier_delays(process, self.barycentric_mjd, span_days)
            modes = self._rows(delays, (process.chromatic_index, process.selector))
            blocks.append(modes[:, np.linalg.norm(modes, axis=0) > _NEGLIGIBLE])
        return self._without_windows(np.ascontiguousarray(np.hstack(blocks)))

    @cached_property
    def _rotations(self) -> NDArray:
        columns = self.nuisance()
        find_rotations(columns)
        return columns

    def _rows(self, delays: NDArray, shape: Shape) -> NDArray:
        return self.response[:, [self.shapes.index(shape)]] * delays[self.observation]

    def _without_windows(self, columns: NDArray) -> NDArray:
        fit_windows(self.window, np.ascontiguousarray(self.response[:, 1]), columns)
        return columns

    def _free_terms(self, span_days: float) -> Iterator[tuple[NDArray, Shape]]:
        mjd, fitted = self.barycentric_mjd, self.model.fitted
        time = (mjd - mjd.min()) / span_days
        for order in range(_HIGHEST_DERIVATIVE + 1):
            if order < 2 or f"F{order}" in fitted:
                yield time ** (order + 1), FLAT
            if f"DM{order or ''}" in fitted:
                yield time**order, DISPERSIVE
        position, motion = {"RAJ", "DECJ"}, {"PMRA", "PMDEC"}
        owners = position, position, motion, motion, {"PX"}
        for names, delay in zip(owners, astrometric_terms(mjd, *self.sky_deg), strict=True):
            if names & fitted:
                yield delay, FLAT
        if "NE_SW" in fitted:
            yield solar_wind_shape(mjd, self.sky_deg), DISPERSIVE


def design_of(campaign: TimingCampaign) -> Design:
    """Return a campaign's design. The last few are kept, with their rotations."""
    return _kept_design(campaign.segments, campaign.model, campaign.sky_deg)


def new_design(
    segments: tuple[Segment, ...], model: NoiseModel, sky_deg: tuple[float, float]
) -> Design:
    """Join the segments' rows in order of time."""
    others = ((each.chromatic_index, each.selector) for each in model.processes)
    shapes = tuple(dict.fromkeys([FLAT, DISPERSIVE, *others]))
    parts = [rows_of(segment, shapes) for segment in segments]
    segment = np.repeat(np.arange(len(parts)), [len(part.observation) for part in parts])

    def joined(name: str) -> NDArray:
        return np.concatenate([getattr(part, name) for part in parts])

    mjd, window = joined("mjd"), joined("window")
    observation = joined("observation") + np.cumsum([0, *(len(p.mjd) for p in parts)])[segment]
    windows_before = np.cumsum([0, *(part.window.max() + 1 for part in parts)])
    window = np.where(window == NO_WINDOW, NO_WINDOW, window + windows_before[segment])
    telescope = np.unique([each.telescope for each in segments], return_inverse=True)[1]
    order = np.argsort(mjd[observation], kind="stable")
    return Design(
        barycentric_mjd=mjd + ~joined("at_barycentre") * to_barycentre_days(mjd, sky_deg),
        observation=observation[order],
        segment=segment[order],
        mjd=mjd[observation[order]],
        response=joined("response")[order],
        window=window[order],
        offsets=sparse.block_diag([part.offsets for part in parts], format="csr")[order],
        telescope=telescope[segment[order]],
        shapes=shapes,
        model=model,
        sky_deg=sky_deg,
    )


_kept_design = lru_cache(maxsize=4)(new_design)


def toa_weights(segment: Segment) -> tuple[NDArray, NDArray]:
    """Return each row's date, and the weight in s⁻² that white noise and DMX leave it."""
    design = new_design((segment,), NoiseModel(), (0.0, 0.0))
    return design.mjd, design.whitened(np.ones((len(design.barycentric_mjd), 1)))[:, 0] ** 2


def mode_count(process: PowerLaw, span_days: float) -> int:
    """Return how many harmonics of a span reach the process's highest frequency, within limits."""
    if process.span_days is None:
        return process.modes
    fewest, most = min(process.modes, _FEWEST_MODES), max(process.modes, _MOST_ADDED_MODES)
    return min(max(round(process.modes * span_days / process.span_days), fewest), most)


def _fourier_delays(process: PowerLaw, mjd: NDArray, span_days: float) -> NDArray:
    """Return out[observation, mode] in seconds: sines and cosines, each times its rms."""
    years = span_days / YEAR_DAYS
    per_year = np.arange(1, mode_count(process, span_days) + 1) / years
    power = per_year**-process.gamma / (12 * np.pi**2 * years)
    rms_s = 10**process.log10_amplitude * YEAR_S * np.sqrt(power)
    angles = 2 * np.pi * np.outer((mjd - mjd.min()) / YEAR_DAYS, per_year)
    return np.hstack([rms_s * np.sin(angles), rms_s * np.cos(angles)])
