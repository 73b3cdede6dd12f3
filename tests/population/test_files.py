"""Fits and their tables on disk and in a workspace."""

import csv
import io
import json
import re
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr

from psrdash.datasets.ready_fits import ready_fit
from psrdash.errors import InputError, StorageError
from psrdash.io.netcdf.fit import fit_from_bytes, fit_to_bytes, read_fit, write_fit
from psrdash.population.fit import repeat_fit
from psrdash.population.results.predictive import informed_masses
from psrdash.population.results.table import hyperparameter_table
from psrdash.population.results.verdict import verdict_of
from psrdash.text.fit_tables import table_csv, table_latex
from psrdash.ui.workspace import kept_fits
from psrdash.ui.workspace.archive import Workspace
from psrdash.ui.workspace.joining import join

FORMATS = Path(__file__).parents[1] / "formats"


@pytest.fixture
def path(short_fit, tmp_path):
    write_fit(tmp_path / "fit.nc", short_fit)
    return tmp_path / "fit.nc"


def test_a_file_holds_all_that_is_needed_to_repeat_the_chain(short_fit, path):
    loaded = read_fit(path)
    assert (loaded.settings, loaded.survey) == (short_fit.settings, short_fit.survey)
    assert verdict_of(loaded).sentences == verdict_of(short_fit).sentences
    assert np.array_equal(repeat_fit(loaded).chain.values, short_fit.chain.values)


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.slow
def test_arviz_opens_it_and_agrees_that_it_has_converged(tmp_path):
    arviz, fit = pytest.importorskip("arviz"), ready_fit()
    write_fit(tmp_path / "fit.nc", fit)
    data = arviz.from_netcdf(tmp_path / "fit.nc")
    assert list(data.posterior.data_vars) == fit.prior.names
    assert float(data.posterior["mpop"].median()) == pytest.approx(np.median(fit.values("mpop")))
    assert data.posterior["mpop"].attrs["units"] == "M☉"
    assert max(map(float, arviz.rhat(data).data_vars.values())) < 1.02
    assert min(map(float, arviz.ess(data).data_vars.values())) > 4000
    with xr.open_dataset(tmp_path / "fit.nc") as root:
        assert json.loads(root.attrs["survey"])["flux_ujy"] == 98.21


def test_the_first_format_still_opens():
    fit = read_fit(FORMATS / "fit-1.nc")
    assert fit.sample.names == ("B1534+12", "B1913+16", "J0740+6620")
    assert fit.prior.parameters["mpop"].bounds == (2.0, 2.9)
    assert 0 < fit.table.efficiency(fit.population(1))[0] < 1
    rows = csv.DictReader((FORMATS / "hyperparameters-1.csv").read_text("utf-8-sig").splitlines())
    stored = {row["parameter"]: float(row["median"]) for row in rows}
    assert stored == pytest.approx({n: row[1] for n, row in fit.percentiles().items()})
    latex = table_latex(hyperparameter_table({"Fit": fit})).decode()
    assert latex == (FORMATS / "hyperparameters-2.tex").read_text()
    rows = csv.DictReader((FORMATS / "informed-masses-1.csv").read_text().splitlines())
    medians = [float(row["mp_informed_50"]) for row in rows]
    assert medians == pytest.approx(informed_masses(fit).informed[:, 1], abs=0.005)


def test_the_second_format_keeps_its_evidence():
    first, second = (read_fit(FORMATS / f"fit-{version}.nc") for version in (1, 2))
    assert first.chain.evidence is None
    assert second.chain.evidence.ln == pytest.approx(first.ln_evidence, abs=0.1)
    rows = csv.DictReader((FORMATS / "hyperparameters-2.csv").read_text("utf-8-sig").splitlines())
    limits = {row["parameter"]: float(limit) for row in rows if (limit := row["lower_limit_95"])}
    assert limits == pytest.approx(first.lower_limits)


def set_first(variable, value):
    def edit(file):
        file[variable][(0,) * file[variable].ndim] = value

    return edit


def set_attribute(name, value, group=None):
    return lambda file: (file[group] if group else file).setncattr(name, value)


def flatten_but_for_one_draw(file):
    file["posterior/mpop"][:] = 2.0
    file["posterior/mpop"][0, 0] = 2.5


def add_huge_variable(file):
    file.createDimension("huge", 10**9)
    file.createVariable("huge_values", "f8", "huge", zlib=True)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (set_attribute("format", "climate"), "not from psrdash"),
        (set_attribute("format", "psrdash catalog"), "a psrdash catalog file"),
        (set_attribute("format_version", 3), "Upgrade psrdash"),
        (add_huge_variable, "unpacks to 8,00"),
        (set_attribute("settings", '{"walkers": 1e9}'), "Walkers is"),
        (set_attribute("settings", "{}"), "damaged"),
        (set_attribute("survey", "[1]"), "damaged"),
        (set_attribute("notes", "7"), "damaged"),
        (set_attribute("ln_evidence", np.nan), "damaged"),
        (set_attribute("tau", np.nan, "sample_stats"), "damaged"),
        (set_attribute("n_eff_min", np.nan, "constant_data"), "damaged"),
        (set_first("posterior/mpop", np.nan), "damaged"),
        (set_first("posterior/sigma_p_1", 0), "damaged"),
        (set_first("observed_data/cell_mp", 30_000), "damaged"),
        (set_first("observed_data/cell_pulsar", -1), "damaged"),
        (set_first("constant_data/selected", -1), "damaged"),
        (set_first("constant_data/selected", 3e38), "damaged"),
        (set_first("observed_data/cell_weight", 1e-44), "damaged"),
        (set_first("observed_data/cell_pulsar", 5), "damaged"),
        (set_attribute("notes", "[" * 20_000), "damaged"),
        (flatten_but_for_one_draw, "damaged"),
    ],
)
def test_an_upload_that_is_not_a_whole_fit_is_refused(path, edit, words):
    with netCDF4.Dataset(path, "a") as file:
        edit(file)
    with pytest.raises(StorageError, match=words):
        fit_from_bytes(path.read_bytes(), "up.nc")


@pytest.mark.parametrize("share", [0, 0.001, 0.5, 0.999])
def test_a_truncated_upload_is_refused(path, share):
    content = path.read_bytes()
    with pytest.raises(StorageError, match=r"up\.nc is"):
        fit_from_bytes(content[: int(share * len(content))], "up.nc")


def test_a_long_chain_is_thinned_but_keeps_its_diagnostics():
    thinned = fit_from_bytes(fit_to_bytes(ready_fit(), draws=1000))
    assert 500 < thinned.values("mpop").size <= 1000
    assert thinned.chain.convergence.ess == pytest.approx(ready_fit().chain.convergence.ess)


def test_tables_hold_our_values_beside_the_papers_and_names_stay_text():
    table = hyperparameter_table({"=1+1 a_b%\n\\input{x}": ready_fit()})
    rows = list(csv.DictReader(io.StringIO(table_csv(table).decode("utf-8-sig"))))
    assert len(rows) == 38
    assert rows[0]["fit"].startswith("'=1+1")
    assert float(rows[5]["median"]) == pytest.approx(np.median(ready_fit().values("mpop")))
    latex = table_latex(table).decode("ascii")
    assert r"=1+1 a\_b\% \textbackslash{}input\{x\}" in latex
    assert "$2.32^{+0.39}_{-0.27}$" in latex
    assert {line.count("&") for line in re.findall(r".*\\\\$", latex, re.MULTILINE)} == {4}


def test_no_kept_fit_ever_replaces_another():
    today, saved = Workspace(), Workspace()
    assert kept_fits.keep_fit(saved, kept_fits.next_name(saved), b"old") == "Fit 1"
    assert kept_fits.keep_fit(today, "Fit 1", b"new") == "Fit 1"
    assert kept_fits.keep_fit(today, "a,b: c.d", b"odd") == "a b c.d"
    today.update(join(today.sections, saved.sections).sections)
    assert kept_fits.rename_fit(today, "a b c.d", "Fit 1") == "Fit 1 (3)"
    assert list(kept_fits.kept_files(today).values()) == [b"new", b"odd", b"old"]
    kept_fits.remove_fit(today, "Fit 1 (2)")
    assert kept_fits.kept_files(today) == {"Fit 1": b"new", "Fit 1 (3)": b"odd"}
    with pytest.raises(InputError, match="24 fits at once"):
        kept_fits.check_room(today, 23)
