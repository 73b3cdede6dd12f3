"""The sampler on targets whose answer is known, and the diagnostics on chains that are bad."""

import emcee
import numpy as np
import pytest
from scipy import signal, stats
from scipy.special import ndtr

from psrdash.population.model.prior import Prior
from psrdash.population.sampling.convergence import Convergence, autocorrelation_time
from psrdash.population.sampling.move import BlockSweep, LabelSwap
from psrdash.population.sampling.sampler import sample_posterior
from psrdash.population.settings import FitSettings


def log_normal(points):
    return -0.5 * np.sum(points**2, axis=1)


def is_unit_normal(points):
    return all(stats.kstest(column, "norm").pvalue > 1e-4 for column in points.T)


def test_a_sweep_leaves_its_target_unchanged_even_with_misleading_proposals():
    rng, prior = np.random.default_rng(0), Prior("mass-only", 3)
    move = BlockSweep(prior, rng)
    move.learn(0.4 + 0.7 * rng.standard_normal((600, 9)))
    start = rng.standard_normal((6000, 9))
    sampler = emcee.EnsembleSampler(6000, 9, log_normal, moves=move, vectorize=True)
    end = sampler.run_mcmc(start.copy(), 2).coords
    assert np.mean(start * end) < 0.2
    assert is_unit_normal(end)


@pytest.mark.parametrize("bounds", [{}, {"mu_p_2": (1.5, 2.4), "sigma_p_1": (0.1, 0.3)}])
def test_the_label_swap_alone_leaves_the_prior_unchanged(bounds):
    rng, prior = np.random.default_rng(0), Prior("mass-only", 3, bounds)
    swap, points = LabelSwap(prior, prior.model.laws[0], range(9)), rng.standard_normal((10_000, 9))
    first_width = points[:, prior.names.index("sigma_p_1")].copy()
    for _ in range(30):
        trial, correction = swap.propose(points, rng)
        log_odds = log_normal(trial) - log_normal(points) + correction
        accepted = np.log(rng.random(len(points))) < log_odds
        points[accepted] = trial[accepted]
    renumbered = ~np.isclose(first_width, points[:, prior.names.index("sigma_p_1")])
    assert renumbered.mean() > 0.1
    assert is_unit_normal(points)
    assert np.all(np.diff(prior.transform(ndtr(points))[:, :3]) > 0)


def test_two_distant_modes_get_their_true_weights():
    def log_likelihood(values):
        modes = stats.norm.logpdf(values[:, :1], [1.2, 2.0], [0.02, 0.05]) + np.log([0.3, 0.7])
        return np.logaddexp.reduce(modes, axis=1) - 0.5 * ((values[:, 2] - 2.2) / 0.01) ** 2

    chain = sample_posterior(log_likelihood, FitSettings(model="mass-only", components=1), 46)
    assert chain.convergence.converged
    assert np.mean(chain.values[..., 0] < 1.6) == pytest.approx(0.3, abs=0.04)
    assert chain.values[..., 2].std() == pytest.approx(0.01, rel=0.08)
    assert chain.log_likelihood[-1] == pytest.approx(log_likelihood(chain.values[-1]))


def test_the_seed_fixes_the_chain_and_steps_are_limited():
    def run(seed):
        settings = FitSettings(model="mass-only", components=1, seed=seed, ess=9000, max_steps=25)
        return sample_posterior(lambda values: -values[:, 0], settings, 3)

    first = run(1)
    assert np.array_equal(first.values, run(1).values)
    assert not np.array_equal(first.values, run(2).values)
    assert first.values.shape == (25, 64, 3)
    assert "short of 9,000" in first.convergence.failures[0]


@pytest.fixture
def chain():
    """An autoregressive chain whose τ is (1 + 0.6)/(1 − 0.6) = 4."""
    noise = np.random.default_rng(0).standard_normal((450, 64, 2))
    return signal.lfilter([1], [1, -0.6], noise, axis=0)[50:]


def test_the_autocorrelation_time_is_the_known_one(chain):
    assert autocorrelation_time(chain) == pytest.approx([4, 4], rel=0.12)
    assert Convergence.of(chain, 1000).converged


def test_a_stuck_walker_is_reported_and_leaves_tau_finite(chain):
    chain[:, 5] = 0.3
    state = Convergence.of(chain, 1000)
    assert np.all(np.isfinite(state.tau))
    assert "1 of 64 walkers got stuck" in state.failures


def test_drifting_or_separated_walkers_do_not_pass(chain):
    drift = np.linspace(0, 0.5, len(chain))[:, None, None]
    assert "the two halves of the chain disagree" in Convergence.of(chain + drift, 1000).failures
    chain[:, :32] += 5
    assert Convergence.of(chain, 1000).ess.max() < 100
