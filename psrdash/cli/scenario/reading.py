"""From the inputs of `check` and `plan` to forecasts."""

import argparse
import heapq
from collections.abc import Collection, Iterator
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

from psrdash.analysis.par.named import scenario_from_name
from psrdash.analysis.par.reading import ParReading
from psrdash.analysis.par.scenario import scenario_from_par
from psrdash.analysis.scenarios import fitted_companion_density
from psrdash.cli.options import is_pulsar_name
from psrdash.cli.output import progress_bar
from psrdash.cli.scenario.flags import flag_values
from psrdash.forecast.check import Forecast
from psrdash.forecast.system import with_mass_function
from psrdash.io.scenario import read_constraints
from psrdash.io.tables.binaries import read_binaries
from psrdash.io.tim import read_observations
from psrdash.progress import silent
from psrdash.text.forecast.inputs import assumptions, check_inputs
from psrdash.text.forecast.many import RowResult, check_rows
from psrdash.timing.pint_engine import require_pint
from psrdash.values.dates import today_mjd
from psrdash.values.fields import SPECS
from psrdash.values.presets import PRESETS
from psrdash.values.scenario import Scenario

DENSITY = fitted_companion_density()  # it loads nothing until a scenario asks for it
_WORTH_A_BAR = 500  # rows


def check_one(arguments: argparse.Namespace, engine: str) -> tuple[Forecast, ParReading | None]:
    """Return the forecast of a name, a par file, a preset or flags alone, and any account."""
    base = PRESETS[arguments.preset].scenario if arguments.preset else Scenario()
    base, values, notes = _with_files(base, arguments)
    reading: ParReading | None = None
    if arguments.par and is_pulsar_name(arguments.par):
        reading = scenario_from_name(str(arguments.par), arguments.atnf, base)
    elif arguments.par:
        reading = scenario_from_par(arguments.par, base=base)
    scenario = reading.scenario if reading else base
    forecast = check_inputs(scenario, values, DENSITY, engine, vars(arguments).get("method"))
    if reading:
        given = {"duty" if name == "width_ms" else name for name in values}
        reading = _after_flags(reading, forecast.scenario, given)
        said = forecast.notes
        notes += tuple(note for note in reading.notes if note not in said)
        notes += _overridden(reading, given)
    elif not arguments.preset:
        assumed = assumptions(forecast.scenario, values)
        forecast = replace(forecast, input_notes=assumed + forecast.input_notes)
    return replace(forecast, file_notes=notes), reading


def check_table(
    arguments: argparse.Namespace, engine: str
) -> tuple[Iterator[RowResult], tuple[str, ...]]:
    """Return the rows' results, in order and as they are computed, and notes on the table."""
    base, values, notes = _with_files(Scenario(), arguments)
    table = read_binaries(arguments.table, given=values)
    if engine == "pint":
        require_pint()

    def rows() -> Iterator[tuple[int, dict[str, Any]]]:
        is_slow = len(table) >= _WORTH_A_BAR or engine == "pint"
        with progress_bar("Checking") if is_slow else nullcontext(silent) as progress:
            for done, (line, cells) in enumerate(table.rows()):
                progress(done / len(table))
                yield line, cells | values

    unread = (RowResult(problem.line, error=problem.error) for problem in table.problems)
    checked = check_rows(rows(), base, DENSITY, engine, arguments.method)
    results = heapq.merge(checked, unread, key=lambda row: row.line)
    return results, notes + table.notes


def _with_files(
    base: Scenario, arguments: argparse.Namespace
) -> tuple[Scenario, dict[str, Any], tuple[str, ...]]:
    """Return a base that starts today or has the uploaded epochs, the flags' values, and notes."""
    values = flag_values(arguments)
    base = base.changed(start_mjd=values.get("today_mjd") or today_mjd())
    if arguments.measured is not None:
        values["constraints"] = read_constraints(arguments.measured)
    if not arguments.observations:
        return base, values, ()
    observations, notes = read_observations(arguments.observations)
    return base.changed(observations=observations), values, notes


def _after_flags(reading: ParReading, scenario: Scenario, given: Collection[str]) -> ParReading:
    """Return the account with only those assumptions that no flag has replaced."""
    settled = scenario.changed(**vars(with_mass_function(scenario)[0]))
    left_open = tuple(name for name in reading.left_open if name not in given)
    return replace(reading, scenario=settled, left_open=left_open)


def _overridden(reading: ParReading, given: Collection[str]) -> tuple[str, ...]:
    flags = [SPECS[each.name].flag for each in reading.read if each.name in given]
    return (f"The file's values are overridden by {', '.join(flags)}.",) if flags else ()
