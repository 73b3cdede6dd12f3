"""How likely a new mass is to be a heavy one.

The mass distribution is that of the shipped pulsars with the same kind of companion: their
reported masses, each spread by its error and a kernel. Selection hardly shifts it, as Drummond,
Chatziioannou & Fonseca find. A target's own measured values then reweight it.
"""

import functools

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from psrdash.datasets.pulsars import real_pulsars
from psrdash.masses.measurement import PULSAR_MASS_RANGE, Estimate

KERNEL_MP = 0.1  # M☉: Silverman's rule gives 0.09 for these masses
MASS_EDGES = np.linspace(*PULSAR_MASS_RANGE, 77)
_EITHER = {"PSR-massive", "unknown"}


def similar_masses(system_type: str) -> list[Estimate]:
    """Return the masses of the double neutron stars, of the others, or of all if in doubt."""
    return [
        each.mp_reported
        for each in real_pulsars().values()
        if each.mp_reported
        if system_type in _EITHER or (each.system_type == "PSR-NS") == (system_type == "PSR-NS")
    ]


def heavy_share(system_type: str, above_mp: float, allowed: NDArray | None = None) -> NDArray:
    """Return the probability of a mass above a limit.

    Args:
        allowed: the likelihood of each bin of `MASS_EDGES`, along the last axis. It is flat if
            nothing is measured.
    """
    whole, heavy = _bin_shares(system_type, 0.0), _bin_shares(system_type, above_mp)
    allowed = np.ones(len(whole)) if allowed is None else allowed
    return allowed @ heavy / np.maximum(allowed @ whole, np.finfo(float).tiny)


@functools.lru_cache(maxsize=32)
def _bin_shares(system_type: str, above_mp: float) -> NDArray:
    value, error = np.array([(each.value, each.error) for each in similar_masses(system_type)]).T
    edges = np.maximum(MASS_EDGES, above_mp)[:, None]
    return -np.diff(ndtr((value - edges) / np.hypot(error, KERNEL_MP)).mean(axis=1))
