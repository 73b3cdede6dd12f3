"""Rough catalogs that grow into whole ones, in a cache of bounded size."""

import pickle

import numpy as np
import pytest

from psrdash.analysis import resimulation
from psrdash.analysis.resimulation import ColumnCache, QueuedRemainder, Simulation
from psrdash.datasets.catalog import load_catalog
from psrdash.io.netcdf.catalog import write_catalog
from psrdash.selection.catalog import Recipe
from psrdash.selection.simulate import resimulate, simulate
from psrdash.values.method import PUBLISHED, REFINED
from psrdash.values.survey import Survey

SIZE = 600
SURVEY = Survey(t_int_s=60, epochs=100)


@pytest.fixture(autouse=True)
def _empty_cache_and_no_time(monkeypatch):
    monkeypatch.setattr(resimulation, "_CACHE", ColumnCache(2**20))
    monkeypatch.setattr(resimulation, "_SKETCH_S", -1.0)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path, recipe = tmp_path_factory.mktemp("catalog") / "c.nc", Recipe(search="acceleration")
    write_catalog(path, recipe, SIZE, [simulate(recipe, 0, SIZE)])
    return path


def finish(simulation, progress=lambda *report: None):
    simulation.keep(pickle.loads(pickle.dumps(QueuedRemainder(simulation)))(progress))
    return simulation.finished()


def test_a_survey_that_rescales_needs_nothing(path):
    simulation = Simulation(path, Survey(flux_ujy=500), REFINED)
    assert simulation.finished() is load_catalog(path)
    assert not simulation.sketch()


def test_a_sketch_grows_into_the_catalog_of_a_direct_simulation(path):
    simulation, reports = Simulation(path, SURVEY, PUBLISHED), []
    assert simulation.so_far() is None
    assert simulation.sketch()
    assert 0 < simulation.so_far().size < SIZE
    assert simulation.finished() is None
    grown = finish(simulation, lambda *report: reports.append(report))
    direct = resimulate(load_catalog(path), SURVEY, PUBLISHED)
    assert all(np.array_equal(grown.codes[name], codes) for name, codes in direct.codes.items())
    assert reports[-1][0] == 1
    assert any(preview for *_, preview in reports)


def test_a_column_serves_every_survey_that_needs_it(path, monkeypatch):
    finish(Simulation(path, Survey(t_int_s=60), PUBLISHED))
    assert Simulation(path, Survey(t_int_s=60, flux_ujy=7), PUBLISHED).finished()
    assert not Simulation(path, Survey(t_int_s=60), REFINED).so_far()
    both, direct = (
        Simulation(path, SURVEY, PUBLISHED),
        resimulate(load_catalog(path), SURVEY, PUBLISHED),
    )
    monkeypatch.setattr("psrdash.selection.simulate.coherences", None)  # must not be needed again
    assert np.array_equal(finish(both).codes["gamma2_published"], direct.codes["gamma2_published"])


def test_a_job_that_waited_for_anothers_has_nothing_left_to_do(path):
    simulation, reports = Simulation(path, SURVEY, PUBLISHED), []
    waiting = QueuedRemainder(simulation)
    finish(simulation)
    columns = pickle.loads(pickle.dumps(waiting))(progress=lambda *report: reports.append(report))
    assert [len(codes) for codes in columns.values()] == [SIZE, SIZE]
    assert reports == []


def test_a_search_that_a_large_catalog_lacks_is_simulated_for_its_beginning(path, monkeypatch):
    monkeypatch.setattr(resimulation, "MAX_RESIMULATED_SYSTEMS", 100)
    jerk = finish(Simulation(path, Survey(search="jerk"), PUBLISHED))
    expected = simulate(Recipe(), 0, 100).codes["gamma3_published"]
    assert np.array_equal(jerk.codes["gamma3_published"], expected)
    assert Simulation(path, Survey(), PUBLISHED).full_size == SIZE


def test_the_cache_drops_what_was_unused_for_longest_and_never_shortens_a_column():
    cache, column = ColumnCache(max_bytes=500), np.arange(100, dtype=np.uint16)
    cache.put("a", column)
    cache.put("b", column)
    cache.put("a", column[:10])
    assert len(cache.get("a")) == 100
    cache.put("c", column)
    assert [len(cache.get(key)) for key in "abc"] == [100, 0, 100]
    assert not cache.get("a").flags.writeable
