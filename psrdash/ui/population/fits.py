"""The visitor's fits: choose, overlay, rename, repeat, download and load them."""

from collections.abc import Callable, Mapping
from pathlib import PurePath
from typing import Any

from psrdash.datasets.ready_fits import ready_fit
from psrdash.errors import StorageError
from psrdash.io.netcdf.fit import MAX_FIT_BYTES, fit_from_bytes, fit_to_bytes
from psrdash.population.fit import Fit
from psrdash.population.results.verdict import verdict_of
from psrdash.text.fit import what_was_fitted
from psrdash.ui.kit import layout
from psrdash.ui.kit.controls import Button, Controls
from psrdash.ui.kit.files import Upload, send_file
from psrdash.ui.kit.settings import Settings, setting
from psrdash.ui.kit.table import Cell, TableView
from psrdash.ui.kit.tasks import Live
from psrdash.ui.kit.text import Prose, code, folded, heading
from psrdash.ui.population.sidebar import Runner
from psrdash.ui.population.state import READY, KeptFits, State, ready_label, ready_model
from psrdash.ui.selection.settings import KEPT_FIT
from psrdash.ui.workspace import kept_fits
from psrdash.values.specs import Text, quoted

_COLUMNS = ("Fit", "What was fitted", "Effective sample size", "Verdict")
_ELSEWHERE = """import arviz
arviz.summary(arviz.from_netcdf("fit.nc"))

$ psrdash fit --repeat fit.nc
$ psrdash fit --load fit.nc --table table.tex --plots charts"""


class _Naming(Settings):
    title = setting("", Text("Name", "What this fit is called.", kept_fits.LONGEST_NAME))


def fits_tab(state: State, runner: Runner) -> Any:
    """Return the table of fits, what can be done with the one shown, and the place to load one."""
    words = (
        "Every fit that you run or load is kept in this browser. Click one to show it, "
        "and tick others to lay them over it in the charts and the table of parameters."
    )
    upload = Upload(
        state.visitor,
        "Load a fit (.nc)",
        fit_from_bytes,
        lambda name, content, _: _keep_upload(state, name, content),
        max_bytes=MAX_FIT_BYTES,
    )
    return layout.stack(
        Prose(words, "muted"),
        _fit_table(state),
        layout.grid(layout.card(*_actions(state, runner)), layout.card(upload)),
    )


def _keep_upload(state: State, file_name: str, content: bytes) -> None:
    workspace = state.visitor.workspace
    kept_fits.check_room(workspace)
    state.settings.fit = kept_fits.keep_fit(workspace, PurePath(file_name).stem, content)


def _fit_table(state: State) -> TableView:
    settings, survey = state.settings, state.survey_settings

    def pick(key: str) -> None:
        if key in READY:
            survey.method, model = READY[key]
            settings.param.update(fit="", model=model, selection=True)
        else:
            settings.fit = key

    def mark() -> None:
        own = settings.fit in state.kept().files
        table.set_picked(settings.fit if own else f"{survey.method}:{ready_model(settings.model)}")
        table.set_checked(settings.overlay)

    def prepare() -> Callable[[], dict[str, list[Cell]]]:
        kept = state.kept()
        return lambda: _rows(kept)

    def show(rows: dict[str, list[Cell]]) -> None:
        table.show(_COLUMNS, rows)
        mark()

    def overlay(keys: list[str]) -> None:
        settings.overlay = keys

    table = TableView("Fits", sortable=False, on_pick=pick, on_check=overlay)
    live = Live(state.visitor, prepare, show, slow=True)
    state.visitor.workspace.follow(kept_fits.SECTION, live.refresh)
    settings.on_change(mark, ["fit", "overlay", "model"])
    survey.on_change(mark, ["method"])
    live.refresh()
    return table


def _rows(kept: KeptFits) -> dict[str, list[Cell]]:
    rows = {}
    for name in reversed(list(kept.files)):
        try:
            rows[name] = _row(name, kept[name])
        except StorageError as error:
            rows[name] = [name, str(error), "", "Damaged"]
    for key, (method, model) in READY.items():
        rows[key] = _row(ready_label(method, model), ready_fit(method, True, model))
    return rows


def _row(name: str, fit: Fit) -> list[Cell]:
    state = fit.chain.convergence
    sound = "Converged, with a warning" if verdict_of(fit).warnings else "Converged"
    ess = f"{state.ess.min():,.0f}", state.ess.min()
    return [name, what_was_fitted(fit), ess, sound if state.converged else "Not converged"]


def _actions(state: State, runner: Runner) -> list[Any]:
    settings, workspace, naming = state.settings, state.visitor.workspace, _Naming()

    def download() -> None:
        shown, name = state.shown(), naming.title or "precomputed fit"
        send_file(state.visitor, lambda: (f"{name}.nc", fit_to_bytes(shown().fit)))

    def repeat() -> None:
        shown = state.shown()
        runner.start(lambda: shown().fit)

    def rename(_: str, title: str) -> None:
        old = settings.fit
        with state.visitor.undoable(f"Renamed {quoted(old, kept_fits.LONGEST_NAME)}."):
            new = kept_fits.rename_fit(workspace, old, title)
            _follow_names(state, {old: new, kept_fits.twin_name(old): kept_fits.twin_name(new)})

    def remove() -> None:
        name = settings.fit
        has_twin = kept_fits.twin_name(name) in state.kept().files
        twin = ", and its twin without selection" if has_twin else ""
        with state.visitor.undoable(f"Removed {quoted(name, kept_fits.LONGEST_NAME)}{twin}."):
            _follow_names(state, dict.fromkeys(kept_fits.remove_fit(workspace, name), ""))

    def follow() -> None:
        own = settings.fit in state.kept().files
        naming.title = settings.fit[: kept_fits.LONGEST_NAME] if own else ""
        name_box.set_visible(own)
        remover.set_enabled(own)

    name_box, remover = Controls(naming, ["title"], on_edit=rename), Button("Remove", remove)
    settings.on_change(follow, ["fit"])
    workspace.follow(kept_fits.SECTION, follow)
    follow()
    tip = "Sample it again from what it holds, with the same seed."
    repeater = Button("Repeat", repeat, tip=tip)
    repeater.set_enabled(not runner.running)
    runner.follow(lambda: repeater.set_enabled(not runner.running))
    buttons = layout.row(
        Button("↓ Fit as NetCDF", download, tip="With everything that is needed to repeat it."),
        repeater,
        remover,
    )
    elsewhere = Prose(folded("Use the file elsewhere", code(_ELSEWHERE)))
    return [heading("The fit shown", level=2), name_box, buttons, elsewhere]


def _follow_names(state: State, new_names: Mapping[str, str]) -> None:
    """Bring every setting that names a kept fit up to date. A fit that has gone is called ""."""
    settings, survey = state.settings, state.survey_settings
    overlay = [new_names.get(name, name) for name in settings.overlay]
    settings.param.update(fit=new_names.get(settings.fit, settings.fit), overlay=overlay)
    for old, new in new_names.items():
        if survey.weight == KEPT_FIT + old:
            survey.weight = KEPT_FIT + new if new else type(survey).weight
