"""The selection function at any binaries: both stages computed afresh, with no catalog."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from psrdash.detection.coherence import coherence_factors
from psrdash.errors import InputError
from psrdash.physics.constants import DAY_S
from psrdash.physics.kepler import projected_axis_ls
from psrdash.physics.radiometer import search_snr, toa_error_s
from psrdash.progress import Progress, silent
from psrdash.results import Result
from psrdash.selection.axes import Orbits
from psrdash.selection.brightness import Brightness, limiting_flux_ujy, luck, stage_chances
from psrdash.selection.catalog import SEED
from psrdash.selection.packing import Floats
from psrdash.selection.rescale import simulation_key
from psrdash.timing.catalog import unit_mass_errors
from psrdash.values.binary import Binary
from psrdash.values.method import PUBLISHED, Method
from psrdash.values.specs import Number, specs
from psrdash.values.survey import FLUX, PAPER_SURVEY, Survey
from psrdash.values.units import in_unit, table_of

_FIRST_BLOCK, _LARGEST_BLOCK = 2**4, 2**14
_QUICK_BLOCK_S = 0.1  # blocks grow until they take this long, so that progress and Cancel respond


def blocks(start: int, stop: int) -> Iterator[slice]:
    """Yield consecutive slices of rows, each sized to take the caller a fraction of a second.

    A system costs from microseconds to tens of milliseconds, depending on the survey.
    """
    length = _FIRST_BLOCK
    while start < stop:
        rows, began = slice(start, min(start + length, stop)), time.monotonic()
        yield rows
        start = rows.stop
        if time.monotonic() - began < _QUICK_BLOCK_S:
            length = min(2 * length, _LARGEST_BLOCK)


def coherences(
    orbits: Orbits, survey: Survey, orders: Sequence[int], methods: Sequence[Method]
) -> Floats:
    """Return the phase-averaged coherence factors, indexed by method, search order and system."""
    sin_i, pb_days = np.sin(np.radians(orbits["incl_deg"])), orbits["pb_days"]
    a1_ls = projected_axis_ls(orbits["mp"], orbits["mc"], sin_i, pb_days * DAY_S)
    orbit = a1_ls, pb_days, orbits["ecc"], orbits["omega_deg"], orbits["ps_s"]
    return coherence_factors(*orbit, survey, orders=tuple(orders), methods=tuple(methods))


def unit_errors(orbits: Orbits, survey: Survey) -> tuple[Floats, Floats]:
    """Return σ(mp) in M☉ per second of TOA error, with PINT's and with exact derivatives."""
    cos_i = np.abs(np.cos(np.radians(orbits["incl_deg"])))
    orbit = (orbits[name] for name in ("ecc", "pb_days", "omega_deg", "phase"))
    return unit_mass_errors(
        orbits["mp"], orbits["mc"], cos_i, *orbit, epochs=survey.epochs, years=survey.years
    )


@dataclass(frozen=True)
class Evaluation(Result):
    """What a survey makes of each of some binaries.

    Attributes:
        coherence: the phase-averaged γ of the survey's search.
        unit_error: σ(mp) in M☉ per second of TOA error; infinite where timing says nothing.
        flux_ujy: each binary's own flux density, or NaN where it is the survey's.
        seed: under `realistic`, fixes the flux and duty cycle that a binary without a flux of its
            own draws from those within the search's reach. One with a flux has the median width.
    """

    survey: Survey
    method: Method
    orbits: Orbits = field(repr=False)
    coherence: Floats = field(repr=False)
    unit_error: Floats = field(repr=False)
    flux_ujy: Floats = field(repr=False)
    seed: int = 0

    @property
    def snr(self) -> Floats:
        """The signal-to-noise ratio in the search."""
        if self.method.real_world:
            return self._spread.snr(self.survey, self.coherence)
        return search_snr(self.survey, self.coherence) * self._brightness

    @property
    def toa_error_s(self) -> Floats:
        """The error of each of its timing epochs."""
        if self.method.real_world:
            return self._spread.toa_error_s(self.survey, self.orbits["ps_s"])
        return toa_error_s(self.survey, self.orbits["ps_s"]) / self._brightness

    @property
    def sigma_mp(self) -> Floats:
        """The error on the pulsar's mass, in M☉."""
        return self.unit_error * self.toa_error_s

    @property
    def detected(self) -> NDArray[np.bool_]:
        """Whether the search finds it."""
        return self.snr >= self.survey.snr_threshold

    @property
    def measurable(self) -> NDArray[np.bool_]:
        """Whether timing would measure its mass, found or not."""
        return self.sigma_mp < self.survey.mass_precision * self.orbits["mp"]

    @property
    def selected(self) -> NDArray[np.bool_]:
        """Whether it is found and then measured."""
        return self.detected & self.measurable

    @cached_property
    def chances(self) -> tuple[Floats, Floats]:
        """The chances to be found and to be selected: 0 or 1, unless the flux was drawn."""
        if not self.method.real_world:
            return self.detected.astype(float), self.selected.astype(float)
        largest_s = self.survey.mass_precision * self.orbits["mp"] / self.unit_error
        arrays = np.atleast_1d(self.coherence, self.orbits["ps_s"], largest_s)
        spread = np.reshape(stage_chances(self.survey, *arrays), (2, *self.flux_ujy.shape))
        found, selected = np.where(np.isnan(self.flux_ujy), spread, (self.detected, self.selected))
        return found, selected

    @property
    def realistic_columns(self) -> dict[str, Floats]:
        """The brightness that each binary was given and its chances; nothing with one flux."""
        if not self.method.real_world:
            return {}
        drawn = {"flux_ujy": self._spread.flux_ujy(self.survey), "duty": self._spread.duty}
        return drawn | {"chance_detected": self.chances[0], "chance_selected": self.chances[1]}

    def under(self, survey: Survey) -> "Evaluation":
        """Return the verdicts of a survey that differs only in settings that rescale."""
        if simulation_key(survey, self.method) != simulation_key(self.survey, self.method):
            raise InputError("This survey needs a new simulation: evaluate the binaries again.")
        return replace(self, survey=survey)

    def to_table(self) -> Any:
        """Return a row for each binary: its orbit, the flux that was used, and its fate."""
        results = ("coherence", "snr", "sigma_mp", "detected", "measurable", "selected")
        columns = {**self.orbits, "flux_ujy": self.survey.flux_ujy * self._brightness}
        columns |= {name: getattr(self, name) for name in results} | self.realistic_columns
        return table_of({name: np.ravel(values) for name, values in columns.items()})

    @property
    def _brightness(self) -> Floats:
        return np.nan_to_num(self.flux_ujy / self.survey.flux_ujy, nan=1.0)

    @cached_property
    def _spread(self) -> Brightness:
        realism, shape = self.survey.realism, self.flux_ujy.shape
        lucks = (luck(self.seed, stream, self.flux_ujy.size).reshape(shape) for stream in (0, 1))
        drawn, unknown = Brightness.drawn(realism, *lucks), np.isnan(self.flux_ujy)
        own = self.flux_ujy / limiting_flux_ujy(self.survey, realism.duty_median)
        duty = np.where(unknown, drawn.duty, np.float64(realism.duty_median))
        return Brightness(np.where(unknown, drawn.excess, own), duty)


def evaluate_selection(
    binaries: Any,
    survey: Survey = PAPER_SURVEY,
    method: Method | str = PUBLISHED,
    flux_ujy: ArrayLike = np.nan,
    progress: Progress = silent,
    seed: int = 0,
) -> Evaluation:
    """Would a survey find each of these binaries, and then measure its pulsar's mass?

    A binary is found if S/N₀·γ² reaches the survey's threshold, γ being the coherence that its
    orbit leaves, and measured if σ(mp)/mp is below the survey's `mass_precision` (Drummond,
    Chatziioannou & Fonseca).

    Args:
        binaries: a dict, a DataFrame or an astropy table of `mp` and `mc` (M☉), `pb_days`, `ecc`,
            `ps_s`, `incl_deg`, `omega_deg` and `phase` (turns). Quantities are converted.
        survey: the search and the timing; by default, the paper's.
        method: "published", "refined" or "realistic", or a `Method`. Under "realistic" each binary
            draws a brightness; the result's `chances` are over all that it might have drawn.
        flux_ujy: each binary's own flux density, in µJy; NaN stands for the survey's.
        progress: called with the fraction that is done, and a message.
        seed: fixes those draws.

    Returns:
        Arrays of each result, in the shape to which the inputs broadcast.

    Example:
        >>> import astropy.units as u, psrdash
        >>> orbits = dict(mp=1.4, mc=[0.2, 1.3], pb_days=[4800, 7] * u.hour, ecc=[1e-5, 0.2])
        >>> others = dict(ps_s=10 * u.ms, incl_deg=60, omega_deg=45, phase=0.25)
        >>> psrdash.evaluate_selection(orbits | others).selected.tolist()
        [False, True]
    """
    wanted, method = specs(Binary), Method.named(method)
    given = getattr(binaries, "colnames", binaries)  # `in` searches the rows of an astropy table
    if missing := [name for name in wanted if name not in given]:
        raise InputError(f"The binaries lack {', '.join(missing)}. Give an array or a number.")
    arrays = [_checked(binaries[name], spec) for name, spec in wanted.items()]
    fluxes = _checked(flux_ujy, FLUX, allow_nan=True)
    try:
        *arrays, fluxes = np.broadcast_arrays(*arrays, fluxes)
    except ValueError:
        raise InputError("The binaries' arrays must all have the same length.") from None
    orbits = dict(zip(wanted, arrays, strict=True))
    causes = np.empty((2, fluxes.size))
    for rows in blocks(0, fluxes.size):
        block = {name: values.flat[rows] for name, values in orbits.items()}
        causes[0, rows] = coherences(block, survey, [survey.search_order], [method])[0, 0]
        causes[1, rows] = unit_errors(block, survey)[method.exact_derivatives]
        progress(rows.stop / fluxes.size, f"{rows.stop:,} of {fluxes.size:,} binaries")
    coherence, unit_error = causes.reshape(2, *fluxes.shape)
    return Evaluation(survey, method, orbits, coherence, unit_error, fluxes, SEED.check(seed))


def _checked(values: ArrayLike, spec: Number, *, allow_nan: bool = False) -> Floats:
    numbers = in_unit(values, spec.unit, spec.label)
    try:
        # What lies under a table's mask is no value.
        array = np.where(np.ma.getmask(values), np.nan, np.asarray(numbers, dtype=float))
    except (TypeError, ValueError):
        raise InputError(f"{spec.label} must be numbers, {spec.allowed}.") from None
    present = array[~np.isnan(array)] if allow_nan else array
    if present.size:
        spec.check(present.min())
        spec.check(present.max())
    return array
