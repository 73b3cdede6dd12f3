"""Share a budget among targets, each of which takes at most one of the same few options.

A chance of a mass rises with hours as a threshold does, slowly and then fast, so giving the next
hour to whoever gains most from it can fail badly. This multiple-choice knapsack problem is solved
exactly instead. The most that the first t targets gain from a budget b is

    best[t, b] = max(best[t − 1, b], max over options k of best[t − 1, b − cost[k]] + gain[t, k]).

The choices are recovered by halving the list, as Hirschberg (1975) does for strings. That takes
twice the time of one pass, and keeps only one row of the table.
"""

import numpy as np
from numpy.typing import NDArray

from psrdash.physics.compiled import kernel

NOTHING = -1  # the choice of a target that gets none of the budget
_ROUNDING = 1e-9  # a gain this small is worth no budget


@kernel
def best_gains(gains: NDArray, costs: NDArray, budget: int) -> NDArray:
    """Return the most that gains[target, option] add up to, for each budget from 0 to `budget`.

    The costs are whole numbers, in rising order.
    """
    best, before = np.zeros(budget + 1), np.zeros(budget + 1)
    for own in gains:
        before[:] = best
        cheaper = 0.0
        for option, cost in enumerate(costs):
            if own[option] > cheaper and cost <= budget:
                cheaper, shifted = own[option], best[cost:]
                for spent in range(len(shifted)):
                    shifted[spent] = max(shifted[spent], before[spent] + cheaper)
    return best


def best_choices(gains: NDArray, costs: NDArray, budget: int) -> NDArray:
    """Return the option that each target takes, or `NOTHING`, to gain most and spend least."""
    best = best_gains(gains, costs, budget)
    return _choices(gains, costs, _first_best(best))


def _choices(gains: NDArray, costs: NDArray, budget: int) -> NDArray:
    if budget < costs[0] or not len(gains):
        return np.full(len(gains), NOTHING)
    if len(gains) == 1:
        return np.array([_first_best(np.append(0.0, gains[0, costs <= budget])) - 1])
    first, second = np.array_split(gains, 2)
    together = best_gains(first, costs, budget) + best_gains(second, costs, budget)[::-1]
    share = int(together.argmax())
    return np.append(_choices(first, costs, share), _choices(second, costs, budget - share))


def _first_best(values: NDArray) -> int:
    return int(np.argmax(values >= values.max() - _ROUNDING))
