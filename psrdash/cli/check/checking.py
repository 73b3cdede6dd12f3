"""The work of `psrdash check`, apart from its flags so that `--help` need not load the kernels."""

import argparse
from collections.abc import Iterable, Iterator
from typing import Any

from psrdash.analysis.par.reading import ParReading
from psrdash.cli.check.sections import SECTIONS
from psrdash.cli.output import print_json
from psrdash.cli.scenario import output
from psrdash.cli.scenario.reading import check_one, check_table
from psrdash.forecast.check import Forecast
from psrdash.forecast.export import simulated_par, simulated_tim, snippet
from psrdash.forecast.many import RowResult, VerdictColumns
from psrdash.io.files import write_bytes
from psrdash.io.tables.binaries import verdicts_csv
from psrdash.text.numbers import chance_text, error_text, figures
from psrdash.values.scenario import Scenario

_ROW = "{:>7}  {:<14} {:>10} {:>7} {:>6} {:>11} {:>13} {:>9} {:>7}"
_HEADING = _ROW.format(
    "line", "name", "Pb (days)", "S/N", "found", "error (M☉)", "pulsar mass", "chance", "hours"
)


def run_one(arguments: argparse.Namespace) -> int:
    """Print one binary's verdict, and write the files that were asked for."""
    engine = arguments.engine or "fast"
    forecast, reading = check_one(arguments, engine)
    _write_files(arguments, forecast.scenario, reading)
    sections = {name: SECTIONS[name](forecast) for name in arguments.show or ()}
    if arguments.json:
        print_json(output.forecast_json(forecast) | {name: s[0] for name, s in sections.items()})
        return 0
    print(
        output.paragraph(forecast.sentence),
        output.setting_text(forecast),
        output.outcomes_text(forecast, engine),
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

        return report_html(scenario, reading)

    for path, text_of in (
        (arguments.write_par, simulated_par),
        (arguments.write_tim, simulated_tim),
        (arguments.write_python, snippet),
        (arguments.write_report, report),
    ):
        if path:
            write_bytes(path, text_of(scenario).encode())


def _saving(results: Iterable[RowResult], saved: VerdictColumns) -> Iterator[RowResult]:
    for result in results:
        saved.add(result)
        yield result


def _row_json(line: int, forecast: Forecast) -> dict[str, Any]:
    return {"line": line, **output.forecast_json(forecast)}


def _row_text(line: int, forecast: Forecast) -> str:
    refined = forecast.refined
    return _ROW.format(
        line,
        output.printable(forecast.scenario.source.name),
        f"{forecast.binary.pb_days:.5g}",
        f"{refined.snr:.1f}",
        output.yes_or_no(refined.detected),
        output.error_cell(refined.sigma_mp),
        error_text(refined.precision),
        "" if refined.chance_measurable is None else chance_text(refined.chance_measurable),
        figures(forecast.hours),
    )
