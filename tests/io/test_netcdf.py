"""What every NetCDF file shares: its stamp, its checks, and writes that cannot do harm."""

import resource
import signal
from contextlib import contextmanager

import netCDF4
import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from psrdash.datasets import precomputed
from psrdash.errors import StorageError
from psrdash.io import files as atomic
from psrdash.io.netcdf import container as netcdf
from psrdash.version import __version__

KIND = netcdf.FileKind("psrdash example", 2, required=("mass",))


def masses(count=3):
    values = np.random.default_rng(0).random(count)
    return {"/": xr.Dataset({"mass": ("star", values, {"units": "M☉"})})}


@contextmanager
def disk_full_after(size_bytes):
    """Have the system refuse longer files, as a full disk does."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size_bytes, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)


@pytest.fixture
def saved(tmp_path):
    netcdf.write(tmp_path / "stars.nc", KIND, masses())
    return tmp_path / "stars.nc"


def test_plain_xarray_explains_a_file(saved):
    with xr.open_dataset(saved) as opened:
        assert opened.mass.units == "M☉"
        assert (opened.format_version, opened.psrdash_version) == (2, __version__)


def test_groups_come_back_from_a_download():
    groups = masses() | {"more": xr.Dataset({"spin": ("star", [1.0, 2.0, 3.0])})}
    loaded = netcdf.from_bytes(netcdf.to_bytes(KIND, groups), "stars.nc", KIND)
    xr.testing.assert_equal(loaded["more"], groups["more"])
    xr.testing.assert_equal(loaded["/"], groups["/"])


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        (netcdf.FileKind("psrdash example", 1), "format version 2.*Upgrade psrdash"),
        (netcdf.FileKind("psrdash fit", 2), "a psrdash example file, and a psrdash fit file"),
        (netcdf.FileKind("psrdash example", 2, ("spin",)), "lacks spin"),
    ],
)
def test_another_kind_or_version_is_named(saved, kind, words):
    with pytest.raises(StorageError, match=words):
        netcdf.read(saved, kind)


def test_a_foreign_file_is_named(tmp_path):
    masses()["/"].to_netcdf(tmp_path / "weather.nc")
    with pytest.raises(StorageError, match=r"weather\.nc is not from psrdash"):
        netcdf.read(tmp_path / "weather.nc", KIND)


@given(share=st.floats(0, 0.99))
def test_a_file_that_is_cut_short_is_named(tmp_path_factory, share):
    content, path = netcdf.to_bytes(KIND, masses()), tmp_path_factory.mktemp("cut") / "stars.nc"
    path.write_bytes(content[: int(share * len(content))])
    with pytest.raises(StorageError, match=r"stars\.nc is damaged"):
        netcdf.read(path, KIND, shipped=True)  # the same reader, without a process for each case


def test_an_upload_that_is_cut_short_is_named():
    with pytest.raises(StorageError, match=r"^upload\.nc is damaged"):
        netcdf.from_bytes(netcdf.to_bytes(KIND, masses())[:-100], "upload.nc", KIND)


def test_an_upload_that_would_unpack_to_terabytes_is_refused_unread(saved):
    with netCDF4.Dataset(saved, "a") as file:
        file.createDimension("vast", 10**12)
        file.createVariable("vast", "f8", ("vast",), zlib=True, chunksizes=(1000,))
    with pytest.raises(StorageError, match="unpacks to 8,000,000 MB"):
        netcdf.from_bytes(saved.read_bytes(), "upload.nc", KIND)


@pytest.mark.parametrize(
    "write",
    [
        lambda path: netcdf.write(path, KIND, masses(10**6)),
        lambda path: atomic.write_bytes(path, bytes(10**7)),
    ],
)
def test_a_full_disk_leaves_the_older_file_and_no_half_one(saved, write):
    before = saved.read_bytes()
    with pytest.raises(StorageError, match="older file is untouched"), disk_full_after(2 * 10**6):
        write(saved)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


def test_a_program_that_has_the_older_file_open_goes_on_reading_it(saved):
    with netCDF4.Dataset(saved) as older:
        netcdf.write(saved, KIND, masses(5))
        assert np.array_equal(older["mass"][:], masses()["/"].mass)
    assert netcdf.read(saved, KIND)["/"].sizes["star"] == 5


def test_a_folder_that_cannot_be_made_is_named(saved):
    with pytest.raises(StorageError, match="Choose a folder that you may write to"):
        atomic.write_bytes(saved / "below" / "a file", b"")


def test_a_missing_shipped_file_names_its_command_and_no_path(tmp_path, monkeypatch):
    monkeypatch.setenv("PSRDASH_PRECOMPUTED", str(tmp_path))
    with pytest.raises(StorageError) as raised, precomputed.shipped("stars.nc", "masses") as path:
        netcdf.read(path, KIND)
    assert "psrdash precompute --only masses" in str(raised.value)
    assert str(tmp_path) not in str(raised.value)
