"""Undo and redo."""

import json

import pytest

from psrdash.errors import InputError
from psrdash.ui.kit.controls import Controls
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.learn.settings import LearnSettings
from psrdash.ui.workspace import history, pins


@pytest.fixture
def visitor():
    return Visitor()


def test_a_removal_is_announced_undone_in_its_place_and_redone(visitor):
    files = {"a": b"1", "b": b"2", "c": b"3"}
    visitor.workspace.replace("tables", files)
    assert visitor.history.next_words("undo") == ""
    visitor.workspace.remove("tables", "b")
    assert visitor.history.latest[1:] == ("Removed from your tables.", "undo")
    visitor.history.go("undo")
    assert list(visitor.workspace.files("tables").items()) == list(files.items())
    visitor.history.go("redo")
    assert list(visitor.workspace.files("tables")) == ["a", "c"]


def test_a_step_brings_back_its_files_and_settings_and_leaves_later_edits(visitor):
    visitor.workspace.put("par file", "a.par", b"a")
    with visitor.undoable("Replaced a.par."):
        visitor.workspace.put("par file", "b.par", b"b", alone=True)
        settings = visitor.settings(LearnSettings)
        settings.flux_ujy = 700
    settings.corrected = True
    visitor.history.go("undo")
    assert visitor.workspace.sections == {"par file": {"a.par": b"a"}}
    assert (settings.flux_ujy, settings.corrected) == (LearnSettings.flux_ujy, True)
    assert visitor.history.next_words("undo") == ""


def test_a_step_that_changes_nothing_is_not_offered(visitor):
    with visitor.undoable("Reset."):
        visitor.settings(LearnSettings).restore({})
    assert visitor.history.latest == history.Announcement()


def test_an_undo_keeps_what_was_added_since_and_respects_the_limit(visitor):
    def pin(number, content):
        visitor.workspace.put(pins.SECTION, f"{number}. Binary", content)

    pin(1, b"first")
    visitor.workspace.remove(pins.SECTION)
    pin(1, b"second")
    visitor.history.go("undo")
    assert set(visitor.workspace.files(pins.SECTION).values()) == {b"first", b"second"}

    visitor.workspace.remove(pins.SECTION)
    for number in range(1, pins.MAX_PINS + 1):
        pin(number, bytes(number))
    with pytest.raises(InputError, match="limit"):
        visitor.history.go("undo")
    assert len(visitor.workspace.files(pins.SECTION)) == pins.MAX_PINS
    assert visitor.history.next_words("undo")


@pytest.mark.parametrize(("size", "steps_kept"), [(1, history.MAX_STEPS), (300, 3)])
def test_the_history_is_bounded_in_steps_and_bytes(visitor, monkeypatch, size, steps_kept):
    monkeypatch.setattr(history, "MAX_HISTORY_BYTES", 1000)
    for number in range(31):
        visitor.workspace.put("table", str(number), bytes([number]) * size, alone=True)
    for _ in range(31):
        visitor.history.go("undo")
    assert list(visitor.workspace.files("table")) == [str(30 - steps_kept)]


def test_every_refused_box_keeps_its_message_until_it_is_mended():
    settings = LearnSettings()
    view = Controls(settings, ["flux_ujy", "t_int_s", "corrected"]).view

    def refused_after(name, value):
        view.on_message({"name": name, "value": value})
        return set(json.loads(view.content)["errors"])

    assert refused_after("flux_ujy", "bright") == {"flux_ujy"}
    assert refused_after("t_int_s", "-1") == {"flux_ujy", "t_int_s"}
    assert refused_after("corrected", True) == {"flux_ujy", "t_int_s"}
    assert refused_after("flux_ujy", "50") == {"t_int_s"}
    settings.restore({})
    assert json.loads(view.content)["errors"] == {}
