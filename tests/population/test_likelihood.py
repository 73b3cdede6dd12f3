"""The reduced likelihood against the paper's two Monte Carlo sums, written out plainly."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from psrdash.datasets.catalog import load_catalog
from psrdash.datasets.posteriors import real_posteriors
from psrdash.datasets.pulsars import real_pulsars
from psrdash.datasets.ready_fits import ready_fit
from psrdash.population.model.efficiency import SelectedSystems
from psrdash.population.model.likelihood import Likelihood, pulsar_log_likelihoods
from psrdash.population.model.prior import HYPERPARAMETERS, Prior
from psrdash.selection.rescale import verdicts
from psrdash.values.method import Method
from psrdash.values.survey import Survey

LOG10_5 = np.log10(5)


def normal(x, mean, width, low, high):
    below, above = stats.norm.cdf([low, high], mean, width)
    return stats.norm.pdf(x, mean, width) / (above - below) * (low <= x) * (x <= high)


def two_peaks(x, share, first, second, low, high):
    return share * normal(x, *first, low, high) + (1 - share) * normal(x, *second, low, high)


def ecc_density(h, ecc):
    return two_peaks(ecc, h["f_e0"], (0, h["sigma_e0"]), (h["mu_e_2"], h["sigma_e_2"]), 0, 0.9)


def other_densities(h, mp, mc, log10_pb, log10_ps):
    def peaks(mass):
        return [(h[f"mu_{mass}_{k}"], h[f"sigma_{mass}_{k}"]) for k in (1, 2)]

    return (
        two_peaks(mp, h["f_p"], *peaks("p"), 1, h["mpop"])
        * two_peaks(mc, h["f_c"], *peaks("c"), 0.1, 2.4)
        * normal(log10_pb, h["mu_log10_pb"], h["sigma_log10_pb"], -3, 3)
        * normal(log10_ps, h["mu_log10_ps"], h["sigma_log10_ps"], -3, LOG10_5)
    )


def plain_numerator(h):
    total = 0.0
    for name, posterior in real_posteriors("mass").items():
        pulsar = real_pulsars()[name]
        periods = np.log10([pulsar.pb_days, pulsar.ps_s])
        density = other_densities(h, posterior.mp, posterior.mc, *periods)
        total += np.log(density.mean() * ecc_density(h, min(pulsar.ecc, 0.9)))
    return total


def plain_efficiency(h, method):
    catalog = load_catalog()
    rows = verdicts(catalog, Survey(), method).selected
    ecc = catalog.values("ecc", rows)
    if method.resolved_eccentricity:
        of_ecc = ecc_density(h, ecc)
    else:
        fine = (np.arange(36_000) + 0.5) * 0.9 / 36_000
        bins = np.minimum(ecc / 0.025, 35).astype(int)
        of_ecc = ecc_density(h, fine).reshape(36, -1).mean(axis=1)[bins]
    others = (catalog.values(name, rows) for name in ("mp", "mc", "log10_pb", "log10_ps"))
    simulated_density = 1 / (1.9 * 2.3 * 0.9 * 6 * (3 + LOG10_5))
    ratios = of_ecc * other_densities(h, *others) / simulated_density
    return np.sum(catalog.weights[rows] * ratios) / catalog.size


def named(fit, draws):
    return [dict(zip(fit.prior.names, draw, strict=True)) for draw in draws]


def test_the_pulsars_term_matches_the_sum_over_their_samples():
    fit = ready_fit(selection=False)
    draws = fit.chain.draws(8)
    ours = Likelihood(fit.prior, fit.sample, None)(draws)
    assert ours == pytest.approx([plain_numerator(h) for h in named(fit, draws)], abs=0.1)


@pytest.mark.parametrize("name", ["published", "refined"])
def test_the_selection_integral_matches_the_sum_over_the_catalog(name):
    fit, method = ready_fit(name), Method.named(name)
    draws = fit.chain.draws(3)
    plain = [plain_efficiency(h, method) for h in named(fit, draws)]
    population = fit.prior.population(draws)
    direct, n_eff = SelectedSystems.of(load_catalog(), Survey(), method).direct_sum(population)
    assert direct == pytest.approx(plain, rel=1e-3)
    assert fit.table.efficiency(population) == pytest.approx(plain, rel=0.015)
    assert n_eff.min() > 46**2


@pytest.mark.parametrize("model", ["joint", "mass-only"])
def test_kept_factors_never_go_stale(model):
    fit, rng = ready_fit(model=model), np.random.default_rng(0)
    pool, likelihood = fit.chain.draws(500), Likelihood(fit.prior, fit.sample, fit.table)
    values = pool[:6].copy()
    for _ in range(40):
        columns = rng.choice(values.shape[1], rng.integers(3))
        values[rng.integers(6), columns] = pool[rng.integers(500), columns]
        afresh = pulsar_log_likelihoods(fit.prior.population(values), fit.sample, fit.table)
        assert likelihood(values) == pytest.approx(afresh.sum(axis=0), rel=1e-10)


@given(st.integers(1, 3), st.lists(st.floats(0, 1), min_size=22, max_size=22))
def test_the_likelihood_is_finite_under_every_allowed_prior(components, unit):
    widest = {name: each.limits for name, each in HYPERPARAMETERS.items()}
    fit, prior = ready_fit("refined"), Prior("joint", components, widest)
    values = prior.transform(np.array([unit[: len(prior.names)]]))
    assert np.isfinite(Likelihood(prior, fit.sample, fit.table)(values)).all()
