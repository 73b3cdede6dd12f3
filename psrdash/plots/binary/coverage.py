"""Which parts of the orbit a campaign sees."""

import numpy as np

from psrdash.plots.chart.model import Axis, Bars, Chart, Rule
from psrdash.plots.chart.palette import Colour
from psrdash.timing.conjunction import phase_from_conjunction
from psrdash.timing.orbit import orbit_of
from psrdash.timing.schedule import Schedule
from psrdash.values.binary import Binary

_BINS = 25  # odd, so that one is centred on conjunction


def coverage_chart(binary: Binary, schedule: Schedule) -> Chart:
    """Count the epochs around the orbit, where an aliased cadence leaves gaps."""
    phase = phase_from_conjunction(orbit_of(binary), schedule.seconds)
    counts, edges = np.histogram(phase, _BINS, range=(-0.5, 0.5))
    return Chart(
        "Epochs around the orbit",
        f"The {len(schedule):,} epochs reach {np.count_nonzero(counts)} of {_BINS} equal parts of "
        f"the orbit. The part where the pulsar passes behind its companion, and the Shapiro delay "
        f"peaks, gets {counts[_BINS // 2]:,}.",
        Axis("Time from superior conjunction (orbits)", limits=(-0.5, 0.5)),
        Axis("Number of epochs", limits=(0, None)),
        [
            Bars(edges[:-1], edges[1:], 0, counts, label="Epochs", colour=Colour.BLUE, opacity=0.6),
            Rule(y=[len(schedule) / _BINS], label="Even coverage"),
        ],
    )
