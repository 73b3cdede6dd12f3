"""The charts that answer each question about a fit, for its page and for `psrdash fit`."""

from collections.abc import Sequence
from dataclasses import replace

from psrdash.plots.chart.model import Chart, ChartGrid
from psrdash.plots.population.checks import influence_chart, informed_chart, predictive_chart
from psrdash.plots.population.distributions import (
    axis_of,
    density_chart,
    draws_chart,
    joint_mass_chart,
    observed_chart,
    running_chart,
    selection_probability_chart,
)
from psrdash.plots.population.hyperparameters import (
    chain_chart,
    corner_chart,
    parameter_chart,
    trace_chart,
)
from psrdash.population.model.sample import MASS_GRIDS
from psrdash.population.results.comparison import FitComparison
from psrdash.population.results.influence import leave_one_out
from psrdash.population.results.predictive import informed_masses, predictive_check
from psrdash.population.results.verdict import circular_peak_too_wide
from psrdash.population.sampling.sampler import Preview


def overview_charts(shown: FitComparison) -> list[Chart]:
    """Return each intrinsic distribution, read by how far selection moved it, and the cut-off."""
    sentences = {shift.quantity: shift.sentence for shift in shown.shifts}
    charts = {name: density_chart(name, shown.fits) for name in shown.fit.prior.blocks}
    read = [replace(c, reading=sentences.get(name, c.reading)) for name, c in charts.items()]
    return [*read, parameter_chart(shown.fits, "mpop")]


def mass_charts(shown: FitComparison) -> list[Chart]:
    """Return what selection does to the masses, both together or else draws, and the cut-off."""
    joint = "mc" in shown.fit.prior.blocks
    together = joint_mass_chart(shown.fits) if joint else draws_chart(shown.fit)
    masses = [name for name in shown.fit.prior.blocks if name in MASS_GRIDS]
    distributions, chances = _selection_at_work(shown, masses)
    return [*distributions, together, *chances, parameter_chart(shown.fits, "mpop")]


def orbit_charts(shown: FitComparison) -> list[Chart]:
    """Return what selection does to eccentricities and periods; nothing for a mass-only fit."""
    others = [name for name in shown.fit.prior.blocks if name not in MASS_GRIDS]
    distributions, chances = _selection_at_work(shown, others)
    return _explained(distributions, shown) + chances


def check_charts(shown: FitComparison, parameter: str) -> list[Chart]:
    """Return the posterior predictive check of each quantity, and one parameter's chain."""
    fit = shown.fit
    checks = [predictive_chart(predictive_check(fit, name), name) for name in fit.prior.blocks]
    return [*_explained(checks, shown), chain_chart(fit, fit.prior.name_or_usual(parameter))]


def running_charts(preview: Preview, quantity: str, parameter: str) -> list[Chart]:
    """Return a running fit's band of one quantity, and its walkers' paths in one parameter."""
    walkers, name = preview.prior.population(preview.latest), preview.prior.name_or_usual(parameter)
    paths = preview.traces[..., preview.prior.names.index(name)]
    return [
        running_chart(quantity if quantity in walkers else "mp", walkers),
        trace_chart(name, preview.steps, paths),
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
    return {
        **{f"{view} {c.title}": c for view, charts in views.items() for c in charts},
        "corner": corner_chart(shown.fits, corner),
        "influence": influence_chart(leave_one_out(shown.fit), parameter),
        "informed masses": informed_chart(informed_masses(shown.fit)),
    }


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
        [observed_chart(shown.fit, name, shown.uncorrected) for name in quantities],
        [selection_probability_chart(shown.fit, name) for name in quantities],
    )
