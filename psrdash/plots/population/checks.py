"""Charts that turn a fit back on its own pulsars."""

import numpy as np

from psrdash.plots.chart.model import Axis, Bars, Chart, Line, Points, Rule
from psrdash.plots.chart.palette import Colour
from psrdash.plots.population.distributions import axis_of, band_layers
from psrdash.population.model.mixtures import AXES
from psrdash.population.model.prior import HYPERPARAMETERS
from psrdash.population.results.influence import Influence
from psrdash.population.results.predictive import SUSPECT_P_VALUE, InformedMasses, PredictiveCheck

_MOST_INFLUENTIAL = 10
_NAME_LENGTH = 18


def predictive_chart(check: PredictiveCheck, quantity: str) -> Chart:
    """Return the pulsars' cumulative distribution against that of samples drawn from the fit."""
    judgement = "misses" if check.p_value < SUSPECT_P_VALUE else "describes"
    return Chart(
        AXES[quantity].label,
        f"The model {judgement} these pulsars: {check.p_value:.0%} of simulated samples stray "
        "further.",
        axis_of(quantity),
        Axis("Share of pulsars below", limits=(0, 1), percent=True),
        [
            *band_layers(quantity, check.predicted, "Drawn from the fit", (Colour.AMBER, "dashed")),
            *band_layers(quantity, check.observed, "Observed", (Colour.OBSERVED, "solid")),
        ],
    )


def informed_chart(masses: InformedMasses) -> Chart:
    """Return each pulsar's mass as the population informs it, against its mass alone."""
    alone, informed = masses.alone.T, masses.informed.T
    moved = int(np.argmax(np.abs(informed[1] - alone[1])))
    ends = [alone.min(), alone.max()]
    return Chart(
        "Each mass, informed by the population",
        f"Uncertain masses are drawn towards the peaks; {masses.names[moved]} moves most, from "
        f"{alone[1, moved]:.2f} to {informed[1, moved]:.2f} M☉.",
        Axis("Pulsar mass from its timing alone (M☉)"),
        Axis("With the population as prior (M☉)"),
        [
            Line(ends, ends, "dashed", 1.0, label="Unchanged", colour=Colour.THRESHOLD),
            Points(
                alone[1],
                informed[1],
                x_low=alone[0],
                x_high=alone[2],
                y_low=informed[0],
                y_high=informed[2],
                label="Median and 68% interval",
                opacity=0.7,
                details={"Pulsar": masses.names},
            ),
        ],
    )


def influence_chart(influence: Influence, name: str) -> Chart:
    """Return the pulsars whose removal moves a hyperparameter most."""
    shifts, reliable = influence.shifts[name], influence.reliable
    leaders = influence.leaders(name, _MOST_INFLUENTIAL)
    places, names = np.arange(len(leaders), 0.0, -1), np.array(influence.names)[leaders]
    sizes = shifts[leaders]

    def bars(chosen: np.ndarray, label: str, colour: Colour, hatched: bool) -> Bars:
        ends = np.minimum(sizes[chosen], 0), np.maximum(sizes[chosen], 0)
        sides = places[chosen] - 0.35, places[chosen] + 0.35
        details = {"Pulsar": names[chosen], "Pareto k": influence.pareto_shape[leaders][chosen]}
        return Bars(*ends, *sides, hatched, label=label, colour=colour, details=details)

    caution = "" if reliable[leaders[0]] else ", but that is unreliable: refit without it"
    return Chart(
        f"Who moves {name}?",
        f"Leaving out {names[0]} {'raises' if sizes[0] > 0 else 'lowers'} this parameter "
        f"({HYPERPARAMETERS[name].label.lower()}) most, by {abs(sizes[0]):.2f}σ{caution}.",
        Axis("Change when the pulsar is left out (σ)"),
        Axis(
            "Pulsar",
            ticks={
                y: n[:_NAME_LENGTH] for y, n in sorted(zip(places, names.tolist(), strict=True))
            },
        ),
        [
            bars(reliable[leaders], "Reliable", Colour.BLUE, hatched=False),
            bars(~reliable[leaders], "Unreliable: refit instead", Colour.AMBER, hatched=True),
            Rule(x=[0.0], dash="solid", width=1.0),
        ],
    )
