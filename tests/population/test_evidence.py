"""The evidence against closed forms and a nested sampler, and what is made of it."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr

from psrdash.datasets.ready_fits import ready_fit
from psrdash.errors import InputError
from psrdash.io.netcdf.fit import read_fit, write_fit
from psrdash.population.fit import fit_population
from psrdash.population.model.prior import Prior
from psrdash.population.results.bayes import bayes_factor, bayes_factors
from psrdash.population.results.table import hyperparameter_table
from psrdash.population.sampling.evidence import bridge_evidence
from psrdash.population.sampling.sampler import sample_posterior
from psrdash.population.settings import FitSettings
from psrdash.text.fit_comparison import bayes_csv
from psrdash.text.fit_tables import table_csv, table_latex
from tests.population.test_tables import unconverged

FORMATS = Path(__file__).parents[1] / "formats"


@pytest.fixture(scope="module")
def two_peaks():
    return ready_fit(selection=False, model="mass-only")


@pytest.fixture(scope="module")
def one_peak(two_peaks):
    return fit_population(two_peaks.sample, replace(two_peaks.settings, components=1, ess=1000))


def test_the_ordered_prior_is_normalised():
    def log_likelihood(values):  # two narrow peaks of unit area, at μ₁ = 1.9 and μ₂ = 2.3
        return stats.norm.logpdf(values[:, :2], [1.9, 2.3], 0.01).sum(axis=1)

    settings = FitSettings(model="mass-only", max_steps=40)
    chain = sample_posterior(log_likelihood, settings, 46)
    evidence = bridge_evidence(log_likelihood, settings.prior, chain.values, 0)
    assert evidence.ln == pytest.approx(-math.log((2.2 - 1.0) * (2.8 - 1.9)), abs=0.05)
    assert evidence.error < 0.03


def test_the_error_is_the_scatter_about_a_closed_form_in_34_dimensions():
    prior, centre, width = Prior("families"), 0.5, 0.4
    size, variance = len(prior.names), width**2 / (1 + width**2)

    def log_likelihood(values):  # Gaussian where the prior is a unit normal
        return stats.norm.logpdf(stats.norm.ppf(prior.to_unit_cube(values)), centre, width).sum(1)

    exact, pulls = size * stats.norm.logpdf(centre, 0, math.hypot(1, width)), []
    for seed in range(8):
        noise = np.random.default_rng(seed).standard_normal((20, 48, size))
        chain = prior.transform(ndtr(centre * variance / width**2 + math.sqrt(variance) * noise))
        evidence = bridge_evidence(log_likelihood, prior, chain, seed)
        assert evidence.error < 0.15
        pulls.append((evidence.ln - exact) / evidence.error)
    assert 0.4 < np.sqrt(np.mean(np.square(pulls))) < 1.8


@pytest.mark.slow
def test_a_nested_sampler_agrees():
    dynesty, fit = pytest.importorskip("dynesty"), ready_fit(model="mass-only")
    likelihood, prior = fit.likelihood, fit.prior
    sampler = dynesty.NestedSampler(
        lambda values: likelihood(values[None])[0],
        prior.transform,
        len(prior.names),
        nlive=600,
        bootstrap=0,
        rstate=np.random.default_rng(0),
    )
    sampler.run_nested(print_progress=False)
    assert fit.ln_evidence == pytest.approx(sampler.results.logz[-1], abs=0.3)


@pytest.mark.filterwarnings("ignore::FutureWarning", "ignore:Estimated shape parameter")
@pytest.mark.slow
def test_arviz_compares_the_files(one_peak, two_peaks, tmp_path):
    arviz, data = pytest.importorskip("arviz"), {}
    for name, fit in ("one", one_peak), ("two", two_peaks):
        write_fit(tmp_path / f"{name}.nc", fit)
        data[name] = arviz.from_netcdf(tmp_path / f"{name}.nc")
        total = data[name].log_likelihood["pulsars"].sum("pulsar")
        assert float(abs(total - data[name].sample_stats["log_likelihood_total"]).max()) < 1e-3
    assert list(arviz.compare(data).index) == ["two", "one"]


def test_two_peaks_are_preferred_in_words(one_peak, two_peaks):
    table = bayes_factors({"one peak": one_peak, "two peaks": two_peaks, "other": ready_fit()})
    (factor,) = table.factors
    assert factor.ln_factor == pytest.approx(5.4, abs=0.4)  # by plain Monte Carlo over the prior
    assert "strongly prefer two peaks to one peak" in factor.sentence
    # The second peak's width can widen; so can its mean. Its share cannot.
    assert factor.wider_priors == pytest.approx(factor.ln_factor - np.log([4, 1]))
    assert bayes_factor(one_peak, two_peaks).ln_factor == -factor.ln_factor
    assert list(table.to_table()["fit"]) == ["two peaks"]
    assert b"No Bayes factor for other" in bayes_csv(table)


def test_a_wider_prior_costs_its_volume(one_peak):
    settings = replace(one_peak.settings, bounds={"mu_p_1": (1.0, 2.9)})
    factor = bayes_factor(fit_population(one_peak.sample, settings), one_peak)
    assert factor.ln_factor == pytest.approx(math.log(1.2 / 1.9), abs=0.05)


def test_pairs_on_different_scales_are_refused(two_peaks):
    others = replace(two_peaks, sample=replace(two_peaks.sample, fingerprint="others"))
    for fit, reference, words in (
        (two_peaks, ready_fit(selection=False), "masses alone"),
        (two_peaks, others, "different pulsars"),
        (ready_fit(), ready_fit(selection=False), "Correct both, or neither"),
        (ready_fit(), ready_fit("refined"), "different selections"),
        (unconverged(two_peaks), two_peaks, "has not converged"),
    ):
        with pytest.raises(InputError, match=words):
            bayes_factor(fit, reference)


def test_a_file_of_the_first_format_gets_its_evidence():
    fit, rng = read_fit(FORMATS / "fit-1.nc"), np.random.default_rng(0)
    from_prior = fit.likelihood(fit.prior.transform(rng.random((4000, len(fit.prior.names)))))
    assert fit.ln_evidence == pytest.approx(np.log(np.exp(from_prior).mean()), abs=0.15)


def test_a_maximum_mass_that_runs_into_its_prior_is_a_lower_limit_everywhere(two_peaks):
    limit, table = np.percentile(two_peaks.values("mpop"), 5), hyperparameter_table({"": two_peaks})
    assert two_peaks.lower_limits == {"mpop": pytest.approx(limit)}
    assert str(table.columns[""]["mpop"]) == f"> {limit:.2f} (95%)"
    assert rf"$>$ {limit:.2f} (95\%)" in table_latex(table).decode()
    assert str(limit)[:8] in table_csv(table).decode()
    assert two_peaks.to_table()["lower_limit_95"].compressed().tolist() == pytest.approx([limit])
    assert any(f"maximum mass is above {limit:.2f} M☉" in note for note in two_peaks.notes)

    values = two_peaks.chain.values.copy()
    values[..., -1] = np.random.default_rng(0).normal(2.2, 0.05, values.shape[:2])
    assert replace(two_peaks, chain=replace(two_peaks.chain, values=values)).lower_limits == {}
