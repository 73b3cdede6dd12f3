"""What arrives from a saved workspace or from the browser."""

import hashlib

import pytest

from psrdash.ui.workspace import browser_copy, kept_fits
from psrdash.ui.workspace.archive import Workspace
from psrdash.ui.workspace.joining import join


def with_fit(content):
    workspace = Workspace()
    kept_fits.keep_fit(workspace, "Fit 1", content)
    return workspace


def test_a_saved_link_follows_its_fit_to_its_new_name():
    today, saved = with_fit(b"new"), with_fit(b"old")
    links = ["?page=population&fit=Fit+1&overlay=x,Fit+1", "?page=selection&weight=fit:Fit+1"]
    joined = join(today.sections, saved.sections, links)
    today.update(joined.sections)
    assert kept_fits.kept_files(today) == {"Fit 1": b"new", "Fit 1 (2)": b"old"}
    assert joined.links == [link.replace("Fit+1", "Fit+1+%282%29") for link in links]
    assert "“Fit 1” is now “Fit 1 (2)”" in joined.notes[0]


def test_an_upload_that_is_replaced_is_named_and_other_sections_are_left_alone():
    current = {"par file": {"a.par": b"a"}, "own population": {"p.csv": b"p"}}
    joined = join(current, {"par file": {"b.par": b"b"}})
    assert joined.sections == {"par file": {"b.par": b"b"}}
    assert joined.notes == ["It replaced your par file, a.par."]


FILES = {"z": b"first", "a": b"", "m": b"last"}
RECORD = browser_copy.record_of(
    "tables", FILES, {content: hashlib.sha256(content).hexdigest() for content in FILES.values()}
)
NAME = browser_copy._name_of(RECORD)


def test_a_browsers_record_comes_back_in_its_order():
    files = browser_copy.read_record(RECORD, NAME, b"firstlast")["tables"]
    assert list(files.items()) == list(FILES.items())


@pytest.mark.parametrize(
    ("record", "content"),
    [
        (RECORD, b"firstlasT"),
        (RECORD, b"first"),
        (RECORD | {"section": "other"}, b"firstlast"),
        (RECORD | {"files": [["z", "five", ""]]}, b"firstlast"),
        (RECORD | {"files": [["z"]]}, b"firstlast"),
        ("text", b""),
    ],
)
def test_a_record_with_any_change_is_damaged(record, content):
    with pytest.raises(browser_copy.DamagedRecord):
        browser_copy.read_record(record, NAME, content)
