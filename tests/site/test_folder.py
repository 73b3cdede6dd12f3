"""A site replaces only an earlier site, and nothing else in its folder."""

import json

import pytest

from psrdash.errors import InputError
from psrdash.site.build import write_site
from psrdash.site.folder import FORMAT_VERSION, MARKER
from psrdash.site.views import Page, View


def write(out, words="first", draw=dict):
    return write_site(out, {"learn": Page({"only": View(words, draw)})})


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


def test_a_new_site_has_its_version_and_the_licence_of_the_script_that_it_copies(tmp_path):
    index = write(tmp_path / "new" / "site")
    assert json.loads((index.parent / MARKER).read_text())["version"] == FORMAT_VERSION
    (licence,) = index.parent.glob("*/bokeh-LICENSE.txt")
    assert "Redistribution" in licence.read_text()
    assert f'src="{licence.parent.name}/bokeh.min.js"' in index.read_text("utf-8")


def test_a_site_replaces_the_one_before_it_and_keeps_other_files(tmp_path):
    theirs = {"CNAME": b"example.org", "psrdash-slides/one.txt": b"mine", ".git/HEAD": b"main"}
    write(tmp_path / "used")
    for name, content in theirs.items():
        (tmp_path / "used" / name).parent.mkdir(exist_ok=True)
        (tmp_path / "used" / name).write_bytes(content)
    write(tmp_path / "used", "second")
    write(tmp_path / "fresh", "second")
    assert contents(tmp_path / "used") == contents(tmp_path / "fresh") | theirs


def test_a_build_that_fails_leaves_the_earlier_site_whole(tmp_path):
    write(tmp_path)
    before = contents(tmp_path)
    with pytest.raises(ZeroDivisionError):
        write(tmp_path, "second", lambda: 1 / 0)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("index.html", "<p>My own page</p>", "holds no site"),
        (MARKER, "cut sh", "holds no site"),
        (MARKER, "[]", "holds no site"),
        (MARKER, json.dumps({"format": "site", "version": FORMAT_VERSION + 1}), "newer psrdash"),
    ],
)
def test_any_other_folder_is_refused_and_untouched(cli, tmp_path, name, content, cause):
    (tmp_path / name).write_text(content)
    outcome = cli("site", "--out", str(tmp_path))
    assert outcome.status == 2
    assert cause in outcome.err
    assert contents(tmp_path) == {name: content.encode()}


def test_a_file_is_no_folder(tmp_path):
    (tmp_path / "site").write_text("mine")
    with pytest.raises(InputError, match="is a file"):
        write(tmp_path / "site")
