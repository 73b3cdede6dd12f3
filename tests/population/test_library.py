"""Every model of the library, against SciPy and against sums that are written out plainly."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from psrdash.datasets.catalog import load_catalog
from psrdash.datasets.posteriors import real_posteriors
from psrdash.datasets.ready_fits import ready_fit
from psrdash.errors import InputError
from psrdash.population.mock import EXAMPLE_TRUTH
from psrdash.population.model.efficiency import KNOTS, SelectedSystems
from psrdash.population.model.library import HYPERPARAMETERS, MODELS, build_population
from psrdash.population.model.likelihood import Likelihood, pulsar_log_likelihoods
from psrdash.population.model.prior import Prior
from psrdash.values.method import Method
from psrdash.values.survey import Survey
from tests.population.test_likelihood import LOG10_5, normal, other_densities

WITH_ORBITS = [name for name, model in MODELS.items() if model.has_orbits]
SHARED = {name: value for name, value in EXAMPLE_TRUTH.items() if name in Prior("joint").names[:11]}
OWN = {
    "circ": {"mu_log10_e": -5.2, "sigma_log10_e": 1.1, "mu_log10_pb": 0.7, "mu_log10_ps": -2.2},
    "ecc": {"mu_log10_e": -0.6, "sigma_log10_e": 0.7, "mu_log10_pb": 0.1, "mu_log10_ps": -1.5},
}
OWN["circ"] |= SHARED | {"sigma_log10_pb": 0.6, "sigma_log10_ps": 0.5, "f_c": 0.8, "f_p": 0.3}
OWN["ecc"] |= SHARED | {"sigma_log10_pb": 1.1, "sigma_log10_ps": 0.7, "f_c": 0.2}
FAMILIES = {"f_circ": 0.7, "mpop": SHARED["mpop"]} | {
    f"{name}_{tag}": value for tag in OWN for name, value in OWN[tag].items() if name != "mpop"
}


def ecc_density(e):
    """Return the two families' density in e, each times its share."""
    circular, eccentric = (
        stats.lognorm(s * np.log(10), scale=10**m) for m, s in ((-5.2, 1.1), (-0.6, 0.7))
    )
    low = np.where(e < 1e-6, circular.cdf(1e-6) / 1e-6, circular.pdf(e)) / circular.cdf(0.01)
    high = eccentric.pdf(e) / (eccentric.cdf(0.9) - eccentric.cdf(0.01))
    return np.where(e < 0.01, 0.7 * low, 0.3 * high)


def test_eccentricity_in_its_logarithm_matches_scipy_and_quadrature():
    mixture, knots = build_population(FAMILIES)["ecc"], KNOTS["ecc"]
    e = np.array([0, 1e-9, 9e-7, 1e-6, 3e-5, 0.009, 0.01, 0.3, 0.9])
    assert mixture.density(e)[0] == pytest.approx(ecc_density(e), rel=1e-9)
    e = np.union1d(np.geomspace(1e-12, 0.9, 400_001), knots)
    hats = [np.interp(e, knots, peak) for peak in np.eye(len(knots))]
    expected = [integrate.trapezoid(hat * ecc_density(e), e) for hat in hats]
    assert mixture.hat_integrals(knots)[0] == pytest.approx(expected, abs=2e-5)
    draws = mixture.draw(4000, np.random.default_rng(0))
    assert stats.kstest(draws, lambda x: mixture.cumulative(x)[0]).pvalue > 0.001


def test_each_pulsar_takes_its_own_familys_laws():
    sample, posteriors = ready_fit().sample, real_posteriors("mass")
    plain = []
    for name, e, *periods in zip(sample.names, *sample.exact.values(), strict=True):
        masses, family = posteriors[name], OWN["circ" if e < 0.01 else "ecc"]
        plain.append(
            other_densities(family, masses.mp, masses.mc, *periods).mean() * ecc_density(e)
        )
    ours = pulsar_log_likelihoods(build_population(FAMILIES), sample, None)[:, 0]
    assert ours == pytest.approx(np.log(plain), abs=0.02)


@pytest.mark.parametrize(
    ("slope", "period", "pivot"), [("slope_ps", "log10_ps", -2), ("slope_pb", "log10_pb", 0)]
)
def test_the_mass_follows_its_trend_and_the_period_keeps_its_law(slope, period, pivot):
    usual = EXAMPLE_TRUTH | {"mu_p_1": 1.6, "mu_p_2": 1.9, "mpop": 2.9}
    population = build_population(usual | {slope: 0.1})
    drawn = population.draw(20_000, np.random.default_rng(0))
    line = stats.linregress(drawn[period] - pivot, drawn["mp"])
    assert (line.slope, line.intercept) == pytest.approx((0.1, 0.6 * 1.6 + 0.4 * 1.9), abs=0.008)
    x, high = np.array([-3, -2, -1.234, 0, 0.5]), {"log10_pb": 3, "log10_ps": LOG10_5}[period]
    expected = normal(x, usual[f"mu_{period}"], usual[f"sigma_{period}"], -3, high)
    assert population[period].density(x)[0] == pytest.approx(expected, rel=1e-6)


def test_without_a_slope_a_trend_is_the_joint_model():
    fit = ready_fit("refined")
    flat, joint = (
        pulsar_log_likelihoods(build_population(EXAMPLE_TRUTH | extra), fit.sample, fit.table)
        for extra in ({"slope_pb": 0.0}, {})
    )
    assert flat == pytest.approx(joint, abs=1e-6)


@pytest.mark.parametrize("method", ["published", "refined", "realistic"])
def test_the_table_contracts_a_sum_of_products(method):
    systems = SelectedSystems.of(load_catalog(), Survey(), Method.named(method))
    table, x = ready_fit(method).table, np.linspace(-3, 3, 1201)
    for truth in FAMILIES, EXAMPLE_TRUTH | {"slope_ps": -0.2}:
        population = build_population(truth)
        efficiency = table.efficiency(population)
        assert efficiency == pytest.approx(systems.direct_sum(population)[0], rel=0.03)
        selected = population["log10_pb"].density(x) * table.probability(population, "log10_pb", x)
        assert integrate.trapezoid(selected, x) == pytest.approx(efficiency, rel=1e-3)


@pytest.mark.parametrize("model", WITH_ORBITS)
def test_every_allowed_population_is_a_distribution_with_a_finite_likelihood(model):
    prior = Prior(model, 3, {name: each.limits for name, each in HYPERPARAMETERS.items()})
    rng, fit = np.random.default_rng(0), ready_fit("refined")
    values = prior.transform(np.clip(rng.uniform(-0.2, 1.2, (100, len(prior.names))), 0, 1))
    for quantity, mixture in prior.population(values).items():
        assert mixture.hat_integrals(KNOTS[quantity]).sum(axis=1) == pytest.approx(1, abs=1e-4)
    sample = replace(fit.sample, exact=fit.sample.exact | {"ecc": fit.sample.exact["ecc"].round(4)})
    assert 0 in sample.exact["ecc"]
    assert np.isfinite(Likelihood(prior, sample, fit.table)(values)).all()


@pytest.mark.parametrize("model", ["families", "mass-spin"])
def test_kept_factors_never_go_stale(model):
    fit, prior, rng = ready_fit(), Prior(model), np.random.default_rng(0)
    likelihood, unit = Likelihood(prior, fit.sample, fit.table), rng.random((3, len(prior.names)))
    for column in range(len(prior.names)):
        unit[rng.integers(3), column] = rng.random()
        values = prior.transform(unit)
        afresh = pulsar_log_likelihoods(prior.population(values), fit.sample, fit.table)
        assert likelihood(values) == pytest.approx(afresh.sum(axis=0), rel=1e-10)


def test_each_part_of_a_sample_has_its_own_selection_or_none():
    fit, tables = ready_fit(), (ready_fit("refined").table, None, ready_fit().table)
    parts, draws = np.arange(len(fit.sample)) % 3, fit.chain.draws(4)
    terms = Likelihood(fit.prior, replace(fit.sample, parts=tuple(parts)), *tables).by_pulsar(draws)
    for part, table in enumerate(tables):
        alone = Likelihood(fit.prior, fit.sample, table).by_pulsar(draws)
        assert terms[parts == part] == pytest.approx(alone[parts == part])


def test_a_name_or_a_symbol_means_one_thing_in_every_model():
    for model in MODELS:
        assert all(each == HYPERPARAMETERS[n] for n, each in Prior(model, 3).parameters.items())
    for what in "symbol", "label", "latex":
        assert len({getattr(each, what) for each in HYPERPARAMETERS.values()}) == len(
            HYPERPARAMETERS
        )


def test_an_incomplete_truth_is_refused():
    with pytest.raises(InputError, match="No model has just"):
        build_population({"mu_p_1": 1.4})
