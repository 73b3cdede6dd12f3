"""Choosing what to fit, and what is refused or remarked on before sampling starts."""

from dataclasses import replace

import numpy as np
import pytest

from psrdash.analysis.fitting import FitRequest, chosen_pulsars, fit_file, run_fit, twin_file
from psrdash.datasets.posteriors import posterior_of
from psrdash.datasets.pulsars import real_pulsars
from psrdash.datasets.ready_fits import ready_fit
from psrdash.errors import InputError
from psrdash.io.netcdf.fit import fit_from_bytes
from psrdash.masses.measurement import Estimate
from psrdash.population.prepare import prepare_sample
from psrdash.population.results.verdict import verdict_of
from psrdash.population.sampling.sampler import Preview
from psrdash.population.settings import FitSettings
from psrdash.progress import PacedProgress
from psrdash.values.survey import Survey

REAL = tuple(real_pulsars().values())
MASS_ONLY = FitSettings(model="mass-only", components=1, max_steps=20)


def with_new(**changes):
    return (*REAL, replace(real_pulsars()["B1534+12"], name="New", **changes))


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        (FitRequest(survey=Survey(flux_ujy=1)), "selects none"),
        (FitRequest(survey=Survey(flux_ujy=1, years=3)), "selects none of the 16,384"),
        (FitRequest(pulsars=with_new(ecc=0.95)), r"New \(eccentricity not from 0 to 0.9\)"),
        (FitRequest(pulsars=with_new(ps_s=8)), r"New \(spin period not from 0.001 to 5 s\)"),
        (
            FitRequest(MASS_ONLY, pulsars=with_new(mp_reported=Estimate(0.8, 0.01, 0.01))),
            r"New \(pulsar mass not from 1 to 2.9",
        ),
        (FitRequest(FitSettings(bounds={"mpop": (1.5, 1.8)})), "Heavier than.*J1614-2230"),
        (FitRequest(pulsars=REAL[:2]), "from 3 to 2,000 pulsars, and this one has 2"),
        (FitRequest(pulsars=REAL * 42), "this one has 2,016"),
        (FitRequest(pulsars=REAL + REAL[:1]), "more than once: J0218"),
    ],
)
def test_what_cannot_be_fitted_is_named_before_sampling(request_, words):
    def no_sampling(fraction, message="", preview=None):
        assert preview is None

    with pytest.raises(InputError, match=words):
        run_fit(request_, no_sampling)


def test_what_was_left_out_or_changed_is_said():
    notes = " ".join(prepare_sample(REAL, "joint", posterior_of).notes)
    assert "J0621+1002 and J1518+4904" in notes
    assert "J1748-2446ap (0.905)" in notes
    assert "is not a measurement" in notes


def test_a_pulsar_with_the_periods_of_another_is_pointed_out():
    (note,) = prepare_sample(with_new(), "mass-only", posterior_of).notes
    assert note == "Perhaps counted twice, having the periods of another: New (as B1534+12)."


def test_the_mass_only_model_takes_a_split_gaussian_or_else_the_posterior():
    reported = with_new(mp_reported=Estimate(1.5, 0.05, 0.15))
    skewed = prepare_sample(reported, "mass-only", posterior_of)
    assert np.mean(skewed.mp_quantiles[-1] < 1.5) == pytest.approx(0.25, abs=0.005)
    assert np.mean(skewed.mp_quantiles[-1] > 1.65) == pytest.approx(0.75 * 0.317, abs=0.005)
    unreported = prepare_sample(with_new(mp_reported=None), "mass-only", posterior_of)
    assert np.median(unreported.mp_quantiles[-1]) == pytest.approx(1.333, abs=0.001)


def test_pulsars_are_chosen_by_type_and_by_name():
    chosen = chosen_pulsars(REAL, ["PSR-NS"], without=["B1913+16"])
    assert {pulsar.system_type for pulsar in chosen} == {"PSR-NS"}
    assert {"B1913+16", "B1534+12"} & {pulsar.name for pulsar in chosen} == {"B1534+12"}


def test_a_request_says_how_it_differs_from_a_fit():
    edited = (replace(REAL[0], pb_days=2.0), *REAL[1:])
    request = FitRequest(FitSettings("refined", components=3, seed=9), Survey(duty=0.1), edited)
    differences = request.differences(ready_fit())
    assert differences == ["pulsars", "number of peaks", "method", "survey", "seed"]


def test_a_survey_that_needs_a_new_simulation_is_a_what_if():
    settings = replace(MASS_ONLY, systems=10_000)
    fit = run_fit(FitRequest(settings, Survey(years=1, epochs=50)))
    verdict = verdict_of(fit)
    assert fit.correction.catalog_size == 10_000
    assert "timing baseline 1 years" in verdict.remarks[0]
    assert "Simulate more binaries" in verdict.warnings[0]
    population = fit.population(1)
    usual = ready_fit(model="mass-only").table.efficiency(population)
    assert fit.table.efficiency(population) < 0.8 * usual


@pytest.mark.parametrize(("n_eff", "words"), [(180, "must exceed 184"), (1058, "variance of 2.0")])
def test_the_verdict_says_when_the_catalog_is_too_small(n_eff, words):
    fit = ready_fit()
    (warning,) = verdict_of(
        replace(fit, correction=replace(fit.correction, n_eff_min=n_eff))
    ).warnings
    assert "too small for 46 pulsars" in warning
    assert words in warning


def test_the_jobs_return_the_fit_and_its_uncorrected_twin(short_fit, monkeypatch):
    monkeypatch.setattr("psrdash.progress._REPORT_EVERY_S", 0)
    reports = []
    source = replace(short_fit, settings=MASS_ONLY)
    content, sample = fit_file(source, lambda *report: reports.append(report))
    fit, twin = fit_from_bytes(content), fit_from_bytes(twin_file(sample, MASS_ONLY))
    assert twin.is_uncorrected(fit)
    assert not twin.is_uncorrected(short_fit)
    assert verdict_of(fit).headline.startswith("Not converged after 20 steps")
    assert all(0 <= fraction <= 1 for fraction, *_ in reports)
    assert isinstance(reports[-1][2], Preview)


def test_the_time_left_follows_the_pace_and_ignores_loading(monkeypatch):
    clock, said = iter([0, 30, 30.1, 32, 42]), []
    monkeypatch.setattr("psrdash.progress.monotonic", lambda: next(clock))
    paced = PacedProgress(lambda fraction, message, preview: said.append(message))
    for fraction in 0, 0.1, 0.11, 0.2, 0.2:
        paced(fraction, "Go")
    assert said == ["Go", "Go", "Go; about 16 s left", "Go; about 2 min left"]
