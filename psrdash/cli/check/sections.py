"""The further results that `psrdash check --show` adds."""

from dataclasses import asdict
from typing import Any

import numpy as np

from psrdash.cli.scenario import output
from psrdash.cli.scenario.reading import DENSITY
from psrdash.detection.finding import against_integration, against_phase
from psrdash.forecast.check import Forecast
from psrdash.forecast.effects import significance
from psrdash.forecast.inclination import over_inclination
from psrdash.forecast.observing import effective_survey
from psrdash.forecast.signals import signals
from psrdash.masses.parameters import PARAMETERS
from psrdash.text.numbers import chance_text, error_text, figures
from psrdash.values.survey import SEARCH

Section = tuple[dict[str, Any], str]  # as JSON, and as text

_SHOWN_INCLINATIONS = (90, 88, 85, 80, 70, 60, 50, 40, 30, 20, 10)


def _inclination(forecast: Forecast) -> Section:
    curve = over_inclination(forecast.scenario, DENSITY)
    angles = [angle for angle in _SHOWN_INCLINATIONS if angle >= curve.incl_deg[0] - 1e-6]
    masses, errors = (np.interp(angles, curve.incl_deg, y) for y in (curve.mc, curve.precision))
    points = zip(angles, masses, errors, strict=True)
    rows = [(f"{incl}°", f"{mc:.3g} M☉", error_text(error)) for incl, mc, error in points]
    table = output.columns([("Inclination", "Companion", "Pulsar mass"), *rows])
    return asdict(curve), f"{output.paragraph(curve.sentence)}\n{table}"


def _effects(forecast: Forecast) -> Section:
    effects, left = significance(forecast.scenario), signals(forecast.scenario)
    rows = [
        (
            PARAMETERS[name].quantity.title,
            f"{pk.value:.6g}",
            f"{pk.error:.3g}",
            figures(pk.significance),
        )
        for name, pk in effects.final.items()
    ]
    table = output.columns([("", "value", "error", "σ"), *rows])
    as_json = {
        "parameters": {name: asdict(pk) for name, pk in effects.final.items()},
        "reliance": effects.reliance,
        "residual_rms_us": left.rms_us,
        "residual_snr": left.snr,
        "sentence": effects.sentence,
    }
    return as_json, f"{output.paragraph(effects.sentence)}\n{table}"


def _finding(forecast: Forecast) -> Section:
    survey = effective_survey(forecast.scenario)
    best = against_integration(forecast.binary, survey)
    around = against_phase(forecast.binary, survey)
    as_json, rows = {}, [("Search", "best integration (s)", "S/N then", "share of the orbit found")]
    for row, (search, words) in enumerate(SEARCH.options.items()):
        time_s, snr, share = best.best_t_int_s[row], best.best_snr[row], around.share_found[row]
        as_json[search] = {
            "best_t_int_s": time_s,
            "best_snr": snr,
            "at_limit": best.at_limit[row],
            "share_found": share,
        }
        longest = " or more" if best.at_limit[row] else ""
        rows.append((words, f"{time_s:,.0f}{longest}", f"{snr:,.1f}", chance_text(share)))
    return as_json, output.columns(rows)


SECTIONS = {"inclination": _inclination, "effects": _effects, "finding": _finding}
