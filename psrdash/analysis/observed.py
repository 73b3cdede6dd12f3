"""The real pulsars' masses against their orbits and spins, beside what selection expects."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import stats

from psrdash.datasets.posteriors import real_posteriors
from psrdash.datasets.pulsars import real_pulsars
from psrdash.masses.posterior import MassPosterior
from psrdash.pulsars.summary import Summary
from psrdash.selection.axes import AXES, BinnedAxis
from psrdash.selection.marginals import Selection

_BINS = 12  # about four real pulsars to a bin


@dataclass(frozen=True, eq=False)
class ObservedTrend:
    """One property of the weighed pulsars.

    Attributes:
        rank: Spearman's correlation of the `values` with the pulsars' masses, with its `p_value`.
        shares: the share in each bin of the "real", "simulated", "detected" and "selected".
    """

    axis: BinnedAxis
    posteriors: dict[str, MassPosterior]
    summaries: list[Summary]
    values: np.ndarray
    rank: float
    p_value: float
    shares: dict[str, np.ndarray]


def observed_trends(
    selection: Selection, prior: str = "pk", log_ecc: bool = True
) -> list[ObservedTrend]:
    """Return the trend with orbital period, eccentricity, inclination and spin period."""
    posteriors = dict(real_posteriors(prior))
    summaries = [Summary.of(real_pulsars()[name], each) for name, each in posteriors.items()]
    masses, trends = [each.estimates["mp"].value for each in summaries], []
    for name in ("log10_pb", "log10_ecc" if log_ecc else "ecc", "cos_incl", "log10_ps"):
        axis = replace(AXES[name], bins=_BINS)
        if name == "cos_incl":
            values = np.cos(np.radians([each.estimates["incl_deg"].value for each in summaries]))
        else:
            values = np.array([getattr(each.pulsar, axis.field) for each in summaries])
        rank, p_value = stats.spearmanr(values, masses)
        shares = _shares(axis, values, selection)
        trends.append(ObservedTrend(axis, posteriors, summaries, values, rank, p_value, shares))
    return trends


def _shares(axis: BinnedAxis, values: np.ndarray, selection: Selection) -> dict[str, np.ndarray]:
    # The paper draws e evenly, and every other property evenly along its axis.
    drawn = np.diff(axis.physical(axis.edges) if axis.field == "ecc" else axis.edges)
    fractions = selection.fractions(axis)
    weights = {
        "real": np.bincount(axis.bin_of(axis.variable(values)), minlength=axis.bins),
        "simulated": drawn,
        "detected": drawn * np.nan_to_num(fractions.detected.value),
        "selected": drawn * np.nan_to_num(fractions.selected.value),
    }
    return {name: each / each.sum() for name, each in weights.items()}
