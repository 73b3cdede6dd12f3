"""Filters: set by dragging on a chart or by typing, and described in a line."""

from typing import Any

from psrdash.errors import InputError
from psrdash.selection.axes import BinnedAxis, axis_named
from psrdash.selection.ranges import bin_range, check_ranges, format_ranges
from psrdash.ui.kit import layout
from psrdash.ui.kit.chart_view import Span
from psrdash.ui.kit.controls import Button, Controls
from psrdash.ui.selection.settings import RANGE_SETTINGS, SelectionSettings

MILLISECOND_PS_S = 0.03


def typed_ranges(settings: SelectionSettings) -> Controls:
    """Return a box for each end of each range, which shows the catalog's own end while empty."""

    def edit(name: str, value: float | None) -> None:
        field = name.rpartition("_")[0]
        ends = {end: getattr(settings, end) for end in (f"{field}_min", f"{field}_max")}
        low, high = (ends | {name: value}).values()
        check_ranges({field: (low, high)})
        setattr(settings, name, value)

    controls = Controls(settings, RANGE_SETTINGS, on_edit=edit)
    controls.set_hints(dict.fromkeys(RANGE_SETTINGS, "any"))
    return controls


def filter_buttons(settings: SelectionSettings) -> Any:
    """Return the buttons that set the commonest filter, and that clear them all."""
    millisecond = {"ps_s_min": None, "ps_s_max": MILLISECOND_PS_S}
    nothing = {"cell": "", **dict.fromkeys(RANGE_SETTINGS)}
    clear = Button("Clear filters", lambda: settings.param.update(nothing))

    def enable() -> None:
        clear.set_enabled(bool(settings.to_query(nothing)))

    settings.on_change(enable, nothing)
    enable()
    return layout.row(
        Button(
            "Millisecond pulsars only",
            lambda: settings.param.update(millisecond),
            tip=f"Keep spin periods below {1000 * MILLISECOND_PS_S:g} ms.",
        ),
        clear,
    )


def brush(settings: SelectionSettings, axis_names: tuple[str, ...], *spans: Span) -> None:
    """Keep what a drag on a chart encloses. An end beyond the axis stays open."""
    changes: dict[str, Any] = {"cell": ""}
    for axis, span in zip(map(axis_named, axis_names), spans, strict=False):
        low, high = _open_ends(axis, span)
        try:
            check_ranges({axis.field: (low, high)})
        except InputError:
            return  # a slip of the hand, with no width
        changes |= {f"{axis.field}_min": low, f"{axis.field}_max": high}
    settings.param.update(changes)


def choose_cell(settings: SelectionSettings, axes: tuple[BinnedAxis, ...], *point: float) -> None:
    """Choose the bin under a click, or let go of it if it is chosen already."""
    places = list(zip(axes, point, strict=False))
    if all(axis.limits[0] <= axis.variable(value) <= axis.limits[1] for axis, value in places):
        cell = format_ranges({axis.field: bin_range(axis, value) for axis, value in places})
        settings.cell = "" if cell == settings.cell else cell


def _open_ends(axis: BinnedAxis, span: Span) -> tuple[float | None, float | None]:
    margin = 0.01 * (axis.limits[1] - axis.limits[0])
    start, stop = axis.variable(span)
    low, high = (float(f"{end:.3g}") for end in span)
    return (
        low if start > axis.limits[0] + margin else None,
        high if stop < axis.limits[1] - margin else None,
    )
