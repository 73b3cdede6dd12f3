"""`psrdash selection`, the files that it writes, and the snippets that repeat a view."""

import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

from psrdash.analysis.weighting import weighted
from psrdash.datasets import precomputed
from psrdash.io.netcdf import container as netcdf
from psrdash.io.netcdf.catalog import write_catalog
from psrdash.io.netcdf.selection import INJECTIONS, SELECTION_FUNCTION
from psrdash.io.tables.populations import read_population
from psrdash.selection.marginals import Selection
from psrdash.selection.simulate import resimulate
from psrdash.selection.surveys import survey_with
from psrdash.selection.weights import found_injections
from psrdash.text.selection_snippets import command_line, python_snippet
from psrdash.values.method import PUBLISHED, REFINED

FORMATS = Path(__file__).parents[1] / "formats"


def test_the_json_has_the_promised_shape(cli, catalog):
    result = cli("selection", "--json").json
    total = Selection(catalog).fractions()
    assert (result["detected"], result["selected"]) == (total.detected.value, total.selected.value)
    bins = {"mp": 38, "mc": 36, "ecc": 36, "log10_pb": 36, "log10_ps": 24}
    assert {name: len(one["selected"]) for name, one in result["marginals"].items()} == bins
    for one in result["marginals"].values():
        assert len(one["edges"]) == len(one["selected"]) + 1
        assert np.mean(one["selected"]) == pytest.approx(result["selected"], abs=2e-3)
    assert result["marginals"]["ecc"]["edges"][::36] == [0, 0.9]


def test_the_flags_make_the_survey(cli, catalog):
    flags = "--method refined --telescope fast --flux 30 --duty 0.1 --search jerk --precision 0.05"
    survey = survey_with(
        telescope="fast", flux_ujy=30, duty=0.1, search="jerk", mass_precision=0.05
    )
    expected = Selection(catalog, survey, REFINED, ranges={"ps_s": (0, 0.03)}).fractions()
    result = cli("selection", *flags.split(), "--only", "ps_s::0.03", "--json").json
    assert result["selected"] == expected.selected.value


def test_a_new_simulation_reports_on_stderr_alone(cli, catalog):
    outcome = cli("selection", "--t-int", 300, "--years", 3, "--systems", 1000, "--json")
    survey = survey_with(t_int_s=300, years=3)
    expected = Selection(resimulate(catalog.head(1000), survey, PUBLISHED), survey).fractions()
    assert outcome.json["selected"] == expected.selected.value
    assert "Simulating" in outcome.err


def test_the_summary_leaves_out_steps_that_rest_on_too_few_systems(cli):
    rows = cli("selection", "--systems", 2000, "--only", "ecc::1e-4").out.splitlines()
    mass, eccentricity = rows[-5], rows[-3]
    assert mass.count("–") == 6
    assert eccentricity.count("%") == 6
    assert eccentricity.endswith("without its own range")


def test_a_survey_that_finds_nothing_gives_nulls_and_a_reason(cli):
    result = cli("selection", "--flux", 1, "--json").json
    assert (result["detected"], result["measurable_if_detected"]) == (0, None)
    assert "too faint" in cli("selection", "--flux", 1).out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--duty 1.5", "Duty cycle is 1.5. It must be from 0.0001 to below 1"),
        ("--telescope hubble", "one of custom, arecibo"),
        ("--only mp:5:6", "The catalog covers"),
        ("--only mp:1:1.1 --only mc:0.1:0.11 --only mass_function:1:", "No system lies inside"),
        ("--catalog nowhere.nc", "nowhere.nc is missing"),
        ("--out result.txt", "must end in .nc or .csv"),
        ("--axes mp mc ecc", "one or two axes"),
        ("--population p.csv --weight fitted", "Leave out --weight"),
        ("--population p.csv --out p.csv", "would be overwritten"),
    ],
)
def test_bad_input_exits_2_with_the_reason(cli, flags, message):
    outcome = cli("selection", *flags.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_both_files_hold_the_selection_function(cli, catalog, tmp_path):
    for name in "s.nc", "s.csv":
        cli("selection", "--flux", 200, "--axes", "log10_pb", "mp", "--out", tmp_path / name)
    expected = Selection(catalog, survey_with(flux_ujy=200)).fractions("log10_pb", "mp").selected
    table = pd.read_csv(tmp_path / "s.csv").pivot(index="log10_pb", columns="mp")
    np.testing.assert_allclose(table["selected"], expected.value)
    with xr.open_dataset(tmp_path / "s.nc") as file:
        np.testing.assert_allclose(file["selected_error"], expected.error)
        assert (file.flux_ujy, file.method, file.seed) == (200, "published", 0)
        assert all({"units", "long_name"} <= one.attrs.keys() for one in file.variables.values())


def test_a_fits_file_weights_the_catalog(cli):
    fit = precomputed.folder() / "fit_published_with_selection.nc"
    by_file, ready = (
        cli("selection", "--fit", fit, "--json"),
        cli("selection", "--weight", "fitted", "--json"),
    )
    assert by_file.json["selected"] == pytest.approx(ready.json["selected"])
    assert by_file.json["selected"] < 0.4


def test_own_binaries_take_the_catalogs_place(cli, tmp_path):
    (tmp_path / "p.csv").write_text(
        "mp,mc,pb_days,ecc,ps_s\n1.34,1.25,0.1,0.09,0.02\n1,0.1,900,0,3\n"
    )
    outcome = cli(
        "selection", "--population", tmp_path / "p.csv", "--out", tmp_path / "o.csv", "--json"
    )
    assert (outcome.json["detected"], outcome.json["selected"]) == (1, 0.5)
    assert pd.read_csv(tmp_path / "o.csv")["selected"].tolist() == [True, False]


def test_injections_give_the_share_that_a_direct_draw_selects(cli, tmp_path):
    """The sum is gwpopulation's `ResamplingVT.detection_efficiency`."""
    laws = {
        "mp": stats.uniform(1.2, 0.6),
        "mc": stats.uniform(0.2, 1.2),
        "ecc": stats.loguniform(1e-5, 0.5),
        "log10_pb": stats.uniform(-2, 4),
        "log10_ps": stats.uniform(-2.7, 2),
    }
    cli("selection", "--injections", tmp_path / "i.nc")
    with xr.open_dataset(tmp_path / "i.nc") as data:
        density = np.prod([law.pdf(data[name]) for name, law in laws.items()], axis=0)
        share = float(np.sum(density / data["prior"]) / data["total_generated"])
    drawn = {name: law.rvs(6000, seed) for seed, (name, law) in enumerate(laws.items())}
    drawn |= {"pb_days": 10 ** drawn.pop("log10_pb"), "ps_s": 10 ** drawn.pop("log10_ps")}
    direct = read_population(pd.DataFrame(drawn).to_csv(index=False)).evaluate()
    assert share == pytest.approx(direct.selected.mean(), abs=0.025)


def test_injections_in_fewer_variables_have_the_matching_density(catalog):
    data = found_injections(catalog, variables=("mp",))
    share = np.sum(1 / 1.9 / data["prior"]) / data["total_generated"]
    assert share == pytest.approx(Selection(catalog).fractions().selected.value, rel=2e-3)


def test_both_snippets_repeat_the_view(cli, catalog, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    survey = survey_with(telescope="gbt", flux_ujy=400, search="jerk")
    view = weighted(Selection(catalog, survey, REFINED, ranges={"ps_s": (None, 0.03)}), "fitted")
    expected = view.fractions("log10_pb").selected.value
    assert cli(*shlex.split(command_line(view, "fitted", ["log10_pb"]))[1:]).status == 0
    with xr.open_dataset("selection-function.nc") as file:
        np.testing.assert_allclose(file["selected"], expected)
    names = {}
    exec(python_snippet(view, "fitted", ["log10_pb"]), names)
    np.testing.assert_allclose(names["selection"].fractions("log10_pb").selected.value, expected)


def test_both_snippets_take_the_servers_own_catalog(cli, catalog, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    few = catalog.head(4096)
    write_catalog(Path("your-catalog.nc"), few.recipe, few.size, [few])
    view = Selection(few)
    command = command_line(view, "paper", ["mp"], own_catalog=True)
    selected = cli(*shlex.split(command)[1:], "--json").json["selected"]
    assert selected == view.fractions().selected.value
    names = {}
    exec(python_snippet(view, "paper", ["mp"], own_catalog=True), names)
    assert names["catalog"].size == few.size


def test_the_files_of_the_first_release_still_open():
    function = netcdf.read(FORMATS / "selection-function-1.nc", SELECTION_FUNCTION)["/"]
    table = pd.read_csv(FORMATS / "selection-function-1.csv")
    np.testing.assert_allclose(table["selected"], function["selected"])
    injections = netcdf.read(FORMATS / "injections-1.nc", INJECTIONS)["/"]
    assert 0 < injections["prior"].size < injections["total_generated"]
    assert read_population((FORMATS / "population-1.csv").read_bytes()).size == 2
