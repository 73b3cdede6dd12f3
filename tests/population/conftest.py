"""Small fits that several test files share."""

from dataclasses import replace

import pytest

from psrdash.datasets.ready_fits import ready_fit
from psrdash.population.fit import repeat_fit


@pytest.fixture(scope="session")
def short_fit():
    """The mass-only fit with selection, stopped before it has converged."""
    ready = ready_fit(model="mass-only")
    return repeat_fit(replace(ready, settings=replace(ready.settings, max_steps=20, seed=3)))
