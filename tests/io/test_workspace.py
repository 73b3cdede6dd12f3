"""The file that holds what a link cannot."""

import io
import json
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from psrdash.errors import InputError, PsrdashError, StorageError
from psrdash.ui.workspace import archive as workspace

SECTIONS = {"par file": {"../x <img>.par": b"PSR J0\n"}, "kept fits": {"a": b"\0\1", "b": b""}}
LINKS = ["?page=binary&mp=2"]


def archive(manifest, **members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("workspace.json", json.dumps({"format": workspace.FORMAT} | manifest))
        for name, member in members.items():
            file.writestr(name, member)
    return content.getvalue()


def test_files_and_links_come_back_and_names_never_become_paths():
    content = workspace.pack(SECTIONS, LINKS)
    assert workspace.unpack(content, "w.zip") == (SECTIONS, LINKS)
    assert not any(".." in name for name in zipfile.ZipFile(io.BytesIO(content)).namelist())


def test_a_workspace_is_unsaved_until_it_is_saved_as_it_stands():
    files = workspace.Workspace()
    assert not files.unsaved
    files.put("par file", "a.par", b"1")
    assert files.unsaved
    files.mark_saved(files.sections)
    assert not files.unsaved
    files.put("par file", "a.par", b"2")
    assert files.unsaved


def test_a_file_that_does_not_fit_is_refused_and_costs_nothing():
    files = workspace.Workspace()
    files.put("table", "small", b"1")
    with pytest.raises(InputError, match="A workspace holds up to"):
        files.put("table", "large", bytes(workspace.MAX_WORKSPACE_BYTES + 1), alone=True)
    assert files.sections == {"table": {"small": b"1"}}


def test_an_archive_that_would_unpack_past_the_limit_is_refused():
    entries = [{"shelf": "table", "name": str(i), "member": "zeros"} for i in range(100)]
    content = archive({"format_version": 1, "links": [], "files": entries}, zeros=bytes(10**6))
    with pytest.raises(InputError, match="A workspace holds up to"):
        workspace.unpack(content, "w.zip")


def test_a_newer_version_asks_for_an_upgrade():
    with pytest.raises(StorageError, match=r"format version 99.*Upgrade psrdash"):
        workspace.unpack(archive({"format_version": 99}), "w.zip")


@given(at=st.integers(0, 500), noise=st.binary(min_size=1, max_size=8))
def test_a_damaged_archive_gives_its_own_files_or_our_error(at, noise):
    content = workspace.pack(SECTIONS, LINKS)
    try:
        unpacked = workspace.unpack(content[:at] + noise + content[at + len(noise) :], "w.zip")
    except PsrdashError:
        return
    assert unpacked == (SECTIONS, LINKS)
