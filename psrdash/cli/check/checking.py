"""The work of `psrdash check`, apart from its flags so that `--help` need not load the kernels."""

import argparse
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from psrdash.analysis.par.reading import ParReading
from psrdash.cli.output import print_json
from psrdash.cli.scenario import output
from psrdash.cli.scenario.reading import DENSITY, check_one, check_table
from psrdash.detection.finding import against_integration, against_phase
from psrdash.forecast.budget import noise_budget
from psrdash.forecast.check import Forecast
from psrdash.forecast.effects import signals, significance
from psrdash.forecast.export import simulated_par, simulated_tim
from psrdash.forecast.inclination import over_inclination
from psrdash.forecast.observing import effective_survey
from psrdash.io.files import write_bytes
from psrdash.io.tables.binaries import verdicts_csv
from psrdash.masses.parameters import PARAMETERS
from psrdash.text.forecast import noise
from psrdash.text.forecast.many import RowResult, VerdictColumns
from psrdash.text.forecast.snippet import snippet
from psrdash.text.numbers import chance_text, error_text, figures
from psrdash.values.scenario import Scenario
from psrdash.values.survey import SEARCH

Section = tuple[dict[str, Any], str]  # as JSON, and as text
_SHOWN_INCLINATIONS = (90, 88, 85, 80, 70, 60, 50, 40, 30, 20, 10)
_ROW = "{:>7}  {:<14} {:>10} {:>7} {:>6} {:>11} {:>13} {:>9} {:>7}"
_HEADING = _ROW.format(
    "line", "name", "Pb (days)", "S/N", "found", "error (M☉)", "pulsar mass", "chance", "hours"
)


def run_one(arguments: argparse.Namespace) -> int:
    """Print one binary's verdict, and write the files that were asked for."""
    engine = arguments.engine or "fast"
    forecast, reading = check_one(arguments, engine)
    _write_files(arguments, forecast.scenario, reading)
    wanted, is_seen = arguments.show or (), forecast.visible is not False
    sections = {name: _SECTIONS[name](forecast) for name in wanted if is_seen}
    if is_seen and forecast.method == "realistic":
        sections = {"noise": _noise(forecast)} | sections
    if arguments.json:
        more = dict.fromkeys(("noise", *wanted)) | {
            name: each[0] for name, each in sections.items()
        }
        print_json(output.forecast_json(forecast) | more)
        return 0
    print(
        output.paragraph(forecast.sentence),
        output.setting_text(forecast),
        *filter(None, [output.outcomes_text(forecast, engine), output.pk_text(forecast)]),
        *(text for _, text in sections.values()),
        output.notes_text(forecast),
        sep="\n\n",
    )
    return 0


def run_table(arguments: argparse.Namespace) -> int:
    """Print a verdict for each row, and save them if asked to."""
    results, notes = check_table(arguments, arguments.engine or "fast")
    saved = VerdictColumns()
    if arguments.out:
        results = _saving(results, saved)
    if not arguments.json:
        print(_HEADING)
    describe = _row_json if arguments.json else _row_text
    status = output.print_rows(results, notes, describe, arguments.json)
    if arguments.out:
        write_bytes(arguments.out, verdicts_csv(saved.table()))
    return status


def _write_files(
    arguments: argparse.Namespace, scenario: Scenario, reading: ParReading | None
) -> None:
    def report(scenario: Scenario) -> str:
        from psrdash.plots.binary.report import report_html  # drawing takes seconds to import

        return report_html(scenario, reading, method=arguments.method)

    for path, text_of in (
        (arguments.write_par, simulated_par),
        (arguments.write_tim, simulated_tim),
        (arguments.write_python, partial(snippet, method=arguments.method)),
        (arguments.write_report, report),
    ):
        if path:
            write_bytes(path, text_of(scenario).encode())


def _saving(results: Iterable[RowResult], saved: VerdictColumns) -> Iterator[RowResult]:
    for result in results:
        saved.add(result)
        yield result


def _row_json(line: int, forecast: Forecast) -> dict[str, Any]:
    return {"line": line, **output.forecast_json(forecast, forecast.method == "realistic")}


def _row_text(line: int, forecast: Forecast) -> str:
    outcome = forecast.outcome
    return _ROW.format(
        line,
        output.printable(forecast.scenario.source.name),
        f"{forecast.binary.pb_days:.5g}",
        f"{outcome.snr:.1f}",
        "unseen" if forecast.visible is False else output.yes_or_no(outcome.detected),
        output.error_cell(outcome.sigma_mp),
        error_text(outcome.precision),
        "" if outcome.chance_measurable is None else chance_text(outcome.chance_measurable),
        figures(forecast.hours),
    )


def _noise(forecast: Forecast) -> Section:
    budget = noise_budget(forecast.scenario)
    terms = noise.noise_rows(forecast.scenario)
    as_json = {
        "terms": [dict(zip(("term", "value", "source"), row, strict=True)) for row in terms],
        "assumed": budget.noise.assumed,
        "budget": [asdict(cost) for cost in budget.costs],
        "floors": [asdict(floor) | {"binds": floor.binds} for floor in budget.floors],
        "sentence": budget.sentence,
    }
    costs = output.columns([noise.COST_COLUMNS, *noise.cost_rows(budget)])
    in_use = output.columns([noise.NOISE_COLUMNS, *terms])
    return as_json, f"{output.paragraph(budget.sentence)}\n{costs}\n\n{in_use}"


def _inclination(forecast: Forecast) -> Section:
    curve = over_inclination(forecast.scenario, DENSITY, forecast.method)
    angles = [angle for angle in _SHOWN_INCLINATIONS if angle >= curve.incl_deg[0] - 1e-6]
    masses, errors = (np.interp(angles, curve.incl_deg, y) for y in (curve.mc, curve.precision))
    points = zip(angles, masses, errors, strict=True)
    rows = [(f"{incl}°", f"{mc:.3g} M☉", error_text(error)) for incl, mc, error in points]
    table = output.columns([("Inclination", "Companion", "Pulsar mass"), *rows])
    return output.result_json(curve), f"{output.paragraph(curve.sentence)}\n{table}"


def _effects(forecast: Forecast) -> Section:
    effects, left = significance(forecast.scenario, forecast.method), signals(forecast.scenario)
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


_SECTIONS = {"inclination": _inclination, "effects": _effects, "finding": _finding}
