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
from psrdash.forecast.check import Forecast, check
from psrdash.forecast.needs import needs
from psrdash.forecast.plan import TARGETS, Milestone, Plan, plan
from psrdash.text.numbers import assumed_text, error_text, threshold_text
from psrdash.values.scenario import Scenario


def run_one(arguments: argparse.Namespace) -> int:
    """Print the dates of the targets, what the goal needs, and what would help."""
    forecast, _ = check_one(arguments, "fast")
    scenario, method = forecast.scenario, arguments.method or "refined"
    planned = plan(scenario, _targets(arguments), DENSITY, method)
    goal = arguments.target or scenario.survey.mass_precision
    needed = needs(scenario, goal, arguments.by_mjd, method)
    advice = what_would_help(scenario.changed(mass_precision=goal), method, arguments.by_mjd)
    if arguments.json:
        curve = {"years": planned.years, "precision": planned.precision, "spread": planned.spread}
        more = advice_json(needed, advice) | {"curve": curve}
        print_json(_plan_json(planned, forecast, arguments) | more)
        return 0
    sentences = [each.sentence + _pint_text(scenario, each, arguments) for each in planned.targets]
    lead = forecast.sentence if forecast.visible is False else planned.lead
    print(
        "\n".join(map(output.paragraph, filter(None, [lead, *sentences]))),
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
    targets, method = _targets(arguments), arguments.method or "refined"
    results, notes = check_table(arguments, "fast")

    def describe(line: int, forecast: Forecast) -> Any:
        planned = plan(forecast.scenario, targets, DENSITY, method)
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
            target["precision_pint"] = _pint_precision(forecast.scenario, milestone)
    return {
        "targets": targets,
        "horizon_years": planned.horizon_years,
        **output.setting_json(forecast),
        "notes": forecast.notes,
    }


def _pint_precision(scenario: Scenario, milestone: Milestone) -> float | None:
    """Return the fractional error that PINT gives on the day that a target is reached."""
    if milestone.years is None:
        return None
    return check(with_years(scenario, milestone.years), engine="pint").published.precision


def _pint_text(scenario: Scenario, milestone: Milestone, arguments: argparse.Namespace) -> str:
    precision = _pint_precision(scenario, milestone) if arguments.engine == "pint" else None
    return f" PINT gives {error_text(precision)} then." if precision else ""
