"""Undo and redo, for a visitor's files and the settings that changed with them."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

from psrdash.ui.kit.settings import Settings
from psrdash.ui.workspace.archive import MAX_WORKSPACE_BYTES, Files, Sections, Workspace
from psrdash.ui.workspace.joining import join

MAX_STEPS = 20
MAX_HISTORY_BYTES = MAX_WORKSPACE_BYTES  # so that even clearing a full workspace can be undone


@dataclass(frozen=True)
class _Step:
    """What it takes to go back: sections before and after, and the settings' earlier values."""

    words: str
    before: Sections
    after: Sections
    values: Mapping[Settings, Mapping[str, Any]]


class Announcement(NamedTuple):
    """The latest thing that happened, and the way back that is offered with it: undo or redo."""

    number: int = 0
    words: str = ""
    offer: str = ""


class History:
    """Records every change that drops or replaces a file, and whatever is done within a `step`."""

    def __init__(self, workspace: Workspace, settings: Callable[[], Iterable[Settings]]) -> None:
        self.latest = Announcement()
        self._workspace, self._settings = workspace, settings
        self._steps: dict[str, list[_Step]] = {"undo": [], "redo": []}
        self._followers: list[Callable[[], object]] = []
        self._sections = workspace.sections
        self._within_step = False
        workspace.follow(None, self._notice_loss)

    def next_words(self, way: str) -> str:
        """Return the words of the step that "undo" or "redo" would take, or "" if there is none."""
        return self._steps[way][-1].words if self._steps[way] else ""

    def follow(self, callback: Callable[[], object]) -> None:
        """Call back after each step, and each undo or redo."""
        self._followers.append(callback)

    @contextmanager
    def step(self, words: str, ignoring: Collection[str] = ()) -> Iterator[None]:
        """Make a block's changes to files and settings one step, announced with an Undo button.

        Nothing is said if nothing changed. A step within another is part of that one.
        """
        if self._within_step:
            yield
            return
        sections, values = self._workspace.sections, self._values()
        try:
            with self._unwatched():
                yield
        finally:
            self._record(self._since(words, sections, values, ignoring), words)

    def go(self, way: str) -> None:
        """Take the latest step back with "undo", or the latest undo with "redo"."""
        if not self._steps[way]:
            return
        step, other = self._steps[way][-1], "redo" if way == "undo" else "undo"
        sections, values = self._workspace.sections, self._values()
        with self._unwatched():
            self._workspace.update({name: self._as_before(step, name) for name in step.before})
            for settings, earlier in step.values.items():
                settings.param.update(**earlier)
        self._steps[way].pop()
        if back := self._since(step.words, sections, values):
            self._keep(other, back)
        words = f"Undone: {step.words}" if way == "undo" else step.words
        self._announce(words, other if back else "")

    def _as_before(self, step: _Step, section: str) -> Files:
        """Return a section as it was before a step, with whatever has been added since."""
        before, now = step.before[section], self._workspace.files(section)
        added = dict(item for item in now.items() if item not in step.after[section].items())
        if not (before and added):
            return before or added
        return join({section: added}, {section: before}).sections[section]

    def _notice_loss(self) -> None:
        before, self._sections = self._sections, self._workspace.sections
        if self._within_step:
            return
        for section, files in before.items():
            now = self._workspace.files(section)
            if any(item not in now.items() for item in files.items()):
                # Adding a pulsar rewrites the file of them all, which calls for no message.
                is_removal = len(now) < len(files)
                words = f"{'Removed from' if is_removal else 'Changed'} your {section}."
                step = _Step(words, {section: files}, {section: now}, {})
                self._record(step, words if is_removal else "")

    @contextmanager
    def _unwatched(self) -> Iterator[None]:
        self._within_step = True
        try:
            yield
        finally:
            self._within_step = False

    def _values(self) -> dict[Settings, dict[str, Any]]:
        return {
            each: {name: getattr(each, name) for name in each.declared()}
            for each in self._settings()
        }

    def _since(
        self,
        words: str,
        sections: Sections,
        values: Mapping[Settings, Mapping[str, Any]],
        ignoring: Collection[str] = (),
    ) -> _Step | None:
        """Return the step that leads from some earlier files and values to the present ones."""
        now = self._workspace.sections
        changed = [name for name in {**sections, **now} if sections.get(name) != now.get(name)]
        earlier: dict[Settings, dict[str, Any]] = {}
        for settings in self._settings():
            for name, declared in settings.declared().items():
                value = values.get(settings, {}).get(name, declared.default)
                if value != getattr(settings, name) and name not in ignoring:
                    earlier.setdefault(settings, {})[name] = value
        before, after = ({name: side.get(name, {}) for name in changed} for side in (sections, now))
        return _Step(words, before, after, earlier) if changed or earlier else None

    def _record(self, step: _Step | None, announced: str) -> None:
        if step:
            self._steps["redo"].clear()
            self._keep("undo", step)
            self._announce(announced, "undo")

    def _keep(self, way: str, step: _Step) -> None:
        steps = self._steps[way]
        steps.append(step)
        while len(steps) > MAX_STEPS or (steps[1:] and self._bytes_held() > MAX_HISTORY_BYTES):
            del steps[0]

    def _bytes_held(self) -> int:
        """Return the size of the files that only the history still holds."""

        def sizes(*sides: Sections) -> dict[int, int]:
            files = (files for sections in sides for files in sections.values())
            return {id(content): len(content) for each in files for content in each.values()}

        steps = (*self._steps["undo"], *self._steps["redo"])
        held = sizes(*(side for step in steps for side in (step.before, step.after)))
        return sum(held[key] for key in held.keys() - sizes(self._workspace.sections).keys())

    def _announce(self, words: str, offer: str) -> None:
        self.latest = Announcement(self.latest.number + 1, words, offer)
        for callback in self._followers:
            callback()
