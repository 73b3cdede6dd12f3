"""The part of `psrdash fit` that tests a fit: its own pulsars, other surveys, and the real sky."""

import argparse
from dataclasses import asdict, dataclass
from typing import Any

from psrdash.analysis.outlook import FROM_TELESCOPE, MORE_MASSES, USUAL_TELESCOPE, Outlook, outlook
from psrdash.analysis.scrutiny import predict_found, predicts_found, selectable, sensitivity
from psrdash.cli.options import add_atnf_flag, add_flag
from psrdash.cli.output import aligned, progress_bar
from psrdash.datasets.atnf import present_atnf
from psrdash.errors import InputError
from psrdash.plots.chart.model import Chart, ChartGrid
from psrdash.population.results.comparison import FitComparison
from psrdash.population.results.found import FoundBinaries
from psrdash.population.results.sensitivity import Sensitivity
from psrdash.population.settings import FitSettings
from psrdash.pulsars.atnf import AtnfCatalogue
from psrdash.text import scrutiny as words
from psrdash.text.fit import fit_basis
from psrdash.text.outlook import outlook_rows


def add_scrutiny_flags(group: Any) -> None:
    """Add `--sensitivity`, `--plus` and `--atnf`."""
    group.add_argument(
        "--sensitivity",
        action="store_true",
        help="Find the shifts for other fluxes, hours and slopes. Takes as long as five fits.",
    )
    add_flag(group, "plus", MORE_MASSES)
    add_flag(group, "plus_telescope", FROM_TELESCOPE, USUAL_TELESCOPE)
    add_atnf_flag(group)


def catalogue_for(arguments: argparse.Namespace, settings: FitSettings) -> AtnfCatalogue | None:
    """Return the catalogue to compare with, refusing what cannot work before any sampling."""
    if arguments.sensitivity and not settings.selection:
        raise InputError("--sensitivity varies the selection, which this fit ignores.")
    if arguments.plus_telescope and not arguments.plus:
        raise InputError("--plus-telescope says where more masses come from. Add --plus N.")
    if settings.selection and settings.prior.model.has_orbits:
        return present_atnf(arguments.atnf)
    if arguments.atnf:
        raise InputError("--atnf needs a fit with orbits that corrects for selection.")
    return None


@dataclass(frozen=True)
class Scrutiny:
    """A fit with those of its tests that apply, or were asked for."""

    shown: FitComparison
    found: FoundBinaries | None
    scan: Sensitivity | None
    later: Outlook | None

    @classmethod
    def of(
        cls, shown: FitComparison, atnf: AtnfCatalogue | None, arguments: argparse.Namespace
    ) -> "Scrutiny":
        """Predict the binaries that are found, and make the tests that the flags ask for."""
        fit, scan, later = shown.fit, None, None
        if arguments.sensitivity:
            with progress_bar("Trying other surveys") as progress:
                scan = sensitivity(fit, shown.uncorrected, progress)
        if arguments.plus:
            telescope = arguments.plus_telescope or USUAL_TELESCOPE
            with progress_bar("With more masses") as progress:
                later = outlook(fit, arguments.plus, telescope, fit.settings.seed, progress)
        return cls(shown, predict_found(fit, atnf) if predicts_found(fit) else None, scan, later)

    def as_json(self) -> dict[str, Any]:
        """Return the keys that these add to the command's."""
        pulsars = selectable(self.shown.fit)
        keys: dict[str, Any] = {"selectable": {"tested": len(pulsars.names), **pulsars.counts}}
        if found := self.found:
            known = {name: middle for name, (_, middle, _) in found.known.statistics.items()}
            source = {"binaries": found.known.size, "atnf_version": found.known.version}
            keys |= {"found": found.statistics, "known": known | source}
        if self.scan:
            keys["sensitivity"] = list(map(asdict, self.scan.trials))
        if later := self.later:
            about = "count", "telescope", "errors", "truth", "sentence", "notes"
            keys["outlook"] = {name: getattr(later, name) for name in about}
        return keys

    def lines(self) -> list[str]:
        """Return a paragraph for each test."""
        lines = []
        if found := self.found:
            lines += ["", *aligned(words.found_rows(found)), found.known.sentence]
        if scan := self.scan:
            lines += ["", *aligned(words.sensitivity_rows(scan)), scan.sentence, *scan.notes]
        if later := self.later:
            lines += ["", *aligned(outlook_rows(later)), later.sentence, *later.notes]
        return lines

    def charts(self) -> dict[str, Chart | ChartGrid]:
        """Return the charts, by the names of their files."""
        from psrdash.plots.population.outlook import outlook_chart
        from psrdash.plots.population.scrutiny import found_charts, sensitivity_figure

        charts: dict[str, Chart | ChartGrid] = {}
        if self.found:
            charts |= {f"known binaries {each.title}": each for each in found_charts(self.found)}
        if self.scan:
            charts["sensitivity"] = sensitivity_figure(self.scan)
        basis = fit_basis(self.shown.fits)
        charts = {name: chart.resting_on(basis) for name, chart in charts.items()}
        return charts | ({"outlook": outlook_chart(self.later)} if self.later else {})
