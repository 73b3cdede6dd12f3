"""What `psrdash selection` prints and writes."""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any

from psrdash.cli.output import SOME_ROWS_FAILED, print_json, progress_bar
from psrdash.datasets.catalog import load_catalog
from psrdash.errors import InputError
from psrdash.io.files import read_bytes, write_bytes
from psrdash.io.netcdf.selection import injections_netcdf, selection_csv, selection_netcdf
from psrdash.io.tables.populations import population_csv, read_population
from psrdash.io.tables.reader import MAX_TABLE_BYTES
from psrdash.selection.axes import AXES
from psrdash.selection.brightness import limiting_flux_ujy, relative_reach
from psrdash.selection.marginals import Fractions, Selection
from psrdash.selection.ranges import parse_ranges
from psrdash.selection.rescale import needs_simulation
from psrdash.selection.simulate import resimulate
from psrdash.text.selection import MARGINALS, population_basis, summary_lines, way_on
from psrdash.text.survey import realism_notes, survey_sentence
from psrdash.values.method import Method
from psrdash.values.survey import Survey


def report_catalog(arguments: argparse.Namespace, survey: Survey, method: Method) -> int:
    """Put the catalog through the survey, and return the exit status."""
    selection = _selection(arguments, survey, method)
    if arguments.out:
        write = selection_netcdf if arguments.out.suffix.lower() == ".nc" else selection_csv
        write_bytes(arguments.out, write(selection, *arguments.axes or ("mp", "mc")))
    if arguments.injections:
        write_bytes(arguments.injections, injections_netcdf(selection))
    if arguments.json:
        marginals = {
            name: {"edges": AXES[name].edges, **_shares(selection.fractions(name))}
            for name in MARGINALS
        }
        size = {"systems": selection.catalog.size, "method": method.name}
        print_json(
            _shares(selection.fractions())
            | size
            | _reach(survey, method)
            | {"marginals": marginals}
        )
    else:
        print(*summary_lines(selection), sep="\n")
    return 0


def report_population(arguments: argparse.Namespace, survey: Survey, method: Method) -> int:
    """Put the user's own binaries through the survey, and return the exit status."""
    path = arguments.population
    population = read_population(read_bytes(path, MAX_TABLE_BYTES), path.name)
    with progress_bar("Trying each binary") as progress:
        fates = population.evaluate(survey, method, progress)
    if arguments.out:
        about = population_basis(population, survey, method, path.name)
        write_bytes(arguments.out, population_csv(population, fates, about))
    detected, selected = map(population.share, fates.chances)
    if arguments.json:
        size = {"systems": population.size, "left_out": population.left_out, "method": method.name}
        print_json({"detected": detected, "selected": selected, **size, "notes": population.notes})
    else:
        summary = population.summary(fates, path.name)
        advice = "" if detected else way_on(survey, method)
        notes = [advice, survey_sentence(survey, method), *realism_notes(survey, method)]
        print(summary, *filter(None, notes), *population.notes, sep="\n")
    return SOME_ROWS_FAILED if population.left_out else 0


def _selection(arguments: argparse.Namespace, survey: Survey, method: Method) -> Selection:
    ranges, weigh = parse_ranges(",".join(arguments.only or ())), _weighting(arguments)
    catalog = load_catalog(arguments.catalog)
    catalog = catalog.head(arguments.systems or catalog.size)
    if needs_simulation(catalog, survey, method):
        with progress_bar("Simulating this survey") as progress:
            catalog = resimulate(catalog, survey, method, progress)
    selection = weigh(Selection(catalog, survey, method, ranges=ranges))
    if not selection.kept_share():
        raise InputError("No system lies inside the ranges of --only. Widen one of them.")
    return selection


def _weighting(arguments: argparse.Namespace) -> Callable[[Selection], Selection]:
    if not arguments.fit and arguments.weight != "fitted":
        return lambda selection: selection
    # The fits' sampler takes as long to import as all the rest of this command.
    from psrdash.analysis.weighting import weighted
    from psrdash.io.netcdf.fit import read_fit

    if arguments.fit:
        return partial(weighted, population=read_fit(arguments.fit), name=arguments.fit.name)
    return partial(weighted, population="fitted")


def _reach(survey: Survey, method: Method) -> dict[str, float]:
    if not method.real_world:
        return {}
    limit_ujy = limiting_flux_ujy(survey, survey.realism.duty_median)
    return {"limiting_flux_ujy": limit_ujy, "relative_reach": relative_reach(survey)}


def _shares(fractions: Fractions) -> dict[str, Any]:
    return {
        "detected": fractions.detected.value,
        "selected": fractions.selected.value,
        "measurable_if_detected": fractions.measurable.value,
        "selected_error": fractions.selected.error,
    }
