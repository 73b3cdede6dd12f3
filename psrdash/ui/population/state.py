"""What one visitor's settings and workspace stand for: fits to show, and a fit to run."""

import itertools
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any, TypeVar

from psrdash.analysis.fitting import FitRequest, chosen_pulsars, ready_uncorrected
from psrdash.datasets.pulsars import with_own
from psrdash.datasets.ready_fits import READY_MODELS, ready_fit
from psrdash.errors import StorageError
from psrdash.io.netcdf.fit import fit_from_bytes
from psrdash.io.tables.masses import read_masses
from psrdash.population.fit import Fit, Problem
from psrdash.population.model.library import MODELS, USUAL_MODEL
from psrdash.population.results.comparison import FitComparison
from psrdash.population.settings import FitSettings
from psrdash.pulsars.record import Pulsar
from psrdash.pulsars.reported import ReportedMass
from psrdash.ui.kit.tasks import Live
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.population.settings import PopulationSettings
from psrdash.ui.selection.settings import SURVEY_SETTINGS, SelectionSettings
from psrdash.ui.workspace import added_pulsars, kept_fits
from psrdash.values.method import METHOD
from psrdash.values.specs import specs

Result = TypeVar("Result")

# The precomputed fits that can be laid over another, by their name in a link.
READY = {f"{a}:{b}": (a, b) for b, a in itertools.product(READY_MODELS, METHOD.options)}
MASSES_SECTION = "table of masses"
_CHOOSING_FITS = ("fit", "overlay", "model", "selection")
_DESCRIBING_A_FIT = (*(specs(FitSettings).keys() - {"method"}), "bounds", "types", "own", "without")


def ready_label(method: str, model: str) -> str:
    """Return what a precomputed fit is called beside others."""
    return f"Precomputed, {method}" + (
        "" if model == USUAL_MODEL else f", {MODELS[model].label.lower()}"
    )


def ready_model(model: str) -> str:
    """Return the model whose precomputed fit is shown while this one is chosen."""
    return model if model in READY_MODELS else USUAL_MODEL


def name_in_link(pulsar: Pulsar) -> str:
    """Return a pulsar's name as the setting `without` holds it."""
    return pulsar.name.replace(",", " ").strip() or "?"


@dataclass(frozen=True)
class KeptFits:
    """A visitor's fit files by name, and the way to open one."""

    files: Mapping[str, bytes]
    opener: Callable[[bytes, str], Fit]

    def __getitem__(self, name: str) -> Fit:
        return self.opener(self.files[name], name)

    def twin_of(self, problem: Problem, name: str = "") -> str:
        """Return the name of the kept fit that is this one without selection, or nothing.

        The named fit's own twin goes before the others, and a newer one before an older.
        """
        newest_first = reversed(list(self.files))
        for other in sorted(newest_first, key=lambda other: other != kept_fits.twin_name(name)):
            with suppress(StorageError):  # a damaged file says so when it is chosen
                if self[other].is_uncorrected(problem):
                    return other
        return ""


class State:
    """Each method reads the settings at once, and returns the work to do on them in a thread."""

    def __init__(self, visitor: Visitor) -> None:
        self.visitor = visitor
        self.settings = visitor.settings(PopulationSettings)
        self.survey_settings = visitor.settings(SelectionSettings)
        self._open = lru_cache(kept_fits.MAX_KEPT_FITS)(fit_from_bytes)
        self._read_own = lru_cache(1)(lambda files: added_pulsars.AddedPulsars.read(dict(files)))

    def kept(self) -> KeptFits:
        """Return the visitor's fits as they are now."""
        return KeptFits(kept_fits.kept_files(self.visitor.workspace), self._open)

    def shown(self) -> Callable[[], FitComparison]:
        """Return the chosen fit, the same without selection, and those laid over it."""
        kept, name, overlay = self.kept(), self.settings.fit, self.settings.overlay
        method, model = self.survey_settings.method, ready_model(self.settings.model)
        selection = self.settings.selection

        def compare() -> FitComparison:
            own = name in kept.files
            fit = kept[name] if own else ready_fit(method, selection, model)
            others = {}
            for key in overlay:
                if key in READY:
                    others[ready_label(*READY[key])] = ready_fit(READY[key][0], True, READY[key][1])
                elif key in kept.files:
                    others[key] = kept[key]
            uncorrected = ready_uncorrected(fit)
            if not uncorrected and (twin := kept.twin_of(fit, name)):
                uncorrected = kept[twin]
            label = name if own else ready_label(method, model)
            return FitComparison.of(fit, uncorrected, others, label)

        return compare

    def added(self) -> Callable[[], added_pulsars.AddedPulsars]:
        """Return the visitor's pulsars, or none if they are not to be included."""
        files = self.visitor.workspace.files(added_pulsars.SECTION) if self.settings.own else {}
        return partial(self._read_own, tuple(files.items()))

    def masses(self) -> Callable[[], tuple[ReportedMass, ...]]:
        """Return the plain masses that the visitor has brought."""
        files = self.visitor.workspace.files(MASSES_SECTION)
        return lambda: tuple(m for name in files for m in read_masses(files[name], name)[0])

    def candidates(self) -> Callable[[], tuple[Pulsar, ...]]:
        """Return the pulsars of the chosen types, before any is left out by hand."""
        added, types = self.added(), self.settings.types
        return lambda: chosen_pulsars(with_own(added().own).values(), types)

    def request(self) -> Callable[[], FitRequest]:
        """Return the fit that the controls describe."""
        settings = self.settings.fit_settings(self.survey_settings.method)
        request = FitRequest(settings, self.survey_settings.survey(), (), self.visitor.catalog_path)
        candidates, without = self.candidates(), set(self.settings.without)
        is_taken = self.settings.own and not settings.prior.model.has_orbits
        masses = self.masses() if is_taken else tuple
        return lambda: replace(
            request,
            pulsars=tuple(p for p in candidates() if name_in_link(p) not in without),
            masses=masses(),
        )

    def follow_request(self, callback: Callable[[], object]) -> None:
        """Call back whenever the fit that the controls describe may have changed."""
        self.settings.on_change(callback, _DESCRIBING_A_FIT)
        self.survey_settings.on_change(callback, SURVEY_SETTINGS)
        self.visitor.workspace.follow(added_pulsars.SECTION, callback)
        self.visitor.workspace.follow(MASSES_SECTION, callback)

    def follow_shown(
        self,
        tab: str | None,
        prepare: Callable[[], Callable[[FitComparison], Result]],
        show: Callable[[Result], object],
        also: Collection[str] = (),
        **options: Any,
    ) -> Live[Result]:
        """Keep part of a tab, or with None of every tab, in step with the fits that are shown."""

        def prepare_on_tab() -> Callable[[], Result] | None:
            if tab not in (None, self.settings.tab):
                return None
            shown, work = self.shown(), prepare()
            return lambda: work(shown())

        live = Live(self.visitor, prepare_on_tab, show, slow=True, **options)
        self.survey_settings.on_change(live.refresh, ["method"])
        self.visitor.workspace.follow(kept_fits.SECTION, live.refresh)
        return live.follow(self.settings, [*_CHOOSING_FITS, *also, *(["tab"] if tab else [])])
