"""`sensitivity.json`: how the shifts of the precomputed fits depend on brightness and hours."""

import functools
import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

from psrdash.datasets.precomputed import shipped
from psrdash.datasets.ready_fits import ready_fit
from psrdash.errors import StorageError
from psrdash.io.files import read_bytes, write_bytes
from psrdash.population.fit import Fit
from psrdash.population.model.library import USUAL_MODEL
from psrdash.population.results.sensitivity import Sensitivity, Trial
from psrdash.values.limits import MAX_UPLOAD_BYTES

SENSITIVITY_FILE = "sensitivity.json"
_STAMP = {"format": "psrdash sensitivity", "format_version": 1}


def ready_sensitivity(fit: Fit) -> Sensitivity | None:
    """Return the sensitivity of a precomputed fit of the paper's model, and None for any other."""
    method = fit.settings.method
    if fit.settings.model != USUAL_MODEL or fit is not ready_fit(method):
        return None
    return _shipped()[method]


def write_sensitivities(folder: Path, by_method: Mapping[str, Sensitivity]) -> None:
    """Write the file."""
    trials = {method: list(map(asdict, each.trials)) for method, each in by_method.items()}
    write_bytes(folder / SENSITIVITY_FILE, json.dumps(_STAMP | {"trials": trials}).encode())


@functools.cache
def _shipped() -> dict[str, Sensitivity]:
    with shipped(SENSITIVITY_FILE, "fits") as path:
        try:
            stored = json.loads(read_bytes(path, MAX_UPLOAD_BYTES))["trials"]
            return {m: Sensitivity(tuple(Trial(**t) for t in each)) for m, each in stored.items()}
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            raise StorageError(f"{path} is missing or damaged.") from error
