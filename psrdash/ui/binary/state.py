"""One visitor's scenario: the settings, the uploads behind them, and the answers that follow."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from psrdash.analysis.par.named import scenario_of_known
from psrdash.analysis.par.reading import ParReading
from psrdash.analysis.par.scenario import scenario_from_par
from psrdash.datasets.known import KnownPulsar, known_pulsars
from psrdash.errors import InputError
from psrdash.forecast.changes import Improvement
from psrdash.forecast.check import leading_method
from psrdash.forecast.inputs import OF_ONE_PULSAR
from psrdash.io.tim import observations_file, read_observations
from psrdash.plots.chart.model import Chart
from psrdash.text.forecast.basis import scenario_basis, values_in_words
from psrdash.text.forecast.cautions import gave_way
from psrdash.ui.atnf import atnf_of
from psrdash.ui.binary.editing import TIED, agreeing, edited
from psrdash.ui.binary.kept_file import KeptFile
from psrdash.ui.binary.settings import (
    LEADING,
    OBSERVING,
    BinarySettings,
    read_values,
    settings_of,
    values_text,
)
from psrdash.ui.kit.controls import Controls
from psrdash.ui.kit.settings import Settings, setting
from psrdash.ui.kit.tasks import Dimmable, Live
from psrdash.ui.kit.text import Prose
from psrdash.ui.kit.visitor import Visitor
from psrdash.values.campaign import Observations
from psrdash.values.fields import SPECS, described_values
from psrdash.values.presets import Preset
from psrdash.values.pulse import WIDTH
from psrdash.values.scenario import Scenario

Result = TypeVar("Result")
Epochs = tuple[Observations, tuple[str, ...]]  # with the notes on their file

_SCENARIO = (*settings_of(Scenario()), "epochs_file", "par_file", "set_aside", "method")
_USUAL = described_values(Scenario())
_OF_ONE_PULSAR = tuple(name for name in OF_ONE_PULSAR if name in SPECS)
_MOST_QUICK_EPOCHS_PER_YEAR = 250


class _Pulse(Settings):
    """Follows from the duty cycle, so it has no place in the URL."""

    width_ms = setting(None, WIDTH)


class BinaryState:
    """What every part of the page reads and edits."""

    def __init__(self, visitor: Visitor) -> None:
        self.visitor = visitor
        self.settings = visitor.settings(BinarySettings)
        self.par = KeptFile(visitor, "par file", scenario_from_par)
        self.epochs = KeptFile(visitor, "observing epochs", read_observations)
        self.is_possible = True  # whether any masses fit the orbit
        self._before_years_moved: Scenario | None = None
        self._after_years_moved: Scenario | None = None
        self._pulse = _Pulse()
        self._rows_method = ""  # set in place of the automatic one while a table's row is shown
        self._named: tuple[KnownPulsar, ParReading] | None = None
        self.settings.on_change(self._agree, [*TIED, "a1_ls", "pb_days", "derived"])
        self.settings.on_change(self._show_width, ["duty", "ps_s"])
        self._agree()
        self._show_width()

    @property
    def uses_uploaded_epochs(self) -> bool:
        """Whether the file of epochs that the settings name is at hand."""
        return self.epochs.reading is not None and self.epochs.name == self.settings.epochs_file

    @property
    def uses_par_noise(self) -> bool:
        """Whether the par file that the settings name is at hand."""
        return self.par.reading is not None and self.par.name == self.settings.par_file

    @property
    def par_reading(self) -> ParReading | None:
        """The par file's account with its assumptions as edited, while its binary is shown."""
        return self._if_shown(self.par.reading)

    @property
    def reading(self) -> ParReading | None:
        """The account of the binary that is shown, if it is a par file's or a known pulsar's."""
        return self.par_reading or self._if_shown(self._named_reading())

    def _named_reading(self) -> ParReading | None:
        if self.settings.a1_ls is None:
            return None
        known = known_pulsars(atnf_of(self.visitor).catalogue).get(self.settings.pulsar)
        if known and not (self._named and self._named[0] is known):
            self._named = known, scenario_of_known(known, Scenario())
        return self._named[1] if known and self._named else None

    def _if_shown(self, reading: ParReading | None) -> ParReading | None:
        shown = (self.settings.pulsar, self.settings.a1_ls)
        if not reading or (reading.scenario.source.name, reading.scenario.knowledge.a1_ls) != shown:
            return None
        return replace(reading, scenario=self.scenario())

    @property
    def method(self) -> str:
        """The method that gives the verdict."""
        return self.method_for(self.scenario())

    def method_for(self, scenario: Scenario) -> str:
        """Return the method that was chosen, or else the one that leads for a scenario."""
        chosen = self.settings.method
        return leading_method(scenario) if chosen == LEADING else chosen

    def scenario(self) -> Scenario:
        """Return the scenario as it stands."""
        upload = self.epochs.reading if self.uses_uploaded_epochs else None
        par = self.par.reading if self.uses_par_noise else None
        return self.settings.scenario(
            upload[0] if upload else None, par.scenario.noise.par_noise if par else None
        )

    def own_values(self) -> list[str]:
        """Return the names of the unusual values that hold for this pulsar, and for no other."""
        scenario, set_aside = self.scenario(), read_values(self.settings.set_aside)
        values = described_values(scenario)
        is_unusual = {name: values[name] != _USUAL[name] for name in _OF_ONE_PULSAR}
        return [name for name in OBSERVING if is_unusual.get(name) or name in set_aside]

    def observing(self) -> Scenario:
        """Return the survey and campaign for another pulsar, without what is this one's own.

        What is set while a sketch is shown belongs to no pulsar yet, and is handed on.
        """
        scenario = self.scenario()
        if scenario.source.name or scenario.knowledge.a1_ls is not None:
            scenario = _without_own(scenario)
        return _without_binary(scenario.changed(**read_values(self.settings.set_aside)))

    def open(
        self, scenario: Scenario, set_aside: Mapping[str, Any] | None = None, method: str = ""
    ) -> None:
        """Show a scenario, with the uploaded epochs and noise model that it holds and no others.

        A `method` stands in for the automatic one until the next scenario is opened.
        """
        chosen = LEADING if self.settings.method == self._rows_method else self.settings.method
        self._rows_method = method if chosen == LEADING else ""
        observations, noise = scenario.campaign.observations, scenario.noise.par_noise
        kept = self.par.reading.scenario.noise.par_noise if self.par.reading else None
        if noise and noise.text and not (kept and kept.text == noise.text):
            content, name = noise.text.encode(), "the pinned par file"
            self.par.keep(name, content, scenario_from_par(content, name))
        if not observations:
            self.epochs.remove()
        elif not self.epochs.reading or observations != self.epochs.reading[0]:
            self.epochs.keep(
                "the pinned epochs", observations_file(observations), (observations, ())
            )
        self.settings.param.update(
            settings_of(scenario),
            epochs_file=self.epochs.name,
            par_file=self.par.name if noise else "",
            set_aside=values_text(set_aside or {}),
            method=self._rows_method or chosen,
        )

    def opening(self, title: str, scenario: Scenario) -> AbstractContextManager[None]:
        """Return the step, which can be undone, in which a scenario replaces the one shown."""
        values = described_values(scenario)
        gone = [name for name in self.own_values() if values[name] == _USUAL[name]]
        dropped = values_in_words(self.scenario(), gone)
        if self.uses_uploaded_epochs and not scenario.campaign.observations:
            dropped.insert(0, f"the epochs of {self.epochs.name}")
        remark = f" No longer in use: {'; '.join(dropped)}." if dropped else ""
        return self.visitor.undoable(f"Opened {title}.{remark}")

    def open_row(self, base: Scenario, scenario: Scenario) -> None:
        """Show a table's row, whose own values override those of `base` only while it is shown.

        It has the method of its table, so that both give one answer.
        """
        before, after = described_values(base), described_values(scenario)
        unusual = (name for name in _OF_ONE_PULSAR if before[name] != _USUAL[name])
        overridden = (name for name in OBSERVING if before[name] != after[name])
        # Going from row to row loses nothing, and calls for no message.
        replaces_a_file = self.par_reading or self.uses_uploaded_epochs
        with self.opening("the row", scenario) if replaces_a_file else nullcontext():
            set_aside = {name: before[name] for name in (*unusual, *overridden)}
            self.open(scenario, set_aside, self.method_for(base))

    def open_preset(self, preset: Preset) -> None:
        """Show a preset's binary under the present survey and campaign."""
        observing = self.observing()
        scenario = replace(preset.scenario, survey=observing.survey, campaign=observing.campaign)
        with self.opening(f"“{preset.title}”", scenario):
            self.open(scenario)

    def open_known(self, known: KnownPulsar) -> None:
        """Show a known pulsar under the present survey and campaign."""
        scenario = scenario_of_known(known, self.observing()).scenario
        with self.opening(known.pulsar.name, scenario):
            self.open(scenario)

    def read_par(self, content: bytes, name: str) -> ParReading:
        """Read a par file under the present campaign: all of it, if it is the same pulsar's."""
        shown = self.scenario()
        reading = scenario_from_par(content, name, self.observing())
        if shown.source.name and shown.source.name == reading.scenario.source.name:
            reading = scenario_from_par(content, name, _without_binary(shown))
        start_mjd = shown.campaign.start_mjd
        return replace(reading, scenario=reading.scenario.changed(start_mjd=start_mjd))

    def open_par(self, name: str, content: bytes, reading: ParReading) -> None:
        """Keep a par file that `read_par` has read, and show its binary."""
        is_same = self.settings.pulsar == reading.scenario.source.name != ""
        set_aside = read_values(self.settings.set_aside) if is_same else {}
        with self.opening(name, reading.scenario):
            self.par.keep(name, content, reading)
            self.open(reading.scenario, set_aside)

    def open_epochs(self, name: str, content: bytes, reading: Epochs) -> None:
        """Keep a file of epochs, and time the pulsar on them."""
        with self.visitor.undoable(f"Timing on the epochs of {name}."):
            self.epochs.keep(name, content, reading)
            self.settings.param.update(epochs_file=name, uploaded_years=None, planned_years=None)

    def drop_epochs(self) -> None:
        """Go back to planned epochs."""
        with self.visitor.undoable(f"Removed {self.settings.epochs_file}."):
            self.settings.epochs_file = ""
            self.epochs.remove()

    def controls(self, names: Any, **options: Any) -> Controls:
        """Return controls whose edits keep the scenario in one piece."""
        return Controls(self.settings, names, on_edit=self.edit, mirrors=[self._pulse], **options)

    def edit(self, name: str, value: Any) -> None:
        """Change one setting, and those that must move with it."""
        # A blank start is today, in the settings only.
        if name not in (*SPECS, "measured", "width_ms") or name == "start_mjd":
            setattr(self.settings, name, value)
            return
        now = before = self.scenario()
        # Epochs are whole, so a slider that rescaled them at every step would drift off cadence.
        if name == "years" and self._before_years_moved and now == self._after_years_moved:
            before = self._before_years_moved
        after = edited(before, name, value)
        self._before_years_moved = before if name == "years" else None
        self._after_years_moved = after
        self._move(now, after)

    def apply(self, advice: Improvement) -> None:
        """Carry out a suggested change to the campaign."""
        now = self.scenario()
        with self.visitor.undoable(f"Applied: {advice.action}."):
            self._move(now, now.changed(**advice.changes))

    def _move(self, now: Scenario, after: Scenario) -> None:
        changes = dict(settings_of(after).items() - settings_of(now).items())
        # An edited campaign is the visitor's own again, and stays for the next pulsar.
        set_aside = {
            name: value
            for name, value in read_values(self.settings.set_aside).items()
            if name in _OF_ONE_PULSAR or name not in changes
        }
        self.settings.param.update(changes, set_aside=values_text(set_aside))

    def on_change(self, callback: Callable[[], object], also: Collection[str] = ()) -> None:
        """Call back now, and whenever the scenario or one of some other settings changes."""
        self.settings.on_change(callback, [*_SCENARIO, *also])
        self.par.follow(callback)
        self.epochs.follow(callback)
        callback()

    def live(
        self,
        tab: str | None,
        answer: Callable[..., Result],
        show: Callable[[Result], object],
        views: Sequence[Dimmable],
        *,
        also: Collection[str] = (),
        more: Callable[[], Sequence[object]] = tuple,
        slow: bool = True,
        stoppable: bool = False,
        method: str = "",
        problem: Prose | None = None,
    ) -> Callable[[], None]:
        """Keep an answer up to date while its tab is open, and return what refreshes it.

        `answer` is given the scenario, `method` or the verdict's, the settings in `also`, and what
        `more` returns. With no tab it is always kept. Work that is not `slow` is still so for a
        heavy scenario. If `stoppable`, it gets a `progress` that ends it once it is out of date.
        """

        def work() -> Callable[[], Result] | None:
            is_shown = tab is None or (tab == self.settings.tab and self.is_possible)
            if not is_shown:
                return None
            values = (getattr(self.settings, name) for name in also)
            ask = partial(answer, progress=live.stop_if_overtaken) if stoppable else answer
            return partial(
                _with_basis, ask, self.scenario(), method or self.method, *values, *more()
            )

        live: Live[Result] = Live(
            self.visitor, work, show, slow=slow or self._is_heavy, views=views, problem=problem
        )
        self.on_change(live.refresh, [*also, "tab"] if tab else also)
        return live.refresh

    def _is_heavy(self) -> bool:
        """Tell whether even the verdict or the plan would hold up other visitors' sliders."""
        settings = self.settings
        per_year = settings.epochs / settings.years + settings.conjunction_epochs
        is_dense = per_year > _MOST_QUICK_EPOCHS_PER_YEAR or self.uses_uploaded_epochs
        return is_dense or settings.unknown_masses

    def _show_width(self) -> None:
        duty, width_ms = self.settings.duty, 1e3 * self.settings.duty * self.settings.ps_s
        is_given = duty != _USUAL["duty"] and WIDTH.holds(width_ms)
        self._pulse.width_ms = width_ms if is_given else None

    def _agree(self) -> None:
        """A link may give masses that its mass function forbids: show those that are used."""
        try:
            wanted = self.settings.scenario()
            scenario = agreeing(wanted)
        except InputError:  # the verdict says why there are none
            self.is_possible = False
            return
        self.is_possible = True
        self.settings.param.update({name: getattr(scenario.binary, name) for name in TIED})
        if self.settings.a1_ls:
            for note in gave_way(wanted):
                self.visitor.toast(note, "warning")


def _without_own(scenario: Scenario) -> Scenario:
    return scenario.changed(observations=None, **{name: _USUAL[name] for name in _OF_ONE_PULSAR})


def _without_binary(scenario: Scenario) -> Scenario:
    return Scenario(survey=scenario.survey, campaign=scenario.campaign)


def _with_basis(answer: Callable[..., Any], scenario: Scenario, method: str, *more: Any) -> Any:
    """Return an answer. If it comes in parts, its charts say what they rest on."""
    found = answer(scenario, method, *more)
    if not isinstance(found, tuple):
        return found
    basis = scenario_basis(scenario, method)
    return tuple(part.resting_on(basis) if isinstance(part, Chart) else part for part in found)


def in_turn(*shows: Callable[[Any], object]) -> Callable[[Sequence[Any]], None]:
    """Return what shows an answer of several parts, each by its own function."""

    def show(parts: Sequence[Any]) -> None:
        for show_part, part in zip(shows, parts, strict=True):
            show_part(part)

    return show
