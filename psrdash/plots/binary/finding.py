"""How the three searches fare against the integration time and around the orbit."""

from collections.abc import Mapping

import numpy as np

from psrdash.detection.finding import IntegrationCurves, PhaseCurves
from psrdash.plots.chart.model import Axis, Chart, Dash, Line, Points, Rule
from psrdash.plots.chart.palette import Colour
from psrdash.text.numbers import chance_text, duration_text
from psrdash.values.survey import SEARCH_ORDERS, Survey

SEARCH_STYLES: Mapping[str, tuple[str, Colour, Dash]] = {
    "none": ("No correction (γ₁)", Colour.GREY, "dotted"),
    "acceleration": ("Acceleration search (γ₂)", Colour.DETECTED, "solid"),
    "jerk": ("Jerk search (γ₃)", Colour.SKY, "dashed"),
}
_IN_WORDS = {
    "none": "a search with no correction",
    "acceleration": "an acceleration search",
    "jerk": "a jerk search",
}
_TIME = Axis("Search integration time (s)", log=True)
_PHASE = Axis("Start of the search (orbits after periastron)", limits=(0, 1))
_SNR = Axis("Signal-to-noise ratio", limits=(0, None))
_COHERENCE = Axis("Coherence γ", limits=(0, 1.05))


def best_time_text(curves: IntegrationCurves, row: int) -> str:
    """Return a search's best integration time, or the lower bound on it."""
    return duration_text(curves.best_t_int_s[row]) + (" or more" if curves.at_limit[row] else "")


def snr_against_integration(curves: IntegrationCurves, survey: Survey) -> Chart:
    """Show where a longer search stops paying."""
    row = survey.search_order - 1
    if curves.at_limit[row]:
        reading = f"The S/N of {_IN_WORDS[survey.search]} still grows at"
    else:
        reading = f"The orbit smears longer searches, so {_IN_WORDS[survey.search]} does best at"
    return Chart(
        "S/N against integration time",
        f"{reading} {duration_text(curves.best_t_int_s[row])}, with S/N "
        f"{curves.best_snr[row]:,.1f}.",
        _TIME,
        _SNR,
        [
            *_searches(curves.t_int_s, curves.snr),
            Points(curves.best_t_int_s, curves.best_snr, label="Best time", colour=Colour.INK),
            _threshold(curves.snr_threshold),
            _own_time(survey),
        ],
    )


def coherence_against_integration(curves: IntegrationCurves, survey: Survey) -> Chart:
    """Show the orbit smearing ever longer searches."""
    kept = np.interp(survey.t_int_s, curves.t_int_s, curves.coherence[survey.search_order - 1])
    return Chart(
        "Coherence against integration time",
        f"In {duration_text(survey.t_int_s)}, {_IN_WORDS[survey.search]} keeps {kept:.0%} of the "
        "signal's amplitude, averaged around the orbit.",
        _TIME,
        _COHERENCE,
        [*_searches(curves.t_int_s, curves.coherence), _own_time(survey)],
    )


def snr_against_phase(curves: PhaseCurves, survey: Survey) -> Chart:
    """Show in which part of its orbit the pulsar is found."""
    return Chart(
        "S/N around the orbit",
        f"For {chance_text(curves.share_found[survey.search_order - 1])} of the orbit, "
        f"{_IN_WORDS[survey.search]} of {duration_text(survey.t_int_s)} finds the pulsar.",
        _PHASE,
        _SNR,
        [*_searches(curves.phase, curves.snr), _threshold(curves.snr_threshold)],
    )


def coherence_against_phase(curves: PhaseCurves, survey: Survey) -> Chart:
    """Show where in the orbit the signal is smeared most."""
    kept = curves.coherence[survey.search_order - 1]
    least, most = f"{kept.min():.0%}", f"{kept.max():.0%}"
    share = most if least == most else f"between {least} and {most}"
    return Chart(
        "Coherence around the orbit",
        f"Wherever in the orbit it starts, {_IN_WORDS[survey.search]} keeps {share} of the "
        "signal's amplitude.",
        _PHASE,
        _COHERENCE,
        _searches(curves.phase, curves.coherence),
    )


def _searches(x: np.ndarray, rows: np.ndarray) -> list[Line]:
    return [
        Line(x, rows[SEARCH_ORDERS[search] - 1], dash, label=label, colour=colour)
        for search, (label, colour, dash) in SEARCH_STYLES.items()
    ]


def _threshold(snr: float) -> Rule:
    return Rule(y=[snr], label="Detection threshold", width=1.0)


def _own_time(survey: Survey) -> Rule:
    return Rule(x=[survey.t_int_s], dash="dashdot", label="This survey", width=1.0)
