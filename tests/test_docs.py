"""The manual: its examples run, its links lead somewhere, and its reference is today's."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import psrdash
from docs import generate
from psrdash.analysis.scrutiny import shifts_by_method
from psrdash.text.scrutiny import conclusions_sentence

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r'^```(\w+)(?: title="([^"\n]+)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


def blocks(page):
    """Return (language, file name, text) of the blocks that run, and of the files that they use."""
    found = FENCE.findall(page.read_text(encoding="utf-8"))
    return [block for block in found if block[1] or block[0] in {"python", "console"}]


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.name)
def test_examples_run(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for language, file_name, text in blocks(page):
        if file_name:
            Path(file_name).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(compile(text, str(page), "exec"), namespace)
        else:
            for example in text.replace("\\\n", " ").split("$ psrdash ")[1:]:
                command, *shown = example.splitlines()
                outcome = cli(*shlex.split(command, comments=True))
                assert outcome.status == 0, (command, outcome.err)
                printed = " ".join(outcome.out.split())
                for piece in " ".join(shown).split("…"):
                    assert " ".join(piece.split()) in printed, command


@pytest.mark.parametrize("name", list(filter(generate.is_core, psrdash.__all__)))
def test_the_example_in_a_docstring_gives_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(getattr(psrdash, name).__doc__, {}, name, "", 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert outcome.attempted
    assert not outcome.failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_to_files_and_headings_lead_somewhere(page):
    text = FENCE.sub("", page.read_text(encoding="utf-8"))
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readmes_conclusions_are_those_of_the_shipped_fits():
    readme = " ".join(PAGES[0].read_text(encoding="utf-8").split())
    assert conclusions_sentence(shifts_by_method()) in readme


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page for page in PAGES[1:] if f"({page.relative_to(ROOT)})" not in readme] == []


@pytest.mark.parametrize("file_name", generate.GENERATED)
def test_the_reference_is_up_to_date(file_name):
    written = (generate.REFERENCE / file_name).read_text(encoding="utf-8")
    assert written == generate.up_to_date(file_name), "run: python -m docs.generate"
