import pytest

from tests.atnf.sample import DATABASE


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PSRDASH_ATNF_DIR", str(tmp_path / "kept"))


@pytest.fixture
def database(tmp_path):
    path = tmp_path / "psrcat.db"
    path.write_bytes(DATABASE)
    return path
