"""Running, keeping, renaming and removing fits, and what the page says meanwhile."""

import json
from dataclasses import replace
from types import SimpleNamespace

import pytest

from psrdash.analysis.fitting import FitRequest
from psrdash.datasets.ready_fits import ready_fit
from psrdash.errors import InputError
from psrdash.jobs.pool import Status
from psrdash.plots.chart.model import CAUTION
from psrdash.population.settings import FitSettings
from psrdash.text.fit import fit_basis
from psrdash.ui.population.sidebar import Runner
from psrdash.ui.population.state import State
from psrdash.ui.workspace import kept_fits
from psrdash.ui.workspace.archive import Workspace
from psrdash.ui.workspace.joining import join
from tests.ui.visitors import PromptVisitor

TWIN = "Fit 1 without selection"


@pytest.fixture
def page(monkeypatch):
    """A page whose jobs wait in `jobs` until the test ends them."""
    jobs = []
    pool = SimpleNamespace(submit=jobs.append, cancel=lambda job: None)
    monkeypatch.setattr("psrdash.ui.kit.tasks.shared_pool", lambda: pool)
    state = State(PromptVisitor())
    state.settings.param.update(model="mass-only", components="1", max_steps=20)
    runner = Runner(state)
    run = lambda: runner.start(state.request())  # noqa: E731
    return SimpleNamespace(state=state, runner=runner, jobs=jobs, run=run)


def finish(job):
    job.notify(Status("done", value=job.work()))


def with_fits(*fits):
    """Return a workspace with these names and files, each with a twin."""
    workspace = Workspace()
    for name, content in fits:
        kept_fits.keep_fit(workspace, name, content)
        kept_fits.keep_twin(workspace, content, b"twin of " + content)
    return workspace


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"seed": 1}, "seed"),
        ({"ess": 2000}, "effective sample size"),
        ({"walkers": 48}, "number of walkers"),
        ({"max_steps": 100}, "maximum steps"),
        ({"systems": 20_000}, "binaries to simulate"),
    ],
)
def test_another_seed_or_sampler_is_another_fit(changes, words):
    assert FitRequest(FitSettings(**changes)).differences(ready_fit()) == [words]


def test_a_second_click_starts_nothing_and_cancelling_the_twin_keeps_the_fit(page):
    page.run()
    page.run()
    (job,) = page.jobs
    finish(job)
    assert page.runner.running
    page.jobs[1].notify(Status("cancelled"))
    assert not page.runner.running
    assert (list(page.state.kept().files), page.state.settings.fit) == (["Fit 1"], "Fit 1")


def test_the_ready_twin_serves_a_fit_of_the_papers_pulsars(page):
    page.state.settings.components = "2"
    page.run()
    finish(page.jobs[0])
    assert not page.runner.running
    assert page.state.shown()().uncorrected is ready_fit(selection=False, model="mass-only")


def test_the_twin_follows_a_fit_that_is_renamed_while_it_runs(page):
    page.run()
    finish(page.jobs[0])
    page.state.settings.fit = kept_fits.rename_fit(page.state.visitor.workspace, "Fit 1", "Mine")
    finish(page.jobs[1])
    assert list(page.state.kept().files) == ["Mine", "Mine without selection"]
    shown = page.state.shown()()
    assert shown.uncorrected.is_uncorrected(shown.fit)
    assert fit_basis(shown.fits)[CAUTION].startswith("Fit “With selection” did not converge")


def test_a_failure_goes_when_the_inputs_change(page):
    page.run()
    page.jobs[0].notify(Status("failed", value=InputError("Outside the model's ranges")))
    assert json.loads(page.runner.bar.view.content)["stage"] == "failed"
    page.state.settings.without = "B1534+12"
    assert json.loads(page.runner.bar.view.content)["stage"] == ""


def test_a_download_names_a_what_if_and_doubts_no_sound_fit():
    fit = ready_fit()
    basis = fit_basis({"A": replace(fit, survey=replace(fit.survey, flux_ujy=200))})
    assert "(flux density 200" in basis["Fit “A”"]
    assert CAUTION not in basis


def test_rename_and_remove_take_the_twin_along():
    workspace = with_fits(("Fit 1", b"a"), ("Fit 2", b"b"))
    long = kept_fits.rename_fit(workspace, "Fit 1", "x" * 60)
    assert kept_fits.kept_files(workspace)[f"{long} without selection"] == b"twin of a"
    assert kept_fits.remove_fit(workspace, long) == [long, f"{long} without selection"]
    assert kept_fits.remove_fit(workspace, "Fit 2 without selection") == ["Fit 2 without selection"]
    assert kept_fits.kept_files(workspace) == {"Fit 2": b"b"}


def test_a_loaded_fit_is_kept_once_under_a_lasting_name_that_its_link_follows():
    today, saved = with_fits(("Fit 1", b"new")), with_fits(("Fit 1", b"old"))
    for _ in range(2):
        joined = join(today.sections, saved.sections, ["?page=population&fit=Fit+1"])
        today.update(joined.sections)
    assert joined.links == ["?page=population&fit=Fit+1+%282%29"]
    assert kept_fits.remove_fit(today, "Fit 1") == ["Fit 1", TWIN]
    assert kept_fits.kept_files(today) == {
        "Fit 1 (2)": b"old",
        "Fit 1 (2) without selection": b"twin of old",
    }


def test_a_loaded_workspace_cannot_pass_the_limit_on_fits():
    today, saved = (
        with_fits(*((f"Fit {n}", tag * n) for n in range(1, 8))) for tag in (b"a", b"b")
    )
    with pytest.raises(InputError, match=r"28 fits.*24 fits at once"):
        join(today.sections, saved.sections)
