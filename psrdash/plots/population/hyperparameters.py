"""Charts of the hyperparameters themselves: posteriors, corner plots and the walkers' paths."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.ndimage import gaussian_filter

from psrdash.masses.measurement import Estimate
from psrdash.plots.chart.model import Axis, Chart, ChartGrid, Line
from psrdash.plots.chart.palette import Colour
from psrdash.plots.population.distributions import Fits, enclosing_contours, separated, styled
from psrdash.population.fit import LIMIT_CREDIBILITY, Fit, LowerLimit
from psrdash.population.model.library import HYPERPARAMETERS
from psrdash.population.model.mixtures import Floats
from psrdash.population.model.prior import hyperparameter_named
from psrdash.population.results.comparison import WITH_SELECTION, WITHOUT_SELECTION
from psrdash.values.specs import listed

_BINS = 40
_TRACED_WALKERS = 4
_TRACED_STEPS = 200


def parameter_chart(fits: Fits, name: str) -> Chart:
    """Return one hyperparameter's posterior in each fit that has it."""
    parameter, edges = hyperparameter_named(name), _edges(fits, name)
    x, layers, summaries = (edges[1:] + edges[:-1]) / 2, [], []
    for label, fit, (colour, dash) in styled(fits):
        if name in fit.prior.names:
            heights = np.histogram(fit.values(name), edges, density=True)[0]
            layers.append(Line(x, gaussian_filter(heights, 1.2), dash, label=label, colour=colour))
            summaries.append(
                f"{_quoted(fit.estimate(name), parameter.unit)} ({_in_sentence(label)})"
            )
    return Chart(
        parameter.label,
        f"It is {listed(summaries)}.",
        Axis(parameter.title, limits=(edges[0], edges[-1])),
        Axis("Posterior density", limits=(0, None)),
        layers,
    )


def corner_chart(fits: Fits, names: Sequence[str]) -> ChartGrid:
    """Return the posteriors of some hyperparameters, alone and in pairs."""
    names = next(iter(fits.values())).prior.corner(names)
    edges = {name: _edges(fits, name) for name in names}
    axes = {name: Axis(_short_title(name), limits=(x[0], x[-1])) for name, x in edges.items()}

    def panel(across: str, up: str) -> Chart:
        if across == up:
            alone, density = parameter_chart(fits, up), Axis("Density", limits=(0, None))
            return Chart("", alone.reading, axes[up], density, alone.layers)
        layers = [
            Line(*_pair_contours(fit, across, up, edges), dash, label=label, colour=colour)
            for label, fit, (colour, dash) in styled(fits)
            if {across, up} <= set(fit.prior.names)
        ]
        return Chart("", "", axes[across], axes[up], layers)

    rows = [
        [panel(across, up) if column <= row else None for column, across in enumerate(names)]
        for row, up in enumerate(names)
    ]
    reading = "Each pair's contours hold 50% and 90%; a tilt means that the two trade off."
    return ChartGrid("Corner plot", reading, rows, shared_axes=True)


def trace_chart(name: str, steps: Floats, paths: Floats) -> Chart:
    """Return the paths, of shape (step, walker), of a few walkers in one hyperparameter."""
    return Chart(
        f"Paths of {paths.shape[1]} walkers",
        "Settled walkers criss-cross one level band; a drift or a flat line means trouble.",
        Axis("Step"),
        Axis(_short_title(name)),
        [Line(*separated(steps, paths.T), width=1.0, colour=Colour.BLUE, opacity=0.6)],
    )


def chain_chart(fit: Fit, name: str) -> Chart:
    """Return the paths of a few walkers through a finished fit, after its burn-in."""
    values = fit.values(name).reshape(fit.chain.values.shape[:2])
    steps = np.linspace(0, fit.chain.convergence.steps, len(values), endpoint=False).round()
    stride = math.ceil(len(values) / _TRACED_STEPS)
    return trace_chart(name, steps[::stride], values[::stride, :_TRACED_WALKERS])


def _edges(fits: Fits, name: str) -> Floats:
    having = [fit for fit in fits.values() if name in fit.prior.names] or list(fits.values())[:1]
    ends = [np.percentile(fit.values(name), [0.1, 99.9]) for fit in having]
    return np.linspace(np.min(ends), np.max(ends), _BINS + 1)


def _quoted(estimate: Estimate, unit: str) -> str:
    if isinstance(estimate, LowerLimit):
        return f"above {estimate.limit:.2f} {unit} at {LIMIT_CREDIBILITY:.0%}"
    return f"{estimate} {unit}".strip()


def _in_sentence(label: str) -> str:
    """Lower our own labels. A name that the user gave, such as a pulsar's, keeps its capitals."""
    return label.lower() if label.startswith((WITH_SELECTION, WITHOUT_SELECTION)) else label


def _short_title(name: str) -> str:
    each = HYPERPARAMETERS[name]
    return f"{each.symbol} ({each.unit})" if each.unit else each.symbol


def _pair_contours(
    fit: Fit, across: str, up: str, edges: dict[str, Floats]
) -> tuple[Floats, Floats]:
    counts, x, y = np.histogram2d(fit.values(across), fit.values(up), [edges[across], edges[up]])
    middles = ((x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2)
    return enclosing_contours(*middles, gaussian_filter(counts, 1.5))
