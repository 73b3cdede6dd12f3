"""A catalog is the same however it is cut up, shared out, killed and resumed."""

import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import numpy as np
import psutil
import pytest

from psrdash.datasets.catalog import load_catalog
from psrdash.errors import StorageError, UnavailableError
from psrdash.io.netcdf.checkpoints import Checkpoints
from psrdash.jobs import catalog as jobs
from psrdash.jobs import executors
from psrdash.jobs.catalog import build_catalog
from psrdash.selection.catalog import Recipe
from psrdash.selection.simulate import simulate
from psrdash.timing.pint_engine import has_extended_precision

RECIPE = Recipe(search="acceleration")
SYSTEMS = 1500
PRECOMPUTE = ("precompute", "--only", "catalog", "--search", "acceleration")
PATIENCE_S = 300


@pytest.fixture(scope="module")
def whole():
    return simulate(RECIPE, 0, SYSTEMS)


@pytest.fixture
def simulated(monkeypatch):
    """Run chunks in threads, which start quicker than processes, and list their rows."""
    chunks = []

    @contextmanager
    def threads(count):
        with ThreadPoolExecutor(count) as pool:

            def submit(work, recipe, rows, version):
                chunks.append(rows)
                return pool.submit(work, recipe, rows, version)

            yield executors.Workers(submit, lambda: count)

    monkeypatch.setattr(jobs, "local_workers", threads)
    return chunks


def assert_holds(path, expected):
    found = load_catalog(path)
    assert found.recipe == expected.recipe
    for name, codes in expected.codes.items():
        np.testing.assert_array_equal(found.codes[name], codes, name)
    assert list(path.parent.iterdir()) == [path]


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(("workers", "chunk_size"), [(1, None), (3, 371), (2, 10**6)])
def test_chunks_and_workers_change_nothing(tmp_path, whole, simulated, workers, chunk_size):
    path, shares = tmp_path / "catalog.nc", []
    options = {"workers": workers, "chunk_size": chunk_size}
    build_catalog(path, SYSTEMS, RECIPE, progress=lambda done, *_: shares.append(done), **options)
    assert_holds(path, whole)
    assert shares == sorted(shares)
    assert shares[-1] == 1


@pytest.mark.parametrize(
    ("victim", "how", "status", "words"),
    [
        ("command", signal.SIGKILL, -signal.SIGKILL, "Catalog:"),
        ("all", signal.SIGINT, 130, "interrupted"),
        ("worker", signal.SIGKILL, 2, "Finished chunks are kept"),
    ],
)
@pytest.mark.slow
def test_a_killed_run_leaves_no_process_and_resumes(
    tmp_path, whole, cli, simulated, victim, how, status, words
):
    path = tmp_path / "catalog.nc"
    path.write_text("an older catalog")
    flags = ["--out", tmp_path, "--systems", "1000000", "--workers", "1", "--chunk-size", "130"]
    command = [sys.executable, "-m", "psrdash", *PRECOMPUTE, *flags]
    with psutil.Popen(command, stderr=subprocess.PIPE, text=True) as run:
        try:
            wait_until(lambda: len(list(tmp_path.glob("*.chunks/*.npz"))) >= 2)
            children = run.children()
            workers = [child for child in children if "spawn_main" in " ".join(child.cmdline())]
            for process in {"command": [run], "worker": workers, "all": [run, *workers]}[victim]:
                process.send_signal(how)
            message = run.communicate(timeout=PATIENCE_S)[1]
        finally:
            if run.poll() is None:
                run.kill()
    assert run.returncode == status
    assert words in message
    assert "Traceback" not in message
    wait_until(lambda: all(map(has_ended, children)))
    assert path.read_text() == "an older catalog"

    assert cli(*PRECOMPUTE, "--out", tmp_path, "--systems", SYSTEMS).status == 0
    assert all(rows.start >= 260 for rows in simulated)
    assert_holds(path, whole)


def test_only_missing_and_damaged_rows_are_redone(tmp_path, whole, simulated):
    path = tmp_path / "catalog.nc"
    checkpoints = Checkpoints(path, RECIPE)
    for start, stop in [(0, 300), (200, 500), (500, 600), (900, 1000), (1400, 1700)]:
        checkpoints.save(range(start, stop), simulate(RECIPE, start, stop))
    damaged = checkpoints.folder / "500-600.npz"
    damaged.write_bytes(damaged.read_bytes()[:-700])
    build_catalog(path, SYSTEMS, RECIPE, chunk_size=1000)
    assert simulated == [range(500, 900), range(1000, 1400)]
    assert_holds(path, whole)


def test_chunks_of_another_recipe_are_not_used(tmp_path, whole):
    path = tmp_path / "catalog.nc"
    Checkpoints(path, RECIPE).save(range(SYSTEMS), whole)
    assert Checkpoints(path, RECIPE).missing(SYSTEMS) == []
    assert Checkpoints(path, Recipe(search="acceleration", seed=1)).missing(9) == [range(9)]


def test_a_folder_that_cannot_be_written_fails_before_any_work(tmp_path, simulated):
    (tmp_path / "file").touch()
    with pytest.raises(StorageError, match="Cannot write"):
        build_catalog(tmp_path / "file" / "catalog.nc", SYSTEMS)
    assert simulated == []


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--systems", 0), "from 1 to 100,000,000"),
        (("--systems", "1e9"), "from 1 to 100,000,000"),
        (("--t-int", 600), "--only catalog --out DIR"),
        (("--only", "masses", "--systems", 100), "--systems"),
    ],
)
def test_flags_that_cannot_be_obeyed_are_refused(cli, tmp_path, flags, words):
    outcome = cli("precompute", "--out", tmp_path, *flags)
    assert outcome.status == 2
    assert words in outcome.err
    assert list(tmp_path.iterdir()) == []


def test_another_survey_is_recorded(cli, tmp_path, simulated):
    assert cli(*PRECOMPUTE, "--out", tmp_path, "--systems", 9, "--t-int", 600).status == 0
    assert load_catalog(tmp_path / "catalog.nc").recipe.survey.t_int_s == 600


@pytest.mark.skipif(not has_extended_precision(), reason="PINT needs extended precision")
@pytest.mark.slow
def test_pint_as_the_engine_gives_the_published_errors(cli, tmp_path, whole, simulated):
    flags = "--out", tmp_path, "--systems", 2, "--engine", "pint", "--workers", 1
    assert cli(*PRECOMPUTE, *flags).status == 0
    catalog, column = load_catalog(tmp_path / "catalog.nc"), "log10_sigma_mp_published"
    assert catalog.recipe.engine == "pint"
    assert 10 ** catalog.values(column) == pytest.approx(10 ** whole.values(column)[:2], rel=0.02)


@pytest.mark.slow
def test_dask_goes_on_when_a_worker_is_killed(tmp_path, whole):
    distributed = pytest.importorskip("distributed")
    path, crews = tmp_path / "out" / "catalog.nc", []
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with distributed.LocalCluster(n_workers=0, **local) as cluster, ExitStack() as stack:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        command += ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
        command += ["--no-nanny", "--nthreads", "1", "--local-directory", tmp_path]
        workers = [stack.enter_context(subprocess.Popen(command)) for _ in range(2)]
        for worker in workers:
            stack.callback(worker.kill)
        cluster.wait_for_workers(2, timeout=PATIENCE_S)

        def kill_one_on_the_way(done, message=""):
            crews.append(message.rpartition(", ")[2])
            if done > 0.1:
                workers[0].kill()

        options = {"scheduler": cluster.scheduler_address, "chunk_size": 100}
        build_catalog(path, SYSTEMS, RECIPE, progress=kill_one_on_the_way, **options)
    assert (crews[0], crews[-2]) == ("workers: 2", "workers: 1")
    assert_holds(path, whole)


def test_a_scheduler_that_does_not_answer_is_named(tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(executors, "_CONNECT_TIMEOUT_S", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(UnavailableError, match=f"No Dask scheduler answers at “{address}"):
            build_catalog(tmp_path / "catalog.nc", 10, scheduler=address)
