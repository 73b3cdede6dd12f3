"""Where the real pulsars lie among a catalog's systems."""

from collections.abc import Mapping
from functools import cache

import numpy as np

from psrdash.storage.posteriors import real_posteriors
from psrdash.storage.pulsars import real_pulsars


@cache
def observed_positions() -> Mapping[str, np.ndarray]:
    """Return the names and each axis's field: posterior medians, or else the reported masses."""
    pulsars, posteriors = real_pulsars(), real_posteriors("pk")

    def median(name: str, field: str) -> float:
        if name in posteriors:
            return float(posteriors[name].percentiles(field)[1])
        reported = getattr(pulsars[name], f"{field}_reported", None)
        return reported.value if reported else np.nan

    inferred = {
        field: np.array([median(name, field) for name in pulsars])
        for field in ("mp", "mc", "incl_deg")
    }
    measured = {
        field: np.array([getattr(pulsar, field) for pulsar in pulsars.values()])
        for field in ("name", "ecc", "pb_days", "ps_s", "mass_function")
    }
    return inferred | measured | {"cos_incl": np.cos(np.radians(inferred["incl_deg"]))}
