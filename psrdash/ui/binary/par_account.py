"""What was read from the par file, what had to be assumed, and what was ignored."""

from typing import Any

from markupsafe import Markup

from psrdash.analysis.par.reading import ASSUMABLE, ParReading
from psrdash.ui.binary.state import BinaryState
from psrdash.ui.glossary import explained
from psrdash.ui.kit import layout
from psrdash.ui.kit.table import TableView
from psrdash.ui.kit.text import Prose, heading

_MOST_NAMED = 4


def par_account(state: BinaryState) -> tuple[Prose, layout.Fold]:
    """Return the main assumptions as they stand, and a fold with the whole account."""
    summary = Prose(tone="note")
    fold = layout.Fold("What was read, assumed and ignored", lambda: _details(state))

    def show() -> None:
        reading = state.par_reading
        fold.set_visible(reading is not None)
        summary.show(_summary(reading) if reading else "")

    state.on_change(show)
    return summary, fold


def _summary(reading: ParReading) -> Markup:
    named, others = reading.assumed[:_MOST_NAMED], reading.assumed[_MOST_NAMED:]
    assumed = "; ".join(map(str, named)) + f"; and {len(others)} more" * bool(others)
    return Markup("Not in the {}, so <b>assumed</b>: {}.").format(explained("par file"), assumed)


def _details(state: BinaryState) -> Any:
    read = TableView("Values read from the par file", sortable=False, max_height_rem=22)
    assumed, ignored = state.controls(ASSUMABLE), Prose(tone="muted")
    assumed.set_hints({"start_mjd": "today", "sigma_toa_us": "derived"})

    def show() -> None:
        if reading := state.par.reading:
            read.show(["Quantity", "Value"], [(f.label, f.text) for f in reading.read])
            assumed.hide(set(ASSUMABLE) - set(reading.left_open))
            ignored.show(", ".join(reading.ignored) or "Nothing.")

    state.par.follow(show)
    show()
    tied = Markup("Edit any. The masses and inclination keep to the file's {}.")
    return layout.grid(
        layout.card(
            heading("Read", level=2),
            read,
            heading("Ignored", "These have no part in the forecast.", level=2),
            ignored,
        ),
        layout.card(heading("Assumed", tied.format(explained("mass function")), level=2), assumed),
    )
