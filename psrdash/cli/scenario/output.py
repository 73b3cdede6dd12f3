"""A forecast as JSON and as text, and a table's rows as they come."""

import json
import math
import sys
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields
from typing import Any

from psrdash.cli.output import SOME_ROWS_FAILED, aligned, strict
from psrdash.errors import InputError
from psrdash.forecast.check import Forecast, Outcome
from psrdash.text.forecast import noise
from psrdash.text.forecast.many import RowResult, system_values
from psrdash.text.numbers import chance_text, figures
from psrdash.values.fields import SPECS, value_text

Describe = Callable[[int, Forecast], Any]  # from a row's line and forecast, what is printed

_WIDTH = 100


def result_json(result: Any) -> dict[str, Any]:
    """Return the fields that a result's `repr` shows, and its sentence."""
    shown = {each.name: getattr(result, each.name) for each in fields(result) if each.repr}
    return shown | {"sentence": result.sentence}


def setting_json(forecast: Forecast) -> dict[str, Any]:
    """Return what was forecast."""
    return {
        "name": forecast.scenario.source.name,
        "method": forecast.method,
        "visible": forecast.visible,
        "system": system_values(forecast),
        "campaign": {
            "start_mjd": forecast.scenario.campaign.first_mjd,
            "omega_at_start_deg": forecast.binary.omega_deg,
            "years": forecast.years,
            "epochs": forecast.epochs,
            "hours": forecast.hours,
        },
    }


def forecast_json(forecast: Forecast, with_realistic: bool = True) -> dict[str, Any]:
    """Return what `check` prints for one binary. The realistic outcome takes the most time."""

    def outcome(of: Outcome) -> dict[str, Any]:
        return {name: value for name, value in vars(of).items() if value is not None}

    realistic = _realistic(forecast) if with_realistic else None
    return {
        **setting_json(forecast),
        "published": outcome(forecast.published),
        "refined": outcome(forecast.refined),
        "realistic": realistic and outcome(realistic),
        "flux_range": realistic and forecast.flux_range and vars(forecast.flux_range),
        "pk_errors": {name: vars(each) for name, each in forecast.pk_errors.items()},
        "pint": forecast.pint and vars(forecast.pint),
        "verdict": forecast.sentence,
        "notes": forecast.notes,
    }


def _realistic(forecast: Forecast) -> Outcome | None:
    """Return the realistic outcome, unless the fit passes a limit that the others do not have."""
    try:
        return forecast.realistic
    except InputError:
        return None


def paragraph(text: str, lead: str = "") -> str:
    """Return text wrapped for a terminal, hanging from its lead."""
    wrapper = textwrap.TextWrapper(_WIDTH, lead, " " * len(lead), break_on_hyphens=False)
    return wrapper.fill(printable(text))


def printable(text: str) -> str:
    """Return a user's text without the control characters that would drive a terminal."""
    return "".join(each if each.isprintable() else " " for each in text)


def columns(rows: Sequence[Sequence[str]]) -> str:
    """Return an indented table."""
    return "\n".join(f"  {line}" for line in aligned(rows))


def setting_text(forecast: Forecast) -> str:
    """Return the binary and its campaign."""
    scenario = forecast.scenario
    rows = [
        (SPECS[name].label, value_text(name, value, 6))
        for name, value in system_values(forecast).items()
    ]
    if scenario.source.name:
        rows.insert(0, ("Pulsar", printable(scenario.source.name)))
    return columns([*rows, *noise.campaign_rows(forecast), ("Method", forecast.method)])


def outcomes_text(forecast: Forecast, engine: str) -> str:
    """Return the methods side by side, that of the verdict first."""

    def cells(of: Outcome) -> dict[str, str]:
        errors = {"pulsar": of.sigma_mp, "companion": of.sigma_mc, "total": of.sigma_mtot}
        chance = of.chance_measurable
        at = "" if chance is None else f" at {forecast.binary.incl_deg:.3g}°"
        return {
            "Coherence γ₁, γ₂, γ₃": f"{of.gamma1:.3f}, {of.gamma2:.3f}, {of.gamma3:.3f}",
            "Search S/N": f"{of.snr:,.2f}",
            "Found": yes_or_no(of.detected),
            "TOA error (µs)": figures(of.sigma_toa_us, 4),
            **{f"Error in {what} mass{at} (M☉)": error_cell(each) for what, each in errors.items()},
            f"Mass measured{at}": yes_or_no(of.measurable),
            **({} if chance is None else {"Chance over inclinations": chance_text(chance)}),
        }

    outcomes = {
        forecast.method: forecast.outcome,
        "refined": forecast.refined,
        "published": forecast.published,
        "realistic": _realistic(forecast),
    }
    by_method = {name: cells(outcome) for name, outcome in outcomes.items() if outcome}
    titles = {"published": "published (errors from PINT)"} if engine == "pint" else {}
    heading = ("", *(titles.get(name, name) for name in by_method))
    rows = [(label, *(of[label] for of in by_method.values())) for label in by_method["refined"]]
    table = columns([heading, *rows])
    return f"{table}\n\n{paragraph(noise.pint_comparison(forecast)[0])}" if forecast.pint else table


def pk_text(forecast: Forecast) -> str:
    """Return the errors of the PK parameters that the par file fits, if it fits any."""
    rows = noise.pk_rows(forecast)
    return columns([noise.PK_COLUMNS, *rows]) if rows else ""


def notes_text(forecast: Forecast) -> str:
    """Return the notes, and then the caveat."""
    notes = filter(None, [forecast.disagreement, *forecast.notes, forecast.caveat])
    return "\n".join(paragraph(note, "- ") for note in notes)


def yes_or_no(truth: bool) -> str:
    """Return a truth value as a word."""
    return "yes" if truth else "no"


def error_cell(error: float) -> str:
    """Return a mass error, which is infinite if there is none."""
    return figures(error, 4) if math.isfinite(error) else "none"


def print_rows(
    results: Iterable[RowResult], notes: Sequence[str], describe: Describe, as_json: bool
) -> int:
    """Print each row as soon as it is known, as an item of a JSON list or as a line of text."""
    status, separator = 0, ""
    for note in notes:
        print(f"psrdash: {printable(note)}", file=sys.stderr)
    if as_json:
        sys.stdout.write("[")
    for result in results:
        item, error = _described(result, describe)
        if error:
            item, status = {"line": result.line, "error": error}, SOME_ROWS_FAILED
        if as_json:
            sys.stdout.write(f"{separator}\n{json.dumps(strict(item), allow_nan=False)}")
            separator = ","
        elif error:
            print(f"psrdash: line {result.line}: {printable(error)}", file=sys.stderr)
        else:
            print(item)
    if as_json:
        print("\n]")
    return status


def _described(result: RowResult, describe: Describe) -> tuple[Any, str | None]:
    if result.forecast is None:
        return None, result.error
    try:
        return describe(result.line, result.forecast), None
    except InputError as error:
        return None, str(error)
