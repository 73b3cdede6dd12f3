"""`sensitivity.json`: how the precomputed fits depend on their survey.

It holds their shifts at other brightnesses and hours, and which of their pulsars the survey could
select. The second needs the largest kernels, for which a first visit should not wait.
"""

import functools
import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from psrdash.datasets.precomputed import shipped
from psrdash.datasets.ready_fits import ready_fit
from psrdash.errors import StorageError
from psrdash.io.files import read_bytes, write_bytes
from psrdash.population.fit import Fit
from psrdash.population.model.library import USUAL_MODEL
from psrdash.population.results.selectable import Selectable
from psrdash.population.results.sensitivity import Sensitivity, Trial
from psrdash.values.limits import MAX_UPLOAD_BYTES

SENSITIVITY_FILE = "sensitivity.json"
_STAMP = {"format": "psrdash sensitivity", "format_version": 1}


class _Stored(NamedTuple):
    by_method: dict[str, Sensitivity]
    by_model: dict[str, Selectable]


def ready_sensitivity(fit: Fit) -> Sensitivity | None:
    """Return the stored sensitivity of a precomputed fit of the paper's model, or else None."""
    method = fit.settings.method
    if fit.settings.model != USUAL_MODEL or method not in _shipped().by_method:
        return None
    return _shipped().by_method[method] if fit is ready_fit(method) else None


def ready_selectable(model: str) -> Selectable | None:
    """Return the stored chances of the pulsars in a model's precomputed fits, if there are any."""
    return _shipped().by_model.get(model)


def write_sensitivities(
    folder: Path, by_method: Mapping[str, Sensitivity], by_model: Mapping[str, Selectable]
) -> None:
    """Write the file."""
    content = {
        "trials": {method: list(map(asdict, each.trials)) for method, each in by_method.items()},
        "selectable": {model: asdict(each) for model, each in by_model.items()},
    }
    write_bytes(folder / SENSITIVITY_FILE, json.dumps(_STAMP | content, default=list).encode())


@functools.cache
def _shipped() -> _Stored:
    with shipped(SENSITIVITY_FILE, "fits") as path:
        if not path.exists():  # as in a folder that the first release made
            return _Stored({}, {})
        try:
            stored = json.loads(read_bytes(path, MAX_UPLOAD_BYTES))
            trials, chances = stored["trials"], stored["selectable"]
            return _Stored(
                {m: Sensitivity(tuple(Trial(**t) for t in each)) for m, each in trials.items()},
                {model: _selectable(**each) for model, each in chances.items()},
            )
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            raise StorageError(f"{path} is damaged.") from error


def _selectable(
    names: list[str], chances: dict[str, list[float]], untested: list[str]
) -> Selectable:
    arrays = {method: np.array(each, float) for method, each in chances.items()}
    return Selectable(tuple(names), arrays, tuple(untested))
