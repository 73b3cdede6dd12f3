"""The shipped catalog against the paper, against today's code, and when it is unusable."""

import shutil
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr

from psrdash.datasets import precomputed
from psrdash.datasets.catalog import CATALOG_FILE, load_catalog
from psrdash.errors import StorageError
from psrdash.io.netcdf.catalog import write_catalog
from psrdash.selection.catalog import Recipe
from psrdash.selection.marginals import Selection
from psrdash.selection.packing import COORDINATES, packing_of
from psrdash.selection.simulate import simulate
from psrdash.values.method import REFINED
from psrdash.values.survey import Survey

FIXTURE = Path(__file__).parents[1] / "formats" / "catalog-1.nc"


def test_it_is_large_complete_and_light(catalog):
    assert catalog.size >= 2**20
    assert catalog.recipe == Recipe()
    assert (precomputed.folder() / CATALOG_FILE).stat().st_size < 33e6


def test_the_papers_fractions_are_reproduced(catalog):
    total = Selection(catalog).fractions()
    assert total.detected.value == pytest.approx(0.86, abs=0.015)
    assert total.selected.value == pytest.approx(0.45, abs=0.015)


@pytest.mark.parametrize("name", ["mp", "log10_pb", "log10_ps"])
def test_the_released_marginals_are_reproduced_in_every_bin(catalog, shared, name):
    left, right, released = np.loadtxt(shared / "reference" / f"marginal_{name}.txt").T
    ours = Selection(catalog).fractions(name)
    np.testing.assert_allclose(ours.axes[0].edges, [*left, right[-1]], atol=1e-8)
    np.testing.assert_allclose(ours.selected.value, released, atol=0.025)


def test_the_true_maximum_never_finds_less(catalog):
    published, refined = (catalog.values(f"gamma2_{name}") for name in ("published", "refined"))
    assert np.mean(refined < published - 0.01) < 1e-3
    found = Selection(catalog, method=REFINED).fractions().detected.value
    assert found > Selection(catalog).fractions().detected.value


@pytest.mark.parametrize("start", [0, 500_001, 2**20 - 300])
def test_todays_code_gives_the_shipped_values(catalog, start):
    fresh = simulate(catalog.recipe, start, start + 300)
    for name, codes in fresh.codes.items():
        steps = np.abs(codes.astype(int) - catalog.codes[name][start : start + 300])
        if name in COORDINATES:
            assert not steps.any(), name
        else:  # another processor rounds differently, which a nearly singular fit magnifies
            assert np.quantile(steps * packing_of(name).step, 0.99) < 1e-3, name


def test_plain_xarray_explains_a_catalog():
    catalog = load_catalog(FIXTURE)
    with xr.open_dataset(FIXTURE) as file:
        assert {"format_version", "psrdash_version", "t_int_s", "catalog_seed"} <= set(file.attrs)
        for name, column in file.items():
            assert column.attrs.keys() >= {"long_name", "units"}
            np.testing.assert_allclose(column, catalog.values(name), atol=1e-9)
    assert catalog.size == 16
    assert np.ptp(catalog.values("mp")) > 1


def test_a_file_keeps_its_recipe(tmp_path):
    recipe = Recipe(Survey(t_int_s=60, epochs=40), seed=3, search="acceleration")
    chunks = [simulate(recipe, 0, 5), simulate(recipe, 5, 12)]
    write_catalog(tmp_path / "c.nc", recipe, 12, chunks)
    read, whole = load_catalog(tmp_path / "c.nc"), simulate(recipe, 0, 12)
    assert read.recipe == recipe
    assert all(np.array_equal(read.codes[name], codes) for name, codes in whole.codes.items())
    assert not read.codes["mp"].flags.writeable


def cut_short(path):
    path.write_bytes(path.read_bytes()[:4000])


def rewrite_a_column(path):
    with netCDF4.Dataset(path, "a") as file:
        file["mp"].scale_factor *= 2


def forget_the_survey(path):
    with netCDF4.Dataset(path, "a") as file:
        file.delncattr("t_int_s")


@pytest.mark.parametrize("damage", [Path.unlink, cut_short, rewrite_a_column, forget_the_survey])
def test_an_unusable_file_names_the_command_that_rebuilds_it(tmp_path, monkeypatch, cli, damage):
    damage(Path(shutil.copy(FIXTURE, tmp_path / CATALOG_FILE)))
    monkeypatch.setenv("PSRDASH_PRECOMPUTED", str(tmp_path))
    with pytest.raises(StorageError, match="psrdash precompute --only catalog"):
        load_catalog()
    outcome = cli("selection")
    assert (outcome.status, outcome.out) == (2, "")
    assert "psrdash precompute --only catalog" in outcome.err
