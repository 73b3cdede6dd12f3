"""The tab on pinned scenarios, side by side with the present one."""

from collections.abc import Mapping
from typing import Any

from psrdash.errors import InputError
from psrdash.io.scenario import scenario_from_json, scenario_to_json
from psrdash.io.tables.writer import to_csv
from psrdash.plots.binary.report import ScenarioComparison, compare_scenarios
from psrdash.ui.binary.state import BinaryState
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import ChartView
from psrdash.ui.kit.controls import Button
from psrdash.ui.kit.files import download_button
from psrdash.ui.kit.table import TableView
from psrdash.ui.kit.text import Prose, address, link
from psrdash.ui.workspace.pins import MAX_PINS, SECTION, labelled, number_of
from psrdash.values.binary import SIMULATED_RANGES, Binary
from psrdash.values.scenario import Scenario
from psrdash.values.telescopes import TELESCOPES

_NOW = "Now"
_LONGEST_LABEL = 40
_SIMILAR = 3.0  # the factor within which two periods count as similar


def pin_button(state: BinaryState) -> Button:
    """Return the button that keeps the present scenario for comparison."""
    workspace = state.visitor.workspace

    def pin() -> None:
        pins, scenario = workspace.files(SECTION), state.scenario()
        content = scenario_to_json(scenario)
        if content not in pins.values():
            if len(pins) >= MAX_PINS:
                raise InputError(f"Up to {MAX_PINS} scenarios can be pinned. Unpin one first.")
            workspace.put(SECTION, labelled(_title(scenario), pins), content)
        state.settings.tab = "compare"

    return Button("Pin to compare", pin, tip="Keep this scenario, then change it and compare.")


def _title(scenario: Scenario) -> str:
    telescope = TELESCOPES.get(scenario.campaign.telescope)
    name = scenario.source.name[:_LONGEST_LABEL] or "Binary"
    return f"{name}, {telescope.name}" if telescope else name


def _compare(present: Scenario, method: str, pins: Mapping[str, bytes]) -> ScenarioComparison:
    return compare_scenarios(
        {_NOW: present} | {name: scenario_from_json(pins[name], name) for name in pins}, method
    )


def build(state: BinaryState) -> Any:
    """Return the tab."""
    workspace = state.visitor.workspace
    hint, problem = Prose(tone="note"), Prose()
    table = TableView("Scenarios side by side", sortable=False, max_height_rem=40)
    curves = ChartView(state.visitor)

    def pins() -> dict[str, bytes]:
        return dict(workspace.files(SECTION))

    def show(found: ScenarioComparison) -> None:
        table.show(list(found.columns), list(zip(*found.columns.values(), strict=True)))
        curves.show(found.chart)

    def make_csv() -> tuple[str, bytes]:
        found = _compare(state.scenario(), state.method, pins())
        return "comparison.csv", to_csv(found.columns, "comparison", about=found.chart.basis)

    refresh = state.live(
        "compare", _compare, show, [table, curves], more=lambda: [pins()], problem=problem
    )
    buttons = layout.row()

    def follow_pins() -> None:
        hint.show("" if pins() else "Press “Pin to compare”, then change a value or the telescope.")
        buttons.objects = [button for label in pins() for button in _buttons_of(state, label)]
        refresh()

    workspace.follow(SECTION, follow_pins)
    follow_pins()
    download = layout.row(download_button(state.visitor, "This table as CSV", make_csv))
    context = Prose()
    state.on_change(lambda: context.show(_population_link(state.scenario().binary, state.method)))
    return layout.stack(hint, problem, buttons, table, curves, download, context)


def _population_link(binary: Binary, method: str) -> str:
    """Return a link to the simulated binaries of about these periods, if there are any."""
    bounds = {}
    for name in ("pb_days", "ps_s"):
        (low, high), value = SIMULATED_RANGES[name], getattr(binary, name)
        if not low <= value <= high:
            return ""
        bounds[f"{name}_min"] = f"{max(value / _SIMILAR, low):.2g}"
        bounds[f"{name}_max"] = f"{min(value * _SIMILAR, high):.2g}"
    return link(
        "See how simulated binaries of similar periods fare",
        address("selection", method=method, **bounds),
    )


def _buttons_of(state: BinaryState, label: str) -> list[Any]:
    workspace = state.visitor.workspace

    def open_pin() -> None:
        scenario = scenario_from_json(workspace.files(SECTION)[label], label)
        with state.opening(f"“{label}”", scenario):
            state.open(scenario)

    def unpin() -> None:
        with state.visitor.undoable(f"Unpinned “{label}”."):
            workspace.remove(SECTION, label)

    actions = {"Open": open_pin, "Unpin": unpin}
    return [
        Button(f"{verb} {number_of(label)}", act, tip=label).view for verb, act in actions.items()
    ]
