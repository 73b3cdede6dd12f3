"""One visitor's scenario: the settings, the uploads behind them, and the answers that follow."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from psrdash.analysis.par.reading import ParReading
from psrdash.analysis.par.scenario import scenario_from_par
from psrdash.errors import InputError
from psrdash.forecast.cadence import with_years
from psrdash.forecast.check import leading_method
from psrdash.forecast.system import axis_ls, with_mass_function
from psrdash.io.tim import observations_csv, read_observations
from psrdash.text.forecast.cautions import gave_way
from psrdash.ui.binary.kept_file import KeptFile
from psrdash.ui.binary.settings import LEADING, BinarySettings, settings_of
from psrdash.ui.kit.controls import Controls
from psrdash.ui.kit.tasks import Dimmable, Live
from psrdash.ui.kit.text import Prose
from psrdash.ui.kit.visitor import Visitor
from psrdash.values.fields import SPECS
from psrdash.values.scenario import DERIVED, Scenario
from psrdash.values.survey import Survey
from psrdash.values.telescopes import TELESCOPES

Result = TypeVar("Result")

_SCENARIO = (*settings_of(Scenario()), "epochs_file", "method")
_MOST_QUICK_EPOCHS_PER_YEAR = 250
TIED = tuple(DERIVED.options)
# Beyond rounding, but far below what a box shows.
_SAME = 1e-9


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
        self.settings.on_change(self._agree, [*TIED, "a1_ls", "pb_days", "derived"])
        self._agree()

    @property
    def uses_uploaded_epochs(self) -> bool:
        """Whether the file of epochs that the settings name is at hand."""
        return self.epochs.reading is not None and self.epochs.name == self.settings.epochs_file

    @property
    def par_reading(self) -> ParReading | None:
        """The par file's account with its assumptions as edited, while its binary is shown."""
        reading = self.par.reading
        if reading is None or reading.scenario.knowledge.a1_ls != self.settings.a1_ls:
            return None
        return replace(reading, scenario=self.scenario())

    @property
    def method(self) -> str:
        """The method that was chosen, or else the one that leads for this scenario."""
        chosen = self.settings.method
        return leading_method(self.scenario()) if chosen == LEADING else chosen

    def scenario(self) -> Scenario:
        """Return the scenario as it stands."""
        upload = self.epochs.reading if self.uses_uploaded_epochs else None
        return self.settings.scenario(upload[0] if upload else None)

    def observing(self) -> Scenario:
        """Return the survey and campaign for another pulsar, without a par file's own flux."""
        scenario = self.scenario()
        if self.par_reading and (reading := self.par.reading):
            now, as_read = vars(scenario.survey), vars(reading.scenario.survey)
            own = (f.name for f in reading.read if f.name in now and now[f.name] == as_read[f.name])
            scenario = scenario.changed(**{name: getattr(Survey, name) for name in own})
        return Scenario(survey=scenario.survey, campaign=scenario.campaign)

    def open(self, scenario: Scenario) -> None:
        """Show a scenario, with the uploaded epochs that it holds."""
        observations = scenario.campaign.observations
        if observations and observations != self.scenario().campaign.observations:
            content = observations_csv(observations)
            self.epochs.keep("the pinned epochs", content, (observations, ()))
        epochs_file = self.epochs.name if observations else ""
        self.settings.param.update(settings_of(scenario), epochs_file=epochs_file)

    def open_binary(self, scenario: Scenario) -> None:
        """Show a scenario's binary under the present survey and campaign."""
        observing = self.observing()
        self.open(replace(scenario, survey=observing.survey, campaign=observing.campaign))

    def controls(self, names: Any, **options: Any) -> Controls:
        """Return controls whose edits keep the scenario in one piece."""
        return Controls(self.settings, names, on_edit=self.edit, **options)

    def edit(self, name: str, value: Any) -> None:
        """Change one setting, and those that must move with it."""
        if name not in SPECS or name == "start_mjd":  # a blank start is today, in the settings only
            setattr(self.settings, name, value)
            return
        now = before = self.scenario()
        # Epochs are whole, so a slider that rescaled them at every step would drift off cadence.
        if name == "years" and self._before_years_moved and now == self._after_years_moved:
            before = self._before_years_moved
        after = edited(before, name, value)
        self._before_years_moved = before if name == "years" else None
        self._after_years_moved = after
        self.settings.param.update(dict(settings_of(after).items() - settings_of(now).items()))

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
        problem: Prose | None = None,
    ) -> Callable[[], None]:
        """Keep an answer up to date while its tab is open, and return what refreshes it.

        `answer` is given the scenario, the method, the settings in `also`, and what `more` returns.
        With no tab it is always kept. Work that is not `slow` is still so for a heavy scenario.
        """

        def work() -> Callable[[], Result] | None:
            is_shown = tab is None or (tab == self.settings.tab and self.is_possible)
            if not is_shown:
                return None
            values = (getattr(self.settings, name) for name in also)
            return partial(answer, self.scenario(), self.method, *values, *more())

        live = Live(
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


def in_turn(*shows: Callable[[Any], object]) -> Callable[[Sequence[Any]], None]:
    """Return what shows an answer of several parts, each by its own function."""

    def show(parts: Sequence[Any]) -> None:
        for show_part, part in zip(shows, parts, strict=True):
            show_part(part)

    return show


def edited(scenario: Scenario, name: str, value: Any) -> Scenario:
    """Return the scenario after an edit, or raise an error that says why it cannot be made."""
    if name == "years":
        return with_years(scenario, value)
    if name in TIED and scenario.knowledge.a1_ls is not None:
        return _with_tied_value(scenario, name, value)
    changed = scenario.changed(**{name: value})
    if name == "telescope" and value in TELESCOPES:
        changed = changed.changed(**TELESCOPES[value].figures)
    elif name == "unknown_masses" and value:
        changed = changed.changed(a1_ls=axis_ls(scenario))
    elif name == "a1_ls" and None in (value, scenario.knowledge.a1_ls):
        # Whoever types the size of an orbit has measured that, and not the masses.
        changed = changed.changed(unknown_masses=value is not None)
    return agreeing(changed)


def agreeing(scenario: Scenario) -> Scenario:
    """Return the scenario with the masses that are used."""
    binary, _ = with_mass_function(scenario)
    moved = {
        name: getattr(binary, name)
        for name in TIED
        if not math.isclose(getattr(binary, name), getattr(scenario.binary, name), rel_tol=_SAME)
    }
    return scenario.changed(**moved)


def _with_tied_value(scenario: Scenario, name: str, value: float) -> Scenario:
    """Keep the edited value and one more, and take the third from the mass function."""
    unknown = scenario.knowledge.unknown_masses
    follower = "mc" if unknown else scenario.knowledge.derived
    if follower == name:
        follower = "incl_deg" if name == "mc" else "mc"
    wanted = scenario.changed(**{name: value}, derived=follower, unknown_masses=False)
    reached = agreeing(wanted)
    if with_mass_function(wanted)[1]:
        near = reached.binary
        raise InputError(
            f"The measured orbit does not allow this. The nearest that it allows is a pulsar of "
            f"{near.mp:.4g} M☉ with a companion of {near.mc:.4g} M☉ at {near.incl_deg:.3g}°."
        )
    return reached.changed(unknown_masses=unknown, derived="mc" if unknown else follower)
