"""The work of `psrdash plan`, apart from its flags so that `--help` need not load the kernels."""

import argparse
from collections.abc import Iterable
from typing import Any

from psrdash.cli.output import print_json
from psrdash.cli.plan.advice import advice_json, advice_text
from psrdash.cli.scenario import output
from psrdash.cli.scenario.reading import DENSITY, check_one, check_table
from psrdash.errors import InputError
from psrdash.forecast.advice import what_would_help
from psrdash.forecast.cadence import with_years
from psrdash.forecast.check import Forecast
from psrdash.forecast.needs import needs
from psrdash.forecast.plan import TARGETS, Milestone, Plan, plan
from psrdash.forecast.timing import timing_of
from psrdash.text.forecast.detections import DETECTION_COLUMNS, detection_rows
from psrdash.text.numbers import assumed_text, error_text, threshold_text


def run_one(arguments: argparse.Namespace) -> int:
    """Print the dates of the targets, what the goal needs, and what would help."""
    forecast, _ = check_one(arguments, "fast")
    scenario, method = forecast.scenario, forecast.method
    planned = plan(scenario, _targets(arguments), DENSITY, method)
    goal = arguments.target or scenario.survey.mass_precision
    needed = needs(scenario, goal, arguments.by_mjd, method)
    advice = what_would_help(scenario.changed(mass_precision=goal), method, arguments.by_mjd)
    if arguments.json:
        curve = {"years": planned.years, "precision": planned.precision, "spread": planned.spread}
        more = advice_json(needed, advice) | {"curve": curve} | _dates_json(planned)
        print_json(_plan_json(planned, forecast, arguments) | more)
        return 0
    sentences = [each.sentence + _pint_text(forecast, each, arguments) for each in planned.targets]
    lead = forecast.sentence if forecast.visible is False else planned.lead
    warnings = [f"Warning. {each}" for each in planned.warnings]
    print(
        "\n".join(map(output.paragraph, filter(None, [lead, *sentences, *warnings]))),
        output.columns([DETECTION_COLUMNS, *detection_rows(planned)]),
        advice_text(needed, advice),
        output.setting_text(forecast),
        output.notes_text(forecast),
        sep="\n\n",
    )
    return 0


def run_table(arguments: argparse.Namespace) -> int:
    """Print the years that each row needs for each target."""
    if arguments.by_mjd is not None:
        raise InputError("--by is for one binary. Leave out --table.")
    targets = _targets(arguments)
    results, notes = check_table(arguments, "fast")

    def describe(line: int, forecast: Forecast) -> Any:
        planned = plan(forecast.scenario, targets, DENSITY, forecast.method)
        if arguments.json:
            return {"line": line, **_plan_json(planned, forecast, arguments)}
        years = (f"{each.years:.2f}" if each.years else "out of reach" for each in planned.targets)
        assumed = planned.assumed_incl_deg
        proviso = "" if assumed is None else f"  at {assumed_text(assumed)}"
        if forecast.visible is False:
            proviso = f"  {forecast.sentence}"
        return _row(line, output.printable(forecast.scenario.source.name), years) + proviso

    if not arguments.json:
        print(_row("line", "name", (f"years to {threshold_text(each)}" for each in targets)))
    return output.print_rows(results, notes, describe, arguments.json)


def _row(line: int | str, name: str, cells: Iterable[str]) -> str:
    return f"{line:>7}  {name:<14}" + "".join(f"{cell:>15}" for cell in cells)


def _targets(arguments: argparse.Namespace) -> list[float]:
    return list(dict.fromkeys(filter(None, [*TARGETS, arguments.target])))


def _plan_json(planned: Plan, forecast: Forecast, arguments: argparse.Namespace) -> dict[str, Any]:
    targets = [
        output.result_json(each) | {"date": each.date and str(each.date)}
        for each in planned.targets
    ]
    if arguments.engine == "pint":
        for target, milestone in zip(targets, planned.targets, strict=True):
            target["precision_pint"] = _pint_precision(forecast, milestone)
    return {
        "targets": targets,
        "horizon_years": planned.horizon_years,
        **output.setting_json(forecast),
        "notes": forecast.notes,
    }


def _dates_json(planned: Plan) -> dict[str, Any]:
    detections = [
        vars(each) | {"date": each.date and str(each.date)} for each in planned.detections
    ]
    return {"detections": detections, "warnings": planned.warnings}


def _pint_precision(forecast: Forecast, milestone: Milestone) -> float | None:
    """Return the fractional error that PINT gives on the day that a target is reached."""
    if milestone.years is None:
        return None
    then = timing_of(with_years(forecast.scenario, milestone.years), forecast.method)
    return then.pint_mass_errors().sigma_mp / then.binary.mp


def _pint_text(forecast: Forecast, milestone: Milestone, arguments: argparse.Namespace) -> str:
    precision = _pint_precision(forecast, milestone) if arguments.engine == "pint" else None
    return f" PINT gives {error_text(precision)} then." if precision else ""
