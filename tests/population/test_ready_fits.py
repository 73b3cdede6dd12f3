"""The shipped fits against the paper, and against what today's code makes."""

from dataclasses import replace

import numpy as np
import pytest

from psrdash.analysis.fitting import FitRequest
from psrdash.datasets.posteriors import posterior_of
from psrdash.datasets.ready_fits import READY_MODELS, ready_fit, ready_mock
from psrdash.errors import InputError
from psrdash.masses.measurement import Estimate
from psrdash.population.model.likelihood import Likelihood
from psrdash.population.prepare import prepare_sample
from psrdash.population.results.bayes import bayes_factor
from psrdash.population.results.comparison import FitComparison
from psrdash.population.results.predictive import predictive_check
from psrdash.population.results.table import paper_hyperparameters
from psrdash.population.results.verdict import pressing_parameters, verdict_of
from psrdash.text.fit import comparison_headline

CASES = [
    (method, selection, model)
    for method in ("published", "refined", "realistic")
    for selection in (True, False)
    for model in READY_MODELS
    if (selection or method == "realistic") and (method, model) != ("refined", "families")
]


@pytest.mark.parametrize("selection", [True, False])
@pytest.mark.parametrize(("model", "count"), [("joint", 19), ("mass-only", 1)])
def test_the_papers_hyperparameters_are_reproduced(model, count, selection):
    fit, paper = ready_fit("published", selection, model), paper_hyperparameters(model, selection)
    assert len(paper) == count
    for name, theirs in paper.items():
        ours = Estimate.of_samples(fit.values(name))
        assert abs(ours.value - theirs.value) < 0.35 * theirs.error, name
        assert ours.error == pytest.approx(theirs.error, rel=0.25), name


@pytest.mark.parametrize(("method", "selection", "model"), CASES)
def test_each_is_sound_and_belongs_to_todays_pulsars(method, selection, model):
    fit = ready_fit(method, selection, model)
    request = FitRequest(replace(fit.settings, method=method, selection=selection, model=model))
    assert request.differences(fit) == []
    assert len(fit.sample) == (46 if fit.prior.model.has_orbits else 48)
    assert fit.chain.convergence.converged
    assert verdict_of(fit).warnings == ()
    sample = prepare_sample(request.pulsars, model, posterior_of)
    today = Likelihood(fit.prior, sample, fit.table)(fit.chain.values[-1])
    assert today == pytest.approx(fit.chain.log_likelihood[-1], abs=0.01)


def test_masses_barely_move_but_orbits_and_spins_do():
    shown = FitComparison.of(ready_fit(), ready_fit(selection=False), {})
    sigmas = {shift.quantity: shift.sigmas for shift in shown.shifts}
    assert max(abs(sigmas["mp"]), abs(sigmas["mc"])) < 1
    assert min(sigmas["ecc"], sigmas["log10_pb"], sigmas["log10_ps"]) > 1.5
    assert "hardly changes the pulsar mass" in comparison_headline(shown)
    assert "sensitivity" not in comparison_headline(shown)
    slight = {shift.quantity for shift in shown.shifts if "barely moves" in shift.sentence}
    assert slight == {"mp", "mc"}


def test_the_refined_circular_share_is_higher_and_called_a_sensitivity():
    refined = ready_fit("refined")
    assert np.median(refined.values("f_e0")) > np.percentile(ready_fit().values("f_e0"), 99)
    shown = FitComparison.of(refined, ready_fit(selection=False), {})
    assert "sensitivity" in comparison_headline(shown)


def test_the_circular_width_presses_against_its_prior_as_in_the_paper():
    pressing = pressing_parameters(ready_fit())
    assert (pressing["sigma_e0"], pressing["mpop"]) == ("lower", "upper")
    assert not {"mu_p_1", "f_c", "mu_log10_pb"} & pressing.keys()


def test_families_describe_the_eccentricities_that_the_joint_model_misses():
    joint, families = (ready_fit("realistic", model=model) for model in ("joint", "families"))
    assert predictive_check(joint, "ecc").p_value < 0.01
    assert all(predictive_check(families, each).p_value > 0.05 for each in families.prior.blocks)
    assert "very strongly prefer the first fit" in bayes_factor(families, joint).sentence


def test_families_run_away_under_a_survey_that_cannot_weigh_circular_orbits():
    fit = ready_fit("refined", model="families")
    assert "Do not quote this fit" in verdict_of(fit).warnings[0]
    with pytest.raises(InputError, match="unsound"):
        bayes_factor(fit, ready_fit("refined"))
    assert any("below 0.025" in note for note in ready_fit(model="families").notes)


def test_the_shipped_mock_fits_are_of_todays_mock():
    shipped = ready_mock()
    for fit in shipped.corrected, shipped.uncorrected:
        assert fit.sample.exact["log10_pb"] == pytest.approx(shipped.mock.sample.exact["log10_pb"])


def test_the_mean_density_is_normalised_and_zero_outside():
    mc = np.linspace(0, 3, 3001)
    density = ready_fit().density(mc=mc)
    assert np.trapezoid(density, mc) == pytest.approx(1, abs=0.005)
    assert not density[(mc < 0.099) | (mc > 2.401)].any()
