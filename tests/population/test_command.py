"""`psrdash fit`."""

import csv
from dataclasses import replace

import pytest

from psrdash.datasets.pulsars import real_pulsars
from psrdash.datasets.ready_fits import ready_fit
from psrdash.io.netcdf.fit import read_fit, write_fit
from psrdash.io.tables.pulsars import sample_csv
from psrdash.masses.measurement import Estimate
from psrdash.population.results.table import paper_hyperparameters

QUICK = ("--model", "mass-only", "--no-selection", "--components", 1, "--ess", 200)


def test_the_default_fit_samples_anew_and_reproduces_the_paper(cli):
    outcome = cli("fit", "--json", "--seed", 7)
    result = outcome.json
    assert (outcome.status, result["converged"], result["what_if"]) == (0, True, False)
    assert result["ess_min"] >= 1000
    assert result["n_eff_min"] > 46**2
    assert result["seconds"] > 0
    assert "Fitting" in outcome.err
    assert list(result["parameters"]) == list(paper_hyperparameters())
    for name, paper in paper_hyperparameters().items():
        low, median, high = result["parameters"][name]
        assert abs(median - paper.value) < 0.35 * paper.error, name
        assert (high - low) / 2 == pytest.approx(paper.error, rel=0.25), name


def test_own_pulsars_priors_and_files(cli, tmp_path):
    heavy = replace(
        real_pulsars()["J0740+6620"], name="=1+1", mp_reported=Estimate(2.5, 0.01, 0.01)
    )
    (tmp_path / "own.csv").write_bytes(sample_csv([heavy]))
    out, masses = tmp_path / "fit.nc", tmp_path / "masses.csv"
    result = cli(
        *("fit", *QUICK, "--json", "--add", tmp_path / "own.csv", "--types", "PSR-WD"),
        *("--without", "psr j1614", "--bounds", "mpop=2:2.7", "--influence", "MPOP"),
        *("--out", out, "--masses", masses, "--table", tmp_path / "t.tex"),
    ).json
    assert "=1+1" in result["pulsars"]
    assert not {"J1614-2230", "B1913+16"} & set(result["pulsars"])
    assert 2.48 < result["parameters"]["mpop"][0] < result["parameters"]["mpop"][2] < 2.7
    assert result["n_eff_min"] is None
    assert {"pulsar": "=1+1", "reliable": False}.items() <= result["influence"][0].items()
    assert r"\mathcal{U}(2,\,2.7)" in (tmp_path / "t.tex").read_text()
    assert list(csv.DictReader(masses.read_text().splitlines()))[-1]["name"] == "'=1+1"
    assert cli("fit", "--repeat", out, "--json").json["parameters"] == result["parameters"]


def test_a_stored_fit_is_reported_beside_another_and_drawn(cli, short_fit, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(
        "psrdash.plots.chart.printing.to_image", lambda chart, _: chart.title.encode()
    )
    write_fit("a.nc", short_fit)
    cli("fit", *QUICK, "--only", "B1534", "B1913+16", "J0740", "--out", "few.nc")
    assert len(read_fit("few.nc").sample) == 3
    outcome = cli("fit", "--load", "a.nc", "--compare", "few.nc", "--plots", "charts")
    assert outcome.status == 0
    for words in "This fit", " few ", "The paper, mass only", "Not converged", "mean pulsar mass":
        assert words in outcome.out
    assert "No Bayes factor for few. The fits are of different pulsars" in outcome.out
    assert (tmp_path / "charts" / "corner.png").read_text() == "Corner plot"


def test_a_compared_fit_gets_its_bayes_factor(cli, tmp_path):
    write_fit(tmp_path / "two.nc", ready_fit(selection=False, model="mass-only"), 1000)
    result = cli("fit", *QUICK, "--json", "--compare", tmp_path / "two.nc").json
    (row,) = result["bayes_factors"]
    assert row["ln_bayes_factor"] == pytest.approx(row["ln_evidence"] - result["ln_evidence"])
    assert row["ln_bayes_factor"] > 3
    assert 0 < result["ln_evidence_error"] < 0.05


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--walkers", 5000], "from 48 to 128"),
        (["--max-steps", 10**6], "from 20 to 10,000"),
        (["--ess", 0], "from 50 to 50,000"),
        (["--components", 4], "from 1 to 3"),
        (["--flux", 1], "selects none"),
        (["--types", "quark"], "PSR-WD"),
        (["--without", "J9999"], "No pulsar of the sample"),
        (["--only", "B1913+16", "--types", "PSR-WD"], "--only asks for B1913+16"),
        (["--bounds", "f_p=0:1e-300"], "further apart"),
        (["--compare", "."], "is missing"),
        (["--out", "x" * 300], "Cannot write to"),
        (["--own-only"], "--add FILE"),
        (["--add", "absent.csv"], "absent.csv"),
        (["--catalog", "absent.nc"], "absent.nc"),
        (["--model", "mass-only", "--bounds", "f_c=0:0.5"], "has no “f_c”"),
        (["--influence", "mu_p_3"], "has no “mu_p_3”"),
        (["--table", "t.xlsx"], ".csv or .tex"),
        (["--table", "t.csv", "--masses", "t.csv"], "overwritten"),
        (["--out", "."], "is a folder"),
        (["--out", f"{__file__}/fit.nc"], "Cannot write into"),
        (["--load", "a.nc", "--seed", 0], "holds its own"),
        (["--repeat", "absent.nc"], "absent.nc is missing"),
    ],
)
def test_bad_input_exits_2_with_its_cause(cli, flags, words):
    outcome = cli("fit", "--json", *flags)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err
