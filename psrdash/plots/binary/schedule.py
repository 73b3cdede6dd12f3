"""Where a schedule's sessions fall, in date and in orbital phase."""

from collections.abc import Sequence
from typing import Any

from psrdash.forecast.schedule.placing import ObservingSchedule, Window
from psrdash.plots.chart.model import CAUTION, Axis, Chart, Points, Rule
from psrdash.plots.chart.palette import Colour
from psrdash.text.forecast import schedule as words
from psrdash.values.dates import date_of, moment_of


def schedule_chart(placed: ObservingSchedule) -> Chart:
    """Draw the sessions beside the even spread, each with a bar over the phases that it covers."""
    half = min(placed.session_hours / 48 / placed.scenario.binary.pb_days, 0.5)
    start = moment_of(placed.start_mjd)

    def drawn(windows: Sequence[Window]) -> dict[str, Any]:
        rows = list(map(words.window_cells, windows))
        return {
            "x": [(each.orbital_phase + 0.5) % 1 - 0.5 for each in windows],
            "y": [(each.start_utc - start).total_seconds() / 86400 for each in windows],
            "details": {words.WINDOW_COLUMNS[k]: [row[k] for row in rows] for k in (0, 2, 4)},
        }

    chosen = drawn(placed.windows)
    chosen |= {"x_low": [x - half for x in chosen["x"]], "x_high": [x + half for x in chosen["x"]]}
    even = drawn(placed.uniform_windows)
    caution = " ".join(words.warnings(placed))
    return Chart(
        "Sessions by orbital phase",
        "At phase 0 the pulsar is behind its companion. A bar is the length of a session.",
        Axis("Orbital phase from superior conjunction", limits=(-0.5, 0.5)),
        Axis(f"Days from {date_of(placed.start_mjd)}"),
        [
            Rule(x=0.0, tabulated=False),
            Points(**even, label="Spread evenly", colour=Colour.GREY, hollow=True, size=5),
            Points(**chosen, label="Scheduled", size=6),
        ],
        basis=words.basis(placed) | ({CAUTION: caution} if caution else {}),
    )
