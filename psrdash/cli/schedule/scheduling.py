"""The work of `psrdash schedule`, apart from its flags so that `--help` loads no kernels."""

import argparse
from typing import Any

from psrdash.cli.options import overwritten
from psrdash.cli.output import print_json
from psrdash.cli.scenario import output
from psrdash.cli.scenario.reading import DENSITY, check_one
from psrdash.errors import InputError
from psrdash.forecast.schedule.placing import ObservingSchedule, schedule
from psrdash.io.files import write_bytes
from psrdash.text.forecast import schedule as words


def run(arguments: argparse.Namespace) -> int:
    """Print the sessions and their gain, and write the file that was asked for."""
    if arguments.hours is None or arguments.telescope is None:
        raise InputError("A schedule needs --telescope and --hours.")
    if path := overwritten([arguments.par, arguments.observations], [arguments.out]):
        raise InputError(f"{path} is named twice, and would be overwritten. Use another name.")
    forecast, _ = check_one(arguments, "fast")
    placed = schedule(
        forecast.scenario,
        arguments.hours,
        start_mjd=arguments.first_mjd,
        years=arguments.span_years,
        session_hours=arguments.session_hours,
        density=DENSITY,
    )
    if arguments.out:
        is_calendar = arguments.out.suffix.lower() == ".ics"
        write_bytes(arguments.out, placed.icalendar if is_calendar else placed.csv)
    notes = [*placed.notes, *forecast.input_notes, *forecast.file_notes]
    if arguments.json:
        print_json(_as_json(placed) | {"notes": notes})
        return 0
    remarks = [words.PHASE_MEANING, *notes[len(placed.warnings) :]]
    print(
        "\n".join(map(output.paragraph, [placed.sentence, *placed.warnings])),
        output.columns([words.WINDOW_COLUMNS, *map(words.window_cells, placed.windows)]),
        output.columns([words.ORBIT_COLUMNS, *map(words.orbit_cells, placed.orbits)]),
        "\n".join(output.paragraph(note, "- ") for note in remarks),
        sep="\n\n",
    )
    return 0


def _as_json(placed: ObservingSchedule) -> dict[str, Any]:
    orbits = [
        {name: getattr(each.binary, name) for name in ("mp", "mc", "incl_deg")}
        | {"sigma_mp": each.sigma_mp, "sigma_mp_uniform": each.sigma_mp_uniform}
        for each in placed.orbits
    ]
    return {
        "name": placed.scenario.source.name,
        "telescope": placed.scenario.campaign.telescope,
        "windows": list(map(words.window_values, placed.windows)),
        **output.result_json(placed),
        "gain": placed.gain,
        "phase_error": placed.phase_error,
        "orbits": orbits,
        "warnings": placed.warnings,
    }
