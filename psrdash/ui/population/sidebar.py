"""The controls of the next fit, its run in the worker pool, and the choice of the fit shown."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from functools import partial
from typing import Any

from markupsafe import Markup

from psrdash.analysis.fitting import FitRequest, fit_file, ready_uncorrected, twin_file
from psrdash.jobs import lanes
from psrdash.plots.chart.model import CAUTION, Chart
from psrdash.plots.population.views import running_charts
from psrdash.population.fit import Fit
from psrdash.population.model.sample import Sample
from psrdash.population.prepare import check_pulsars
from psrdash.population.sampling.sampler import Preview
from psrdash.pulsars.record import Pulsar
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Button, Controls
from psrdash.ui.kit.tasks import JobBar, Live
from psrdash.ui.kit.text import Prose, Tone, address, link
from psrdash.ui.population.state import KeptFits, State
from psrdash.ui.selection.settings import SECTIONS
from psrdash.ui.selection.survey_controls import survey_controls
from psrdash.ui.workspace import kept_fits
from psrdash.values.specs import listed

_FILES_PER_RUN = 2
_SECTIONS = {
    "": ("model", "components", "selection"),
    "Pulsars": ("types", "own"),
    "Sampler": ("seed", "ess", "walkers", "max_steps", "systems"),
}


@dataclass(frozen=True)
class _Run:
    """What to sample, and whether its twin without selection is wanted and already has a file."""

    source: FitRequest | Fit
    needs_twin: bool
    twin: bytes | None


class Runner:
    """Runs one fit at a time, and then its twin without selection. Each is kept as it ends."""

    def __init__(self, state: State) -> None:
        self._state, self._visitor = state, state.visitor
        self.running = False
        self.button = Button("Run fit", lambda: self.start(state.request()), primary=True)
        self.bar = JobBar(state.visitor, "Fit")
        self.live_view = layout.Views({"walkers": self._build_live_view})
        self.live_view.set_visible(False)
        self._followers: list[Callable[[], object]] = []
        self._charts: list[ChartView] = []
        self._preview: Preview | None = None
        self._drawing = Live(state.visitor, self._prepare_charts, self._show_charts)
        state.follow_request(self._forget_outcome)

    def follow(self, callback: Callable[[], object]) -> None:
        """Call back whenever a run starts or ends."""
        self._followers.append(callback)

    def start(self, make_source: Callable[[], FitRequest | Fit]) -> None:
        """Run a new fit, or repeat an old one."""
        if self.running:  # a second click, sent before the first had greyed the button out
            return
        kept_fits.check_room(self._visitor.workspace, _FILES_PER_RUN)
        kept = self._state.kept()
        self._set_running(True)
        self._visitor.in_lane(lanes.SLOW, lambda: _plan(make_source(), kept), self._submit)

    def _submit(self, planning: Future[_Run]) -> None:
        self._set_running(False)
        run = planning.result()
        self._start_job(fit_file, run.source, on_result=lambda result: self._keep(run, *result))

    def _keep(self, run: _Run, content: bytes, sample: Sample) -> None:
        workspace = self._visitor.workspace
        name = kept_fits.keep_fit(workspace, kept_fits.next_name(workspace), content)
        self._state.settings.fit = name
        keep_twin = partial(kept_fits.keep_twin, workspace, content)
        if run.twin:
            keep_twin(run.twin)
        elif run.needs_twin:
            self._start_job(twin_file, sample, run.source.settings, on_result=keep_twin)

    def _start_job(self, *job: Any, on_result: Callable[[Any], object]) -> None:
        self._set_running(True)
        self.bar.start(*job, on_result=on_result, on_preview=self._watch, on_end=self._end)

    def _end(self) -> None:
        self._preview = None
        self.live_view.set_visible(False)
        self._set_running(False)

    def _set_running(self, running: bool) -> None:
        self.running = running
        self.button.set_enabled(not running)
        for callback in self._followers:
            callback()

    def _forget_outcome(self) -> None:
        """Take down the last run's failure, which was that of other inputs."""
        if not self.running:
            self.bar.cancel()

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
                view.show(chart, {CAUTION: "From a fit that was still running: do not quote it"})


def _plan(source: FitRequest | Fit, kept: KeptFits) -> _Run:
    if not source.settings.selection or ready_uncorrected(source):
        return _Run(source, False, None)
    name = kept.twin_of(source)
    reusable = name and kept[name].chain.convergence.converged
    return _Run(source, True, kept.files[name] if reusable else None)


def sidebar(state: State, runner: Runner) -> Any:
    """Return the Run button over everything that it depends on."""
    return layout.stack(
        layout.card(_fit_chooser(state), runner.button, runner.bar, _pending_note(state, runner)),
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
    return layout.stack(note, survey_controls(survey, sections))


def _fit_chooser(state: State) -> Controls:
    chooser = Controls(state.settings, ["fit"])

    def offer() -> None:
        names, chosen = list(state.kept().files), state.settings.fit
        lacking = {chosen: f"{chosen} (not here)"} if chosen and chosen not in names else {}
        chooser.set_options("fit", {"": "The precomputed fit", **{n: n for n in names}, **lacking})
        chooser.set_visible(bool(names or lacking))

    state.visitor.workspace.follow(kept_fits.SECTION, offer)
    state.settings.on_change(offer, ["fit"])
    offer()
    return chooser


def _pending_note(state: State, runner: Runner) -> Prose:
    """Return the note that says when the controls describe another fit than the one shown."""
    note = Prose(tone="muted")

    def prepare() -> Callable[[], tuple[str, Tone]]:
        request, shown, added = state.request(), state.shown(), state.added()
        return lambda: _pending(request(), shown().fit, added().waiting)

    live = Live(state.visitor, prepare, lambda words: note.show(*words), slow=True, problem=note)
    state.follow_request(live.refresh)
    state.visitor.workspace.follow(kept_fits.SECTION, live.refresh)
    live.follow(state.settings, ["fit"])
    runner.follow(lambda: note.set_visible(not runner.running))
    return note


def _pending(wanted: FitRequest, shown: Fit, waiting: Sequence[Pulsar]) -> tuple[str, Tone]:
    check_pulsars(wanted.pulsars, wanted.settings.model, wanted.masses)
    if waiting:
        words = Markup("There are two versions of {}. {}, or the fit takes the older.")
        choose = link("Choose one", address("pulsars"))
        return words.format(listed([each.name for each in waiting], 3), choose), "warning"
    if not (differences := wanted.differences(shown)):
        return "The fit shown matches these controls.", "muted"
    more = f", with {len(wanted.masses):,} plain masses" if wanted.masses else ""
    count = (
        f" {len(wanted.pulsars):,} pulsars are chosen{more}." if "pulsars" in differences else ""
    )
    return f"Run the fit to see your change of {listed(differences)}.{count}", "note"
