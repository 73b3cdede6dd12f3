"""A fit in the worker pool: its button, its progress, and its walkers as they move."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from psrdash.analysis.fitting import FitRequest
from psrdash.errors import InputError
from psrdash.jobs import lanes
from psrdash.jobs.fit_job import FitFiles, fit_files
from psrdash.plots.chart.model import Chart
from psrdash.plots.population.views import running_charts
from psrdash.population.fit import Fit
from psrdash.population.sampling.sampler import Preview
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Button, Controls
from psrdash.ui.kit.tasks import JobBar, Live
from psrdash.ui.population.state import State
from psrdash.ui.workspace import kept_fits

_FILES_PER_RUN = 2


class Runner:
    """Runs one fit at a time. Only a fit that has ended changes the shelf or the fit shown."""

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

    def _keep(self, files: FitFiles) -> None:
        workspace = self._visitor.workspace
        name = kept_fits.keep_fit(workspace, kept_fits.next_name(workspace), files.fit)
        self._state.settings.fit = name
        if files.uncorrected:
            kept_fits.keep_fit(workspace, f"{name} without selection", files.uncorrected)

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
