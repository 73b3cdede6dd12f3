"""The division of a budget, against trying every division."""

import itertools

import numpy as np
import pytest

from psrdash.forecast.targets.knapsack import NOTHING, best_choices, best_gains

COSTS = np.array([2, 3, 7, 12])


def every_division(gains):
    """Return the cost and the gain of each way to give each target an option or nothing."""
    choices = np.array(list(itertools.product(range(len(COSTS) + 1), repeat=len(gains))))
    padded = np.column_stack([np.zeros(len(gains)), gains])
    return np.append(0, COSTS)[choices].sum(1), padded[np.arange(len(gains)), choices].sum(1)


@pytest.mark.parametrize("seed", range(12))
def test_no_division_gains_more_or_gains_as_much_for_less(seed):
    rng = np.random.default_rng(seed)
    gains = rng.random((1 + seed % 6, len(COSTS))).round(1)  # with ties, dips and zeros
    gains = np.sort(gains) ** 3 if seed % 2 else gains * (rng.random(gains.shape) < 0.7)
    cost, gain = every_division(gains)
    curve = best_gains(gains, COSTS, 80)
    for budget in range(81):
        most = gain[cost <= budget].max()
        chosen = best_choices(gains, COSTS, budget)
        taken = np.flatnonzero(chosen != NOTHING)
        assert curve[budget] == pytest.approx(most)
        assert gains[taken, chosen[taken]].sum() == pytest.approx(most)
        assert COSTS[chosen[taken]].sum() == cost[gain > most - 1e-9].min()


def test_a_threshold_beats_the_best_first_hour():
    gains = np.array([[0.2, 0.2, 0.2, 0.2], [0.0, 0.0, 0.0, 0.9]])
    assert best_choices(gains, COSTS, 12).tolist() == [NOTHING, 3]
    assert best_choices(gains, COSTS, 11).tolist() == [0, NOTHING]


def test_no_targets_gain_nothing():
    none = np.empty((0, len(COSTS)))
    assert not best_gains(none, COSTS, 9).any()
    assert not len(best_choices(none, COSTS, 9))
