"""Do the 90% intervals hold the truth 90% of the time? Takes about 25 minutes of one core.

Each mock draws its hyperparameters from the prior below, sends binaries through both stages of
the selection until 46 are weighed, scatters their masses by the forecast covariance, and is fitted
under that same prior. With `--method realistic`, every binary draws its own flux and duty cycle.
With that or another `--model`, only the right fit is tried. A run that is stopped goes on from
the mocks in its folder.
"""

import argparse
import json
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measure import report
from psrdash.datasets.catalog import load_catalog
from psrdash.io.files import write_bytes
from psrdash.population.fit import Fit, fit_population
from psrdash.population.mock import mock_universe
from psrdash.population.model.library import HYPERPARAMETERS, MODELS, USUAL_MODEL
from psrdash.population.model.mixtures import AXES
from psrdash.population.model.prior import Prior
from psrdash.population.settings import FitSettings

# The paper's prior, except for periods at which a survey would weigh next to nothing, and with a
# circular peak that is narrow, as the real one is.
BOUNDS = {
    "sigma_e0": (0.001, 0.01),
    "mu_log10_pb": (-0.5, 2.0),
    "sigma_log10_pb": (0.4, 1.5),
    "mu_log10_ps": (-2.5, 0.0),
    "sigma_log10_ps": (0.3, 1.3),
}
# A family's periods have the same bounds.
BOUNDS |= {
    own: BOUNDS[stem] for own in HYPERPARAMETERS if (stem := own.rpartition("_")[0]) in BOUNDS
}
FITS = {
    "realistic": FitSettings("realistic", bounds=BOUNDS),
    "refined": FitSettings("refined", bounds=BOUNDS),
    "published": FitSettings("published", bounds=BOUNDS),
    "without selection": FitSettings(selection=False, bounds=BOUNDS),
}
# By the method that observes the mocks: how many there are, and their fits, the right one first.
MOCKS = {"refined": 60, "realistic": 40}
TRIED = {"refined": ("refined", "published", "without selection"), "realistic": ("realistic",)}
_SINGLED_OUT = ("f_e0", "f_circ", "mu_log10_")
TARGET = (0.85, 0.95)

Outcome = dict[str, Any]


def fits_tried(method: str, model: str) -> dict[str, FitSettings]:
    """Return the settings of each fit to a mock, the right one first."""
    labels = TRIED[method] if model == USUAL_MODEL else [method]
    return {label: replace(FITS[label], model=model, bounds=BOUNDS) for label in labels}


def fit_one_mock(number: int, method: str, model: str) -> dict[str, Outcome]:
    """Return where the truth falls in each fit of one mock universe."""
    fits = fits_tried(method, model)
    truth = fits[method].prior.draw(np.random.default_rng([number, 1]))
    sample = mock_universe(number, truth=truth, method=method).sample
    return {
        label: _outcome(fit_population(sample, settings, load_catalog()), truth)
        for label, settings in fits.items()
    }


def _outcome(fit: Fit, truth: dict[str, float]) -> Outcome:
    return {
        "ranks": [float(np.mean(fit.values(name) < truth[name])) for name in fit.prior.names],
        "converged": fit.chain.convergence.converged,
        "table_error": fit.correction.table_error if fit.correction else 0.0,
        "n_eff": fit.correction.n_eff_min if fit.correction else None,
        "steps": fit.chain.convergence.steps,
    }


def _report(label: str, prior: Prior, outcomes: list[Outcome]) -> None:
    ranks = np.array([outcome["ranks"] for outcome in outcomes])
    covered = np.abs(ranks - 0.5) < 0.45
    error = covered.mean(axis=1).std(ddof=1) / np.sqrt(len(covered))
    overall = f"{covered.mean():.1%} ± {error:.1%}"
    if label in MOCKS:
        report(f"{label}: all", overall, "85–95%", TARGET[0] <= covered.mean() <= TARGET[1])
    else:
        report(f"{label}: all", overall)
    for quantity, columns in prior.blocks.items():
        report(f"{label}: {AXES[quantity].label.lower()}", f"{covered[:, columns].mean():.0%}")
    for name in (name for name in prior.names if name.startswith(_SINGLED_OUT)):
        column = prior.names.index(name)
        below = np.mean(ranks[:, column] > 0.95)
        report(f"{label}: {name}", f"{covered[:, column].mean():.0%}; too low in {below:.0%}")
    converged = sum(outcome["converged"] for outcome in outcomes)
    report(f"{label}: fits that converged", f"{converged} of {len(outcomes)}")
    if FITS[label].selection:
        errors = [outcome["table_error"] for outcome in outcomes]
        spread = f"median {np.median(errors):.1%}, largest {max(errors):.1%}"
        report(f"{label}: table against direct sum", spread)


def main() -> None:
    """Fit the mocks that the folder lacks, and print the coverage of them all."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", choices=MOCKS, default="refined")
    with_orbits = [name for name, model in MODELS.items() if model.has_orbits]
    parser.add_argument("--model", choices=with_orbits, default=USUAL_MODEL)
    parser.add_argument("--mocks", type=int)
    parser.add_argument("--folder", type=Path, default=Path(tempfile.gettempdir()) / "coverage")
    arguments = parser.parse_args()
    method, count = arguments.method, arguments.mocks or MOCKS[arguments.method]
    model = arguments.model
    paths = [arguments.folder / f"{model}-{method}-{number}.json" for number in range(count)]
    report("Mocks", f"{len(paths)}, of which {sum(map(Path.exists, paths))} from an earlier run")
    for number, path in enumerate(paths):
        if not path.exists():
            write_bytes(path, json.dumps(fit_one_mock(number, method, model)).encode())
    mocks = [json.loads(path.read_text()) for path in paths]
    for label, settings in fits_tried(method, model).items():
        _report(label, settings.prior, [mock[label] for mock in mocks])


if __name__ == "__main__":
    main()
