"""The Targets page: a telescope and its hours, beside the binaries that should get them."""

from pathlib import Path
from typing import Any

from psrdash.analysis.targets.ranking import rank_targets
from psrdash.datasets.pulsars import DOUBLE_PULSAR
from psrdash.text.targets import verdict
from psrdash.ui.atnf import AtnfLine
from psrdash.ui.kit import layout
from psrdash.ui.kit.controls import Controls
from psrdash.ui.kit.text import Prose, fine_print, heading
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.targets import tabs
from psrdash.ui.targets.ranking import RankingTab
from psrdash.ui.targets.settings import TargetsSettings
from psrdash.ui.targets.state import TargetsState

SETTINGS = TargetsSettings
_SECTIONS = {
    "Programme": ("telescope", "hours", "years", "above_mp"),
    "Filters": ("weighed", "place", "companions"),
    "Timing": ("mass_precision", "epochs_per_year", "start_mjd"),
}


def build(visitor: Visitor) -> Any:
    """Return the page."""
    state = TargetsState(visitor)
    sentence = Prose("Ranking the binaries…", "note", verdict=True, lines=2)
    warnings, details = Prose(tone="warning"), Prose()

    def show() -> None:
        if (found := state.found) is None:
            return
        sentence.show(found.sentence, "good" if found.chosen else "note")
        warnings.show(" ".join(verdict.warnings(found)))
        sections = {"Caveats": verdict.caveats(found), "Assumptions": verdict.assumptions(found)}
        details.show(fine_print(found.ranking.credit, sections))

    state.views.append(sentence)
    state.follow(show)
    controls = Controls(state.settings, _SECTIONS, opened=2)
    controls.set_hints({"above_mp": "any", "start_mjd": "today"})
    builders = {
        "list": lambda: RankingTab(state).view,
        "hours": lambda: tabs.hours_tab(state),
        "own": lambda: tabs.own_tab(state),
        "skipped": lambda: tabs.skipped_tab(state),
        "export": lambda: tabs.export_tab(state),
    }
    answer = layout.stack(
        heading("Which binary will give the next mass?"),
        sentence,
        state.problem,
        state.job,
        state.again,
        warnings,
        details,
        layout.tabs(state.settings, "tab", builders),
        gap_rem=0.5,
    )
    return layout.with_sidebar(
        layout.stack(layout.card(AtnfLine(visitor)), layout.card(controls)), answer, width_rem=18.5
    )


def warm_up(catalog_path: Path | None) -> None:
    """Run the kernels of a forecast and of a division."""
    rank_targets("meerkat", 100, pulsars=[DOUBLE_PULSAR])
