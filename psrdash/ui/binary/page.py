"""The Binary page: controls beside a verdict, with a tab for each further question."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from psrdash.forecast.check import check
from psrdash.forecast.observing import is_out_of_sight
from psrdash.forecast.schedule.placing import what_a_schedule_lacks
from psrdash.ui.binary import (
    campaign,
    compare,
    effects,
    export,
    finding,
    inclination,
    many,
    noise,
    schedule,
    when,
)
from psrdash.ui.binary.pint_check import PintCheck
from psrdash.ui.binary.settings import BinarySettings
from psrdash.ui.binary.sidebar import sidebar
from psrdash.ui.binary.state import BinaryState
from psrdash.ui.binary.verdict import VerdictPanel, account
from psrdash.ui.kit import layout
from psrdash.ui.kit.text import Prose
from psrdash.ui.kit.visitor import Visitor
from psrdash.values.scenario import Scenario

SETTINGS = BinarySettings
_UNSEEN = "Choose a telescope that can see this pulsar."


def _while_in_sight(
    build_tab: Callable[[BinaryState], Any],
    state: BinaryState,
    lacks: Callable[[Scenario], str] = lambda _: "",
) -> Any:
    """Return a tab, or a note while the telescope cannot see the pulsar or it `lacks` an input."""
    tab, instead = build_tab(state), Prose(tone="note")

    def show() -> None:
        scenario = state.scenario()
        why_not = _UNSEEN if is_out_of_sight(scenario) else lacks(scenario)
        tab.visible = not why_not
        instead.show(why_not)

    state.on_change(show)
    return layout.stack(instead, tab)


def build(visitor: Visitor) -> Any:
    """Return the page for one visitor."""
    state = BinaryState(visitor)
    pint_check = PintCheck(state)
    verdict = VerdictPanel(state, pint_check.follow)
    report_button, report_job = export.report_parts(state)
    tabs: dict[str, Callable[[BinaryState], Any]] = {
        "when": partial(_while_in_sight, partial(when.build, figures=verdict.figures)),
        "inclination": partial(_while_in_sight, inclination.build),
        "effects": partial(_while_in_sight, effects.build),
        "noise": partial(_while_in_sight, noise.build),
        "campaign": campaign.build,
        "schedule": partial(_while_in_sight, schedule.build, lacks=what_a_schedule_lacks),
        "finding": partial(_while_in_sight, finding.build),
        "compare": compare.build,
        "export": export.build,
        "table": many.build,
    }
    buttons = pint_check.button, compare.pin_button(state), report_button
    details = layout.stack(
        verdict.warnings,
        verdict.fine_print,
        report_job,
        pint_check.job,
        pint_check.answer,
        layout.tabs(state.settings, "tab", {key: partial(tab, state) for key, tab in tabs.items()}),
        account(state),
        gap_rem=0.4,
    )

    def show_if_possible() -> None:
        details.visible = state.is_possible
        for button in buttons:
            button.set_enabled(state.is_possible)

    state.on_change(show_if_possible)
    title = layout.title_row(verdict.title, *buttons)
    answer = layout.stack(title, verdict.sentence, details, gap_rem=0.4)
    return layout.with_sidebar(sidebar(state), answer, width_rem=20)


def warm_up(catalog_path: Path | None) -> None:
    """Run the kernels behind every tab."""
    known, method = Scenario(), "refined"
    for scenario in (known, known.changed(a1_ls=60.0, unknown_masses=True)):
        check(scenario)
        when.timeline(scenario, method, None)
        when.remedies(scenario, method, None, None)
        inclination.answer(scenario, method)
    effects.answer(known, method)
    finding.answer(known, method)
    noise.answer(known, "realistic")
    when.timeline(known.changed(a1_ls=60.0, unknown_masses=True), "realistic", None)
