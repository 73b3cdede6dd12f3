"""How the two stages of selection depend on the two masses, all else being equal."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import PchipInterpolator
from scipy.stats import qmc

from psrdash.detection.coherence import coherence_factors
from psrdash.physics.constants import DAY_S
from psrdash.physics.kepler import projected_axis_ls
from psrdash.results import Result
from psrdash.timing.catalog import unit_uncertainties
from psrdash.timing.fit import SIGMA_MP
from psrdash.timing.schedule import Schedule, uniform_days
from psrdash.timing.uncertainties import pk_errors, row_of
from psrdash.values.binary import SIMULATED_RANGES, SPIN_PERIOD, Binary
from psrdash.values.method import PUBLISHED, Method
from psrdash.values.survey import PAPER_SURVEY, Survey
from psrdash.values.units import table_of, takes_quantities

# The spin period of the paper's map of coherence, and the TOA error of its table of inputs.
PAPER_PS_S = 0.0409
PAPER_TOA_ERROR_US = 18.0599
PAPER_SYSTEMS = {
    "Eccentricity-dominated": Binary(mc=1.0, pb_days=100.0, ecc=0.3, incl_deg=60.0),
    "Shapiro-dominated": Binary(mc=1.0, pb_days=100.0, ecc=0.05, incl_deg=80.0),
}

_ORBITS = 512
_CURVE_POINTS = 20
_FINE_CELLS, _COARSE_CELLS = (38, 46), (19, 23)  # of 0.05 and 0.1 M☉, over the simulated masses


@dataclass(frozen=True, eq=False)
class MassMap(Result):
    """Values in equal cells over the simulated masses, indexed [mp, mc]."""

    values: NDArray

    def edges(self, mass: str) -> NDArray:
        """Return the cells' edges along "mp" or "mc"."""
        return np.linspace(*SIMULATED_RANGES[mass], self.values.shape[mass == "mc"] + 1)

    def centres(self, mass: str) -> NDArray:
        """Return the cells' centres along "mp" or "mc"."""
        edges = self.edges(mass)
        return (edges[1:] + edges[:-1]) / 2

    def along(self, mass: str) -> NDArray:
        """Return the values against "mp" or "mc", averaged over the other."""
        return self.values.mean(axis=int(mass == "mp"))

    def to_table(self) -> Any:
        """Return a row for each cell, as an astropy table."""
        mp, mc = _cell_masses(*self.values.shape)
        return table_of({"mp": mp.ravel(), "mc": mc.ravel(), "value": self.values.ravel()})


@dataclass(frozen=True, eq=False)
class ErrorTrends(Result):
    """What timing gives of one orbit as the pulsar's mass runs over `mp`.

    Attributes:
        pk: each PK parameter's fractional error, when all five are fitted freely (DD).
        sigma_mp: like the next three, in M☉ or M☉² from a fit that assumes relativity (DDGR).
        precision: σ(mp)/mp over both masses.
    """

    binary: Binary
    mp: NDArray
    pk: dict[str, NDArray]
    sigma_mp: NDArray
    sigma_mc: NDArray
    sigma_mtot: NDArray
    cov_mtot_mc: NDArray
    precision: MassMap

    def to_table(self) -> Any:
        """Return the errors by the pulsar's mass, as an astropy table."""
        names = "mp", "sigma_mp", "sigma_mc", "sigma_mtot", "cov_mtot_mc"
        pk = {f"{name}_precision": each for name, each in self.pk.items()}
        return table_of({name: getattr(self, name) for name in names} | pk)


def coherence_over_masses(
    ps_s: float = PAPER_PS_S, survey: Survey = PAPER_SURVEY, method: Method | str = PUBLISHED
) -> MassMap:
    """Return the coherence of the survey's search, averaged over the paper's simulated orbits."""
    method = Method.named(method)
    # The masses, the spin and the harmonic enter only through the size of a one-day orbit in
    # turns of the pulse, so its few nearest powers of two serve the whole plane.
    size_ls = projected_axis_ls(*_cell_masses(*_FINE_CELLS), 1.0, DAY_S)
    log2_turns = np.log2(survey.harmonic * size_ls / SPIN_PERIOD.check(ps_s))
    nodes = range(math.floor(log2_turns.min()), math.ceil(log2_turns.max()) + 1)
    means = [
        _mean_coherence(2.0**node, survey.t_int_s, survey.search_order, method) for node in nodes
    ]
    return MassMap(PchipInterpolator(nodes, means)(log2_turns))


@takes_quantities
def errors_over_masses(
    binary: Binary,
    sigma_toa_us: float = PAPER_TOA_ERROR_US,
    survey: Survey = PAPER_SURVEY,
    method: Method | str = PUBLISHED,
) -> ErrorTrends:
    """Return the errors of a binary's PK parameters and masses, against its masses."""
    sigma_toa_s = 1e-6 * sigma_toa_us
    cos_i = np.cos(np.radians(binary.incl_deg))
    orbit = cos_i, binary.ecc, binary.pb_days, binary.omega_deg, binary.phase

    def uncertainties(mp: NDArray, mc: NDArray | float) -> NDArray:
        both = unit_uncertainties(mp, mc, *orbit, epochs=survey.epochs, years=survey.years)
        return (both[row_of(method)] * sigma_toa_s ** np.array([1, 1, 1, 2])).T

    mp = np.linspace(*SIMULATED_RANGES["mp"], _CURVE_POINTS)
    schedule = Schedule(uniform_days(survey.epochs, survey.years), sigma_toa_s)
    fits = [pk_errors(replace(binary, mp=each), schedule) for each in mp]
    with np.errstate(divide="ignore"):  # a parameter that is zero has no fractional error
        pk = {name: 1 / np.array([fit[name].significance for fit in fits]) for name in fits[0]}
    cell_mp, cell_mc = _cell_masses(*_COARSE_CELLS)
    precision = uncertainties(cell_mp, cell_mc)[SIGMA_MP].reshape(cell_mp.shape) / cell_mp
    sigma_mp, sigma_mc, sigma_mtot, covariance = uncertainties(mp, binary.mc)
    return ErrorTrends(
        binary, mp, pk, sigma_mp, sigma_mc, sigma_mtot, covariance, MassMap(precision)
    )


def _cell_masses(*shape: int) -> tuple[NDArray, NDArray]:
    cells = MassMap(np.empty(shape))
    mp, mc = np.meshgrid(cells.centres("mp"), cells.centres("mc"), indexing="ij")
    return mp, mc


@lru_cache(maxsize=1024)
def _mean_coherence(turns: float, t_int_s: float, order: int, method: Method) -> float:
    """Return γ over orbits that fill the paper's ranges, for one size of a one-day orbit."""
    period, ecc, cos_i, turn = qmc.Sobol(4, scramble=False).random(_ORBITS).T + 0.5 / _ORBITS
    shortest, longest = SIMULATED_RANGES["pb_days"]
    pb_days = shortest * (longest / shortest) ** period
    a1_ls = turns * pb_days ** (2 / 3) * np.sqrt(1 - cos_i**2)
    elements = a1_ls, pb_days, SIMULATED_RANGES["ecc"][1] * ecc, 360 * turn, 1.0
    search = Survey(t_int_s=t_int_s, harmonic=1)
    return float(coherence_factors(*elements, search, orders=[order], methods=[method]).mean())
