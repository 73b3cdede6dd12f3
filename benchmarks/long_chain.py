"""Is a short chain of our sampler as good as it says? Takes about 5 minutes of one core.

The referee is one long chain of emcee's own differential-evolution move. Our default fit is run
under many seeds: the scatter of its means between seeds is its true Monte Carlo error, from which
follows the effective sample size that it really has.
"""

import argparse
from dataclasses import replace

import emcee
import numpy as np

from benchmarks.measure import report
from psrdash.datasets.ready_fits import ready_fit
from psrdash.population.fit import Fit, repeat_fit
from psrdash.population.model.likelihood import pulsar_log_likelihoods
from psrdash.population.model.mixtures import Floats

_WALKERS = 96
_THINNING = 10
_LEVELS = (5, 16, 50, 84, 95)


def plain_chain(fit: Fit, steps: int) -> Floats:
    """Return a differential-evolution chain (step, walker, parameter) for a fit's posterior.

    It shares only the likelihood with our sampler: it walks in the prior's unit cube.
    """

    def log_posterior(unit: Floats) -> Floats:
        inside = np.all((unit > 0) & (unit < 1), axis=1)
        result = np.full(len(unit), -np.inf)
        if inside.any():
            population = fit.prior.population(fit.prior.transform(unit[inside]))
            result[inside] = pulsar_log_likelihoods(population, fit.sample, fit.table).sum(axis=0)
        return result

    dimensions, usual = len(fit.prior.names), 2.38 / np.sqrt(2 * len(fit.prior.names))
    moves = [(emcee.moves.DEMove(gamma0=scale * usual), 0.5) for scale in (0.7, 0.35)]
    sampler = emcee.EnsembleSampler(
        _WALKERS, dimensions, log_posterior, moves=moves, vectorize=True
    )
    sampler.random_state = np.random.RandomState(0).get_state()
    start = fit.prior.to_unit_cube(fit.chain.draws(_WALKERS))
    sampler.run_mcmc(start, steps // _THINNING, thin_by=_THINNING)
    return fit.prior.transform(sampler.get_chain(discard=steps // _THINNING // 10))


def main() -> None:
    """Print how our chains compare with the long one, and with each other."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--steps", type=int, default=30_000)
    arguments = parser.parse_args()

    ready = ready_fit()
    settings = (replace(ready.settings, seed=seed, ess=1000) for seed in range(arguments.seeds))
    chains = [repeat_fit(replace(ready, settings=each)).chain for each in settings]
    pooled = np.concatenate([chain.values.reshape(-1, chain.values.shape[2]) for chain in chains])
    sigma = pooled.std(axis=0)
    errors = np.array([chain.values.mean(axis=(0, 1)) - pooled.mean(axis=0) for chain in chains])
    claimed = np.array([sigma / np.sqrt(chain.convergence.ess) for chain in chains])
    honesty = 1 / np.mean((errors / claimed) ** 2) * (len(chains) - 1) / len(chains)
    true_ess = sigma**2 / errors.var(axis=0, ddof=1)
    converged = sum(chain.convergence.converged for chain in chains)
    steps = [chain.convergence.steps for chain in chains]
    report("Default fits that converged", f"{converged} of {len(chains)}")
    report("Their kept steps", f"{min(steps)} to {max(steps)}, median {np.median(steps):.0f}")
    report("True over reported effective sample size, all parameters", f"{honesty:.2f}")
    report("Smallest true effective sample size", f"{true_ess.min():,.0f}", "1,000")

    long = plain_chain(ready, arguments.steps)
    tau = emcee.autocorr.integrated_time(long, tol=0).max() * _THINNING
    length = len(long) * _THINNING / tau
    report("Plain chain", f"τ {tau:.0f}, {length:.0f} τ long, ESS {length * _WALKERS:,.0f}")
    theirs = np.percentile(long, _LEVELS, axis=(0, 1))
    gaps = np.abs(np.percentile(pooled, _LEVELS, axis=0) - theirs) / sigma
    report("Largest gap in a median, all seeds pooled", f"{gaps[2].max():.3f}σ")
    report(f"Largest gap in the percentiles {_LEVELS}", f"{gaps.max():.3f}σ")
    medians = np.array([np.median(chain.values, axis=(0, 1)) for chain in chains])
    report(
        "Largest gap in a median, any one fit", f"{np.max(abs(medians - theirs[2]) / sigma):.3f}σ"
    )


if __name__ == "__main__":
    main()
