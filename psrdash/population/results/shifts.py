"""How far the correction for selection moves each quantity.

What is compared is the population's mean (of the logarithm, for a period) or, for the two-peaked
eccentricity, the share below 0.01. A single hyperparameter would miss the mixture and the cut-offs.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from psrdash.population.fit import Fit
from psrdash.population.model.mixtures import AXES, Floats, Mixture
from psrdash.text.numbers import listed, two_figures

NEARLY_CIRCULAR = 0.01
_DRAWS = 4000


@dataclass(frozen=True)
class Shift:
    """How far the correction moves a quantity, in units of the corrected fit's error."""

    quantity: str
    sigmas: float
    sentence: str


def shifts(corrected: Fit, uncorrected: Fit) -> list[Shift]:
    """Return how far allowing for selection moves each quantity that both fits have."""
    after, before = corrected.population(_DRAWS), uncorrected.population(_DRAWS)
    return [_shift(name, after[name], before[name]) for name in after if name in before]


def headline(moves: Sequence[Shift]) -> str:
    """Return one sentence that sorts the quantities by whether they move by more than 1σ."""
    small: list[str] = []
    large: list[str] = []
    for shift in moves:
        words = f"{AXES[shift.quantity].label.lower()} ({abs(shift.sigmas):.1f}σ)"
        (small if _is_slight(shift.sigmas) else large).append(words)
    clauses = [f"hardly changes the {listed(small)}"] if small else []
    clauses += [f"shifts the {listed(large)}"] if large else []
    return f"Correcting for selection {', but '.join(clauses)}."


def _is_slight(sigmas: float) -> bool:
    """Return whether a shift is below 1σ as it is printed."""
    return round(abs(sigmas), 1) < 1


def _shift(quantity: str, after: Mixture, before: Mixture) -> Shift:
    low, new, high = np.percentile(_statistic(quantity, after), [16, 50, 84])
    old = float(np.median(_statistic(quantity, before)))
    sigmas = float((new - old) / max((high - low) / 2, 1e-9))
    subject, written = _WORDS[quantity]
    verb = "raises" if sigmas > 0 else "lowers"
    verb = "barely moves" if _is_slight(sigmas) else verb
    change = f"from {written(old)} to {written(new)} ({abs(sigmas):.1f}σ)"
    return Shift(quantity, sigmas, f"The correction {verb} {subject}, {change}.")


def _statistic(quantity: str, mixture: Mixture) -> Floats:
    return mixture.cumulative([NEARLY_CIRCULAR])[:, 0] if quantity == "ecc" else mixture.average()


_WORDS = {
    "mp": ("the mean pulsar mass", lambda mass: f"{mass:.2f} M☉"),
    "mc": ("the mean companion mass", lambda mass: f"{mass:.2f} M☉"),
    "ecc": ("the share of nearly circular orbits", lambda share: f"{share:.0%}"),
    "log10_pb": ("the typical orbital period", lambda x: f"{two_figures(10**x)} days"),
    "log10_ps": ("the typical spin period", lambda x: f"{two_figures(1e3 * 10**x)} ms"),
}
