"""Mass posteriors under both priors, as NetCDF."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import xarray as xr

from psrdash.io.netcdf import container as netcdf
from psrdash.masses.posterior import CONTOUR_PERCENTS, PERCENTILES, PRIOR, QUANTITIES, MassPosterior
from psrdash.pulsars.summary import thinned

STORED_SAMPLES = 4096
SAMPLED = {
    "mp": {"long_name": "pulsar mass", "units": "solar masses"},
    "mc": {"long_name": "companion mass", "units": "solar masses"},
    "cos_i": {"long_name": "cosine of the inclination", "units": "1"},
}
KIND = netcdf.FileKind("psrdash masses", 1, required=(*SAMPLED, "contour", "quoted"))


def write_posteriors(path: Path, posteriors: list[list[MassPosterior]]) -> None:
    """Write posteriors, given by pulsar and then by prior."""
    variables: dict[str, tuple] = {
        name: (
            ("pulsar", "prior", "sample"),
            [[_rounded(getattr(each, name)) for each in row] for row in posteriors],
            attributes,
        )
        for name, attributes in SAMPLED.items()
    }
    outlines = [
        [[thinned(each.contours[percent]) for percent in CONTOUR_PERCENTS] for each in row]
        for row in posteriors
    ]
    variables["contour"] = (
        ("pulsar", "prior", "percent", "point", "mass"),
        np.array(outlines, dtype=np.float32),
        {"long_name": "outline that encloses so many percent", "units": "solar masses"},
    )
    variables["quoted"] = (
        ("pulsar", "prior", "quantity", "percentile"),
        [[[each.quoted[name] for name in QUANTITIES] for each in row] for row in posteriors],
        {"long_name": "percentiles of the whole posterior", "units": "solar masses or degrees"},
    )
    coordinates = {
        "pulsar": [row[0].name for row in posteriors],
        "prior": [each.prior for each in posteriors[0]],
        "percent": list(CONTOUR_PERCENTS),
        "mass": ["mp", "mc"],
        "quantity": list(QUANTITIES),
        "percentile": list(PERCENTILES),
    }
    title = "Equally weighted samples of masses and inclination, from post-Keplerian parameters"
    priors = "pk: flat in the post-Keplerian parameters; mass: flat in the masses and cos i"
    dataset = xr.Dataset(variables, coordinates, {"title": title, "priors": priors})
    netcdf.write(path, KIND, {"/": dataset})


def read_posteriors(path: Path, prior: str) -> dict[str, MassPosterior]:
    """Return a file's posteriors under one prior, by name."""
    prior = PRIOR.check(prior)
    dataset = netcdf.read(path, KIND, shipped=True)["/"].sel(prior=prior)
    arrays = [dataset[name].values.astype(float) for name in KIND.required]
    for array in arrays:
        array.flags.writeable = False

    def along(dimension: str, *rows: Iterable) -> list[tuple]:
        return list(zip(dataset[dimension].values.tolist(), *rows, strict=True))

    posteriors = {}
    for name, mp, mc, cos_i, outlines, percentiles in along("pulsar", *arrays):
        contours, quoted = dict(along("percent", outlines)), dict(along("quantity", percentiles))
        posteriors[name] = MassPosterior(name, prior, mp, mc, cos_i, contours, quoted)
    return posteriors


def _rounded(samples: np.ndarray) -> np.ndarray:
    """Round to a power of two under a hundredth of the spread, which compresses well."""
    step = 2 ** np.floor(np.log2(samples.std() / 100))
    return (np.round(samples / step) * step).astype(np.float32)
