"""The tour's mock universes, each fitted once in a process however many visitors ask for it."""

from psrdash.analysis.fitting import fit_mock
from psrdash.datasets.ready_fits import ready_mock
from psrdash.population.mock import MockFits
from psrdash.progress import Progress, silent
from psrdash.values.specs import Choice

SHIPPED_UNIVERSE = "1"
# Few enough that a whole class waits for three fits at most.
UNIVERSE = Choice(
    "Universe",
    "Each draws other binaries from the same truth, and is fitted anew.",
    {number: number for number in "1234"},
)

_FITTED: dict[str, MockFits] = {}


def fitted_universe(number: str) -> MockFits | None:
    """Return a universe's fits if they need no sampling."""
    return ready_mock() if number == SHIPPED_UNIVERSE else _FITTED.get(number)


def fit_universe(number: str, progress: Progress = silent) -> MockFits:
    """Return a universe's fits, sampling them unless this process has already."""
    seed = int(number) - 1
    return fitted_universe(number) or keep_universe(number, fit_mock(seed, progress=progress))


def keep_universe(number: str, fits: MockFits) -> MockFits:
    """Keep fits, such as a worker's, for whoever asks next."""
    return _FITTED.setdefault(UNIVERSE.check(number), fits)
