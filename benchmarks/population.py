"""Speed and memory of the population fit."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np

from benchmarks.measure import best_seconds, report
from psrdash.analysis.fitting import FitRequest, run_fit
from psrdash.datasets.catalog import load_catalog
from psrdash.datasets.posteriors import real_posteriors
from psrdash.datasets.pulsars import real_pulsars
from psrdash.datasets.ready_fits import ready_fit
from psrdash.population.fit import Fit
from psrdash.population.model.efficiency import SelectedSystems
from psrdash.population.model.likelihood import pulsar_log_likelihoods
from psrdash.population.results.bayes import bayes_factor
from psrdash.population.results.predictive import SUSPECT_P_VALUE, predictive_check
from psrdash.population.results.verdict import verdict_of
from psrdash.population.settings import FitSettings
from psrdash.values.method import PUBLISHED
from psrdash.values.survey import Survey

_SEEDS = (0, 1, 2)
_GROWTH = 10


def time_fits(target_s: float, seeds: Sequence[int] = _SEEDS, **choices: Any) -> Fit:
    """Report the slowest of some seeds, from the pulsars to the checked fit and its evidence."""
    seconds, fits, errors = [], [], []
    for seed in seeds:
        start = time.perf_counter()
        fits.append(run_fit(FitRequest(FitSettings(seed=seed, **choices))))
        errors.append(fits[-1].ln_evidence_error)
        seconds.append(time.perf_counter() - start)
    ess = min(fit.chain.convergence.ess.min() for fit in fits)
    sound = all(fit.chain.convergence.converged for fit in fits)
    what = f"{fits[0].prior.model.label}, {fits[0].settings.method}"
    report(
        f"{what}: fit and evidence to an effective sample size of 1,000, slowest of {len(seeds)}",
        f"{max(seconds):.1f} s, reaching at least {ess:,.0f} and ln Z ± {max(errors):.2f}",
        f"{target_s:g} s",
        sound and max(seconds) <= target_s,
    )
    return fits[0]


def compare_models(joint: Fit, families: Fit) -> None:
    """Report what the second family mends, and how many peaks the reported masses have."""
    p_values = [predictive_check(fit, "ecc").p_value for fit in (joint, families)]
    measured = "p = {:.2f} for joint, {:.2f} for families".format(*p_values)
    report("Predictive check of e", measured, "0.05 for families", p_values[1] >= SUSPECT_P_VALUE)
    report("Families against joint", bayes_factor(families, joint, "families", "joint").sentence)
    settings = (FitSettings(selection=False, model="mass-only", components=n) for n in (1, 2, 3))
    one, two, three = (run_fit(FitRequest(each)) for each in settings)
    report("Two peaks against one", bayes_factor(two, one, "two", "one").sentence)
    report("Three peaks against two", bayes_factor(three, two, "three", "two").sentence)


def time_likelihood() -> None:
    """Report one whole evaluation against the sums over the catalog and the pulsars' samples."""
    fit, systems = ready_fit(), SelectedSystems.of(load_catalog(), Survey(), PUBLISHED)
    draws, posteriors = fit.chain.draws(fit.settings.walkers), real_posteriors("mass").values()
    one = fit.prior.population(draws[:1])

    def direct() -> None:
        systems.direct_sum(one)
        for each in posteriors:
            np.mean(one["mp"].density(each.mp) * one["mc"].density(each.mc))

    def reduced() -> None:
        pulsar_log_likelihoods(fit.prior.population(draws), fit.sample, fit.table)

    ours, theirs = best_seconds(reduced, 50) / len(draws), best_seconds(direct)
    measured = f"{1e6 * ours:.0f} µs, {theirs / ours:,.0f}× the direct sum ({1e3 * theirs:.0f} ms)"
    report("Likelihood, per walker", measured)


def fit_copies(copies: int) -> tuple[float, float, tuple[str, ...]]:
    """Return the seconds, peak megabytes and warnings of a fit to copies of the real pulsars."""
    real = [real_pulsars()[name] for name in real_posteriors("mass")]
    # Under a new name, each copy is weighed afresh, as a user's own pulsar is.
    added = [replace(each, name=f"{each.name} {n}") for n in range(1, copies) for each in real]
    run_fit(FitRequest(FitSettings(model="mass-only", max_steps=20)))  # loads files and kernels
    start = time.perf_counter()
    fit = run_fit(FitRequest(pulsars=(*real, *added)))
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e3), verdict_of(fit).warnings


def measure_growth() -> None:
    """Report how time and memory grow with ten times the pulsars, each in a fresh process."""
    results = []
    for copies in 1, _GROWTH:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            results.append(pool.submit(fit_copies, copies).result())
    few, many = results
    for what, unit, before, after in zip(("Time", "Memory"), ("s", "MB"), few, many, strict=False):
        measured = f"{after:.3g} {unit}, {after / before:.1f}× that for 46"
        report(f"{what} for 460 pulsars", measured, f"{_GROWTH}×", after <= _GROWTH * before)
    warned = any("too small" in warning for warning in many[2])
    report(
        "The verdict calls the catalog too small for 460", "yes" if warned else "no", "yes", warned
    )


def main() -> None:
    """Print the rows."""
    measure_growth()  # first: a child inherits its parent's peak memory
    run_fit(FitRequest(FitSettings(max_steps=20)))
    time_fits(20)
    time_fits(5, model="mass-only")
    joint = time_fits(15, _SEEDS[:1], method="realistic")
    compare_models(joint, time_fits(60, _SEEDS[:1], method="realistic", model="families"))
    time_likelihood()


if __name__ == "__main__":
    main()
