"""The controls of the next fit, its run in the worker pool, and the choice of the fit shown."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from markupsafe import Markup

from psrdash.analysis.fitting import FitRequest, fit_files
from psrdash.errors import InputError
from psrdash.jobs import lanes
from psrdash.plots.chart.model import Chart
from psrdash.plots.population.views import running_charts
from psrdash.population.fit import Fit
from psrdash.population.prepare import check_pulsars
from psrdash.population.sampling.sampler import Preview
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Button, Controls
from psrdash.ui.kit.tasks import JobBar, Live
from psrdash.ui.kit.text import Prose, address, link
from psrdash.ui.population.state import State
from psrdash.ui.selection.settings import SECTIONS, SURVEY_SETTINGS
from psrdash.ui.workspace import added_pulsars, kept_fits
from psrdash.values.specs import listed

_FILES_PER_RUN = 2
_SECTIONS = {
    "": ("model", "components", "selection"),
    "Pulsars": ("types", "own"),
    "Sampler": ("seed", "ess", "walkers", "max_steps", "systems"),
}
_CHANGING_THE_FIT = ("fit", "model", "components", "selection", "bounds", "types", "own", "without")


class Runner:
    """Runs one fit at a time. Only a fit that has ended is kept and shown."""

    def __init__(self, state: State) -> None:
        self._state, self._visitor = state, state.visitor
        self.button = Button("Run fit", lambda: self.start(state.request()), primary=True)
        self.bar = JobBar(state.visitor, "Fit")
        self.live_view = layout.Views({"walkers": self._build_live_view})
        self.live_view.set_visible(False)
        self._charts: list[ChartView] = []
        self._preview: Preview | None = None
        self._drawing = Live(state.visitor, self._prepare_charts, self._show_charts)

    def start(self, make_source: Callable[[], FitRequest | Fit]) -> None:
        """Run a new fit, or repeat an old one."""
        if self.bar.running:
            raise InputError("A fit is running. Wait for it, or cancel it.")
        kept_fits.check_room(self._visitor.workspace, _FILES_PER_RUN)
        kept = self._state.kept()

        def describe_job() -> tuple[FitRequest | Fit, bool]:
            source = make_source()
            twin = kept.uncorrected(source)
            return source, bool(twin and twin.chain.convergence.converged)

        self._visitor.in_lane(lanes.SLOW, describe_job, self._submit)

    def _submit(self, description: Future[Any]) -> None:
        job = description.result()
        self.button.set_enabled(False)
        self.bar.start(
            fit_files, *job, on_result=self._keep, on_preview=self._watch, on_end=self._end
        )

    def _end(self) -> None:
        self._preview = None
        self.live_view.set_visible(False)
        self.button.set_enabled(True)

    def _keep(self, files: list[bytes]) -> None:
        workspace, (fit, *twins) = self._visitor.workspace, files
        name = kept_fits.keep_fit(workspace, kept_fits.next_name(workspace), fit)
        self._state.settings.fit = name
        for twin in twins:
            kept_fits.keep_fit(workspace, f"{name} without selection", twin)

    def _watch(self, preview: Preview) -> None:
        self._preview = preview
        self._drawing.refresh()

    def _build_live_view(self) -> Any:
        self._charts = [ChartView(self._visitor, height=190) for _ in range(2)]
        choices = Controls(self._state.settings, ["quantity", "parameter"], across=True)
        return layout.stack(choices, layout.grid(*self._charts), gap_rem=0.5)

    def _prepare_charts(self) -> Callable[[], list[Chart]] | None:
        preview, settings = self._preview, self._state.settings
        quantity, parameter = settings.quantity, settings.parameter
        return (lambda: running_charts(preview, quantity, parameter)) if preview else None

    def _show_charts(self, charts: list[Chart]) -> None:
        if self._preview:
            self.live_view.open("walkers")
            self.live_view.set_visible(True)
            for view, chart in zip(self._charts, charts, strict=True):
                view.show(chart)


def sidebar(state: State, runner: Runner) -> Any:
    """Return the Run button over everything that it depends on."""
    return layout.stack(
        layout.card(_fit_chooser(state), runner.button, runner.bar, _pending_note(state)),
        layout.card(
            Controls(state.survey_settings, ["method"]),
            Controls(state.settings, _SECTIONS, opened=2),
            layout.Fold("Survey", lambda: _survey_controls(state)),
        ),
    )


def _survey_controls(state: State) -> Any:
    survey = state.survey_settings
    words = Markup("These are the settings of the {} page. Any change makes the fit a what-if.")
    note = Prose(words.format(link("Selection", address("selection"))), "muted")
    sections = {title.replace("Survey", ""): names for title, names in SECTIONS.items()}
    return layout.stack(note, Controls(survey, sections, on_edit=survey.edit_survey))


def _fit_chooser(state: State) -> Controls:
    chooser = Controls(state.settings, ["fit"])

    def offer() -> None:
        names, chosen = list(state.kept().files), state.settings.fit
        lacking = {chosen: f"{chosen} (not here)"} if chosen and chosen not in names else {}
        chooser.set_options("fit", {"": "The ready fit", **{n: n for n in names}, **lacking})
        chooser.set_visible(bool(names or lacking))

    state.visitor.workspace.follow(kept_fits.SECTION, offer)
    state.settings.on_change(offer, ["fit"])
    offer()
    return chooser


def _pending_note(state: State) -> Prose:
    """Return the note that says when the controls describe another fit than the one shown."""
    note = Prose(tone="muted")

    def prepare() -> Callable[[], tuple[int, list[str]]]:
        request, shown = state.request(), state.shown()

        def compare() -> tuple[int, list[str]]:
            wanted = request()
            check_pulsars(wanted.pulsars, wanted.settings.model)
            return len(wanted.pulsars), wanted.differences(shown().fit)

        return compare

    def show(result: tuple[int, list[str]]) -> None:
        count, differences = result
        if differences:
            words = f"Run the fit to see your change of {listed(differences)}."
            if "pulsars" in differences:
                words += f" {count:,} pulsars are chosen."
            note.show(words, "note")
        else:
            note.show("The fit shown matches these controls.", "muted")

    live = Live(state.visitor, prepare, show, slow=True, problem=note)
    state.survey_settings.on_change(live.refresh, SURVEY_SETTINGS)
    for section in added_pulsars.SECTION, kept_fits.SECTION:
        state.visitor.workspace.follow(section, live.refresh)
    live.follow(state.settings, _CHANGING_THE_FIT)
    return note
