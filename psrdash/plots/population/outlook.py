"""How far each hyperparameter's error shrinks with masses still to come."""

import numpy as np

from psrdash.analysis.outlook import Outlook
from psrdash.plots.chart.model import CAUTION, Axis, Bars, Chart, Points, Rule
from psrdash.plots.chart.palette import SERIES
from psrdash.population.model.mixtures import AXES
from psrdash.text.fit import fit_basis
from psrdash.text.outlook import outlook_caution, ratios


def outlook_chart(result: Outlook) -> Chart:
    """Return a bar for each hyperparameter, in the colour of its quantity."""
    parameters = list(result.fit.prior.parameters.values())
    shrunk, x = np.array(list(ratios(result).values())), np.arange(1.0, len(parameters) + 1)
    bars = [
        Bars(
            x[own] - 0.4,
            x[own] + 0.4,
            0.0,
            shrunk[own],
            label=axis.label,
            colour=colour,
            tabulated=False,
        )
        for (quantity, axis), colour in zip(AXES.items(), SERIES, strict=False)
        if (own := np.array([each.quantity == quantity for each in parameters])).any()
    ]
    details = {"Parameter": [each.label for each in parameters]}
    basis = {**fit_basis({"Today": result.fit}), "New masses": " ".join(result.notes)}
    if caution := outlook_caution(result):
        basis[CAUTION] = f"{basis.get(CAUTION, '')} {caution}".strip()
    return Chart(
        f"Errors with {result.count:,} more masses",
        result.sentence,
        Axis("", ticks={at: each.symbol for at, each in zip(x.tolist(), parameters, strict=True)}),
        Axis("Error, relative to today's", percent=True, limits=(0.0, max(1.05, shrunk.max()))),
        [
            *bars,
            Points(x, shrunk, size=3, details=details, tabulated=("y",)),
            Rule(y=result.root_n, label="1/√N"),
        ],
        basis=basis,
    )
