"""The mixtures and the prior, against SciPy and closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from psrdash.errors import InputError
from psrdash.population.mock import EXAMPLE_TRUTH
from psrdash.population.model.efficiency import KNOTS
from psrdash.population.model.library import HYPERPARAMETERS, build_population
from psrdash.population.model.mixtures import AXES
from psrdash.population.model.prior import Prior, format_bounds, parse_bounds
from psrdash.population.settings import FitSettings

WIDEST = {name: each.limits for name, each in HYPERPARAMETERS.items()}


def truncated(x, mean, width, low, high):
    return stats.truncnorm.pdf(x, (low - mean) / width, (high - mean) / width, mean, width)


def test_each_component_is_truncated_and_normalised_on_its_own():
    given = EXAMPLE_TRUTH | {"mpop": 1.8, "mu_p_3": 2.0, "sigma_p_3": 0.1, "f_p_2": 0.25}
    x, population = np.linspace(0.9, 2.0, 56), build_population(given)
    peaks = [(0.6, 1.35, 0.07), (0.1, 1.75, 0.2), (0.3, 2.0, 0.1)]
    expected = sum(share * truncated(x, *peak, 1.0, 1.8) for share, *peak in peaks)
    inside = np.abs(x - 1.8) > 1e-9
    assert population["mp"].density(x)[0, inside] == pytest.approx(expected[inside], rel=1e-9)

    e = np.geomspace(1e-6, 0.89, 30)
    expected = 0.6 * truncated(e, 0, 0.002, 0, 0.9) + 0.4 * truncated(e, 0.2, 0.3, 0, 0.9)
    assert population["ecc"].density(e)[0] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("quantity", AXES)
def test_integrals_match_quadrature(quantity):
    mixture, knots = build_population(EXAMPLE_TRUTH)[quantity], KNOTS[quantity]
    x = np.union1d(np.linspace(knots[0], knots[-1], 200_001), knots)
    density = mixture.density(x)[0]
    hats = [np.interp(x, knots, peak) for peak in np.eye(len(knots))]
    expected = [integrate.trapezoid(hat * density, x) for hat in hats]
    assert mixture.hat_integrals(knots)[0] == pytest.approx(expected, abs=1e-5)
    assert mixture.average()[0] == pytest.approx(integrate.trapezoid(x * density, x), abs=1e-5)
    draws = mixture.draw(3000, np.random.default_rng(0))
    assert stats.kstest(draws, lambda x: mixture.cumulative(x)[0]).pvalue > 0.001


@given(st.integers(1, 3), st.lists(st.floats(0, 1), min_size=22, max_size=22))
def test_every_allowed_population_is_a_distribution(components, unit):
    prior = Prior("joint", components, WIDEST)
    population = prior.population(prior.transform(np.array([unit[: len(prior.names)]])))
    for quantity, mixture in population.items():
        density = mixture.density(KNOTS[quantity])
        assert np.all(np.isfinite(density) & (density >= 0))
        assert mixture.hat_integrals(KNOTS[quantity]).sum() == pytest.approx(1, abs=1e-5)


def test_the_second_peak_is_uniform_above_the_first():
    prior = Prior()
    unit = np.random.default_rng(0).random((4000, 19))
    values = prior.transform(unit)
    first, second = values[:, 0], values[:, 1]
    assert stats.kstest(first, "uniform", (1.0, 1.2)).pvalue > 0.001
    assert stats.kstest((second - first) / (2.8 - first), "uniform").pvalue > 0.001
    assert prior.to_unit_cube(values) == pytest.approx(unit)


def test_models_have_their_own_parameters():
    sizes = [len(Prior(model, n).names) for model in ("joint", "mass-only") for n in (1, 2, 3)]
    assert sizes == [16, 19, 22, 3, 6, 9]


def test_bounds_are_read_back_and_the_papers_are_dropped():
    bounds = parse_bounds(" MPOP = 2 : 2.5; f_p=0:1, mu_log10_ps=−2:0")
    assert bounds == {"mpop": (2.0, 2.5), "mu_log10_ps": (-2.0, 0.0)}
    assert parse_bounds(format_bounds(bounds)) == bounds


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("mpop=2", "NAME=LOW:HIGH"),
        ("mass=1:2", "not a hyperparameter"),
        ("mpop=2.5:2", "first below the second"),
        ("mpop=2:3.5", "from 1.2 to 2.9"),
        ("f_p=nan:1", "not a number"),
        ("mu_p_2=1:2", "always lies above mu_p_1"),
    ],
)
def test_bad_bounds_are_named(text, words):
    with pytest.raises(InputError, match=words):
        FitSettings(bounds=parse_bounds(text))
