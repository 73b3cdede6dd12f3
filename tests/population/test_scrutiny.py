"""A fit against its own pulsars, other surveys and the known binaries."""

import json
from dataclasses import replace
from importlib import resources

import numpy as np
import pytest

from psrdash.analysis import scrutiny
from psrdash.analysis.scrutiny import predict_found, selectable, sensitivity, shifts_by_method
from psrdash.datasets.atnf import load_atnf
from psrdash.datasets.catalog import load_catalog
from psrdash.datasets.known_binaries import SUMMARY_FILE, known_binaries, summary_json
from psrdash.datasets.posteriors import posterior_of
from psrdash.datasets.pulsars import real_pulsars
from psrdash.datasets.ready_fits import ready_fit, ready_mock
from psrdash.datasets.sensitivities import ready_selectable
from psrdash.errors import InputError
from psrdash.forecast.check import check
from psrdash.io.netcdf.fit import fit_from_bytes, fit_to_bytes
from psrdash.plots.population.scrutiny import found_charts, sensitivity_figure
from psrdash.population.mock import draw_binaries
from psrdash.population.model.efficiency import SelectedSystems, SelectionTable
from psrdash.population.prepare import prepare_sample
from psrdash.population.results.comparison import Shift, shifts
from psrdash.population.results.found import KnownBinaries, found_of
from psrdash.population.results.selectable import selectable_of
from psrdash.population.results.sensitivity import Reweighter
from psrdash.population.results.verdict import verdict_of
from psrdash.selection.evaluate import evaluate_selection
from psrdash.selection.surveys import survey_with
from psrdash.text.scrutiny import conclusions_sentence
from psrdash.values.method import METHODS, REALISTIC
from psrdash.values.scenario import Scenario
from psrdash.values.survey import PAPER_SURVEY


@pytest.fixture(scope="module")
def sample():
    return prepare_sample(list(real_pulsars().values()), "mass-only", posterior_of)


def test_the_papers_survey_weighs_double_neutron_stars_as_check_does_but_not_j0740(sample):
    result = selectable_of(sample.names, sample.binaries, PAPER_SURVEY)
    for name, weighed in ("B1913+16", True), ("B1534+12", True), ("J0740+6620", False):
        row = sample.names.index(name)
        scenario = Scenario().changed(**{key: each[row] for key, each in sample.binaries.items()})
        assert check(scenario).published.measurable == weighed
        assert result.chances["published"][result.names.index(name)] == weighed
        assert result.chances["realistic"][result.names.index(name)] > 0
    assert result.untested == ("J0621+1002", "J1518+4904")
    assert "Another 2 lack" in result.sentence


def test_a_mocks_own_survey_could_select_its_pulsars():
    sample = ready_mock().mock.sample
    counts = selectable_of(sample.names, sample.binaries, PAPER_SURVEY).counts
    assert counts["refined"] >= len(sample) - 1  # one may owe its mass to its own angles


@pytest.mark.parametrize("model", ["joint", "mass-only", "families"])
def test_the_shipped_chances_are_those_of_the_shipped_fits(model):
    shipped, anew = ready_selectable(model), selectable(ready_fit("realistic", model=model))
    assert (shipped.names, shipped.sentence) == (anew.names, anew.sentence)
    for method, chances in anew.chances.items():
        assert shipped.chances[method] == pytest.approx(chances, abs=1e-3)


def test_every_verdict_has_the_count_and_a_file_keeps_what_it_rests_on(sample):
    fit = replace(ready_fit(selection=False, model="mass-only"), sample=sample)
    assert selectable(fit).sentence in verdict_of(fit).sentences
    renamed = replace(sample, names=tuple(f"Mine {name}" for name in sample.names))
    stored = fit_from_bytes(fit_to_bytes(replace(fit, sample=renamed), 800))
    assert selectable(stored).counts == selectable(fit).counts
    old = replace(fit, sample=replace(sample, binaries={}))
    assert selectable(old).counts == selectable(fit).counts
    assert "unknown" in selectable(replace(fit, sample=replace(renamed, binaries={}))).sentence


@pytest.mark.parametrize("model", ["joint", pytest.param("families", marks=pytest.mark.slow)])
def test_the_prediction_is_what_the_search_finds_among_binaries_drawn_from_the_fit(model):
    fit = ready_fit("realistic", model=model)
    population = fit.population(1)
    table = scrutiny._found_table(PAPER_SURVEY, REALISTIC)
    ours = found_of(population, table, fit.table, known_binaries()).statistics
    binaries = draw_binaries(population, 20_000, np.random.default_rng(0))
    fates = evaluate_selection(binaries, method=REALISTIC)
    found = (binaries[name][fates.detected] for name in ("ecc", "pb_days", "ps_s"))
    direct = KnownBinaries.of("", *found, fates.selected[fates.detected]).statistics
    for name, (low, value, _) in direct.items():
        assert abs(ours[name][1] - value) < 4 * (value - low) + 0.01 * value, name


def test_a_search_that_loses_compact_orbits_finds_longer_periods():
    population, few = ready_fit().population(20), load_catalog().head(2**16)

    def typical_pb_days(search):
        survey = survey_with(search=search, flux_ujy=72)
        systems = SelectedSystems.of(few, survey, METHODS["refined"], "detected")
        table = SelectionTable.project(systems)
        return found_of(population, table, table, known_binaries()).statistics["pb_days"][1]

    assert typical_pb_days("none") > typical_pb_days("acceleration") > typical_pb_days("jerk")


def test_the_charts_hold_every_known_binary_and_credit_the_catalogue():
    found = predict_found(ready_fit("realistic"))
    assert found.known.counts["log10_pb"].sum() == found.known.size
    for chart in found_charts(found):
        assert "Manchester" in chart.basis["Known binaries"]
    assert "misses the typical spin period" in found.sentence
    assert list(found.to_table()["statistic"]) == list(found.statistics)
    for fit in ready_fit(selection=False), ready_fit(model="mass-only"):
        with pytest.raises(InputError, match="Choose another model, or correct"):
            predict_found(fit)


@pytest.mark.slow
def test_the_shipped_summary_is_the_catalogues_and_another_version_differs(shared):
    stored = json.loads((resources.files("psrdash") / "data" / SUMMARY_FILE).read_bytes())
    fresh = json.loads(summary_json(load_atnf(shared / "atnf" / "psrcat_2.7.0.db")))
    assert (fresh["size"], fresh["counts"]) == (stored["size"], stored["counts"])
    for name, values in fresh["statistics"].items():
        assert stored["statistics"][name] == pytest.approx(values)
    older = known_binaries(load_atnf(shared / "atnf" / "psrcat_1.50.db"))
    assert older.version == "1.50"
    assert 100 < older.size < 250


def test_reweighting_to_a_flat_selection_gives_the_fit_without_selection():
    published, twin = ready_fit(model="mass-only"), ready_fit(selection=False, model="mass-only")
    # One that favours heavy pulsars more must lower the masses further.
    table = published.table
    steep = replace(table, fractions=table.fractions * np.float32([1, 1.15, 1.3, 1.5, 1.7, 2.2]))
    moved, source, effective = Reweighter(published).under(steep)
    assert (source, effective > 400) == ("reweighted", True)
    assert shifts(moved, twin)[0].sigmas < shifts(published, twin)[0].sigmas - 0.05
    flat, _, _ = Reweighter(published).under(
        replace(table, fractions=np.ones_like(table.fractions))
    )
    assert shifts(flat, twin)[0].sigmas == pytest.approx(0, abs=0.06)


@pytest.mark.parametrize("method", METHODS)
def test_a_shipped_scan_passes_through_the_precomputed_fits(method):
    """Most of these points were reweighted or refitted from another method's chain."""
    scan = sensitivity(ready_fit(method))
    trials = {(each.method, each.setting, each.value): each for each in scan.trials}
    one_flux = "refined" if method == "refined" else "published"
    for key in (one_flux, "flux_ujy", 98.21), ("realistic", "timing_hours", 90):
        direct = {shift.quantity: shift.sigmas for shift in shifts_by_method()[key[0]]}
        exact = trials[key].source == "fit"
        assert exact == (key[0] == method)
        assert trials[key].sigmas == pytest.approx(direct, rel=0.12, abs=0.01 if exact else 0.2)
    assert all(each.converged and each.effective_draws >= 400 for each in scan.trials)
    facts = sensitivity_figure(scan).to_table().meta
    assert "Line “The paper's choice”" in facts


@pytest.mark.slow
def test_the_command_scans_any_fit(cli, tmp_path):
    flags = "--model", "mass-only", "--method", "realistic", "--hours", 50, "--components", 1
    result = cli("fit", *flags, "--sensitivity", "--json", "--out", tmp_path / "fit.nc").json
    own = [each for each in result["sensitivity"] if each["source"] == "fit"]
    assert [each["value"] for each in own] == [50, 1]
    assert own[0]["sigmas"] == result["shift_sigma"]
    assert "found" not in result
    assert "timing per pulsar 50 h" in cli("fit", "--load", tmp_path / "fit.nc").out


def test_the_command_gives_the_found_binaries(cli, tmp_path):
    (tmp_path / "fit.nc").write_bytes(fit_to_bytes(ready_fit("realistic"), 800))
    result = cli("fit", "--load", tmp_path / "fit.nc", "--json").json
    assert list(result["found"]) == ["circular_share", "pb_days", "ps_s", "weighed_share"]
    assert all(low < median < high for low, median, high in result["found"].values())
    assert result["selectable"]["published"] < result["selectable"]["realistic"]
    assert "ignores" in cli("fit", "--no-selection", "--sensitivity").err


def test_conclusions_are_those_that_every_method_shares():
    sigmas = {"mp": (0.2, -0.9), "mc": (-0.8, -1.9), "ecc": (2, 10), "log10_pb": (-2, 2)}
    by_method = {m: [Shift(q, each[m], 0, 0) for q, each in sigmas.items()] for m in (0, 1)}
    assert conclusions_sentence(by_method, brief=True) == (
        "Under all three methods, selection hardly changes the pulsar mass, and shifts the "
        "eccentricity. The method decides whether it shifts the companion mass and orbital period."
    )
