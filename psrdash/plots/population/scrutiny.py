"""A fit before a referee: its shifts under other surveys, and its prediction of the real sky."""

import numpy as np

from psrdash.plots.chart.model import (
    Axis,
    Band,
    Bars,
    Chart,
    ChartGrid,
    Dash,
    Layer,
    Line,
    Points,
    Rule,
)
from psrdash.plots.chart.palette import SERIES, Colour
from psrdash.plots.population.distributions import axis_of
from psrdash.population.model.mixtures import AXES
from psrdash.population.results.found import EDGES, STATISTICS, FoundBinaries
from psrdash.population.results.sensitivity import Sensitivity, Trial
from psrdash.text.scrutiny import (
    known_sentence,
    sensitivity_notes,
    sensitivity_sentence,
    statistic_sentence,
)
from psrdash.values.survey import PAPER_SURVEY, SURVEY_SPECS

_PAPERS_CHOICE = {
    "flux_ujy": [PAPER_SURVEY.flux_ujy],
    "timing_hours": [PAPER_SURVEY.epochs * PAPER_SURVEY.epoch_s / 3600],
}
_DASHES: tuple[Dash, ...] = ("solid", "dotted", "solid", "dashed", "dashdot")


def sensitivity_figure(result: Sensitivity) -> ChartGrid:
    """Return every shift against the one flux, the hours and the slope of the source counts."""
    sigmas = [each for trial in result.trials for each in trial.sigmas.values()]
    y = Axis("Shift (σ)", limits=(min(*sigmas, -1) - 0.4, max(*sigmas, 1) + 0.4))
    panels = [_scan_chart(trials, y) for trials in result.by_setting.values()]
    reading = sensitivity_sentence(result)
    figure = ChartGrid("Does the result hang on one brightness?", reading, [panels])
    return figure.resting_on({"Shifts": " ".join(sensitivity_notes(result))})


def _scan_chart(trials: list[Trial], y: Axis) -> Chart:
    setting, method = trials[0].setting, trials[0].method
    spec, x = SURVEY_SPECS[setting], np.array([trial.value for trial in trials])
    own = [trial.value for trial in trials if trial.source == "fit"]
    details = {
        "From": [trial.source for trial in trials],
        "Effective draws": [round(trial.effective_draws) for trial in trials],
    }
    layers: list[Layer] = [
        Band(x, -1, 1, label="Below 1σ", colour=Colour.GREY, opacity=0.15, tabulated=False),
        Rule(x=_PAPERS_CHOICE.get(setting, []), label="The paper's choice"),
    ]
    for quantity, colour, dash in zip(trials[0].sigmas, SERIES, _DASHES, strict=False):
        shifts, label = [trial.sigmas[quantity] for trial in trials], AXES[quantity].label
        layers.append(Line(x, shifts, dash, label=label, colour=colour, details=details))
    here = [sigma for trial in trials if trial.source == "fit" for sigma in trial.sigmas.values()]
    marks = np.repeat(own, len(trials[0].sigmas))
    layers.append(Points(marks, here, hollow=True, label="This fit", colour=Colour.INK))
    return Chart(
        f"{spec.label}, {method}", "", Axis(f"{spec.title}, {method}", log=spec.log), y, layers
    )


def found_charts(found: FoundBinaries) -> list[Chart]:
    """Return the known binaries' histograms, under what a fit predicts for those that are found."""
    basis = {"Known binaries": known_sentence(found.known)}
    return [
        _found_chart(found, quantity, statistic).resting_on(basis)
        for quantity, statistic in zip(EDGES, STATISTICS, strict=False)
    ]


def _found_chart(found: FoundBinaries, quantity: str, statistic: str) -> Chart:
    edges, band, counts = 10 ** EDGES[quantity], found.bands[quantity], found.known.counts[quantity]
    steps = edges.repeat(2)[1:-1]
    low, median, high = (curve.repeat(2) for curve in (band.low, band.median, band.high))
    bars = edges[:-1], edges[1:], 0.0, counts / counts.sum()
    layers = [
        Bars(*bars, label="Known", colour=Colour.OBSERVED, opacity=0.3, details={"Count": counts}),
        Band(steps, low, high, label="Predicted (90%)", legend=False),
        Line(steps, median, label="Predicted (90%)"),
    ]
    y = Axis("Share in each bin", limits=(0, None), percent=True)
    reading = statistic_sentence(found, statistic)
    return Chart(AXES[quantity].label, reading, axis_of(quantity), y, layers)
