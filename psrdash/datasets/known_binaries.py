"""The known binaries in summary: as shipped, or from the user's ATNF catalogue."""

import functools
import json
from dataclasses import asdict
from importlib import resources

import numpy as np

from psrdash.datasets.known import known_pulsars
from psrdash.errors import InputError
from psrdash.population.results.found import KnownBinaries
from psrdash.pulsars.atnf import AtnfCatalogue
from psrdash.pulsars.record import Pulsar
from psrdash.pulsars.weighing import has_mass

SUMMARY_FILE = "known_binaries.json"
# The model holds no companion below 0.1 M☉, which gives this mass function beside 1.4 M☉ at 60°.
LEAST_MASS_FUNCTION = 2.9e-4
LONGEST_PB_DAYS, LARGEST_ECC = 1000.0, 0.91
_FEWEST = 10
_OTHER_COMPANIONS = ("PSR-UL", "PSR-MS")  # whose tides and winds the model knows nothing of


@functools.lru_cache(maxsize=4)
def known_binaries(atnf: AtnfCatalogue | None = None) -> KnownBinaries:
    """Return the summary of a catalogue's radio binaries, or else the shipped one."""
    if atnf is None:
        stored = json.loads((resources.files("psrdash") / "data" / SUMMARY_FILE).read_bytes())
        statistics, counts = (
            {name: np.array(values) for name, values in stored[part].items()}
            for part in ("statistics", "counts")
        )
        return KnownBinaries(stored["version"], stored["size"], statistics, counts)
    listed = (each for each in known_pulsars(atnf).values() if each.atnf and not each.radio_quiet)
    pulsars = [each.pulsar for each in listed if _is_modelled(each.pulsar)]
    if len(pulsars) < _FEWEST:
        raise InputError(
            f"The {atnf.title} has only {len(pulsars)} binaries within the model's ranges, too few "
            "to compare a fit with. Use a whole catalogue."
        )
    columns = np.array([(p.ecc, p.pb_days, p.ps_s, has_mass(p)) for p in pulsars]).T
    return KnownBinaries.of(atnf.version, *columns)


def summary_json(atnf: AtnfCatalogue) -> str:
    """Return the content of `SUMMARY_FILE` for a catalogue."""
    stamp = {"format": "psrdash known binaries", "format_version": 1, "credit": atnf.credit}
    return json.dumps(stamp | asdict(known_binaries(atnf)), default=np.ndarray.tolist) + "\n"


def _is_modelled(pulsar: Pulsar) -> bool:
    return (
        pulsar.system_type not in _OTHER_COMPANIONS
        and pulsar.mass_function > LEAST_MASS_FUNCTION
        and pulsar.pb_days < LONGEST_PB_DAYS
        and pulsar.ecc < LARGEST_ECC
    )
