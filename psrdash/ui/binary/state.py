"""One visitor's scenario: the settings, the uploads behind them, and the answers that follow."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from psrdash.analysis.par.reading import ParReading
from psrdash.analysis.par.scenario import scenario_from_par
from psrdash.errors import InputError
from psrdash.io.tim import observations_csv, read_observations
from psrdash.ui.binary.edits import TIED, agreeing, edited
from psrdash.ui.binary.settings import BinarySettings, settings_of
from psrdash.ui.binary.shelved import ShelvedFile
from psrdash.ui.kit.controls import Controls
from psrdash.ui.kit.tasks import Dimmable, Live
from psrdash.ui.kit.text import Prose
from psrdash.ui.kit.visitor import Visitor
from psrdash.values.fields import SPECS
from psrdash.values.scenario import Scenario
from psrdash.values.survey import Survey

Result = TypeVar("Result")

_SCENARIO = (*settings_of(Scenario()), "epochs_file")
_MOST_QUICK_EPOCHS_PER_YEAR = 250


class BinaryState:
    """What every part of the page reads and edits."""

    def __init__(self, visitor: Visitor) -> None:
        self.visitor = visitor
        self.settings = visitor.settings(BinarySettings)
        self.par = ShelvedFile(visitor, "par file", scenario_from_par)
        self.epochs = ShelvedFile(visitor, "observing epochs", read_observations)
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
        prepare: Callable[[Scenario], Callable[[], Result]],
        show: Callable[[Result], object],
        views: Sequence[Dimmable],
        *,
        also: Collection[str] = (),
        slow: bool = True,
        problem: Prose | None = None,
    ) -> Callable[[], None]:
        """Keep an answer up to date while its tab is open, and return what refreshes it.

        With no tab it is always kept. Work that is not `slow` is still so for a heavy scenario.
        """

        def work() -> Callable[[], Result] | None:
            is_shown = tab is None or (tab == self.settings.tab and self.is_possible)
            return prepare(self.scenario()) if is_shown else None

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
            scenario, gave_way = agreeing(self.settings.scenario())
        except InputError:  # the verdict says why there are none
            self.is_possible = False
            return
        self.is_possible = True
        self.settings.param.update({name: getattr(scenario.binary, name) for name in TIED})
        if gave_way and self.settings.a1_ls:
            self.visitor.toast(gave_way, "warning")
