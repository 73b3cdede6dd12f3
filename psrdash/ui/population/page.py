"""The Population page: the controls of a fit beside its verdict and its views."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from markupsafe import Markup, escape

from psrdash.analysis.scrutiny import predict_found, selectable
from psrdash.datasets.catalog import load_catalog
from psrdash.datasets.ready_fits import ready_fit
from psrdash.datasets.sensitivities import ready_selectable
from psrdash.errors import InputError
from psrdash.plots.population.views import all_charts
from psrdash.population.model.efficiency import SelectedSystems, SelectionTable
from psrdash.population.results.comparison import FitComparison
from psrdash.population.results.verdict import verdict_of
from psrdash.text.fit import comparison_headline, summary_of_inputs
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.text import Prose, Tone, fine_print, heading
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.population import results as result_tabs
from psrdash.ui.population.fits import fits_tab
from psrdash.ui.population.inputs import inputs_tab
from psrdash.ui.population.models import models_tab
from psrdash.ui.population.outlook import outlook_tab
from psrdash.ui.population.scrutiny import known_tab, sensitivity_tab
from psrdash.ui.population.settings import PopulationSettings
from psrdash.ui.population.sidebar import Runner, sidebar
from psrdash.ui.population.state import State
from psrdash.values.method import PUBLISHED
from psrdash.values.specs import quoted
from psrdash.values.survey import PAPER_SURVEY

SETTINGS = PopulationSettings
_SYSTEMS_TO_COMPILE_ON = 2048
_TERMS = re.compile(r"effective sample size|τ|N_eff|σ|\bwalkers\b|\bprior\b")


class _Words(NamedTuple):
    headline: str
    warnings: str
    tone: Tone
    details: str


def build(visitor: Visitor) -> Any:
    """Return the page."""
    state = State(visitor)
    runner = Runner(state)
    views: dict[str, Callable[[State], Any]] = {
        **{tab: partial(result_tabs.gallery_tab, tab) for tab in result_tabs.GALLERIES},
        "parameters": result_tabs.parameters_tab,
        "checks": result_tabs.checks_tab,
        "sensitivity": sensitivity_tab,
        "known": known_tab,
        "influence": result_tabs.influence_tab,
        "models": models_tab,
        "outlook": outlook_tab,
        "inputs": inputs_tab,
        "fits": partial(fits_tab, runner=runner),
    }
    tabs = layout.tabs(state.settings, "tab", {key: partial(v, state) for key, v in views.items()})
    introduction = Markup(
        "The {} population of binary pulsars: fitted to those that have a mass, with and without "
        "allowing for {}."
    ).format(explained("intrinsic"), explained("selection effect", "selection effects"))
    title = heading("What is really out there?")
    verdict = _verdict_panel(state, runner, introduction)
    results = layout.stack(title, runner.live_view, verdict, tabs, gap_rem=0.4)
    return layout.with_sidebar(sidebar(state, runner), results, width_rem=16)


def warm_up(catalog_path: Path | None) -> None:
    """Load the precomputed fits, and compile every kernel that a view needs."""
    shown = FitComparison.of(ready_fit(), ready_fit(selection=False), {})
    all_charts(shown, PopulationSettings.parameter, PopulationSettings.corner)
    selectable(shown.fit)
    predict_found(shown.fit)
    # The workers find this one in the cache on disk.
    few = load_catalog(catalog_path).head(_SYSTEMS_TO_COMPILE_ON)
    with suppress(InputError):  # a catalog of another survey
        SelectionTable.project(SelectedSystems.of(few, PAPER_SURVEY, PUBLISHED))


def _verdict_panel(state: State, runner: Runner, introduction: str) -> Any:
    """Return the headline over the verdict on the chain. Both give way to a running fit."""
    headline, details = Prose(tone="note", verdict=True, lines=2), Prose(lines=1)
    missing, warnings = Prose(tone="warning"), Prose()

    def prepare() -> Callable[[FitComparison], _Words]:
        name, kept = state.settings.fit, state.kept().files
        missing.show(_missing(name) if name and name not in kept else "")
        return lambda shown: _words(shown, name if name in kept else "", introduction)

    def show(words: _Words) -> None:
        headline.show(words.headline, "good" if words.tone == "good" else "note")
        warnings.show(words.warnings, words.tone)
        details.show(words.details)

    state.follow_shown(None, prepare, show, views=[warnings, details], problem=headline)
    verdict = layout.stack(missing, headline, warnings, details, gap_rem=0.4)
    meanwhile = Prose(tone="muted")

    def give_way() -> None:
        name = state.settings.fit
        earlier = quoted(name) if name in state.kept().files else "the precomputed fit"
        words = f"A fit is running. Until it ends, the tabs below show {earlier}."
        meanwhile.show(words if runner.running else "")
        verdict.visible = not runner.running

    runner.follow(give_way)
    state.settings.on_change(give_way, ["fit"])
    return layout.stack(meanwhile, verdict, gap_rem=0)


def _missing(name: str) -> str:
    return (
        f"The fit {quoted(name)} is not in your workspace, so this is the precomputed fit. "
        "A link holds a fit's settings but not its result: run the fit, or load its file under "
        "“Your fits”."
    )


def _words(shown: FitComparison, name: str, introduction: str) -> _Words:
    stored = None if name else ready_selectable(shown.fit.settings.model)
    verdict, own_pulsars = verdict_of(shown.fit), (stored or selectable(shown.fit)).sentence
    failed = [] if verdict.converged else [verdict.headline]
    inputs = f"{name or 'The precomputed fit'}: {summary_of_inputs(shown.fit)}."
    sections = {
        "Inputs": [introduction, inputs],
        "Diagnostics": map(_with_terms, (verdict.headline, own_pulsars, *verdict.remarks)),
    }
    return _Words(
        _with_terms(comparison_headline(shown)),
        _with_terms(" ".join([*failed, *verdict.warnings])),
        "bad" if failed else "warning" if verdict.warnings else "good",
        fine_print(f"{own_pulsars} {inputs}", sections),
    )


def _with_terms(text: str) -> Markup:
    """Return text in which each term explains itself where it first appears."""
    seen: set[str] = set()

    def explain(match: re.Match[str]) -> str:
        first = match[0] not in seen
        seen.add(match[0])
        return explained(match[0].removesuffix("s"), match[0]) if first else match[0]

    return Markup(_TERMS.sub(explain, str(escape(text))))
