"""No NetCDF file hangs or swells the process that asks for it."""

import signal
import subprocess
import sys
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import netCDF4
import numpy as np
import psutil
import pytest

from psrdash.datasets.catalog import load_catalog
from psrdash.errors import StorageError
from psrdash.io.netcdf import container
from psrdash.io.netcdf.fit import fit_from_bytes

FAULTS = Path(__file__).parent
FORMATS = FAULTS.parent / "formats"
HANGING = FAULTS / "33-zeroed-sector.nc"


def readers_of(pid=None):
    children = psutil.Process(pid).children()
    return [c for c in children if c.status() != "zombie" and "unpacking" in "".join(c.cmdline())]


@pytest.mark.slow
def test_a_file_that_hangs_the_library_is_called_damaged_and_holds_up_no_other(monkeypatch):
    with ThreadPoolExecutor() as threads, container.LIBRARY_LOCK:  # which neither read may need
        hanging = threads.submit(fit_from_bytes, HANGING.read_bytes(), "bad.nc")
        sound = threads.submit(fit_from_bytes, (FORMATS / "fit-1.nc").read_bytes())
        assert len(sound.result(timeout=100).sample) == 3
        assert str(hanging.exception(timeout=100)).startswith("bad.nc is damaged")
    assert not readers_of()
    monkeypatch.setattr(subprocess, "Popen", lambda *_, **__: pytest.fail("It was read again"))
    with pytest.raises(StorageError, match=r"^again\.nc is damaged"):
        fit_from_bytes(HANGING.read_bytes(), "again.nc")


def test_the_clock_ends_a_reader_too(monkeypatch):
    monkeypatch.setattr(container, "_CPU_S", 1000)
    monkeypatch.setattr(container, "_CLOCK_PER_CPU", 0.0005)
    with pytest.raises(StorageError, match="is damaged"):
        load_catalog(HANGING)
    assert not readers_of()


@pytest.mark.slow
def test_ctrl_c_ends_a_command_that_waits_for_such_a_file():
    words = [sys.executable, "-m", "psrdash", "fit", "--load", HANGING]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as command:
        while command.poll() is None and not (readers := readers_of(command.pid)):
            time.sleep(0.05)
        time.sleep(0.3)
        command.send_signal(signal.SIGINT)
        assert (command.stderr.read(), command.wait()) == ("psrdash: interrupted.\n", 130)
    assert not readers[0].is_running()


def test_a_scale_factor_counts_towards_the_limit(cli):
    outcome = cli("fit", "--load", FAULTS / "34-packed.nc")
    assert outcome.status == 2
    assert "the limit is 200 MB" in outcome.err


def small_integers(file):
    file.createDimension("many", 30_000_000)
    file.createVariable("bytes", "i1", ("many",), zlib=True)


def one_long_string(file):
    file.createDimension("many", 1000)
    file.createVariable("names", str, ("many",))[:] = np.array(["x" * 10**5] + [""] * 999, object)


def a_long_string_as_fill_value(file):
    file.createDimension("many", 100_000)
    file.createVariable("names", str, ("many",), fill_value="x" * 60_000, chunksizes=(1000,))


def a_vast_chunk(file):
    file.createDimension("endless", None)
    file.createVariable("few", "f8", ("endless",), zlib=True, chunksizes=(10**8,))


def ragged_arrays(file):
    file.createVariable("ragged", file.createVLType("i1", "list"))


def long_notes(file):
    file.notes = "[" + "[]," * 10**6 + "[]]"


def many_missing_values(file):
    file["posterior/mpop"].setncattr("missing_value", np.arange(10_000, dtype="f4"))


def many_groups(file):
    for index in range(1001):
        file.createGroup(f"group{index}")


@pytest.mark.parametrize(
    ("swell", "words"),
    [
        (small_integers, "unpacks to 24. MB"),
        (one_long_string, "unpacks to 40. MB"),
        pytest.param(a_long_string_as_fill_value, "is damaged", marks=pytest.mark.slow),
        (a_vast_chunk, "unpacks to 80. MB"),
        (ragged_arrays, "a type of data"),
        (long_notes, "far more variables or attributes"),
        (many_missing_values, "far more variables or attributes"),
        (many_groups, "far more variables or attributes"),
    ],
)
def test_a_swollen_fit_is_refused_before_it_takes_our_memory(swell, words, tmp_path):
    path = tmp_path / "swollen.nc"
    path.write_bytes((FORMATS / "fit-1.nc").read_bytes())
    with netCDF4.Dataset(path, "a") as file:
        swell(file)
    content = path.read_bytes()
    tracemalloc.start()
    try:
        with pytest.raises(StorageError, match=words):
            fit_from_bytes(content)
        _, peak_bytes = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak_bytes < 5_000_000


def test_a_shipped_file_starts_no_process_and_reads_the_same(monkeypatch):
    kind = container.FileKind("psrdash fit", 1)
    guarded = container.read(FORMATS / "fit-1.nc", kind)
    monkeypatch.setattr(subprocess, "Popen", lambda *_, **__: pytest.fail("A process started"))
    direct = container.read(FORMATS / "fit-1.nc", kind, shipped=True)
    assert all(direct[group].identical(guarded[group]) for group in guarded)
