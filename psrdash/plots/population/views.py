"""The charts that answer each question about a fit, for its page and for `psrdash fit`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from psrdash.plots.chart.model import Axis, Bars, Chart, ChartGrid, Line, Points, Rule
from psrdash.plots.chart.palette import Colour
from psrdash.plots.population import distributions, hyperparameters
from psrdash.plots.population.distributions import (
    axis_of,
    band_layers,
    draws_chart,
    joint_mass_chart,
)
from psrdash.plots.population.hyperparameters import parameter_chart
from psrdash.population.model.library import HYPERPARAMETERS
from psrdash.population.model.library.paper import MAXIMUM_MASS
from psrdash.population.model.mixtures import AXES
from psrdash.population.model.sample import MASS_GRIDS
from psrdash.population.results.comparison import FitComparison
from psrdash.population.results.influence import MOST_INFLUENTIAL, Influence
from psrdash.population.results.predictive import (
    InformedMasses,
    PredictiveCheck,
)
from psrdash.population.results.verdict import circular_peak_too_wide
from psrdash.population.sampling.sampler import Preview
from psrdash.text.fit import fit_basis

_NAME_LENGTH = 18


def overview_charts(shown: FitComparison) -> list[Chart]:
    """Return each intrinsic distribution, read by how far selection moved it, and the maximum."""
    sentences = {shift.quantity: shift.sentence for shift in shown.shifts}
    charts = {
        name: distributions.density_chart(name, shown.fits) for name in shown.fit.prior.blocks
    }
    read = [replace(c, reading=sentences.get(name, c.reading)) for name, c in charts.items()]
    return [*read, parameter_chart(shown.fits, MAXIMUM_MASS.name)]


def mass_charts(shown: FitComparison) -> list[Chart]:
    """Return what selection does to the masses, both together or else draws, and the maximum."""
    joint = "mc" in shown.fit.prior.blocks
    together = joint_mass_chart(shown.fits) if joint else draws_chart(shown.fit)
    masses = [name for name in shown.fit.prior.blocks if name in MASS_GRIDS]
    curves, chances = _selection_at_work(shown, masses)
    return [*curves, together, *chances, parameter_chart(shown.fits, MAXIMUM_MASS.name)]


def orbit_charts(shown: FitComparison) -> list[Chart]:
    """Return what selection does to eccentricities and periods; nothing for a mass-only fit."""
    others = [name for name in shown.fit.prior.blocks if name not in MASS_GRIDS]
    curves, chances = _selection_at_work(shown, others)
    return _explained(curves, shown) + chances


def check_charts(shown: FitComparison, parameter: str) -> list[Chart]:
    """Return the posterior predictive check of each quantity, and one parameter's chain."""
    checks = [predictive_chart(check, name) for name, check in shown.predictive_checks.items()]
    chain = hyperparameters.chain_chart(shown.fit, shown.fit.prior.name_or_usual(parameter))
    return [*_explained(checks, shown), chain]


def running_charts(preview: Preview, quantity: str, parameter: str) -> list[Chart]:
    """Return a running fit's band of one quantity, and its walkers' paths in one parameter."""
    walkers, name = preview.prior.population(preview.latest), preview.prior.name_or_usual(parameter)
    paths = preview.traces[..., preview.prior.names.index(name)]
    return [
        distributions.running_chart(quantity if quantity in walkers else "mp", walkers),
        hyperparameters.trace_chart(name, preview.steps, paths),
    ]


def all_charts(
    shown: FitComparison, parameter: str, corner: Sequence[str]
) -> dict[str, Chart | ChartGrid]:
    """Return every chart of a fit, by a name for its file."""
    views = {
        "overview": overview_charts(shown),
        "masses": mass_charts(shown),
        "orbits": orbit_charts(shown),
        "check": check_charts(shown, parameter),
    }
    figures: dict[str, Chart | ChartGrid] = {
        **{f"{view} {c.title}": c for view, charts in views.items() for c in charts},
        "corner": hyperparameters.corner_chart(shown.fits, corner),
        "influence": influence_chart(shown.influence, parameter),
        "informed masses": informed_chart(shown.informed_masses),
    }
    basis = fit_basis(shown.fits)
    return {name: figure.resting_on(basis) for name, figure in figures.items()}


def predictive_chart(check: PredictiveCheck, quantity: str) -> Chart:
    """Return the pulsars' cumulative distribution against that of samples drawn from the fit."""
    return Chart(
        AXES[quantity].label,
        check.sentence,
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
            Line(
                ends,
                ends,
                "dashed",
                1.0,
                label="Unchanged",
                colour=Colour.THRESHOLD,
                tabulated=False,
            ),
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
    leaders = influence.leaders(name, MOST_INFLUENTIAL)
    places, names = np.arange(len(leaders), 0.0, -1), np.array(influence.names)[leaders]
    sizes = shifts[leaders]

    def bars(chosen: np.ndarray, label: str, colour: Colour, hatched: bool) -> Bars:
        sides = places[chosen] - 0.35, places[chosen] + 0.35
        details = {"Pulsar": names[chosen], "Pareto k": influence.pareto_shape[leaders][chosen]}
        return Bars(
            0.0, sizes[chosen], *sides, hatched, label=label, colour=colour, details=details
        )

    ticks = {y: name[:_NAME_LENGTH] for y, name in sorted(zip(places, names.tolist(), strict=True))}
    caution = "" if reliable[leaders[0]] else ", but that is unreliable: refit without it"
    return Chart(
        f"Who moves {HYPERPARAMETERS[name].symbol}?",
        f"Leaving out {names[0]} {'raises' if sizes[0] > 0 else 'lowers'} "
        f"{HYPERPARAMETERS[name].words} most, by {abs(sizes[0]):.2f}σ{caution}.",
        Axis("Change when the pulsar is left out (σ)"),
        Axis("Pulsar", ticks=ticks),
        [
            bars(reliable[leaders], "Reliable", Colour.BLUE, hatched=False),
            bars(~reliable[leaders], "Unreliable: refit instead", Colour.AMBER, hatched=True),
            Rule(x=[0.0], dash="solid", width=1.0),
        ],
    )


def _explained(charts: list[Chart], shown: FitComparison) -> list[Chart]:
    """Say why the eccentricities stray from the fit, where the prior is the reason."""
    if not circular_peak_too_wide(shown.fit):
        return charts
    narrowest = shown.fit.prior.parameters["sigma_e0"].bounds[0]
    why = f"Real orbits are rounder than the prior's narrowest peak ({narrowest:g})."
    return [
        replace(chart, reading=f"{chart.reading} {why}") if chart.x == axis_of("ecc") else chart
        for chart in charts
    ]


def _selection_at_work(
    shown: FitComparison, quantities: Sequence[str]
) -> tuple[list[Chart], list[Chart]]:
    return (
        [distributions.observed_chart(shown.fit, name, shown.uncorrected) for name in quantities],
        [distributions.selection_probability_chart(shown.fit, name) for name in quantities],
    )
